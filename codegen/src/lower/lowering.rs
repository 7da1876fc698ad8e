//! Chooses the kind of type for each value, and gives each named type an id.

use std::collections::{HashMap, VecDeque};

use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Graph, SchemaId, UnionId, View};

use super::key::{Essence, TypeKey, integer_type};
use super::naming::{self, NameRequest, Usage, docs};
use super::strings::{is_date_time, is_enumeration, strings_shape};
use super::types::{Definition, Shape, Type, TypeId};
use super::{boxing, hashing};
use crate::name;
use crate::units::{UnitId, Units};

/// Schemas that are joined and recursive can ask for a type for each subset of themselves. A large file may
/// have as many types as it has schemas.
const MOST_TYPES: usize = 10_000;
/// How many lists and maps may lie within each other without a name.
const MOST_NESTED: usize = 8;

/// A type that has an id, and gets its shape later. That keeps recursive schemas from recursing here.
#[derive(Clone, Copy)]
enum Pending {
    Struct,
    Tuple,
    Strings,
    Union(UnionId),
    Cases,
    ByKind,
    Container,
}

/// What a value's alternatives come to.
#[derive(Clone, Copy)]
struct Meant {
    kinds: Kinds,
    /// Whether none of them says anything about the value's JSON type, null aside.
    is_anything: bool,
}

pub(crate) struct Lowering<'g> {
    pub(super) graph: &'g Graph,
    units: &'g Units,
    definitions: Vec<Definition>,
    requests: Vec<NameRequest>,
    known: HashMap<(UnitId, TypeKey), TypeId>,
    /// The types that properties share which refer to the schema around them.
    self_references: HashMap<(UnitId, TypeKey), TypeId>,
    /// By the units of the use and of the innermost schema.
    lowered: HashMap<(Essence, UnitId, UnitId), Type>,
    meant: HashMap<Essence, Meant>,
    most_types: usize,
    /// Enums of plain scalars, which are named by their variants.
    scalar_enums: HashMap<(UnitId, Vec<Type>), TypeId>,
    /// The lists and maps being lowered, outermost first.
    containers: Vec<TypeKey>,
    pending: VecDeque<(TypeId, View<'g>, Pending)>,
}

impl<'g> Lowering<'g> {
    pub(crate) fn new(graph: &'g Graph, units: &'g Units) -> Self {
        Self {
            graph,
            units,
            definitions: Vec::new(),
            requests: Vec::new(),
            known: HashMap::new(),
            self_references: HashMap::new(),
            lowered: HashMap::new(),
            meant: HashMap::new(),
            most_types: MOST_TYPES.max(graph.ids().count()),
            scalar_enums: HashMap::new(),
            containers: Vec::new(),
            pending: VecDeque::new(),
        }
    }

    /// The type of a root schema, under exactly this name, so that it can have methods.
    pub(crate) fn root(&mut self, schema: SchemaId, name: &str) -> TypeId {
        let (view, unit) = (View::of(self.graph, [schema]), self.units.of(self.graph[schema].place.file));
        let id = match self.lower_value(&view, &Usage { unit, name: format!("{name} value") }) {
            Type::Named(id) if self.definitions[id.0].unit == unit => id,
            other => self.add(&view, unit, NameRequest::default(), Shape::Newtype(other)),
        };
        self.requests[id.0] = NameRequest::fixed(name);
        self.drain();
        id
    }

    /// Gives each of the schema's `$defs` a type or an alias, used or not. Returns those that got a type.
    pub(crate) fn definitions(&mut self, schema: SchemaId) -> Vec<(SchemaId, TypeId)> {
        let mut typed = Vec::new();
        for &id in &self.graph[schema].definitions {
            let (view, unit) = (View::of(self.graph, [id]), self.units.of(self.graph[id].place.file));
            let name = name::of_schema(self.graph, id);
            let ty = self.lower(&view, &Usage { unit, name: format!("{name} value") });
            let named = if let Type::Nullable(inner) = &ty { inner } else { &ty };
            match named {
                Type::Named(target) if self.requests[target.0].starts_with(&name) => typed.push((id, *target)),
                _ => _ = self.add(&view, unit, NameRequest::of_alias(&view, name), Shape::Alias(ty)),
            }
            self.drain();
            self.definitions(id);
        }
        typed
    }

    pub(crate) fn finish(mut self) -> Vec<Definition> {
        if let Some(first) = self.graph.ids().next().filter(|_| self.definitions.len() > self.most_types) {
            let remedy = "split the schema, or combine fewer recursive schemas with `allOf`";
            let message = format!("this makes more than {} types", self.most_types);
            self.graph.sources.report(&self.graph[first].place, message, remedy);
            return Vec::new();
        }
        naming::name_types(self.graph, &mut self.definitions, &self.requests);
        boxing::box_cycles(&mut self.definitions);
        hashing::mark(&mut self.definitions);
        self.definitions
    }

    fn drain(&mut self) {
        while let Some((id, view, pending)) = self.pending.pop_front() {
            if self.definitions.len() > self.most_types {
                return self.pending.clear();
            }
            let owner = Usage { unit: self.definitions[id.0].unit, name: self.requests[id.0].first().to_owned() };
            self.definitions[id.0].shape = match pending {
                Pending::Struct => self.struct_shape(&view, &owner),
                Pending::Tuple => self.tuple_shape(&view, &owner),
                Pending::Strings => strings_shape(&view),
                Pending::Union(union) => self.union_shape(&view, union, &owner),
                Pending::Cases => self.cases_shape(&view, &owner),
                Pending::ByKind => Shape::ByKind(self.kind_variants(&view, &owner)),
                Pending::Container => Shape::Newtype(self.list_or_map(&view, &owner)),
            };
        }
    }

    /// The type of a whole value: a root, a member or an item, rather than one of a value's alternatives.
    pub(super) fn lower_value(&mut self, view: &View<'g>, at: &Usage) -> Type {
        let mut ty = self.lower(view, at);
        // These say null although their verdict is against it, and null is what providers then send.
        if view.schemas().any(|schema| schema.is_nullable && (!schema.admits_null || schema.enumeration.is_some())) {
            ty = ty.or_null();
        }
        let is_loose = self.graph.is_idiomatic && view.allowed_kinds().without(self.meant(view).kinds) != Kinds::NONE;
        if is_loose && ty != Type::Any { Type::Loose(Box::new(ty)) } else { ty }
    }

    pub(super) fn lower(&mut self, view: &View<'g>, at: &Usage) -> Type {
        let key = (Essence::of(view), at.unit, self.innermost_unit(view, at));
        if let Some(ty) = self.lowered.get(&key) {
            return ty.clone();
        }
        let ty = self.choose(view, at);
        // A list or a map may yet turn out to hold itself, and get a name.
        if !matches!(if let Type::Nullable(inner) = &ty { inner } else { &ty }, Type::List(_) | Type::Map(_)) {
            self.lowered.insert(key, ty.clone());
        }
        ty
    }

    fn choose(&mut self, view: &View<'g>, at: &Usage) -> Type {
        let Meant { kinds, is_anything } = self.meant(view);
        match kinds {
            Kinds::NONE => return Type::Any,
            Kinds::NULL => return Type::Null,
            _ if is_anything => return Type::Any,
            _ if kinds.meets(Kinds::NULL) => {
                return self.lower(&view.narrowed(kinds.without(Kinds::NULL)), at).or_null();
            }
            _ => {}
        }
        let (whole, view, is_idiomatic) = (view, &view.narrowed(kinds), self.graph.is_idiomatic);
        if let Some(union) = view.unions().next().filter(|_| kinds.meets(Kinds::OBJECT.or(Kinds::ARRAY))) {
            return self.lower_union(view, union, at);
        }
        let alternatives = whole.alternatives();
        match kinds {
            Kinds::BOOLEAN => Type::Boolean,
            Kinds::INTEGER => Type::Integer(integer_type(&alternatives)),
            Kinds::NUMBER | Kinds::FRACTION if is_idiomatic => Type::Float,
            Kinds::NUMBER | Kinds::FRACTION => Type::Number,
            Kinds::STRING if is_enumeration(&alternatives) => self.named(view, at, Pending::Strings),
            Kinds::STRING if is_idiomatic && is_date_time(&alternatives) => Type::DateTime,
            Kinds::STRING => Type::String,
            Kinds::ARRAY if view.tuple_length() > 0 => self.named(view, at, Pending::Tuple),
            Kinds::OBJECT if is_idiomatic && view.cases().is_some() => self.named(view, at, Pending::Cases),
            Kinds::OBJECT if view.schemas().any(|schema| !schema.properties.is_empty()) => {
                self.named(view, at, Pending::Struct)
            }
            Kinds::ARRAY | Kinds::OBJECT => self.container(view, at),
            _ if alternatives.iter().all(|view| view.values().is_none())
                && !kinds.meets(Kinds::OBJECT.or(Kinds::ARRAY)) =>
            {
                self.scalar_enum(view, at)
            }
            _ => self.named(view, at, Pending::ByKind),
        }
    }

    fn meant(&mut self, view: &View<'g>) -> Meant {
        let Some(union) = view.unions().next() else {
            let kinds = view.kinds();
            return Meant { kinds, is_anything: kinds.or(Kinds::NULL) == Kinds::ANY };
        };
        let key = Essence::of(view);
        if let Some(meant) = self.meant.get(&key) {
            return *meant;
        }
        let mut all = Meant { kinds: Kinds::NONE, is_anything: true };
        for Meant { kinds, is_anything } in view.branches(union).iter().map(|branch| self.meant(branch)) {
            all = Meant { kinds: all.kinds.or(kinds), is_anything: all.is_anything && is_anything };
        }
        self.meant.insert(key, all);
        all
    }

    pub(super) fn is_possible(&mut self, view: &View<'g>) -> bool {
        self.meant(view).kinds != Kinds::NONE
    }

    fn lower_union(&mut self, view: &View<'g>, union: UnionId, at: &Usage) -> Type {
        let (graph, mut possible) = (self.graph, view.branches(union));
        possible.retain(|branch| self.is_possible(branch));
        // `anyOf: [{required: [a]}, {required: [b]}]` is a rule about one type, not two types.
        let adds_shape = |id: &SchemaId| {
            View::of(graph, [*id]).schemas().any(|schema| {
                schema.nested().next().is_some() || !(schema.any_of.is_empty() && schema.one_of.is_empty())
            })
        };
        let is_only_a_rule = |union: &UnionId| {
            let branches = graph.branches(*union);
            branches.len() > 1 && branches.iter().all(|id| graph.kinds(*id) == Kinds::ANY && !adds_shape(id))
        };
        match possible.as_slice() {
            // A value with another tag must not pass for the only one that is listed.
            [_, ..] if graph.is_discriminated(union) && view.kinds().meets(Kinds::OBJECT) => {
                self.named(view, at, Pending::Union(union))
            }
            [only] => self.lower(only, at),
            [_, ..] if graph.branches(union).iter().any(adds_shape) => self.named(view, at, Pending::Union(union)),
            _ => self.lower(&view.without_all(view.unions().skip(1).take_while(is_only_a_rule).chain([union])), at),
        }
    }

    /// A list or a map. It gets a name only if it holds itself, or lies very deep in others.
    fn container(&mut self, view: &View<'g>, at: &Usage) -> Type {
        let key = (self.owner(view, at), TypeKey::of(view));
        if self.known.contains_key(&key) || self.containers.contains(&key.1) || self.containers.len() == MOST_NESTED {
            return self.named(view, at, Pending::Container);
        }
        self.containers.push(key.1.clone());
        let ty = self.list_or_map(view, at);
        self.containers.pop();
        self.known.get(&key).map_or(ty, |id| Type::Named(*id))
    }

    fn list_or_map(&mut self, view: &View<'g>, at: &Usage) -> Type {
        match view.kinds() {
            Kinds::ARRAY => Type::List(Box::new(self.lower_value(&view.other_items(), &at.within("item")))),
            _ => Type::Map(Box::new(self.lower_value(&view.other_properties(), &at.within("value")))),
        }
    }

    fn innermost_unit(&self, view: &View<'g>, at: &Usage) -> UnitId {
        view.schemas().next_back().map_or(at.unit, |schema| self.units.of(schema.place.file))
    }

    fn scalar_enum(&mut self, view: &View<'g>, at: &Usage) -> Type {
        let unit = self.innermost_unit(view, at);
        let variants = self.kind_variants(view, at);
        let key = (unit, variants.iter().map(|variant| variant.ty.clone()).collect::<Vec<_>>());
        if let Some(id) = self.scalar_enums.get(&key) {
            return Type::Named(*id);
        }
        let id = self.add(view, unit, NameRequest::of_scalars(&variants), Shape::ByKind(variants));
        self.definitions[id.0].docs = vec![format!("A value that is sent as {}.", view.kinds())];
        self.scalar_enums.insert(key, id);
        Type::Named(id)
    }

    fn named(&mut self, view: &View<'g>, at: &Usage, pending: Pending) -> Type {
        let mut key = (self.owner(view, at), TypeKey::of(view));
        if matches!(pending, Pending::Cases) {
            key.1.conditions.extend(view.members().iter().filter(|id| self.graph[**id].condition.is_some()));
        }
        if let Some(id) = self.known.get(&key) {
            return Type::Named(*id);
        }
        let id = self.add(view, key.0, NameRequest::of(view, self.units, key.0, at), Shape::Newtype(Type::Any));
        let shared = key.1.without_idle_self_references(self.graph).filter(|_| matches!(pending, Pending::Struct));
        let first = shared.map_or(id, |shared| *self.self_references.entry((key.0, shared)).or_insert(id));
        if first == id {
            self.pending.push_back((id, view.clone(), pending));
        } else {
            // Programs may use its name.
            self.definitions[id.0].shape = Shape::Alias(Type::Named(first));
        }
        self.known.insert(key, first);
        Type::Named(first)
    }

    fn add(&mut self, view: &View<'g>, unit: UnitId, request: NameRequest, shape: Shape) -> TypeId {
        let head = request.source.or(view.members().first().copied());
        let place = head.map(|id| &self.graph[id].place);
        let docs = head.map(|id| docs(&View::of(self.graph, [id]))).unwrap_or_default();
        let secrets = view.secret_paths();
        let origin = place.map(|place| naming::origin(self.graph, place)).unwrap_or_default();
        let file = place.map(|place| place.file);
        self.definitions.push(Definition {
            name: String::new(),
            unit,
            file,
            docs,
            origin,
            shape,
            secrets,
            is_hashable: true,
        });
        self.requests.push(request);
        TypeId(self.definitions.len() - 1)
    }

    /// The module that can see all that gives the type its shape: the most basic such, so that it is shared.
    fn owner(&self, view: &View<'_>, at: &Usage) -> UnitId {
        let units: Vec<UnitId> =
            TypeKey::of(view).shaping.iter().map(|id| self.units.of(self.graph[*id].place.file)).collect();
        let sees_all = |unit: &UnitId| units.iter().all(|other| self.units.sees(*unit, *other));
        units.iter().copied().find(sees_all).unwrap_or(at.unit)
    }
}

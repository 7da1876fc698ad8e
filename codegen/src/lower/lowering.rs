//! Chooses the kind of type for each value, and gives each named type an id.

use std::collections::{HashMap, VecDeque};

use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Graph, SchemaId, UnionId, View};

use super::boxing;
use super::key::{TypeKey, integer_type, is_possible};
use super::naming::{self, NameRequest, Usage, docs};
use super::strings::{is_enumeration, strings_shape};
use super::types::{Definition, Shape, Type, TypeId, Types};
use crate::name;
use crate::units::{UnitId, Units};

/// Schemas that are joined and recursive can ask for a type for each subset of themselves.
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
    ByKind,
    Container,
}

pub(crate) struct Lowering<'g> {
    pub(super) graph: &'g Graph,
    units: &'g Units,
    definitions: Vec<Definition>,
    requests: Vec<NameRequest>,
    known: HashMap<(UnitId, TypeKey), TypeId>,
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
            scalar_enums: HashMap::new(),
            containers: Vec::new(),
            pending: VecDeque::new(),
        }
    }

    /// The type of a root schema, under exactly this name, so that it can have methods.
    pub(crate) fn root(&mut self, schema: SchemaId, name: &str) -> TypeId {
        let (view, unit) = (View::of(self.graph, [schema]), self.units.of(self.graph[schema].place.file));
        let id = match self.lower(&view, &Usage { unit, name: format!("{name} value") }) {
            Type::Named(id) if self.definitions[id.0].unit == unit => id,
            other => self.add(&view, unit, NameRequest::default(), Shape::Newtype(other)),
        };
        self.requests[id.0] = NameRequest::fixed(name);
        self.drain();
        id
    }

    /// Gives each of the schema's `$defs` a type or an alias, used or not.
    pub(crate) fn definitions(&mut self, schema: SchemaId) {
        for &id in &self.graph[schema].definitions {
            let (view, unit) = (View::of(self.graph, [id]), self.units.of(self.graph[id].place.file));
            let name = name::of_schema(self.graph, id);
            let ty = self.lower(&view, &Usage { unit, name: format!("{name} value") });
            let named = if let Type::Nullable(inner) = &ty { inner } else { &ty };
            if !matches!(named, Type::Named(target) if self.requests[target.0].starts_with(&name)) {
                self.add(&view, unit, NameRequest::of_alias(&view, name), Shape::Alias(ty));
            }
            self.drain();
            self.definitions(id);
        }
    }

    pub(crate) fn finish(mut self) -> Types {
        if let Some(first) = self.graph.ids().next().filter(|_| self.definitions.len() > MOST_TYPES) {
            let remedy = "split the schema, or combine fewer recursive schemas with `allOf`";
            self.graph.sources.report(
                &self.graph[first].place,
                format!("this makes more than {MOST_TYPES} types"),
                remedy,
            );
            return Types(Vec::new());
        }
        naming::name_types(self.graph, &mut self.definitions, &self.requests);
        boxing::box_cycles(&mut self.definitions);
        Types(self.definitions)
    }

    fn drain(&mut self) {
        while let Some((id, view, pending)) = self.pending.pop_front() {
            if self.definitions.len() > MOST_TYPES {
                return self.pending.clear();
            }
            let owner = Usage { unit: self.definitions[id.0].unit, name: self.requests[id.0].first().to_owned() };
            self.definitions[id.0].shape = match pending {
                Pending::Struct => self.struct_shape(&view, &owner),
                Pending::Tuple => self.tuple_shape(&view, &owner),
                Pending::Strings => strings_shape(&view),
                Pending::Union(union) => self.union_shape(&view, union, &owner),
                Pending::ByKind => Shape::ByKind(self.kind_variants(&view, &owner)),
                Pending::Container => Shape::Newtype(self.list_or_map(&view, &owner)),
            };
        }
    }

    pub(super) fn lower(&mut self, view: &View<'g>, at: &Usage) -> Type {
        let alternatives = view.alternatives();
        let kinds = alternatives.iter().map(View::kinds).fold(Kinds::NONE, Kinds::or);
        let is_anything = |view: &View<'_>| view.kinds().or(Kinds::NULL) == Kinds::ANY;
        match kinds {
            Kinds::NONE => return Type::Any,
            Kinds::NULL => return Type::Null,
            _ if alternatives.iter().all(is_anything) => return Type::Any,
            _ if kinds.meets(Kinds::NULL) => {
                return self.lower(&view.narrowed(kinds.without(Kinds::NULL)), at).or_null();
            }
            _ => {}
        }
        let view = &view.narrowed(kinds);
        if let Some(union) = view.unions().next().filter(|_| kinds.meets(Kinds::OBJECT.or(Kinds::ARRAY))) {
            return self.lower_union(view, union, at);
        }
        match kinds {
            Kinds::BOOLEAN => Type::Boolean,
            Kinds::INTEGER => Type::Integer(integer_type(&alternatives)),
            Kinds::NUMBER | Kinds::FRACTION => Type::Number,
            Kinds::STRING if is_enumeration(&alternatives) => self.named(view, at, Pending::Strings),
            Kinds::STRING => Type::String,
            Kinds::ARRAY if view.tuple_length() > 0 => self.named(view, at, Pending::Tuple),
            Kinds::OBJECT if !view.keys().is_empty() => self.named(view, at, Pending::Struct),
            Kinds::ARRAY | Kinds::OBJECT => self.container(view, at),
            _ if alternatives.iter().all(|view| view.values().is_none())
                && !kinds.meets(Kinds::OBJECT.or(Kinds::ARRAY)) =>
            {
                self.scalar_enum(view, at)
            }
            _ => self.named(view, at, Pending::ByKind),
        }
    }

    fn lower_union(&mut self, view: &View<'g>, union: UnionId, at: &Usage) -> Type {
        let mut possible = view.branches(union);
        possible.retain(is_possible);
        // `anyOf: [{required: [a]}, {required: [b]}]` is a rule about one type, not two types.
        let adds_shape = |id: &SchemaId| {
            View::of(self.graph, [*id])
                .schemas()
                .any(|schema| schema.nested().chain(schema.any_of.iter().chain(&schema.one_of).copied()).count() > 0)
        };
        match possible.as_slice() {
            [only] => self.lower(only, at),
            [_, ..] if self.graph.branches(union).iter().any(adds_shape) => self.named(view, at, Pending::Union(union)),
            _ => self.lower(&view.without(union), at),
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
            Kinds::ARRAY => Type::List(Box::new(self.lower(&view.other_items(), &at.within("item")))),
            _ => Type::Map(Box::new(self.lower(&view.other_properties(), &at.within("value")))),
        }
    }

    fn scalar_enum(&mut self, view: &View<'g>, at: &Usage) -> Type {
        let unit = view.schemas().next_back().map_or(at.unit, |schema| self.units.of(schema.place.file));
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
        let key = (self.owner(view, at), TypeKey::of(view));
        if let Some(id) = self.known.get(&key) {
            return Type::Named(*id);
        }
        let id = self.add(view, key.0, NameRequest::of(view, self.units, key.0, at), Shape::Newtype(Type::Any));
        self.known.insert(key, id);
        self.pending.push_back((id, view.clone(), pending));
        Type::Named(id)
    }

    fn add(&mut self, view: &View<'g>, unit: UnitId, request: NameRequest, shape: Shape) -> TypeId {
        let head = request.source.or(view.members().first().copied());
        let file = head.map(|id| self.graph[id].place.file);
        let docs = head.map(|id| docs(&View::of(self.graph, [id]))).unwrap_or_default();
        let secrets = view.secret_paths();
        self.definitions.push(Definition { name: String::new(), unit, file, docs, shape, secrets });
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

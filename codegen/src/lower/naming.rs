//! The names and docs of types and their members, and who gets a name that two ask for.

use std::collections::HashMap;

use wahook_runtime::support::Kinds;
use wahook_schema::load::Place;
use wahook_schema::resolve::{Graph, Role, SchemaId, View};

use super::key::{TypeKey, gives_shape};
use super::types::{Definition, Type, Variant};
use crate::name::{self, Case, Namespace};
use crate::units::{UnitId, Units};

/// Where a value is used.
#[derive(Clone)]
pub(super) struct Usage {
    pub(super) unit: UnitId,
    /// A name for its type, should its own be taken.
    pub(super) name: String,
}

impl Usage {
    pub(super) fn within(&self, word: &str) -> Self {
        Self { unit: self.unit, name: format!("{} {word}", self.name) }
    }
}

/// Of two requests for one name, the earlier priority gets it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    /// The root type, whose name the caller chose.
    Fixed,
    /// By `x-rust-name`.
    Asked,
    /// A file or an entry of `$defs`.
    Own,
    Alias,
    #[default]
    Derived,
}

/// The names that a type could have, the best first.
#[derive(Default)]
pub(super) struct NameRequest {
    priority: Priority,
    names: Vec<String>,
    /// The schema that the name, the docs and the file come from.
    pub(super) source: Option<SchemaId>,
}

impl NameRequest {
    pub(super) fn fixed(name: &str) -> Self {
        Self { priority: Priority::Fixed, names: vec![name.to_owned()], source: None }
    }

    pub(super) fn of_alias(view: &View<'_>, name: String) -> Self {
        Self {
            priority: Priority::Alias,
            names: vec![name.clone(), name + " alias"],
            source: view.members().first().copied(),
        }
    }

    pub(super) fn of_scalars<T>(variants: &[Variant<T>]) -> Self {
        let word = |variant: &Variant<T>| {
            if let Type::Integer(rust) = variant.ty { rust.to_owned() } else { variant.name.clone() }
        };
        Self { names: vec![variants.iter().map(word).collect::<Vec<_>>().join(" or ")], ..Self::default() }
    }

    pub(super) fn of(view: &View<'_>, units: &Units, owner: UnitId, at: &Usage) -> Self {
        let graph = view.graph;
        let Some(source) = name_giver(view).filter(|_| !view.is_case()) else {
            return Self { names: vec![at.name.clone()], ..Self::default() };
        };
        let (schema, mut name) = (&graph[source], name::of_schema(graph, source));
        let whole = View::of(graph, [source]);
        let is_one_of_its_kinds = whole.unions().next().is_none()
            && whole.kinds() != Kinds::ANY
            && whole.kinds().without(Kinds::NULL).named().count() > view.kinds().named().count()
            && TypeKey::of(&whole).shaping == TypeKey::of(view).shaping;
        if is_one_of_its_kinds {
            name = format!("{name} {}", view.kinds());
        }
        let unit = units.of(schema.place.file);
        // A branch with its envelope, or one JSON type of several, is not quite the schema that names it.
        let is_whole = !is_one_of_its_kinds
            && TypeKey::of(&whole).shaping == TypeKey::of(view).shaping
            && whole.unions().eq(view.unions());
        let priority = match name::requested(schema) {
            Some(asked) if is_whole && name::is_type_name(asked) => Priority::Asked,
            _ if is_whole && schema.is_named() => Priority::Own,
            _ => Priority::Derived,
        };
        let mut names = vec![if unit == owner { name.clone() } else { format!("{} {name}", units[unit].name) }];
        match schema.role {
            Role::Definition(_) if is_whole => names.push(format!("{} {name}", graph.stem(schema.place.file))),
            Role::File if is_whole && !graph.is_renamed(schema.place.file) => {
                names.push(format!("{} {name}", graph.folder_name(schema.place.file)))
            }
            _ => {}
        }
        names.extend([at.name.clone(), name + " type"]);
        Self { priority, names, source: Some(source) }
    }

    pub(super) fn first(&self) -> &str {
        self.names.first().map_or("", String::as_str)
    }

    pub(super) fn starts_with(&self, name: &str) -> bool {
        Case::Pascal.apply(self.first()) == Case::Pascal.apply(name)
    }
}

/// Goes inwards from the view's outermost schema, for as long as the shape stays the same. The last named schema on
/// that way gives the name, so an alias or a property that refers to a definition does not rename it.
fn name_giver(view: &View<'_>) -> Option<SchemaId> {
    let graph = view.graph;
    let shape = |id: SchemaId| TypeKey::of(&View::of(graph, [id])).shaping;
    let outermost =
        view.members().iter().copied().find(|id| !shape(*id).is_empty()).or(view.members().first().copied())?;
    let inwards = |id: &SchemaId| {
        let own = (!gives_shape(&graph[*id])).then(|| shape(*id))?;
        graph[*id].conjuncts().find(|inner| shape(*inner) == own)
    };
    let way: Vec<SchemaId> = std::iter::successors(Some(outermost), inwards).collect();
    way.iter().copied().rfind(|id| graph[*id].is_named()).or(way.last().copied())
}

pub(super) fn name_types(graph: &Graph, definitions: &mut [Definition], requests: &[NameRequest]) {
    let mut namespaces: HashMap<UnitId, Namespace> = HashMap::new();
    let mut order: Vec<usize> = (0..requests.len()).collect();
    order.sort_by_key(|index| requests[*index].priority);
    for index in order {
        let (request, definition) = (&requests[index], &mut definitions[index]);
        let namespace = namespaces.entry(definition.unit).or_insert_with(Namespace::of_types);
        let place = request.source.map(|id| &graph[id].place);
        definition.name = if request.priority <= Priority::Asked && namespace.claim(request.first()) {
            request.first().to_owned()
        } else {
            if let Some(place) = place.filter(|_| request.priority == Priority::Asked) {
                report_taken(graph, &place.join("x-rust-name"), request.first());
            }
            let identity = place.map(|place| graph.stem(place.file) + &place.pointer).unwrap_or_default();
            namespace.pick(Case::Pascal, &request.names, &identity)
        };
    }
}

/// A field or a variant that needs a name.
pub(super) struct Member<'g> {
    pub(super) text: String,
    /// The name that an `x-` keyword asks for, and that keyword's place.
    pub(super) asked: Option<(&'g str, Place)>,
}

/// A name for each of `members`, other than `reserved`.
pub(super) fn name_members(graph: &Graph, members: Vec<Member<'_>>, case: Case, reserved: &str) -> Vec<String> {
    let mut namespace = Namespace::reserving(&[reserved]);
    let mut names: Vec<Option<String>> = vec![None; members.len()];
    for (member, name) in members.iter().zip(&mut names) {
        match &member.asked {
            Some((asked, _)) if namespace.claim(asked) => *name = Some((*asked).to_owned()),
            Some((asked, place)) => report_taken(graph, place, asked),
            None => {}
        }
    }
    // Every plain name is given out before any second choice, which could otherwise take one.
    for (member, name) in members.iter().zip(&mut names).filter(|(_, name)| name.is_none()) {
        *name = Some(case.apply(&member.text)).filter(|plain| namespace.claim(plain));
    }
    let mut second_choice = |text: &str, rank: usize| {
        // Only the branches of a union can be called the very same.
        if rank > 1 {
            return namespace.pick(case, &[format!("{text} {rank}")], text);
        }
        let style = match (text.contains(char::is_lowercase), text.contains(char::is_uppercase)) {
            _ if case.apply(text) == reserved => "value",
            (true, false) => "lowercase",
            (false, true) => "uppercase",
            _ => "mixed case",
        };
        namespace.pick(case, &[name::spelled_out(text), format!("{text} {style}")], text)
    };
    let mut namesakes: HashMap<&str, usize> = HashMap::new();
    let names = members.iter().zip(names).map(|(Member { text, .. }, name)| {
        let rank = *namesakes.entry(text).and_modify(|rank| *rank += 1).or_insert(1);
        name.unwrap_or_else(|| second_choice(text, rank))
    });
    names.collect()
}

fn report_taken(graph: &Graph, place: &Place, name: &str) {
    let remedy = "choose a name that no other type, or no other member of this type, has";
    graph.sources.report(place, format!("the name `{name}` is taken"), remedy);
}

/// A place as `order.json#/properties/id`, which is the same on every machine.
pub(super) fn origin(graph: &Graph, place: &Place) -> String {
    let file = graph.sources.path(place.file).file_name().unwrap_or_default().to_string_lossy();
    format!("{file}{}{}", if place.pointer.is_empty() { "" } else { "#" }, place.pointer)
}

/// The outermost description or title, what is unconfirmed, and what has no effect.
pub(super) fn docs(view: &View<'_>) -> Vec<String> {
    let description = view.schemas().find_map(|schema| schema.description.clone());
    let summary = description.or_else(|| view.schemas().find_map(|schema| schema.title.clone()));
    let unconfirmed =
        view.schemas().find_map(|schema| schema.unconfirmed.as_ref()).map(|note| format!("Unconfirmed: {note}"));
    let caveat = view.schemas().next().and_then(|schema| schema.caveat.clone());
    summary.into_iter().chain(unconfirmed).chain(caveat).filter(|text| !text.trim().is_empty()).collect()
}

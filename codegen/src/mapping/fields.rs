//! The fields that schemas declare, and those that `x-left-out` says no event gets.

use std::collections::{BTreeMap, HashMap};

use serde_json::Value as Json;
use wahook_runtime::support::Kinds;
use wahook_schema::load::{Place, unescape};
use wahook_schema::problem::choose_from;
use wahook_schema::resolve::{Graph, SchemaId, View};

use super::field_path::FieldPath;

const LEFT_OUT: &str = "x-left-out";
/// Stands for the members that `additionalProperties` and `patternProperties` describe.
pub(super) const ANY_KEY: &str = "*";

/// Ends the key that stands for the members that a pattern such as `^MediaUrl[0-9]+$` describes.
pub(super) const ANY_NUMBER: &str = "{n}";

/// Every schema that may describe a value, its items if it is an array, or its JSON if it is a string that holds some.
pub(super) struct Declarations<'g> {
    graph: &'g Graph,
    pub(super) schemas: Vec<SchemaId>,
}

impl<'g> Declarations<'g> {
    pub(super) fn of(graph: &'g Graph, views: &[View<'g>]) -> Self {
        let (mut schemas, mut pending) = (Vec::new(), views.to_vec());
        while let Some(view) = pending.pop() {
            for id in view.alternatives().iter().flat_map(View::members) {
                if schemas.contains(id) {
                    continue;
                }
                schemas.push(*id);
                let schema = &graph[*id];
                let within = schema.items.iter().chain(&schema.decoded).chain(&schema.prefix_items).copied();
                let others = schema.conditionals().chain(within);
                pending.extend(others.map(|id| View::of(graph, [id])));
            }
        }
        Self { graph, schemas }
    }

    /// The shape of a field, given the schemas that declare it.
    pub(super) fn of_field(graph: &'g Graph, declarations: &[SchemaId]) -> Self {
        Self::of(graph, &declarations.iter().map(|id| View::of(graph, [*id])).collect::<Vec<_>>())
    }

    /// Whether a `const` leaves the value no choice.
    pub(super) fn is_constant(&self) -> bool {
        let mut constants = self.schemas.iter().filter_map(|id| self.graph[*id].constant.as_ref());
        let has_branches = self.schemas.iter().any(|id| self.graph.unions(*id).next().is_some());
        !has_branches && constants.next().is_some_and(|first| constants.all(|other| other == first))
    }

    /// Each key, with the schemas that declare it.
    pub(super) fn fields(&self) -> BTreeMap<String, Vec<SchemaId>> {
        let mut fields: BTreeMap<String, Vec<SchemaId>> = BTreeMap::new();
        for schema in self.schemas.iter().map(|id| &self.graph[*id]) {
            let matched = schema.pattern_properties.iter().map(|(pattern, id)| (key_of(&pattern.source), *id));
            // `true` says no more than an open object does.
            let others = schema.additional_properties.filter(|id| self.graph.kinds(*id) != Kinds::ANY);
            let named = schema.properties.iter().map(|(key, id)| (key.clone(), *id));
            let all = named.chain(matched).chain(others.map(|id| (ANY_KEY.to_owned(), id)));
            all.filter(|(_, id)| self.graph.kinds(*id) != Kinds::NONE)
                .for_each(|(key, id)| fields.entry(key).or_default().push(id));
        }
        fields
    }
}

/// The key that stands for the members that `pattern` matches.
fn key_of(pattern: &str) -> String {
    let stem = pattern.strip_prefix('^').and_then(|rest| rest.strip_suffix("[0-9]+$").or(rest.strip_suffix(r"\d+$")));
    let stem = stem.filter(|stem| stem.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-')));
    stem.map_or(ANY_KEY.to_owned(), |stem| [stem, ANY_NUMBER].concat())
}

/// One path of an `x-left-out`.
#[derive(Clone)]
pub(crate) struct Omission {
    pub(crate) place: Place,
    pub(crate) reason: String,
    /// From the value that the schema describes.
    pub(super) path: FieldPath,
}

/// The `x-left-out` of every schema, checked.
pub(crate) struct Omissions(HashMap<SchemaId, Vec<Omission>>);

impl Omissions {
    pub(crate) fn read(graph: &Graph) -> Self {
        let declaring = graph.ids().filter(|id| graph.source(*id).get(LEFT_OUT).is_some());
        let secrets = graph.ids().filter(|id| graph[*id].is_secret).map(|id| {
            let (place, reason) = (graph[id].place.join("x-secret"), "It is a secret, and is hidden in `raw` too.");
            (id, vec![Omission { place, reason: reason.to_owned(), path: FieldPath::default() }])
        });
        Self(declaring.map(|id| (id, omissions_of(graph, id))).chain(secrets).collect())
    }

    pub(super) fn of(&self, schema: SchemaId) -> &[Omission] {
        self.0.get(&schema).map_or(&[], Vec::as_slice)
    }
}

fn omissions_of(graph: &Graph, schema: SchemaId) -> Vec<Omission> {
    let (sources, keyword) = (&graph.sources, graph[schema].place.join(LEFT_OUT));
    let Json::Object(entries) = sources.value(&keyword) else {
        sources.report(&keyword, "expected an object", "write each field's path as a key, with the reason");
        return Vec::new();
    };
    let mut omissions = Vec::new();
    for (paths, reason) in entries {
        let place = keyword.join(paths);
        let Some(reason) = reason.as_str().filter(|reason| !reason.trim().is_empty()) else {
            sources.report(&place, "a field is left out without a reason", "say in a sentence why no event needs it");
            continue;
        };
        for written in paths.split('|') {
            let path = written.split('/').fold(FieldPath::default(), |path, key| path.join(&unescape(key)));
            let mut shape = Declarations::of_field(graph, &[schema]);
            for key in path.keys() {
                let fields = shape.fields();
                let Some(declarations) = fields.get(key.as_str()) else {
                    if !shape.schemas.iter().any(|id| graph[*id].is_hole) {
                        let message = format!("the schema has no property `{key}` to leave out");
                        sources.report(&place, message, choose_from(&key, fields.keys().map(String::as_str)));
                    }
                    break;
                };
                shape = Declarations::of_field(graph, declarations);
            }
            omissions.push(Omission { place: place.clone(), reason: reason.to_owned(), path });
        }
    }
    omissions
}

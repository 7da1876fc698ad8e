//! Finds the schemas that leave no value, although that is not what they say. A plain `false` is meant.

use std::collections::HashSet;

use wahook_runtime::support::Kinds;

use super::graph::Graph;
use super::schema::SchemaId;
use super::view::{View, distinct};
use crate::problem::quoted_list;

/// How deep and how far the search for one `allOf`'s contradictions goes. Recursive schemas combine without end.
const SEARCHED_DEPTH: usize = 16;
const SEARCHED_VALUES: usize = 1_000;

/// Reports each `allOf` whose branches leave no value, for the whole or for a property. With `only_notes` that part
/// is just impossible, as the standard has it.
pub(super) fn find(graph: &Graph, only_notes: bool) {
    let sources = &graph.sources;
    for (id, schema) in graph.ids().map(|id| (id, &graph[id])) {
        let lists_another_type =
            schema.value_lists().any(|values| !values.is_empty()) && graph.kinds(id) == Kinds::NONE;
        if only_notes && lists_another_type && schema.in_place().next().is_none() {
            let message = format!("no value is valid here: none that is listed has the type {}", schema.kinds);
            sources.note(&schema.place.join("type"), message, "correct the `type`");
        }
        // `allOf` with one part only lets a description stand beside a `$ref`.
        if schema.all_of.is_empty() || !schema.combines() {
            continue;
        }
        let mut found = Vec::new();
        search(&View::of(graph, [id]), "", &mut HashSet::new(), &mut found);
        let remedy = "every branch of an `allOf` must hold at once; for alternatives use `anyOf` or `oneOf`";
        for message in found.into_iter().map(|conflict| format!("contradictory `allOf`: {conflict}")) {
            match only_notes {
                true => sources.note(&schema.place.join("allOf"), message, remedy),
                false => sources.report(&schema.place.join("allOf"), message, remedy),
            }
        }
    }
}

fn search(view: &View<'_>, path: &str, seen: &mut HashSet<Vec<SchemaId>>, found: &mut Vec<String>) {
    let is_too_far = path.matches('/').count() > SEARCHED_DEPTH || seen.len() > SEARCHED_VALUES;
    if is_too_far || view.schemas().any(|schema| schema.kinds == Kinds::NONE) || !seen.insert(view.members().to_vec()) {
        return;
    }
    if let Some(conflict) = conflict(view) {
        let subject = if path.is_empty() { "the value".to_owned() } else { format!("`{}`", &path[1..]) };
        return found.push(format!("{subject} {conflict}"));
    }
    // A key that is declared twice is in some schema besides the largest, which many `allOf`s may share.
    let largest = view.members().iter().max_by_key(|id| view.graph[**id].properties.len());
    let others = view.members().iter().filter(|id| Some(*id) != largest).flat_map(|id| &view.graph[*id].properties);
    for key in distinct(others.map(|(key, _)| key.as_str())) {
        if view.declarations(key).nth(1).is_some() {
            search(&view.property(key), &format!("{path}/{key}"), seen, found);
        }
    }
}

fn conflict(view: &View<'_>) -> Option<String> {
    let types = distinct(view.schemas().map(|schema| schema.kinds).filter(|kinds| *kinds != Kinds::ANY));
    if types.iter().copied().fold(Kinds::ANY, Kinds::and) == Kinds::NONE {
        return Some(match types.as_slice() {
            [one, other] => format!("cannot be both {one} and {other}"),
            _ => format!("cannot have all of the types {}", quoted_list(types)),
        });
    }
    if view.values().is_some_and(|values| values.is_empty()) {
        return Some("has no `const` or `enum` that every branch allows".to_owned());
    }
    let pairs = [
        (Kinds::NUMBER, "minimum", "maximum"),
        (Kinds::STRING, "minLength", "maxLength"),
        (Kinds::ARRAY, "minItems", "maxItems"),
        (Kinds::OBJECT, "minProperties", "maxProperties"),
    ];
    pairs.into_iter().filter(|(kinds, ..)| view.kinds().without(*kinds) == Kinds::NONE).find_map(|(_, low, high)| {
        let (least, most) = (view.bounds(low).reduce(f64::max)?, view.bounds(high).reduce(f64::min)?);
        (least > most).then(|| format!("has a `{low}` of {least} but a `{high}` of {most}"))
    })
}

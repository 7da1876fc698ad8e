//! The keywords that limit a value without giving it fields.

use std::cmp::Ordering;

use serde_json::{Map, Value, json};
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Graph, Limit, SchemaId};

use super::shape::{Shape, Site};
use crate::diff::change::Kind;

/// By the JSON types that they are about.
const KEYWORDS: [(Kinds, &str); 7] = [
    (Kinds::STRING, "minLength maxLength pattern"),
    (Kinds::ANY, "format"),
    (Kinds::NUMBER, "minimum maximum exclusiveMinimum exclusiveMaximum multipleOf"),
    (Kinds::ARRAY, "minItems maxItems minContains maxContains uniqueItems contains unevaluatedItems"),
    (Kinds::OBJECT, "minProperties maxProperties dependentRequired propertyNames unevaluatedProperties"),
    (Kinds::OBJECT, "patternProperties dependentSchemas dependencies"),
    (Kinds::ANY, "not if then else"),
];

/// The keywords that limit a value and are compared elsewhere, unless they lie within one of the above.
const STRUCTURAL: &str =
    "type const enum required properties additionalProperties items prefixItems additionalItems allOf anyOf oneOf";

fn keywords(about: Kinds) -> impl Iterator<Item = &'static str> {
    KEYWORDS.into_iter().filter(move |(kinds, _)| kinds.meets(about)).flat_map(|(_, keywords)| keywords.split(' '))
}

/// The changes from one set of JSON types to another. Null is reported apart, unless one side allows everything.
pub(super) fn compare_kinds(old: Kinds, new: Kinds) -> Vec<Kind> {
    let apart = if old == Kinds::ANY || new == Kinds::ANY { Kinds::NONE } else { Kinds::NULL };
    let nullability = match (old.meets(apart), new.meets(apart)) {
        (false, true) => Some(Kind::BecameNullable),
        (true, false) => Some(Kind::NoLongerNullable),
        _ => None,
    };
    let [lost, gained] = [old.without(new), new.without(old)].map(|kinds| kinds.without(apart) != Kinds::NONE);
    let [old, new] = [old, new].map(|kinds| match kinds {
        Kinds::ANY => "any value".to_owned(),
        Kinds::NONE => "no value".to_owned(),
        _ => kinds.to_string(),
    });
    let others = match (lost, gained) {
        (false, false) => None,
        (false, true) => Some(Kind::TypeWidened { old, new }),
        (true, false) => Some(Kind::TypeNarrowed { old, new }),
        (true, true) => Some(Kind::TypeChanged { old, new }),
    };
    nullability.into_iter().chain(others).collect()
}

/// The changes to the constraints on values of `kinds`, each with the place of its keyword.
pub(super) fn compare<'a>(old: &Shape<'a>, new: &Shape<'a>, kinds: Kinds) -> Vec<(Kind, Option<Site>)> {
    let changed = keywords(kinds).filter_map(|keyword| {
        let kind = change(keyword, effective(old, keyword), effective(new, keyword))?;
        Some((kind, new.site_of(keyword).or_else(|| old.site_of(keyword))))
    });
    let unions = |shape: &Shape<'_>| {
        let graph = shape.view.graph;
        let branches = |union| graph.branches(union).iter().map(|id| essence(graph, *id, &mut Vec::new())).collect();
        one_or_all(shape.open_unions().map(branches).collect())
    };
    changed.chain(change("anyOf", unions(old), unions(new)).map(|kind| (kind, new.innermost()))).collect()
}

/// Each constraint as text.
pub(super) fn stated(shape: &Shape<'_>) -> impl Iterator<Item = String> {
    keywords(Kinds::ANY).filter_map(|keyword| Some(format!("{keyword}={}", effective(shape, keyword)?)))
}

/// A constraint's change from one value to another, where `None` is no constraint.
pub(super) fn change(keyword: &str, old: Option<Value>, new: Option<Value>) -> Option<Kind> {
    let strictness = match (&old, &new) {
        _ if old == new => return None,
        (None, _) => Some(Ordering::Greater),
        (_, None) => Some(Ordering::Less),
        (Some(old), Some(new)) => Limit::of(keyword).strictness(new, old),
    };
    let keyword = keyword.to_owned();
    match strictness {
        Some(Ordering::Equal) => None,
        Some(Ordering::Greater) => Some(Kind::ConstraintTightened { keyword, old, new }),
        Some(Ordering::Less) => Some(Kind::ConstraintLoosened { keyword, old, new }),
        None => Some(Kind::ConstraintChanged { keyword, old, new }),
    }
}

/// What all the uses of a keyword in `shape` come to.
fn effective(shape: &Shape<'_>, keyword: &str) -> Option<Value> {
    let (graph, limit) = (shape.view.graph, Limit::of(keyword));
    let values = shape.view.members().iter().filter_map(|id| keyword_essence(graph, *id, keyword, &mut Vec::new()));
    let values = values.filter(|value| match keyword {
        "minLength" | "minItems" | "minProperties" => *value != 0,
        "uniqueItems" => *value != false,
        _ => true,
    });
    match limit {
        Limit::Lower | Limit::Upper => values.max_by(|a, b| limit.strictness(a, b).unwrap_or(Ordering::Equal)),
        Limit::Unranked => one_or_all(values.collect()),
    }
}

fn one_or_all(mut values: Vec<Value>) -> Option<Value> {
    values.sort_by_cached_key(Value::to_string);
    values.dedup();
    if values.len() > 1 { Some(values.into()) } else { values.pop() }
}

/// A schema without its annotations and with its references written out.
fn essence(graph: &Graph, id: SchemaId, within: &mut Vec<SchemaId>) -> Value {
    if let Some(level) = within.iter().position(|outer| *outer == id) {
        return json!({ "$ref": level });
    }
    let Value::Object(written) = graph.source(id) else { return graph.source(id).clone() };
    let limits = |key: &&String| keywords(Kinds::ANY).chain(STRUCTURAL.split(' ')).any(|one| one == *key);
    within.push(id);
    let keywords = written.keys().filter(limits);
    let mut own: Map<String, Value> =
        keywords.filter_map(|key| Some((key.clone(), keyword_essence(graph, id, key, within)?))).collect();
    let target = graph[id].reference.map(|target| essence(graph, target, within));
    within.pop();
    match target {
        Some(target) if own.is_empty() => target,
        _ => {
            own.extend(target.map(|target| ("$ref".to_owned(), target)));
            own.into()
        }
    }
}

/// A keyword's value, with the essence of each schema in it.
fn keyword_essence(graph: &Graph, id: SchemaId, keyword: &str, within: &mut Vec<SchemaId>) -> Option<Value> {
    let (schema, place) = (&graph[id], graph[id].place.join(keyword));
    let mut value = graph.sources.get(&place)?.clone();
    for part in schema.subschemas().skip(usize::from(schema.reference.is_some())) {
        if let Some(slot) = graph[part].place.pointer.strip_prefix(&place.pointer).and_then(|at| value.pointer_mut(at))
        {
            *slot = essence(graph, part, within);
        }
    }
    Some(value)
}

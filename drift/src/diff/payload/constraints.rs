//! The keywords that limit a value without giving it fields.

use std::cmp::Ordering;

use serde_json::{Map, Value, json};
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Graph, SchemaId};

use super::shape::{Shape, Site};
use crate::diff::change::Kind;

/// Which way a keyword's value limits.
#[derive(Clone, Copy)]
enum Limit {
    Lower,
    Upper,
    /// Its values cannot be ranked.
    Unranked,
}

const KEYWORDS: &[(&str, Kinds, Limit)] = &[
    ("minLength", Kinds::STRING, Limit::Lower),
    ("maxLength", Kinds::STRING, Limit::Upper),
    ("pattern", Kinds::STRING, Limit::Unranked),
    ("format", Kinds::ANY, Limit::Unranked),
    ("minimum", Kinds::NUMBER, Limit::Lower),
    ("maximum", Kinds::NUMBER, Limit::Upper),
    ("exclusiveMinimum", Kinds::NUMBER, Limit::Lower),
    ("exclusiveMaximum", Kinds::NUMBER, Limit::Upper),
    ("multipleOf", Kinds::NUMBER, Limit::Unranked),
    ("minItems", Kinds::ARRAY, Limit::Lower),
    ("maxItems", Kinds::ARRAY, Limit::Upper),
    ("minContains", Kinds::ARRAY, Limit::Lower),
    ("maxContains", Kinds::ARRAY, Limit::Upper),
    ("uniqueItems", Kinds::ARRAY, Limit::Unranked),
    ("contains", Kinds::ARRAY, Limit::Unranked),
    ("unevaluatedItems", Kinds::ARRAY, Limit::Unranked),
    ("minProperties", Kinds::OBJECT, Limit::Lower),
    ("maxProperties", Kinds::OBJECT, Limit::Upper),
    ("dependentRequired", Kinds::OBJECT, Limit::Unranked),
    ("propertyNames", Kinds::OBJECT, Limit::Unranked),
    ("unevaluatedProperties", Kinds::OBJECT, Limit::Unranked),
    ("patternProperties", Kinds::OBJECT, Limit::Unranked),
    ("dependentSchemas", Kinds::OBJECT, Limit::Unranked),
    ("dependencies", Kinds::OBJECT, Limit::Unranked),
    ("not", Kinds::ANY, Limit::Unranked),
    ("if", Kinds::ANY, Limit::Unranked),
    ("then", Kinds::ANY, Limit::Unranked),
    ("else", Kinds::ANY, Limit::Unranked),
];

/// The keywords that limit a value and are compared elsewhere, unless they lie within one of the above.
const STRUCTURAL: &str =
    "type const enum required properties additionalProperties items prefixItems additionalItems allOf anyOf oneOf";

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
    let relevant = KEYWORDS.iter().filter(|(_, applies_to, _)| applies_to.meets(kinds));
    let mut changes: Vec<_> = relevant
        .filter_map(|&(keyword, _, limit)| {
            let kind = change(keyword, limit, effective(old, keyword, limit), effective(new, keyword, limit))?;
            Some((kind, new.site_of(keyword).or_else(|| old.site_of(keyword))))
        })
        .collect();
    let unions = |shape: &Shape<'_>| {
        let graph = shape.view.graph;
        let branches = |union| graph.branches(union).iter().map(|id| essence(graph, *id, &mut Vec::new())).collect();
        one_or_all(shape.open_unions().map(branches).collect())
    };
    changes.extend(change("anyOf", Limit::Unranked, unions(old), unions(new)).map(|kind| (kind, new.innermost())));
    changes
}

/// A constraint's change from one value to another, where `None` is no constraint.
pub(super) fn presence(keyword: &str, old: Option<Value>, new: Option<Value>) -> Option<Kind> {
    change(keyword, Limit::Unranked, old, new)
}

/// Each constraint as text.
pub(super) fn stated(shape: &Shape<'_>) -> impl Iterator<Item = String> {
    KEYWORDS.iter().filter_map(|&(keyword, _, limit)| Some(format!("{keyword}={}", effective(shape, keyword, limit)?)))
}

fn change(keyword: &str, limit: Limit, old: Option<Value>, new: Option<Value>) -> Option<Kind> {
    let strictness = match (&old, &new) {
        _ if old == new => return None,
        (None, _) => Some(Ordering::Greater),
        (_, None) => Some(Ordering::Less),
        (Some(old), Some(new)) => limit.strictness(new, old),
    };
    let keyword = keyword.to_owned();
    match strictness {
        Some(Ordering::Equal) => None,
        Some(Ordering::Greater) => Some(Kind::ConstraintTightened { keyword, old, new }),
        Some(Ordering::Less) => Some(Kind::ConstraintLoosened { keyword, old, new }),
        None => Some(Kind::ConstraintChanged { keyword, old, new }),
    }
}

impl Limit {
    /// `Greater` if `value` allows less than `other`.
    fn strictness(self, value: &Value, other: &Value) -> Option<Ordering> {
        let integer = |value: &Value| value.as_number()?.as_i128();
        let order = match (integer(value), integer(other)) {
            (Some(value), Some(other)) => value.cmp(&other),
            _ => value.as_f64()?.partial_cmp(&other.as_f64()?)?,
        };
        match self {
            Self::Lower => Some(order),
            Self::Upper => Some(order.reverse()),
            Self::Unranked => order.is_eq().then_some(order),
        }
    }
}

/// What all the uses of a keyword in `shape` come to.
fn effective(shape: &Shape<'_>, keyword: &str, limit: Limit) -> Option<Value> {
    let graph = shape.view.graph;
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
    let limits = |key: &&String| KEYWORDS.iter().map(|row| row.0).chain(STRUCTURAL.split(' ')).any(|one| one == *key);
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

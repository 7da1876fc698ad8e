//! Sorts payloads that have no common tag into shapes, by the keys that tell them apart.
//!
//! If some have `text`, the others `status`, and none has both, those are two shapes.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use heck::ToSnakeCase;
use serde_json::Value;
use wahook_schema::resolve::distinct;

use super::guess::name_rank;
use crate::privacy;

/// How many keys are tried in all, since the ways to combine them grow exponentially.
const MAX_ATTEMPTS: usize = 2_000;
/// What it costs, in bits, that a shape declares a field. It keeps payloads that differ little in one shape.
const BITS_PER_FIELD: f64 = 2.0;

/// A key, and the indexes of the objects that have it.
struct Holders<'a> {
    key: &'a str,
    objects: BTreeSet<usize>,
}

/// Keys of which each object has exactly one, with `tag` among them if it is given. Of several such sets, the one that
/// leaves the objects of a shape most alike. `None` if there is no set of two or more.
pub(super) fn telling_keys<'a>(objects: &[&'a Value], tag: Option<&str>) -> Option<Vec<&'a str>> {
    let keys = distinct(objects.iter().filter_map(|object| object.as_object()).flatten().map(|(key, _)| key.as_str()));
    let holders = |key: &'a str| {
        let objects = objects.iter().enumerate().filter(|(_, object)| object.get(key).is_some());
        Holders { key, objects: objects.map(|(index, _)| index).collect() }
    };
    let mut all: Vec<_> = keys.into_iter().filter(|key| privacy::is_field_name(key)).map(holders).collect();
    all.retain(|holders| holders.objects.len() < objects.len());
    all.sort_by_cached_key(|Holders { key, objects: own }| {
        let is_nested = own.iter().all(|index| objects[*index][key].is_object() || objects[*index][key].is_array());
        Reverse((own.len(), names_content(key), is_nested, name_rank(key)))
    });
    // Of the keys that the same objects have, only the likeliest counts.
    let mut seen = HashSet::new();
    all.sort_by_key(|holders| Some(holders.key) != tag);
    all.retain(|holders| seen.insert(holders.objects.clone()));
    let first = match tag {
        Some(tag) => vec![all.first().filter(|first| first.key == tag)?],
        None => Vec::new(),
    };

    let (mut pending, mut complete) = (vec![first], Vec::new());
    for _ in 0..MAX_ATTEMPTS {
        let Some(chosen) = pending.pop() else { break };
        let sorted: BTreeSet<usize> = chosen.iter().flat_map(|holders| &holders.objects).copied().collect();
        let Some(next) = (0..objects.len()).find(|index| !sorted.contains(index)) else {
            complete.push(chosen);
            continue;
        };
        let fitting = all.iter().filter(|other| other.objects.contains(&next) && other.objects.is_disjoint(&sorted));
        pending.extend(fitting.rev().map(|other| [&chosen[..], &[other]].concat()));
    }
    let mut costs = HashMap::new();
    let mut total = |shapes: &[&Holders<'a>]| -> f64 {
        shapes.iter().map(|shape| *costs.entry(shape.key).or_insert_with(|| cost(objects, shape))).sum()
    };
    let rated = complete.into_iter().map(|shapes| (total(&shapes), shapes));
    let (_, best) = rated.min_by(|(one, _), (other, _)| one.total_cmp(other))?;
    Some(best.into_iter().map(|holders| holders.key).collect())
}

/// The bits that it takes to list a shape's fields, and to say which of them each of its objects has.
fn cost(objects: &[&Value], shape: &Holders<'_>) -> f64 {
    let mut counts: BTreeMap<&str, f64> = BTreeMap::new();
    for (key, _) in shape.objects.iter().filter_map(|index| objects[*index].as_object()).flatten() {
        *counts.entry(key).or_default() += 1.0;
    }
    let all = shape.objects.len() as f64;
    let bits = |count: f64| if count > 0.0 { count * (all / count).log2() } else { 0.0 };
    counts.values().map(|count| BITS_PER_FIELD + bits(*count) + bits(all - count)).sum()
}

/// Whether a key is likely to hold what a payload is about, and so to be in all of its kind.
fn names_content(key: &str) -> bool {
    let key = key.to_snake_case();
    matches!(key.rsplit('_').next(), Some("status" | "statuses" | "message" | "messages" | "body" | "text" | "content"))
}

//! Sorts payloads that have no common tag into shapes, by the keys that tell them apart.
//!
//! If some have `text`, the others `status`, and none has both, those are two shapes.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use heck::ToSnakeCase;
use serde_json::Value;
use wahook_schema::resolve::distinct;

use super::guess::name_rank;
use crate::privacy;

/// How many keys are tried as that of the first shape.
const MAX_ATTEMPTS: usize = 64;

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
    let from = |first: &Holders<'a>| {
        let (mut keys, mut sorted) = (vec![first.key], first.objects.clone());
        for next in &all {
            if next.objects.is_disjoint(&sorted) {
                keys.push(next.key);
                sorted.extend(&next.objects);
            }
        }
        (sorted.len() == objects.len()).then_some(keys)
    };
    let firsts = all.iter().filter(|first| tag.is_none_or(|tag| tag == first.key));
    firsts
        .take(MAX_ATTEMPTS)
        .filter_map(from)
        .min_by_key(|keys| keys.iter().map(|key| cost(objects, key)).sum::<usize>())
}

/// How many fields a shape has to declare, and how many of them its objects lack.
fn cost(objects: &[&Value], key: &str) -> usize {
    let own: Vec<_> =
        objects.iter().filter_map(|object| object.as_object()).filter(|own| own.contains_key(key)).collect();
    let declared = distinct(own.iter().flat_map(|object| object.keys())).len();
    declared + own.iter().map(|object| declared - object.len()).sum::<usize>()
}

/// Whether a key is likely to hold what a payload is about, and so to be in all of its kind.
fn names_content(key: &str) -> bool {
    let key = key.to_snake_case();
    matches!(key.rsplit('_').next(), Some("status" | "statuses" | "message" | "messages" | "body" | "text" | "content"))
}

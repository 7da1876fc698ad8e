//! Finds the entries that differ between two checked mappings.

use std::collections::{BTreeMap, BTreeSet};

use wahook_codegen::Entry;
use wahook_schema::resolve::Graph;

use super::shape::Site;
use crate::diff::change::Kind;

type Entries = BTreeMap<String, Entry>;

/// Each change, with the site of its entry. `graphs` are the old and the new version's.
pub(super) fn compare(old: &Entries, new: &Entries, graphs: [&Graph; 2]) -> Vec<(Kind, Site)> {
    // Another `in` moves every path beside it, and a value of another sort has other parts.
    let differs = |key: &&str| old.get(*key).map(|entry| &entry.meaning) != new.get(*key).map(|entry| &entry.meaning);
    let cause = ["", "in"].into_iter().find(differs);
    let keys =
        cause.map_or_else(|| old.keys().chain(new.keys()).map(String::as_str).collect(), |key| BTreeSet::from([key]));
    let mut found = Vec::new();
    for key in keys {
        let (kind, side, Entry { name, place, .. }): (fn(String) -> Kind, _, _) = match (old.get(key), new.get(key)) {
            (Some(old), Some(new)) if old.meaning == new.meaning => {
                found.extend(compare(&old.entries, &new.entries, graphs));
                continue;
            }
            (None, Some(new)) if cause.is_none() => (|entry| Kind::MappingAdded { entry }, 1, new),
            (Some(old), None) if cause.is_none() => (|entry| Kind::MappingRemoved { entry }, 0, old),
            (_, Some(new)) => (|entry| Kind::MappingChanged { entry }, 1, new),
            (Some(old), None) => (|entry| Kind::MappingChanged { entry }, 0, old),
            (None, None) => continue,
        };
        found.push((kind(name.clone()), Site::of(graphs[side], place)));
    }
    found
}

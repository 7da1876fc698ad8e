//! Two versions of a provider in; out, the changes to its payloads, mappings, events and manifest.
//!
//! Taking `to` out of a `required` gives [`Kind::BecameOptional`], with each path and event that has the field.

mod constraints;
mod mappings;
mod pairing;
mod schemas;
mod shape;

use std::collections::BTreeSet;

use wahook_codegen::ProviderSummary;

use self::schemas::Version;
use super::change::{Change, Kind};

/// The keys of a manifest that reach the generated code or docs, besides the name and the signature.
const MANIFEST_KEYS: [&str; 7] = ["title", "docs", "docs_date", "unconfirmed", "encoding", "answers", "loses_ties"];

pub(super) fn compare(name: &str, old: Version<'_>, new: Version<'_>) -> Vec<Change> {
    let fields =
        BTreeSet::from_iter(old.1.left_out.symmetric_difference(&new.1.left_out).map(|(path, _)| path.clone()));
    let left_out = (!fields.is_empty()).then_some(Kind::LeftOutChanged { fields });
    let kinds = manifest(old.1, new.1).into_iter().chain(events(old.1, new.1)).chain(left_out);
    let changes = kinds.map(|kind| Change::new(name, kind)).collect();
    if old.1.bundle == new.1.bundle { changes } else { schemas::compare(name, old, new, changes) }
}

fn manifest(old: &ProviderSummary, new: &ProviderSummary) -> Vec<Kind> {
    let both = |key: &str| (old.manifest.get(key).cloned(), new.manifest.get(key).cloned());
    let changed = MANIFEST_KEYS.into_iter().map(|key| (key.to_owned(), both(key))).filter(|(_, (old, new))| old != new);
    let mut kinds: Vec<Kind> = changed.map(|(key, (old, new))| Kind::ManifestChanged { key, old, new }).collect();
    if old.signature != new.signature {
        kinds.push(Kind::SignatureChanged { old: old.signature.clone(), new: new.signature.clone() });
    }
    kinds
}

fn events(old: &ProviderSummary, new: &ProviderSummary) -> Vec<Kind> {
    let removed = old.events.keys().filter(|event| !new.events.contains_key(*event));
    let others = new.events.iter().filter_map(|(event, types)| match old.events.get(event) {
        None => Some(Kind::EventAdded { event: event.clone() }),
        Some(before) if before == types => None,
        Some(before) => Some(Kind::EventTypesChanged { event: event.clone(), old: before.clone(), new: types.clone() }),
    });
    removed.map(|event| Kind::EventRemoved { event: event.clone() }).chain(others).collect()
}

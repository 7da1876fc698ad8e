//! The secrets that are cut from an item, and so from the ids that are made of it.

use std::collections::BTreeSet;

use wahook_codegen::program::Segment;
use wahook_runtime::support::Kinds;

use super::paths::{PathStep, Promises, member, then};

/// Ends the search in an array whose items are such arrays.
const LONGEST_PATH: usize = 32;

/// The keys on the way to each secret. Arrays are stepped through, and `*` is any key.
pub(super) type Secrets = BTreeSet<Vec<String>>;

/// Those that lie within `item`, as a text to compare.
pub(super) fn within(secrets: &Secrets, item: &[PathStep]) -> String {
    let keys = Vec::from_iter(item.iter().filter_map(|step| match step {
        PathStep::Member(Segment::Key(key)) => Some(key),
        _ => None,
    }));
    let is_within = |path: &&Vec<String>| path.iter().zip(&keys).all(|(own, key)| own == "*" || own == *key);
    format!("{:?}", Vec::from_iter(secrets.iter().filter(is_within)))
}

/// Whether the schemas describe a field that `keys` lead to from `start`.
pub(super) fn is_described(promises: &Promises<'_>, start: &[PathStep], keys: &[String]) -> bool {
    let Some(kinds) = promises.at(start).kinds else { return false };
    let Some((key, rest)) = keys.split_first() else { return true };
    key == "*"
        || is_described(promises, &member(start, key), rest)
        || (kinds.meets(Kinds::ARRAY)
            && start.len() < LONGEST_PATH
            && is_described(promises, &then(start, PathStep::Item), keys))
}

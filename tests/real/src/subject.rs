//! A generated root type, and the documents that it is tried on.

use std::fs;
use std::path::{Path, PathBuf};

use wahook::support::{Document, Serialize};
use wahook::{Options, ParseValid};

/// The root type of one of the store's schemas.
pub(crate) struct Subject {
    pub(crate) name: &'static str,
    pub(crate) is_idiomatic: bool,
    /// Validates, parses and serializes.
    pub(crate) rewrite: fn(&str) -> Result<String, wahook::Error>,
}

impl Subject {
    pub(crate) const fn of<T: ParseValid + Serialize>(name: &'static str, is_idiomatic: bool) -> Self {
        Self { name, is_idiomatic, rewrite: |json| T::parse_valid(json).map(|value| to_json(&value)) }
    }
}

pub(crate) fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("a generated type serializes")
}

pub(crate) fn is_same_json(one: &str, other: &str) -> bool {
    Document::parse(one.as_bytes(), &Options::new()).is_ok_and(|one| one.root().equals(other))
}

/// The JSON files in a folder, with their texts, by name. A folder that does not exist has none.
pub(crate) fn documents(folder: &Path) -> Vec<(PathBuf, String)> {
    let paths = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.expect("the folder is readable").path());
    let mut paths: Vec<PathBuf> =
        paths.filter(|path| path.extension().is_some_and(|ending| ending == "json")).collect();
    paths.sort();
    let with_text = |path: PathBuf| (path.clone(), fs::read_to_string(path).expect("a document is readable"));
    paths.into_iter().map(with_text).collect()
}

/// The faults without the `known` ones, which are printed. A known one that is gone is a fault, so the list stays true.
pub(crate) fn but_for(known: &[&str], mut faults: Vec<String>) -> Vec<String> {
    for known in known {
        match faults.iter().position(|fault| fault.contains(known)) {
            Some(index) => {
                println!("  known: {known}{}", faults.remove(index).rsplit(known).next().unwrap_or_default())
            }
            None => faults.push(format!("no longer fails as listed: {known}")),
        }
    }
    faults
}

//! Gives out each name once.

use std::collections::{HashMap, HashSet};

use super::identifiers::TAKEN_TYPES;
use super::words::Case;

/// The names in use in one namespace.
#[derive(Default)]
pub(crate) struct Namespace {
    taken: HashSet<String>,
    /// How many suffixes each name has tried, so that many namesakes do not each try them all.
    tried: HashMap<(String, u32), u32>,
}

impl Namespace {
    pub(crate) fn reserving(names: &[&str]) -> Self {
        Self { taken: names.iter().map(|name| (*name).to_owned()).collect(), ..Self::default() }
    }

    pub(crate) fn of_types() -> Self {
        Self::reserving(&TAKEN_TYPES.split(' ').collect::<Vec<_>>())
    }

    /// Takes exactly this name, if it is free.
    pub(crate) fn claim(&mut self, name: &str) -> bool {
        self.taken.insert(name.to_owned())
    }

    /// For a public item: the first of `candidates` that is free, or else the first with a digest of `identity`,
    /// which no sibling can shift.
    pub(crate) fn pick(&mut self, case: Case, candidates: &[String], identity: &str) -> String {
        self.first_free(case, candidates, digest(identity), |number| format!("x{number:04x}"))
    }

    /// For a private item: the first of `candidates` that is free, or else the first with a number.
    pub(crate) fn pick_private(&mut self, case: Case, candidates: &[String]) -> String {
        self.first_free(case, candidates, 2, |number| number.to_string())
    }

    fn first_free(&mut self, case: Case, candidates: &[String], start: u32, suffix: fn(u32) -> String) -> String {
        if let Some(name) = candidates.iter().map(|words| case.apply(words)).find(|name| self.claim(name)) {
            return name;
        }
        let first = candidates.first().map_or("", String::as_str);
        let tried = self.tried.entry((first.to_owned(), start)).or_default();
        loop {
            let name = case.apply(&format!("{first} {}", suffix(start.wrapping_add(*tried))));
            *tried += 1;
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// FNV-1a, which stays the same across Rust releases.
fn digest(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)) >> 16
}

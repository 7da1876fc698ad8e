//! Gives out each name once.

use std::collections::HashSet;

use super::identifiers::TAKEN_TYPES;
use super::words::Case;

/// The names in use in one namespace.
#[derive(Default)]
pub(crate) struct Namespace(HashSet<String>);

impl Namespace {
    pub(crate) fn reserving(names: &[&str]) -> Self {
        Self(names.iter().map(|name| (*name).to_owned()).collect())
    }

    pub(crate) fn of_types() -> Self {
        Self(TAKEN_TYPES.split(' ').map(str::to_owned).collect())
    }

    /// Takes exactly this name, if it is free.
    pub(crate) fn claim(&mut self, name: &str) -> bool {
        self.0.insert(name.to_owned())
    }

    /// For a public item: the first of `candidates` that is free, or else the first with a digest of `identity`,
    /// which no sibling can shift.
    pub(crate) fn pick(&mut self, case: Case, candidates: &[String], identity: &str) -> String {
        self.first_free(case, candidates, (0..).map(|salt| format!("x{:04x}", digest(identity).wrapping_add(salt))))
    }

    /// For a private item: the first of `candidates` that is free, or else the first with a number.
    pub(crate) fn pick_private(&mut self, case: Case, candidates: &[String]) -> String {
        self.first_free(case, candidates, (2_usize..).map(|number| number.to_string()))
    }

    fn first_free(&mut self, case: Case, candidates: &[String], suffixes: impl Iterator<Item = String>) -> String {
        let first = candidates.first().map_or("", String::as_str);
        let all = candidates.iter().cloned().chain(suffixes.map(|suffix| format!("{first} {suffix}")));
        all.map(|words| case.apply(&words)).find(|name| self.claim(name)).unwrap_or_default()
    }
}

/// FNV-1a, which stays the same across Rust releases.
fn digest(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)) >> 16
}

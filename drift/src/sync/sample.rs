//! What reading an input gives: whole payloads, and notes on what was not taken as it stands.

use std::fmt;

use serde_json::Value;

use crate::error::escaped;
use crate::report::Location;

/// Stands in a page's payload for a value of which not even the type is known.
pub(super) const ANY_VALUE: &str = "<…>";

/// A whole payload.
#[derive(Clone)]
pub(super) struct Sample {
    pub payload: Value,
    pub location: Location,
    /// What a docs page says of its event.
    pub description: Option<String>,
}

/// A part of the input that was skipped, or not read as it stands.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Note {
    /// Where the part is.
    pub location: Location,
    /// What was done with it, and why.
    pub text: String,
}

/// The notes, to follow an error's message.
pub(super) fn appended(notes: &[Note]) -> String {
    notes.iter().map(|note| format!("; {note}")).collect()
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.location, escaped(&self.text))
    }
}

//! What pages say, once they are read beside a provider's schemas.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::report::Location;
use crate::sync::sample::{Note, Sample};

#[derive(Default)]
pub(in crate::sync) struct Reading {
    /// A whole payload for each example.
    pub examples: Vec<Sample>,
    /// A made-up payload for each thing that a table or a list of values says, and the schemas do not.
    pub claims: Vec<Sample>,
    /// How many tables were compared.
    pub tables: usize,
    /// The names of the events that tables are about.
    pub tabled_events: BTreeSet<String>,
    /// The top-level keys that are said to be in every payload.
    pub envelope_keys: BTreeSet<String>,
    pub notes: BTreeSet<Note>,
    /// Those of the notes whose part may be about webhooks, and was not understood.
    pub unread: BTreeSet<Note>,
}

/// Adds to a reading, for one place on a page.
pub(super) struct Recorder<'r> {
    pub reading: &'r mut Reading,
    pub page: &'r str,
    pub line: u64,
}

impl Recorder<'_> {
    pub fn at(&mut self, line: u64) -> Recorder<'_> {
        Recorder { reading: self.reading, page: self.page, line }
    }

    pub fn example(&mut self, payload: Value, description: Option<String>) {
        self.reading.examples.push(Sample { payload, location: Location::line(self.page, self.line), description });
    }

    pub fn claim(&mut self, payload: Value, description: Option<String>) {
        self.reading.claims.push(Sample { payload, location: Location::line(self.page, self.line), description });
    }

    pub fn note(&mut self, text: String) {
        self.reading.notes.insert(Note { location: Location::line(self.page, self.line), text });
    }

    /// `may_matter` if the part could have shown a change.
    pub fn skip(&mut self, why: impl std::fmt::Display, may_matter: bool) {
        let note = Note { location: Location::line(self.page, self.line), text: format!("skipped: {why}") };
        self.reading.unread.extend(may_matter.then(|| note.clone()));
        self.reading.notes.insert(note);
    }
}

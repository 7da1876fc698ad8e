//! Mismatches in, a [`Report`] out, which counts and words them. The crate's own docs have an example.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;
use serde_json::Value;
use wahook_runtime::support::{Kinds, pointer};

use crate::compare::{Cause, Mismatch, compare};
use crate::error::escaped;
use crate::privacy;
use crate::schema::Schema;

/// What payloads hold that the schemas do not describe. It shows no value of theirs, tags and enum values aside.
///
/// `Display` gives a table, with a line for each difference.
#[derive(Debug, Default)]
pub struct Report {
    tallies: BTreeMap<Subject, Tally>,
    left_out: u64,
}

/// One line of a [`Report`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference<'a> {
    /// Whose schemas were compared.
    pub provider: &'a str,
    /// What sort of difference it is.
    pub kind: Kind,
    /// The provider's name for the event, where the payload has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub event: Option<&'a str>,
    /// Where in the payload. `*` stands for any index, and for a key that is data.
    pub pointer: &'a str,
    /// The new tag, value or type, or the rule that was broken.
    #[serde(skip_serializing_if = "str::is_empty")]
    pub detail: &'a str,
    /// How often it was seen.
    pub count: u64,
    /// Where it was first seen.
    pub first: &'a Location,
}

/// The sorts of [`Difference`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// A tag that no event has.
    NewEvent,
    /// A key that the object's schema does not declare.
    NewField,
    /// A value that an `enum` or a `const` does not list.
    NewValue,
    /// A JSON type that the schema does not allow.
    ChangedType,
    /// A required field that is absent.
    MissingField,
    /// A value outside a pattern, a format or a bound.
    BrokenRule,
    /// A payload, or an item of one, that is no event at all.
    Unrecognized,
}

/// A place in the input.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The file's name.
    pub source: String,
    /// The line on which the payload starts. An OpenAPI file has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Subject {
    provider: String,
    kind: Kind,
    event: Option<String>,
    pointer: String,
    detail: String,
}

#[derive(Debug)]
struct Tally {
    count: u64,
    first: Location,
}

impl Report {
    /// How many distinct differences are kept, so that endless input needs no endless memory.
    pub const CAPACITY: usize = 10_000;

    /// Compares one payload with its provider's schemas, and says whether they differ.
    pub fn add(&mut self, schema: &Schema, payload: &Value, location: &Location) -> bool {
        let mismatches = compare(schema, payload);
        mismatches.iter().for_each(|mismatch| self.record(schema, mismatch, location));
        !mismatches.is_empty()
    }

    /// Whether the schemas describe everything.
    pub fn is_empty(&self) -> bool {
        self.tallies.is_empty()
    }

    /// The differences, by provider, kind, event and pointer.
    pub fn differences(&self) -> impl Iterator<Item = Difference<'_>> {
        self.tallies.iter().map(|(subject, tally)| Difference {
            provider: &subject.provider,
            kind: subject.kind,
            event: subject.event.as_deref(),
            pointer: &subject.pointer,
            detail: &subject.detail,
            count: tally.count,
            first: &tally.first,
        })
    }

    /// How many sightings are in no count, because the report was at its [capacity](Self::CAPACITY).
    pub fn left_out(&self) -> u64 {
        self.left_out
    }

    pub(crate) fn record(&mut self, schema: &Schema, mismatch: &Mismatch<'_>, location: &Location) {
        let subject = Subject::of(schema, mismatch);
        if self.tallies.len() < Self::CAPACITY || self.tallies.contains_key(&subject) {
            self.tallies.entry(subject).or_insert_with(|| Tally { count: 0, first: location.clone() }).count += 1;
        } else {
            self.left_out += 1;
        }
    }

    /// Takes the differences that are not listed yet.
    pub(crate) fn absorb(&mut self, later: Self) {
        self.left_out += later.left_out;
        for (subject, tally) in later.tallies {
            self.tallies.entry(subject).or_insert(tally);
        }
    }
}

impl Subject {
    fn of(schema: &Schema, mismatch: &Mismatch<'_>) -> Self {
        let (kind, key, detail) = match &mismatch.cause {
            Cause::UnknownTag { union, tag } => {
                (Kind::NewEvent, schema.graph.tag(*union).map(|tag| tag.key.as_str()), privacy::shown(tag).to_owned())
            }
            Cause::UnknownField { key, kinds: Kinds::ANY, .. } => {
                (Kind::NewField, Some(key.as_str()), "any type".to_owned())
            }
            Cause::UnknownField { key, kinds, .. } => (Kind::NewField, Some(key.as_str()), kinds.to_string()),
            Cause::DataKey { .. } => (Kind::NewField, Some(privacy::ANY), "a key that looks like data".to_owned()),
            Cause::MissingField { key } => (Kind::MissingField, Some(key.as_str()), String::new()),
            Cause::WrongType { found } => {
                (Kind::ChangedType, None, format!("{found}, expected {}", mismatch.view.stated_kinds()))
            }
            Cause::UnlistedValue { value } => (Kind::NewValue, None, value.to_string()),
            Cause::FreeText => (Kind::NewValue, None, privacy::HIDDEN.to_owned()),
            Cause::BrokenRule { schema: id, keyword } => {
                (Kind::BrokenRule, None, format!("{keyword} {}", schema.graph.source(*id)[keyword]))
            }
            Cause::Unrecognized { why } => (Kind::Unrecognized, None, why.clone()),
        };
        let pointer = key.map_or_else(|| mismatch.path.clone(), |key| pointer::join(&mismatch.path, key));
        Self { provider: schema.provider.clone(), kind, event: mismatch.event.clone(), pointer, detail }
    }
}

impl Location {
    /// A line of a file, counted from 1.
    pub fn line(source: impl Into<String>, line: u64) -> Self {
        Self { source: source.into(), line: Some(line) }
    }

    /// A file, or a place in one that has no line.
    pub(crate) fn of(source: impl ToString) -> Self {
        Self { source: source.to_string(), line: None }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&escaped(&self.source))?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&<&str>::from(self).replace('-', " "))
    }
}

impl Difference<'_> {
    const HEADINGS: [&'static str; 6] = ["PROVIDER", "KIND", "EVENT", "WHAT", "COUNT", "FIRST"];

    fn cells(self) -> [String; 6] {
        let repeats_event = self.kind == Kind::NewEvent && self.event == Some(self.detail);
        let what = match (self.pointer, self.detail) {
            (pointer, detail) if detail.is_empty() || repeats_event => pointer.to_owned(),
            ("", detail) => detail.to_owned(),
            (pointer, detail) => format!("{pointer}: {detail}"),
        };
        let [provider, event, what] = [self.provider, self.event.unwrap_or("-"), &what].map(escaped);
        [provider, self.kind.to_string(), event, what, self.count.to_string(), self.first.to_string()]
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return Ok(());
        }
        let headings = Difference::HEADINGS.map(String::from);
        let rows: Vec<_> = std::iter::once(headings).chain(self.differences().map(Difference::cells)).collect();
        let widest = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: [usize; 5] = std::array::from_fn(|column| widest(column).min(80));
        for [padded @ .., last] in &rows {
            padded.iter().zip(widths).try_for_each(|(cell, width)| write!(f, "{cell:width$}  "))?;
            writeln!(f, "{last}")?;
        }
        Ok(())
    }
}

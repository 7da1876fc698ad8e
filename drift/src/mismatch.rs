//! One way in which an input and the schemas disagree.

use serde_json::Value;
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{SchemaId, UnionId, View};

pub(crate) struct Mismatch<'g> {
    pub cause: Cause,
    /// The schemas that hold for the value at fault.
    pub view: View<'g>,
    /// The outermost tag around it, fit to be shown.
    pub event: Option<String>,
    /// The pointer to the value, fit to be shown: indexes and keys that are data are masked.
    pub path: String,
    /// The true pointer to the value.
    pub pointer: String,
}

/// The value at fault is an object, for the causes that speak of its tag or its keys.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Cause {
    UnknownTag {
        union: UnionId,
        tag: String,
    },
    UnknownField {
        holder: SchemaId,
        key: String,
        kinds: Kinds,
    },
    /// A key that is data, in an object that has named fields.
    DataKey {
        holder: SchemaId,
    },
    MissingField {
        key: String,
    },
    WrongType {
        found: Kinds,
    },
    UnlistedValue {
        value: Value,
    },
    /// A value that is not listed, and looks like no enum's.
    FreeText,
    BrokenRule {
        schema: SchemaId,
        keyword: &'static str,
    },
    /// Nothing says which event this is, so no edit can be right.
    Unrecognized {
        why: String,
    },
}

impl Cause {
    /// Whether a validator would object. Objects are open, so new fields are only news.
    pub fn is_violation(&self) -> bool {
        !matches!(self, Self::UnknownField { .. } | Self::DataKey { .. })
    }
}

/// Orders the ways to read an input by how badly they fit: violations, then news.
pub(crate) fn cost<'a>(causes: impl Iterator<Item = &'a Cause>) -> (usize, usize) {
    causes.fold((0, 0), |(violations, all), cause| (violations + usize::from(cause.is_violation()), all + 1))
}

//! One change, and how it is judged.

use std::collections::BTreeSet;

use serde::Serialize;
use serde_json::Value;

/// What a change can do to those who rely on the older version.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Impact {
    /// Nothing that they use has changed.
    Unaffected,
    /// What worked still works.
    Compatible,
    /// Shapes are as they were, but values may differ from what they expect.
    Caution,
    /// What worked may fail.
    Breaking,
}

/// What happened.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names and `docs/updating.md` say it all")]
pub enum Kind {
    ProviderAdded,
    ProviderRemoved,
    ManifestChanged { key: String, old: Option<Value>, new: Option<Value> },
    SignatureChanged { old: Option<Value>, new: Option<Value> },
    EventAdded { event: String },
    EventRemoved { event: String },
    EventTypesChanged { event: String, old: Vec<String>, new: Vec<String> },
    ShapeAdded { tag: Option<String> },
    ShapeRemoved { tag: Option<String> },
    FieldAdded { required: bool },
    FieldRemoved,
    BecameOptional,
    BecameRequired,
    BecameNullable,
    NoLongerNullable,
    TypeWidened { old: String, new: String },
    TypeNarrowed { old: String, new: String },
    TypeChanged { old: String, new: String },
    ValuesAdded { values: Vec<Value> },
    ValuesRemoved { values: Vec<Value> },
    ConstraintLoosened { keyword: String, old: Option<Value>, new: Option<Value> },
    ConstraintTightened { keyword: String, old: Option<Value>, new: Option<Value> },
    ConstraintChanged { keyword: String, old: Option<Value>, new: Option<Value> },
    MappingAdded { entry: String },
    MappingRemoved { entry: String },
    MappingChanged { entry: String },
    IdsChanged { event_type: String, fields: BTreeSet<String> },
    EventsMoved { old: String, new: String },
    LookupChanged { field: String },
    EventsNotCompared,
    LeftOutChanged { fields: BTreeSet<String> },
    RustOnly,
}

impl Kind {
    /// From the receiver's side: whatever lets a payload arrive that could not before is a risk, and so is whatever
    /// it relied on and no longer gets. Receivers are expected to bear unknown events, fields and enum values.
    /// What an edit does to events is a change of its own, beside the edit.
    fn impact(&self) -> Impact {
        match self {
            Self::ManifestChanged { key, old: Some(old), .. } if key == "encoding" && old == "form" => Impact::Breaking,
            // It decides which provider gets a payload, and the provider's name is in every id.
            Self::ManifestChanged { key, old, new } if key == "loses_ties" => {
                let [was, is] = [old, new].map(|value| *value == Some(Value::Bool(true)));
                if was == is { Impact::Unaffected } else { Impact::Breaking }
            }
            Self::ManifestChanged { key, .. } if matches!(&**key, "encoding" | "answers") => Impact::Caution,
            Self::ManifestChanged { .. } | Self::LeftOutChanged { .. } | Self::RustOnly => Impact::Unaffected,
            Self::SignatureChanged { old: None, .. } => Impact::Compatible,
            // More schemes behind the same default.
            Self::SignatureChanged { old: Some(old), new: Some(Value::Array(new)) }
                if new.starts_with(old.as_array().map_or(std::slice::from_ref(old), Vec::as_slice)) =>
            {
                Impact::Compatible
            }
            Self::EventTypesChanged { old, new, .. } if old.iter().all(|made| new.contains(made)) => Impact::Compatible,
            Self::ProviderAdded
            | Self::EventAdded { .. }
            | Self::ShapeAdded { tag: Some(_) }
            | Self::FieldAdded { .. }
            | Self::BecameRequired
            | Self::NoLongerNullable
            | Self::TypeNarrowed { .. }
            | Self::ValuesAdded { .. }
            | Self::ValuesRemoved { .. }
            | Self::ConstraintTightened { .. }
            | Self::MappingAdded { .. } => Impact::Compatible,
            Self::ShapeAdded { tag: None }
            | Self::ShapeRemoved { .. }
            | Self::ConstraintLoosened { .. }
            | Self::ConstraintChanged { .. }
            | Self::MappingRemoved { .. }
            | Self::MappingChanged { .. } => Impact::Caution,
            Self::ProviderRemoved
            | Self::SignatureChanged { .. }
            | Self::EventRemoved { .. }
            | Self::EventTypesChanged { .. }
            | Self::IdsChanged { .. }
            | Self::EventsMoved { .. }
            | Self::LookupChanged { .. }
            | Self::EventsNotCompared
            | Self::FieldRemoved
            | Self::BecameOptional
            | Self::BecameNullable
            | Self::TypeWidened { .. }
            | Self::TypeChanged { .. } => Impact::Breaking,
        }
    }
}

/// One change to one provider. A change in a part that several events share is one change.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The provider; or, for Rust types that providers share, their module.
    pub provider: String,
    /// What happened.
    #[serde(flatten)]
    pub kind: Kind,
    /// Where in a payload, as JSON pointers with `*` for any item.
    pub paths: BTreeSet<String>,
    /// The events that it touches, if it lies within events.
    pub events: BTreeSet<String>,
    /// The schema file, relative to the schema folder.
    pub file: Option<String>,
    /// What it does to the generated API.
    pub rust_changes: Vec<RustChange>,
}

impl Change {
    pub(super) fn new(provider: &str, kind: Kind) -> Self {
        let events = match &kind {
            Kind::EventTypesChanged { event, .. } => BTreeSet::from([event.clone()]),
            _ => BTreeSet::new(),
        };
        let paths = BTreeSet::new();
        Self { provider: provider.to_owned(), kind, paths, events, file: None, rust_changes: Vec::new() }
    }

    /// The verdict for those who receive the payloads or their events.
    pub fn for_payloads(&self) -> Impact {
        self.kind.impact()
    }

    /// The verdict for source that uses the generated types.
    pub fn for_rust(&self) -> Impact {
        self.rust_changes.iter().map(|change| change.impact).max().unwrap_or(Impact::Unaffected)
    }

    pub(super) fn impact(&self) -> Impact {
        self.for_payloads().max(self.for_rust())
    }
}

/// One change to the generated API.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RustChange {
    /// The path of the module, type, field or variant.
    pub item: String,
    /// What happened to it, as the rest of a sentence.
    pub summary: String,
    /// Whether source that uses it still compiles.
    pub impact: Impact,
}

//! The formats that validators assert. One that the draft does not define, such as `int64`, is a note.

use crate::load::Draft;

/// By the draft that brought them.
const CHECKED: [(Draft, &[&str]); 4] = [
    (Draft::Four, &["date-time", "email", "hostname", "ipv4", "ipv6", "uri"]),
    (Draft::Six, &["json-pointer", "uri-reference", "uri-template"]),
    (Draft::Seven, &["date", "time", "iri", "iri-reference", "regex", "relative-json-pointer"]),
    (Draft::Twenty19, &["duration", "uuid"]),
];
/// Behind the runtime's feature `formats`.
const OPTIONAL: [&str; 7] = ["email", "hostname", "uri", "uri-reference", "iri", "iri-reference", "regex"];
const REFUSED: [&str; 2] = ["idn-email", "idn-hostname"];

/// A format that the runtime checks.
#[derive(Clone, Copy)]
pub struct Format(pub &'static str);

impl Format {
    pub(super) fn named(name: &str, draft: Draft) -> Option<Self> {
        let defined = CHECKED.into_iter().filter(|(since, _)| *since <= draft).flat_map(|(_, names)| names);
        defined.copied().find(|known| *known == name).map(Self)
    }

    pub(super) fn is_newer_than(name: &str, draft: Draft) -> bool {
        CHECKED.iter().any(|(since, names)| draft < *since && names.contains(&name))
    }

    pub(super) fn is_refused(name: &str) -> bool {
        REFUSED.contains(&name)
    }

    /// Whether the check is behind the runtime's feature `formats`.
    pub fn needs_feature(self) -> bool {
        OPTIONAL.contains(&self.0)
    }
}

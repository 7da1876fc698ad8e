//! The formats that validators assert. One that the draft does not define, such as `int64`, is a note.

use crate::load::Draft;

const BUILT_IN: [&str; 10] = [
    "date-time",
    "date",
    "time",
    "duration",
    "ipv4",
    "ipv6",
    "uuid",
    "json-pointer",
    "relative-json-pointer",
    "uri-template",
];
/// Behind the runtime's feature `formats`.
const OPTIONAL: [&str; 7] = ["email", "hostname", "uri", "uri-reference", "iri", "iri-reference", "regex"];
const REFUSED: [&str; 2] = ["idn-email", "idn-hostname"];

/// A format that the runtime checks.
#[derive(Clone, Copy)]
pub struct Format(pub &'static str);

impl Format {
    pub(super) fn named(name: &str, draft: Draft) -> Option<Self> {
        let is_defined = !Self::is_newer_than(name, draft);
        BUILT_IN.into_iter().chain(OPTIONAL).find(|known| is_defined && *known == name).map(Self)
    }

    pub(super) fn is_newer_than(name: &str, draft: Draft) -> bool {
        let since = match name {
            "duration" | "uuid" => Draft::Twenty19,
            "date" | "time" | "iri" | "iri-reference" | "regex" | "relative-json-pointer" => Draft::Seven,
            "uri-reference" | "uri-template" | "json-pointer" => Draft::Six,
            _ => Draft::Four,
        };
        draft < since
    }

    pub(super) fn is_refused(name: &str) -> bool {
        REFUSED.contains(&name)
    }

    /// Whether the check is behind the runtime's feature `formats`.
    pub fn needs_feature(self) -> bool {
        OPTIONAL.contains(&self.0)
    }
}

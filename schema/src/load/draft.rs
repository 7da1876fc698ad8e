//! The dialects of JSON Schema, and the check of a file against its meta-schema.

use jsonschema::ValidationError;
use jsonschema::error::ValidationErrorKind;
use serde_json::Value;

use super::place::Place;
use super::sources::Sources;
use crate::problem::choose_from;

/// A dialect of JSON Schema.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Draft {
    /// Draft 7.
    Seven,
    /// Draft 2020-12.
    #[default]
    Twenty20,
}

impl Draft {
    /// The `$schema` that names this draft.
    #[doc(hidden)]
    pub fn uri(self) -> &'static str {
        match self {
            Self::Seven => "http://json-schema.org/draft-07/schema#",
            Self::Twenty20 => "https://json-schema.org/draft/2020-12/schema",
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Seven => "draft 7",
            Self::Twenty20 => "draft 2020-12",
        }
    }

    /// The draft that a `$schema` names, with either scheme and with or without `#`.
    pub(crate) fn named(uri: &str) -> Option<Self> {
        let bare = |uri: &str| uri.split_once("://").map(|(_, rest)| rest.trim_end_matches('#').to_owned());
        [Self::Seven, Self::Twenty20].into_iter().find(|draft| bare(draft.uri()) == bare(uri))
    }

    /// The draft that a file names.
    pub(crate) fn of(file: &Value) -> Option<Self> {
        Self::named(file.get("$schema")?.as_str()?)
    }

    /// Reports where the schema at `root` breaks the meta-schema.
    pub(crate) fn check(self, sources: &Sources, root: &Place) {
        let validator = match self {
            Self::Seven => jsonschema::draft7::meta::validator(),
            Self::Twenty20 => jsonschema::draft202012::meta::validator(),
        };
        for error in validator.iter_errors(sources.value(root)) {
            self.report(sources, root, &error);
        }
    }

    fn report(self, sources: &Sources, root: &Place, error: &ValidationError<'_>) {
        // Where the meta-schema has alternatives, one that gets further in knows what is wrong.
        if let ValidationErrorKind::AnyOf { context } = error.kind() {
            let mut deeper =
                context.iter().flatten().filter(|inner| inner.instance_path() != error.instance_path()).peekable();
            if deeper.peek().is_some() {
                return deeper.for_each(|inner| self.report(sources, root, inner));
            }
        }
        let place = root.follow(error.instance_path().as_str());
        let in_type = place.ancestors().take(2).any(|place| place.last_key() == "type");
        let mut message = format!("not a valid schema: {}", error.masked_with("the value"));
        let remedy = match (place.last_key().as_str(), sources.value(&place)) {
            (_, Value::String(name)) if in_type && !TYPE_NAMES.contains(&name.as_str()) => {
                message = format!("`{name}` is no JSON type");
                choose_from(name, TYPE_NAMES)
            }
            (_, Value::String(name)) if TYPE_NAMES.contains(&name.as_str()) => {
                format!("write {{\"type\": \"{name}\"}}")
            }
            ("items", Value::Array(_)) => {
                "in draft 2020-12 a tuple is `prefixItems`; or name draft 7 in `$schema`".into()
            }
            ("required", Value::Bool(_)) => "list the property's name in the `required` of the object around it".into(),
            _ => format!("write this keyword as {} defines it", self.title()),
        };
        sources.report(&place, message, remedy);
    }
}

const TYPE_NAMES: [&str; 7] = ["string", "number", "integer", "boolean", "array", "object", "null"];

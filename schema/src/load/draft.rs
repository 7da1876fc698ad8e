//! The dialects of JSON Schema, and the check of a file against its meta-schema.

use jsonschema::ValidationError;
use jsonschema::error::ValidationErrorKind;
use serde_json::Value;

use super::place::Place;
use super::sources::Sources;
use crate::problem::choose_from;

/// A dialect of JSON Schema. A later one compares as greater.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Draft {
    /// Draft 4.
    Four,
    /// Draft 6.
    Six,
    /// Draft 7.
    Seven,
    /// Draft 2019-09.
    Twenty19,
    /// Draft 2020-12.
    #[default]
    Twenty20,
}

/// Says whether a breach of the meta-schema at a place may stand.
pub(crate) type Excuse<'a> = &'a dyn Fn(&Place, &ValidationErrorKind) -> bool;

impl Draft {
    const ALL: [Self; 5] = [Self::Four, Self::Six, Self::Seven, Self::Twenty19, Self::Twenty20];

    /// The `$schema` that names this draft.
    #[doc(hidden)]
    pub fn uri(self) -> &'static str {
        match self {
            Self::Four => "http://json-schema.org/draft-04/schema#",
            Self::Six => "http://json-schema.org/draft-06/schema#",
            Self::Seven => "http://json-schema.org/draft-07/schema#",
            Self::Twenty19 => "https://json-schema.org/draft/2019-09/schema",
            Self::Twenty20 => "https://json-schema.org/draft/2020-12/schema",
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Four => "draft 4",
            Self::Six => "draft 6",
            Self::Seven => "draft 7",
            Self::Twenty19 => "draft 2019-09",
            Self::Twenty20 => "draft 2020-12",
        }
    }

    /// The draft that a `$schema` names, with either scheme and with or without `#`.
    pub(crate) fn named(uri: &str) -> Option<Self> {
        let bare = |uri: &'_ str| uri.split_once("://").map(|(_, rest)| rest.trim_end_matches('#').to_owned());
        let wanted = bare(uri)?.replace("/hyper-schema", "/schema");
        if wanted == "json-schema.org/schema" || wanted.starts_with("spec.openapis.org/oas/3.1/dialect/") {
            return Some(Self::Twenty20);
        }
        Self::ALL.into_iter().find(|draft| bare(draft.uri()).as_ref() == Some(&wanted))
    }

    /// The draft that a schema names.
    pub(crate) fn of(schema: &Value) -> Option<Self> {
        Self::named(schema.get("$schema")?.as_str()?)
    }

    /// The keyword that gives a schema its address.
    pub(crate) fn id_keyword(self) -> &'static str {
        if self == Self::Four { "id" } else { "$id" }
    }

    /// Reports where the schema at `root` breaks the meta-schema.
    pub(crate) fn check(self, sources: &Sources, root: &Place, excuse: Excuse<'_>) {
        let validator = match self {
            Self::Four => jsonschema::draft4::meta::validator(),
            Self::Six => jsonschema::draft6::meta::validator(),
            Self::Seven => jsonschema::draft7::meta::validator(),
            Self::Twenty19 => jsonschema::draft201909::meta::validator(),
            Self::Twenty20 => jsonschema::draft202012::meta::validator(),
        };
        if !validator.is_valid(sources.value(root)) {
            validator.iter_errors(sources.value(root)).for_each(|error| self.report(sources, root, &error, excuse));
        }
    }

    fn report(self, sources: &Sources, root: &Place, error: &ValidationError<'_>, excuse: Excuse<'_>) {
        // Where the meta-schema has alternatives, one that gets further in knows what is wrong.
        if let ValidationErrorKind::AnyOf { context } = error.kind() {
            let mut deeper =
                context.iter().flatten().filter(|inner| inner.instance_path() != error.instance_path()).peekable();
            if deeper.peek().is_some() {
                return deeper.for_each(|inner| self.report(sources, root, inner, excuse));
            }
        }
        let place = root.follow(error.instance_path().as_str());
        if excuse(&place, error.kind()) {
            return;
        }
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
            ("exclusiveMinimum" | "exclusiveMaximum", Value::Bool(_)) => {
                "write the bound itself here, or name draft 4 in `$schema`".into()
            }
            _ => format!("write this keyword as {} defines it", self.title()),
        };
        sources.report(&place, message, remedy);
    }
}

const TYPE_NAMES: [&str; 7] = ["string", "number", "integer", "boolean", "array", "object", "null"];

//! The rules by which a schema is read: its draft, its vocabularies, and OpenAPI's additions.

use serde_json::Value;

use crate::load::Draft;

/// A version of OpenAPI, as far as schemas differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OpenApi {
    ThreeZero,
    /// Or a later one.
    ThreeOne,
}

impl OpenApi {
    /// The version of a file that is an OpenAPI document.
    pub(super) fn of(file: &Value) -> Option<Self> {
        // In YAML, `3.0` without quotes is a number.
        match file.get("openapi")?.to_string().trim_matches('"') {
            version if version.starts_with("3.0") => Some(Self::ThreeZero),
            version => version.starts_with("3.").then_some(Self::ThreeOne),
        }
    }
}

/// How the schemas of one resource are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Dialect {
    pub(super) draft: Draft,
    pub(super) open_api: Option<OpenApi>,
    /// The vocabularies that a meta-schema of its own may leave out.
    pub(super) applicator: bool,
    pub(super) unevaluated: bool,
    pub(super) validation: bool,
    /// Whether its meta-schema demands that `format` is checked.
    pub(super) asserts_formats: bool,
    /// Whether a `$ref` overrides the keywords beside it.
    pub(super) reference_stands_alone: bool,
}

impl Dialect {
    /// A draft with all its vocabularies.
    pub(super) fn of(draft: Draft) -> Self {
        Self {
            draft,
            open_api: None,
            applicator: true,
            unevaluated: true,
            validation: true,
            asserts_formats: false,
            reference_stands_alone: draft <= Draft::Seven,
        }
    }

    /// The dialect that a meta-schema in `draft` defines, or else a vocabulary that it requires and that is unknown.
    pub(super) fn defined_by(meta_schema: &Value, draft: Draft) -> Result<Self, &str> {
        const KNOWN: &str =
            "core applicator unevaluated validation meta-data content format format-annotation format-assertion";
        fn name(uri: &str) -> Option<&str> {
            let (_, name) = uri.strip_prefix("https://json-schema.org/draft/")?.split_once("/vocab/")?;
            KNOWN.split(' ').find(|known| *known == name)
        }

        let listed = meta_schema["$vocabulary"].as_object().filter(|_| draft >= Draft::Twenty19);
        let Some(listed) = listed else { return Ok(Self::of(draft)) };
        if let Some((unknown, _)) = listed.iter().find(|(uri, required)| **required == true && name(uri).is_none()) {
            return Err(unknown);
        }
        let has = |wanted: &str| listed.keys().any(|uri| name(uri) == Some(wanted));
        Ok(Self {
            applicator: has("applicator"),
            unevaluated: has(if draft == Draft::Twenty19 { "applicator" } else { "unevaluated" }),
            validation: has("validation"),
            asserts_formats: has("format-assertion"),
            ..Self::of(draft)
        })
    }

    /// Its name in a message.
    pub(super) fn title(self) -> &'static str {
        match self.open_api {
            Some(OpenApi::ThreeZero) => "OpenAPI 3.0",
            Some(OpenApi::ThreeOne) => "OpenAPI 3.1",
            None => self.draft.title(),
        }
    }
}

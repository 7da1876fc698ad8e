//! Which keywords exist, and in which dialects.

use std::collections::HashSet;
use std::sync::LazyLock;

use serde_json::Value;

use super::dialect::Dialect;
use crate::load::{Draft, Place};

pub(super) const BOUNDS: [&str; 13] = [
    "minimum",
    "maximum",
    "exclusiveMinimum",
    "exclusiveMaximum",
    "multipleOf",
    "minLength",
    "maxLength",
    "minItems",
    "maxItems",
    "minProperties",
    "maxProperties",
    "minContains",
    "maxContains",
];

/// Keywords whose value is a schema or a list of them.
const APPLICATORS: [&str; 15] = [
    "allOf",
    "anyOf",
    "oneOf",
    "not",
    "if",
    "then",
    "else",
    "items",
    "prefixItems",
    "additionalItems",
    "contains",
    "unevaluatedItems",
    "additionalProperties",
    "unevaluatedProperties",
    "propertyNames",
];

/// Keywords whose value has a schema for each key.
const KEYED_APPLICATORS: [&str; 6] =
    ["$defs", "definitions", "properties", "patternProperties", "dependentSchemas", "dependencies"];

/// The keywords without subschemas that can fail, besides the bounds.
const ASSERTIONS: [&str; 7] = ["type", "const", "enum", "pattern", "required", "dependentRequired", "uniqueItems"];

const OTHERS: [&str; 8] = ["$schema", "$id", "$anchor", "$dynamicAnchor", "$ref", "format", "title", "description"];

/// Keywords that a provider's schemas cannot use, since its bundle and its tools do not carry them.
pub(super) const NOT_FOR_PROVIDERS: [&str; 6] =
    ["id", "nullable", "$vocabulary", "$dynamicRef", "$recursiveRef", "$recursiveAnchor"];

/// Keywords that cannot fail: the standard's, and those that OpenAPI, editors and TypeScript generators add.
const ANNOTATIONS: &str = "$comment default examples deprecated readOnly writeOnly contentEncoding contentMediaType \
    contentSchema example discriminator externalDocs xml markdownDescription enumDescriptions markdownEnumDescriptions \
    deprecationMessage defaultSnippets errorMessage patternErrorMessage enumNames allowComments allowTrailingCommas \
    doNotSuggest tsType tsEnumNames tsAdditionalProperties";

pub(super) const OURS: [&str; 7] =
    ["x-normalize", "x-mappings", "x-left-out", "x-rust-name", "x-rust-variants", "x-secret", "x-unconfirmed"];

/// The keywords that any schema may use in some draft.
pub(super) fn known<'a>() -> impl Iterator<Item = &'a str> {
    [&BOUNDS[..], &APPLICATORS, &KEYED_APPLICATORS, &ASSERTIONS, &OTHERS, &OURS]
        .into_iter()
        .flatten()
        .copied()
        .chain(ANNOTATIONS.split(' '))
}

pub(super) fn is_known(keyword: &str) -> bool {
    static KNOWN: LazyLock<HashSet<&str>> = LazyLock::new(|| known().collect());
    KNOWN.contains(keyword)
}

/// Whether the keyword can make a value invalid.
pub(super) fn can_fail(keyword: &str) -> bool {
    is_validation(keyword) || is_applicator(keyword) || matches!(keyword, "format" | "$dynamicRef" | "$recursiveRef")
}

fn is_validation(keyword: &str) -> bool {
    BOUNDS.contains(&keyword) || ASSERTIONS.contains(&keyword)
}

fn is_applicator(keyword: &str) -> bool {
    APPLICATORS.contains(&keyword) || KEYED_APPLICATORS[2..].contains(&keyword)
}

/// Whether the keyword means something in this dialect.
pub(super) fn is_defined(keyword: &str, dialect: Dialect) -> bool {
    let draft = dialect.draft;
    let is_in_draft = match keyword {
        "nullable" => dialect.open_api.is_some(),
        "id" => draft == Draft::Four,
        "$id" | "const" | "contains" | "propertyNames" => draft >= Draft::Six,
        "if" | "then" | "else" => draft >= Draft::Seven,
        "$anchor" | "$vocabulary" | "unevaluatedItems" | "unevaluatedProperties" => draft >= Draft::Twenty19,
        "dependentRequired" | "dependentSchemas" | "minContains" | "maxContains" => draft >= Draft::Twenty19,
        "additionalItems" => draft <= Draft::Twenty19,
        "$recursiveRef" | "$recursiveAnchor" => draft == Draft::Twenty19,
        "prefixItems" | "$dynamicRef" | "$dynamicAnchor" => draft == Draft::Twenty20,
        _ => is_known(keyword),
    };
    is_in_draft
        && if keyword.starts_with("unevaluated") {
            dialect.unevaluated
        } else {
            (dialect.validation || !is_validation(keyword)) && (dialect.applicator || !is_applicator(keyword))
        }
}

/// Whether `value` has the JSON type that the keyword takes.
pub(super) fn takes(keyword: &str, value: &Value) -> bool {
    let is_schema = |value: &Value| value.is_object() || value.is_boolean();
    match keyword {
        "const" | "default" => true,
        "type" => value.is_string() || value.is_array(),
        "enum" | "required" | "examples" => value.is_array(),
        "uniqueItems" => value.is_boolean(),
        "dependentRequired" => value.is_object(),
        "allOf" | "anyOf" | "oneOf" | "prefixItems" => value.as_array().is_some_and(|all| all.iter().all(is_schema)),
        _ if BOUNDS.contains(&keyword) => value.is_number(),
        _ if APPLICATORS.contains(&keyword) => is_schema(value),
        _ if KEYED_APPLICATORS.contains(&keyword) => value.is_object(),
        _ => value.is_string(),
    }
}

/// The schemas directly within `schema`.
pub(super) fn subschemas<'a>(schema: &'a Value, place: &Place) -> Vec<(Place, &'a Value)> {
    let mut found = Vec::new();
    for (keyword, value) in schema.as_object().into_iter().flatten() {
        match value {
            Value::Object(entries) if KEYED_APPLICATORS.contains(&keyword.as_str()) => {
                found.extend(entries.iter().map(|(key, entry)| (place.join(keyword).join(key), entry)));
            }
            _ if !APPLICATORS.contains(&keyword.as_str()) && keyword != "x-decoded" => {}
            Value::Array(items) => {
                found.extend(items.iter().zip(0..).map(|(item, n)| (place.join(keyword).join(n), item)))
            }
            _ => found.push((place.join(keyword), value)),
        }
    }
    found
}

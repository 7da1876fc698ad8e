//! Which keywords exist. One that is not implemented is refused, because ignoring it could let bad data through.

use serde_json::Value;

use crate::load::{Draft, Place};
use crate::problem::nearest;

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

const OTHERS: [&str; 15] = [
    "$schema",
    "$id",
    "$anchor",
    "$dynamicAnchor",
    "$ref",
    "type",
    "const",
    "enum",
    "pattern",
    "format",
    "required",
    "dependentRequired",
    "uniqueItems",
    "title",
    "description",
];

/// Keywords that cannot fail: the standard's, and those that OpenAPI, editors and TypeScript generators add.
const ANNOTATIONS: &str = "$comment default examples deprecated readOnly writeOnly contentEncoding contentMediaType \
    contentSchema example discriminator externalDocs xml markdownDescription enumDescriptions markdownEnumDescriptions \
    deprecationMessage defaultSnippets errorMessage patternErrorMessage enumNames allowComments allowTrailingCommas \
    doNotSuggest tsType tsEnumNames tsAdditionalProperties";

const OURS: [&str; 7] =
    ["x-normalize", "x-mappings", "x-left-out", "x-rust-name", "x-rust-variants", "x-secret", "x-unconfirmed"];

const ONLY_IN_2020_12: [&str; 9] = [
    "prefixItems",
    "unevaluatedItems",
    "unevaluatedProperties",
    "dependentRequired",
    "dependentSchemas",
    "minContains",
    "maxContains",
    "$anchor",
    "$dynamicAnchor",
];

fn known<'a>() -> impl Iterator<Item = &'a str> {
    [&BOUNDS[..], &APPLICATORS, &KEYED_APPLICATORS, &OTHERS, &OURS]
        .into_iter()
        .flatten()
        .copied()
        .chain(ANNOTATIONS.split(' '))
}

/// Whether `keyword` is neither known nor an extension.
pub(super) fn is_foreign(keyword: &str) -> bool {
    !keyword.starts_with("x-") && known().all(|known| known != keyword)
}

/// Why `keyword` cannot be used, and the remedy; `None` if it can.
pub(super) fn refusal(keyword: &str, draft: Draft) -> Option<(String, String)> {
    let unimplemented = |remedy: &str| Some((format!("the keyword `{keyword}` is not implemented"), remedy.to_owned()));
    let unknown = |remedy: String| Some((format!("unknown keyword `{keyword}`"), remedy));
    let misplaced = |remedy: &str| Some((format!("`{keyword}` is no keyword of {}", draft.title()), remedy.to_owned()));
    match (keyword, draft) {
        ("$dynamicRef" | "$recursiveRef" | "$recursiveAnchor", _) => unimplemented("use a plain `$ref`"),
        ("$vocabulary", _) => unimplemented("meta-schemas are not supported; remove it"),
        ("nullable", _) => misplaced("add \"null\" to `type` instead"),
        ("id", _) => misplaced("did you mean `$id`? A property belongs in `properties`"),
        ("additionalItems", Draft::Twenty20) => {
            misplaced("use `prefixItems` and `items`, or name draft 7 in `$schema`")
        }
        (_, Draft::Seven) if ONLY_IN_2020_12.contains(&keyword) => misplaced("name draft 2020-12 in `$schema`"),
        _ if known().any(|known| known == keyword) => None,
        // Other tools' extensions are theirs, unless they look like a slip for one of ours.
        _ if keyword.starts_with("x-") => {
            let meant = nearest(keyword, OURS).filter(|ours| strsim::damerau_levenshtein(keyword, ours) <= 2)?;
            unknown(format!("did you mean `{meant}`?"))
        }
        _ => match nearest(keyword, known()) {
            Some(meant) => unknown(format!("did you mean `{meant}`?")),
            None => unknown(format!(
                "move it into `properties` if it is one, or, if it is only a note, call it `x-{keyword}` or pass it as an `annotation`"
            )),
        },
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

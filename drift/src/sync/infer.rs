//! Writes a schema for sample values. It holds their types and field names, and none of the values.

use std::sync::LazyLock;

use serde_json::{Map, Value, json};
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Constraint, kind_of};

use super::conventions::type_keyword;
use super::guess::PathPart;
use super::sample::ANY_VALUE;
use crate::privacy;

static DATE_TIME: LazyLock<Constraint> = LazyLock::new(|| Constraint::new("format", "date-time"));

/// Samples promise nothing, so no field is required.
pub(super) fn schema(samples: &[&Value]) -> Value {
    let samples = &Vec::from_iter(samples.iter().copied().filter(|sample| **sample != ANY_VALUE));
    // A price that is written `2.0` will be `2.5` tomorrow.
    let kind = |sample: &Value| if sample.is_f64() { Kinds::NUMBER } else { kind_of(sample) };
    let kinds = samples.iter().fold(Kinds::NONE, |kinds, sample| kinds.or(kind(sample)));
    let is_only = |kind: Kinds| kinds.without(kind.or(Kinds::NULL)) == Kinds::NONE;
    if is_only(Kinds::NULL) {
        return json!({});
    }
    let mut schema = json!({ "type": type_keyword(kinds) });
    if is_only(Kinds::STRING) && samples.iter().all(|sample| DATE_TIME.allows(sample)) {
        schema["format"] = "date-time".into();
    }
    if is_only(Kinds::INTEGER) && samples.iter().all(|sample| sample.is_null() || sample.is_i64()) {
        schema["format"] = "int64".into();
    }
    let items = PathPart::EachItem.values_in(samples);
    if !items.is_empty() {
        schema["items"] = self::schema(&items);
    }
    add_members(&mut schema, samples);
    schema
}

/// The schemas of the samples' named fields, for the keys that `wanted` picks.
pub(super) fn properties(samples: &[&Value], wanted: impl Fn(&str) -> bool) -> Map<String, Value> {
    let mut properties = Map::new();
    for (key, _) in members(samples) {
        if !properties.contains_key(key) && privacy::is_field_name(key) && wanted(key) {
            properties.insert(key.clone(), schema(&PathPart::Field(key).values_in(samples)));
        }
    }
    properties
}

fn add_members(schema: &mut Value, samples: &[&Value]) {
    let (named, data): (Vec<_>, Vec<_>) = members(samples).partition(|(key, _)| privacy::is_field_name(key));
    // Where most keys are data, so are the few that pass for names.
    if !data.is_empty() && data.len() >= named.len() {
        let values: Vec<_> = members(samples).map(|(_, value)| value).collect();
        schema["additionalProperties"] = self::schema(&values);
    } else if samples.iter().any(|sample| sample.is_object()) {
        // Even if empty: without `properties`, the fields that later samples show would not be news.
        schema["properties"] = properties(samples, |_| true).into();
        if !data.is_empty() {
            schema["additionalProperties"] = true.into();
        }
    }
}

fn members<'a>(samples: &[&'a Value]) -> impl Iterator<Item = (&'a String, &'a Value)> {
    samples.iter().filter_map(|sample| sample.as_object()).flatten()
}

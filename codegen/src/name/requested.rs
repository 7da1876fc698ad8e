//! The names that schemas and manifests ask for, and the check that Rust can take them.

use serde_json::Value;
use wahook_schema::load::{Manifest, Place, Sources};
use wahook_schema::problem::choose_from;
use wahook_schema::resolve::{Graph, Schema};

use super::identifiers::{is_identifier, is_provider_name};

/// The schema's `x-rust-name`, if it is fit for use.
pub(crate) fn requested(schema: &Schema) -> Option<&str> {
    identifier(schema.extension("x-rust-name")?)
}

/// The name that the schema's `x-rust-variants` gives to one of its values, if it is fit for use.
pub(crate) fn requested_variant<'a>(schema: &'a Schema, value: &str) -> Option<&'a str> {
    identifier(schema.extension("x-rust-variants")?.get(value)?)
}

/// Reports each `x-rust-name` and `x-rust-variants` that is unfit.
pub(crate) fn check_requested(graph: &Graph) {
    for schema in graph.ids().map(|id| &graph[id]) {
        if let Some(name) = schema.extension("x-rust-name") {
            check_identifier(&graph.sources, &schema.place.join("x-rust-name"), name);
        }
        if let Some(names) = schema.extension("x-rust-variants") {
            check_variants(&graph.sources, schema, names);
        }
    }
}

/// Reports a provider's name that cannot be a module's.
pub(crate) fn check_provider(sources: &Sources, Manifest { name, place, .. }: &Manifest) {
    if !is_provider_name(name) {
        let remedy = "use lower-case letters, digits and single hyphens, with a letter in the first word, and avoid Rust's keywords";
        sources.report(&place.join("name"), format!("`{name}` cannot name a module"), remedy);
    }
}

fn check_variants(sources: &Sources, schema: &Schema, names: &Value) {
    let place = schema.place.join("x-rust-variants");
    let Value::Object(names) = names else { return sources.report(&place, "expected an object", "write an object") };
    let listed: Vec<&str> = schema.enumeration.iter().flatten().filter_map(Value::as_str).collect();
    for (value, name) in names {
        let at = place.join(value);
        if !listed.contains(&value.as_str()) {
            let remedy = choose_from(value, listed.iter().copied());
            sources.report(&at, format!("`{value}` is not in this schema's `enum`"), remedy);
        }
        check_identifier(sources, &at, name);
        if identifier(name).is_some_and(|name| name.starts_with(char::is_lowercase)) {
            sources.report(&at, "a variant's name is in lower case", "start it with a capital letter");
        }
    }
}

fn check_identifier(sources: &Sources, at: &Place, name: &Value) {
    if identifier(name).is_none() {
        let remedy = "use ASCII letters, digits and `_`, and start with a letter";
        sources.report(at, format!("{name} is not a Rust name"), remedy);
    }
}

fn identifier(name: &Value) -> Option<&str> {
    name.as_str().filter(|name| is_identifier(name))
}

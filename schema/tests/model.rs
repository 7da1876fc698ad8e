//! Loading from memory, the verdict on a value, and the choice of a union's branch.

use serde_json::{Value, json};
use wahook_schema::Settings;
use wahook_schema::load::Files;
use wahook_schema::resolve::{Graph, Resolver, SchemaId, View};

fn resolve(files: Files) -> (Graph, Option<SchemaId>) {
    let settings = Settings { base: env!("CARGO_MANIFEST_DIR").into(), files, ..Settings::default() };
    let mut resolver = Resolver::new(&settings);
    let root = resolver.add("root.json".as_ref(), "");
    (resolver.finish(), root)
}

fn graph(schema: &Value) -> (Graph, SchemaId) {
    let (graph, root) = resolve(Files::in_memory([("root.json".into(), schema.to_string())]));
    graph.sources.verdict().unwrap();
    (graph, root.unwrap())
}

#[track_caller]
fn assert_selects(branches: Value, cases: &[(Value, Option<usize>)]) {
    let (graph, root) = graph(&json!({ "anyOf": branches }));
    let union = View::of(&graph, [root]).unions().next().unwrap();
    for (value, expected) in cases {
        assert_eq!(graph.select(union, value), *expected, "{value}");
    }
}

#[test]
fn memory_hides_the_disk_or_lies_over_it() {
    let root = || [("root.json".into(), r#"{ "$ref": "Cargo.toml" }"#.to_owned())];
    let message = |files| resolve(files).0.sources.problems().to_string();
    assert!(message(Files::in_memory(root())).contains("it does not exist"));
    assert!(message(Files::over_disk(root())).contains("save the file as UTF-8 JSON"));
    assert_eq!(message(Files::over_disk(root().into_iter().chain([("Cargo.toml".into(), "{}".to_owned())]))), "");
}

#[test]
fn a_neighbour_in_memory_is_found_by_its_id() {
    let files = [
        ("root.json".into(), r#"{ "$ref": "https://acme.example/who" }"#.to_owned()),
        ("other.json".into(), r#"{ "$id": "https://acme.example/who", "type": "string" }"#.to_owned()),
    ];
    let (graph, root) = resolve(Files::in_memory(files));
    assert!(graph.is_valid(root.unwrap(), &json!("x")) && !graph.is_valid(root.unwrap(), &json!(1)));
}

#[test]
fn the_tag_decides_first() {
    let branches = json!([
        { "required": ["event", "to"], "properties": { "event": { "const": "sent" } } },
        { "required": ["event", "delay"], "properties": { "event": { "const": "sent" } } },
        { "required": ["event", "id"], "properties": { "event": { "pattern": "^call" } } },
        { "required": ["failure"], "properties": { "failure": {} } }
    ]);
    let cases = [
        (json!({ "event": "sent", "delay": 1 }), Some(1)),
        (json!({ "event": "sent" }), Some(0)),
        (json!({ "event": "call.ended", "to": 1 }), Some(2)),
        (json!({ "event": "new", "failure": 1 }), Some(3)),
        (json!({ "event": "new", "to": 1 }), None),
        (json!({ "to": 1 }), None),
    ];
    assert_selects(branches, &cases);
}

#[test]
fn then_the_json_type_that_a_branch_is_meant_for() {
    let branches = json!([{ "properties": { "a": {} } }, { "type": "integer", "minimum": 5 }, { "type": "number" }]);
    assert_selects(branches, &[(json!({}), Some(0)), (json!(7), Some(1)), (json!(1), Some(2)), (json!(7.5), Some(2))]);
    assert_selects(json!([{ "type": "string" }, { "const": 1 }]), &[(json!(2), Some(1)), (json!(null), None)]);
}

#[test]
fn then_the_first_valid_branch_or_the_one_that_gets_furthest() {
    let branch = |a: &str, b: &str| json!({ "properties": { "a": { "type": a }, "b": { "type": b } } });
    let cases = [
        (json!({}), Some(0)),
        (json!({ "a": 1, "b": 1 }), Some(1)),
        (json!({ "a": 1, "b": null }), Some(1)),
        (json!({ "b": null, "a": 1 }), Some(0)),
    ];
    assert_selects(json!([branch("string", "string"), branch("integer", "integer")]), &cases);
}

#[test]
fn a_recursive_union_takes_no_exponential_time() {
    let branch = |key: &str| json!({ "properties": { "next": { "$ref": "#" }, key: { "type": "string" } } });
    let nested = (0..60).fold(json!({}), |next, _| json!({ "next": next, "a": 1 }));
    assert_selects(json!([branch("a"), branch("b")]), &[(nested, Some(1))]);
}

#[test]
fn the_verdict_is_jsonschemas() {
    let schemas = json!([
        { "oneOf": [{ "type": "number" }, { "type": "integer" }, { "required": ["a"] }] },
        { "enum": [1, [1, 2], { "a": 1 }], "not": { "type": "object" } },
        { "if": { "required": ["a"] }, "then": { "required": ["b"] }, "else": { "maxLength": 1 } },
        { "dependentRequired": { "a": ["b"] }, "dependentSchemas": { "b": { "minProperties": 2 } } },
        { "patternProperties": { "^a": { "type": "integer" } }, "additionalProperties": false },
        { "propertyNames": { "const": "a" }, "uniqueItems": true, "format": "date" },
        { "prefixItems": [{ "const": 1 }], "contains": { "const": 2 }, "maxContains": 1, "unevaluatedItems": false },
        { "anyOf": [{ "properties": { "a": {} } }, { "properties": { "b": {} } }], "unevaluatedProperties": false }
    ]);
    let values = json!([
        null, 1, 1.0, 1.5, "x", "2026-01-15", [], [1, 2], [1.0, 2], [1, 2, 2], [1, 2, 3],
        {}, { "a": 1 }, { "b": 1 }, { "a": "x", "b": 1 }, { "a": 1, "c": 1 }
    ]);
    for schema in schemas.as_array().unwrap() {
        let (graph, root) = graph(schema);
        let oracle = jsonschema::options().should_validate_formats(true).build(schema).unwrap();
        for value in values.as_array().unwrap() {
            assert_eq!(graph.is_valid(root, value), oracle.is_valid(value), "{value} against {schema}");
        }
    }
}

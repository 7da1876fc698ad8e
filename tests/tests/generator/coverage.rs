//! Each field under a typed event is read, left out with a reason, or reported.

use serde_json::{Value, json};
use wahook_codegen::{Catalog, Generator, Problems};

fn folder(schema: &Value, decide_fields: bool) -> tempfile::TempDir {
    let manifest = json!({ "name": "acme", "decide_fields": decide_fields });
    crate::folder_of(&[("acme/provider.json", manifest.to_string()), ("acme/webhook.json", schema.to_string())])
}

fn catalog(schema: &Value) -> Result<Catalog, Problems> {
    Generator::new().catalog(folder(schema, true).path())
}

fn undecided(schema: &Value) -> Vec<String> {
    let problems = catalog(schema).unwrap().undecided().cloned();
    let messages = problems
        .iter()
        .flat_map(Problems::iter)
        .map(|problem| problem.message.replace("undecided field: no mapping ", ""));
    let mut messages: Vec<String> = messages.collect();
    messages.sort();
    messages
}

fn event(name: &str, mapping: Value) -> Value {
    let properties = json!({ "event": { "const": name }, "data": { "$ref": "#/$defs/data" } });
    json!({ "type": "object", "required": ["event"], "properties": properties, "x-normalize": mapping })
}

fn schema() -> Value {
    let text = json!({ "type": "string" });
    let node = json!({ "type": "object", "properties": { "label": text, "next": { "$ref": "#/$defs/node" } } });
    let data = json!({
        "type": "object",
        "properties": {
            "id": text, "body": text, "version": { "const": "v1" }, "tree": { "$ref": "#/$defs/node" },
            "cards": { "type": "array", "items": { "type": "object", "properties": { "name": text, "note": text } } },
        },
        "if": { "required": ["body"] }, "then": { "properties": { "language": text } },
    });
    let content = json!({ "text": "body", "contacts": { "each": "cards", "then": { "name": "name" } }, "flow": { "response": "tree" } });
    json!({
        "oneOf": [
            event("in", json!({ "in": "data", "type": "message.received", "data": { "message_id": "id", "content": content } })),
            event("out", json!({ "in": "data", "type": "message.echo", "data": { "if": "body", "then": { "message_id": "id" } } })),
            event("ping", json!({ "type": "other" })),
        ],
        "$defs": { "data": data, "node": node },
    })
}

#[test]
fn each_typed_event_is_judged_by_itself() {
    assert_eq!(
        undecided(&schema()),
        [
            "of `in` reads `data/cards/note`",
            "of `in`, `out` reads `data/language`",
            "of `out` reads `data/body`",
            "of `out` reads `data/cards`",
            "of `out` reads `data/tree`",
        ]
    );
}

#[test]
fn a_reason_decides_a_field_and_reaches_the_docs() {
    let mut schema = schema();
    schema["$defs"]["data"]["x-left-out"] = json!({ "cards/note|language": "No *use* | for them." });
    schema["$defs"]["node"]["x-left-out"] = json!({ "label": "A label." });
    schema["oneOf"][1]["x-left-out"] = json!({ "data/body|data/cards|data/tree/next": "Sent by us." });
    assert_eq!(undecided(&schema), [""; 0]);
    let table = catalog(&schema).unwrap().table().to_owned();
    assert!(
        table.contains("| `data/cards/note`, `data/language` | `in`, `out` | No \\*use\\* \\| for them. |"),
        "{table}"
    );
}

#[test]
fn only_a_folder_that_opts_in_is_held_to_it() {
    let module = |decide_fields| Generator::new().provider(folder(&schema(), decide_fields).path().join("acme"));
    assert!(module(false).is_ok());
    assert_eq!(module(true).unwrap_err().iter().len(), 5);
    assert_eq!(Generator::new().catalog(folder(&schema(), false).path()).unwrap().undecided(), None);
}

#[test]
fn a_wrong_declaration_is_a_problem() {
    for (left_out, expected) in [
        (json!({ "cards/nose": "Why." }), "no property `nose` to leave out\n  help: did you mean `note`?"),
        (json!({ "body": " " }), "left out without a reason"),
        (json!(["body"]), "expected an object"),
    ] {
        let mut schema = schema();
        schema["$defs"]["data"]["x-left-out"] = left_out;
        let problems = catalog(&schema).unwrap_err().to_string();
        assert!(problems.contains(expected), "{problems}");
    }
}

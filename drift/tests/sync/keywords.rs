//! Schemas are read as the generator reads them: in a report, in a bundle, and by the edits.

use serde_json::{Value, json};
use wahook_drift::{Location, Report, Schema};

use crate::support::{Project, differences};

const DRAFT_7: &str = "http://json-schema.org/draft-07/schema#";

/// A webhook with the events `a` and `b`. The first has the keywords `a` besides its tag, and the root `root`.
fn webhook(root: Value, a: Value) -> Value {
    let event = |tag: &str, mut event: Value| {
        event["properties"]["event"] = json!({ "const": tag });
        event["required"] = json!(["event"]);
        event["x-normalize"] = json!({ "type": "other" });
        event
    };
    let mut webhook = root;
    webhook["type"] = "object".into();
    webhook["oneOf"] = json!([event("a", a), event("b", json!({}))]);
    webhook
}

fn with_root(webhook: &Value) -> Project {
    let project = Project::empty();
    project.put_provider("acme", webhook);
    project
}

/// Checks that `known` is no drift, and that `changed` is exactly `expected`. Then syncs it along with a new event,
/// checks that the generator takes the result, and gives the edited root file.
#[track_caller]
fn follow(webhook: &Value, known: &Value, changed: &Value, expected: &[&str]) -> Value {
    let project = with_root(webhook);
    let plan = project.plan("in.json", &known.to_string());
    assert_eq!((differences(&plan), plan.changes()), (Vec::new(), Ok(Vec::new())));
    let bundled = Schema::from_bundle("acme", &webhook.to_string()).unwrap();
    assert!(!Report::default().add(&bundled, known, &Location::line("log", 1)));

    assert_eq!(differences(&project.sync("in.json", &changed.to_string())), expected);
    assert_eq!(differences(&project.sync("in.json", r#"{ "event": "c" }"#)), ["new event c /event"]);
    project.assert_generates("acme");
    project.get("acme/webhook.json")
}

#[test]
fn an_anchor_or_an_id_leads_to_the_schema_that_is_edited() {
    let id = "https://acme.example/webhook.json";
    for (mut root, name, reference) in [
        (json!({}), json!({ "$anchor": "who" }), "#who".to_owned()),
        (json!({ "$schema": DRAFT_7 }), json!({ "$id": "#who" }), "#who".to_owned()),
        (json!({ "$id": id }), json!({}), format!("{id}#/$defs/who")),
        (json!({ "$id": id }), json!({ "$id": "people/who" }), "people/who".to_owned()),
    ] {
        root["$defs"]["who"] = name;
        root["$defs"]["who"]["type"] = "string".into();
        let webhook = webhook(root, json!({ "properties": { "who": { "$ref": reference } } }));
        let (known, changed) = (json!({ "event": "a", "who": "x" }), json!({ "event": "a", "who": 1 }));
        let edited = follow(&webhook, &known, &changed, &["changed type a /who"]);
        assert_eq!(edited["$defs"]["who"]["type"], json!(["string", "integer"]));
    }
}

#[test]
fn draft_7_lists_a_tuple_under_items() {
    let at = json!({ "type": "array", "items": [{ "type": "number" }, { "type": "string" }] });
    let webhook = webhook(json!({ "$schema": DRAFT_7 }), json!({ "properties": { "at": at } }));
    let (known, changed) = (json!({ "event": "a", "at": [1, "x", true] }), json!({ "event": "a", "at": [1, null] }));
    let edited = follow(&webhook, &known, &changed, &["changed type a /at/*"]);
    let items = json!([{ "type": "number" }, { "type": ["string", "null"] }]);
    assert_eq!(edited["oneOf"][0]["properties"]["at"]["items"], items);
}

#[test]
fn the_tag_is_the_constant_that_is_required() {
    let mut webhook = webhook(json!({}), json!({ "properties": { "status": { "const": "A" } } }));
    webhook["oneOf"][1]["properties"]["status"] = json!({ "const": "B" });
    let changed = json!({ "event": "a", "status": "B" });
    let edited = follow(&webhook, &json!({ "event": "b" }), &changed, &["new value a /status"]);
    assert_eq!(edited["oneOf"][0]["properties"]["status"], json!({ "enum": ["A", "B"] }));
}

#[test]
fn a_conditional_schema_describes_the_payloads_that_it_holds_for() {
    let url = json!({ "required": ["url"], "properties": { "url": { "type": "string" } } });
    let kind_is = |kind: &str| json!({ "required": ["kind"], "properties": { "kind": { "const": kind } } });
    for (mut a, pointer) in [
        (json!({ "if": kind_is("image"), "then": url }), "/then"),
        (json!({ "if": kind_is("text"), "else": url }), "/else"),
        (json!({ "dependentSchemas": { "kind": url } }), "/dependentSchemas/kind"),
        (json!({ "allOf": [{ "if": true, "then": { "if": kind_is("image"), "then": url } }] }), "/allOf/0/then/then"),
    ] {
        a["properties"]["kind"] = json!({ "type": "string" });
        let known = json!({ "event": "a", "kind": "image", "url": "x" });
        let changed = json!({ "event": "a", "kind": "image", "url": null, "size": 1 });
        let edited = follow(&webhook(json!({}), a), &known, &changed, &["new field a /size", "changed type a /url"]);
        let event = &edited["oneOf"][0];
        assert_eq!(event.pointer(pointer).unwrap()["properties"], json!({ "url": { "type": ["string", "null"] } }));
        assert_eq!(event["properties"]["size"]["type"], "integer");
    }
}

#[test]
fn a_conditional_field_is_known_to_pages_and_openapi_files() {
    let url = json!({ "required": ["url"], "properties": { "url": { "type": "string" } } });
    let a = json!({ "properties": { "kind": { "type": "string" } }, "dependentSchemas": { "kind": url } });
    let project = with_root(&webhook(json!({}), a));

    let properties = json!({ "event": { "const": "a" }, "url": { "type": "string" } });
    let event = json!({ "oneOf": [{ "required": ["event"], "properties": properties }] });
    let document = json!({ "openapi": "3.1.0", "components": { "schemas": { "Event": event } } });
    assert_eq!(differences(&project.plan("api.json#/components/schemas/Event", &document.to_string())), [""; 0]);
    assert_eq!(differences(&project.plan("page.md", "## a\n{ \"kind\": \"image\", \"url\": \"x\" }")), [""; 0]);
}

#[test]
fn what_only_the_generator_refuses_is_still_compared() {
    let a =
        json!({ "nullable": true, "note": 1, "allOf": [{ "$ref": "#" }], "x-mappings": { "m": { "use": "gone" } } });
    let project = with_root(&webhook(json!({}), a));
    assert_eq!(differences(&project.sync("in.json", r#"{ "event": "b", "n": 1 }"#)), ["new field b /n"]);
}

#[test]
fn a_schema_without_a_meaning_is_an_error() {
    for (bundle, error) in [
        ("{", "acme: "),
        (r#"{ "type": "text" }"#, "acme#/type: names no JSON type"),
        (r#"{ "items": 1 }"#, "acme#/items: a schema must be an object or a boolean"),
        (r##"{ "$ref": "#/gone" }"##, "acme#/$ref: `#/gone` points to nothing"),
        (r#"{ "$ref": "other.json" }"#, "acme#/$ref: cannot read `other.json`"),
    ] {
        let shown = Schema::from_bundle("acme", bundle).err().unwrap().to_string();
        assert!(shown.starts_with(error), "{shown}");
    }
}

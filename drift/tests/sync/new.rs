//! Starting a provider from payloads.

use serde_json::json;

use crate::support::Project;

const PAYLOADS: &str = r#"
{ "id": "a", "type": "text", "event": "message.in", "data": { "text": "secret" } }
{ "id": "b", "type": "image", "event": "message.in", "data": { "link": "secret" } }
{ "id": "c", "event": "line.closed" }"#;

#[test]
fn the_tag_is_found_and_each_event_inferred() {
    let project = Project::new();
    project.start("my-gateway", "in.jsonl", PAYLOADS);
    let root = project.get("my-gateway/webhook.json");
    assert_eq!(root["properties"], json!({ "id": { "type": "string" }, "event": { "type": "string" } }));
    assert_eq!(root["oneOf"], json!([{ "$ref": "events/line-closed.json" }, { "$ref": "events/message-in.json" }]));
    let data = json!({ "text": "Hello, is my order ready?" });
    let example = json!({ "id": "id_0001", "type": "text", "event": "message.in", "data": data });
    assert_eq!(project.get("my-gateway/examples/message.in.json"), example);
    assert_eq!(project.get("my-gateway/provider.json")["name"], "my-gateway");
}

#[test]
fn a_tag_may_stand_in_a_batch() {
    let project = Project::new();
    let batch = json!({ "object": "account", "batch": { "items": [{ "kind": "sent" }, { "kind": "read", "at": 1 }] } });
    project.start("batched", "in.json", &batch.to_string());
    assert_eq!(project.get("batched/webhook.json")["x-normalize"], json!({ "each": { "batch/items": {} } }));
    assert_eq!(project.get("batched/examples/read.json")["batch"]["items"], json!([{ "kind": "read", "at": 1 }]));
}

#[test]
fn without_a_tag_there_is_one_event() {
    let project = Project::new();
    project.start("plain", "in.json", r#"{ "from": "ana", "text": "hi" }"#);
    assert_eq!(project.get("plain/webhook.json")["x-normalize"], json!({ "type": "other" }));
    assert_eq!(
        project.get("plain/examples/webhook.json"),
        json!({ "from": "15550100002", "text": "Hello, is my order ready?" })
    );
}

#[test]
fn the_tag_can_be_named() {
    let project = Project::new();
    let plan = project.try_new("typed", "in.json", PAYLOADS, Some("type")).unwrap();
    assert!(plan.notes()[0].to_string().ends_with("in.json:4: skipped: no `type` names it"));
    plan.write().unwrap();
    assert_eq!(project.get("typed/events/image.json")["required"], json!(["type"]));
    assert!(project.try_new("other", "in.json", PAYLOADS, Some("absent")).is_err());
}

#[test]
fn a_taken_or_unfit_name_is_refused() {
    let project = Project::new();
    for name in ["acme", "", "../up", "Acme", "a_b", "a--b", "9", "type", "self", "default"] {
        assert!(project.try_new(name, "in.json", PAYLOADS, None).is_err(), "{name}");
    }
}

//! Starting a provider from payloads that have no common tag, nested tags or form bodies.

use serde_json::json;

use crate::support::{Project, differences};

const MIXED: &str = r#"
{ "id": "a", "message_type": "text", "from": "4917612345678", "text": "secret" }
{ "id": "b", "message_type": "image", "from": "4917612345678", "link": "https://secret.example/a" }
{ "id": "c", "message_type": "text", "from": "4917612345678", "text": "secret" }
{ "id": "a", "status": "read", "at": 1700000000123 }
{ "reports": [{ "id": "a", "seenAt": "2024-03-09T08:07:06.123+0100" }, { "id": "b", "error": { "code": 7 } }] }"#;

#[test]
fn shapes_without_a_common_tag_are_told_apart_by_their_keys() {
    let project = Project::started("in.jsonl", MIXED);
    assert_eq!(project.names("acme/events"), ["error", "image", "seen-at", "status", "text"]);
    assert_eq!(project.get("acme/events/status.json")["required"], json!(["status"]));
    assert_eq!(project.get("acme/parts/reports.json")["x-normalize"], json!({ "each": { "reports": {} } }));

    let later = r#"{ "id": "d", "message_type": "poll" } { "id": "d", "status": "sent", "price": 1 }"#;
    assert_eq!(
        differences(&project.sync("later.jsonl", later)),
        ["new event poll /message_type", "new field - /price"]
    );
    assert_eq!(project.get("acme/events/status.json")["properties"]["price"]["type"], "integer");
}

#[test]
fn examples_are_written_as_the_payloads_are_with_none_of_their_values() {
    let project = Project::started("in.jsonl", MIXED);
    let status = json!({ "id": "id_0001", "status": "read", "at": 1_768_471_200_000_u64 });
    assert_eq!(project.get("acme/examples/status.json"), status);
    assert_eq!(project.get("acme/examples/text.json")["from"], "15550100002");
    assert_eq!(project.get("acme/examples/seen-at.json")["reports"][0]["seenAt"], "2026-01-15T10:00:00.000+0000");
    for (file, text) in project.files() {
        assert!(["secret", "4917612345678", "2024", "1700000000"].iter().all(|value| !text.contains(value)), "{file}");
    }
}

#[test]
fn a_payload_with_neither_the_tag_nor_a_key_of_its_own_is_kept() {
    let project =
        Project::started("in.jsonl", r#"{ "id": 1, "event": "a.b" } { "id": 2, "event": "a.c" } { "id": 3 }"#);
    assert_eq!(project.names("acme/events"), ["a-b", "a-c", "untagged"]);
    let later = project.sync("later.json", r#"{ "id": 4, "event": "a.d" }"#);
    assert_eq!(differences(&later), ["new event a.d /event"]);
}

#[test]
fn a_tag_within_an_event_makes_a_union() {
    let payloads = r#"
        { "event": "message", "data": { "type": "text", "id": "a", "content": "hi" } }
        { "event": "message", "data": { "type": "place", "id": "b", "content": { "lat": 1.5 } } }"#;
    let project = Project::started("in.jsonl", payloads);
    assert_eq!(project.get("acme/parts/message-text.json")["properties"]["content"], json!({ "type": "string" }));
    assert_eq!(project.names("acme/examples"), ["message.place", "message.text"]);
    assert_eq!(project.get("acme/examples/message.place.json")["data"]["content"], json!({ "lat": 52.52 }));
}

#[test]
fn form_bodies_make_a_provider_that_reads_forms() {
    let forms = "Id=1&From=whatsapp%3A%2B4917612345678&Body=hi\nId=2&From=whatsapp%3A%2B4917612345678&Status=sent\n";
    for name in ["in.form", "captured.log"] {
        let project = Project::started(name, forms);
        assert_eq!(project.get("acme/provider.json")["encoding"], "form");
        assert_eq!(project.names("acme/events"), ["body", "status"]);
        let example = &project.files()["acme/examples/body.form"];
        assert!(example.starts_with("Id=1&From=whatsapp%3A%2B15550100002&Body=Hello"), "{example}");
    }
}

#[test]
fn a_forms_nested_and_repeated_names_are_fields() {
    let project = Project::started("in.form", "contact%5Bname%5D=Maria&n=1&n=2");
    assert_eq!(project.get("acme/webhook.json")["properties"]["contact[name]"]["type"], "string");
    assert_eq!(project.files()["acme/examples/webhook.form"], "contact%5Bname%5D=Ana%20Lima&n=1&n=1\n");
}

#[test]
fn a_providers_first_form_reaches_its_manifest() {
    let project = Project::started("in.json", r#"{ "event": "a.b", "id": "a" }"#);
    let plan = project.sync("later.form", "event=a.b&id=b");
    assert_eq!(plan.changes().unwrap().len(), 1);
    assert_eq!(project.get("acme/provider.json")["encoding"], "form");
    project.assert_generates("acme");
}

#[test]
fn users_words_are_neither_tags_nor_vocabulary() {
    let payloads = r#"
        { "user": "maria.lopez", "product": "insulin", "channel": "mariashop", "via": "whatsapp", "mime": "audio/ogg; codecs=opus" }
        { "user": "omar.ahmed", "product": "insulin", "channel": "mariashop", "via": "whatsapp", "mime": "audio/ogg" }"#;
    let project = Project::started("in.jsonl", payloads);
    for (file, text) in project.files() {
        assert!(["maria", "omar", "insulin"].iter().all(|word| !text.contains(word) && !file.contains(word)), "{file}");
    }
    let example = project.get("acme/examples/webhook.json");
    assert_eq!([&example["via"], &example["mime"]], ["whatsapp", "audio/ogg"]);

    project.start("dotted", "in.jsonl", r#"{ "name": "order.created" } { "name": "order.paid" }"#);
    assert_eq!(project.names("dotted/events"), ["order-created", "order-paid"]);
}

#[test]
fn a_tag_that_cannot_be_used_is_named() {
    for payloads in [r#"{ "event": "New Message" } { "event": "Message Read" }"#, r#"{ "type": 1 } { "type": 2 }"#] {
        let plan = Project::empty().try_new("acme", "in.jsonl", payloads, None).unwrap();
        assert!(plan.notes()[0].text.contains("does not name the events"), "{:?}", plan.notes());
    }
}

#[test]
fn what_differs_further_in_gets_an_example_with_or_without_a_tag() {
    let payloads = r#"
        { "event": "in", "value": { "messages": [{ "type": "text", "text": { "body": "hi" } }] } }
        { "event": "in", "value": { "messages": [{ "type": "image", "image": { "id": "a" } }] } }
        { "event": "in", "value": { "statuses": [{ "status": "read" }] } }"#;
    let project = Project::started("in.jsonl", payloads);
    assert_eq!(project.names("acme/examples"), ["in.image", "in.statuses", "in.text"]);
    assert_eq!(project.get("acme/examples/in.statuses.json")["value"], json!({ "statuses": [{ "status": "read" }] }));
    assert_eq!(project.get("acme/examples/in.image.json")["value"]["messages"][0]["image"]["id"], "image_0001");
}

#[test]
fn an_input_without_a_webhook_is_refused() {
    for (name, text) in [
        ("empty.json", "{}"),
        ("list.json", "[1, 2]"),
        ("package.json", r#"{ "name": "app", "dependencies": {} }"#),
        ("schema.json", r#"{ "$schema": "https://json-schema.org/draft/2020-12/schema", "type": "object" }"#),
        ("page.md", "# Webhooks\n\nComing soon.\n"),
        ("api.yaml", "openapi: 3.1.0\npaths: { /a: { post: { requestBody: { content: { application/json: {} } } } } }"),
    ] {
        let error = Project::empty().try_new("acme", name, text, None).unwrap_err().to_string();
        assert!(error.contains("no webhook was found"), "{name}: {error}");
    }
}

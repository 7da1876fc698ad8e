//! The edits that captured payloads lead to.

use std::fs;

use serde_json::{Value, json};

use crate::support::Project;

fn payload(event: &str, data: Value) -> Value {
    json!({ "id": "evt_1", "event": event, "at": "2026-03-01T09:00:00Z", "data": data })
}

/// A valid `message.sent`, with one value set.
fn sent_with(key: &str, value: Value) -> String {
    let mut data = json!({ "to": "+15550100002", "state": "read" });
    data[key] = value;
    payload("message.sent", data).to_string()
}

/// Syncs, and checks that one replacement in one file is all that changed.
#[track_caller]
fn assert_edit(input: &str, file: &str, old: &str, new: &str) {
    let project = Project::new();
    let mut expected = project.files();
    let text = expected.get_mut(&format!("acme/{file}")).unwrap();
    assert_eq!(text.matches(old).count(), 1);
    *text = text.replace(old, new);
    project.sync("in.json", input);
    assert_eq!(project.files(), expected);
}

#[test]
fn each_difference_gets_its_smallest_edit() {
    let sent = "events/sent.json";
    assert_edit(&sent_with("note", json!("hi")), sent, "0 }\n", "0 },\n        \"note\": { \"type\": \"string\" }\n");
    assert_edit(&sent_with("state", json!("played")), sent, r#""read"]"#, r#""read", "played"]"#);
    assert_edit(&sent_with("parts", json!("2")), sent, r#""integer""#, r#"["integer", "string"]"#);
    assert_edit(&sent_with("parts", json!(2.5)), sent, r#""integer""#, r#""number""#);
    assert_edit(&sent_with("parts", json!(-2)), sent, r#""minimum": 0"#, r#""format": "int64""#);
    assert_edit(&sent_with("to", json!("15550100002")), "parts/phone.json", r"\\+", r"\\+?");
    assert_edit(&payload("message.sent", json!({ "state": "read" })).to_string(), sent, r#"["to", "#, "[");
    let nullable = r#""type": ["string", "null"], "enum": ["queued", "read", null]"#;
    assert_edit(&sent_with("state", Value::Null), sent, r#""type": "string", "enum": ["queued", "read"]"#, nullable);
}

#[test]
fn a_time_without_an_offset_keeps_a_pattern() {
    let pattern = r#""pattern": "^[0-9]{4}-[0-9]{2}-[0-9]{2}[Tt ][0-9]{2}:[0-9]{2}""#;
    let local = sent_with("parts", json!(1)).replace("00Z", "00");
    assert_edit(&local, "webhook.json", r#""format": "date-time""#, pattern);
}

#[test]
fn null_in_one_place_leaves_a_shared_part_alone() {
    let (old, new) =
        (r#""$ref": "../parts/phone.json""#, r#""anyOf": [{ "$ref": "../parts/phone.json" }, { "type": "null" }]"#);
    assert_edit(&sent_with("to", Value::Null), "events/sent.json", old, new);
}

#[test]
fn a_new_type_keeps_the_mappings_whole() {
    let mapped = json!({ "type": "string", "x-normalize": { "type": "other" } });
    let added = json!({ "type": "null", "x-normalize": { "type": "other" } });
    let nullable = json!({ "type": ["string", "null"], "x-normalize": { "type": "other" } });
    for (part, edited) in
        [(mapped.clone(), nullable), (json!({ "anyOf": [mapped] }), json!({ "anyOf": [mapped, added] }))]
    {
        let project = Project::new();
        project.put("acme/parts/phone.json", part);
        project.sync("in.json", &sent_with("to", Value::Null));
        assert_eq!(project.get("acme/parts/phone.json"), edited);
    }
}

#[test]
fn a_byte_order_mark_tabs_and_line_ends_stay() {
    let input = json!({ "id": "1", "event": "line.closed", "at": "2026-03-01T09:00:00Z", "final": true }).to_string();
    assert_edit(&input, "events/closed.json", "} } }\r\n", "} } },\r\n\t\t\"final\": { \"type\": \"boolean\" }\r\n");
}

#[test]
fn a_field_that_all_events_gained_joins_the_envelope() {
    let input = format!("{}\n{}", sent_with("parts", json!(1)), payload("line.closed", json!({})));
    let input = input.replace(r#""id":"#, r#""region":"eu","id":"#);
    assert_edit(&input, "webhook.json", "time\" }\n", "time\" },\n    \"region\": { \"type\": \"string\" }\n");
}

#[test]
fn a_new_event_gets_a_file_a_reference_and_an_example() {
    let project = Project::new();
    let first = payload("chat.pinned", json!({ "until": "2026-04-01T00:00:00Z", "rank": 1 }));
    project.sync("in.json", &format!("{first}\n{}", payload("chat.pinned", json!({ "rank": null }))));

    let event = project.get("acme/events/chat-pinned.json");
    assert_eq!(event["x-normalize"], json!({ "type": "other" }));
    assert_eq!(event["required"], json!(["event"]));
    let fields = json!({
        "until": { "type": "string", "format": "date-time" },
        "rank": { "type": ["integer", "null"], "format": "int64" }
    });
    let data = json!({ "type": "object", "properties": fields });
    assert_eq!(event["properties"], json!({ "event": { "type": "string", "const": "chat.pinned" }, "data": data }));
    assert_eq!(project.get("acme/webhook.json")["oneOf"][2], json!({ "$ref": "events/chat-pinned.json" }));
    assert_eq!(project.get("acme/examples/chat.pinned.json")["data"]["until"], "2026-01-15T10:00:00Z");
}

#[test]
fn a_tag_is_no_path() {
    let project = Project::new();
    let plan = project.sync("in.json", &payload("../../sent", json!({})).to_string());
    let files: Vec<_> = plan.changes().unwrap().into_iter().map(|change| change.path).collect();
    assert_eq!(
        files,
        ["acme/events/sent-2.json", "acme/examples/sent-2.json", "acme/webhook.json"].map(std::path::Path::new)
    );
}

#[test]
fn values_reach_no_file() {
    let project = Project::new();
    let input = [
        sent_with("state", json!("my secret")),
        sent_with("to", json!("secret@example.com")),
        sent_with("15550100009", json!("secret")),
        sent_with("seen", json!({ "15550100009": { "by": "secret" }, "secret": { "by": "" } })),
        payload("chat.pinned", json!({ "note": "secret", "secret@example.com": 15550100009_u64, "count": 1 }))
            .to_string(),
    ];
    project.sync("in.json", &input.join("\n"));
    for (file, text) in project.files() {
        assert!(!text.contains("secret") && !text.contains("15550100009"), "{file}: {text}");
    }
    let state = &project.get("acme/events/sent.json")["properties"]["data"]["properties"]["state"];
    assert_eq!(*state, json!({ "type": "string", "examples": ["queued", "read"] }));
}

#[test]
fn what_needs_a_decision_writes_nothing() {
    let closed = json!({ "id": "1", "event": "line.closed", "at": "2026-03-01T09:00:00Z", "why": "text" });
    for (second, cause) in [
        (json!({ "hello": 1 }), "in.json:2: this is no event (no `event` names it)"),
        (payload("free text", json!({})), "in.json:2: the event's name looks like free text"),
        (closed, "line.closed.json: would break"),
    ] {
        let project = Project::new();
        let before = project.files();
        let error = project.plan("in.json", &format!("{}\n{second}", sent_with("note", json!(1)))).write().unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(project.files(), before);
    }
}

#[test]
fn a_write_that_fails_leaves_no_file_behind() {
    let project = Project::new();
    let plan = project.plan("in.json", &payload("chat.pinned", json!({})).to_string());
    fs::write(project.schemas().join("acme/webhook.json"), "{}").unwrap();
    let before = project.files();
    assert!(plan.write().unwrap_err().to_string().ends_with("was changed by something else meanwhile"));
    assert_eq!(project.files(), before);
}

#[test]
fn broken_json_is_an_error_and_no_page() {
    let error = Project::new().inputs("in.json", "{\"id\":1}\n{\"id\":").err().unwrap();
    assert!(error.to_string().contains("in.json:2: not JSON"), "{error}");
}

//! Vonage's payloads whose meaning is easy to get wrong.

use serde_json::{Value, json};
use wahook::Provider::Vonage;

use crate::payloads::{example, last};

fn changed(name: &str, changes: &[(&str, Value)]) -> Value {
    last(Vonage, &example(Vonage, name, changes))
}

#[test]
fn a_button_with_an_object_is_a_flow() {
    let content = |button: Value| changed("inbound-message.flow", &[("/button", button)])["data"]["content"].take();
    assert_eq!(
        content(json!({ "payload": { "a": 1 } })),
        json!({ "kind": "flow", "flow": { "response": { "a": 1 } } })
    );
    assert_eq!(content(json!({ "payload": "7" })), json!({ "kind": "selection", "selection": { "id": "7" } }));
}

#[test]
fn the_context_of_a_reaction_is_its_target() {
    let changes = [("/reaction/action", "unreact".into()), ("/context/message_uuid", "out-7".into())];
    let data = changed("inbound-message.reaction", &changes)["data"].take();
    assert_eq!(
        (&data["content"]["reaction"], data.get("reply_to")),
        (&json!({ "provider_message_id": "out-7" }), None)
    );
}

#[test]
fn a_messenger_id_is_no_phone() {
    let current = changed("inbound-message.file", &[("/channel", "messenger".into()), ("/profile", Value::Null)]);
    let legacy = changed("inbound-message.v0.1", &[("/from", json!({ "type": "messenger", "id": "15550100002" }))]);
    for event in [current, legacy] {
        assert_eq!(event["channel"], "messenger");
        assert_eq!(event["data"]["from"], json!({ "raw": "15550100002" }));
    }
}

#[test]
fn an_errors_title_is_its_code() {
    for title in [json!(1340), json!("1340")] {
        let event = changed("message-status.rejected", &[("/error/title", title)]);
        assert_eq!((&event["data"]["errors"][0]["code"], event.get("warnings")), (&json!("1340"), None));
    }
}

#[test]
fn one_status_has_one_id_in_both_versions() {
    let id = |name: &str| changed(name, &[("/message_uuid", "out-7".into())])["id"].take();
    assert_eq!(id("message-status.rejected"), id("message-status.v0.1"));
}

#[test]
fn unread_content_is_kept() {
    for kind in ["contact", "poll"] {
        let changes = [("/message_type", kind.into()), ("/file", Value::Null), ("/novelty", json!({ "name": "Bo" }))];
        let event = changed("inbound-message.file", &changes);
        assert_eq!((&event["type"], &event["raw"]["novelty"]["name"]), (&json!("message.received"), &json!("Bo")));
        assert!(event["warnings"][0].is_object());
    }
}

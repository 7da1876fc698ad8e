//! Gupshup's two versions, and what `id` means in each event.

use serde_json::{Value, json};
use wahook::Provider::{self, Gupshup};

use crate::payloads::{example, last, meta, status};

fn version_2(kind: &str, payload: Value) -> Value {
    last(Gupshup, &json!({ "app": "A", "timestamp": 1780000009000u64, "version": 2, "type": kind, "payload": payload }))
}

#[test]
fn whose_id_a_status_has() {
    for (payload, expected) in [
        (
            json!({ "type": "enqueued", "id": "G", "payload": { "whatsappMessageId": "W" } }),
            json!(["accepted", "W", "G"]),
        ),
        (json!({ "type": "failed", "id": "G" }), json!(["failed", null, "G"])),
        (json!({ "type": "failed", "id": "W", "gsId": "G" }), json!(["failed", "W", "G"])),
        (json!({ "type": "delivered", "id": "W", "gsId": "G" }), json!(["delivered", "W", "G"])),
        (json!({ "type": "read", "id": "W" }), json!(["read", "W", null])),
    ] {
        let data = &version_2("message-event", payload)["data"];
        assert_eq!(json!([data["status"], data["message_id"], data["provider_message_id"]]), expected);
    }
}

#[test]
fn a_deletion_is_the_users_and_has_whatsapps_time() {
    let payload =
        json!({ "type": "deleted", "id": "W", "destination": "15550100002", "payload": { "ts": 1780000000 } });
    let event = version_2("message-event", payload);
    assert_eq!((&event["type"], &event["occurred_at"]), (&json!("message.deleted"), &json!("2026-05-28T20:26:40Z")));
    let expected =
        json!({ "direction": "inbound", "from": { "phone": "+15550100002" }, "target": { "message_id": "W" } });
    assert_eq!(event["data"], expected);
}

#[test]
fn a_selections_id_is_its_postback_and_never_the_lists() {
    for (kind, content, id) in [
        ("list_reply", json!({ "title": "Tea", "id": "menu", "postbackText": "row" }), json!("row")),
        ("button_reply", json!({ "title": "Tea", "id": "menu", "reply": "Tea 1" }), Value::Null),
        ("quick_reply", json!({ "text": "Tea", "type": "button", "postbackText": "row" }), json!("row")),
        ("text", json!({ "text": "Tea", "type": "button" }), Value::Null),
    ] {
        let data = &version_2("message", json!({ "id": "W", "type": kind, "payload": content }))["data"];
        let selection = &data["content"]["selection"];
        assert_eq!((&selection["id"], &selection["title"]), (&id, &json!("Tea")), "{kind}");
        assert_eq!(data["correlation_id"], content["id"]);
    }
}

#[test]
fn content_that_is_not_described_is_kept() {
    for kind in ["order", "nfm_reply", "text"] {
        let event = version_2("message", json!({ "id": "W", "type": kind, "payload": { "cart": "Tea" } }));
        assert_eq!(event["type"], "message.received");
        assert!(event["raw"].to_string().contains("Tea") && event["warnings"][0].is_object(), "{event}");
    }
}

#[test]
fn the_apps_id_tells_version_3_from_meta() {
    let mut payload = meta(json!({ "statuses": [status("W", "read")] }));
    assert_eq!(Provider::detect(payload.to_string().as_bytes()), Ok(Provider::Meta));
    payload["gs_app_id"] = "app".into();
    assert_eq!(Provider::detect(payload.to_string().as_bytes()), Ok(Gupshup));
}

#[test]
fn a_status_has_one_id_in_both_versions() {
    let id = |name: &str| last(Gupshup, &example(Gupshup, name, &[]))["id"].take();
    assert_eq!(id("v3.enqueued"), id("message-event.enqueued"));
}

/// Its schema names them one by one, since it has its own `messages`.
#[test]
fn version_3_has_all_of_metas_events() {
    for event in Provider::Meta.definition().events() {
        assert!(Gupshup.definition().events().iter().any(|own| own.name == event.name), "{}", event.name);
    }
}

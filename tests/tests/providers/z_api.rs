//! Z-API, whose `phone` is any chat and whose `ReceivedCallback` is many events.

use serde_json::{Value, json};
use wahook::Provider::ZApi;

use crate::payloads::{events, example, last, types};

fn received(mut members: Value) -> Value {
    let usual = json!({
        "type": "ReceivedCallback", "instanceId": "I", "momment": 1780000000000u64, "messageId": "A",
        "phone": "15550100002", "connectedPhone": "15550100001",
    });
    for (key, value) in usual.as_object().unwrap() {
        members.as_object_mut().unwrap().entry(key).or_insert(value.clone());
    }
    last(ZApi, &members)
}

#[test]
fn a_shared_chat_is_never_a_party() {
    for (phone, kind) in [
        ("120363000000000009-group", "group"),
        ("15550100003-1600000000", "group"),
        ("120363000000000009@newsletter", "newsletter"),
        ("1600000000-broadcast", "broadcast"),
        ("status@broadcast", "story"),
    ] {
        let data = &received(json!({ "phone": phone, "participantPhone": "15550100004" }))["data"];
        assert_eq!(data["chat"], json!({ "kind": kind, "id": phone }));
        assert_eq!(data["from"], json!({ "phone": "+15550100004" }));
        assert_eq!(received(json!({ "phone": phone, "fromMe": true }))["data"].get("to"), None);
    }
}

#[test]
fn a_message_has_one_id_under_a_phone_and_a_lid() {
    let by_lid = received(json!({ "phone": "47000000000002@lid" }));
    assert_eq!(by_lid["data"]["from"], json!({ "lid": "47000000000002@lid" }));
    assert_eq!(by_lid["id"], received(json!({}))["id"]);
}

#[test]
fn an_echos_phone_is_the_recipient() {
    let event = received(json!({ "fromMe": true, "fromApi": false, "senderName": "Shop", "chatName": "Mira" }));
    assert_eq!((&event["type"], &event["data"]["sent_via"]), (&json!("message.echo"), &json!("app")));
    assert_eq!(event["data"]["to"], json!({ "phone": "+15550100002", "name": "Mira" }));
}

#[test]
fn a_placeholder_its_message_an_edit_and_a_deletion_are_four_facts() {
    let text = json!({ "message": "Tea" });
    let found = [
        json!({ "waitingMessage": true }),
        json!({ "text": text }),
        json!({ "text": text, "isEdit": true, "editMessageId": "B" }),
        json!({ "notification": "REVOKE" }),
    ]
    .map(received);
    assert_eq!(found.iter().map(|event| &event["id"]).collect::<std::collections::HashSet<_>>().len(), 4);
    assert_eq!(found[2]["data"]["message_id"], "B");
    assert!(found[2..].iter().all(|event| event["data"]["target"]["message_id"] == "A"));
}

#[test]
fn a_notification_is_no_message() {
    for (notification, expected) in [
        ("CALL_VOICE", "call.updated"),
        ("GROUP_PARTICIPANT_LEAVE", "group.updated"),
        ("CIPHERTEXT", "other"),
        ("SOMETHING_NEW", "other"),
    ] {
        assert_eq!(received(json!({ "notification": notification }))["type"], expected);
    }
    assert_eq!(received(json!({ "notification": null }))["type"], "message.received");
}

#[test]
fn content_under_a_new_key_is_kept() {
    let event = received(json!({ "riddle": { "question": "Tea?" } }));
    assert_eq!(
        (&event["raw"]["riddle"]["question"], &event["warnings"][0]["pointer"]),
        (&json!("Tea?"), &json!("/riddle/question"))
    );
}

#[test]
fn neither_the_businesss_reading_nor_a_hand_over_is_the_users() {
    let read_by_me = example(ZApi, "MessageStatusCallback", &[("/status", "READ_BY_ME".into())]);
    assert_eq!(types(&events(ZApi, &read_by_me)), ["other"]);
    let status =
        |error: Value| last(ZApi, &example(ZApi, "DeliveryCallback", &[("/error", error)]))["data"]["status"].take();
    assert_eq!((status(Value::Null), status("No such user".into())), (json!("accepted"), json!("failed")));
}

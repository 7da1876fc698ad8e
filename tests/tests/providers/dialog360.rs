//! 360dialog's three shapes.

use serde_json::{Value, json};
use wahook::Provider::{self, Dialog360};

use crate::payloads::{as_json, events, example, last, meta, status, text, types};

fn detected(payload: &Value) -> Provider {
    Provider::detect(payload.to_string().as_bytes()).unwrap()
}

#[test]
fn only_listed_partner_events_are_taken_from_pilot_status() {
    let partner = |event: &str| json!({ "id": "e1", "event": event, "data": { "id": "c1" } });
    assert_eq!(detected(&partner("channel_live")), Dialog360);
    assert_eq!(detected(&partner("number.novel")), Provider::PilotStatus);
    assert_eq!(types(&events(Dialog360, &partner("channel_novel"))), ["unknown"]);
    assert_eq!(detected(&meta(json!({ "messages": [text("A", "15550100002")] }))), Provider::Meta);
}

#[test]
fn a_partner_event_is_told_by_its_id() {
    let id = |delivery: &str| last(Dialog360, &example(Dialog360, "channel_running", &[("/id", delivery.into())]));
    assert_eq!(id("e1")["id"], id("e1")["id"]);
    assert_ne!(id("e1")["id"], id("e2")["id"]);
}

#[test]
fn a_voice_note_is_audio() {
    let message =
        json!({ "id": "A", "from": "15550100002", "timestamp": "1780000000", "type": "voice", "voice": { "id": "7" } });
    let event = last(Dialog360, &json!({ "messages": [message] }));
    assert_eq!(event["data"]["content"], json!({ "kind": "audio", "media": { "id": "7", "voice": true } }));
    assert_eq!(event.get("warnings"), None);
}

#[test]
fn a_flat_batch_keeps_what_the_schema_does_not_list() {
    let message = json!({ "id": "A", "timestamp": "1780000000", "type": "ephemeral", "note": "Tea?" });
    let found = events(Dialog360, &json!({ "messages": [message], "statuses": [status("B", "warning")] }));
    assert_eq!(types(&found), ["message.received", "message.status"]);
    assert_eq!(as_json(&found)[0]["raw"], message);
    assert!(found.iter().all(|event| !event.warnings.is_empty()));
    assert_eq!(types(&events(Dialog360, &json!({ "errors": [{ "code": 1014 }] }))), ["other"]);
}

#[test]
fn history_may_count_in_strings() {
    let event = last(Dialog360, &example(Dialog360, "history", &[]));
    assert_eq!(event["data"]["sync"], json!({ "phase": 1, "chunk": 2, "progress": 40 }));
    assert_eq!(event["data"]["direction"], "outbound");
}

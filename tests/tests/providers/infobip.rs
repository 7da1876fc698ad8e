//! Infobip's payloads whose meaning is easy to get wrong.

use serde_json::{Value, json};
use wahook::Provider::Infobip;

use crate::payloads::{example, last};

fn changed(name: &str, changes: &[(&str, Value)]) -> Value {
    last(Infobip, &example(Infobip, name, changes))
}

#[test]
fn an_offset_needs_no_colon() {
    for time in ["2026-06-02T06:00:00.000-0300", "2026-06-02T14:30:00+05:30", "2026-06-02T09:00:00Z"] {
        let event = changed("delivery_report", &[("/results/0/doneAt", time.into())]);
        assert_eq!((&event["occurred_at"], event.get("warnings")), (&json!("2026-06-02T09:00:00Z"), None));
    }
    assert!(changed("delivery_report", &[("/results/0/doneAt", "June".into())])["warnings"][0].is_object());
}

#[test]
fn no_error_is_none_but_a_refusal_still_says_why() {
    assert_eq!(changed("delivery_report", &[])["data"].get("errors"), None);
    let status = json!({ "groupName": "REJECTED", "name": "REJECTED_NO_CREDIT" });
    let data = changed("delivery_report", &[("/results/0/status", status)])["data"].take();
    assert_eq!((&data["status"], &data["errors"]), (&json!("failed"), &json!([{ "code": "REJECTED_NO_CREDIT" }])));
    assert_eq!(data["timeline"].get("delivered_at"), None);
}

#[test]
fn only_a_wamid_is_whatsapps_id() {
    for (id, message_id) in [("wamid.A", json!("wamid.A")), ("E_a", Value::Null)] {
        let data = changed("inbound_message", &[("/results/0/messageId", id.into())])["data"].take();
        assert_eq!((&data["provider_message_id"], &data["message_id"]), (&json!(id), &message_id));
    }
}

#[test]
fn the_contact_tells_the_direction_of_a_seen_report() {
    let swapped = [("/results/0/from", "15550100002".into()), ("/results/0/to", "15550100001".into())];
    assert_eq!(changed("seen_report", &swapped), changed("seen_report", &[]));
}

#[test]
fn a_removed_reaction_has_a_target_and_no_emoji() {
    let data = changed("inbound_message.reaction", &[("/results/0/message/action", "REMOVED".into())])["data"].take();
    assert_eq!(
        (&data["content"]["reaction"], data.get("reply_to")),
        (&json!({ "provider_message_id": "out-7" }), None)
    );
}

#[test]
fn unlisted_kinds_are_kept() {
    let event = changed("inbound_message", &[("/results/0/message", json!({ "type": "POLL", "question": "Tea?" }))]);
    assert_eq!((&event["type"], &event["raw"]["message"]["question"]), (&json!("message.received"), &json!("Tea?")));
    assert_eq!(changed("payment", &[("/content/type", "refund".into())])["type"], "unknown");
    assert_eq!(changed("TEMPLATE_STATUS_UPDATE", &[("/change/type", "TEMPLATE_NEW".into())])["type"], "unknown");
}

//! Twilio's payloads whose meaning is easy to get wrong.

use serde_json::{Value, json};
use wahook::Provider::{self, Twilio};

const INCOMING: &str = "MessageSid=SM1&From=whatsapp%3A%2B15550100002&To=whatsapp%3A%2B15550100001";
const OUTGOING: &str = "MessageSid=SM1&From=whatsapp%3A%2B15550100001&To=whatsapp%3A%2B15550100002";

fn event(envelope: &str, fields: &str) -> Value {
    let body = format!("{envelope}&{fields}");
    assert_eq!(Provider::detect(body.as_bytes()), Ok(Twilio));
    serde_json::to_value(Twilio.normalize(body.as_bytes()).unwrap().pop()).unwrap()
}

#[test]
fn the_kind_is_found_without_a_message_type() {
    for (fields, kind) in [
        ("Body=007", "text"),
        ("Body=&Latitude=1.5&Longitude=-2", "location"),
        ("Body=Yes&ButtonText=Yes", "selection"),
        ("MediaUrl0=a&MediaContentType0=audio%2Fogg", "audio"),
        ("MediaUrl0=a&MediaContentType0=application%2Fpdf", "document"),
        ("MediaUrl0=a&MediaContentType0=image%2Fpng&MessageType=document", "document"),
        ("Body=Hi&ReferralMediaUrl=a&ReferralMediaContentType=image%2Fpng", "text"),
    ] {
        let event = event(INCOMING, fields);
        assert_eq!((&event["data"]["content"]["kind"], event.get("warnings")), (&json!(kind), None), "{fields}");
    }
}

#[test]
fn a_count_of_no_files_is_no_referral() {
    assert_eq!(event(INCOMING, "Body=Hi&ReferralNumMedia=0")["data"].get("referral"), None);
}

#[test]
fn a_messenger_id_is_no_phone() {
    let event = event("MessageSid=SM1&From=messenger%3A15550100002&To=messenger%3A15550100001", "WaId=15550100002");
    assert_eq!((&event["channel"], &event["data"]["from"]), (&json!("messenger"), &json!({ "raw": "15550100002" })));
    assert_eq!(event["account"], json!({ "number_id": "15550100001" }));
}

#[test]
fn either_status_field_tells_a_callback_from_a_message() {
    for (fields, status) in [
        ("MessageStatus=queued", "pending"),
        ("SmsStatus=undelivered", "failed"),
        ("MessageStatus=read&SmsStatus=delivered", "read"),
        ("MessageStatus=held", "held"),
        ("EventType=READ", "read"),
    ] {
        let event = event(OUTGOING, fields);
        assert_eq!((&event["type"], &event["data"]["status"]), (&json!("message.status"), &json!(status)));
        assert_eq!(event["account"]["phone"], "+15550100001");
    }
    assert_eq!(event(INCOMING, "MessageStatus=received&Body=Hi")["type"], "message.received");
    assert_eq!(event(INCOMING, "EventType=onMessageAdded&Body=Hi")["type"], "unknown");
}

#[test]
fn unread_content_is_kept() {
    for fields in ["MessageType=order&Body=Cart", "MessageType=interactive&Body=&Novelty=Cart"] {
        let event = event(INCOMING, fields);
        assert!(event["raw"].to_string().contains("Cart") && event["warnings"][0].is_object(), "{event}");
    }
}

#[test]
fn two_answers_to_requests_to_call_are_two_facts() {
    let answer = "ButtonText=VOICE_CALL_REQUEST&ButtonPayload=REJECTED";
    let [first, second] = ["SM1", "SM2"].map(|sid| event(&INCOMING.replace("SM1", sid), answer));
    assert_eq!(first["data"]["permission"], "none");
    assert_ne!(first["id"], second["id"]);
    assert_eq!(event(INCOMING, "Body=VOICE_CALL_REQUEST")["type"], "message.received");
}

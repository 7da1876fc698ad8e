//! Payloads whose meaning is easy to get wrong.

use serde_json::{Value, json};
use wahook::Provider::{self, Meta, PilotStatus, Waplify, Ycloud};

use crate::payloads::{example, last, meta, meta_change, text};

#[test]
fn the_direction_of_a_synced_message() {
    let (user, business) = ("15550100002", "525555550101");
    for (from, from_me, display, expected) in [
        ("5215555550101", None, Some(business), "outbound"),
        (user, None, Some(business), "inbound"),
        (business, None, None, "outbound"),
        (user, None, None, "inbound"),
        ("15550100009", Some(true), Some(business), "outbound"),
        (business, Some(false), None, "inbound"),
    ] {
        let mut message = text("A", from);
        message["history_context"] = json!({ "from_me": from_me });
        let mut payload =
            meta_change("history", json!({ "history": [{ "threads": [{ "id": user, "messages": [message] }] }] }));
        payload["entry"][0]["changes"][0]["value"]["metadata"]["display_phone_number"] = display.into();
        assert_eq!(last(Meta, &payload)["data"]["direction"], expected, "{from} {from_me:?} {display:?}");
    }
}

#[test]
fn none_is_no_reason() {
    for (provider, name, pointer) in [
        (Meta, "message_template_status_update", "/entry/0/changes/0/value/reason"),
        (Meta, "phone_number_name_update", "/entry/0/changes/0/value/rejection_reason"),
        (Ycloud, "whatsapp.template.reviewed", "/whatsappTemplate/reason"),
        (Ycloud, "whatsapp.phone_number.name_updated", "/whatsappPhoneNumber/rejectionReason"),
    ] {
        let reason =
            |sent: &str| last(provider, &example(provider, name, &[(pointer, sent.into())]))["data"]["reason"].take();
        assert_eq!(reason("SCAM"), "SCAM");
        assert_ne!(reason("NONE"), "NONE");
    }
}

#[test]
fn a_flagged_or_unarchived_template_is_not_its_approval() {
    let [approved, flagged, unarchived] = ["APPROVED", "FLAGGED", "UNARCHIVED"].map(|event| {
        let changes =
            [("/whatsappTemplate/status", "APPROVED".into()), ("/whatsappTemplate/statusUpdateEvent", event.into())];
        last(Ycloud, &example(Ycloud, "whatsapp.template.reviewed", &changes))
    });
    assert_eq!((&flagged["data"]["status"], &unarchived["data"]["event"]), (&json!("flagged"), &json!("unarchived")));
    assert!(approved["id"] != flagged["id"] && approved["id"] != unarchived["id"]);
}

#[test]
fn a_call_says_whether_it_was_answered() {
    let answered = |provider: Provider, payload: Value| last(provider, &payload)["data"]["answered"].as_bool();
    for (duration, expected) in [(json!(40), true), (Value::Null, false)] {
        let call = json!({ "id": "C", "event": "terminate", "status": "COMPLETED", "duration": duration });
        assert_eq!(answered(Meta, meta_change("calls", json!({ "calls": [call] }))), Some(expected));
        let changes = [("/callingTerminate/startTime", Value::Null), ("/callingTerminate/duration", duration.clone())];
        assert_eq!(answered(Ycloud, example(Ycloud, "whatsapp.call.terminate", &changes)), Some(expected));
        assert_eq!(
            answered(PilotStatus, example(PilotStatus, "call.ended", &[("/duration", duration)])),
            Some(expected)
        );
    }
    assert_eq!(answered(Meta, meta_change("calls", json!({ "calls": [{ "id": "C", "event": "connect" }] }))), None);
}

#[test]
fn a_time_is_valid_exactly_when_it_can_be_read() {
    let years = ["2023", "2024", "2100", "2000"].into_iter();
    let dates = years.flat_map(|year| {
        (0..14).flat_map(move |month| [0, 1, 28, 29, 30, 31, 32].map(|day| format!("{year}-{month:02}-{day:02}")))
    });
    let clocks = [
        "23:59:59.5",
        "24:00:00",
        "10:60:00",
        "10:00:00Z",
        "10:00:00+25:00",
        "10:00:001",
        "10:00:00.",
        "10:00:00.1.1",
        "10:00:00 x",
    ];
    for time in dates.map(|date| format!("{date}T10:00:00")).chain(clocks.map(|clock| format!("2026-01-01T{clock}"))) {
        let body = example(Waplify, "webhook.test", &[("/timestamp", time.clone().into())]).to_string();
        assert_eq!(Waplify.validate(body.as_bytes()).is_ok(), wahook::Timestamp::parse(&time).is_some(), "{time}");
    }
    for time in [json!("17800000000000000000"), json!(178_000_000_000_000_000_u64)] {
        let mut message = text("A", "15550100002");
        message["timestamp"] = time;
        assert!(Meta.validate(meta(json!({ "messages": [message] })).to_string().as_bytes()).is_err());
    }
}

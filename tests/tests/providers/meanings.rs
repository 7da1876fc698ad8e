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

#[test]
fn a_thread_tells_the_direction_where_the_business_is_not_named() {
    let (user, business) = ("15550100002", "15550100001");
    for (mut thread, parties, expected) in [
        (json!({ "id": "US.1" }), json!({ "from": user, "from_user_id": "US.1" }), "inbound"),
        (json!({ "id": user }), json!({ "to": user }), "outbound"),
        (json!({ "id": user }), json!({}), "inbound"),
        (json!({ "context": { "wa_id": user } }), json!({ "from": business }), "outbound"),
    ] {
        let mut message = json!({ "id": "A", "timestamp": "1780000000", "type": "text", "text": { "body": "Hi" } });
        message.as_object_mut().unwrap().extend(parties.as_object().unwrap().clone());
        thread["messages"] = json!([message]);
        let mut payload = meta_change("history", json!({ "history": [{ "threads": [thread] }] }));
        payload["entry"][0]["changes"][0]["value"]["metadata"] = json!({ "phone_number_id": "200" });
        assert_eq!(last(Meta, &payload)["data"]["direction"], expected, "{parties}");
    }
}

#[test]
fn a_member_beside_a_group_id_is_the_participant() {
    for recipient_type in [Value::Null, json!("group")] {
        let read_by = |member: &str| {
            let mut status = crate::payloads::status("A", "read");
            (status["group_id"], status["recipient_id"]) = ("G1".into(), member.into());
            status["recipient_type"] = recipient_type.clone();
            last(Meta, &meta(json!({ "statuses": [status] })))
        };
        assert_eq!(read_by("15550100002")["data"]["participant"]["phone"], "+15550100002");
        assert_ne!(read_by("15550100002")["id"], read_by("15550100003")["id"]);
        assert_eq!(read_by("G1")["data"].get("participant"), None);
    }
}

#[test]
fn an_unlisted_preference_keeps_its_word_its_item_and_an_id_of_its_own() {
    let choose = |value: &str| {
        let preference = json!({ "wa_id": "15550100002", "value": value, "timestamp": 1_780_000_000 });
        last(Meta, &meta_change("user_preferences", json!({ "user_preferences": [preference] })))
    };
    assert_eq!(
        (&choose("pause")["data"]["choice"], &choose("pause")["raw"]["value"]),
        (&json!("pause"), &json!("pause"))
    );
    assert_ne!(choose("pause")["id"], choose("block")["id"]);
}

#[test]
fn the_spelling_of_the_business_phone_changes_no_id() {
    for spellings in
        [["+5511987650001", "+551187650001"], ["+525555550101", "+5215555550101"], ["+5491155550101", "+541155550101"]]
    {
        let [usual, other] = spellings.map(|to| {
            let message = json!({ "id": "1", "wamid": "A", "from": "+15550100002", "to": to, "type": "text", "text": { "body": "Hi" } });
            last(Ycloud, &json!({ "id": "e", "type": "whatsapp.inbound_message.received", "whatsappInboundMessage": message }))
        });
        assert_eq!((&usual["type"], &usual["id"]), (&json!("message.received"), &other["id"]));
    }
}

#[test]
fn a_call_of_no_length_was_not_answered_and_has_no_times() {
    let call = json!({ "id": "C", "event": "terminate", "duration": 0, "start_time": "0", "end_time": "0" });
    let ycloud = json!({ "wacid": "C", "status": "COMPLETED", "duration": 0, "startTime": 0, "endTime": 0 });
    for event in [
        last(Meta, &meta_change("calls", json!({ "calls": [call] }))),
        last(Ycloud, &json!({ "id": "e", "type": "whatsapp.call.terminate", "callingTerminate": ycloud })),
        last(PilotStatus, &json!({ "event": "call.ended", "callId": "C", "status": "COMPLETED", "duration": 0 })),
    ] {
        assert_eq!(event["data"]["answered"], false, "{event}");
        assert!(!event.to_string().contains("1970"), "{event}");
    }
}

#[test]
fn errors_reach_every_event_that_a_message_can_become() {
    let permission = json!({ "type": "call_permission_reply", "call_permission_reply": { "response": "accept" } });
    for (key, part) in [
        ("revoke", json!({ "original_message_id": "B" })),
        ("interactive", permission),
        ("system", json!({ "type": "user_changed_number", "wa_id": "15550100003" })),
    ] {
        let message = json!({ "id": "A", "from": "15550100002", "type": key, key: part, "errors": [{ "code": 1 }] });
        let event = last(Meta, &meta(json!({ "messages": [message], "errors": [{ "code": 2 }] })));
        assert_eq!(event["data"]["errors"], json!([{ "code": "1" }, { "code": "2" }]), "{event}");
    }
}

#[test]
fn a_side_field_does_not_make_up_for_renamed_content() {
    for (kind, part, unread) in [
        ("location", json!({ "lat": 1.5, "name": "Home" }), "lat"),
        ("image", json!({ "media_id": "7", "mime_type": "image/png" }), "media_id"),
        ("reaction", json!({ "message_id": "B", "text": "👍" }), "text"),
        ("system", json!({ "type": "user_changed_number", "new_number": "15550100003" }), "new_number"),
    ] {
        let message = json!({ "id": "A", "from": "15550100002", "timestamp": "1780000000", "type": kind, kind: part });
        let event = last(Meta, &meta(json!({ "messages": [message] })));
        assert_eq!(event["raw"][kind][unread], part[unread], "{event}");
    }
}

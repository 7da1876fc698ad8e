//! A fault costs as little as it can, and what is said about it is safe to log.

use fastrand::Rng;
use serde_json::{Value, json};
use wahook::{Event, Provider};
use wahook_tests::{examples, examples_of, pointers};

use crate::mutations::mutate;
use crate::payloads::{as_json, contact, events, meta, status, text, types, value};

fn warned(events: &[Event]) -> Vec<Vec<String>> {
    let short = |pointer: &str| pointer.rsplit("/value").next().unwrap().to_owned();
    events.iter().map(|event| event.warnings.iter().map(|warning| short(&warning.pointer)).collect()).collect()
}

#[test]
fn damage_to_one_item_leaves_the_others_unchanged() {
    let messages = "/entry/0/changes/0/value/messages";
    let payloads = examples_of(Provider::Meta).into_iter().map(|example| example.json());
    let items: Vec<Value> = payloads.filter_map(|payload| payload.pointer(messages)?.get(0).cloned()).collect();
    assert!(items.len() > 10);
    let mut rng = Rng::with_seed(3);
    for _ in 0..1500 {
        let mut batch: Vec<Value> = (0..4).map(|_| rng.choice(&items).unwrap().clone()).collect();
        let normalize = |batch: &[Value]| {
            events(Provider::Meta, &meta(json!({ "contacts": [contact("15550100002", "Ana")], "messages": batch })))
        };
        let (mut before, damaged) = (normalize(&batch), rng.usize(..batch.len()));
        for _ in 0..rng.u8(1..4) {
            mutate(&mut batch[damaged], rng.choice(&items).unwrap(), &mut rng);
        }
        let mut after = normalize(&batch);
        assert_eq!(after.remove(damaged).pointer, before.remove(damaged).pointer);
        assert_eq!(after, before, "{}", batch[damaged]);
    }
}

#[test]
fn a_warning_goes_to_the_events_that_it_touches() {
    let contacts = [contact("15550100002", "Ana"), json!({ "wa_id": "15550100003", "profile": { "name": 7 } })];
    let mut payload =
        meta(json!({ "contacts": contacts, "messages": [text("A", "15550100002"), text("B", "15550100003")] }));
    assert_eq!(warned(&events(Provider::Meta, &payload)), [vec![], vec!["/contacts/1/profile/name"]]);

    payload["entry"][0]["changes"][0]["value"]["contacts"] = json!([]);
    payload["entry"][0]["changes"][0]["value"]["metadata"]["phone_number_id"] = json!(null);
    assert_eq!(warned(&events(Provider::Meta, &payload)), [["/metadata/phone_number_id"]; 2]);
}

#[test]
fn a_payload_always_gives_an_event() {
    for (payload, expected) in [
        (meta(json!({})), vec!["other"]),
        (meta(json!({ "messages": [] })), vec!["other"]),
        (meta(json!({ "messages": "lost", "statuses": [status("A", "read")] })), vec!["invalid", "message.status"]),
        (
            meta(json!({ "messages": [5, { "type": "text" }, { "text": { "body": "No id" } }] })),
            vec!["invalid", "invalid", "message.received"],
        ),
        (json!({ "object": "whatsapp_business_account", "entry": [] }), vec!["other"]),
        (json!({ "object": "whatsapp_business_account" }), vec!["invalid"]),
        (json!(null), vec!["invalid"]),
    ] {
        assert_eq!(types(&events(Provider::Meta, &payload)), expected, "{payload}");
    }
}

#[test]
fn events_keep_the_order_of_the_payload() {
    let (messages, statuses) = (json!([text("A", "15550100002")]), json!([status("B", "read")]));
    let envelope = meta(json!({ "members": 0 })).to_string();
    for (members, expected) in [
        (format!(r#""messages":{messages},"statuses":{statuses}"#), ["message.received", "message.status"]),
        (format!(r#""statuses":{statuses},"messages":{messages}"#), ["message.status", "message.received"]),
    ] {
        let body = envelope.replace(r#""members":0"#, &members);
        assert_eq!(types(&Provider::Meta.normalize(body.as_bytes()).unwrap()), expected);
    }
}

#[test]
fn a_long_list_of_contacts_is_joined_by_key() {
    let phone = |n: usize| format!("1555{n:07}");
    let contacts: Vec<Value> = (0..50).rev().map(|n| contact(&phone(n), &format!("Name {n}"))).collect();
    let messages: Vec<Value> = (0..50).map(|n| text(&format!("wamid.{n}"), &phone(n))).collect();
    let events = as_json(&events(Provider::Meta, &meta(json!({ "contacts": contacts, "messages": messages }))));
    for n in 0..50 {
        assert_eq!(
            events[n]["data"]["from"],
            json!({ "phone": format!("+{}", phone(n)), "name": format!("Name {n}") })
        );
    }
}

#[test]
fn a_time_is_read_in_any_form_and_a_bad_one_gives_way_to_the_envelopes() {
    for (time, expected, warnings) in [
        (json!(1_780_000_000), "2026-05-28T20:26:40Z", 0),
        (json!(1_780_000_000_123_u64), "2026-05-28T20:26:40.123Z", 0),
        (json!("1780000000"), "2026-05-28T20:26:40Z", 1),
        (json!("2026-05-28T17:26:40-03:00"), "2026-05-28T20:26:40Z", 1),
        (json!("7"), "2026-06-01T00:00:00Z", 1),
        (json!("some time ago"), "2026-06-01T00:00:00Z", 1),
    ] {
        let data = json!({ "message_id": "A", "to": "15550100002@s.whatsapp.net", "status": "read", "is_group": false, "timestamp": time });
        let payload = json!({
            "event": "message.status", "event_id": "evt_1", "api_version": "2026-04", "channel_id": "inst_1",
            "occurred_at": "2026-06-01T00:00:00Z", "data": data,
        });
        let event = events(Provider::Whatisup, &payload).remove(0);
        assert_eq!(
            (event.occurred_at.unwrap().to_string().as_str(), event.warnings.len()),
            (expected, warnings),
            "{time}"
        );
    }
}

#[test]
fn media_without_an_id_or_any_detail_is_still_a_message() {
    let received = |file: &str| {
        let data = json!({ "from": "15550100002@s.whatsapp.net", "body": { "type": "image", "file": file } });
        events(Provider::Whatisup, &json!({ "event": "message.received", "data": data })).remove(0)
    };
    let [first, second] = ["a.jpg", "b.jpg"].map(received);
    assert_ne!(first.id, second.id);
    assert_eq!(as_json(&[first])[0]["data"]["content"], json!({ "kind": "image" }));
}

#[test]
fn a_lone_surrogate_costs_one_character_of_one_item() {
    let body = meta(json!({ "messages": [text("A", "15550100002"), text("B", "15550100002")] })).to_string();
    let events = Provider::Meta.normalize(body.replacen("Hello", r"Hi \ud83d", 1).as_bytes()).unwrap();
    assert_eq!(as_json(&events)[0]["data"]["content"]["text"], "Hi \u{fffd}");
    assert_eq!(warned(&events), [vec!["/messages/0/text/body"], vec![]]);
}

#[test]
fn a_typed_payload_keeps_a_bad_optional_field_and_names_a_bad_required_one() {
    let mut bare = value(json!({ "messages": [text("A", "15550100002")] }));
    bare["messages"][0]["from"] = 7.into();
    let typed: wahook::meta::MessagesValue = serde_json::from_value(bare).unwrap();
    let message = &typed.messages.unwrap()[0];
    assert_eq!((&message.from, &message.extra["from"]), (&None, &json!(7)));

    let error =
        wahook::meta::Webhook::parse(meta(json!({ "statuses": [status("A", "read"), { "id": 7 }] })).to_string())
            .unwrap_err();
    assert_eq!(error.to_string(), "/entry/0/changes/0/value/statuses/1/id: expected string, found integer");
}

#[test]
fn messages_hold_nothing_from_the_payload() {
    const PRIVATE: &str = "98765432109";
    let mut violations = 0;
    for example in examples() {
        let original = example.json();
        for (pointer, replacement) in pointers(&original)
            .into_iter()
            .zip([json!(format!("x{PRIVATE}")), json!(98_765_432_109_u64)].into_iter().cycle())
        {
            let mut payload = original.clone();
            *payload.pointer_mut(&pointer).unwrap() = replacement;
            let body = payload.to_string();
            let verdict = example.provider.validate(body.as_bytes());
            let warnings: Vec<_> =
                events(example.provider, &payload).into_iter().flat_map(|event| event.warnings).collect();
            let cut_off = example.provider.validate(&body.as_bytes()[..body.find(PRIVATE).unwrap() + PRIVATE.len()]);
            assert!(!format!("{verdict:?} {warnings:?} {cut_off:?}").contains(PRIVATE), "{verdict:?}");
            violations += warnings.len();
        }
    }
    assert!(violations > 1000);
}

//! Event ids. Users store them, so the literal values here may never change.

use std::collections::HashSet;

use serde_json::{Value, json};
use wahook::Provider;
use wahook_tests::{examples, pointers};

use crate::payloads::{contact, events, example, meta, meta_change, status, text, value};

fn id(provider: Provider, payload: &Value) -> String {
    events(provider, payload).last().unwrap().id.to_string()
}

fn vobiz(delivery: &str, time: &str, payload: Value) -> Value {
    json!({ "event_id": delivery, "event_type": "message.inbound", "account_id": "MA_1", "occurred_at": time, "payload": payload })
}

fn disconnect(delivery: &str, time: &str) -> Value {
    json!({ "id": delivery, "event": "number.disconnected", "data": { "numberId": "n1", "createdAt": time } })
}

fn novelty(delivery: &str, detail: u32) -> Value {
    json!({ "id": delivery, "type": "rcs.new", "apiVersion": "v2", "createTime": "2026-01-01T00:00:00Z", "rcs": [detail, 1.5, null] })
}

#[test]
fn ids_never_change() {
    let message = meta(json!({ "messages": [text("wamid.A1", "15550100002")] }));
    for (provider, payload, expected) in [
        (Provider::Meta, message, "1ec42e3832de0738450ee2ca0838bf8f"),
        (Provider::Meta, meta(json!({ "statuses": [status("wamid.A1", "read")] })), "849cfcc8ad9c1e00bdfbb0c3105ee564"),
        (Provider::PilotStatus, disconnect("d1", "2026-01-01T00:00:00Z"), "17ace1e4cc9c3df174f78624a4fc1f31"),
        (Provider::Ycloud, novelty("evt_1", 1), "7a27f349ea3022b094386132c7c35380"),
    ] {
        assert_eq!(id(provider, &payload), expected);
    }
}

#[test]
fn one_fact_has_one_id_in_any_batch_position_or_envelope() {
    let message = text("wamid.A1", "15550100002");
    let alone = json!({ "messages": [message] });
    let in_a_batch =
        json!({ "contacts": [contact("15550100002", "Ana")], "messages": [text("wamid.A0", "15550100003"), message] });
    let expected = id(Provider::Vobiz, &vobiz("d1", "2026-01-01T00:00:00Z", meta(alone.clone())));
    assert_eq!(id(Provider::Vobiz, &vobiz("d2", "2026-01-02T00:00:00Z", meta(in_a_batch))), expected);
    assert_eq!(id(Provider::Vobiz, &vobiz("d3", "2026-01-03T00:00:00Z", value(alone))), expected);

    let time = "2026-01-01T00:00:00Z";
    assert_eq!(id(Provider::PilotStatus, &disconnect("d1", time)), id(Provider::PilotStatus, &disconnect("d2", time)));
    assert_eq!(id(Provider::Ycloud, &novelty("evt_1", 1)), id(Provider::Ycloud, &novelty("evt_2", 1)));
}

#[test]
fn the_order_of_keys_and_the_layout_do_not_count() {
    for example in examples() {
        let mut sorted = example.json();
        sorted.sort_all_objects();
        let ids = |events: Vec<wahook::Event>| events.into_iter().map(|event| event.id).collect::<HashSet<_>>();
        assert_eq!(ids(events(example.provider, &sorted)), ids(example.provider.normalize(&example.body).unwrap()));
    }
}

#[test]
fn two_facts_have_two_ids() {
    let edit = |text: &str, time: &str| {
        let edit = json!({ "original_message_id": "A", "message": { "type": "text", "text": { "body": text } } });
        json!({ "from": "15550100002", "id": "A", "timestamp": time, "type": "edit", "edit": edit })
    };
    let read_by = |member: &str| {
        let mut read = status("A", "read");
        (read["recipient_type"], read["recipient_participant_id"]) = ("group".into(), member.into());
        read
    };
    let placeholder = json!({ "from": "15550100002", "id": "A", "timestamp": "1780000000", "type": "unsupported" });
    let batch = meta(json!({
        "messages": [placeholder, text("A", "15550100002"), text("B", "15550100002"), edit("x", "1780000001"), edit("y", "1780000001"), edit("x", "1780000002")],
        "statuses": [status("A", "sent"), status("A", "read"), status("B", "read"), read_by("15550100003"), read_by("15550100004")],
    }));
    assert_eq!(events(Provider::Meta, &batch).iter().map(|event| event.id).collect::<HashSet<_>>().len(), 11);

    let [first, second] = ["2026-01-01T00:00:00Z", "2026-01-01T00:05:00Z"].map(|time| disconnect("d1", time));
    assert_ne!(id(Provider::PilotStatus, &first), id(Provider::PilotStatus, &second));
    assert_ne!(id(Provider::Ycloud, &novelty("evt_1", 1)), id(Provider::Ycloud, &novelty("evt_1", 2)));
}

#[test]
fn an_id_does_not_depend_on_what_a_look_up_finds() {
    let user = "US.20000000000000000002";
    let permission = json!({ "type": "call_permission_reply", "call_permission_reply": { "response": "accept" } });
    let time = "1780000000";
    let status = json!({ "id": "A", "status": "read", "timestamp": time, "recipient_participant_user_id": user });
    let answer = json!({ "id": "A", "timestamp": time, "from_user_id": user, "interactive": permission });
    let change = json!({ "type": "user_changed_number", "wa_id": "15550100004" });
    let ids = json!({ "previous": "US.1", "current": user });
    for (field, batch, item) in [
        ("messages", "statuses", status),
        ("messages", "messages", answer),
        ("messages", "messages", json!({ "id": "A", "timestamp": time, "from": "15550100002", "system": change })),
        ("messages", "messages", json!({ "timestamp": time, "from_user_id": user, "text": { "body": "No id" } })),
        ("user_preferences", "user_preferences", json!({ "user_id": user, "value": "stop", "timestamp": time })),
        ("user_id_update", "user_id_update", json!({ "user_id": ids, "timestamp": time })),
    ] {
        let mut members = json!({ batch: [item] });
        let alone = events(Provider::Meta, &meta_change(field, members.clone())).remove(0);
        members["contacts"] = json!([{ "wa_id": "15550100002", "user_id": user }]);
        let joined = events(Provider::Meta, &meta_change(field, members)).remove(0);
        assert_ne!(joined.data, alone.data);
        assert_eq!(joined.id, alone.id, "{}", alone.data.type_name());
    }
}

#[test]
fn a_message_without_an_id_is_told_by_its_delivery() {
    let received = |delivery: &str, sent: &str, body: Value| {
        let changes = [
            ("/event_id", delivery.into()),
            ("/occurred_at", sent.into()),
            ("/data/message_id", Value::Null),
            ("/data/body", body),
        ];
        id(Provider::Whatisup, &example(Provider::Whatisup, "message.received", &changes))
    };
    for body in [json!("1"), json!({ "type": "image" })] {
        let first = received("evt_1", "2026-05-12T09:04:00Z", body.clone());
        assert_eq!(received("evt_1", "2026-05-12T09:04:30Z", body.clone()), first);
        assert_ne!(received("evt_2", "2026-05-12T09:04:00Z", body), first);
    }
}

#[test]
fn users_and_steps_that_the_model_cannot_name_are_still_told_apart() {
    let read_by = |parent: &str| json!({ "id": "A", "status": "read", "timestamp": "1780000000", "recipient_type": "group", "recipient_id": "G", "recipient_participant_parent_user_id": parent });
    let offer =
        |sdp: &str| json!({ "id": "C", "event": "media_update", "session": { "sdp_type": "offer", "sdp": sdp } });
    for payload in [
        meta(json!({ "statuses": [read_by("US.ENT.1"), read_by("US.ENT.2")] })),
        meta_change("calls", json!({ "calls": [offer("v=0 a"), offer("v=0 b")] })),
        meta(json!({ "messages": [text("A", "15550100002")], "pinned": ["A"], "unpinned": ["A"] })),
    ] {
        let events = events(Provider::Meta, &payload);
        assert_eq!(events.iter().map(|event| event.id).collect::<HashSet<_>>().len(), events.len(), "{payload}");
    }
    let opt_out = |name: &str| {
        let preference = json!({ "contactName": name, "value": "stop", "timestamp": "1780000000000" });
        id(Provider::Ycloud, &json!({ "type": "whatsapp.user.preferences", "whatsappUserPreference": preference }))
    };
    assert_ne!(opt_out("Ana"), opt_out("Bo"));
}

/// What makes a fact, written from the docs' table rather than from the code. Equal for one fact, and only for one.
fn fact(event: &Value) -> Option<Value> {
    let (data, account) = (&event["data"], &event["account"]);
    let first =
        |object: &Value, keys: &str| keys.split(' ').map(|key| object[key].clone()).find(|value| !value.is_null());
    let who = |key: &str| first(&data[key], "phone lid user_id email raw username parent_user_id");
    let all = |keys: &str| keys.split(' ').map(|key| data[key].clone()).collect::<Value>();
    let occasion = json!([first(account, "number_id phone waba_id id"), event.get("occurred_at")?]);
    let message = || {
        Some(json!([
            first(data, "message_id provider_message_id")?,
            first(account, "number_id phone"),
            data["content"]["kind"]
        ]))
    };
    let values = match event["type"].as_str()? {
        "message.received" | "message.echo" | "message.history" => message()?,
        "message.edited" => json!([message()?, data["target"], data["content"]["text"], event["occurred_at"]]),
        "message.deleted" => json!([message()?, data["target"]]),
        "message.status" => json!([
            first(data, "provider_message_id message_id"),
            data["status"],
            who("participant"),
            who("to").filter(|_| event["channel"] == "email")
        ]),
        "call.updated" => json!([first(data, "call_id provider_call_id")?, data["state"], data["session"]["type"]]),
        "call.permission" => json!([occasion, who("from")?, who("to"), data["permission"]]),
        "number.updated" => json!([occasion, all("state reason")]),
        "number.qr" => json!([occasion, data["qr"]]),
        "number.quality" => json!([occasion, all("rating messaging_limit event")]),
        "number.name" => json!([occasion, all("decision name")]),
        "template.status" | "template.category" | "template.quality" => {
            json!([occasion, all("template_id name language status category rating")])
        }
        "contact.resolved" => json!([account["number_id"], data["contact"]]),
        "contact.changed" => {
            json!([occasion, who("previous"), who("contact"), data["previous"]["user_id"], data["contact"]["user_id"]])
        }
        "contact.preference" => json!([occasion, who("contact")?, all("category opted_in")]),
        _ => return None,
    };
    Some(json!([event["provider"], event["type"], values]))
}

#[test]
fn changing_any_value_changes_the_id_exactly_when_it_changes_the_fact() {
    let (mut rng, mut types, mut changed) = (fastrand::Rng::with_seed(10), HashSet::new(), 0);
    for example in examples() {
        // Look-ups are tested above. Here an event's parties are its item's own.
        let mut original = example.json();
        let looked_up = ["/value/contacts", "/payload/contacts", "Group/contacts"];
        for pointer in pointers(&original).iter().filter(|at| looked_up.iter().any(|end| at.ends_with(end))) {
            *original.pointer_mut(pointer).unwrap() = json!([]);
        }
        let before = events(example.provider, &original);
        for pointer in pointers(&original) {
            let mut payload = original.clone();
            let Some(Value::String(text)) = payload.pointer_mut(&pointer) else { continue };
            let Some(at) = text.rfind(|c: char| c.is_ascii_digit()) else { continue };
            let digit = (text.as_bytes()[at] - b'0' + rng.u8(1..10)) % 10;
            text.replace_range(at..=at, &digit.to_string());
            for (before, after) in before.iter().zip(events(example.provider, &payload)) {
                let [old, new] = [before, &after].map(|event| fact(&serde_json::to_value(event).unwrap()));
                if let (Some(old), Some(new)) = (old, new) {
                    assert_eq!(before.id == after.id, old == new, "{}/{} at {pointer}", example.provider, example.name);
                    changed += usize::from(old != new);
                    types.insert(before.data.type_name());
                }
            }
        }
    }
    assert!(changed > 150 && types.len() >= 18, "{changed} changes in {types:?}");
}

//! Mappings for values in a roundabout shape: composite, wrapped, numbered, split or encoded.

use serde_json::{Value, json};
use wahook::Normalize;

mod provider {
    wahook::provider!("schemas/roundabout");
}

fn event(payload: Value) -> Value {
    let body = payload.to_string();
    let events = provider::DEFINITION.normalize(body.as_bytes()).unwrap();
    assert_eq!(provider::Webhook::parse(&body).unwrap().normalize(), events);
    assert_eq!(events.len(), 1);
    serde_json::to_value(&events[0]).unwrap()
}

/// The data of a message with these fields.
fn message(mut fields: Value) -> Value {
    fields["id"] = "true_1@c.us_3EB0".into();
    event(fields)["data"].clone()
}

#[test]
fn a_part_of_a_value_is_taken() {
    assert_eq!(message(json!({}))["message_id"], "3EB0");
    for from in ["wa:+15550100002", "+15550100002"] {
        assert_eq!(message(json!({ "from": from }))["from"], json!({ "phone": "+15550100002" }));
    }
}

#[test]
fn a_listed_value_beats_a_pattern_wherever_it_stands() {
    for (mime, kind) in [("image/jpeg", "image"), ("picture", "image"), ("image/webp", "sticker"), ("audio", "audio")] {
        assert_eq!(message(json!({ "mime": mime }))["content"]["kind"], kind);
    }
    assert_eq!(message(json!({ "from": "12-group" }))["chat"], json!({ "kind": "group", "id": "12-group" }));
    assert_eq!(event(json!({ "state": "line_up" }))["data"]["state"], "connected");
    assert_eq!(event(json!({ "state": "line_down" }))["data"]["state"], "disconnected");
}

#[test]
fn a_star_that_the_schema_lists_is_no_pattern() {
    assert_eq!(event(json!({ "state": "a*b" }))["type"], "other");
    assert_eq!(event(json!({ "state": "a-b", "id": "a_b_c" }))["type"], "message.received");
}

#[test]
fn all_fills_a_part_from_each_piece_and_the_first_wins() {
    let both = message(json!({ "from": "47000000000001@lid", "alias": "15550100002@c.us" }));
    assert_eq!(both["from"], json!({ "phone": "+15550100002", "lid": "47000000000001@lid" }));
    assert_eq!(message(json!({ "from": "15550100002", "alias": "15550100003" }))["from"]["phone"], "+15550100002");
}

#[test]
fn wrappers_nest_to_any_depth() {
    let wrapped = json!({ "fading": { "message": { "once": { "once": { "text": "Hi" } } } } });
    assert_eq!(message(json!({ "message": wrapped }))["content"], json!({ "kind": "text", "text": "Hi" }));
}

#[test]
fn unread_content_within_a_wrapper_is_kept() {
    let event = event(json!({ "id": "a_b_c", "message": { "once": { "novelty": "Hi" } } }));
    assert_eq!(event["warnings"][0]["pointer"], "/message/once/novelty");
    assert_eq!(event["raw"]["message"]["once"]["novelty"], "Hi");
}

#[test]
fn always_stands_alone_and_a_field_within_keeps_its_siblings() {
    assert_eq!(message(json!({ "message": {} }))["content"], json!({ "kind": "text" }));
    let amended = message(json!({ "message": { "text": "Hi" }, "caption": "Ho" }));
    assert_eq!(amended["content"], json!({ "kind": "text", "text": "Ho" }));
    assert_eq!(message(json!({})).get("content"), None);
}

#[test]
fn numbered_fields_keep_their_order_and_their_partners() {
    let content = &message(json!({ "Url10": "c", "Url2": "b", "Type10": "z", "Url0": "a", "Type0": "x" }))["content"];
    assert_eq!(content["media"], json!({ "url": "a", "mime_type": "x" }));
    assert_eq!(content["more_media"], json!([{ "url": "b" }, { "url": "c", "mime_type": "z" }]));
}

#[test]
fn json_in_a_string_is_read_and_other_text_gives_nothing() {
    let data = message(json!({ "profile": r#"{"name": "Zo\u00eb", "ad": "7"}"# }));
    assert_eq!((&data["from"]["name"], &data["referral"]["source_id"]), (&json!("Zoë"), &json!("7")));
    assert_eq!(message(json!({ "profile": "{\"name\":" })).get("from"), None);
}

#[test]
fn a_number_in_two_halves_is_joined() {
    for at in [json!(1_780_000_000_123_i64), json!({ "low": 1_883_539_579, "high": 414 })] {
        assert_eq!(event(json!({ "state": "line_up", "at": at }))["occurred_at"], "2026-05-28T20:26:40.123Z");
    }
    let signed_low = json!({ "state": "line_up", "at": { "low": -1, "high": 414 } });
    assert_eq!(event(signed_low)["occurred_at"], "2026-06-25T18:17:07.839Z");
}

#[test]
fn an_occasion_tells_happenings_apart_and_is_no_time() {
    let [first, second] = ["10:00", "10:01"].map(|clock| event(json!({ "state": "line_up", "clock": clock })));
    assert_ne!(first["id"], second["id"]);
    assert_eq!(first.get("occurred_at"), None);
}

#[test]
fn the_only_member_is_read_with_its_key() {
    let reply_to = |quotes: Value| message(json!({ "quotes": quotes }))["reply_to"].take();
    assert_eq!(reply_to(json!({ "A": "Hi" })), json!({ "message_id": "A", "text": "Hi" }));
    for quotes in [json!({}), json!({ "A": "Hi", "B": "Ho" })] {
        assert_eq!(reply_to(quotes), Value::Null);
    }
}

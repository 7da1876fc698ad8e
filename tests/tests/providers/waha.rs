//! The traps in WAHA's payloads.

use serde_json::{Value, json};
use wahook::Provider::Waha;

use crate::payloads::{example, last};

const GROUP: &str = "120363000000000042@g.us";

fn event(name: &str, changes: &[(&str, Value)]) -> Value {
    last(Waha, &example(Waha, name, changes))
}

#[test]
fn a_message_has_one_id_under_each_name_and_address() {
    let id = "false_15550100002@c.us_3EB0AA0000000000000001";
    let again = [("/event", "message.any".into()), ("/id", "evt_2".into()), ("/payload/id", id.into())];
    assert_eq!(event("message", &again)["id"], event("message", &[])["id"]);
}

#[test]
fn two_numbers_in_sessions_of_one_name_have_two_ids() {
    let other = event("message.voice", &[("/me/id", "15550100009@c.us".into())]);
    assert_ne!(other["id"], event("message.voice", &[])["id"]);
}

#[test]
fn a_waiting_message_does_not_take_the_id_of_the_decrypted_one() {
    assert_ne!(event("message", &[("/event", "message.waiting".into())])["id"], event("message", &[])["id"]);
}

#[test]
fn the_recipient_is_the_chat_on_each_engine() {
    let noweb = [("/payload/from", "15550100002@c.us".into()), ("/payload/to", Value::Null)];
    for changes in [&noweb[..], &[]] {
        assert_eq!(event("message.any", changes)["data"]["to"], json!({ "phone": "+15550100002" }));
    }
}

#[test]
fn the_businesss_own_group_message_is_an_echo_whatever_from_me_says() {
    for own in ["15550100001@c.us", "47000000000001@lid"] {
        let found = event("message.voice", &[("/payload/participant", own.into())]);
        assert_eq!((&found["type"], &found["data"]["chat"]["id"]), (&json!("message.echo"), &json!(GROUP)));
        assert_eq!(found["data"].get("to"), None);
    }
}

#[test]
fn the_engine_tells_the_kind_before_the_media_type_does() {
    let media = ("/payload/media", json!({ "mimetype": "image/webp" }));
    for (data, kind) in [
        (json!({}), "image"),
        (json!({ "type": "sticker" }), "sticker"),
        (json!({ "message": { "stickerMessage": {} } }), "sticker"),
        (json!({ "Message": { "documentMessage": {} } }), "document"),
    ] {
        let found = event("message.voice", &[media.clone(), ("/payload/_data", data)]);
        assert_eq!(found["data"]["content"]["kind"], kind);
    }
}

#[test]
fn content_that_is_not_read_comes_with_raw() {
    for data in [json!({ "message": { "eventMessage": { "name": "Tasting" } } }), json!({ "type": "scheduled_event" })]
    {
        let found = event("message", &[("/payload/body", Value::Null), ("/payload/_data", data)]);
        assert!(found["raw"].is_object() && found["warnings"][0].is_object(), "{found}");
    }
}

#[test]
fn only_a_groups_receipt_has_a_participant() {
    let named = event("message.ack", &[("/payload/participant", "15550100002@c.us".into())]);
    assert_eq!(named["id"], event("message.ack", &[])["id"]);
    let other = event("message.ack.group", &[("/payload/participant", "15550100003@c.us".into())]);
    assert_ne!(other["id"], event("message.ack.group", &[])["id"]);
}

#[test]
fn votes_that_have_their_polls_id_are_two_facts() {
    let vote = |delivery: &str| event("poll.vote", &[("/engine", "WEBJS".into()), ("/id", delivery.into())]);
    assert_ne!(vote("evt_1")["id"], vote("evt_2")["id"]);
}

#[test]
fn a_votes_time_may_be_in_milliseconds() {
    let found = event("poll.vote", &[("/payload/vote/timestamp", 1_780_391_700_000_u64.into())]);
    assert_eq!(found["occurred_at"], event("poll.vote", &[])["occurred_at"]);
}

#[test]
fn an_id_tells_the_businesss_own_message_where_the_flag_does_not() {
    for (name, flag) in [("message", Value::Null), ("message.reaction", false.into()), ("message.edited", false.into())]
    {
        let changes = [("/payload/id", "true_15550100002@c.us_3EB0".into()), ("/payload/fromMe", flag)];
        assert_eq!(event(name, &changes)["data"]["direction"], "outbound", "{name}");
    }
}

#[test]
fn a_vote_does_not_take_its_polls_id() {
    let id = json!(format!("true_{GROUP}_3EB0"));
    let changes = [("/engine", Value::Null), ("/payload/vote/id", id.clone()), ("/payload/poll/id", id)];
    assert_eq!(event("poll.vote", &changes)["data"].get("message_id"), None);
}

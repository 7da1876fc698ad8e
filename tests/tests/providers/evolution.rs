//! The traps in Evolution API's payloads.

use serde_json::{Value, json};
use wahook::Provider::Evolution;

use crate::payloads::{example, last};

const PHONE: &str = "15550100002@s.whatsapp.net";
const LID: &str = "47000000000002@lid";

fn event(name: &str, changes: &[(&str, Value)]) -> Value {
    last(Evolution, &example(Evolution, name, changes))
}

fn upsert(message: Value) -> Value {
    event("messages.upsert", &[("/data/message", message), ("/data/contextInfo", Value::Null)])
}

#[test]
fn a_phone_and_a_lid_are_found_in_any_field() {
    let usual = event("messages.upsert", &[]);
    for mut key in [
        json!({ "remoteJid": LID, "senderPn": PHONE }),
        json!({ "remoteJid": PHONE, "senderLid": LID }),
        json!({ "remoteJid": PHONE, "previousRemoteJid": LID, "participant": "" }),
        json!({ "remoteJid": "120363000000000042@g.us", "participant": LID, "participantAlt": PHONE }),
    ] {
        key["id"] = usual["data"]["message_id"].clone();
        let found = event("messages.upsert", &[("/data/key", key)]);
        assert_eq!(found["data"]["from"], json!({ "phone": "+15550100002", "lid": LID, "name": "Rita" }));
        assert_eq!(found["id"], usual["id"]);
    }
}

#[test]
fn the_envelopes_clock_is_an_occasion_and_no_time() {
    let first = event("connection.update", &[]);
    let second = event("connection.update", &[("/date_time", "2026-06-02T07:00:00.000Z".into())]);
    assert_eq!(first.get("occurred_at"), None);
    assert_ne!(first["id"], second["id"]);
}

#[test]
fn secrets_reach_no_event_and_no_id() {
    for name in ["chats.set", "not.listed"] {
        let found = event("chats.set", &[("/event", name.into())]);
        assert!(!found.to_string().contains("invented-api-token") && !found.to_string().contains("hook-secret"));
        let copy = event("chats.set", &[("/event", name.into()), ("/destination", "https://all.example".into())]);
        assert_eq!(found["id"], copy["id"]);
    }
}

#[test]
fn wrappers_nest_and_only_the_gateways_copy_is_a_url() {
    let image = json!({ "imageMessage": { "url": "https://media.example/1.enc", "mimetype": "image/png" } });
    let wrapped =
        json!({ "ephemeralMessage": { "message": { "viewOnceMessage": { "message": image } } }, "base64": "AAAA" });
    let expected = json!({ "kind": "image", "media": { "mime_type": "image/png", "data": "AAAA", "view_once": true } });
    assert_eq!(upsert(wrapped)["data"]["content"], expected);
}

#[test]
fn content_that_is_not_read_comes_with_raw() {
    let invitation = upsert(json!({ "eventMessage": { "name": "Tasting" } }));
    let edit = upsert(json!({ "secretEncryptedMessage": { "targetMessageKey": { "id": "A" }, "encPayload": "AAAA" } }));
    assert_eq!((&invitation["type"], &edit["type"]), (&json!("message.received"), &json!("message.edited")));
    for found in [invitation, edit] {
        assert!(found["raw"].is_object() && found["warnings"][0]["keyword"] == "content", "{found}");
    }
}

#[test]
fn a_false_status_is_no_status() {
    let sent = ("/data/status", json!("SERVER_ACK"));
    assert_eq!(event("messages.update", std::slice::from_ref(&sent))["data"]["status"], "sent");
    for changes in [
        vec![("/data/status", Value::Null)],
        vec![("/data/status", "DELETED".into())],
        vec![sent.clone(), ("/data/fromMe", false.into())],
        vec![sent.clone(), ("/data/message", json!({ "editedMessage": {} }))],
    ] {
        assert_eq!(event("messages.update", &changes)["type"], "other", "{changes:?}");
    }
}

#[test]
fn a_status_has_one_id_whatever_else_it_names() {
    let sparse =
        [("/data/messageId", Value::Null), ("/data/participant", Value::Null), ("/data/remoteJid", LID.into())];
    assert_eq!(event("messages.update", &sparse)["id"], event("messages.update", &[])["id"]);
}

#[test]
fn a_change_has_one_id_under_each_name() {
    let edit = example(Evolution, "messages.edited", &[])["data"].take();
    let edited = event("messages.edited", &[]);
    assert_eq!(edited["data"].get("direction"), None);
    assert_eq!(upsert(json!({ "protocolMessage": edit }))["id"], edited["id"]);

    let of_type =
        |word: &str| event("messages.edited", &[("/data/type", word.into()), ("/data/editedMessage", Value::Null)]);
    assert_eq!(of_type("REVOKE")["id"], event("messages.delete", &[])["id"]);
    assert_eq!(of_type("EPHEMERAL_SETTING")["type"], "other");
}

#[test]
fn a_lids_digits_are_no_phone() {
    let members = event("group-participants.update", &[])["data"]["participants"].take();
    assert_eq!(members[1], json!({ "lid": "47000000000003@lid" }));
}

#[test]
fn a_presence_is_of_the_user_in_its_key() {
    assert_eq!(event("presence.update", &[])["data"]["contact"], json!({ "lid": LID }));
    let second = ("/data/presences/47000000000003@lid", json!({ "lastKnownPresence": "paused" }));
    assert_eq!(event("presence.update", &[second])["type"], "other");
}

#[test]
fn a_wrapper_hides_neither_a_deletion_nor_that_a_file_opens_once() {
    let fading = |message: Value| upsert(json!({ "ephemeralMessage": { "message": message } }));
    let deletion = fading(json!({ "protocolMessage": { "type": "REVOKE", "key": { "id": "3EB0" } } }));
    assert_eq!(
        (&deletion["type"], &deletion["data"]["target"]["message_id"]),
        (&json!("message.deleted"), &json!("3EB0"))
    );
    let image = json!({ "imageMessage": { "mimetype": "image/jpeg", "directPath": "/v/1" } });
    let once = fading(json!({ "viewOnceMessage": { "message": image } }));
    assert_eq!((&once["data"]["content"]["media"]["view_once"], once.get("warnings")), (&json!(true), None));
}

#[test]
fn a_vote_is_read_from_the_tally_where_it_has_no_options() {
    let tally = json!([{ "name": "Yes", "voters": [PHONE] }, { "name": "No", "voters": [] }]);
    let changes = [("/data/message/pollUpdateMessage/vote", Value::Null), ("/data/pollUpdates", tally)];
    assert_eq!(event("messages.upsert.vote", &changes)["data"]["content"]["vote"]["options"], json!(["Yes"]));
}

#[test]
fn a_login_in_the_servers_address_is_no_part_of_the_account() {
    let event = event("messages.upsert", &[("/server_url", "https://me:pw@gateway.example".into())]);
    assert_eq!(event["account"]["id"], "gateway.example");
}

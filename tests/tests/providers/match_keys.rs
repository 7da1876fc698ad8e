//! Phones and message ids, which each have several spellings.

use serde_json::{Value, json};
use wahook::model::message_key;
use wahook::{Options, Provider};
use wahook_tests::{examples, pointers};

use crate::payloads::{as_json, contact, events, meta, status, text};

const BY_PHONE: &str = "wamid.HBgLMTU1NTAxMDAwMDcVAgASGBQzQjAwMDAwMDAwMDAwMDAwMDAwNwA=";

#[test]
fn every_phone_and_message_id_gets_its_key_when_asked_and_nothing_else_changes() {
    let mut keys = 0;
    for example in examples() {
        let mut payload = example.json();
        for pointer in pointers(&payload) {
            let value = payload.pointer_mut(&pointer).unwrap();
            if value.as_str().is_some_and(|text| text.starts_with("wamid.")) {
                *value = BY_PHONE.into();
            }
        }
        let options = Options::new().with_match_keys(true);
        let mut keyed = as_json(&example.provider.normalize_with(payload.to_string().as_bytes(), &options).unwrap());
        let is_modelled = |pointer: &&String| pointer.contains("/data") && !pointer.contains("/data/raw");
        for pointer in pointers(&keyed).iter().filter(is_modelled) {
            let Some(Value::Object(part)) = keyed.pointer_mut(pointer) else { continue };
            let has_wamid = part.get("message_id").is_some_and(|id| id == BY_PHONE);
            for (key, is_due) in [("phone_key", part.contains_key("phone")), ("message_key", has_wamid)] {
                assert_eq!(part.remove(key).is_some(), is_due, "{} at {pointer}", example.name);
                keys += usize::from(is_due);
            }
        }
        assert_eq!(keyed, as_json(&events(example.provider, &payload)));
    }
    assert!(keys > 200);
}

#[test]
fn an_id_of_another_layout_gets_no_key() {
    assert_eq!(message_key(BY_PHONE).unwrap(), "3B000000000000000007");
    let whole = BY_PHONE.trim_end_matches('=');
    for length in 0..whole.len() {
        assert_eq!(message_key(&whole[..length]), None, "{length}");
    }
    for other in [
        format!("{whole}AAAA"),
        whole.replace("HBgL", "HBgM"),
        whole.replace("wamid", "wacid"),
        whole.replace("QjAw", "Qi0w"),
    ] {
        assert_eq!(message_key(&other), None, "{other}");
    }
}

#[test]
fn a_contact_is_found_by_either_spelling_and_its_own_comes_first() {
    for others in [0, 20] {
        let mut contacts: Vec<Value> = (0..others).map(|n| contact(&format!("155501001{n:02}"), "Other")).collect();
        contacts.extend([
            contact("551188880001", "Short"),
            contact("5511988880001", "Long"),
            contact("5215550100002", "Mexican"),
        ]);
        let messages = [text("A", "5511988880001"), text("B", "525550100002")];
        let found = as_json(&events(Provider::Meta, &meta(json!({ "contacts": contacts, "messages": messages }))));
        assert_eq!(found[0]["data"]["from"]["name"], "Long");
        assert_eq!(found[1]["data"]["from"], json!({ "phone": "+525550100002", "name": "Mexican" }));
    }
}

#[test]
fn a_conversation_has_one_key() {
    let (mut read, mut in_group) = (status("B", "read"), text("C", "5511988880001"));
    (read["recipient_id"], in_group["group_id"]) = ("551188880001".into(), "G1".into());
    let mut payload = meta(json!({ "messages": [text("A", "5511988880001"), in_group], "statuses": [read] }));
    payload.sort_all_objects();
    let found = events(Provider::Meta, &payload);
    let keys: Vec<_> = found.iter().map(|event| event.conversation_key().unwrap()).collect();
    assert_eq!(keys, ["+551188880001", "G1", "+551188880001"]);
    let message = found[0].data.message().unwrap();
    assert_eq!((message.sender(), message.text(), message.media()), (Some("+5511988880001"), Some("Hello"), None));
}

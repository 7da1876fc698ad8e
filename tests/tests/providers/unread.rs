//! Content that could not be read travels on as `raw`, with a warning.

use serde_json::{Value, json};
use wahook::Provider::{self, Meta, PilotStatus, Waplify, Whatisup, Ycloud};

use crate::payloads::{events, example, last, meta, text, types};

const WORDS: &str = "Tea or coffee?";

/// Each provider's text message, with the pointers to its kind and to the object that holds its content.
const MESSAGES: [(Provider, &str, &str, &str); 5] = [
    (Meta, "messages.text", "/entry/0/changes/0/value/messages/0/type", "/entry/0/changes/0/value/messages/0/text"),
    (Ycloud, "whatsapp.inbound_message.received", "/whatsappInboundMessage/type", "/whatsappInboundMessage/text"),
    (PilotStatus, "message.received", "/data/type", "/data/content"),
    (Waplify, "message.received", "/message/message_type", "/message/content"),
    (Whatisup, "message.received", "/data/type", "/data/body"),
];

fn assert_kept(provider: Provider, payload: &Value) {
    let event = last(provider, payload);
    assert_eq!(event["type"], "message.received", "{payload}");
    assert!(event["raw"].to_string().contains(WORDS) && event["warnings"][0].is_object(), "{event}");
}

#[test]
fn renamed_or_mistyped_content_is_kept() {
    for (provider, name, _, content) in MESSAGES {
        assert!(last(provider, &example(provider, name, &[])).get("raw").is_none());
        let renamed = format!("{content}_v2");
        assert_kept(provider, &example(provider, name, &[(content, Value::Null), (&renamed, WORDS.into())]));
        assert_kept(provider, &example(provider, name, &[(content, json!({ "words": WORDS }))]));
        assert_kept(provider, &example(provider, name, &[(content, json!([WORDS]))]));
    }
}

#[test]
fn an_unlisted_kind_is_kept() {
    for (provider, name, kind, content) in &MESSAGES[..4] {
        let poll = format!("{content}_poll");
        assert_kept(*provider, &example(*provider, name, &[(kind, "poll".into()), (&poll, WORDS.into())]));
    }
    let body = json!({ "type": "poll", "text": "Vote", "options": [WORDS] });
    assert_kept(Whatisup, &example(Whatisup, "message.received", &[("/data/body", body)]));
}

#[test]
fn the_warning_names_the_value_that_was_not_read() {
    let message =
        json!({ "id": "A", "timestamp": "1780000000", "type": "image", "image": { "caption": "Hi", "file": "7" } });
    let warnings = last(Meta, &meta(json!({ "messages": [message] })))["warnings"].take();
    assert_eq!(warnings[0]["pointer"], "/entry/0/changes/0/value/messages/0/image/file");
    assert_eq!((&warnings[0]["keyword"], warnings.get(1)), (&json!("content"), None));
}

#[test]
fn a_message_that_has_no_content_or_only_a_new_field_is_not_warned_of() {
    let mut with_news = text("A", "15550100002");
    with_news["mood"] = "glad".into();
    let welcome = json!({ "id": "B", "from": "15550100002", "timestamp": "1780000000", "type": "request_welcome", "new": [true, null, ""] });
    for event in events(Meta, &meta(json!({ "messages": [with_news, welcome] }))) {
        assert_eq!((event.raw, event.warnings), (None, vec![]));
    }
}

#[test]
fn mistyped_content_is_kept_past_the_limit_on_violations() {
    let mut message = text("A", "15550100002");
    message["text"]["body"] = 7.into();
    let events = events(Meta, &meta(json!({ "messages": vec![message; 150] })));
    assert!(events.iter().all(|event| event.raw.is_some() && !event.warnings.is_empty()));
}

#[test]
fn the_items_of_an_unlisted_array_come_out_in_their_place() {
    let mut payload =
        meta(json!({ "answers": [{ "choice": WORDS }, 2], "messages": [text("A", "15550100002")], "votes": [] }));
    payload["entry"][0]["others"] = json!([{ "id": 1 }]);
    payload.sort_all_objects();
    let found = events(Meta, &payload);
    assert_eq!(types(&found), ["unknown", "unknown", "message.received", "unknown"]);
    assert_eq!(found[0].pointer, "/entry/0/changes/0/value/answers/0");
    assert_eq!(serde_json::to_value(&found[0]).unwrap()["data"]["raw"], json!({ "choice": WORDS }));
    assert_eq!((found[0].account.number_id.as_deref(), found[2].warnings.len()), (Some("200"), 0));

    // With no item beside it, the whole change is handed over.
    assert_eq!(types(&events(Meta, &meta(json!({ "answers": [1], "messages": [] })))), ["other"]);
}

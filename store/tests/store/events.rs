//! Events whose id is a number.

use serde_json::json;
use wahook_runtime::Event;

/// A message in the conversation `chat`.
pub fn message(number: u32, chat: &str) -> Event {
    text(number, chat, "Are you open on Sunday?")
}

pub fn text(number: u32, chat: &str, text: &str) -> Event {
    event(number, "message.received", json!({"chat": {"id": chat}, "content": {"kind": "text", "text": text}}))
}

/// An event of no conversation.
pub fn notice(number: u32) -> Event {
    event(number, "account.updated", json!({}))
}

/// Messages that take turns among so many conversations.
pub fn messages(numbers: std::ops::Range<u32>, chats: u32) -> Vec<Event> {
    numbers.map(|number| message(number, &format!("chat {}", number % chats))).collect()
}

fn event(number: u32, type_name: &str, data: serde_json::Value) -> Event {
    let id = format!("{number:08x}").repeat(4);
    serde_json::from_value(json!({"id": id, "provider": "acme", "pointer": "", "type": type_name, "data": data}))
        .unwrap()
}

pub fn number_of(id: &str) -> u32 {
    u32::from_str_radix(&id[..8], 16).unwrap()
}

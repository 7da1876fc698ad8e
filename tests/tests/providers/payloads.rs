//! Small payloads that several tests build on.

use serde_json::{Value, json};
use wahook::{Event, Provider};

pub fn events(provider: Provider, payload: &Value) -> Vec<Event> {
    provider.normalize(payload.to_string().as_bytes()).unwrap()
}

pub fn as_json(events: &[Event]) -> Value {
    serde_json::to_value(events).unwrap()
}

pub fn types(events: &[Event]) -> Vec<&'static str> {
    events.iter().map(|event| event.data.type_name()).collect()
}

/// Meta's `value` for the field `messages`, with these further members.
pub fn value(mut members: Value) -> Value {
    members["messaging_product"] = "whatsapp".into();
    members["metadata"] = json!({ "display_phone_number": "15550100001", "phone_number_id": "200" });
    members
}

pub fn meta(members: Value) -> Value {
    meta_change("messages", members)
}

/// Meta's payload for one change of this field.
pub fn meta_change(field: &str, members: Value) -> Value {
    let change = json!({ "field": field, "value": value(members) });
    json!({ "object": "whatsapp_business_account", "entry": [{ "id": "100", "changes": [change] }] })
}

pub fn text(id: &str, from: &str) -> Value {
    json!({ "from": from, "id": id, "timestamp": "1780000000", "type": "text", "text": { "body": "Hello" } })
}

pub fn status(id: &str, status: &str) -> Value {
    json!({ "id": id, "status": status, "timestamp": "1780000000", "recipient_id": "15550100002" })
}

pub fn contact(phone: &str, name: &str) -> Value {
    json!({ "wa_id": phone, "profile": { "name": name } })
}

/// A provider's example, with the values at these pointers set, or removed where they are null.
pub fn example(provider: Provider, name: &str, changes: &[(&str, Value)]) -> Value {
    let path = wahook_tests::checkout().join(format!("schemas/{provider}/examples/{name}.json"));
    let mut payload: Value = serde_json::from_slice(&std::fs::read(&path).expect(name)).unwrap();
    for (pointer, value) in changes {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        let object = payload.pointer_mut(parent).expect(pointer).as_object_mut().unwrap();
        _ = if value.is_null() { object.remove(key) } else { object.insert(key.to_owned(), value.clone()) };
    }
    payload
}

/// The last event of a payload, as JSON.
pub fn last(provider: Provider, payload: &Value) -> Value {
    serde_json::to_value(events(provider, payload).pop()).unwrap()
}

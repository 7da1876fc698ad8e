//! Splits one object that stands for all events: a tag with an `enum`, and an optional property for each payload.

use std::collections::BTreeSet;

use heck::ToSnakeCase;
use serde_json::{Value, json};
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::View;

use super::shapes::strings;
use crate::sync::conventions::{described, plain_text, set_tag};

const NO_PAYLOAD: &str = "The OpenAPI file does not say which property this event has.";

/// Gives each event the optional objects of `root` that are named after it. The rest stays there, as the envelope.
pub(super) fn split(view: &View<'_>, key: &str, root: &mut Value) -> Vec<(String, Value)> {
    let (required, tag_field) = (view.required(), view.declared(key));
    let is_payload = |name: &&str| {
        *name != key && !required.contains(name) && view.declared(name).stated_kinds().meets(Kinds::OBJECT)
    };
    let payloads: Vec<_> = view.keys().into_iter().filter(is_payload).collect();
    let sentences = tag_field.written("x-enum-descriptions").next();

    let (mut events, mut taken) = (Vec::new(), BTreeSet::new());
    for (index, tag) in strings(&tag_field).into_iter().enumerate() {
        let is_mentioned = |payload: &&str| {
            let description = view.declared(payload).schemas().find_map(|schema| schema.description.as_deref());
            description.is_some_and(|text| plain_text(text).contains(&format!("`{tag}`")))
        };
        let mut own = named_after(tag, &payloads);
        own.extend(payloads.iter().copied().filter(is_mentioned));
        let properties = own.iter().map(|key| ((*key).to_owned(), root["properties"][key].clone())).collect();
        let sentence = sentences.and_then(|sentences| sentences.get(index).or(sentences.get(tag))?.as_str());
        let mut event = described(properties, sentence.map(plain_text).as_deref());
        set_tag(&mut event, key, tag);
        events.push((tag.to_owned(), event));
        taken.extend(own);
    }
    for (_, event) in events.iter_mut().filter(|_| !taken.is_empty()) {
        if event["properties"].as_object().is_some_and(|properties| properties.len() == 1) {
            event["x-unconfirmed"] = NO_PAYLOAD.into();
        }
    }
    if let Value::Object(properties) = &mut root["properties"] {
        properties.retain(|key, _| !taken.contains(key.as_str()));
    }
    root["properties"][key] = tag_in_envelope();
    events
}

pub(super) fn tag_in_envelope() -> Value {
    json!({ "description": "The event's name.", "type": "string" })
}

/// The longest names whose words are all in the tag: `smsInbound`, and not `sms`, for `sms.inbound.received`.
fn named_after<'a>(tag: &str, names: &[&'a str]) -> Vec<&'a str> {
    let words = |name: &str| -> BTreeSet<String> {
        name.to_snake_case().split('_').map(|word| word.trim_end_matches('s').to_owned()).collect()
    };
    let fitting: Vec<_> = names.iter().copied().filter(|name| words(name).is_subset(&words(tag))).collect();
    let most = fitting.iter().map(|name| words(name).len()).max();
    fitting.into_iter().filter(|name| Some(words(name).len()) == most).collect()
}

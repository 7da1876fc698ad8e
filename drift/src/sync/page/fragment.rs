//! Finds the place in a payload for an example that is shown without its envelope.

use std::collections::BTreeSet;
use std::fmt;

use serde_json::{Map, Value};
use wahook_runtime::support::pointer;

use super::complete::{Completion, complete};
use super::context::Context;
use super::events::{Events, Named};
use super::placeholder::is_elision;
use super::words::is_among;
use crate::compare::{Cause, compare, cost};
use crate::schema::Schema;

/// What a receiver says of a webhook that it got.
const RECEIPTS: &str = "ok success received accepted processed acknowledged sucesso recebido recibido";

/// A fragment in a made-up envelope.
pub(super) struct Placed {
    pub payload: Value,
    pub completion: Completion,
    pointer: String,
    event: String,
}

/// The heading is believed first, then the fields, with the nearest mention of an event to break a tie.
pub(super) fn place(events: &Events<'_>, fields: &Map<String, Value>, context: &Context) -> Result<Placed, String> {
    let fragment = Fragment { schema: events.schema, fields };
    let heading = events.in_heading(context);
    let headed: Vec<_> = heading.iter().flat_map(|name| events.named(name)).collect();
    // What follows an event's first example is often a part of it.
    let first_of = heading.first().filter(|tag| context.is_first_under(tag));
    // Such a word may also be one of the provider's own statuses.
    let is_listed = |text: &str| {
        let mut slots = events.all().into_iter().flat_map(Named::slots);
        slots.any(|slot| slot.enums().iter().any(|(key, values)| values.contains(text) && fields.contains_key(*key)))
    };
    let is_receipt = fields.values().filter_map(Value::as_str).any(|text| is_among(RECEIPTS, text) && !is_listed(text));
    if first_of.is_none() && (is_receipt || context.is_of_reader()) {
        return Err("it has no envelope, and seems to be no part of a webhook".to_owned());
    }
    if let Ok(placed) = fragment.best_fit(&headed, first_of.is_some_and(|tag| context.is_right_under(tag))) {
        return Ok(placed);
    }
    // No field is known, so the fragment can only be what all events keep their own fields in.
    let is_elsewhere = |tag: &str| !context.is_right_under(tag) || is_of_other_matter(fields, context);
    if let Some(tag) = first_of.filter(|tag| !(tag.contains(['*', '<']) || (events.has(tag) && is_elsewhere(tag))))
        && let Some((payload, wrapper)) = events.around(tag, fields)
    {
        let pointer = wrapper.map(|key| pointer::join("", key)).unwrap_or_default();
        return Ok(Placed { payload, completion: Completion::default(), pointer, event: (*tag).to_owned() });
    }
    let mentioned = context.mentions().find(|name| events.has(name)).map(|tag| events.named(tag));
    fragment.best_fit(&mentioned.unwrap_or_default(), false).or_else(|_| fragment.best_fit(&events.all(), false))
}

/// Whether the lead-in or the keys tell why an object fits no event: it holds settings, an error or a receipt.
pub(super) fn is_of_other_matter(fields: &Map<String, Value>, context: &Context) -> bool {
    let telling =
        "config events webhooks webhook_url callback_url secret error errors ok success received dependencies";
    context.has_other_matter() || context.is_literal || fields.keys().any(|key| is_among(telling, key))
}

/// Whether an object subscribes an address to an event, and so names one without being its payload.
pub(super) fn is_subscription(fields: &Map<String, Value>, context: &Context) -> bool {
    fields.contains_key("url") && !fields.values().any(Value::is_object) && is_of_other_matter(fields, context)
}

struct Fragment<'f> {
    schema: &'f Schema,
    fields: &'f Map<String, Value>,
}

impl Fragment<'_> {
    /// Puts the fragment where most of its fields are known. Unless `is_whole`, it may lack required fields.
    fn best_fit(&self, events: &[Named<'_, '_>], is_whole: bool) -> Result<Placed, String> {
        let keys = self.fields.keys().filter(|key| !is_elision(key)).count();
        let mut slots = Vec::new();
        for event in events {
            visit_objects(&event.frame.payload, "", &mut |pointer, object| {
                let known = object.keys().filter(|key| self.fields.contains_key(*key)).count();
                slots.extend((known > 0).then(|| (known, *event, pointer.to_owned())));
            });
        }
        let most = slots.iter().map(|(known, ..)| *known).max().unwrap_or(0);
        let attempt = |(_, event, pointer): (usize, Named<'_, '_>, String)| {
            let placed = self.put(event, pointer, is_whole);
            let causes: Vec<Cause> = compare(self.schema, &placed.payload).into_iter().map(|m| m.cause).collect();
            (cost(causes.iter()), causes, placed)
        };
        let is_member = self.fields.iter().all(|(key, value)| value.is_object() || is_elision(key));
        slots.retain(|(known, event, pointer)| {
            *known == most && (is_whole || is_member || (most > 1 && self.has_essentials(*event, pointer)))
        });
        // Under an event's heading, two known fields outweigh any number of new ones.
        if (most * 2 <= keys && !(is_whole && most > 1)) || slots.is_empty() {
            return Err("it has no envelope, and no event has its fields".to_owned());
        }
        let mut attempts: Vec<_> = slots.into_iter().map(attempt).collect();
        attempts.sort_by_key(|(cost, ..)| *cost);
        let (least, causes, placed) = attempts.remove(0);
        match attempts.iter().find(|(cost, other, _)| *cost == least && *other != causes) {
            Some((.., rival)) => Err(format!("it has no envelope, and fits {placed} as well as {rival}")),
            None => Ok(placed),
        }
    }

    /// Whether the fragment has any of the fields that its place requires. A request to the API often has none.
    fn has_essentials(&self, event: Named<'_, '_>, pointer: &str) -> bool {
        let mut payload = event.payload();
        if let Some(Value::Object(slot)) = payload.pointer_mut(pointer) {
            slot.clear();
        }
        let mismatches = compare(self.schema, &payload).into_iter().filter(|mismatch| mismatch.pointer() == pointer);
        let required: Vec<_> = mismatches
            .filter_map(|mismatch| if let Cause::MissingField { key } = mismatch.cause { Some(key) } else { None })
            .collect();
        required.is_empty() || required.iter().any(|key| self.fields.contains_key(key))
    }

    fn put(&self, named: Named<'_, '_>, pointer: String, is_whole: bool) -> Placed {
        let mut payload = named.payload();
        let (tag_key, mut event) = (named.frame.event.map_or("", |event| event.key), named.tag);
        if let Some(Value::Object(slot)) = payload.pointer_mut(&pointer) {
            slot.retain(|key, value| key == tag_key && *value == *named.tag);
            event = self.fields.get(tag_key).and_then(Value::as_str).filter(|_| !slot.is_empty()).unwrap_or(event);
            slot.extend(self.fields.clone());
        }
        let abridged = BTreeSet::from_iter((!is_whole || pointer.is_empty()).then(|| pointer.clone()));
        let completion = complete(self.schema, &mut payload, abridged);
        Placed { payload, completion, pointer, event: event.to_owned() }
    }
}

impl fmt::Display for Placed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = if self.pointer.is_empty() { "a part" } else { &self.pointer };
        write!(f, "{part} of {}", self.event)
    }
}

fn visit_objects(value: &Value, pointer: &str, visit: &mut dyn FnMut(&str, &Map<String, Value>)) {
    match value {
        Value::Object(object) => {
            visit(pointer, object);
            object.iter().for_each(|(key, child)| visit_objects(child, &pointer::join(pointer, key), visit));
        }
        Value::Array(items) if let Some(first) = items.first() => visit_objects(first, &format!("{pointer}/0"), visit),
        _ => {}
    }
}

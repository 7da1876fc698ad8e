//! Makes a whole payload of each JSON example on a page.

use std::collections::BTreeSet;

use serde_json::{Map, Value};

use super::complete::{Completion, complete};
use super::context::{Aside, Context};
use super::events::Events;
use super::fragment::{is_of_other_matter, is_subscription, place};
use super::listing::alternatives;
use super::placeholder::stands_for_tag;
use super::reading::Recorder;
use super::table::Section;
use crate::compare::{Cause, compare};
use crate::schema::Schema;
use crate::sync::guess;

/// How many copies are made of one example for its alternatives. The next comparison takes further values.
const MAX_VARIANTS: usize = 64;

/// A value that is an array is a list of examples.
pub(super) fn objects(value: &Value) -> impl Iterator<Item = &Map<String, Value>> {
    let examples = value.as_array().map_or(std::slice::from_ref(value), |items| items);
    examples.iter().filter_map(Value::as_object)
}

/// Reads one example, once for each event that its tag lists. `may_matter` if it must not be skipped lightly.
pub(super) fn read(section: &Section<'_, '_>, object: &Map<String, Value>, may_matter: bool, out: &mut Recorder<'_>) {
    let (events, key) = (section.events, section.events.tag_key());
    let tags = key.and_then(|key| object.get(key)?.as_str()).filter(|tag| !events.has(tag)).map(alternatives);
    let tags = tags.filter(|tags| tags.len() <= MAX_VARIANTS && tags.iter().any(|tag| events.has(tag)));
    let Some((key, tags)) = key.zip(tags) else { return read_one(section, object, may_matter, out) };
    for tag in tags {
        let mut object = object.clone();
        object[key] = tag.into();
        read_one(section, &object, may_matter, out);
    }
}

fn read_one(section: &Section<'_, '_>, object: &Map<String, Value>, may_matter: bool, out: &mut Recorder<'_>) {
    let Section { events, context, .. } = *section;
    let schema = events.schema;
    // Many pages title a webhook's body "Response", so only what is less than a whole payload goes by its lead-in.
    if let Some(aside) = context.aside().filter(|_| !is_payload(events, object) || !is_whole(schema, object)) {
        return out.skip(aside, false);
    }
    let (payload, completion, remark) = if is_payload(events, object) {
        let (payload, completion) = with_envelope(schema, object);
        if completion.skeletons.contains("") && is_subscription(object, context) {
            return out.skip(Aside::Setup, false);
        }
        let parts = completion.skeletons.iter().map(|part| if part.is_empty() { "the envelope" } else { part });
        let parts = parts.collect::<Vec<_>>().join(" and ");
        (payload, completion, (!parts.is_empty()).then(|| format!("a skeleton: {parts} may lack fields")))
    } else {
        match place(events, object, context) {
            Ok(placed) => {
                let remark = format!("a fragment: read as {placed}");
                (placed.payload, placed.completion, Some(remark))
            }
            Err(why) => {
                // In an event's section, an error is likelier that event's than the API's.
                let is_of_event = object.keys().any(|key| key.starts_with("error")) && events.has_section(context);
                return out.skip(why, may_matter && (is_of_event || !is_of_other_matter(object, context)));
            }
        }
    };
    let mismatches = compare(schema, &payload);
    for mismatch in &mismatches {
        match &mismatch.cause {
            Cause::UnknownTag { union, tag } => {
                let key = schema.graph.tag(*union).map_or("", |tag| &tag.key);
                if stands_for_tag(tag, key) {
                    let envelope = schema.envelope().keys();
                    let is_known = |key: &String| envelope.contains(&key.as_str()) || schema.event_field(key).is_some();
                    let is_bare = mismatch.path.is_empty() && object.keys().all(is_known);
                    return out.skip("a placeholder stands for the event's name", !is_bare);
                }
            }
            Cause::Unrecognized { why } => return out.skip(why, true),
            _ => {}
        }
    }
    remark.into_iter().for_each(|remark| out.note(remark));
    if !completion.guesses.is_empty() {
        out.note(format!("taken for placeholders: {}", Vec::from_iter(completion.guesses).join(", ")));
    }
    for (pointer, value) in completion.new_values.into_iter().take(MAX_VARIANTS) {
        let mut variant = payload.clone();
        variant.pointer_mut(&pointer).into_iter().for_each(|old| *old = value.as_str().into());
        out.claim(variant, None);
    }
    let description = events.tag_key().and_then(|key| context.description(payload.get(key)?.as_str()?));
    out.example(payload, description);
}

/// Whether an object is a payload beyond doubt, wherever it stands.
pub(super) fn is_whole_payload(events: &Events<'_>, object: &Map<String, Value>) -> bool {
    object.len() > 2 && is_payload(events, object) && is_whole(events.schema, object)
}

/// Whether an object in source code is a payload that the schemas do not describe. Code may make up its events.
pub(super) fn differs(events: &Events<'_>, object: &Map<String, Value>, context: &Context) -> bool {
    let is_news = |cause: &Cause| match cause {
        Cause::UnknownTag { tag, .. } => events.in_heading(context).contains(&tag.as_str()),
        _ => matches!(cause, Cause::UnknownField { .. } | Cause::UnlistedValue { .. }),
    };
    is_whole_payload(events, object)
        && compare(events.schema, &with_envelope(events.schema, object).0).iter().any(|found| is_news(&found.cause))
}

fn with_envelope(schema: &Schema, object: &Map<String, Value>) -> (Value, Completion) {
    let required = schema.envelope().required();
    let missing = required.iter().filter(|key| !object.contains_key(**key)).count();
    let lacks_envelope = missing > 1 && missing * 2 >= required.len();
    let mut payload = Value::from(object.clone());
    let completion = complete(schema, &mut payload, BTreeSet::from_iter(lacks_envelope.then(String::new)));
    (payload, completion)
}

/// Whether the payload has a known event's top-level fields, or a new event's whole envelope.
fn is_whole(schema: &Schema, object: &Map<String, Value>) -> bool {
    let mismatches = compare(schema, &object.clone().into());
    let lacks = |cause: &Cause| matches!(cause, Cause::MissingField { .. } | Cause::Unrecognized { .. });
    !mismatches.iter().any(|mismatch| mismatch.path.is_empty() && lacks(&mismatch.cause))
}

/// Whether a block is a webhook's body. A tag alone does not say so: many objects have a `type`.
fn is_payload(events: &Events<'_>, object: &Map<String, Value>) -> bool {
    let schema = events.schema;
    let envelope = schema.envelope().keys();
    let has_envelope = envelope.iter().filter(|key| object.contains_key(**key)).count() * 2 > envelope.len();
    if let Some((key, tag)) = events.tag_key().and_then(|key| Some((key, object.get(key)?.as_str()?))) {
        return has_envelope || guess::name_rank(key) == 3 || events.has(tag) || events.could_have(tag);
    }
    let mismatches = compare(schema, &object.clone().into());
    let at_top: Vec<_> = mismatches.iter().filter(|mismatch| mismatch.path.is_empty()).collect();
    at_top.iter().all(|mismatch| !mismatch.cause.is_violation()) && at_top.len() * 2 < object.len()
}

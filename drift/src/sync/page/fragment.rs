//! Finds the place in a payload for a block that is shown without its envelope.

use std::cell::OnceCell;

use serde_json::{Map, Value};
use wahook_runtime::support::pointer;

use super::complete::{complete, is_elision};
use super::preamble::Preamble;
use crate::compare::{Cause, compare, cost};
use crate::schema::Schema;
use crate::sync::example::{Event, Example};

/// How many optional fields deep a place is looked for.
const DEPTH: usize = 4;

/// A fragment in a made-up envelope.
pub(super) struct Placed {
    pub payload: Value,
    pub pointer: String,
    pub event: String,
}

/// A made-up payload with all its optional fields.
#[derive(Clone)]
struct Frame<'a> {
    event: Event<'a>,
    tag: String,
    payload: Value,
}

pub(super) struct Placer<'a> {
    schema: &'a Schema,
    events: Vec<Event<'a>>,
    frames: OnceCell<Vec<Frame<'a>>>,
}

impl<'a> Placer<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self { schema, events: Event::all(schema), frames: OnceCell::new() }
    }

    /// The heading is believed first, then the fields, with the nearest mention of an event to break a tie.
    pub fn place(&self, fragment: &Map<String, Value>, preamble: Preamble<'_>) -> Result<Placed, String> {
        if preamble.is_api_call() {
            return Err("it belongs to an API call".to_owned());
        }
        let mut headings = preamble.headings().filter(|name| self.is_event(name) || self.is_styled_as_event(name));
        if let Some(placed) = headings.next().and_then(|tag| self.under_heading(fragment, tag)) {
            return Ok(placed);
        }
        let mentioned = preamble.mentions().find(|name| self.is_event(name)).map(|tag| self.frames_of(tag));
        self.best_fit(fragment, &mentioned.unwrap_or_default(), false)
            .or_else(|_| self.best_fit(fragment, self.frames(), false))
    }

    pub fn is_event(&self, name: &str) -> bool {
        self.events.iter().any(|event| event.admits(self.schema, name))
    }

    /// Whether a name has dots, as the provider's events have.
    pub fn is_styled_as_event(&self, name: &str) -> bool {
        let is_dotted = |name: &str| name.contains('.') && name.starts_with(char::is_alphabetic);
        is_dotted(name) && self.events.iter().flat_map(|event| event.tags()).any(|tag| is_dotted(tag))
    }

    fn under_heading(&self, fragment: &Map<String, Value>, tag: &str) -> Option<Placed> {
        let frames = self.frames_of(tag);
        self.best_fit(fragment, &frames, true).ok().or_else(|| {
            // No field is known, so the fragment can only be what all events keep their own fields in.
            let key = self.wrapper()?;
            let frame = frames.first().or_else(|| self.frames().iter().find(|frame| frame.payload[key].is_object()))?;
            let tag_key = frame.event.key;
            let mut payload = Example::of(self.schema, frame.event, Some(tag)).payload(0);
            let envelope = self.schema.envelope().required();
            let is_kept = |field: &str| field == tag_key || envelope.contains(&field);
            payload.as_object_mut()?.retain(|field, _| !frames.is_empty() || is_kept(field));
            payload[key] = fragment.clone().into();
            complete(self.schema, &mut payload, Vec::new());
            Some(Placed { payload, pointer: pointer::join("", key), event: tag.to_owned() })
        })
    }

    /// The top-level object that most events have, such as `data`.
    fn wrapper(&self) -> Option<&str> {
        let frames: Vec<_> =
            self.frames().iter().filter(|frame| frame.event.union.schema == self.schema.envelope_holder()).collect();
        let is_common =
            |key: &&String| frames.iter().filter(|f| f.payload[*key].is_object()).count() * 2 > frames.len();
        let mut keys = frames.iter().filter_map(|frame| frame.payload.as_object()).flat_map(Map::keys);
        keys.find(is_common).map(String::as_str)
    }

    fn frames(&self) -> &[Frame<'a>] {
        self.frames.get_or_init(|| self.events.iter().filter_map(|event| self.frame(*event, None)).collect())
    }

    fn frames_of(&self, tag: &str) -> Vec<Frame<'a>> {
        let events = self.events.iter().filter(|event| event.admits(self.schema, tag));
        events.filter_map(|event| self.frame(*event, Some(tag))).collect()
    }

    /// `None` if what is made up does not fit the schemas, and so would be reported as a change.
    fn frame(&self, event: Event<'a>, tag: Option<&str>) -> Option<Frame<'a>> {
        let example = Example::of(self.schema, event, tag);
        let mut payloads = (0..=DEPTH).rev().map(|depth| example.payload(depth));
        let payload = payloads.find(|payload| compare(self.schema, payload).is_empty())?;
        let tag = tag.or(event.tags().first().map(String::as_str)).unwrap_or("an event").to_owned();
        Some(Frame { event, tag, payload })
    }

    /// Puts the fragment where most of its fields are known. Unless `is_whole`, it may lack required fields.
    fn best_fit(&self, fragment: &Map<String, Value>, frames: &[Frame<'_>], is_whole: bool) -> Result<Placed, String> {
        let keys: Vec<_> = fragment.keys().filter(|key| !is_elision(key)).collect();
        let mut slots = Vec::new();
        for frame in frames {
            visit_objects(&frame.payload, "", &mut |pointer, object| {
                slots.push((keys.iter().filter(|key| object.contains_key(**key)).count(), frame, pointer.to_owned()));
            });
        }
        let most = slots.iter().map(|(known, ..)| *known).max().unwrap_or(0);
        let attempt = |(_, frame, pointer): (usize, &Frame<'_>, String)| {
            let placed = self.put(fragment, frame, pointer, is_whole);
            let causes: Vec<Cause> = compare(self.schema, &placed.payload).into_iter().map(|m| m.cause).collect();
            (cost(causes.iter()), causes, placed)
        };
        let is_member = fragment.values().all(Value::is_object);
        slots.retain(|(known, frame, pointer)| {
            *known == most && (is_whole || is_member || (most > 1 && self.has_essentials(fragment, frame, pointer)))
        });
        if most * 2 <= keys.len() || slots.is_empty() {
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
    fn has_essentials(&self, fragment: &Map<String, Value>, frame: &Frame<'_>, pointer: &str) -> bool {
        let mut payload = frame.payload.clone();
        if let Some(Value::Object(slot)) = payload.pointer_mut(pointer) {
            slot.clear();
        }
        let mismatches = compare(self.schema, &payload).into_iter().filter(|mismatch| mismatch.pointer() == pointer);
        let required: Vec<_> = mismatches
            .filter_map(|mismatch| if let Cause::MissingField { key } = mismatch.cause { Some(key) } else { None })
            .collect();
        required.is_empty() || required.iter().any(|key| fragment.contains_key(key))
    }

    fn put(&self, fragment: &Map<String, Value>, frame: &Frame<'_>, pointer: String, is_whole: bool) -> Placed {
        let mut payload = frame.payload.clone();
        let (tag_key, mut event) = (frame.event.key, frame.tag.as_str());
        if let Some(Value::Object(slot)) = payload.pointer_mut(&pointer) {
            slot.retain(|key, value| key == tag_key && *value == *frame.tag);
            event = fragment.get(tag_key).and_then(Value::as_str).filter(|_| !slot.is_empty()).unwrap_or(event);
            slot.extend(fragment.clone());
        }
        let abridged = if is_whole && !pointer.is_empty() { Vec::new() } else { vec![pointer.clone()] };
        complete(self.schema, &mut payload, abridged);
        Placed { payload, pointer, event: event.to_owned() }
    }
}

impl std::fmt::Display for Placed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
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

//! A provider's events, as a page names them, each with a made-up payload to put the page's pieces in.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use heck::ToSnakeCase;
use serde_json::{Map, Value};

use super::complete::complete;
use super::context::Context;
use super::slot::Slot;
use super::words::{is_among, is_dotted, subjects};
use crate::compare::compare;
use crate::privacy;
use crate::schema::Schema;
use crate::sync::example::{Event, Example};

/// How many optional fields deep a made-up payload goes.
const DEPTH: usize = 4;
/// How dotted names in source code start.
const CODE_OBJECTS: &str = "req res ctx payload console express json buffer crypto this self os";

/// A made-up payload with all its optional fields.
pub(super) struct Frame<'a> {
    pub schema: &'a Schema,
    /// `None` if the provider's payloads have no tag.
    pub event: Option<Event<'a>>,
    pub payload: Value,
    slots: OnceCell<Vec<Slot<'a>>>,
}

/// A frame, for one of the names that its event goes by.
#[derive(Clone, Copy)]
pub(super) struct Named<'e, 'a> {
    pub frame: &'e Frame<'a>,
    pub tag: &'e str,
}

pub(super) struct Events<'a> {
    pub schema: &'a Schema,
    events: Vec<Event<'a>>,
    frames: OnceCell<Vec<Frame<'a>>>,
}

impl<'a> Events<'a> {
    pub fn of(schema: &'a Schema) -> Self {
        Self { schema, events: Event::all(schema), frames: OnceCell::new() }
    }

    /// The key of the tag at the top of a payload.
    pub fn tag_key(&self) -> Option<&'a str> {
        self.schema.envelope().unions().find_map(|union| self.schema.graph.tag(union)).map(|tag| tag.key.as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        self.events.iter().any(|event| event.admits(self.schema, name))
    }

    /// Whether a name has dots, as the provider's events have, and is not the path of a field.
    pub fn could_have(&self, name: &str) -> bool {
        let first = name.split('.').next().unwrap_or(name);
        let is_path = |frame: &Frame<'_>| frame.payload.pointer(&format!("/{}", name.replace('.', "/"))).is_some();
        is_dotted(name)
            && privacy::is_term(name)
            && !is_among(CODE_OBJECTS, first)
            && self.events.iter().flat_map(|event| event.tags()).any(|tag| is_dotted(tag))
            && self.wrapper() != Some(first)
            && !self.frames().iter().any(is_path)
    }

    /// Whether an unknown name is much like an event's: it starts or ends as a known one does, or in the past tense.
    pub fn resembles(&self, name: &str) -> bool {
        let is_akin = |tag: &String| {
            tag.split('.').next() == name.split('.').next() || tag.rsplit('.').next() == name.rsplit('.').next()
        };
        let mut tags = self.events.iter().flat_map(|event| event.tags());
        is_dotted(name) && !self.has(name) && (name.ends_with("ed") || tags.any(is_akin)) && self.could_have(name)
    }

    /// Whether a name is a known event's in any spelling, as `MESSAGE_SENT` is in a provider's settings.
    pub fn has_in_any_case(&self, name: &str) -> bool {
        let mut tags = self.events.iter().flat_map(|event| event.tags());
        self.has(name) || (!name.contains('.') && tags.any(|tag| tag.to_snake_case() == name.to_snake_case()))
    }

    /// Whether the block stands in an event's own section.
    pub fn has_section(&self, context: &Context) -> bool {
        self.in_heading(context).first().is_some_and(|tag| context.is_right_under(tag))
    }

    /// The names of events, known or new, in the nearest heading that has any.
    pub fn in_heading<'c>(&self, context: &'c Context) -> Vec<&'c str> {
        let in_one = |heading: &'c str| {
            let words: Vec<_> = subjects(heading).collect();
            // A plain word such as `message` names an event only where it stands alone.
            let is_marked =
                |word: &str| words.len() == 1 || word.contains(['.', '_']) || heading.contains(&format!("`{word}`"));
            let is_event = |word: &&str| (is_marked(word) && !self.named(word).is_empty()) || self.could_have(word);
            words.iter().copied().filter(is_event).collect::<Vec<_>>()
        };
        context.headings().map(in_one).find(|names| !names.is_empty()).unwrap_or_default()
    }

    /// The events of this name, or of a family such as `call.*` or `call.<event>`.
    pub fn named<'e>(&'e self, name: &'e str) -> Vec<Named<'e, 'a>> {
        let family = name.split_once(['*', '<']).map(|(start, _)| start).filter(|start| !start.is_empty());
        if family.is_none() && !self.has(name) {
            return Vec::new();
        }
        let named = |frame: &'e Frame<'a>| {
            let event = frame.event?;
            let tag = match family {
                Some(start) => {
                    event.tags().iter().map(String::as_str).chain([frame.tag()]).find(|tag| tag.starts_with(start))
                }
                None => event.admits(self.schema, name).then_some(name),
            };
            Some(Named { frame, tag: tag? })
        };
        self.frames().iter().filter_map(named).collect()
    }

    pub fn all(&self) -> Vec<Named<'_, 'a>> {
        self.frames().iter().map(|frame| Named { frame, tag: frame.tag() }).collect()
    }

    /// The top-level object that most events have, such as `data`.
    pub fn wrapper(&self) -> Option<&str> {
        let frames: Vec<_> = self.outermost().collect();
        let is_common =
            |key: &&String| frames.iter().filter(|f| f.payload[*key].is_object()).count() * 2 > frames.len();
        let mut keys = frames.iter().filter_map(|frame| frame.payload.as_object()).flat_map(Map::keys);
        keys.find(is_common).map(String::as_str)
    }

    /// A payload of this event, known or new, with `fields` where events keep their own. Gives the key of that place.
    pub fn around(&self, tag: &str, fields: &Map<String, Value>) -> Option<(Value, Option<&str>)> {
        let (known, wrapper) = (self.named(tag).first().map(|named| named.frame), self.wrapper());
        let event =
            known.or_else(|| self.outermost().find(|f| wrapper.is_none_or(|key| f.payload[key].is_object())))?.event?;
        let mut payload = Example::of(self.schema, event, Some(tag)).payload(0);
        let (object, envelope) = (payload.as_object_mut()?, self.schema.envelope().required());
        object.retain(|key, _| known.is_some() || key == event.key || envelope.contains(&key.as_str()));
        let wrapper = wrapper.filter(|key| !fields.contains_key(*key));
        match wrapper {
            Some(key) => _ = object.insert(key.to_owned(), fields.clone().into()),
            None => object.extend(fields.clone().into_iter().filter(|(key, _)| key != event.key)),
        }
        complete(self.schema, &mut payload, BTreeSet::new());
        Some((payload, wrapper))
    }

    /// A payload of a new event, with no more than the envelope requires.
    pub fn bare(&self, tag: &str) -> Option<Value> {
        let (mut payload, wrapper) = self.around(tag, &Map::new())?;
        if let Some(key) = wrapper.filter(|key| !self.schema.envelope().required().contains(key)) {
            payload.as_object_mut()?.shift_remove(key);
        }
        Some(payload)
    }

    /// The frames whose tag stands at the top of the payload.
    fn outermost(&self) -> impl Iterator<Item = &Frame<'a>> {
        self.frames()
            .iter()
            .filter(|frame| frame.event.is_some_and(|e| e.union.schema == self.schema.envelope_holder()))
    }

    /// An event is left out if what is made up does not fit the schemas, and so would be reported as a change.
    fn frames(&self) -> &[Frame<'a>] {
        let frame = |event: Option<Event<'a>>| {
            let example = event.map_or(Example::any(self.schema), |event| Example::of(self.schema, event, None));
            let mut payloads = (0..=DEPTH).rev().map(|depth| example.payload(depth));
            let payload = payloads.find(|payload| compare(self.schema, payload).is_empty())?;
            Some(Frame { schema: self.schema, event, payload, slots: OnceCell::new() })
        };
        let untagged = self.events.is_empty().then_some(None);
        self.frames.get_or_init(|| self.events.iter().copied().map(Some).chain(untagged).filter_map(frame).collect())
    }
}

impl<'a> Frame<'a> {
    /// The name that its payload has.
    fn tag(&self) -> &str {
        let tag =
            |event: Event<'a>| event.tags().first().map(String::as_str).or_else(|| self.payload[event.key].as_str());
        self.event.and_then(tag).unwrap_or("an event")
    }
}

impl<'e, 'a> Named<'e, 'a> {
    pub fn slots(self) -> &'e [Slot<'a>] {
        self.frame.slots.get_or_init(|| Slot::all(self.frame.schema, self.frame.event.map(|event| event.branch)))
    }

    /// The frame's payload, under this name.
    pub fn payload(self) -> Value {
        let mut payload = self.frame.payload.clone();
        if let Some(event) = self.frame.event {
            rename(&mut payload, event.key, self.frame.tag(), self.tag);
        }
        payload
    }
}

/// Replaces the first tag that is `old`, and says whether there was one.
fn rename(value: &mut Value, key: &str, old: &str, new: &str) -> bool {
    match value {
        Value::Object(object) if object.get(key).is_some_and(|tag| tag == old) => {
            object.insert(key.into(), new.into()).is_some()
        }
        Value::Object(object) => object.values_mut().any(|member| rename(member, key, old, new)),
        Value::Array(items) => items.iter_mut().any(|item| rename(item, key, old, new)),
        _ => false,
    }
}

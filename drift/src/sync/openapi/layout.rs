//! Lays a webhook's schema out as ours are: the envelope in the root, and a file for each value of the tag.

use std::collections::BTreeSet;
use std::path::PathBuf;

use heck::ToSnakeCase;
use serde_json::{Value, json};
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Graph, Tag, UnionId, View};

use super::convert::{Folder, ROOT_FILE, VALUE_DESCRIPTIONS};
use crate::schema::Schema;
use crate::sync::conventions::{EVENTS, described, map_to_other, plain_text, set_tag, stem};
use crate::sync::guess;

const NO_PAYLOAD: &str = "The OpenAPI file does not say which property this event has.";

/// An event's name and schema.
type Events = Vec<(String, Value)>;

/// Rewrites the root and adds the events' files. Gives whether the root was one object for all events.
pub(super) fn split_by_event(schema: &Schema, files: &mut Folder) -> bool {
    let (graph, envelope) = (&schema.graph, schema.envelope());
    let union = envelope.unions().next();
    let enums = envelope.keys().into_iter().map(|key| (key, tags(&envelope, key)));
    let (mut root, events) = match (union, guess::among_enums(enums)) {
        (Some(union), _) if let Some(tag) = graph.tag(union) => {
            (object(&envelope, &|_| true), branches(graph, union, tag))
        }
        (None, Some(key)) => flat_events(&envelope, key),
        _ => {
            files.entry(ROOT_FILE.into()).and_modify(map_to_other);
            return false;
        }
    };
    let are_distinct = events.iter().map(|(name, _)| name).collect::<BTreeSet<_>>().len() == events.len();
    let mut references = Vec::new();
    for (name, mut event) in events {
        let mut file = PathBuf::from(format!("/{EVENTS}/{}.json", stem(&name)));
        if files.contains_key(&file) {
            file.set_file_name(format!("{}-{}.json", stem(&name), references.len()));
        }
        map_to_other(&mut event);
        references.push(json!({ "$ref": file }));
        files.insert(file, event);
    }
    root[if are_distinct { "oneOf" } else { "anyOf" }] = references.into();
    files.insert(ROOT_FILE.into(), root);
    union.is_none()
}

/// One object with the view's description, and those of its properties that are wanted.
pub(super) fn object(view: &View<'_>, wanted: &dyn Fn(&str) -> bool) -> Value {
    let keys = view.keys().into_iter().filter(|key| wanted(key));
    let mut object = described(keys.map(|key| (key.to_owned(), property(view, key))).collect(), description(view));
    let required: BTreeSet<_> = view.required().into_iter().filter(|key| wanted(key)).collect();
    if !required.is_empty() {
        object["required"] = required.into_iter().collect();
    }
    object
}

/// A property as it is written.
pub(super) fn property(view: &View<'_>, key: &str) -> Value {
    match &view.declarations(key).map(|id| view.graph.source(id)).collect::<Vec<_>>()[..] {
        [only] => (*only).clone(),
        several => json!({ "allOf": several }),
    }
}

/// A keyword as the outermost schema that has it writes it.
pub(super) fn keyword<'g>(view: &View<'g>, name: &str) -> Option<&'g Value> {
    view.members().iter().find_map(|id| view.graph.source(*id).get(name))
}

fn description<'g>(view: &View<'g>) -> Option<&'g str> {
    keyword(view, "description")?.as_str()
}

fn branches(graph: &Graph, union: UnionId, Tag { key, rules }: &Tag) -> Events {
    let mut events = Events::new();
    for (branch, rule) in graph.branches(union).iter().zip(rules) {
        let source = Some(graph.source(*branch).clone()).filter(Value::is_object).unwrap_or_else(|| json!({}));
        if rule.listed().is_empty() {
            events.push(("untagged".to_owned(), source.clone()));
        }
        for tag in rule.listed() {
            let mut event = source.clone();
            set_tag(&mut event, key, tag);
            events.push((tag.clone(), event));
        }
    }
    events
}

/// The values that a property lists, whatever its `type`: some generators call every enum an `object`.
pub(super) fn listed<'g>(view: &View<'g>, key: &str) -> Option<Vec<&'g Value>> {
    let property = view.declared(key);
    let first = property.schemas().flat_map(|schema| schema.value_lists()).next()?;
    Some(first.iter().filter(|value| property.lists(value)).collect())
}

fn tags<'g>(view: &View<'g>, key: &str) -> Vec<&'g str> {
    listed(view, key).into_iter().flatten().filter_map(Value::as_str).collect()
}

/// Gives each event the optional objects that are named after it. The rest stays in the envelope.
fn flat_events(view: &View<'_>, key: &str) -> (Value, Events) {
    let required = view.required();
    let is_payload = |key: &&str| !required.contains(key) && view.declared(key).stated_kinds().meets(Kinds::OBJECT);
    let payloads: Vec<_> = view.keys().into_iter().filter(is_payload).collect();
    let sentences = keyword(&view.declared(key), VALUE_DESCRIPTIONS);

    let (mut events, mut taken) = (Events::new(), BTreeSet::new());
    for (index, tag) in tags(view, key).into_iter().enumerate() {
        let is_mentioned = |payload: &&str| {
            description(&view.declared(payload)).is_some_and(|text| text.contains(&format!("`{tag}`")))
        };
        let mut own = named_after(tag, &payloads);
        own.extend(payloads.iter().copied().filter(is_mentioned));
        let properties = own.iter().map(|key| ((*key).to_owned(), property(view, key))).collect();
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
    let mut root = object(view, &|key| !taken.contains(key));
    root["properties"][key] = json!({ "description": "The event's name.", "type": "string" });
    (root, events)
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

//! Lays the webhooks out as our schemas are: the envelope in the root, and a file for each event.

use std::path::PathBuf;

use serde_json::{Map, Value, json};
use wahook_runtime::support::{Kinds, pointer};
use wahook_schema::resolve::{SchemaId, View};

use super::convert::{self, Converter, Folder, Position, ROOT_FILE};
use super::document::Document;
use super::shapes::{self, Shape, strings};
use super::{flat, marks};
use crate::sync::conventions::{EVENTS, HINT, first_free, map_to_other, set_tag, stem};
use crate::sync::guess;
use crate::sync::sample::Note;

/// How many batches may lie within each other. Meta has `entry` and `changes`.
const MAX_BATCHES: usize = 2;

/// The folder in memory.
pub(super) struct Layout {
    pub files: Folder,
    /// Whether the file has one object for all events.
    pub is_flat: bool,
    pub notes: Vec<Note>,
}

struct Event {
    name: String,
    schema: Value,
    origin: SchemaId,
}

/// `None` if no body is anything but null.
pub(super) fn of(document: &Document) -> Option<Layout> {
    let (shapes, mut converter, mut notes) = (shapes::of(document), Converter::new(document), Vec::new());
    let first = shapes.first()?;
    let (tag, origin) = (shapes::common_tag(&shapes), document.bodies[0].1);
    let enums = first.view.keys().into_iter().map(|key| (key, strings(&first.view.declared(key))));
    let is_lone = shapes.len() == 1 && tag.is_none();
    let flat_tag = guess::among_enums(enums).filter(|_| is_lone && first.view.unions().next().is_none());
    let (mut root, events) = match (tag, flat_tag) {
        (Some(key), _) => tagged(&mut converter, &shapes, key),
        (None, Some(key)) => {
            let mut root = body(&mut converter, first);
            let events = flat::split(&first.view, key, &mut root).into_iter().map(|(name, mut schema)| {
                map_to_other(&mut schema);
                Event { name, schema, origin }
            });
            let events = events.collect();
            (root, events)
        }
        (None, None) if is_lone && first.name.is_empty() => {
            let mut root = body(&mut converter, first);
            root["x-normalize"] = mapping(&first.view, None, MAX_BATCHES);
            (root, Vec::new())
        }
        (None, None) => untagged(document, &mut converter, &shapes, &mut notes),
    };
    let (mut files, mut references) = (converter.finish(), Vec::new());
    for Event { name, schema, origin } in events {
        let path = |stem: &str| PathBuf::from(format!("/{EVENTS}/{stem}.json"));
        let file = path(&first_free(&stem(&name), "-", |stem| !files.contains_key(&path(stem))));
        references.push(json!({ "$ref": file }));
        files.insert(file, (schema, origin));
    }
    if !references.is_empty() {
        root[if tag.or(flat_tag).is_some() { "oneOf" } else { "anyOf" }] = references.into();
    }
    files.insert(ROOT_FILE.into(), (root, origin));
    Some(Layout { files, is_flat: flat_tag.is_some(), notes })
}

/// A shape's schema, with all its fields.
fn body<'g>(converter: &mut Converter<'g>, shape: &Shape<'g>) -> Value {
    let name = shape.pin.as_ref().map_or(&shape.name, |(_, tags)| &tags[0]);
    let name = if name.is_empty() { "webhook" } else { name };
    let mut schema = converter.merged(&shape.view, name, shape.pin.as_ref(), Position::Whole);
    if !schema.is_object() {
        schema = json!({});
    }
    if let Some(summary) = shape.webhook.summary.as_deref().filter(|_| shape.name == shape.webhook.name) {
        schema["description"] = summary.into();
    }
    let is_tag = |key: &str| shape.pin.as_ref().is_some_and(|(own, _)| own == key);
    for key in shape.view.keys().into_iter().filter(|key| shape.webhook.is_form && !is_tag(key)) {
        as_form_field(&mut schema["properties"][key], &convert::field(&shape.view, key));
    }
    schema
}

/// Whatever type the file gives a form's field, it arrives as a string, or as several under a repeated name.
fn as_form_field(schema: &mut Value, view: &View<'_>) {
    let text = |value: &Value| Value::from(value.as_str().map_or_else(|| value.to_string(), Into::into));
    let mut field = match (view.meant_kinds().without(Kinds::NULL), convert::listed(view)) {
        (Kinds::STRING, _) => return,
        (Kinds::ARRAY, _) => json!({ "type": ["string", "array"], "items": { "type": "string" } }),
        (_, Some(values)) => json!({ "type": "string", "enum": Vec::from_iter(values.into_iter().map(text)) }),
        (Kinds::INTEGER, _) => json!({ "type": "string", "pattern": "^-?[0-9]*$", HINT: "1" }),
        (Kinds::NUMBER, _) => json!({ "type": "string", "pattern": "^[-+.0-9eE]*$", HINT: "1.5" }),
        (Kinds::BOOLEAN, _) => json!({ "type": "string", HINT: "true" }),
        _ => json!({ "type": "string" }),
    };
    for keyword in ["description", HINT] {
        if let Some(value) = schema.get(keyword) {
            field[keyword] = text(value);
        }
    }
    *schema = field;
}

/// An event for each value of the tag, and an envelope with the fields that all have alike.
fn tagged<'g>(converter: &mut Converter<'g>, shapes: &[Shape<'g>], key: &str) -> (Value, Vec<Event>) {
    let mut events = Vec::new();
    for shape in shapes {
        let body = body(converter, shape);
        for tag in shape.pin.iter().flat_map(|(_, tags)| tags) {
            let mut schema = body.clone();
            set_tag(&mut schema, key, tag);
            map_to_other(&mut schema);
            events.push(Event { name: tag.clone(), schema, origin: shape.view.members()[0] });
        }
    }
    let meaning = |field: &Value| {
        let keywords =
            field.as_object()?.iter().filter(|(keyword, _)| ![HINT, "description"].contains(&keyword.as_str()));
        Some(keywords.map(|(keyword, argument)| (keyword.clone(), argument.clone())).collect::<Map<_, _>>())
    };
    let is_required =
        |event: &Event, name: &str| event.schema["required"].as_array().is_some_and(|all| all.contains(&json!(name)));
    let mut envelope = events[0].schema["properties"].as_object().cloned().unwrap_or_default();
    envelope.retain(|name, field| {
        let is_alike = |event: &Event| meaning(&event.schema["properties"][name]) == meaning(field);
        // What an event carries is its own, even while all carry the same.
        let is_carried = matches!(name.as_str(), "data" | "payload")
            || (shapes.len() == 1 && field["type"].as_str().is_none_or(|kind| kind == "object"));
        name == key || (!is_carried && field.is_object() && events.iter().all(is_alike))
    });
    envelope.insert(key.to_owned(), flat::tag_in_envelope());
    let required: Vec<_> = envelope.keys().filter(|name| events.iter().all(|event| is_required(event, name))).collect();
    for Event { schema, .. } in &mut events {
        if let Value::Object(fields) = &mut schema["properties"] {
            fields.retain(|name, _| name == key || !envelope.contains_key(name));
        }
        if let Value::Array(names) = &mut schema["required"] {
            names.retain(|name| name == key || !required.iter().any(|shared| name == *shared));
        }
    }
    (json!({ "type": "object", "required": required, "properties": envelope }), events)
}

/// An event for each shape. Its `title` is its name, by which a later comparison finds it.
fn untagged<'g>(
    document: &Document,
    converter: &mut Converter<'g>,
    shapes: &[Shape<'g>],
    notes: &mut Vec<Note>,
) -> (Value, Vec<Event>) {
    let mut names: Vec<String> = Vec::new();
    for shape in shapes {
        let is_own = |pin: &&_| shapes.iter().filter(|other| other.pin.as_ref() == Some(*pin)).count() == 1;
        let name = match shape.pin.as_ref().filter(is_own).map(|(_, tags)| &tags[..]) {
            Some([tag]) if shape.name != shape.webhook.name => format!("{} {tag}", shape.webhook.name),
            _ => shape.name.clone(),
        };
        names.push(first_free(&stem(&name), "-", |name| !names.iter().any(|taken| taken == name)));
    }
    let mut events = Vec::new();
    for marks::Marked { shape, marks, hides } in marks::arrange(document, shapes) {
        let (name, shape) = (&names[shape], &shapes[shape]);
        let (mut schema, origin) = (body(converter, shape), shape.view.members()[0]);
        if let Some(marks) = marks {
            schema["allOf"] =
                std::iter::once(marks).chain(schema["allOf"].as_array().into_iter().flatten().cloned()).collect();
        }
        if let Some(hidden) = hides {
            let text = format!(
                "no field tells `{name}` from `{}`, so a payload that fits both is read as the first",
                names[hidden]
            );
            notes.push(Note { location: document.location(origin), text });
        }
        schema["title"] = name.as_str().into();
        schema["x-normalize"] = mapping(&shape.view, Some(name.as_str()).filter(|_| shapes.len() > 1), MAX_BATCHES);
        events.push(Event { name: name.clone(), schema, origin });
    }
    let are_objects = events.iter().all(|event| event.schema["type"] == "object");
    (if are_objects { json!({ "type": "object" }) } else { json!({}) }, events)
}

/// Makes an `other` event of the value, or of each item if it is a batch. It has this `name`, or that of a tag within.
fn mapping(view: &View<'_>, name: Option<&str>, batches: usize) -> Value {
    let holds_objects =
        |view: &View<'_>| !view.other_items().is_empty() && view.other_items().meant_kinds() == Kinds::OBJECT;
    let mut lists =
        view.keys().into_iter().filter(|key| guess::names_a_batch(key) && holds_objects(&view.declared(key)));
    let has_content = |key: &&str| view.declared(key).meant_kinds() == Kinds::OBJECT;
    let list = lists.next().filter(|_| lists.next().is_none() && !view.keys().iter().any(has_content));
    let batch = list
        .map(|key| (pointer::escape(key), view.declared(key)))
        .or_else(|| holds_objects(view).then(|| (".".into(), view.clone())));
    if let Some((path, array)) = batch.filter(|_| batches > 0 && view.unions().next().is_none()) {
        return json!({ "each": { path: mapping(&array.other_items(), name, batches - 1) } });
    }
    let tag = |view: &View<'_>| {
        let union = view.unions().find(|union| convert::pin(view.graph, *union, 0).is_some())?;
        Some(pointer::escape(&view.graph.tag(union)?.key).into_owned())
    };
    let nested = || {
        view.keys().into_iter().find_map(|key| Some(format!("{}/{}", pointer::escape(key), tag(&view.declared(key))?)))
    };
    match name.map(|name| json!({ "const": name })).or_else(|| tag(view).or_else(nested).map(Value::from)) {
        Some(name) => json!({ "type": "other", "provider_event": name }),
        None => json!({ "type": "other" }),
    }
}

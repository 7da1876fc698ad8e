//! Starts a provider's folder: the manifest, the envelope and the events that whole payloads show.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use heck::ToTitleCase;
use serde_json::{Value, json};
use wahook_runtime::support::pointer;
use wahook_schema::load::MANIFEST;

use super::conventions::{EVENTS, PARTS, ROOT_SCHEMA, described, map_to_other, set_tag, stem};
use super::edit::{Keys, WorkingCopy, reference};
use super::guess::{self, GuessedTag, PathPart, values_at};
use super::input::Inputs;
use super::page::Page;
use super::sample::{Note, Sample, appended};
use super::{infer, sort};
use crate::error::{Error, Result};
use crate::privacy;

/// Keys that only other JSON files have: schemas, OpenAPI, AsyncAPI, Postman's collections, browsers' logs and packages.
const NOT_OF_PAYLOADS: [&str; 8] = [
    "/$schema",
    "/$defs",
    "/openapi",
    "/asyncapi",
    "/info/_postman_id",
    "/log/creator",
    "/dependencies",
    "/devDependencies",
];

/// How many fields and lists below an event a second tag is looked for. Meta's stands in `value/messages/*`.
const NESTED_TAG_DEPTH: usize = 3;

/// Gives the new folder, and a note if the payloads seem to have a tag that could not be used.
pub(super) fn start(
    copy: &mut WorkingCopy,
    provider: &str,
    inputs: &Inputs,
    tag: Option<&str>,
) -> Result<(PathBuf, Option<Note>)> {
    if !wahook_codegen::can_name_provider(provider) {
        let rule = "use lower-case letters, digits and single hyphens, and none of Rust's or wahook's own words";
        return Err(Error::new(format!("`{provider}`"), format!("cannot name a module; {rule}")));
    }
    let folder = copy.root.join(provider);
    if copy.exists(&folder) {
        return Err(Error::new(folder.display(), "exists already").with_hint("sync", "updates a provider"));
    }
    let mut manifest = json!({ "name": provider, "title": provider.to_title_case(), "schema": ROOT_SCHEMA });
    if inputs.has_forms {
        manifest["encoding"] = "form".into();
    }
    copy.create(&folder.join(MANIFEST), &manifest, Keys::Data);

    let file = folder.join(ROOT_SCHEMA);
    let root = match inputs.specs.first() {
        Some(_) if tag.is_some() => return Err(Error::new(inputs, "an OpenAPI file names its own tag")),
        Some(spec) => spec.import_root(copy, &file),
        None => from_samples(copy, &file, inputs, tag)?,
    };
    copy.create_schema(&file, root);
    Ok((folder, note_on_tag(inputs, tag).filter(|_| inputs.specs.is_empty())))
}

fn note_on_tag(inputs: &Inputs, wanted: Option<&str>) -> Option<Note> {
    let payloads: Vec<_> = inputs.payloads.iter().map(|sample| &sample.payload).collect();
    let key = guess::unusable_tag(&payloads)?;
    let has_another = GuessedTag::of(&payloads, wanted).is_some_and(|tag| tag.key != key);
    let text = format!(
        "`{key}` does not name the events, since it holds numbers or free text; if it is the tag, give each event its `const` by hand"
    );
    (!has_another).then(|| Note { location: inputs.payloads[0].location.clone(), text })
}

fn from_samples(copy: &mut WorkingCopy, file: &Path, inputs: &Inputs, wanted: Option<&str>) -> Result<Value> {
    let is_payload = |sample: &&Sample| {
        let has_fields = sample.payload.as_object().is_some_and(|fields| !fields.is_empty());
        has_fields && NOT_OF_PAYLOADS.iter().all(|key| sample.payload.pointer(key).is_none())
    };
    let blocks: Vec<_> = inputs.pages.iter().flat_map(Page::objects).collect();
    let all: Vec<_> = inputs.payloads.iter().chain(&blocks).filter(is_payload).map(|sample| &sample.payload).collect();
    if all.is_empty() {
        let notes = appended(&inputs.notes);
        return Err(Error::new(inputs, format!("no webhook was found: no payload is a JSON object or a form{notes}")));
    }
    let tag = GuessedTag::of(&all, wanted);
    if let (Some(wanted), None) = (wanted, &tag) {
        return Err(Error::new(inputs, format!("no payload has a field `{wanted}` that could name an event")));
    }
    // A page's block without the tag is a fragment, which finds its place once there are events.
    let whole = blocks.iter().filter(|block| tag.as_ref().is_none_or(|tag| tag.is_in(&block.payload)));
    let samples: Vec<_> = inputs.payloads.iter().chain(whole).filter(is_payload).collect();
    let objects: Vec<_> = samples.iter().map(|sample| &sample.payload).collect();
    let wanted = wanted.or(tag.as_ref().filter(|_| !blocks.is_empty()).map(|tag| tag.key));
    let (folder, are_whole) = (file.with_file_name(""), blocks.is_empty());
    let mut writer = Writer { copy, folder, samples: &samples, wanted, are_whole };
    Ok(writer.schema(file, if objects.is_empty() { &all } else { &objects }, None).0)
}

struct Writer<'a> {
    copy: &'a mut WorkingCopy,
    folder: PathBuf,
    samples: &'a [&'a Sample],
    /// The tag's key, if it is not to be guessed.
    wanted: Option<&'a str>,
    /// Whether all samples are captures. A page's may be abridged, so a key that one lacks means nothing.
    are_whole: bool,
}

impl<'a> Writer<'a> {
    /// The schema of these objects, to stand in `file`, and whether it is one event. `name` is their shape's.
    fn schema(&mut self, file: &Path, objects: &[&'a Value], name: Option<&str>) -> (Value, bool) {
        let tag = GuessedTag::of(objects, self.wanted).or_else(|| GuessedTag::of(objects, None));
        let (tagged, others): (Vec<&Value>, Vec<&Value>) =
            objects.iter().partition(|object| tag.as_ref().is_some_and(|tag| tag.is_in(object)));
        let key = tag.as_ref().filter(|tag| tag.path.is_empty()).map(|tag| tag.key);
        if let Some(tag) = tag.as_ref().filter(|_| others.is_empty()) {
            return (self.by_tag(file, objects, tag), false);
        }
        // Objects that a key has brought together are one shape, whatever else some of them have.
        let first = key.filter(|key| tagged.len() > others.len() || self.wanted == Some(*key));
        let keys = || {
            sort::telling_keys(objects, first)
                .or_else(|| sort::telling_keys(objects, None).filter(|_| self.wanted.is_none()))
        };
        if let Some(keys) = (self.are_whole && name.is_none()).then(keys).flatten() {
            let having = |key: &str| objects.iter().copied().filter(|object| object.get(key).is_some()).collect();
            let shapes = keys.into_iter().map(|key| (key, having(key), json!({ "required": [key] })));
            return (self.by_shape(file, shapes.collect()), false);
        }
        let batch = self.are_whole.then(|| batch_path(objects)).flatten();
        match (tag, key, batch) {
            (Some(tag), ..) if self.wanted == Some(tag.key) && !tagged.is_empty() => {
                (self.by_tag(file, &tagged, &tag), false)
            }
            (_, Some(key), _)
                if name.is_none()
                    && tagged.len() > others.len()
                    && others.iter().all(|other| other.get(key).is_none()) =>
            {
                let (with, without) = (json!({ "required": [key] }), json!({ "not": { "required": [key] } }));
                (self.by_shape(file, vec![(key, tagged, with), ("untagged", others, without)]), false)
            }
            (.., Some(path)) => {
                let (inner, is_event) = self.schema(file, &values_at(objects, &path), None);
                (around(&path, objects, inner), is_event)
            }
            _ => {
                let mut event = infer::schema(objects);
                map_to_other(&mut event);
                if let Some(name) = name {
                    event["x-normalize"]["provider_event"] = json!({ "const": name });
                }
                (event, true)
            }
        }
    }

    /// A file for each shape, which has a name, its objects, and the keywords that tell it from the others.
    fn by_shape(&mut self, file: &Path, shapes: Vec<(&str, Vec<&'a Value>, Value)>) -> Value {
        let mut branches = Vec::new();
        for (name, objects, keywords) in shapes {
            // The two folders are siblings, so a `$ref` that starts by going up is right for both.
            let (mut shape, is_event) =
                self.schema(&self.folder.join("either").join(ROOT_SCHEMA), &objects, Some(name));
            for (keyword, argument) in keywords.as_object().into_iter().flatten() {
                match &mut shape[keyword] {
                    Value::Array(keys) if !keys.contains(&argument[0]) => keys.push(argument[0].clone()),
                    Value::Array(_) => {}
                    vacant => *vacant = argument.clone(),
                }
            }
            branches.push(self.add_file(file, if is_event { EVENTS } else { PARTS }, name, shape));
        }
        json!({ "type": "object", "anyOf": branches })
    }

    /// The envelope, which has the plain fields that all items share, and a file for each event.
    fn by_tag(&mut self, file: &Path, objects: &[&'a Value], tag: &GuessedTag<'a>) -> Value {
        let envelope = union(&values_at(objects, &tag.path), tag, |name, items, mut event| {
            let shows_it = |sample: &&&Sample| {
                values_at(&[&sample.payload], &tag.path).iter().any(|item| tag.value(item) == Some(name))
            };
            let sample = self.samples.iter().filter(|sample| sample.description.is_some()).find(shows_it);
            if let Some(description) = sample.and_then(|sample| sample.description.as_deref()) {
                event["description"] = description.into();
            }
            if self.are_whole {
                self.add_unions(&mut event, name, items, NESTED_TAG_DEPTH);
            }
            map_to_other(&mut event);
            self.add_file(file, EVENTS, name, event)
        });
        around(&tag.path, objects, envelope)
    }

    /// Puts a union in the place of each field or item of `schema` that has a tag, as far as `depth` steps down.
    fn add_unions(&mut self, schema: &mut Value, event: &str, values: &[&'a Value], depth: usize) {
        let mut visit = |inner: &mut Value, held: Vec<&'a Value>| match self.by_nested_tag(event, &held) {
            Some(union) => *inner = union,
            None if depth > 1 => self.add_unions(inner, event, &held, depth - 1),
            None => {}
        };
        if let Some(items) = schema.get_mut("items") {
            visit(items, PathPart::EachItem.values_in(values));
        }
        for (key, field) in schema.get_mut("properties").and_then(Value::as_object_mut).into_iter().flatten() {
            visit(field, PathPart::Field(key).values_in(values));
        }
    }

    /// A union for a field of an event, if its objects have a tag of their own and differ by it.
    fn by_nested_tag(&mut self, event: &str, objects: &[&'a Value]) -> Option<Value> {
        let tag = GuessedTag::of(objects, None).filter(|tag| tag.path.is_empty() && guess::name_rank(tag.key) > 1)?;
        let kinds = by_value(objects, &tag);
        let schemas: BTreeSet<_> = kinds.values().map(|objects| infer::schema(objects).to_string()).collect();
        if schemas.len() < 2 || !objects.iter().all(|object| tag.is_in(object)) {
            return None;
        }
        let file = self.folder.join(EVENTS).join(ROOT_SCHEMA);
        Some(union(objects, &tag, |name, _, part| self.add_file(&file, PARTS, &format!("{event} {name}"), part)))
    }

    /// Gives the reference to the new file, to stand in `from`.
    fn add_file(&mut self, from: &Path, folder: &str, name: &str, schema: Value) -> Value {
        let file = self.copy.vacant(&self.folder.join(folder), &stem(name));
        self.copy.create_schema(&file, schema);
        json!({ "$ref": reference(from, &file) })
    }
}

/// A union with the plain fields that all objects share. `store` gets each value of the tag, with its objects and their
/// schema, and gives the branch.
fn union<'v>(
    objects: &[&'v Value],
    tag: &GuessedTag<'_>,
    mut store: impl FnMut(&str, &[&'v Value], Value) -> Value,
) -> Value {
    let is_shared =
        |key: &str| objects.iter().all(|item| item.get(key).is_some_and(|v| !v.is_object() && !v.is_array()));
    let branches = Vec::from_iter(by_value(objects, tag).into_iter().map(|(name, own)| {
        let mut branch = described(infer::properties(&own, |key| !is_shared(key)), None);
        set_tag(&mut branch, tag.key, name);
        store(name, &own, branch)
    }));
    let shared = infer::properties(objects, is_shared);
    json!({ "type": "object", "required": [tag.key], "properties": shared, "oneOf": branches })
}

fn by_value<'v>(objects: &[&'v Value], tag: &GuessedTag<'_>) -> BTreeMap<&'v str, Vec<&'v Value>> {
    let mut sorted: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (name, object) in objects.iter().filter_map(|object| Some((tag.value(object)?, *object))) {
        sorted.entry(name).or_default().push(object);
    }
    sorted
}

/// The way to the items, if each object is a list of objects with no more than plain fields beside it.
fn batch_path<'v>(objects: &[&'v Value]) -> Option<[PathPart<'v>; 2]> {
    let fields = || objects.iter().filter_map(|object| object.as_object()).flatten();
    let mut nested = fields().filter(|(_, value)| value.is_object() || value.is_array()).map(|(key, _)| key);
    let key = nested.next().filter(|key| guess::names_a_batch(key) && privacy::is_field_name(key))?;
    let path = [PathPart::Field(key), PathPart::EachItem];
    let items = values_at(objects, &path);
    let is_batch = nested.all(|other| other == key) && objects.iter().all(|object| object[key].is_array());
    (is_batch && !items.is_empty() && items.iter().all(|item| item.is_object())).then_some(path)
}

/// The schema of values that hold `inner` at the end of `path`, with the mapping that hands over to it.
fn around(path: &[PathPart<'_>], values: &[&Value], inner: Value) -> Value {
    let mut schema = holding(path, values, inner);
    if !path.is_empty() {
        schema["x-normalize"] = descent(path);
    }
    schema
}

fn holding(path: &[PathPart<'_>], values: &[&Value], inner: Value) -> Value {
    let Some((step, rest)) = path.split_first() else { return inner };
    let held = holding(rest, &step.values_in(values), inner);
    let PathPart::Field(key) = *step else { return json!({ "type": "array", "items": held }) };
    let mut properties = infer::properties(values, |other| other != key);
    properties.insert(key.to_owned(), held);
    json!({ "type": "object", "required": [key], "properties": properties })
}

/// The mapping that hands over to the events at the end of `path`.
fn descent(path: &[PathPart<'_>]) -> Value {
    let fields: Vec<_> =
        path.iter().map_while(|step| if let PathPart::Field(key) = step { Some(key) } else { None }).collect();
    let joined = fields.iter().map(|key| pointer::escape(key)).collect::<Vec<_>>().join("/");
    match &path[fields.len()..] {
        [] if fields.is_empty() => json!({}),
        [] => json!({ "in": joined }),
        [_each_item, rest @ ..] => {
            json!({ "each": { (if fields.is_empty() { "." } else { &joined }): descent(rest) } })
        }
    }
}

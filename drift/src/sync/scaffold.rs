//! Starts a provider's folder: the manifest, the envelope and the events that whole payloads show.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use heck::ToTitleCase;
use serde_json::{Value, json};
use wahook_runtime::support::pointer;
use wahook_schema::load::MANIFEST;

use super::conventions::{EVENTS, ROOT_SCHEMA, described, map_to_other, set_tag, stem};
use super::edit::{Keys, WorkingCopy, reference};
use super::guess::{GuessedTag, PathPart};
use super::infer;
use super::input::Inputs;
use super::page::Page;
use super::sample::Sample;
use crate::error::{Error, Result};

/// Gives the new folder.
pub(super) fn start(copy: &mut WorkingCopy, provider: &str, inputs: &Inputs, tag: Option<&str>) -> Result<PathBuf> {
    if !wahook_codegen::can_name_provider(provider) {
        let rule = "use lower-case letters, digits and single hyphens, and none of Rust's or wahook's own words";
        return Err(Error::new(format!("`{provider}`"), format!("cannot name a module; {rule}")));
    }
    let folder = copy.root.join(provider);
    if copy.exists(&folder) {
        return Err(Error::new(folder.display(), "exists already; `cargo xtask sync` updates a provider"));
    }
    let manifest = json!({ "name": provider, "title": provider.to_title_case(), "schema": ROOT_SCHEMA });
    copy.create(&folder.join(MANIFEST), &manifest, Keys::Data);

    let file = folder.join(ROOT_SCHEMA);
    let root = match inputs.specs.first() {
        Some(_) if tag.is_some() => return Err(Error::new(inputs, "an OpenAPI file names its own tag")),
        Some(spec) => spec.import_root(copy, &file),
        None => from_samples(copy, &file, inputs, tag)?,
    };
    copy.create_schema(&file, root);
    Ok(folder)
}

fn from_samples(copy: &mut WorkingCopy, file: &Path, inputs: &Inputs, wanted: Option<&str>) -> Result<Value> {
    let blocks: Vec<_> = inputs.pages.iter().flat_map(Page::objects).collect();
    let samples: Vec<_> = inputs.payloads.iter().filter(|sample| sample.payload.is_object()).chain(&blocks).collect();
    let payloads: Vec<_> = samples.iter().map(|sample| &sample.payload).collect();
    if payloads.is_empty() {
        return Err(Error::new(inputs, "no payload was found that is a JSON object"));
    }
    let Some(tag) = GuessedTag::of(&payloads, wanted) else {
        if let Some(wanted) = wanted {
            return Err(Error::new(inputs, format!("no payload has a field `{wanted}` that could name an event")));
        }
        let mut root = infer::schema(&payloads);
        map_to_other(&mut root);
        return Ok(root);
    };
    let tagged: Vec<_> = samples.into_iter().filter(|sample| !tag.items(&sample.payload).is_empty()).collect();
    let union = union(copy, file, &tag, &tagged);
    let payloads: Vec<_> = tagged.iter().map(|sample| &sample.payload).collect();
    let mut root = around(&tag.path, &payloads, union);
    if !tag.path.is_empty() {
        root["x-normalize"] = descent(&tag.path);
    }
    Ok(root)
}

/// The envelope, which has the plain fields that all items share, and a file for each event.
fn union(copy: &mut WorkingCopy, file: &Path, tag: &GuessedTag<'_>, samples: &[&Sample]) -> Value {
    let mut by_tag: BTreeMap<&str, (Vec<&Value>, Option<&str>)> = BTreeMap::new();
    for sample in samples {
        for (name, item) in tag.items(&sample.payload) {
            let (items, description) = by_tag.entry(name).or_default();
            items.push(item);
            *description = description.or(sample.description.as_deref());
        }
    }
    let all: Vec<_> = by_tag.values().flat_map(|(items, _)| items).copied().collect();
    let is_shared = |key: &str| all.iter().all(|item| item.get(key).is_some_and(|v| !v.is_object() && !v.is_array()));

    let mut branches = Vec::new();
    for (name, (items, description)) in &by_tag {
        let mut event = described(infer::properties(items, |key| !is_shared(key)), *description);
        set_tag(&mut event, tag.key, name);
        map_to_other(&mut event);
        let event_file = copy.vacant(&file.with_file_name(EVENTS), &stem(name));
        copy.create_schema(&event_file, event);
        branches.push(json!({ "$ref": reference(file, &event_file) }));
    }
    let envelope = infer::properties(&all, is_shared);
    json!({ "type": "object", "required": [tag.key], "properties": envelope, "oneOf": branches })
}

/// The schema of values that hold `inner` at the end of `path`.
fn around(path: &[PathPart<'_>], values: &[&Value], inner: Value) -> Value {
    match path {
        [] => inner,
        [PathPart::EachItem, rest @ ..] => {
            let items: Vec<_> = values.iter().filter_map(|value| value.as_array()).flatten().collect();
            json!({ "type": "array", "items": around(rest, &items, inner) })
        }
        [PathPart::Field(key), rest @ ..] => {
            let held: Vec<_> = values.iter().filter_map(|value| value.get(key)).collect();
            let mut properties = infer::properties(values, |other| other != *key);
            properties.insert((*key).to_owned(), around(rest, &held, inner));
            json!({ "type": "object", "required": [key], "properties": properties })
        }
    }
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

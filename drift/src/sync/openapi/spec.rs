//! Reads an OpenAPI file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::Value;
use wahook_schema::load::Files;
use wahook_schema::resolve::{SchemaId, View};

use super::convert::ROOT_FILE;
use super::document::Document;
use super::layout::{self, Layout};
use crate::error::{Error, Result};
use crate::report::Location;
use crate::schema::Schema;
use crate::sync::conventions::{EVENTS, HINT, PARTS, is_in};
use crate::sync::sample::Note;

/// What an OpenAPI file says of its webhooks.
pub(crate) struct Spec {
    pub(super) schema: Schema,
    pub(super) files: BTreeMap<PathBuf, Value>,
    /// Whether the file has one object for all events, and so does not say which event has which property.
    pub(super) is_flat: bool,
    /// Where each file of the folder came from: the OpenAPI file, with a pointer.
    origins: BTreeMap<PathBuf, Location>,
    pub sends_forms: bool,
    /// The whole bodies that the file shows.
    pub examples: Vec<Value>,
    pub notes: Vec<Note>,
}

impl Spec {
    /// `pointer` names some of the webhooks, or a schema. Without it, all webhooks are read.
    pub fn read(name: &str, text: &str, pointer: Option<&str>) -> Result<Self> {
        let document = Document::read(name, text, pointer)?;
        let Layout { files, is_flat, mut notes } =
            layout::of(&document).ok_or_else(|| Error::new(name, "no webhook was found that has a body"))?;
        let origins: BTreeMap<_, _> =
            files.iter().map(|(path, (_, id))| (path.clone(), document.location(*id))).collect();
        let texts = Files::in_memory(files.iter().map(|(path, (schema, _))| (path.clone(), schema.to_string())));
        let name_of = |file: &Path| origins.get(file).map_or(name, |origin| &origin.source).to_owned();
        let webhooks = || document.bodies.iter().map(|(webhook, _)| webhook);
        let schema = Schema::load(name, ROOT_FILE.as_ref(), texts, &name_of)?;
        for (webhook, body) in document.bodies.iter().filter(|(webhook, _)| !webhook.is_form) {
            let unfit = webhook.examples.iter().filter(|example| !schema.graph.is_valid(schema.root, example)).count();
            if unfit > 0 {
                let text = format!("the file's own schemas refuse {unfit} of its examples of `{}`", webhook.name);
                notes.push(Note { location: document.location(*body), text });
            }
        }
        Ok(Self {
            schema,
            files: files.into_iter().map(|(path, (schema, _))| (path, schema)).collect(),
            is_flat,
            origins,
            sends_forms: webhooks().any(|webhook| webhook.is_form),
            examples: webhooks().flat_map(|webhook| webhook.examples.clone()).collect(),
            notes: [document.notes.clone(), notes].concat(),
        })
    }

    /// The component that describes a value, or else the webhook's schema.
    pub fn location(&self, view: &View<'_>) -> Location {
        let mut files = view.members().iter().map(|id| self.schema.file(*id));
        let file = files.clone().find(|file| is_in(file, PARTS)).or(files.next()).unwrap_or(ROOT_FILE.as_ref());
        self.origins.get(file).cloned().unwrap_or_else(|| Location::of(&self.schema.provider))
    }

    /// The file's example for one of our schemas that was copied from it.
    pub fn hint(&self, ours: &Schema, id: SchemaId) -> Option<&Value> {
        let file = ours.file(id);
        let folder = [EVENTS, PARTS].into_iter().find(|folder| is_in(file, folder)).unwrap_or_default();
        let theirs = self.files.get(&Path::new("/").join(folder).join(file.file_name()?))?;
        theirs.pointer(&ours.graph[id].place.pointer)?.get(HINT)
    }
}

/// The name of the event that a view is, if the event goes by its name for want of a common tag.
pub(super) fn event_name<'s>(schema: &'s Schema, view: &View<'_>) -> Option<&'s str> {
    let is_event = |id: &&SchemaId| schema.graph[**id].place.pointer.is_empty() && is_in(schema.file(**id), EVENTS);
    schema.graph[*view.members().iter().find(is_event)?].title.as_deref()
}

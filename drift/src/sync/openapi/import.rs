//! Copies schemas from an OpenAPI file into a provider's folder, with the components that they reach.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use wahook_schema::load::MANIFEST;
use wahook_schema::resolve::{UnionId, View};

use super::marks::is_mark;
use super::spec::{Spec, event_name};
use crate::schema::Schema;
use crate::sync::conventions::{EVENTS, HINT, PARTS, described, first_file, is_in};
use crate::sync::edit::{WorkingCopy, reference};

impl Spec {
    pub fn import_root(&self, copy: &mut WorkingCopy, into: &Path) -> Value {
        self.import(copy, self.schema.graph.source(self.schema.root).clone(), into)
    }

    pub fn import_property(&self, copy: &mut WorkingCopy, view: &View<'_>, key: &str, into: &Path) -> Value {
        self.import(copy, property(view, key), into)
    }

    /// What the view says of an object's members or an array's items.
    pub fn import_contents(&self, copy: &mut WorkingCopy, view: &View<'_>, into: &Path) -> Value {
        let keywords = ["properties", "additionalProperties", "items"].into_iter();
        let contents = keywords.filter_map(|keyword| Some((keyword, view.written(keyword).next()?.clone())));
        self.import(copy, contents.collect(), into)
    }

    /// The whole of an event that goes by this name, and not by a tag.
    pub fn import_named(&self, copy: &mut WorkingCopy, view: &View<'_>, name: &str, into: &Path) -> Option<Value> {
        let is_named = event_name(&self.schema, view) == Some(name);
        let event = view.members().iter().find(|id| is_named && view.graph[**id].title.as_deref() == Some(name))?;
        Some(self.import(copy, view.graph.source(*event).clone(), into))
    }

    /// An event that is to join our `union`, with the fields that are its own.
    pub fn import_event(
        &self,
        copy: &mut WorkingCopy,
        view: &View<'_>,
        is_own: &dyn Fn(&str) -> bool,
        (ours, union): (&Schema, UnionId),
        into: &Path,
    ) -> Value {
        let fields = view.keys().into_iter().filter(|key| is_own(key)).map(|key| (key.to_owned(), property(view, key)));
        let mut event = described(fields.collect(), view.written("description").next().and_then(Value::as_str));
        let required: Vec<_> = view.required().into_iter().filter(|key| is_own(key)).collect();
        if !required.is_empty() {
            event["required"] = required.into();
        }
        if let Some(doubt) = view.written("x-unconfirmed").next() {
            event["x-unconfirmed"] = doubt.clone();
        }
        // In a flat object, a property is the same for all events: a part that we have for it serves this one too.
        let keys = view.keys().into_iter().filter(|key| self.is_flat && is_own(key));
        let known: Vec<_> = keys.filter_map(|key| Some((key, part_for(ours, union, key)?))).collect();
        known.iter().for_each(|(key, _)| event["properties"][key] = json!({}));
        let mut event = self.import(copy, event, into);
        known.iter().for_each(|(key, part)| event["properties"][key] = json!({ "$ref": reference(into, part) }));
        event
    }

    /// Makes a schema's `$ref`s right for the file `into`.
    fn import(&self, copy: &mut WorkingCopy, mut schema: Value, into: &Path) -> Value {
        let mut pending = Vec::new();
        self.relink(copy, &mut schema, into, &mut pending);
        while let Some((mut part, file)) = pending.pop() {
            self.relink(copy, &mut part, &file, &mut pending);
            copy.create_schema(&file, part);
        }
        schema
    }

    fn relink(&self, copy: &mut WorkingCopy, value: &mut Value, into: &Path, pending: &mut Vec<(Value, PathBuf)>) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| self.relink(copy, item, into, pending)),
            Value::Object(members) => {
                members.retain(|key, _| key != HINT);
                for (key, member) in members {
                    let target = member.as_str().filter(|_| key == "$ref").map(Path::new);
                    match target.and_then(|target| self.files.get_key_value(target)) {
                        Some((theirs, part)) => {
                            let file = file_for(copy, theirs, part, into);
                            if !copy.exists(&file) {
                                copy.create_schema(&file, json!({ "title": part["title"] }));
                                pending.push((part.clone(), file.clone()));
                            }
                            *member = reference(into, &file).into();
                        }
                        None => self.relink(copy, member, into, pending),
                    }
                }
            }
            _ => {}
        }
    }
}

/// A property as it is written.
fn property(view: &View<'_>, key: &str) -> Value {
    let declarations = view.declarations(key).filter(|id| !is_mark(view.graph, *id));
    match &declarations.map(|id| view.graph.source(id)).collect::<Vec<_>>()[..] {
        [] => json!({}),
        [only] => (*only).clone(),
        several => json!({ "allOf": several }),
    }
}

/// Our file for one of theirs: the one that an earlier import made, known by its title, or else a vacant one.
fn file_for(copy: &WorkingCopy, theirs: &Path, part: &Value, into: &Path) -> PathBuf {
    let mut folder = copy.folder_of(into);
    if copy.exists(&folder.join(MANIFEST)) {
        folder.push(if is_in(theirs, EVENTS) { EVENTS } else { PARTS });
    }
    let is_copy =
        |file: &Path| part["title"].is_string() && copy.read(file).is_ok_and(|ours| ours["title"] == part["title"]);
    let stem = theirs.file_stem().unwrap_or_default().to_string_lossy();
    first_file(&folder, &stem, |file| !copy.exists(file) || is_copy(file))
}

/// The file to which one of our events refers for this property.
fn part_for<'a>(ours: &'a Schema, union: UnionId, key: &str) -> Option<&'a Path> {
    let graph = &ours.graph;
    let mut uses = graph.branches(union).iter().flat_map(|branch| Vec::from_iter(ours.view(*branch).declarations(key)));
    uses.find_map(|id| match Vec::from_iter(graph[id].conjuncts())[..] {
        [part] if graph[id].properties.is_empty() && graph[part].place.pointer.is_empty() => Some(ours.file(part)),
        _ => None,
    })
}

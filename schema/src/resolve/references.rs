//! Finds what a `$ref` or a mapping's `use` names. Nothing is ever fetched: files come from disk or memory.

use std::path::Path;

use percent_encoding::percent_decode_str;
use serde_json::Value;
use url::Url;

use super::addresses::without_fragment;
use super::resolver::Resolver;
use super::schema::SchemaId;
use crate::load::files::reason;
use crate::load::sources::Unread;
use crate::load::{Files, Place, Sources};
use crate::problem::choose_from;

fn decoded(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

impl Resolver<'_> {
    /// The schema that the `$ref` at `at` names.
    pub(super) fn follow_reference(&mut self, at: &Place, reference: &str) -> Option<SchemaId> {
        let (resource, fragment) = self.locate(at, reference)?;
        let sources = &self.graph.sources;
        let target = if fragment.is_empty() || fragment.starts_with('/') {
            resource.follow(&fragment)
        } else {
            let anchor = self.addresses.base(&resource).and_then(|base| base.join(&format!("#{fragment}")).ok());
            let Some(place) = anchor.and_then(|anchor| self.addresses.places.get(&anchor)) else {
                let remedy = "add that `$anchor`, or start a pointer with `#/`";
                sources.report(at, format!("`{reference}` names an anchor that does not exist"), remedy);
                return None;
            };
            place.clone()
        };
        match sources.get(&target) {
            Some(Value::Object(_) | Value::Bool(_)) => {
                let draft = self.graph.drafts[&target.file];
                if self.addresses.index_stray(sources, &target, draft) {
                    self.check_against_meta_schema(&target, draft);
                }
                return Some(self.schema_at(target, None));
            }
            Some(_) => sources.report(at, format!("`{reference}` is not a schema"), "point to an object or a boolean"),
            None => sources.report(at, format!("`{reference}` points to nothing"), instead_of(sources, &target)),
        }
        None
    }

    /// Resolves every `use` in the mapping at `place`.
    pub(super) fn follow_uses(&mut self, place: &Place, mapping: &Value) {
        match mapping {
            Value::Array(items) => {
                items.iter().zip(0..).for_each(|(item, index)| self.follow_uses(&place.join(index), item))
            }
            Value::Object(members) => {
                // Beneath these keys stand the payload's names and values, which may be `use` too.
                let holds_data = matches!(place.last_key().as_str(), "table" | "where" | "cases");
                for (key, member) in members {
                    match member {
                        Value::String(name) if key == "use" && !holds_data => self.follow_use(place.join(key), name),
                        _ => self.follow_uses(&place.join(key), member),
                    }
                }
            }
            _ => {}
        }
    }

    fn follow_use(&mut self, at: Place, name: &str) {
        let Some((resource, fragment)) = self.locate(&at, name) else { return };
        let target = if fragment.starts_with('/') {
            resource.follow(&fragment)
        } else {
            resource.join("x-mappings").join(fragment)
        };
        let sources = &self.graph.sources;
        if sources.get(&target).is_some() {
            self.graph.uses.insert(at, target);
        } else {
            sources.report(&at, format!("`{name}` names no entry of `x-mappings`"), instead_of(sources, &target));
        }
    }

    /// The root of the resource that `reference` lies in, and its fragment.
    fn locate(&mut self, at: &Place, reference: &str) -> Option<(Place, String)> {
        let Some(uri) = self.addresses.base(at).and_then(|base| base.join(reference).ok()) else {
            self.graph.sources.report(
                at,
                format!("`{reference}` is not a reference"),
                "write a path, a `#/pointer` or both",
            );
            return None;
        };
        let resource = without_fragment(&uri);
        let root = match self.addresses.places.get(&resource) {
            // Not by its address, which a copied `$id` gives to another file too.
            _ if reference.starts_with('#') => self.addresses.resource(at)?,
            Some(place) => place.clone(),
            None => self.load(at, reference, resource)?,
        };
        self.graph.links.entry(at.file).or_default().insert(root.file);
        Some((root, decoded(uri.fragment().unwrap_or_default())))
    }

    fn load(&mut self, at: &Place, reference: &str, resource: Url) -> Option<Place> {
        let folder = self.graph.sources.folder(at.file).to_owned();
        let files = &self.graph.sources.store;
        let written = reference.split('#').next().unwrap_or_default();
        let mirrored = self.settings.remotes.iter().find_map(|(prefix, folder)| {
            Some(folder.join(decoded(resource.as_str().strip_prefix(prefix)?.trim_start_matches('/'))))
        });
        let uri = mirrored.is_some().then(|| resource.clone());
        // A file with a web address as its `$id` still means its neighbours on disk.
        let neighbour =
            || Some(folder.join(decoded(written))).filter(|path| Url::parse(written).is_err() && files.is_file(path));
        let path = mirrored.or_else(|| resource.to_file_path().ok()).or_else(neighbour);
        let Some(path) =
            path.or_else(|| files.in_folder(&folder).into_iter().find(|path| has_id(files, path, &resource)))
        else {
            let remedy =
                "nothing is fetched: save that schema beside this one and refer to its path or `$id`, or pass `remote`";
            self.graph.sources.report(at, format!("`{reference}` is not on disk"), remedy);
            return None;
        };
        match self.graph.sources.read(&path) {
            Ok(file) => {
                self.open(file, self.graph.drafts[&at.file], uri);
                self.addresses.places.entry(resource).or_insert(Place::root(file));
                Some(Place::root(file))
            }
            Err(Unread::Malformed) => None,
            Err(Unread::Inaccessible(error)) => {
                let sources = &self.graph.sources;
                let message = format!("cannot read `{}`: {}", sources.shown(&path).display(), reason(&error));
                sources.report(
                    at,
                    message,
                    sources.store.instead_of(&path, "a reference is relative to the file that holds it"),
                );
                None
            }
        }
    }
}

fn has_id(files: &Files, path: &Path, resource: &Url) -> bool {
    let schema: Value = serde_json::from_slice(&files.read(path).unwrap_or_default()).unwrap_or_default();
    schema["$id"].as_str().is_some_and(|id| id.trim_end_matches('#') == resource.as_str())
}

/// A remedy for a pointer that leads nowhere, from the last object that it does reach.
fn instead_of(sources: &Sources, missing: &Place) -> String {
    let mut missing = missing.clone();
    while let Some(parent) = missing.parent().filter(|parent| sources.get(parent).is_none()) {
        missing = parent;
    }
    let siblings = missing.parent().and_then(|parent| sources.value(&parent).as_object());
    choose_from(&missing.last_key(), siblings.into_iter().flat_map(|object| object.keys().map(String::as_str)))
}

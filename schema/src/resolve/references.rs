//! Finds what a `$ref` or a mapping's `use` names. Nothing is ever fetched: all files come from disk.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use percent_encoding::percent_decode_str;
use serde_json::Value;
use url::Url;

use super::{Resolver, SchemaId, vocabulary};
use crate::load::{self, Draft, FileId, Place, Sources, Unread};
use crate::problem::choose_from;

/// The addresses that files, `$id`s and anchors give to schemas.
#[derive(Default)]
pub(super) struct References {
    /// An anchor is its resource's address with a fragment.
    places: HashMap<Url, Place>,
    bases: HashMap<Place, Url>,
    /// Every place that is known to hold a schema.
    indexed: HashSet<Place>,
}

impl References {
    pub(super) fn index(&mut self, sources: &Sources, file: FileId, draft: Draft, uri: Option<Url>) {
        let Some(uri) = uri.or_else(|| Url::from_file_path(sources.path(file)).ok()) else { return };
        let root = Place::root(file);
        self.places.insert(uri.clone(), root.clone());
        self.bases.insert(root.clone(), uri.clone());
        self.index_schema(sources.value(&root), root, &uri, draft);
    }

    fn index_schema(&mut self, schema: &Value, place: Place, base: &Url, draft: Draft) {
        let text = |keyword: &str| schema.get(keyword).and_then(Value::as_str);
        let is_overridden = draft == Draft::Seven && schema.get("$ref").is_some();
        let mut base = base.clone();
        if let Some((written, id)) =
            text("$id").filter(|_| !is_overridden).and_then(|id| Some((id, base.join(id).ok()?)))
        {
            if id.fragment().is_some_and(|anchor| !anchor.is_empty()) {
                self.places.insert(id.clone(), place.clone());
            }
            if !written.starts_with('#') {
                base = without_fragment(&id);
                self.places.insert(base.clone(), place.clone());
                self.bases.insert(place.clone(), base.clone());
            }
        }
        for anchor in [text("$anchor"), text("$dynamicAnchor")].into_iter().flatten() {
            self.places.extend(base.join(&format!("#{anchor}")).ok().map(|uri| (uri, place.clone())));
        }
        for (place, subschema) in vocabulary::subschemas(schema, &place) {
            self.index_schema(subschema, place, &base, draft);
        }
        self.indexed.insert(place);
    }

    /// Takes in a schema that lies outside the keywords of its file, where no check has seen it.
    fn index_stray(&mut self, sources: &Sources, place: &Place, draft: Draft) {
        if let Some(base) = self.base(place).filter(|_| !self.indexed.contains(place)).cloned() {
            draft.check(sources, place);
            self.index_schema(sources.value(place), place.clone(), &base, draft);
        }
    }

    /// The root of the resource that `place` lies in.
    fn resource(&self, place: &Place) -> Option<Place> {
        place.ancestors().find(|place| self.bases.contains_key(place))
    }

    fn base(&self, place: &Place) -> Option<&Url> {
        self.bases.get(&self.resource(place)?)
    }
}

fn without_fragment(uri: &Url) -> Url {
    let mut resource = uri.clone();
    resource.set_fragment(None);
    resource
}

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
            let anchor = self.references.base(&resource).and_then(|base| base.join(&format!("#{fragment}")).ok());
            let Some(place) = anchor.and_then(|anchor| self.references.places.get(&anchor)) else {
                let remedy = "add that `$anchor`, or start a pointer with `#/`";
                sources.report(at, format!("`{reference}` names an anchor that does not exist"), remedy);
                return None;
            };
            place.clone()
        };
        match sources.get(&target) {
            Some(Value::Object(_) | Value::Bool(_)) => {
                self.references.index_stray(sources, &target, self.graph.drafts[&target.file]);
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
        let Some(uri) = self.references.base(at).and_then(|base| base.join(reference).ok()) else {
            self.graph.sources.report(
                at,
                format!("`{reference}` is not a reference"),
                "write a path, a `#/pointer` or both",
            );
            return None;
        };
        let resource = without_fragment(&uri);
        let root = match self.references.places.get(&resource) {
            // Not by its address, which a copied `$id` gives to another file too.
            _ if reference.starts_with('#') => self.references.resource(at)?,
            Some(place) => place.clone(),
            None => self.load(at, reference, resource)?,
        };
        self.graph.links.entry(at.file).or_default().insert(root.file);
        Some((root, decoded(uri.fragment().unwrap_or_default())))
    }

    fn load(&mut self, at: &Place, reference: &str, resource: Url) -> Option<Place> {
        let folder = self.graph.sources.folder(at.file).to_owned();
        let written = reference.split('#').next().unwrap_or_default();
        let mirrored = self.settings.remotes.iter().find_map(|(prefix, folder)| {
            Some(folder.join(decoded(resource.as_str().strip_prefix(prefix)?.trim_start_matches('/'))))
        });
        let uri = mirrored.is_some().then(|| resource.clone());
        // A file with a web address as its `$id` still means its neighbours on disk.
        let neighbour =
            || Some(folder.join(decoded(written))).filter(|path| Url::parse(written).is_err() && path.is_file());
        let path = mirrored.or_else(|| resource.to_file_path().ok()).or_else(neighbour);
        let Some(path) = path.or_else(|| load::json_files(&folder).find(|path| has_id(path, &resource))) else {
            let remedy =
                "nothing is fetched: save that schema beside this one and refer to its path or `$id`, or pass `remote`";
            self.graph.sources.report(at, format!("`{reference}` is not on disk"), remedy);
            return None;
        };
        match self.graph.sources.read(&path) {
            Ok(file) => {
                self.open(file, self.graph.drafts[&at.file], uri);
                self.references.places.entry(resource).or_insert(Place::root(file));
                Some(Place::root(file))
            }
            Err(Unread::Malformed) => None,
            Err(Unread::Inaccessible(error)) => {
                let sources = &self.graph.sources;
                let message = format!("cannot read `{}`: {}", sources.shown(&path).display(), load::reason(&error));
                sources.report(
                    at,
                    message,
                    load::instead_of_file(&path, "a reference is relative to the file that holds it"),
                );
                None
            }
        }
    }
}

fn has_id(path: &Path, resource: &Url) -> bool {
    let text = std::fs::read_to_string(path).unwrap_or_default();
    let schema: Value = serde_json::from_str(text.trim_start_matches('\u{feff}')).unwrap_or_default();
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

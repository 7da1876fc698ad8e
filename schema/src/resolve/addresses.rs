//! The addresses that files, `$id`s and anchors give to schemas.

use std::collections::{HashMap, HashSet};

use serde_json::Value;
use url::Url;

use super::dialect::Dialect;
use super::vocabulary;
use crate::load::{Draft, FileId, Place, Sources};

/// The name under which `$recursiveAnchor` counts as a dynamic anchor.
pub(super) const RECURSIVE: &str = "";

#[derive(Default)]
pub(super) struct Addresses {
    /// An anchor is its resource's address with a fragment.
    pub(super) places: HashMap<Url, Place>,
    bases: HashMap<Place, Url>,
    /// Every place that is known to hold a schema.
    indexed: HashSet<Place>,
    pub(super) file_dialects: HashMap<FileId, Dialect>,
    /// The resources within files that name a draft of their own.
    pub(super) inner_dialects: HashMap<Place, Dialect>,
    /// Those of them that no meta-schema has checked yet.
    pub(super) unchecked: Vec<Place>,
    /// The dynamic anchors of each resource, by name.
    pub(super) dynamic_anchors: HashMap<Place, HashMap<String, Place>>,
}

/// What a schema inherits from those around it.
#[derive(Clone)]
struct Resource {
    root: Place,
    base: Url,
    dialect: Dialect,
}

impl Addresses {
    pub(super) fn index(&mut self, sources: &Sources, file: FileId, dialect: Dialect, uri: Option<Url>) {
        self.file_dialects.insert(file, dialect);
        let Some(base) = uri.or_else(|| Url::from_file_path(sources.path(file)).ok()) else { return };
        let root = Place::root(file);
        self.places.insert(base.clone(), root.clone());
        self.bases.insert(root.clone(), base.clone());
        self.index_schema(sources.value(&root), root.clone(), &Resource { root, base, dialect });
    }

    fn index_schema(&mut self, schema: &Value, place: Place, outer: &Resource) {
        let text = |keyword: &str| schema.get(keyword).and_then(Value::as_str);
        let named = Draft::of(schema).filter(|draft| *draft != outer.dialect.draft && !place.pointer.is_empty());
        let own =
            named.filter(|draft| text(draft.id_keyword()).is_some_and(|id| !id.starts_with('#'))).map(Dialect::of);
        let (dialect, mut inner) = (own.unwrap_or(outer.dialect), None);
        if own.is_some() && self.inner_dialects.insert(place.clone(), dialect).is_none() {
            self.unchecked.push(place.clone());
        }
        let is_overridden = own.is_none() && dialect.reference_stands_alone && schema.get("$ref").is_some();
        let written = text(dialect.draft.id_keyword()).filter(|_| !is_overridden);
        if let Some((written, id)) = written.and_then(|id| Some((id, outer.base.join(id).ok()?))) {
            if id.fragment().is_some_and(|anchor| !anchor.is_empty()) {
                self.places.insert(id.clone(), place.clone());
            }
            if !written.starts_with('#') {
                let base = without_fragment(&id);
                self.places.insert(base.clone(), place.clone());
                self.bases.insert(place.clone(), base.clone());
                inner = Some(Resource { root: place.clone(), base, dialect });
            }
        }
        let resource = inner.as_ref().unwrap_or(outer);
        let defined = |keyword: &str| text(keyword).filter(|_| vocabulary::is_defined(keyword, dialect));
        for anchor in [defined("$anchor"), defined("$dynamicAnchor")].into_iter().flatten() {
            self.places.extend(resource.base.join(&format!("#{anchor}")).ok().map(|uri| (uri, place.clone())));
        }
        let is_recursive =
            dialect.draft == Draft::Twenty19 && schema["$recursiveAnchor"] == true && place == resource.root;
        if let Some(name) = defined("$dynamicAnchor").or(is_recursive.then_some(RECURSIVE)) {
            self.dynamic_anchors.entry(resource.root.clone()).or_default().insert(name.to_owned(), place.clone());
        }
        for (place, subschema) in vocabulary::subschemas(schema, &place) {
            self.index_schema(subschema, place, resource);
        }
        self.indexed.insert(place);
    }

    /// Takes in a schema that lies outside the keywords of its file. Gives whether it did, and so whether no check has
    /// seen that schema.
    pub(super) fn index_stray(&mut self, sources: &Sources, place: &Place) -> bool {
        let root = Some(place).filter(|place| !self.indexed.contains(*place)).and_then(|place| self.resource(place));
        let Some(root) = root else { return false };
        let outer = Resource { base: self.bases[&root].clone(), dialect: self.dialect(&root), root };
        self.index_schema(sources.value(place), place.clone(), &outer);
        true
    }

    pub(super) fn holds_schema(&self, place: &Place) -> bool {
        self.indexed.contains(place)
    }

    /// How the schema at or around `place` is read.
    pub(super) fn dialect(&self, place: &Place) -> Dialect {
        let inner = || place.ancestors().find_map(|place| self.inner_dialects.get(&place));
        *(!self.inner_dialects.is_empty()).then(inner).flatten().unwrap_or(&self.file_dialects[&place.file])
    }

    /// The root of the resource that `place` lies in.
    pub(super) fn resource(&self, place: &Place) -> Option<Place> {
        place.ancestors().find(|place| self.bases.contains_key(place))
    }

    pub(super) fn base(&self, place: &Place) -> Option<&Url> {
        self.bases.get(&self.resource(place)?)
    }
}

pub(super) fn without_fragment(uri: &Url) -> Url {
    let mut resource = uri.clone();
    resource.set_fragment(None);
    resource
}

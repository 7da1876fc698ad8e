//! The addresses that files, `$id`s and anchors give to schemas.

use std::collections::{HashMap, HashSet};

use serde_json::Value;
use url::Url;

use super::vocabulary;
use crate::load::{Draft, FileId, Place, Sources};

#[derive(Default)]
pub(super) struct Addresses {
    /// An anchor is its resource's address with a fragment.
    pub(super) places: HashMap<Url, Place>,
    bases: HashMap<Place, Url>,
    /// Every place that is known to hold a schema.
    indexed: HashSet<Place>,
}

impl Addresses {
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

    /// Takes in a schema that lies outside the keywords of its file. Gives whether it did, and so whether no check has
    /// seen that schema.
    pub(super) fn index_stray(&mut self, sources: &Sources, place: &Place, draft: Draft) -> bool {
        let Some(base) = self.base(place).filter(|_| !self.indexed.contains(place)).cloned() else { return false };
        self.index_schema(sources.value(place), place.clone(), &base, draft);
        true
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

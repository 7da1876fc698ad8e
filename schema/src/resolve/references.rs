//! Finds what a `$ref`, a dynamic reference or a mapping's `use` names.

use serde_json::Value;

use super::addresses::{RECURSIVE, without_fragment};
use super::opening::decoded;
use super::resolver::Resolver;
use super::schema::{Role, SchemaId};
use super::scope::ScopeId;
use crate::load::{FileId, Place, Sources};
use crate::problem::choose_from;

impl Resolver {
    /// The schema that the `$ref` at `at` names.
    pub(super) fn follow_reference(&mut self, at: &Place, scope: ScopeId, reference: &str) -> Option<SchemaId> {
        let target = self.target(at, scope, reference)?;
        Some(self.schema_anywhere(target, scope, None))
    }

    /// The schema that the `$dynamicRef` or `$recursiveRef` at `at` names in this scope.
    pub(super) fn follow_dynamic(&mut self, at: &Place, scope: ScopeId, reference: &str) -> Option<SchemaId> {
        let mut target = self.target(at, scope, reference)?;
        let name = reference.split_once('#').map_or(RECURSIVE, |(_, name)| name);
        // It is a plain reference unless it first lands on a dynamic anchor of that name.
        let anchors = self.addresses.resource(&target).and_then(|root| self.addresses.dynamic_anchors.get(&root));
        if anchors.is_some_and(|anchors| anchors.get(name) == Some(&target)) {
            self.scopes.used.insert(name.to_owned());
            target = self.scopes.bound(scope, name).cloned().unwrap_or(target);
        }
        Some(self.schema_anywhere(target, scope, None))
    }

    /// As [`Self::schema_at`], for a place that may lie outside the keywords of its file.
    pub(super) fn schema_anywhere(&mut self, place: Place, scope: ScopeId, role: Option<Role>) -> SchemaId {
        if self.addresses.index_stray(&self.graph.sources, &place) {
            self.check_against_meta_schema(&place);
        }
        self.schema_at(place, scope, role)
    }

    fn target(&mut self, at: &Place, scope: ScopeId, reference: &str) -> Option<Place> {
        if let Some(definition) = self.definition_by_bare_name(at, reference) {
            return Some(definition);
        }
        let (resource, fragment) = self.locate(at, scope, reference)?;
        let target = if fragment.is_empty() || fragment.starts_with('/') {
            resource.follow(&fragment)
        } else {
            let anchor = self.addresses.base(&resource).and_then(|base| base.join(&format!("#{fragment}")).ok());
            if anchor.as_ref().is_some_and(|anchor| !self.addresses.places.contains_key(anchor)) {
                self.index_components(resource.file);
            }
            let Some(place) = anchor.and_then(|anchor| self.addresses.places.get(&anchor)) else {
                let remedy = "add that `$anchor`, or start a pointer with `#/`";
                self.graph.sources.report(at, format!("`{reference}` names an anchor that does not exist"), remedy);
                return None;
            };
            place.clone()
        };
        let sources = &self.graph.sources;
        match sources.get(&target) {
            Some(_) if target.pointer.is_empty() && self.graph.open_api_files.contains(&target.file) => {
                let remedy = "point to one of its schemas, as in `#/components/schemas/Pet`";
                sources.report(at, format!("`{reference}` is an OpenAPI document, not a schema"), remedy);
            }
            Some(Value::Object(_) | Value::Bool(_)) => return Some(target),
            Some(_) => sources.report(at, format!("`{reference}` is not a schema"), "point to an object or a boolean"),
            None => sources.report(at, format!("`{reference}` points to nothing"), self.instead_of(&target)),
        }
        None
    }

    /// The definition that a reference such as `address` means, where no schema or file has that address.
    fn definition_by_bare_name(&mut self, at: &Place, name: &str) -> Option<Place> {
        if !self.settings.any_schema || name.contains(['#', '/', '.', ':']) {
            return None;
        }
        let (sources, address) = (&self.graph.sources, self.addresses.base(at)?.join(name).ok()?);
        let places = ["$defs", "definitions"].map(|holder| Place::root(at.file).join(holder).join(name));
        let definition = places.into_iter().find(|place| sources.value(place).is_object())?;
        if self.addresses.places.contains_key(&address)
            || self
                .path_of(at, name, &address)
                .is_some_and(|path| self.graph.sources.store.is_file(&self.graph.sources.absolute(&path)))
        {
            return None;
        }
        let message = format!("no schema has the address `{name}`, so the definition of that name is taken");
        self.graph.sources.note(at, message, format!("write `#{}`", definition.pointer));
        Some(definition)
    }

    /// Makes the `$id`s and anchors in an OpenAPI document's components known, when a reference needs one.
    fn index_components(&mut self, file: FileId) {
        if self.graph.open_api_files.contains(&file) && self.indexed_components.insert(file) {
            for place in components(&self.graph.sources, file) {
                if self.addresses.index_stray(&self.graph.sources, &place) {
                    self.check_against_meta_schema(&place);
                }
            }
        }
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
        let Some((resource, fragment)) = self.locate(&at, ScopeId::default(), name) else { return };
        let target = if fragment.starts_with('/') {
            resource.follow(&fragment)
        } else {
            resource.join("x-mappings").join(fragment)
        };
        let sources = &self.graph.sources;
        if sources.get(&target).is_some() {
            self.graph.uses.insert(at, target);
        } else {
            sources.report(&at, format!("`{name}` names no entry of `x-mappings`"), self.instead_of(&target));
        }
    }

    /// The root of the resource that `reference` lies in, and its fragment.
    fn locate(&mut self, at: &Place, scope: ScopeId, reference: &str) -> Option<(Place, String)> {
        let Some(uri) = self.addresses.base(at).and_then(|base| base.join(reference).ok()) else {
            let remedy = "write a path, a `#/pointer` or both";
            self.graph.sources.report(at, format!("`{reference}` is not a reference"), remedy);
            return None;
        };
        let resource = without_fragment(&uri);
        if !self.addresses.places.contains_key(&resource) && !resource.to_file_path().is_ok_and(|path| path.is_file()) {
            self.index_components(at.file);
        }
        let root = match self.addresses.places.get(&resource) {
            // Not by its address, which a copied `$id` gives to another file too.
            _ if reference.starts_with('#') => self.addresses.resource(at)?,
            Some(place) => place.clone(),
            None => self.load(at, scope, reference, resource)?,
        };
        self.graph.links.entry(at.file).or_default().insert(root.file);
        Some((root, decoded(uri.fragment().unwrap_or_default())))
    }

    /// A remedy for a pointer that leads nowhere, from the last object that it does reach.
    fn instead_of(&self, missing: &Place) -> String {
        if !self.can_suggest() {
            return "correct the pointer, or add what it names".to_owned();
        }
        let (sources, mut missing) = (&self.graph.sources, missing.clone());
        while let Some(parent) = missing.parent().filter(|parent| sources.get(parent).is_none()) {
            missing = parent;
        }
        let siblings = missing.parent().and_then(|parent| sources.value(&parent).as_object());
        choose_from(&missing.last_key(), siblings.into_iter().flat_map(|object| object.keys().map(String::as_str)))
    }
}

/// The named schemas of an OpenAPI document.
pub(super) fn components(sources: &Sources, file: FileId) -> Vec<Place> {
    sources.members(&Place::root(file).follow("/components/schemas"))
}

//! The state of a graph that is being built: the files taken in, and the schemas still to be read.

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::PathBuf;

use jsonschema::error::ValidationErrorKind;
use serde_json::Value;
use url::Url;

use super::addresses::Addresses;
use super::graph::Graph;
use super::pattern::Pattern;
use super::schema::{Keywords, Role, SchemaId, kinds_named};
use super::scope::{ScopeId, Scopes};
use super::vocabulary;
use crate::load::{FileId, Place, Settings, Sources};

/// Builds a [`Graph`].
#[derive(Default)]
pub struct Resolver {
    pub(super) settings: Settings,
    pub(super) graph: Graph,
    pub(super) addresses: Addresses,
    pub(super) scopes: Scopes,
    pub(super) ids: HashMap<(Place, ScopeId), SchemaId>,
    pub(super) unread: VecDeque<(SchemaId, ScopeId)>,
    pub(super) roots: Vec<SchemaId>,
    /// The keywords that were passed over, which are judged once all references are known.
    pub(super) unread_keywords: Vec<(SchemaId, String)>,
    /// By their source; `None` for one that is no regular expression.
    pub(super) patterns: HashMap<String, Option<Pattern>>,
    /// The files of each folder that has been searched, by their `$id`.
    pub(super) folders: HashMap<PathBuf, HashMap<Url, PathBuf>>,
    /// The OpenAPI documents whose components all have their addresses.
    pub(super) indexed_components: HashSet<FileId>,
    /// The names of the webhooks, where the root is a whole OpenAPI document.
    pub(super) webhooks: Vec<String>,
    /// For each object of named schemas that has been searched, the keys of those that extend each key.
    pub(super) heirs: HashMap<Place, HashMap<String, Vec<String>>>,
}

impl Resolver {
    /// With no file read yet.
    pub fn new(settings: &Settings) -> Self {
        Self { settings: settings.clone(), graph: Graph::new(settings), ..Self::default() }
    }

    /// The files so far, for reading others beside the schemas.
    pub fn sources(&mut self) -> &mut Sources {
        &mut self.graph.sources
    }

    /// Whether these are a provider's schemas, on their way to the generator.
    pub(super) fn is_for_provider(&self) -> bool {
        self.settings.strict && !self.settings.any_schema
    }

    /// Checks the schema at `root`, and each resource in it that names another draft.
    pub(super) fn check_against_meta_schema(&mut self, root: &Place) {
        let inner = std::mem::take(&mut self.addresses.unchecked);
        for root in std::iter::once(root).chain(&inner).filter(|_| self.settings.strict) {
            let draft = self.addresses.dialect(root).draft;
            let is_excused = |place: &Place, kind: &ValidationErrorKind| {
                self.settings.any_schema
                    && (self.addresses.dialect(place).draft != draft || self.is_harmless(place, kind))
            };
            draft.check(&self.graph.sources, root, &is_excused);
        }
    }

    /// Whether a breach of the meta-schema leaves the schema's meaning clear.
    fn is_harmless(&self, place: &Place, kind: &ValidationErrorKind) -> bool {
        use ValidationErrorKind::{Format, MinItems, PropertyNames, Required, UniqueItems};

        let (keyword, value, dialect) =
            (place.last_key(), self.graph.sources.value(place), self.addresses.dialect(place));
        // Draft 4 has no `true` and `false` as schemas, and wants a bound beside each `exclusiveMinimum`.
        if self.addresses.holds_schema(place) && (value.is_boolean() || matches!(kind, Required { .. })) {
            return true;
        }
        let is_schema =
            |place: Place| self.addresses.holds_schema(&place) && self.graph.sources.value(&place).is_object();
        if place.parent().is_some_and(is_schema) {
            let is_open_api = dialect.open_api.is_some();
            return match keyword.as_str() {
                _ if matches!(kind, Format { .. }) => true,
                "enum" | "required" if matches!(kind, UniqueItems | MinItems { .. }) => true,
                // Each is compiled when it is read, in the syntax of browsers too.
                "patternProperties" if matches!(kind, PropertyNames { .. }) => true,
                "type" if is_list_of_strings(value) && value[0].is_string() && kinds_named(value).is_some() => true,
                "allOf" | "items" if value.as_array().is_some_and(Vec::is_empty) => true,
                "exclusiveMinimum" | "exclusiveMaximum" | "required" if is_open_api => value.is_boolean(),
                "items" if is_open_api => value.is_array(),
                "$ref" | "$schema" | "$defs" | "definitions" => false,
                _ => !(vocabulary::can_fail(&keyword) && vocabulary::is_defined(&keyword, dialect)),
            };
        }
        let is_dependency = |holder: Place| {
            matches!(holder.last_key().as_str(), "dependencies" | "dependentRequired")
                && holder.parent().is_some_and(is_schema)
        };
        matches!(kind, Format { .. }) || (is_list_of_strings(value) && place.parent().is_some_and(is_dependency))
    }

    /// The schema at `place` as it is reached from `outer`, which is read later. A reference may get there before its
    /// parent gives it a `role`.
    pub(super) fn schema_at(&mut self, place: Place, outer: ScopeId, role: Option<Role>) -> SchemaId {
        let scope = self.scopes.enter(outer, &place, &self.addresses, &self.graph.sources);
        let id = *self.ids.entry((place, scope)).or_insert_with_key(|(place, _)| {
            let role = if place.pointer.is_empty() { Role::File } else { Role::Definition(place.last_key()) };
            let id = self.graph.add(place.clone(), role, Keywords::default());
            self.unread.push_back((id, scope));
            id
        });
        if let Some(role) = role {
            self.graph.schemas[id.0].role = role;
        }
        id
    }
}

fn is_list_of_strings(value: &Value) -> bool {
    value.as_array().is_some_and(|items| items.iter().all(Value::is_string))
}

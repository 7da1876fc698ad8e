//! Reads what OpenAPI has around its schemas: components, webhooks and discriminators.

use std::collections::HashMap;

use serde_json::Value;

use super::opening::decoded;
use super::references::components;
use super::resolver::Resolver;
use super::schema::{Discriminator, Keywords, Role, SchemaId, UnionId};
use super::scope::ScopeId;
use crate::load::{Place, Sources, unescape};

/// How many `$ref`s may lie between a webhook's name and its schema.
const MOST_REFERENCES: usize = 8;

impl Resolver {
    /// Makes a whole document a schema: the body of any of its webhooks, with its components as definitions.
    pub(super) fn read_open_api_document(&mut self, root: SchemaId) {
        let (place, scope) = (self.graph[root].place.clone(), ScopeId::default());
        let components = components(&self.graph.sources, place.file).into_iter();
        let mut definitions: Vec<SchemaId> = components.map(|place| self.schema_anywhere(place, scope, None)).collect();
        let (union, mut any_of) = (UnionId { schema: root, exclusive: false }, Vec::new());
        self.webhooks.clear();
        for (name, body) in webhooks(&self.graph.sources, &place) {
            let is_named = self.graph.sources.get(&body.join("$ref")).is_some();
            let body = self.schema_anywhere(body, scope, Some(Role::Definition(name.clone())));
            definitions.extend((!is_named).then_some(body));
            let keywords = Keywords { title: Some(name.clone()), reference: Some(body), ..Keywords::default() };
            any_of.push(self.graph.add(place.clone(), Role::Branch(union, any_of.len()), keywords));
            self.webhooks.push(name);
        }
        if definitions.is_empty() && any_of.is_empty() {
            let remedy = "add a pointer to the path, to the schema of a request or a response";
            self.graph.sources.report(&place, "the document has no `components/schemas` and no webhooks", remedy);
        }
        let description = (!any_of.is_empty()).then(|| "The body of any of the webhooks.".to_owned());
        self.graph.schemas[root.0].keywords = Keywords { description, definitions, any_of, ..Keywords::default() };
    }

    /// Reads the `discriminator` of the schema `id`. Without a union beside it, it chooses among the schemas that
    /// extend this one, which are taken in here since nothing else may refer to them.
    pub(super) fn read_discriminator(
        &mut self,
        id: SchemaId,
        scope: ScopeId,
        value: &Value,
        has_union: bool,
    ) -> Option<Discriminator> {
        let (at, key) = (self.graph[id].place.join("discriminator"), value["propertyName"].as_str()?.to_owned());
        let written = value["mapping"].as_object().into_iter().flatten();
        let written: Vec<(&String, &str)> = written.filter_map(|(tag, to)| Some((tag, to.as_str()?))).collect();
        let mapping = written.iter().map(|(tag, to)| ((*tag).clone(), last_name(to))).collect();
        if has_union {
            return Some(Discriminator { key, mapping, targets: Vec::new() });
        }
        if !self.graph.follows_open_api {
            let message =
                "this `discriminator` makes no enum, so the fields of the schemas that extend this one stay in `extra`";
            self.graph.sources.note(&at, message, "pass `idiomatic = true`, or name the OpenAPI file itself");
            return None;
        }
        // In a part of an `allOf`, it is meant for the whole.
        let owner = match &self.graph[id].role {
            Role::Part(whole, word) if word.is_empty() => *whole,
            _ => id,
        };
        let place = self.graph[owner].place.clone();
        self.take_in_heirs(&place, scope);
        let targets =
            written.iter().filter_map(|(tag, to)| self.mapped(&place, scope, &at.join("mapping").join(tag), to));
        let discriminator = Some(Discriminator { key, mapping, targets: targets.collect() });
        if owner == id {
            return discriminator;
        }
        let whole = &mut self.graph.schemas[owner.0].keywords;
        whole.discriminator = whole.discriminator.take().or(discriminator);
        None
    }

    /// The schema that an entry of a `mapping` names: by a reference, or by its key beside `parent`.
    fn mapped(&mut self, parent: &Place, scope: ScopeId, at: &Place, to: &str) -> Option<SchemaId> {
        let sources = &self.graph.sources;
        let sibling = parent.parent().map(|holder| holder.join(to)).filter(|place| sources.value(place).is_object());
        if let Some(sibling) = sibling {
            return Some(self.schema_anywhere(sibling, scope, None));
        }
        let is_missing = match to.strip_prefix("#/") {
            Some(_) => sources.get(&self.addresses.resource(at)?.follow(&decoded(&to[1..]))).is_none(),
            None => !to.contains(['#', '/', '.']),
        };
        if is_missing {
            sources.note(at, format!("`{to}` names no schema, so this value gets no variant"), "correct the name");
            return None;
        }
        self.follow_reference(at, scope, to)
    }

    /// Takes in the schemas beside `parent` that extend it through `allOf`, at any depth.
    fn take_in_heirs(&mut self, parent: &Place, scope: ScopeId) {
        let Some(holder) = parent.parent() else { return };
        let mut pending = vec![parent.last_key()];
        while let Some(key) = pending.pop() {
            let heirs = self.heirs.entry(holder.clone()).or_insert_with(|| heirs_in(self.graph.sources.value(&holder)));
            for heir in heirs.remove(&key).unwrap_or_default() {
                self.schema_anywhere(holder.join(&heir), scope, None);
                pending.push(heir);
            }
        }
    }
}

/// The key or the file's name that a reference ends in.
fn last_name(reference: &str) -> String {
    unescape(&decoded(reference.trim_end_matches('#').rsplit('/').next().unwrap_or_default()))
}

/// For each key of an object of schemas, the keys of those that extend it.
fn heirs_in(holder: &Value) -> HashMap<String, Vec<String>> {
    fn bases(schema: &Value) -> Vec<String> {
        let parts = schema["allOf"].as_array().into_iter().flatten().flat_map(bases);
        parts.chain(schema["$ref"].as_str().map(last_name)).collect()
    }

    let mut heirs: HashMap<String, Vec<String>> = HashMap::new();
    for (key, schema) in holder.as_object().into_iter().flatten() {
        bases(schema).into_iter().for_each(|base| heirs.entry(base).or_default().push(key.clone()));
    }
    heirs
}

/// The name of each webhook that has a JSON body, and the place of that body's schema.
fn webhooks(sources: &Sources, document: &Place) -> Vec<(String, Place)> {
    // Files in OpenAPI 3.0 use the extension.
    let entries = ["webhooks", "x-webhooks"].into_iter().flat_map(|holder| sources.members(&document.join(holder)));
    entries.filter_map(|entry| Some((entry.last_key(), body(sources, entry, &mut { MOST_REFERENCES })?))).collect()
}

/// The schema of the request at or within `place`. It follows no more than `references` `$ref`s.
fn body(sources: &Sources, place: Place, references: &mut usize) -> Option<Place> {
    let members = sources.value(&place).as_object()?;
    if let Some(pointer) = members.get("$ref").and_then(|to| to.as_str()?.strip_prefix('#')) {
        *references = references.checked_sub(1)?;
        return body(sources, Place::root(place.file).follow(&decoded(pointer)), references);
    }
    if let Some(Value::Object(content)) = members.get("content") {
        let schemas = content.keys().filter(|media| media.contains("json"));
        return schemas
            .map(|media| place.join("content").join(media).join("schema"))
            .find(|at| sources.get(at).is_some());
    }
    members.keys().filter(|key| *key != "responses").find_map(|key| body(sources, place.join(key), references))
}

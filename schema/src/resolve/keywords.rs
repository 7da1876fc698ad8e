//! Reads one schema's keywords. A value of the wrong shape is skipped here: the meta-schema has reported it.

use std::collections::HashSet;

use serde_json::{Map, Value};
use wahook_runtime::support::Kinds;

use super::constraint::Constraint;
use super::formats::Format;
use super::pattern::Pattern;
use super::resolver::Resolver;
use super::schema::{Keywords, Role, SchemaId, UnionId, kinds_named};
use super::vocabulary;
use crate::load::{Draft, Place};

/// In draft 7 a `$ref` overrides its siblings. These say nothing about the value, and so still count.
const BESIDE_A_REFERENCE: [&str; 6] = ["$ref", "$schema", "$defs", "definitions", "title", "description"];

impl Resolver<'_> {
    pub(super) fn read_keywords(&mut self, id: SchemaId) {
        let place = self.graph[id].place.clone();
        let draft = self.graph.drafts[&place.file];
        let mut members = match self.graph.sources.value(&place) {
            Value::Object(members) => members.clone(),
            Value::Bool(false) => return self.graph.schemas[id.0].kinds = Kinds::NONE,
            Value::Bool(true) => return,
            _ => return self.report_unless_checked(&place, "a schema must be an object or a boolean"),
        };
        if draft == Draft::Seven && members.contains_key("$ref") {
            members.retain(|keyword, _| BESIDE_A_REFERENCE.contains(&keyword.as_str()) || keyword.starts_with("x-"));
        }
        let mut reader = Reader { resolver: self, id, draft, members: &members, keywords: Keywords::default() };
        for (keyword, value) in &members {
            match vocabulary::refusal(keyword, draft) {
                Some(_) if !reader.resolver.settings.strict => {}
                Some(_) if vocabulary::is_foreign(keyword) => reader.resolver.foreign.push((id, keyword.clone())),
                Some((message, remedy)) => reader.report(&place.join(keyword), message, remedy),
                None => reader.read(keyword, value, place.join(keyword)),
            }
        }
        reader.read_constraints();
        self.graph.schemas[id.0].keywords = reader.keywords;
        match members.get("type").map_or(Some(Kinds::ANY), kinds_named) {
            Some(kinds) => self.graph.schemas[id.0].kinds = kinds,
            None => self.report_unless_checked(&place.join("type"), "names no JSON type"),
        }
    }

    /// For a fault that leaves a schema without a meaning, and that the meta-schema reports when it is asked.
    fn report_unless_checked(&self, place: &Place, message: &str) {
        if !self.settings.strict {
            self.graph.sources.report(place, message, "write it as JSON Schema defines it");
        }
    }

    /// Refuses the keywords of no draft, but for those that cannot have been meant to check anything: one that holds
    /// the target of a `$ref`, such as OpenAPI's `components`, and those of a file that only lends its parts.
    pub(super) fn refuse_foreign_keywords(&self) {
        let graph = &self.graph;
        let targets: HashSet<SchemaId> = graph.schemas.iter().filter_map(|schema| schema.reference).collect();
        let holders: HashSet<Place> = targets.iter().flat_map(|id| graph[*id].place.ancestors()).collect();
        for (id, keyword) in self.foreign.iter().filter(|(_, keyword)| !self.settings.annotations.contains(keyword)) {
            let place = graph[*id].place.join(keyword);
            let is_applied = !matches!(graph[*id].role, Role::File) || targets.contains(id) || self.roots.contains(id);
            let refusal = vocabulary::refusal(keyword, graph.drafts[&place.file]);
            if let Some((message, remedy)) = refusal.filter(|_| is_applied && !holders.contains(&place)) {
                graph.sources.report(&place, message, remedy);
            }
        }
    }
}

struct Reader<'a, 'b> {
    resolver: &'a mut Resolver<'b>,
    id: SchemaId,
    draft: Draft,
    members: &'a Map<String, Value>,
    keywords: Keywords,
}

impl Reader<'_, '_> {
    fn read(&mut self, keyword: &str, value: &Value, at: Place) {
        if let Some(bound) = vocabulary::BOUNDS.into_iter().find(|bound| *bound == keyword) {
            return self.keywords.bounds.extend(value.as_number().map(|number| (bound, number.clone())));
        }
        let text = || value.as_str().map(str::to_owned);
        match keyword {
            "$schema" if self.resolver.settings.strict => self.check_draft(value, &at),
            "$ref" => {
                self.keywords.reference = value.as_str().and_then(|to| self.resolver.follow_reference(&at, to));
                self.keywords.is_hole = self.keywords.reference.is_none();
            }
            "title" => self.keywords.title = text(),
            "description" => self.keywords.description = text(),
            "const" => self.keywords.constant = Some(value.clone()),
            "enum" => self.keywords.enumeration = value.as_array().cloned(),
            "pattern" => self.keywords.pattern = value.as_str().and_then(|source| self.pattern(source, &at)),
            "format" => self.read_format(value.as_str().unwrap_or_default(), &at),
            "required" => self.keywords.required = strings(value),
            "uniqueItems" => self.keywords.unique_items = value == true,
            _ if keyword.starts_with("x-") && !self.resolver.settings.strict => {}
            _ if keyword.starts_with("x-") => self.read_extension(keyword, value, at),
            _ => self.read_applicator(keyword, value, at),
        }
    }

    fn read_constraints(&mut self) {
        let format = self.keywords.format.as_deref().unwrap_or_default();
        let is_asserted = self.resolver.settings.assert_formats && !Format::is_newer_than(format, self.draft);
        let keywords = Constraint::KEYWORDS.into_iter().filter(|keyword| *keyword != "format" || is_asserted);
        let constraint = |keyword| Some(Constraint::new(keyword, self.members.get(keyword)?.clone()));
        self.keywords.constraints = keywords.filter_map(constraint).collect();
    }

    fn read_applicator(&mut self, keyword: &str, value: &Value, at: Place) {
        let id = self.id;
        self.keywords.has_properties |= keyword == "properties";
        let is_tuple = self.members.get("items").is_some_and(Value::is_array);
        let branch = |exclusive| move |index| Role::Branch(UnionId { schema: id, exclusive }, index);
        let position = |index| Role::Part(id, format!("item {index}"));
        match keyword {
            "allOf" => self.keywords.all_of = self.list(value, &at, |_| Role::Part(id, String::new())),
            "anyOf" => self.keywords.any_of = self.list(value, &at, branch(false)),
            "oneOf" => self.keywords.one_of = self.list(value, &at, branch(true)),
            "not" => self.keywords.not = self.part(at, "not"),
            "if" => self.keywords.condition = self.part(at, "if"),
            "then" => self.keywords.then = self.part(at, "then"),
            "else" => self.keywords.otherwise = self.part(at, "else"),
            "prefixItems" => self.keywords.prefix_items = self.list(value, &at, position),
            "items" if is_tuple => self.keywords.prefix_items = self.list(value, &at, position),
            "items" => self.keywords.items = self.part(at, "item"),
            "additionalItems" if is_tuple => self.keywords.items = self.part(at, "item"),
            "unevaluatedItems" => self.keywords.unevaluated_items = self.part(at, "other item"),
            "contains" => self.keywords.contains = self.part(at, "contains"),
            "additionalProperties" => self.keywords.additional_properties = self.part(at, "value"),
            "unevaluatedProperties" => self.keywords.unevaluated_properties = self.part(at, "other value"),
            "propertyNames" => self.keywords.property_names = self.part(at, "key"),
            _ => value
                .as_object()
                .into_iter()
                .flatten()
                .for_each(|(key, entry)| self.read_entry(keyword, key, entry, &at)),
        }
    }

    fn read_entry(&mut self, keyword: &str, key: &str, entry: &Value, at: &Place) {
        let (id, name) = (self.id, key.to_owned());
        let mut schema = |role: Role| self.resolver.schema_at(at.join(key), Some(role));
        match keyword {
            "$defs" | "definitions" => self.keywords.definitions.push(schema(Role::Definition(name))),
            "properties" => self.keywords.properties.push((name.clone(), schema(Role::Property(id, name)))),
            "patternProperties" => {
                let schema = schema(Role::Part(id, "value".to_owned()));
                let pattern = self.pattern(key, &at.join(key));
                self.keywords.pattern_properties.extend(pattern.map(|pattern| (pattern, schema)));
            }
            "dependentRequired" => self.keywords.dependent_required.push(("dependentRequired", name, strings(entry))),
            "dependencies" if entry.is_array() => {
                self.keywords.dependent_required.push(("dependencies", name, strings(entry)))
            }
            "dependencies" | "dependentSchemas" => {
                self.keywords.dependent_schemas.push((name, schema(Role::Part(id, format!("with {key}")))));
            }
            _ => {}
        }
    }

    fn read_extension(&mut self, keyword: &str, value: &Value, at: Place) {
        match (keyword, value) {
            ("x-normalize" | "x-mappings", Value::Object(_)) => {
                self.keywords.has_mapping |= keyword == "x-normalize";
                self.resolver.follow_uses(&at, value);
            }
            ("x-decoded", Value::Object(_)) => self.keywords.decoded = self.part(at, "decoded"),
            ("x-unconfirmed", Value::String(note)) => self.keywords.unconfirmed = Some(note.clone()),
            ("x-secret", Value::Bool(is_secret)) => self.keywords.is_secret = *is_secret,
            ("x-secret", _) => self.report(&at, "expected a boolean", "write `true`"),
            ("x-normalize" | "x-mappings", _) => self.report(&at, "expected an object", "write an object"),
            ("x-unconfirmed", _) => self.report(&at, "expected a string", "say in a sentence what is unconfirmed"),
            _ => self.keywords.extensions.push((keyword.to_owned(), value.clone())),
        }
    }

    fn read_format(&mut self, format: &str, at: &Place) {
        self.keywords.format = Some(format.to_owned());
        if self.resolver.settings.assert_formats {
            self.keywords.format_check = Format::named(format, self.draft);
            if self.resolver.settings.strict && Format::is_refused(format) {
                let remedy = "use a `pattern` instead, or pass `assert_formats = false`";
                self.report(at, format!("the format `{format}` is not implemented"), remedy);
            }
        }
    }

    fn check_draft(&self, uri: &Value, at: &Place) {
        if uri.as_str().and_then(Draft::named) != Some(self.draft) {
            let remedy =
                format!("name `{}` or `{}`, one for the whole file", Draft::Twenty20.uri(), Draft::Seven.uri());
            self.report(at, format!("the `$schema` {uri} is not implemented"), remedy);
        }
    }

    fn pattern(&self, source: &str, at: &Place) -> Option<Pattern> {
        let pattern = Pattern::compile(source);
        if pattern.is_none() {
            self.report(at, format!("`{source}` is not a regular expression"), "write it in ECMA-262's syntax");
        }
        pattern
    }

    fn part(&mut self, at: Place, word: &str) -> Option<SchemaId> {
        Some(self.resolver.schema_at(at, Some(Role::Part(self.id, word.to_owned()))))
    }

    fn list(&mut self, value: &Value, at: &Place, role: impl Fn(usize) -> Role) -> Vec<SchemaId> {
        let count = value.as_array().map_or(0, Vec::len);
        (0..count).map(|index| self.resolver.schema_at(at.join(index), Some(role(index)))).collect()
    }

    fn report(&self, at: &Place, message: impl Into<String>, remedy: impl Into<String>) {
        self.resolver.graph.sources.report(at, message, remedy);
    }
}

fn strings(value: &Value) -> Vec<String> {
    value.as_array().into_iter().flatten().filter_map(Value::as_str).map(str::to_owned).collect()
}

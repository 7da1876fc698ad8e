//! Reads one schema's keywords. A value of the wrong shape is skipped here: the meta-schema has reported it.

use serde_json::Value;
use wahook_runtime::support::Kinds;

use super::constraint::Constraint;
use super::dialect::{Dialect, OpenApi};
use super::formats::Format;
use super::pattern::Pattern;
use super::resolver::Resolver;
use super::schema::{Keywords, Role, SchemaId, UnionId, kinds_named};
use super::scope::ScopeId;
use super::vocabulary::{self, NOT_FOR_PROVIDERS};
use crate::load::{Draft, Place};
use crate::problem::quoted_list;

/// Up to draft 7 a `$ref` overrides its siblings. These say nothing about the value, and so still count.
const BESIDE_A_REFERENCE: [&str; 6] = ["$ref", "$schema", "$defs", "definitions", "title", "description"];

impl Resolver {
    pub(super) fn read_keywords(&mut self, id: SchemaId, scope: ScopeId) {
        let place = self.graph[id].place.clone();
        let (dialect, content) = (self.addresses.dialect(&place), self.graph.sources.content(place.file));
        let written = match content.pointer(&place.pointer) {
            _ if place.pointer.is_empty() && self.graph.open_api_files.contains(&place.file) => return,
            Some(Value::Object(members)) => members,
            Some(Value::Bool(false)) => return self.graph.schemas[id.0].kinds = Kinds::NONE,
            Some(Value::Bool(true)) => return,
            _ => return self.report_unless_checked(&place, "a schema must be an object or a boolean"),
        };
        let stands_alone = dialect.reference_stands_alone && written.contains_key("$ref");
        let (mut members, mut overridden) = (Vec::new(), Vec::new());
        for (keyword, value) in written.iter().map(|(keyword, value)| (keyword.as_str(), value)) {
            let is_extension = keyword.starts_with("x-");
            // Published OpenAPI files write `nullable` beside a `$ref`, and send null there.
            let is_nullable = keyword == "nullable" && dialect.open_api.is_some() && self.graph.follows_open_api;
            let always_counts = is_extension || is_nullable || BESIDE_A_REFERENCE.contains(&keyword);
            if stands_alone && !always_counts {
                overridden.extend(vocabulary::can_fail(keyword).then_some(keyword));
                continue;
            }
            let is_defined = vocabulary::is_defined(keyword, dialect) && !self.withholds(keyword);
            members.extend((is_defined || is_extension).then_some((keyword, value)));
            self.unread_keywords.extend((!is_defined && self.settings.strict).then(|| (id, keyword.to_owned())));
        }
        let mut reader = Reader {
            resolver: self,
            id,
            scope,
            dialect,
            members: &members,
            keywords: Keywords::default(),
            dynamic_reference: None,
        };
        members.iter().for_each(|(keyword, value)| reader.read(keyword, value, place.join(keyword)));
        reader.finish(&place, &overridden);
    }

    /// Whether a keyword stays unread although its dialect has it.
    fn withholds(&self, keyword: &str) -> bool {
        NOT_FOR_PROVIDERS.contains(&keyword)
            && (self.is_for_provider() || self.settings.annotations.iter().any(|annotation| annotation == keyword))
    }

    /// For a fault that leaves a schema without a meaning, and that the meta-schema reports when it is asked.
    fn report_unless_checked(&self, place: &Place, message: &str) {
        if !self.settings.strict {
            self.graph.sources.report(place, message, "write it as JSON Schema defines it");
        }
    }
}

struct Reader<'a> {
    resolver: &'a mut Resolver,
    id: SchemaId,
    scope: ScopeId,
    dialect: Dialect,
    /// The keywords that count.
    members: &'a [(&'a str, &'a Value)],
    keywords: Keywords,
    dynamic_reference: Option<SchemaId>,
}

impl<'a> Reader<'a> {
    fn member(&self, keyword: &str) -> Option<&'a Value> {
        self.members.iter().find(|(name, _)| *name == keyword).map(|(_, value)| *value)
    }

    fn read(&mut self, keyword: &str, value: &Value, at: Place) {
        if let Some(bound) = vocabulary::BOUNDS.into_iter().find(|bound| *bound == keyword) {
            // Draft 4 and OpenAPI 3.0 make a bound exclusive with a flag beside it.
            let flag = match bound {
                "minimum" => "exclusiveMinimum",
                "maximum" => "exclusiveMaximum",
                other => other,
            };
            let bound = if self.member(flag) == Some(&Value::Bool(true)) { flag } else { bound };
            return self.keywords.bounds.extend(value.as_number().map(|number| (bound, number.clone())));
        }
        let text = || value.as_str().map(str::to_owned);
        match keyword {
            "$schema" if self.resolver.settings.strict => self.check_draft(value, &at),
            "$ref" => {
                self.keywords.reference =
                    value.as_str().and_then(|to| self.resolver.follow_reference(&at, self.scope, to));
                self.keywords.is_hole = self.keywords.reference.is_none();
            }
            "$dynamicRef" | "$recursiveRef" => self.read_dynamic_reference(value, at),
            "discriminator" if self.resolver.settings.any_schema => {
                let has_union = self.member("oneOf").or(self.member("anyOf")).is_some();
                self.keywords.discriminator = self.resolver.read_discriminator(self.id, self.scope, value, has_union);
            }
            "nullable" if value == true => self.read_nullable(&at),
            "required" if value == true && self.dialect.open_api.is_some() => {
                let remedy = "list the name in the `required` of the object around it";
                self.note(&at, "`required: true` has no effect", remedy);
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

    /// Hands the keywords to the graph. `overridden` are those that a `$ref` has put out of force.
    fn finish(mut self, place: &Place, overridden: &[&str]) {
        self.read_constraints();
        if !overridden.is_empty() {
            let verb = if overridden.len() == 1 { "has" } else { "have" };
            let message =
                format!("{} {verb} no effect beside `$ref` in {}", quoted_list(overridden), self.dialect.title());
            self.note(&place.join(overridden[0]), &message, "to apply both, move the `$ref` into an `allOf`");
            self.keywords.caveat = Some(message + ".");
        }
        self.keywords.all_of.extend(self.dynamic_reference);
        let kinds = self.member("type").map_or(Some(Kinds::ANY), kinds_named).unwrap_or_else(|| {
            self.resolver.report_unless_checked(&place.join("type"), "names no JSON type");
            Kinds::ANY
        });
        let schema = &mut self.resolver.graph.schemas[self.id.0];
        schema.kinds = if self.keywords.admits_null { kinds.or(Kinds::NULL) } else { kinds };
        schema.keywords = self.keywords;
    }

    fn read_constraints(&mut self) {
        let format = self.keywords.format.as_deref().unwrap_or_default();
        let is_asserted = self.asserts_formats() && !Format::is_newer_than(format, self.dialect.draft);
        let keywords = Constraint::KEYWORDS.into_iter().filter(|keyword| *keyword != "format" || is_asserted);
        let argument = |keyword: &str| match keyword {
            "format" | "pattern" | "uniqueItems" => self.member(keyword).cloned(),
            bound => self.keywords.bound(bound).cloned().map(Value::Number),
        };
        let constraints = keywords.filter_map(|keyword| Some(Constraint::new(keyword, argument(keyword)?))).collect();
        self.keywords.constraints = constraints;
    }

    /// It becomes a part of `allOf`, since a `$ref` may stand beside it.
    fn read_dynamic_reference(&mut self, value: &Value, at: Place) {
        let reference = value.as_str().and_then(|to| self.resolver.follow_dynamic(&at, self.scope, to));
        let keywords = Keywords { reference, is_hole: reference.is_none(), ..Keywords::default() };
        self.dynamic_reference = Some(self.resolver.graph.add(at, Role::Part(self.id, String::new()), keywords));
    }

    fn read_nullable(&mut self, at: &Place) {
        self.keywords.is_nullable = true;
        self.keywords.admits_null = self.dialect.open_api == Some(OpenApi::ThreeZero);
        if !self.keywords.admits_null {
            let message = "`nullable` is no keyword of OpenAPI 3.1: the type holds null, but `validate` refuses it";
            self.note(at, message, "add \"null\" to `type` instead");
        }
    }

    fn read_applicator(&mut self, keyword: &str, value: &Value, at: Place) {
        let id = self.id;
        self.keywords.has_properties |= keyword == "properties";
        let is_tuple = self.member("items").is_some_and(Value::is_array);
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
            "contains" => {
                self.keywords.contains = self.part(at, "contains");
                self.keywords.contains_evaluates = self.dialect.draft >= Draft::Twenty20;
            }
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
        let mut schema = |role: Role| self.resolver.schema_at(at.join(key), self.scope, Some(role));
        match keyword {
            "$defs" | "definitions" => self.keywords.definitions.push(schema(Role::Definition(name))),
            "properties" => {
                let schema = schema(Role::Property(id, name.clone()));
                self.keywords.properties_by_key.insert(name.clone(), schema);
                self.keywords.properties.push((name, schema));
            }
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

    fn asserts_formats(&self) -> bool {
        self.resolver.settings.assert_formats || self.dialect.asserts_formats
    }

    fn read_format(&mut self, format: &str, at: &Place) {
        self.keywords.format = Some(format.to_owned());
        if !self.asserts_formats() {
            return;
        }
        self.keywords.format_check = Format::named(format, self.dialect.draft);
        if Format::is_refused(format) && self.resolver.is_for_provider() {
            let remedy = "use a `pattern` instead, or pass `assert_formats = false`";
            self.report(at, format!("the format `{format}` is not implemented"), remedy);
        } else if Format::is_refused(format) {
            self.note(at, format!("the format `{format}` is not checked"), "add a `pattern`");
        }
    }

    fn check_draft(&self, uri: &Value, at: &Place) {
        let named = uri.as_str().and_then(Draft::named);
        let is_at_the_root = self.resolver.graph[self.id].place.pointer.is_empty();
        let is_of_the_file = named == Some(self.resolver.graph.draft(self.id));
        if self.resolver.is_for_provider() && !(is_of_the_file && matches!(named, Some(Draft::Seven | Draft::Twenty20)))
        {
            let remedy =
                format!("name `{}` or `{}`, one for the whole file", Draft::Twenty20.uri(), Draft::Seven.uri());
            self.report(at, format!("a provider's schemas cannot have the `$schema` {uri}"), remedy);
        } else if named != Some(self.dialect.draft) && !is_at_the_root {
            let message = format!("this `$schema` has no effect: the schema is read as {}", self.dialect.title());
            self.note(at, message, "name a draft, and give the schema an `$id` or a file of its own");
        }
    }

    fn pattern(&mut self, source: &str, at: &Place) -> Option<Pattern> {
        let pattern =
            self.resolver.patterns.entry(source.to_owned()).or_insert_with(|| Pattern::compile(source)).clone();
        if pattern.is_none() {
            self.report(at, format!("`{source}` is not a regular expression"), "write it in ECMA-262's syntax");
        }
        pattern
    }

    fn part(&mut self, at: Place, word: &str) -> Option<SchemaId> {
        Some(self.resolver.schema_at(at, self.scope, Some(Role::Part(self.id, word.to_owned()))))
    }

    fn list(&mut self, value: &Value, at: &Place, role: impl Fn(usize) -> Role) -> Vec<SchemaId> {
        let count = value.as_array().map_or(0, Vec::len);
        (0..count).map(|index| self.resolver.schema_at(at.join(index), self.scope, Some(role(index)))).collect()
    }

    fn note(&self, at: &Place, message: impl Into<String>, remedy: impl Into<String>) {
        self.resolver.graph.sources.note(at, message, remedy);
    }

    fn report(&self, at: &Place, message: impl Into<String>, remedy: impl Into<String>) {
        self.resolver.graph.sources.report(at, message, remedy);
    }
}

fn strings(value: &Value) -> Vec<String> {
    value.as_array().into_iter().flatten().filter_map(Value::as_str).map(str::to_owned).collect()
}

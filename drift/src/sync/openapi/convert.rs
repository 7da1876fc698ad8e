//! Turns OpenAPI's schemas into draft 2020-12, with a file for each component that the webhook reaches.

use std::collections::BTreeMap;
use std::path::PathBuf;

use percent_encoding::percent_decode_str;
use serde_json::{Map, Value, json};
use wahook_runtime::support::{Kinds, pointer};
use wahook_schema::resolve::{Constraint, kind_of, kinds_named};

use crate::error::{Error, Result};
use crate::sync::conventions::{PARTS, plain_text, stem, type_keyword};

/// The root of the folder in memory. Its `$ref`s are absolute paths, so a schema means the same in any of its files.
pub(super) const ROOT_FILE: &str = "/webhook.json";

/// The schemas of that folder, by path.
pub(super) type Folder = BTreeMap<PathBuf, Value>;

/// The sentences on an enum's values. The layout takes them for its events, and they go no further.
pub(super) const VALUE_DESCRIPTIONS: &str = "x-enum-descriptions";

const COPIED: [&str; 5] = ["type", "enum", "const", "required", "dependentRequired"];
const WITH_SCHEMA: [&str; 8] =
    ["items", "additionalProperties", "propertyNames", "contains", "not", "if", "then", "else"];
const WITH_LIST: [&str; 4] = ["allOf", "anyOf", "oneOf", "prefixItems"];
const WITH_MAP: [&str; 2] = ["properties", "patternProperties"];
/// Those that the generator makes use of. It refuses some others, such as `uri`, and OpenAPI takes all as hints.
const FORMATS: [&str; 4] = ["date-time", "date", "time", "int64"];

pub(super) struct Converter<'a> {
    name: &'a str,
    document: &'a Value,
    /// Each pointer that was referred to, with its file.
    parts: Vec<(String, PathBuf)>,
}

impl<'a> Converter<'a> {
    pub fn new(name: &'a str, document: &'a Value) -> Self {
        Self { name, document, parts: Vec::new() }
    }

    /// Gives the files, and where each part came from.
    pub fn run(mut self, pointer: &str) -> Result<(Folder, BTreeMap<PathBuf, String>)> {
        let webhook = self.webhook(pointer)?;
        let mut files = Folder::from([(ROOT_FILE.into(), self.schema(&webhook, pointer)?)]);
        let mut origins = BTreeMap::new();
        while let Some((pointer, file)) = self.parts.get(origins.len()).cloned() {
            let mut part = json!({ "title": component_name(&pointer) });
            merge(&mut part, self.schema(self.at(&pointer)?, &pointer)?);
            files.insert(file.clone(), part);
            origins.insert(file, format!("{}#{pointer}", self.name));
        }
        Ok((files, origins))
    }

    fn error(&self, pointer: &str, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("{}#{pointer}", self.name), cause)
    }

    fn at(&self, pointer: &str) -> Result<&'a Value> {
        self.document.pointer(pointer).ok_or_else(|| self.error(pointer, "a `$ref` points here, at nothing"))
    }

    /// The root schema. A base type with a `discriminator` becomes the union of the types that extend it.
    fn webhook(&self, pointer: &str) -> Result<Value> {
        let mut webhook = self.at(pointer)?.clone();
        if ["type", "properties", "$ref", "allOf", "anyOf", "oneOf"].iter().all(|key| webhook.get(key).is_none()) {
            return Err(self.error(pointer, "is not a schema"));
        }
        let own = webhook["$ref"].as_str().map_or_else(|| format!("#{pointer}"), Into::into);
        let base = self.at(own.trim_start_matches('#')).unwrap_or(&Value::Null);
        if base["discriminator"].is_object() && base.get("oneOf").or(base.get("anyOf")).is_none() {
            let extends = |schema: &Value| schema["allOf"].as_array().into_iter().flatten().any(|b| b["$ref"] == *own);
            let components = self.document["components"]["schemas"].as_object().into_iter().flatten();
            let heirs = components.filter(|(_, schema)| extends(schema));
            webhook["oneOf"] =
                heirs.map(|(name, _)| json!({ "$ref": pointer::join("#/components/schemas", name) })).collect();
            webhook["discriminator"] = base["discriminator"].clone();
        }
        Ok(webhook)
    }

    fn schema(&mut self, source: &Value, pointer: &str) -> Result<Value> {
        let Value::Object(keywords) = source else {
            return source.as_bool().map(Value::from).ok_or_else(|| self.error(pointer, "is not a schema"));
        };
        let mut schema = json!({});
        for (keyword, argument) in keywords {
            let at = pointer::join(pointer, keyword);
            schema[keyword] = match (keyword.as_str(), argument) {
                ("$ref", Value::String(reference)) => self.part(reference, &at)?.into(),
                ("description", Value::String(text)) if !text.trim().is_empty() => plain_text(text).into(),
                ("required", Value::Bool(_)) | ("additionalProperties", Value::Bool(true)) => continue,
                (keyword, _) if COPIED.contains(&keyword) || keyword == VALUE_DESCRIPTIONS => argument.clone(),
                (keyword, _) if WITH_SCHEMA.contains(&keyword) => self.schema(argument, &at)?,
                (keyword, Value::Array(list)) if WITH_LIST.contains(&keyword) && !list.is_empty() => {
                    let each = list.iter().enumerate().map(|(index, item)| self.schema(item, &format!("{at}/{index}")));
                    each.collect::<Result<_>>()?
                }
                (keyword, Value::Object(map)) if WITH_MAP.contains(&keyword) => {
                    let each = map.iter().map(|(key, item)| Ok((key, self.schema(item, &pointer::join(&at, key))?)));
                    each.collect::<Result<_>>()?
                }
                _ => continue,
            };
        }
        merge(&mut schema, rules(keywords));
        self.discriminate(source, &mut schema);
        state_type(&mut schema);
        drop_unsent_requirements(source, &mut schema, pointer);
        Ok(if source["nullable"] == true { nullable(schema) } else { schema })
    }

    /// The file for the target of a `$ref`.
    fn part(&mut self, reference: &str, at: &str) -> Result<String> {
        if !reference.starts_with("#/") {
            return Err(self.error(at, format!("`{reference}` is outside this file; bundle the files into one first")));
        }
        let pointer = percent_decode_str(&reference[1..]).decode_utf8_lossy().into_owned();
        if self.parts.iter().all(|(known, _)| *known != pointer) {
            let mut file = PathBuf::from(format!("/{PARTS}/{}.json", stem(&component_name(&pointer))));
            if self.parts.iter().any(|(_, taken)| *taken == file) {
                file = format!("/{PARTS}/{}-{}.json", stem(&component_name(&pointer)), self.parts.len()).into();
            }
            self.parts.push((pointer.clone(), file));
        }
        let files = self.parts.iter().filter(|(known, _)| *known == pointer);
        Ok(files.map(|(_, file)| file.to_string_lossy()).collect())
    }

    /// Writes what a `discriminator` says into the branches, as tags.
    fn discriminate(&self, source: &Value, schema: &mut Value) {
        let Some(key) = source["discriminator"]["propertyName"].as_str() else { return };
        let mapping = source["discriminator"]["mapping"].as_object().into_iter().flatten();
        for keyword in ["oneOf", "anyOf"] {
            for (index, branch) in source[keyword].as_array().into_iter().flatten().enumerate() {
                let Some(reference) = branch["$ref"].as_str() else { continue };
                let name = component_name(reference);
                let mapped = mapping.clone().filter(|(_, target)| *target == reference || **target == *name);
                let mut tags: Vec<_> = mapped.map(|(tag, _)| tag.clone()).collect();
                if tags.is_empty() && !self.lists_values(branch, key, 0) {
                    tags.push(name);
                }
                if !tags.is_empty() {
                    let properties = json!({ key: { "type": "string", "enum": tags } });
                    merge(&mut schema[keyword][index], json!({ "required": [key], "properties": properties }));
                }
            }
        }
    }

    /// Whether a schema has its own `enum` or `const` for a property.
    fn lists_values(&self, schema: &Value, key: &str, depth: usize) -> bool {
        let follow = |schema: &Value| self.document.pointer(schema["$ref"].as_str()?.strip_prefix('#')?);
        let property = &schema["properties"][key];
        let property = follow(property).unwrap_or(property);
        let mut bases = follow(schema).into_iter().chain(schema["allOf"].as_array().into_iter().flatten());
        property.get("enum").or(property.get("const")).is_some()
            || (depth < 8 && bases.any(|base| self.lists_values(base, key, depth + 1)))
    }
}

/// `/components/schemas/Pet/properties/owner` gives `Pet owner`.
fn component_name(pointer: &str) -> String {
    let is_name = |step: &String| !matches!(step.as_str(), "components" | "schemas" | "properties" | "$defs");
    pointer::keys(pointer).filter(is_name).collect::<Vec<_>>().join(" ")
}

fn merge(schema: &mut Value, more: Value) {
    if let (Value::Object(keywords), Value::Object(more)) = (schema, more) {
        keywords.extend(more);
    }
}

fn rules(keywords: &Map<String, Value>) -> Value {
    let mut rules = Map::new();
    for keyword in Constraint::KEYWORDS {
        let Some(argument) = keywords.get(keyword) else { continue };
        let is_on = |flag| keywords.get(flag) == Some(&Value::Bool(true));
        let rule = match keyword {
            "minimum" if is_on("exclusiveMinimum") => Constraint::new("exclusiveMinimum", argument.clone()),
            "maximum" if is_on("exclusiveMaximum") => Constraint::new("exclusiveMaximum", argument.clone()),
            "format" if argument == "int32" => Constraint::new(keyword, "int64"),
            "format" if !FORMATS.iter().any(|format| argument == format) => continue,
            _ => Constraint::new(keyword, argument.clone()),
        };
        if rule.is_sound() {
            rules.insert(rule.keyword.to_owned(), rule.argument);
        }
    }
    rules.into()
}

/// OpenAPI files often leave out a `type` that the other keywords imply.
fn state_type(schema: &mut Value) {
    let listed = schema["enum"].as_array().into_iter().flatten().chain(schema.get("const"));
    let implied = match (schema.get("properties"), schema.get("items")) {
        (Some(_), _) => Kinds::OBJECT,
        (_, Some(_)) => Kinds::ARRAY,
        _ => listed.fold(Kinds::NONE, |kinds, value| kinds.or(kind_of(value))),
    };
    if schema.get("type").is_none() && implied != Kinds::NONE {
        schema["type"] = type_keyword(implied);
    }
}

/// A field that is `writeOnly`, or that the object does not have, is in no payload.
fn drop_unsent_requirements(source: &Value, schema: &mut Value, pointer: &str) {
    let is_composed = pointer.contains("Of/") || WITH_LIST.iter().chain(&["$ref"]).any(|key| source.get(key).is_some());
    let (Some(properties), Some(Value::Array(required))) = (source.get("properties"), schema.get_mut("required"))
    else {
        return;
    };
    let declared = |name: &Value| properties.get(name.as_str()?);
    required.retain(|name| declared(name).map_or(is_composed, |property| property["writeOnly"] != true));
}

/// OpenAPI 3.0's `nullable`.
fn nullable(mut schema: Value) -> Value {
    if ["$ref", "allOf", "anyOf", "oneOf", "const"].iter().any(|keyword| schema.get(keyword).is_some()) {
        let description = schema.as_object_mut().and_then(|keywords| keywords.remove("description"));
        let mut either = json!({ "anyOf": [schema, { "type": "null" }] });
        merge(&mut either, description.map(|text| json!({ "description": text })).unwrap_or_default());
        return either;
    }
    if let Some(kinds) = kinds_named(&schema["type"]) {
        schema["type"] = type_keyword(kinds.or(Kinds::NULL));
    }
    if let Some(Value::Array(values)) = schema.get_mut("enum")
        && !values.contains(&Value::Null)
    {
        values.push(Value::Null);
    }
    schema
}

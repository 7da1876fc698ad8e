//! What a mapping may set, read from the JSON Schema that the runtime exports for its event model.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde_json::Value;
use wahook_runtime::Event;
use wahook_runtime::support::Kinds;

/// The field that sorts any address into the right fields of these parts.
pub(super) const ADDRESS: &str = "address";
const ADDRESSED_PARTS: [&str; 2] = ["Party", "Chat"];

pub(super) static MODEL: LazyLock<Model> = LazyLock::new(|| Model::read(&Event::schema()));

/// The type of a field of the model.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    Scalar(Scalar),
    Json,
    /// A struct of the model, by name.
    Part(String),
    List(Box<Target>),
}

/// A type of the model that is read from one text.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Scalar {
    /// The Rust type; `str` for an address, which is passed on as it is.
    pub rust: String,
    pub(super) accepts: Kinds,
    /// The values that have a variant.
    pub(crate) vocabulary: Vec<String>,
    /// Whether a mapping must bring every listed value into the vocabulary.
    pub(super) closed: bool,
}

impl Scalar {
    fn plain(rust: &str, accepts: Kinds) -> Self {
        Self { rust: rust.to_owned(), accepts, vocabulary: Vec::new(), closed: false }
    }

    pub(crate) fn address() -> Self {
        Self::plain("str", Kinds::STRING.or(Kinds::INTEGER))
    }

    /// Whether every text is a value of it.
    pub fn takes_any_text(&self) -> bool {
        self.rust == "Text" || self.is_word()
    }

    pub(super) fn is_number_or_time(&self) -> bool {
        matches!(self.rust.as_str(), "u64" | "f64" | "Timestamp")
    }

    /// Whether its values are in lower case.
    pub fn is_word(&self) -> bool {
        self.rust == "Word" || !self.vocabulary.is_empty()
    }
}

pub(super) struct Model {
    /// The event's own fields.
    pub(super) header: BTreeMap<String, Target>,
    /// Each event type, with the part that is its `data`.
    pub(super) types: Vec<(String, String)>,
    parts: BTreeMap<String, BTreeMap<String, Target>>,
}

impl Model {
    fn read(schema: &Value) -> Self {
        let definitions = &schema["$defs"];
        let fields = |object: &Value| -> BTreeMap<String, Target> {
            let properties = object["properties"].as_object().into_iter().flatten();
            // The runtime derives the others.
            let mappable = properties.filter(|(_, field)| field["readOnly"] != true);
            mappable.map(|(name, field)| (name.clone(), target(field, definitions))).collect()
        };
        let event_type = |branch: &Value| {
            let properties = &branch["properties"];
            Some((properties["type"]["const"].as_str()?.to_owned(), referred(&properties["data"])?.to_owned()))
        };
        let mut header = fields(schema);
        // It goes only into the id, so the event's schema lacks it.
        header.extend(header.get("delivery_id").cloned().map(|text| ("occasion".to_owned(), text)));
        let types = schema["oneOf"].as_array().into_iter().flatten().filter_map(event_type).collect();
        let parts = definitions.as_object().into_iter().flatten().map(|(name, part)| (name.clone(), fields(part)));
        Self { header, types, parts: parts.collect() }
    }

    pub(super) fn field(&self, part: &str, name: &str) -> Option<&Target> {
        self.parts.get(part)?.get(name)
    }

    pub(super) fn field_names(&self, part: &str) -> impl Iterator<Item = &str> {
        let address = self.has_address(part).then_some(ADDRESS);
        self.parts.get(part).into_iter().flat_map(BTreeMap::keys).map(String::as_str).chain(address)
    }

    pub(super) fn has_address(&self, part: &str) -> bool {
        ADDRESSED_PARTS.contains(&part)
    }

    /// Whether the part is there even when only constants fill it: an event's `data`, or its `account`.
    pub(super) fn is_always_there(&self, part: &str) -> bool {
        self.types.iter().any(|(_, data)| data == part)
            || self.header.values().any(|field| matches!(field, Target::Part(name) if name == part))
    }
}

/// The definition that a field refers to, be it optional or not.
fn referred(field: &Value) -> Option<&str> {
    field["$ref"].as_str().or(field["anyOf"][0]["$ref"].as_str())?.rsplit('/').next()
}

fn target(field: &Value, definitions: &Value) -> Target {
    let text_or_number = Kinds::STRING.or(Kinds::NUMBER);
    let Some(name) = referred(field) else {
        return match field["type"].as_str().or(field["type"][0].as_str()) {
            Some("array") => Target::List(Box::new(target(&field["items"], definitions))),
            Some("boolean") => Target::Scalar(Scalar::plain("bool", Kinds::BOOLEAN)),
            Some("integer") => Target::Scalar(Scalar::plain("u64", text_or_number)),
            _ => Target::Scalar(Scalar::plain("f64", text_or_number)),
        };
    };
    let definition = &definitions[name];
    match definition["type"].as_str() {
        Some("object") => Target::Part(name.to_owned()),
        Some(_) => {
            let words = definition["examples"].as_array().into_iter().flatten().filter_map(Value::as_str);
            let (vocabulary, closed) = (words.map(str::to_owned).collect::<Vec<_>>(), definition["x-closed"] == true);
            let accepts = if vocabulary.is_empty() { text_or_number } else { Kinds::STRING };
            Target::Scalar(Scalar { rust: name.to_owned(), accepts, vocabulary, closed })
        }
        None => Target::Json,
    }
}

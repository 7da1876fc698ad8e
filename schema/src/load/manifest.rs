//! A provider's `provider.json`.

use std::path::Path;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::place::Place;
use super::sources::Sources;
use crate::problem::choose_from;

/// The file that makes a folder a provider's.
pub const MANIFEST: &str = "provider.json";
const DEFAULT_TOLERANCE_SECONDS: u64 = 300;

/// What a provider says about itself, with the defaults filled in.
pub struct Manifest {
    pub place: Place,
    pub name: String,
    pub title: String,
    pub docs: Option<String>,
    pub docs_date: Option<String>,
    pub schema: String,
    /// Whether bodies are form-encoded.
    pub sends_forms: bool,
    pub signature: Option<Signature>,
    pub unconfirmed: Vec<String>,
    /// Whether a field that is neither read nor left out is a fault.
    pub decide_fields: bool,
    /// Whether detection prefers any other provider that a payload fits as well.
    pub loses_ties: bool,
}

/// How a provider signs its requests.
pub enum Signature {
    Body { header: String, prefix: String },
    Timestamped { header: String, time_key: String, signature_key: String, tolerance_seconds: u64 },
}

impl Manifest {
    /// Reads the manifest in `folder`, and reports its problems to `sources`.
    pub fn read(sources: &mut Sources, folder: &Path) -> Option<Self> {
        let remedy = "a provider's folder needs this file, with at least its `name`; check the folder's path";
        let place = Place::root(sources.read_named(&folder.join(MANIFEST), remedy)?);
        let keys = [
            "name",
            "title",
            "docs",
            "docs_date",
            "schema",
            "encoding",
            "signature",
            "unconfirmed",
            "decide_fields",
            "loses_ties",
        ];
        let manifest = Object::at(sources, place.clone(), &keys)?;
        let name = manifest.required("name").unwrap_or_else(|| "unnamed".to_owned());
        Some(Self {
            title: manifest.optional("title").unwrap_or_else(|| name.clone()),
            docs: manifest.optional("docs"),
            docs_date: manifest.optional("docs_date"),
            schema: manifest.optional("schema").unwrap_or_else(|| "webhook.json".to_owned()),
            sends_forms: manifest.choice("encoding", &["json", "form"]) == "form",
            signature: sources
                .get(&place.join("signature"))
                .and_then(|_| Signature::read(sources, place.join("signature"))),
            unconfirmed: manifest.optional("unconfirmed").unwrap_or_default(),
            decide_fields: manifest.optional("decide_fields").unwrap_or_default(),
            loses_ties: manifest.optional("loses_ties").unwrap_or_default(),
            name,
            place,
        })
    }
}

impl Signature {
    fn read(sources: &Sources, place: Place) -> Option<Self> {
        let keys = ["header", "prefix", "time_key", "signature_key", "tolerance_seconds"];
        let scheme = Object::at(sources, place.clone(), &keys)?;
        let header = scheme.required("header")?;
        if header.is_empty() || !header.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte)) {
            sources.report(&place.join("header"), "not a header's name", "write the name alone, such as `X-Signature`");
        }
        for key in ["prefix", "time_key", "signature_key"] {
            let text: String = scheme.optional(key).unwrap_or_default();
            if text.contains(|c: char| c == ',' || !matches!(c, ' '..='~') || (c == '=' && key != "prefix")) {
                sources.report(
                    &place.join(key),
                    "cannot stand in the header",
                    "use printable ASCII, without separators",
                );
            }
        }
        if keys[2..].iter().all(|key| sources.get(&place.join(key)).is_none()) {
            return Some(Self::Body { header, prefix: scheme.optional("prefix").unwrap_or_default() });
        }
        if sources.get(&place.join("prefix")).is_some() {
            sources.report(
                &place.join("prefix"),
                "a signature with a time has no prefix",
                "use `signature_key` instead",
            );
        }
        let (time_key, signature_key) = (scheme.required("time_key"), scheme.required("signature_key"));
        let tolerance_seconds = scheme.optional("tolerance_seconds").unwrap_or(DEFAULT_TOLERANCE_SECONDS);
        Some(Self::Timestamped { header, time_key: time_key?, signature_key: signature_key?, tolerance_seconds })
    }
}

/// Reads an object key by key, so that each problem has its own pointer.
struct Object<'a> {
    sources: &'a Sources,
    place: Place,
}

impl<'a> Object<'a> {
    fn at(sources: &'a Sources, place: Place, keys: &[&str]) -> Option<Self> {
        let Value::Object(members) = sources.value(&place) else {
            sources.report(&place, "expected an object", format!("write an object with a `{}`", keys[0]));
            return None;
        };
        for key in members.keys().filter(|key| !keys.contains(&key.as_str())) {
            sources.report(&place.join(key), format!("unknown key `{key}`"), choose_from(key, keys.iter().copied()));
        }
        Some(Self { sources, place })
    }

    fn optional<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        let place = self.place.join(key);
        let read = T::deserialize(self.sources.get(&place)?);
        read.map_err(|error| self.sources.report(&place, error.to_string(), "correct the value's type")).ok()
    }

    /// One of `words`, and the first if the key is left out.
    fn choice(&self, key: &str, words: &[&'static str]) -> &'static str {
        let Some(written) = self.optional::<String>(key) else { return words[0] };
        words.iter().copied().find(|word| *word == written).unwrap_or_else(|| {
            let remedy = choose_from(&written, words.iter().copied());
            self.sources.report(&self.place.join(key), format!("unknown {key} `{written}`"), remedy);
            words[0]
        })
    }

    fn required(&self, key: &str) -> Option<String> {
        if self.sources.get(&self.place.join(key)).is_none() {
            self.sources.report(&self.place, format!("`{key}` is missing"), format!("add `{key}`, as a string"));
        }
        self.optional(key)
    }
}

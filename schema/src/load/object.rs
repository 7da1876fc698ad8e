//! Reads an object of a manifest.

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::place::Place;
use super::sources::Sources;
use crate::problem::choose_from;

/// Reads an object key by key, so that each problem has its own pointer.
pub(super) struct Object<'a> {
    pub sources: &'a Sources,
    pub place: Place,
}

impl<'a> Object<'a> {
    pub fn at(sources: &'a Sources, place: Place, keys: &[&str]) -> Option<Self> {
        let Value::Object(members) = sources.value(&place) else {
            sources.report(&place, "expected an object", format!("write an object with a `{}`", keys[0]));
            return None;
        };
        for key in members.keys().filter(|key| !keys.contains(&key.as_str())) {
            sources.report(&place.join(key), format!("unknown key `{key}`"), choose_from(key, keys.iter().copied()));
        }
        Some(Self { sources, place })
    }

    pub fn optional<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        let place = self.place.join(key);
        let read = T::deserialize(self.sources.get(&place)?);
        read.map_err(|error| self.sources.report(&place, error.to_string(), "correct the value's type")).ok()
    }

    /// One of `words`, and the first if the key is left out.
    pub fn choice(&self, key: &str, words: &[&'static str]) -> &'static str {
        let Some(written) = self.optional::<String>(key) else { return words[0] };
        words.iter().copied().find(|word| *word == written).unwrap_or_else(|| {
            let remedy = choose_from(&written, words.iter().copied());
            self.sources.report(&self.place.join(key), format!("unknown {key} `{written}`"), remedy);
            words[0]
        })
    }

    pub fn required(&self, key: &str) -> Option<String> {
        if self.sources.get(&self.place.join(key)).is_none() {
            self.sources.report(&self.place, format!("`{key}` is missing"), format!("add `{key}`, as a string"));
        }
        self.optional(key)
    }

    pub fn has(&self, key: &str) -> bool {
        self.sources.get(&self.place.join(key)).is_some()
    }

    /// The member `key`, which may have `keys`.
    pub fn object(&self, key: &str, keys: &[&str]) -> Option<Self> {
        self.has(key).then(|| Self::at(self.sources, self.place.join(key), keys))?
    }

    /// A text that can stand in a header's value, and has none of `separators`.
    pub fn header_text(&self, key: &str, separators: &str) -> Option<String> {
        let text: String = self.optional(key)?;
        if text.contains(|c: char| !matches!(c, ' '..='~') || separators.contains(c)) {
            self.report(key, "cannot stand in the header", "use printable ASCII, without separators");
        }
        Some(text)
    }

    pub fn report(&self, key: &str, message: impl Into<String>, remedy: impl Into<String>) {
        self.sources.report(&self.place.join(key), message, remedy);
    }
}

//! JSON that outlives its payload.

use std::fmt;

use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;
use serde_json::value::RawValue;

use super::{Document, Kinds, Node, Numeral};
use crate::Options;
use crate::text::named_schema;

/// A piece of a payload, kept as it was written. It serializes as the JSON that it holds, and two are equal when
/// they hold the same value.
#[derive(Clone)]
pub struct Json {
    text: Box<str>,
    /// Whether the text is known to be what serializing would give, so that it can be copied.
    pub(crate) is_compact: bool,
}

impl Json {
    fn new(text: impl Into<Box<str>>) -> Self {
        Self { text: text.into(), is_compact: false }
    }

    pub(crate) fn of(node: Node<'_>) -> Self {
        match node.source() {
            // A string that no payload spells.
            "" => Self::new(node.to_value().to_string()),
            source => Self { text: source.into(), is_compact: node.is_compact() },
        }
    }

    /// The JSON text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The JSON as a tree. A number that is too large for one becomes a string of its digits.
    pub fn to_value(&self) -> Value {
        self.document().map_or(Value::Null, |document| document.root().to_value())
    }

    pub(crate) fn document(&self) -> Result<Document<'_>, crate::Error> {
        Document::parse(self.text.as_bytes(), &Options::TRUSTED)
    }
}

impl Node<'_> {
    /// The value as a tree. A number that is too large for one becomes a string of its digits.
    pub fn to_value(self) -> Value {
        match self.kind() {
            Kinds::OBJECT => self.children().map(|member| (member.key(), member.to_value())).collect(),
            Kinds::ARRAY => self.children().map(Node::to_value).collect(),
            Kinds::STRING => self.as_str().into(),
            Kinds::BOOLEAN => self.as_bool().into(),
            Kinds::INTEGER | Kinds::FRACTION => self.to_number().map_or_else(|| self.source().into(), Value::Number),
            _ => Value::Null,
        }
    }

    /// Keeps `1` and `1.0` apart, as `serde_json` does, and rounds correctly, which it does not by default.
    pub(crate) fn to_number(self) -> Option<serde_json::Number> {
        let text = self.source();
        let whole = text.parse::<u64>().map(Into::into).or_else(|_| text.parse::<i64>().map(Into::into));
        whole.ok().or_else(|| serde_json::Number::from_f64(text.parse().ok()?))
    }
}

impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.kind() {
            Kinds::OBJECT => serializer.collect_map(self.children().map(|member| (member.key(), member))),
            Kinds::ARRAY => serializer.collect_seq(self.children()),
            Kinds::STRING => serializer.serialize_str(self.as_str().unwrap_or_default()),
            Kinds::BOOLEAN => serializer.serialize_bool(self.as_bool() == Some(true)),
            Kinds::INTEGER | Kinds::FRACTION => match (self.to_number(), self.as_numeral()) {
                (Some(number), _) if !number.is_f64() => number.serialize(serializer),
                (Some(number), Some(Numeral::Float(_) | Numeral::Integer(LEAST_EXACT..=MOST_EXACT))) => {
                    number.serialize(serializer)
                }
                _ => RawValue::from_string(self.source().to_owned()).map_err(S::Error::custom)?.serialize(serializer),
            },
            _ => serializer.serialize_unit(),
        }
    }
}

/// Up to here a float holds every whole number.
const MOST_EXACT: i128 = 1 << 53;
const LEAST_EXACT: i128 = -MOST_EXACT;

impl Serialize for Json {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.document().map_err(S::Error::custom)?.root().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::new(Value::deserialize(deserializer)?.to_string()))
    }
}

impl fmt::Debug for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Json").field(&self.text).finish()
    }
}

impl PartialEq for Json {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text || self.document().is_ok_and(|document| document.root().equals(&other.text))
    }
}

named_schema!(Json, { "description": "Any JSON value." });

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn serializes_compactly_and_keeps_large_numbers() {
        let json = Json::new(
            "{ \"z\" : [1, -2, 1.5, 2.0, null, true],\n \"a\": 123456789012345678901234567890, \"b\": 1e999 }",
        );
        let expected = r#"{"z":[1,-2,1.5,2.0,null,true],"a":123456789012345678901234567890,"b":1e999}"#;
        assert_eq!(serde_json::to_string(&json).unwrap(), expected);
    }

    #[test]
    fn only_what_serializes_as_itself_counts_as_compact() {
        let compact = ["0", r#""é""#, "[]", "[[],{}]", r#"{"":[1,null,{"a":"b c"}],"d":true}"#];
        let others = ["[ ]", "[1, 2]", "-0", "1.50", "1e2", r#"["\/"]"#, r#"{"\u0061":1}"#, r#"{"a":1,"a":2}"#];
        for text in compact.into_iter().chain(others) {
            let wrapped = format!(r#"{{ "key": {text} }}"#);
            let json = Json::of(Document::parse(wrapped.as_bytes(), &Options::new()).unwrap().root().get("key"));
            assert_eq!(json.is_compact, compact.contains(&text), "{text}");
            assert_eq!(json.is_compact, serde_json::to_string(&json).unwrap() == text, "{text}");
        }
    }

    #[test]
    fn equality_is_by_value() {
        assert_eq!(Json::new(r#"{"a":1.0,"b":"\u00e9"}"#), Json::new(r#"{ "b":"é", "a":1 }"#));
        assert_ne!(Json::new(r#"["a","b"]"#), Json::new(r#"["ab",""]"#));
    }
}

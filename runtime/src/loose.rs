//! The value of a schema that describes some JSON types and allows all.

use serde::Serialize;
use serde_json::Value;

use crate::decode::{Decode, Decoded};
use crate::json::Node;

/// A value whose schema has `properties` or `items` but no `type`, so that any other JSON type is valid too.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema), schemars(rename = "Loose{T}"))]
#[serde(untagged)]
#[non_exhaustive]
pub enum Loose<T> {
    /// A value of the JSON type that the schema describes.
    Typed(T),
    /// A value of another JSON type.
    Other(Value),
}

impl<T> Loose<T> {
    /// The value, if it has the JSON type that the schema describes.
    pub fn typed(&self) -> Option<&T> {
        if let Self::Typed(value) = self { Some(value) } else { None }
    }
}

impl<T> From<T> for Loose<T> {
    fn from(value: T) -> Self {
        Self::Typed(value)
    }
}

impl<T: Decode> Decode for Loose<T> {
    fn decode(node: Node<'_>) -> Decoded<Self> {
        match T::decode(node) {
            Err(fault) if fault.is_wrong_type_of(node) => Ok(Self::Other(node.to_value())),
            decoded => decoded.map(Self::Typed),
        }
    }
}

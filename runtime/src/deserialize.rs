//! `Deserialize` for generated types. It goes through JSON text and the decoder, so that it agrees with `parse`.

use std::any::type_name;
use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::Options;
use crate::decode::{Decode, MOST_EXACT, decode, is_digits};
use crate::fault::Fault;
use crate::json::{Document, Kinds, Node};

/// Deserializes a `T`. A whole number that it cannot hold exactly is an error.
pub fn deserialize<'de, T: Decode + Serialize, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    // serde has no way to ask a deserializer what it is. One that is not recognized takes the last arm, which works
    // with all, and tests notice if these names change.
    let json = match type_name::<D>() {
        // Beside other flattened structs it must take only its own keys, or theirs would be written twice.
        name if name.contains("FlatMapDeserializer") && !T::KEYS.is_empty() => {
            deserializer.deserialize_struct("", T::KEYS, AnyObject)?.to_string()
        }
        // A `Value` would round what is beyond 64 bits.
        name if name.contains("serde_json::de::Deserializer") && !name.contains("Flat") => {
            Box::<str>::from(Box::<RawValue>::deserialize(deserializer)?).into_string()
        }
        _ => Value::deserialize(deserializer)?.to_string(),
    };
    let document = Document::parse(json.as_bytes(), &Options::TRUSTED).map_err(D::Error::custom)?;
    let value: T = decode(&document).map_err(D::Error::custom)?;
    if has_large_number(document.root()) {
        let json = serde_json::to_vec(&value).map_err(D::Error::custom)?;
        let written = Document::parse(&json, &Options::TRUSTED).map_err(D::Error::custom)?;
        if let Some(number) = changed_number(document.root(), written.root()) {
            let fault = Fault::stated(number, "type", "is a number that its Rust type cannot hold exactly");
            return Err(D::Error::custom(fault.describe(&document)));
        }
    }
    Ok(value)
}

fn is_large(node: Node<'_>) -> bool {
    node.is(Kinds::NUMBER) && node.source().parse().is_ok_and(|number: f64| number.abs() >= MOST_EXACT)
}

fn has_large_number(node: Node<'_>) -> bool {
    is_large(node) || node.children().any(has_large_number)
}

/// A large number that is not `written` as it was `read`. A float that became digits counts, since whatever read it
/// first may have rounded it.
fn changed_number<'a>(read: Node<'a>, written: Node<'_>) -> Option<Node<'a>> {
    if is_large(read) {
        let is_kept = if is_digits(read) {
            written.source() == read.source()
        } else {
            written.is(Kinds::NUMBER) && !is_digits(written)
        };
        return (!is_kept).then_some(read);
    }
    let in_items = read.items().zip(written.items()).find_map(|(read, written)| changed_number(read, written));
    let mut members = read.members().filter(|member| has_large_number(*member));
    in_items.or_else(|| members.find_map(|member| changed_number(member, written.get(member.key()))))
}

struct AnyObject;

impl<'de> Visitor<'de> for AnyObject {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, members: A) -> Result<Value, A::Error> {
        Value::deserialize(MapAccessDeserializer::new(members))
    }
}

/// Implements `Deserialize` for types that implement `Decode`.
#[doc(hidden)]
#[macro_export]
macro_rules! __deserialize_by_decoding {
    ($($name:ident),* $(,)?) => {$(
        impl<'de> $crate::support::serde::Deserialize<'de> for $name {
            fn deserialize<__D>(deserializer: __D) -> ::core::result::Result<Self, __D::Error>
            where
                __D: $crate::support::serde::Deserializer<'de>,
            {
                $crate::support::deserialize(deserializer)
            }
        }
    )*};
}

//! What the `Serialize` of generated types calls.

use serde::ser::{Error as _, SerializeMap};
use serde::{Serialize, Serializer};

use crate::Loose;
use crate::decode::{MOST_EXACT, Map};

/// Writes a struct's fields, and then its other members, each key once.
pub struct Members<'a, S: Serializer, T> {
    map: S::SerializeMap,
    rest: &'a Map<T>,
    /// The keys of `rest` that a field has written.
    written: Vec<&'static str>,
}

impl<'a, S: Serializer, T> Members<'a, S, T> {
    /// Starts the object. `rest` are the members that no field holds.
    pub fn new(serializer: S, rest: &'a Map<T>) -> Result<Self, S::Error> {
        Ok(Self { map: serializer.serialize_map(None)?, rest, written: Vec::new() })
    }

    /// A member that is always there.
    pub fn required(&mut self, key: &'static str, value: impl Serialize) -> Result<(), S::Error> {
        self.written.extend(self.rest.contains_key(key).then_some(key));
        self.map.serialize_entry(key, &value)
    }

    /// A member that may be absent.
    pub fn optional(&mut self, key: &'static str, value: Option<impl Serialize>) -> Result<(), S::Error> {
        value.map_or(Ok(()), |value| self.required(key, value))
    }

    /// Writes the other members, each value as `wrap` gives it, and ends the object.
    pub fn end<V: Serialize>(mut self, wrap: impl Fn(&'a T) -> V) -> Result<S::Ok, S::Error> {
        for (key, value) in self.rest.iter().filter(|(key, _)| !self.written.contains(&key.as_str())) {
            self.map.serialize_entry(key, &wrap(value))?;
        }
        self.map.end()
    }
}

/// Serializes each `i128` and each whole `f64` as a 64-bit integer where that holds it. MessagePack and other formats
/// have no wider integer, and JSON's `1` stays `1`.
pub struct Narrow<'a, T>(pub &'a T);

impl<T: Numeric> Serialize for Narrow<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.write(serializer)
    }
}

/// [`Narrow`] for `serialize_with`.
pub fn narrow<S: Serializer>(value: &impl Numeric, serializer: S) -> Result<S::Ok, S::Error> {
    value.write(serializer)
}

/// An `i128` or an `f64`, or a container of them.
pub trait Numeric {
    /// Serializes it as [`Narrow`] says.
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
}

impl Numeric for i128 {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (i64::try_from(*self), u64::try_from(*self)) {
            (Ok(signed), _) => serializer.serialize_i64(signed),
            (_, Ok(unsigned)) => serializer.serialize_u64(unsigned),
            _ => serializer.serialize_i128(*self),
        }
    }
}

impl Numeric for f64 {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            number if !number.is_finite() => Err(S::Error::custom("JSON has no number that is infinite or NaN")),
            whole if whole.fract() == 0.0 && whole.abs() < MOST_EXACT => serializer.serialize_i64(whole as i64),
            number => serializer.serialize_f64(number),
        }
    }
}

impl<T: Numeric> Numeric for Option<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(Narrow).serialize(serializer)
    }
}

impl<T: Numeric> Numeric for Vec<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(Narrow))
    }
}

impl<T: Numeric> Numeric for Map<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter().map(|(key, value)| (key, Narrow(value))))
    }
}

impl<T: Numeric> Numeric for Loose<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Typed(value) => value.write(serializer),
            Self::Other(value) => value.serialize(serializer),
        }
    }
}

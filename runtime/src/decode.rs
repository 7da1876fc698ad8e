//! From a parsed payload to generated types.
//!
//! Decoding asks only for the shape that the Rust type needs. Every other rule of the schema is the validator's.

use std::collections::BTreeMap;

use serde_json::{Number, Value};

use crate::Error;
use crate::fault::Fault;
use crate::json::{Children, Document, Kinds, Node, Numeral};

/// Up to here a float holds every whole number.
pub(crate) const MOST_EXACT: f64 = (1_u64 << 53) as f64;

/// An object with any keys.
pub type Map<T> = BTreeMap<String, T>;

/// A value, or the fault that prevents it.
pub type Decoded<T> = Result<T, Fault>;

/// A type that can be built from a JSON value.
pub trait Decode: Sized {
    /// The keys of a struct's fields.
    const KEYS: &'static [&'static str] = &[];

    /// Builds the value.
    fn decode(node: Node<'_>) -> Decoded<Self>;
}

/// Decodes a whole document into a `T`.
pub fn decode<T: Decode>(document: &Document<'_>) -> Result<T, Error> {
    T::decode(document.root())
        .map_err(|fault| Error::Invalid { violations: vec![fault.describe(document)], truncated: false })
}

/// Hands out an object's members by key, and then those that are left.
pub struct Fields<'a> {
    object: Node<'a>,
    taken: usize,
    /// The members that their fields could not hold.
    spared: Vec<Node<'a>>,
}

impl<'a> Fields<'a> {
    /// Fails unless `node` is an object.
    #[inline]
    pub fn of(node: Node<'a>) -> Decoded<Self> {
        expect(node, Kinds::OBJECT)?;
        Ok(Self { object: node, taken: 0, spared: Vec::new() })
    }

    #[inline]
    fn take(&mut self, key: &str) -> Option<Node<'a>> {
        let member = self.object.get(key);
        self.taken += usize::from(member.exists());
        member.exists().then_some(member)
    }

    /// A member that must be there.
    #[inline]
    pub fn required<T: Decode>(&mut self, key: &'static str) -> Decoded<T> {
        T::decode(self.take(key).ok_or_else(|| Fault::missing(self.object, "required", key))?)
    }

    /// A member that may be absent.
    #[inline]
    pub fn optional<T: Decode>(&mut self, key: &str) -> Decoded<Option<T>> {
        self.take(key).map(T::decode).transpose()
    }

    /// A member that may be absent, and that stays among the rest if it has the wrong JSON type.
    #[inline]
    pub fn tolerant<T: Decode>(&mut self, key: &str) -> Decoded<Option<T>> {
        let Some(member) = self.take(key) else { return Ok(None) };
        match T::decode(member) {
            Err(fault) if fault.is_wrong_type_of(member) => {
                self.spared.push(member);
                Ok(None)
            }
            decoded => decoded.map(Some),
        }
    }

    /// The members that no field took. `known` are the fields' keys.
    pub fn rest<T: Decode>(self, known: &[&str]) -> Decoded<Map<T>> {
        if self.spared.is_empty() && self.object.children().count() == self.taken {
            return Ok(Map::new());
        }
        let unknown = self.object.children().filter(|member| !known.contains(&member.key()));
        unknown.chain(self.spared).map(entry).collect()
    }
}

/// Hands out an array's items in turn, for a tuple.
pub struct Items<'a> {
    array: Node<'a>,
    items: Children<'a>,
}

impl<'a> Items<'a> {
    /// Fails unless `node` is an array.
    pub fn of(node: Node<'a>) -> Decoded<Self> {
        expect(node, Kinds::ARRAY)?;
        Ok(Self { array: node, items: node.children() })
    }

    /// An item that must be there.
    pub fn required<T: Decode>(&mut self) -> Decoded<T> {
        T::decode(self.items.next().ok_or_else(|| Fault::stated(self.array, "minItems", "has too few items"))?)
    }

    /// An item that the array may end before.
    pub fn optional<T: Decode>(&mut self) -> Decoded<Option<T>> {
        self.items.next().map(T::decode).transpose()
    }

    /// The items that are left.
    pub fn rest<T: Decode>(&mut self) -> Decoded<Vec<T>> {
        self.items.by_ref().map(T::decode).collect()
    }

    /// Fails if items are left.
    pub fn end(mut self) -> Decoded<()> {
        self.items.next().map_or(Ok(()), |_| Err(Fault::stated(self.array, "maxItems", "has too many items")))
    }
}

#[inline]
fn expect(node: Node<'_>, kinds: Kinds) -> Decoded<()> {
    if node.is(kinds) { Ok(()) } else { Err(Fault::wrong_type(node, kinds)) }
}

fn entry<T: Decode>(member: Node<'_>) -> Decoded<(String, T)> {
    Ok((member.key().to_owned(), T::decode(member)?))
}

/// Whether a number is written without a fraction and an exponent.
pub(crate) fn is_digits(number: Node<'_>) -> bool {
    !number.source().contains(['.', 'e', 'E'])
}

fn out_of_range(node: Node<'_>) -> Fault {
    let keyword = if node.source().starts_with('-') { "minimum" } else { "maximum" };
    Fault::stated(node, keyword, "is beyond the range of its Rust type")
}

impl<'a> Node<'a> {
    /// The string, or the fault that this is none.
    #[inline]
    pub fn expect_str(self) -> Decoded<&'a str> {
        self.as_str().ok_or_else(|| Fault::wrong_type(self, Kinds::STRING))
    }

    /// The value as a `T`.
    #[inline]
    pub fn decode<T: Decode>(self) -> Decoded<T> {
        T::decode(self)
    }
}

impl Decode for String {
    fn decode(node: Node<'_>) -> Decoded<Self> {
        node.expect_str().map(str::to_owned)
    }
}

impl Decode for bool {
    fn decode(node: Node<'_>) -> Decoded<Self> {
        node.as_bool().ok_or_else(|| Fault::wrong_type(node, Kinds::BOOLEAN))
    }
}

impl Decode for () {
    fn decode(node: Node<'_>) -> Decoded<Self> {
        expect(node, Kinds::NULL)
    }
}

macro_rules! decode_integers {
    ($($integer:ty),*) => {$(
        impl Decode for $integer {
            fn decode(node: Node<'_>) -> Decoded<Self> {
                expect(node, Kinds::INTEGER)?;
                match node.as_numeral() {
                    Some(Numeral::Integer(integer)) => Self::try_from(integer).map_err(|_| out_of_range(node)),
                    _ => Err(out_of_range(node)),
                }
            }
        }
    )*};
}
decode_integers!(i64, u64, i128);

impl Decode for f64 {
    fn decode(node: Node<'_>) -> Decoded<Self> {
        let number = Number::decode(node)?;
        // Digits alone are a count or an id, which must not be rounded.
        let is_rounded = is_digits(node)
            && node.source().trim_start_matches('-').parse().map_or(true, |whole: u64| whole >= 1 << 53);
        number.as_f64().filter(|_| !is_rounded).ok_or_else(|| out_of_range(node))
    }
}

impl Decode for Number {
    fn decode(node: Node<'_>) -> Decoded<Self> {
        expect(node, Kinds::NUMBER)?;
        node.to_number().ok_or_else(|| out_of_range(node))
    }
}

impl Decode for Value {
    fn decode(node: Node<'_>) -> Decoded<Self> {
        Ok(node.to_value())
    }
}

impl<T: Decode> Decode for Option<T> {
    fn decode(node: Node<'_>) -> Decoded<Self> {
        if node.is(Kinds::NULL) { Ok(None) } else { T::decode(node).map(Some) }
    }
}

impl<T: Decode> Decode for Box<T> {
    fn decode(node: Node<'_>) -> Decoded<Self> {
        T::decode(node).map(Box::new)
    }
}

impl<T: Decode> Decode for Vec<T> {
    fn decode(node: Node<'_>) -> Decoded<Self> {
        expect(node, Kinds::ARRAY)?;
        let mut items = Self::with_capacity(node.children().count());
        for item in node.children() {
            items.push(T::decode(item)?);
        }
        Ok(items)
    }
}

impl<T: Decode> Decode for Map<T> {
    fn decode(node: Node<'_>) -> Decoded<Self> {
        expect(node, Kinds::OBJECT)?;
        node.children().map(entry).collect()
    }
}

/// Implements the string conversions of an enum with `as_str` and `From<&str>`.
#[doc(hidden)]
#[macro_export]
macro_rules! __open_enum {
    ($name:ident) => {
        impl $crate::support::Decode for $name {
            #[inline]
            fn decode(node: $crate::support::Node<'_>) -> $crate::support::Decoded<Self> {
                node.expect_str().map(Self::from)
            }
        }

        impl $crate::support::serde::Serialize for $name {
            fn serialize<__S>(&self, serializer: __S) -> ::core::result::Result<__S::Ok, __S::Error>
            where
                __S: $crate::support::serde::Serializer,
            {
                serializer.serialize_str(self.as_str())
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.as_str())
            }
        }
    };
}

//! `Serialize` and `Deserialize` for the parts of events, as `serde` derives them with `default` and
//! `skip_serializing_if` on each field. The logic stands here once: derived for every part, it doubles this crate's
//! build time.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Vacant;

/// A struct in which every field may be left out.
pub(super) trait Part: Default {
    const NAME: &'static str;
    const KEYS: &'static [&'static str];

    /// Reads the field that has this place among the keys.
    fn read_field<'de, D: Deserializer<'de>>(&mut self, index: usize, value: D) -> Result<(), D::Error>;
}

/// The key for a field of this name.
pub(super) const fn key(field: &str) -> &str {
    if let [b'r', b'#', ..] = field.as_bytes() { field.split_at(2).1 } else { field }
}

/// Whether the next field in turn is the one at `index`. Counting down spares the macro from numbering them.
#[inline]
pub(super) fn is_reached(index: &mut usize) -> bool {
    *index = index.wrapping_sub(1);
    *index == usize::MAX
}

pub(super) fn read<'de, T: Deserialize<'de>, D: Deserializer<'de>>(field: &mut T, value: D) -> Result<(), D::Error> {
    T::deserialize(value).map(|value| *field = value)
}

pub(super) fn deserialize<'de, P: Part, D: Deserializer<'de>>(deserializer: D) -> Result<P, D::Error> {
    const { assert!(P::KEYS.len() <= u128::BITS as usize, "each field needs a bit to tell a repeated key") };
    deserializer.deserialize_struct(P::NAME, P::KEYS, PartVisitor(PhantomData))
}

struct PartVisitor<P>(PhantomData<P>);

impl<'de, P: Part> Visitor<'de> for PartVisitor<P> {
    type Value = P;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "struct {}", P::NAME)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<P, A::Error> {
        let mut part = P::default();
        for index in 0..P::KEYS.len() {
            items.next_element_seed(Field(&mut part, index))?;
        }
        Ok(part)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<P, A::Error> {
        let (mut part, mut seen) = (P::default(), 0_u128);
        while let Some(known) = members.next_key_seed(Keys(P::KEYS))? {
            match known {
                Some(index) if seen & (1 << index) != 0 => return Err(de::Error::duplicate_field(P::KEYS[index])),
                Some(index) => {
                    seen |= 1 << index;
                    members.next_value_seed(Field(&mut part, index))?;
                }
                None => _ = members.next_value::<IgnoredAny>()?,
            }
        }
        Ok(part)
    }
}

/// Reads a value into a part's field.
struct Field<'p, P>(&'p mut P, usize);

impl<'de, P: Part> DeserializeSeed<'de> for Field<'_, P> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<(), D::Error> {
        self.0.read_field(self.1, value)
    }
}

/// Reads a key as its place among these.
struct Keys(&'static [&'static str]);

impl<'de> DeserializeSeed<'de> for Keys {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<Option<usize>, D::Error> {
        key.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Keys {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("field identifier")
    }

    fn visit_u64<E: de::Error>(self, index: u64) -> Result<Option<usize>, E> {
        Ok(usize::try_from(index).ok().filter(|index| *index < self.0.len()))
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<Option<usize>, E> {
        self.visit_bytes(key.as_bytes())
    }

    fn visit_bytes<E: de::Error>(self, key: &[u8]) -> Result<Option<usize>, E> {
        Ok(self.0.iter().position(|known| known.as_bytes() == key))
    }
}

/// Writes the fields that are not vacant, up to the first error.
pub(super) struct Writer<S: Serializer>(Result<S::SerializeStruct, S::Error>);

impl<S: Serializer> Writer<S> {
    pub(super) fn open(serializer: S, name: &'static str, vacancies: &[bool]) -> Self {
        Self(serializer.serialize_struct(name, vacancies.iter().filter(|is_vacant| !**is_vacant).count()))
    }

    #[inline]
    pub(super) fn field(&mut self, name: &'static str, value: &(impl Serialize + Vacant)) {
        let Ok(fields) = &mut self.0 else { return };
        let written =
            if value.is_vacant() { fields.skip_field(key(name)) } else { fields.serialize_field(key(name), value) };
        if let Err(error) = written {
            self.0 = Err(error);
        }
    }

    pub(super) fn close(self) -> Result<S::Ok, S::Error> {
        self.0?.end()
    }
}

#[cfg(test)]
mod tests {
    use serde::de::value::{Error, MapDeserializer};

    use super::*;

    // What `parts!` names in `super`.
    use crate::model::{serde_parts, write};

    mod ours {
        parts! {
            /// A part for the tests.
            pub struct Sample {
                pub size: Option<u64>,
                pub r#type: Option<bool>,
                pub sizes: Vec<u64>,
            }
        }
    }

    #[derive(Debug, Serialize, Deserialize)]
    struct Sample {
        #[serde(default, skip_serializing_if = "Vacant::is_vacant")]
        size: Option<u64>,
        #[serde(default, skip_serializing_if = "Vacant::is_vacant")]
        r#type: Option<bool>,
        #[serde(default, skip_serializing_if = "Vacant::is_vacant")]
        sizes: Vec<u64>,
    }

    fn outcome(read: Result<impl Serialize + fmt::Debug, impl fmt::Display>) -> String {
        let written = |part| (serde_json::to_string(&part).unwrap(), rmp_serde::to_vec_named(&part).unwrap(), part);
        format!("{:?}", read.map(written).map_err(|error| error.to_string()))
    }

    #[test]
    fn a_part_reads_and_writes_as_if_derived() {
        let texts = r#"{} {"sizes":[1],"type":true,"size":2} {"size":null} {"r#type":true} {"new":{"size":1},"type":false}
            {"size":1,"size":1} {"new":1,"new":1} {"sizes":null} {"size":"1"} {"size" [] [1] [1,true,[2]] [1,true,[],4]
            [true] null 1"#;
        for text in texts.split_whitespace() {
            let derived = outcome(serde_json::from_str::<Sample>(text));
            assert_eq!(outcome(serde_json::from_str::<ours::Sample>(text)), derived, "{text}");
        }
    }

    #[test]
    fn a_key_may_be_a_number_or_bytes() {
        fn compare(key: impl de::IntoDeserializer<'static, Error> + Copy) {
            let members = || MapDeserializer::<_, Error>::new([(key, vec![7_u64])].into_iter());
            assert_eq!(outcome(ours::Sample::deserialize(members())), outcome(Sample::deserialize(members())));
        }
        (0..5_u64).for_each(compare);
        [&b"sizes"[..], b"type", b"\xff"].into_iter().for_each(compare);
        compare(true);
    }

    #[test]
    fn a_failed_write_is_reported() {
        let part = ours::Sample { size: Some(1), r#type: None, sizes: vec![1] };
        let length = serde_json::to_vec(&part).unwrap().len();
        for room in 0..=length {
            assert_eq!(serde_json::to_writer(&mut vec![0; room][..], &part).is_ok(), room == length);
        }
    }
}

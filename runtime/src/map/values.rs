//! From a payload's values to an event's. An empty string counts as absent throughout.

use std::borrow::Cow;
use std::mem::ManuallyDrop;

use super::lookup::comparable;
use crate::json::{Document, Kinds, Node};
use crate::model::{Lid, Phone, Username, Vacant, Word};
use crate::{Json, Options, Text, Timestamp};

/// Of any second since September 2001.
const DIGITS_OF_AN_EPOCH: usize = 10;
/// The unused room that an event's text may keep. The meter does not count it, and each event of a batch may have it.
const MOST_SPARE_BYTES: usize = 1024;

impl<'a> Node<'a> {
    /// The string, if the value is one and is not empty.
    #[inline]
    pub fn string(self) -> Option<&'a str> {
        if self.exists() { self.nonempty_str() } else { None }
    }

    /// The value, if it has a [`Self::string`]. A field that reads it gets it unescaped in its own memory.
    #[inline]
    pub fn text(self) -> Option<Self> {
        self.present(Kinds::STRING)
    }

    fn nonempty_str(self) -> Option<&'a str> {
        self.as_str().filter(|string| !string.is_empty()).map(|string| self.metered(string))
    }

    #[inline]
    fn metered(self, text: &'a str) -> &'a str {
        self.meter().spend(text.len());
        text
    }

    /// A string, or a number or boolean as written, if the value is one of `kinds`.
    pub fn scalar(self, kinds: Kinds) -> Option<&'a str> {
        match self.kind().and(kinds) {
            Kinds::STRING => self.string(),
            // An id or a code that passed through a float on its way.
            Kinds::INTEGER => Some(self.metered(self.source().strip_suffix(".0").unwrap_or(self.source()))),
            Kinds::FRACTION | Kinds::BOOLEAN => Some(self.metered(self.source())),
            _ => None,
        }
    }

    /// As [`Self::scalar`], for a time. Providers switch between strings and numbers for these, so the other type is
    /// taken too, unless it is too short to be meant as a time.
    pub fn time(self, kinds: Kinds) -> Option<&'a str> {
        let text = self.scalar(Kinds::STRING.or(Kinds::NUMBER))?;
        (self.is(kinds) || text.len() >= DIGITS_OF_AN_EPOCH).then_some(text)
    }

    /// The value, if it is one of `kinds` and is neither null nor an empty string.
    #[inline]
    pub fn present(self, kinds: Kinds) -> Option<Self> {
        (self.is(kinds.without(Kinds::NULL)) && !(kinds.meets(Kinds::STRING) && self.is_empty_string())).then_some(self)
    }

    /// Whether the value is [`Self::present`].
    #[inline]
    pub fn has(self, kinds: Kinds) -> bool {
        self.present(kinds).is_some()
    }

    /// The value as JSON. A string that holds an object or an array is decoded.
    pub fn json(self, kinds: Kinds) -> Option<Json> {
        let node = self.present(kinds)?;
        node.meter().spend(node.source().len());
        let inner = node.as_str().and_then(|text| Document::parse(text.as_bytes(), &Options::new()).ok());
        let decoded = inner.as_ref().map(Document::root).filter(|root| root.is(Kinds::OBJECT.or(Kinds::ARRAY)));
        Some(decoded.map_or_else(|| Json::of(node), Json::of))
    }
}

/// A field of the model that is read from a scalar.
pub trait Read: Sized {
    /// The value that `text` stands for, if any.
    fn convert(text: &str) -> Option<Self>;

    /// As [`Self::convert`], for a text that may be absent.
    #[inline]
    fn read(text: Option<&str>) -> Option<Self> {
        Self::convert(text?)
    }

    /// As [`Self::convert`], for a text whose memory it may keep.
    fn convert_owned(text: String) -> Option<Self> {
        Self::convert(&text)
    }
}

impl Read for Text {
    #[inline]
    fn convert(text: &str) -> Option<Self> {
        Some(text.into())
    }

    fn convert_owned(mut text: String) -> Option<Self> {
        // An unescaped text has the room of the written one, which is up to six times as long.
        if text.capacity() - text.len() > MOST_SPARE_BYTES {
            text.shrink_to_fit();
        }
        Some(text.into())
    }
}

/// What a field is read from: a text, or a string of a payload as [`Node::text`] gives it.
pub trait Source {
    /// Sets `slot` to what this stands for.
    fn read_into<T: Read>(self, slot: &mut (impl Slot<T> + ?Sized));
}

// One copy for each type keeps the mappings' code small.
impl Source for &str {
    #[inline(never)]
    fn read_into<T: Read>(self, slot: &mut (impl Slot<T> + ?Sized)) {
        slot.set(T::convert(self));
    }
}

impl Source for Node<'_> {
    #[inline(never)]
    fn read_into<T: Read>(self, slot: &mut (impl Slot<T> + ?Sized)) {
        match self.to_str() {
            Cow::Borrowed(text) => self.metered(text).read_into(slot),
            Cow::Owned(text) => {
                self.meter().spend(text.len());
                slot.set(T::convert_owned(text));
            }
        }
    }
}

macro_rules! read_with {
    ($($target:ty: $convert:expr;)*) => {$(
        impl Read for $target {
            #[inline]
            fn convert(text: &str) -> Option<Self> {
                $convert(text)
            }
        }
    )*};
}

read_with! {
    Word: |text| Some(Word::from(text));
    Phone: Phone::parse;
    Lid: |text| Lid::parse(text).or_else(|| Lid::from_digits(text));
    Username: Username::parse;
    Timestamp: Timestamp::parse;
    bool: |text: &str| text.parse().ok();
    f64: |text: &str| text.parse().ok().filter(|number: &f64| number.is_finite());
    u64: |text: &str| text.parse().ok().or_else(|| f64::convert(text).filter(|n| *n >= 0.0).map(|n| n.round() as u64));
}

/// A field that a mapping may set.
pub trait Slot<T> {
    /// Replaces the field's value, unless `value` is absent.
    fn set(&mut self, value: Option<T>);

    /// As [`Self::set`], with what `text` stands for.
    #[inline]
    fn read(&mut self, text: Option<impl Source>)
    where
        T: Read,
    {
        if let Some(text) = text {
            text.read_into(self);
        }
    }

    /// As [`Self::set`], with a [`part`].
    #[inline]
    fn fill(&mut self, fill: impl FnOnce(&mut T))
    where
        T: Default + Vacant,
    {
        self.set(part(fill));
    }
}

/// A part whose fields a mapping may set one by one, keeping the others.
pub trait Amend<T> {
    /// Lets `amend` change the part, or an empty one if there is none.
    fn amend(&mut self, amend: impl FnOnce(&mut T));
}

impl<T: Default + Vacant> Amend<T> for Option<T> {
    fn amend(&mut self, amend: impl FnOnce(&mut T)) {
        amend(self.get_or_insert_default());
        self.take_if(|part| part.is_vacant());
    }
}

impl<T: Default + Vacant> Amend<T> for Option<Box<T>> {
    fn amend(&mut self, amend: impl FnOnce(&mut T)) {
        amend(self.get_or_insert_default());
        self.take_if(|part| part.is_vacant());
    }
}

impl<T> Slot<T> for Option<T> {
    #[inline]
    fn set(&mut self, value: Option<T>) {
        if value.is_some() {
            *self = value;
        }
    }

    /// In place, since parts are large.
    #[inline]
    fn fill(&mut self, fill: impl FnOnce(&mut T))
    where
        T: Default + Vacant,
    {
        let earlier = begin(self);
        if let Some(part) = self {
            fill(part);
        }
        end(self, earlier);
    }
}

#[inline(never)]
fn begin<T: Default>(slot: &mut Option<T>) -> Option<Box<T>> {
    let earlier = if slot.is_some() { slot.take().map(Box::new) } else { None };
    slot.get_or_insert_default();
    earlier
}

#[inline(never)]
fn end<T: Vacant>(slot: &mut Option<T>, earlier: Option<Box<T>>) {
    if slot.as_ref().is_some_and(T::is_vacant) {
        // A vacant part owns nothing.
        std::mem::forget(slot.take());
        if let Some(earlier) = earlier {
            *slot = Some(*earlier);
        }
    }
}

impl<T> Slot<T> for Option<Box<T>> {
    #[inline]
    fn set(&mut self, value: Option<T>) {
        if let Some(value) = value {
            *self = Some(Box::new(value));
        }
    }
}

impl<T> Slot<Vec<T>> for Vec<T> {
    #[inline]
    fn set(&mut self, value: Option<Vec<T>>) {
        if let Some(value) = value {
            *self = value;
        }
    }
}

/// A part of an event; `None` if `fill` finds nothing for it.
#[inline]
pub fn part<T: Default + Vacant>(fill: impl FnOnce(&mut T)) -> Option<T> {
    // A vacant part owns nothing.
    let mut part = ManuallyDrop::new(T::default());
    fill(&mut part);
    (!part.is_vacant()).then(|| ManuallyDrop::into_inner(part))
}

/// What `read` finds in each of `items`; `None` if that is nothing.
#[inline]
pub fn list<'a, T>(
    items: impl Iterator<Item = Node<'a>>,
    mut read: impl FnMut(Node<'a>) -> Option<T>,
) -> Option<Vec<T>> {
    let mut list = Vec::new();
    for item in items.take_while(|item| !item.meter().is_used_up()) {
        // An item may take much more room than its text.
        item.meter().spend(read(item).map_or(1, |value| {
            list.push(value);
            size_of::<T>()
        }));
    }
    list.shrink_to_fit();
    (!list.is_empty()).then_some(list)
}

/// The items of all `lists`; `None` if there are none.
pub fn all<T, const N: usize>(lists: [Option<Vec<T>>; N]) -> Option<Vec<T>> {
    lists.into_iter().flatten().reduce(|mut all, list| {
        all.extend(list);
        all
    })
}

/// Whether both are there, and are the same text or the phone of one subscriber.
pub fn same(left: Option<&str>, right: Option<&str>) -> bool {
    left.zip(right).is_some_and(|(left, right)| left == right || comparable(left) == comparable(right))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_does_not_keep_the_room_of_its_escapes() {
        let json = format!("\"{}\"", r"\u0041".repeat(1000));
        let document = Document::parse(json.as_bytes(), &Options::new()).unwrap();
        let mut field: Option<Text> = None;
        field.read(document.root().text());
        let text = field.unwrap();
        assert_eq!(text.as_str(), "A".repeat(1000));
        assert!(text.0.capacity() <= text.len() + MOST_SPARE_BYTES);
    }
}

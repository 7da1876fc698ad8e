//! Values that providers send in a roundabout shape: split, wrapped, numbered or encoded.

use crate::Options;
use crate::json::{Document, Kinds, Node};

impl<'a> Node<'a> {
    /// The digits of a 64-bit number that is sent as its two signed halves, `{low, high}`.
    pub fn long(self) -> Option<String> {
        let half = |key: &str| self.get(key).scalar(Kinds::INTEGER)?.parse::<i64>().ok().map(|half| half as u32);
        let bits = u64::from(half("high")?) << 32 | u64::from(half("low")?);
        Some(if self.get("unsigned").as_bool() == Some(true) {
            bits.to_string()
        } else {
            bits.cast_signed().to_string()
        })
    }

    /// The innermost value, where `inner` gives the one within a wrapper.
    pub fn unwrapped(mut self, inner: impl Fn(Self) -> Option<Self>) -> Option<Self> {
        while let Some(wrapped) = inner(self) {
            self = wrapped;
        }
        Some(self)
    }

    /// The members whose key is `stem` and a number, in the numbers' order.
    pub fn numbered(self, stem: &str) -> impl Iterator<Item = Self> + use<'a> {
        let number = |member: Self| {
            member.meter().spend(1);
            Some((number_of(member.key()).filter(|number| member.key().strip_suffix(number) == Some(stem))?, member))
        };
        let mut members: Vec<(&str, Self)> = self.members().filter_map(number).collect();
        members.sort_unstable_by_key(|(number, _)| (number.len(), *number));
        members.into_iter().map(|(_, member)| member)
    }

    /// The member whose key is `stem` and the number that ends the key of `like`.
    pub fn get_numbered(self, stem: &str, like: Self) -> Self {
        self.get(&[stem, number_of(like.key()).unwrap_or_default()].concat())
    }

    /// The member of an object that has exactly one.
    pub fn only_member(self) -> Self {
        let mut members = self.members();
        members.next().filter(|_| members.next().is_none()).unwrap_or(self.absent())
    }

    /// The key of this value, if it is an object's member and the key is not empty.
    pub fn own_key(self) -> Option<&'a str> {
        let key = (self.exists() && self.parent().is(Kinds::OBJECT)).then(|| self.key())?;
        self.meter().spend(key.len());
        (!key.is_empty()).then_some(key)
    }

    /// What `read` makes of the JSON that this string holds.
    pub fn decoded<T>(self, read: impl FnOnce(Node<'_>) -> Option<T>) -> Option<T> {
        let document = Document::parse(self.string()?.as_bytes(), &Options::new()).ok()?;
        document.meter.set(self.meter().left());
        let value = read(document.root());
        self.meter().set(document.meter.left());
        value
    }
}

/// The digits that end `key`.
pub(super) fn number_of(key: &str) -> Option<&str> {
    Some(&key[key.trim_end_matches(|c: char| c.is_ascii_digit()).len()..]).filter(|digits| !digits.is_empty())
}

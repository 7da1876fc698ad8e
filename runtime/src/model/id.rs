//! The id of an event, as a value.

use serde::{Deserialize, Deserializer};

use crate::text::{deserialize_parsed, named_schema, written_as};

/// The key for removing duplicates: a 128-bit digest of the fact that an event tells, written as 32 hex digits.
///
/// It is the same in every release, so it can be stored.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EventId(pub(crate) [u8; 16]);

impl EventId {
    /// Reads the 32 hex digits.
    pub fn parse(hex: &str) -> Option<Self> {
        let well_formed = hex.len() == 32 && hex.bytes().all(|byte| byte.is_ascii_hexdigit());
        u128::from_str_radix(hex, 16).ok().filter(|_| well_formed).map(|id| Self(id.to_be_bytes()))
    }

    /// The digest, for a binary or UUID column.
    pub fn as_bytes(&self) -> &[u8; 16] {
        &self.0
    }

    pub(super) fn hex(self) -> [u8; 32] {
        const DIGITS: &[u8; 16] = b"0123456789abcdef";
        let mut hex = [0; 32];
        for (pair, byte) in hex.chunks_exact_mut(2).zip(self.0) {
            pair.copy_from_slice(&[DIGITS[usize::from(byte >> 4)], DIGITS[usize::from(byte & 15)]]);
        }
        hex
    }
}

written_as!(EventId: Display, Debug; |id| str::from_utf8(&id.hex()).unwrap_or_default());

impl<'de> Deserialize<'de> for EventId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_parsed(deserializer, "32 hex digits", Self::parse)
    }
}

named_schema!(EventId, { "description": "A 128-bit digest.", "type": "string", "pattern": "^[0-9a-f]{32}$" });

//! A member's key as a token holds it, and the hash that spares comparing most keys.

/// A member's key, or an array item's position. It is packed so that a token takes 32 bytes.
#[derive(Clone, Copy)]
#[repr(Rust, packed(2))]
pub(super) struct Key {
    /// The key's offset in the text, its number among the unescaped texts, or the item's position.
    pub(super) start: u32,
    /// [`Self::APART`] for a key that is among the unescaped texts.
    pub(super) length: u8,
    /// [`KeyHash::byte`].
    pub(super) hash: u8,
}

impl Key {
    /// Of the root, and with another `start` of an array item.
    pub(super) const NONE: Self = Self { start: 0, length: 0, hash: 0 };
    /// In place of the length of a key that has escapes, or is at least this long.
    pub(super) const APART: u8 = u8::MAX;

    #[inline(always)]
    pub(super) fn in_text(start: usize, length: usize, hash: KeyHash) -> (Self, KeyHash) {
        (Self { start: start as u32, length: length as u8, hash: hash.byte() }, hash)
    }
}

/// Cheap, and folded at compile time for a literal key. It only spares comparisons.
#[derive(Clone, Copy)]
pub(super) struct KeyHash(u32);

impl KeyHash {
    #[inline(always)]
    pub(super) fn of(key: &[u8]) -> Self {
        Self::of_ends(*key.first().unwrap_or(&b'"'), *key.last().unwrap_or(&b'"'), key.len())
    }

    /// The ends of the empty key are its quotes.
    #[inline(always)]
    pub(super) fn of_ends(first: u8, last: u8, length: usize) -> Self {
        Self(u32::from_le_bytes([length as u8, first, last, 0]).wrapping_mul(0x9E37_79B1))
    }

    #[inline(always)]
    pub(super) fn byte(self) -> u8 {
        (self.0 >> 24) as u8
    }

    /// An object that lacks either of these bits lacks the key.
    #[inline(always)]
    pub(super) fn bits(self) -> [u64; 2] {
        [1 << (self.0 >> 26), 1 << ((self.0 >> 20) % 64)]
    }
}

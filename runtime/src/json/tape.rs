//! A document's tokens: one for each value, in the text's order.

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::OnceLock;

use super::Kinds;
use super::escapes::unescape;
use super::words::is_same_word;

/// A thread keeps the room of this many tokens, 32 KiB, for its next payload.
const MOST_SPARE_TOKENS: usize = 1024;

thread_local! {
    static SPARE_TOKENS: Cell<Vec<Token>> = const { Cell::new(Vec::new()) };
}

/// One value, with its key or array position.
#[derive(Clone, Copy)]
pub(super) struct Token {
    pub(super) key: Key,
    /// The value's range in the text.
    pub(super) start: u32,
    pub(super) end: u32,
    /// The token after this value and all within it.
    pub(super) next: u32,
    pub(super) parent: u32,
    /// An object: a bit for each of its keys' hashes. A string: 0, or its number among the unescaped texts.
    pub(super) detail: u32,
    pub(super) kind: Kinds,
    pub(super) key_hash: u8,
    /// A later member has the same key.
    pub(super) shadowed: bool,
}

impl Token {
    #[inline(always)]
    pub(super) fn may_have_key(&self, hash: u8) -> bool {
        self.key_hash == hash && !self.shadowed
    }
}

/// A member's key as a range of the text; with `end` 0, `start` is its number among the unescaped texts.
/// An array item has its position in `start`.
#[derive(Clone, Copy)]
pub(super) struct Key {
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Key {
    /// Of the root, and with another `start` of an array item. No key ends so early.
    pub(super) const NONE: Self = Self { start: 0, end: 1 };
}

#[derive(Clone)]
pub(super) struct Tape {
    pub(super) tokens: Vec<Token>,
    /// The keys and strings that had escapes, numbered from 1. A string is unescaped when it is first read.
    unescaped: Vec<OnceLock<String>>,
    /// By [`hint_slot`], how far after its object a member probably is. Most look-ups then need no search.
    pub(super) hints: [u8; 256],
}

impl Tape {
    /// Stands for every value that is not there, so that look-ups chain without checks.
    pub(super) const ABSENT: u32 = 0;
    pub(super) const ROOT: u32 = 1;
    pub(super) const BLANK: Token = Token {
        key: Key::NONE,
        start: 0,
        end: 0,
        next: 0,
        parent: Self::ABSENT,
        detail: 0,
        kind: Kinds::NONE,
        key_hash: 0,
        shadowed: false,
    };

    /// An empty tape, with room for most webhooks of this length.
    #[inline]
    pub(super) fn for_text(length: usize) -> Self {
        let mut tokens = SPARE_TOKENS.try_with(Cell::take).unwrap_or_default();
        tokens.clear();
        tokens.reserve((length / 16).max(32));
        tokens.push(Self::BLANK);
        Self { tokens, unescaped: Vec::new(), hints: [0; 256] }
    }

    pub(super) fn of_string(text: &str) -> Self {
        let string = Token { kind: Kinds::STRING, detail: 1, next: Self::ROOT + 1, ..Self::BLANK };
        Self { tokens: vec![Self::BLANK, string], unescaped: vec![text.to_owned().into()], hints: [0; 256] }
    }

    /// The text of a string that has escapes.
    #[inline(never)]
    pub(super) fn unescaped_string(&self, text: &str, string: &Token) -> &str {
        let written = || &text[string.start as usize + 1..string.end as usize - 1];
        self.unescaped[string.detail as usize - 1].get_or_init(|| unescape(written()))
    }

    #[cold]
    fn unescaped_key(&self, key: Key) -> &str {
        self.unescaped[key.start as usize - 1].get().map_or("", String::as_str)
    }

    #[inline(always)]
    pub(super) fn key_is(&self, text: &str, key: Key, wanted: &str) -> bool {
        match text.as_bytes().get(key.start as usize..key.end as usize) {
            Some(found) => is_same_word(found, wanted.as_bytes()),
            None => self.unescaped_key(key) == wanted,
        }
    }

    #[inline]
    pub(super) fn key<'a>(&'a self, text: &'a str, key: Key) -> &'a str {
        match key.end {
            0 => self.unescaped_key(key),
            end => text.get(key.start as usize..end as usize).unwrap_or_default(),
        }
    }

    /// Makes room for a text that has escapes, and gives its number.
    pub(super) fn add_escaped(&mut self) -> u32 {
        self.unescaped.push(OnceLock::new());
        self.unescaped.len() as u32
    }

    /// Unescapes the key that has this number, since all keys are read.
    #[cold]
    pub(super) fn escaped_key(&mut self, number: u32, written: &str) -> (Key, u8) {
        let key = self.unescaped[number as usize - 1].get_or_init(|| unescape(written));
        (Key { start: number, end: 0 }, key_hash(key.as_bytes()))
    }

    /// Follows a change in the text: this scalar now has `length` bytes and no escapes.
    pub(super) fn rewrite(&mut self, scalar: u32, length: usize) {
        let Token { start, end, mut parent, .. } = self.tokens[scalar as usize];
        let growth = (length as u32).wrapping_sub(end - start);
        let shift = |offset: &mut u32| *offset = offset.wrapping_add(growth);
        shift(&mut self.tokens[scalar as usize].end);
        self.tokens[scalar as usize].detail = 0;
        while parent != Self::ABSENT {
            shift(&mut self.tokens[parent as usize].end);
            parent = self.tokens[parent as usize].parent;
        }
        for Token { key, start, end, .. } in &mut self.tokens[scalar as usize + 1..] {
            [start, end].into_iter().for_each(shift);
            if key.end > Key::NONE.end {
                [&mut key.start, &mut key.end].into_iter().for_each(shift);
            }
        }
    }

    /// Hides the members with this key of the object that is being read.
    #[cold]
    pub(super) fn shadow(&mut self, text: &str, object: u32, key: Key, hash: u8) {
        let mut index = object as usize + 1;
        while let Some(&member) = self.tokens.get(index) {
            if member.key_hash == hash && self.key(text, member.key) == self.key(text, key) {
                self.tokens[index].shadowed = true;
            }
            index = member.next as usize;
        }
    }

    /// Hides each member of the object just read whose key comes again.
    #[cold]
    pub(super) fn shadow_all_repeats(&mut self, text: &str, object: u32) {
        let (mut latest, mut repeated) = (HashMap::new(), Vec::new());
        let mut index = object as usize + 1;
        while let Some(member) = self.tokens.get(index) {
            repeated.extend(latest.insert(self.key(text, member.key), index));
            index = member.next as usize;
        }
        for index in repeated {
            self.tokens[index].shadowed = true;
        }
    }
}

impl Drop for Tape {
    fn drop(&mut self) {
        if self.tokens.capacity() <= MOST_SPARE_TOKENS {
            // A thread that is ending keeps nothing.
            _ = SPARE_TOKENS.try_with(|spare| spare.set(std::mem::take(&mut self.tokens)));
        }
    }
}

/// Cheap, and folded at compile time for a literal key. It only spares comparisons.
#[inline(always)]
pub(super) const fn key_hash(key: &[u8]) -> u8 {
    let (first, last) = match key {
        [] => (0, 0),
        [only] => (*only, *only),
        [first, .., last] => (*first, *last),
    };
    (key.len() as u8).wrapping_mul(29).wrapping_add(first.wrapping_mul(7)).wrapping_add(last)
}

#[inline(always)]
pub(super) const fn key_bit(hash: u8) -> u32 {
    1 << (hash % 32)
}

#[inline(always)]
pub(super) fn hint_slot(object: u32, key_hash: u8) -> usize {
    usize::from(key_hash.wrapping_add((object as u8).wrapping_mul(101)))
}

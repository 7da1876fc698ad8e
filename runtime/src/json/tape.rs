//! A document's tokens: one for each value, in the text's order.

use std::cell::Cell;
use std::collections::HashMap;
use std::mem::take;
use std::sync::OnceLock;

use super::Kinds;
use super::escapes::unescape;
use super::key::{Key, KeyHash};

/// A thread keeps the room of this many tokens, 32 KiB, and of their hints for its next payload.
const MOST_SPARE_TOKENS: usize = 1024;
/// The fewest and the most places for hints.
const HINTS: (usize, usize) = (512, 1 << 15);

thread_local! {
    static SPARE: Cell<(Vec<Token>, Vec<u16>)> = const { Cell::new((Vec::new(), Vec::new())) };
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
    /// An object: the [bits](KeyHash::bits) of its keys. A string: 0, or its number among the unescaped texts.
    pub(super) detail: u64,
    pub(super) kind: Kinds,
    /// A later member has the same key.
    pub(super) shadowed: bool,
}

impl Token {
    /// A string as it is written.
    #[inline]
    pub(super) fn between_quotes<'a>(&self, text: &'a str) -> &'a str {
        &text[self.start as usize + 1..self.end as usize - 1]
    }
}

#[derive(Clone)]
pub(super) struct Tape {
    pub(super) tokens: Vec<Token>,
    /// The keys and strings that had escapes, and the long keys, numbered from 1. A string is unescaped when it is
    /// first read.
    unescaped: Vec<OnceLock<String>>,
    /// By [`Self::hint_slot`], how far after its object a member probably is. Most look-ups then need no search.
    /// Each hint is checked, so those of an earlier payload do no harm.
    pub(super) hints: Vec<u16>,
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
        shadowed: false,
    };

    /// An empty tape, with room for most webhooks of this length.
    #[inline]
    pub(super) fn for_text(length: usize) -> Self {
        let (mut tokens, mut hints) = SPARE.try_with(Cell::take).unwrap_or_default();
        tokens.clear();
        tokens.reserve((length / 16).max(32));
        tokens.push(Self::BLANK);
        hints.resize((length / 2).clamp(HINTS.0, HINTS.1).next_power_of_two(), 0);
        Self { tokens, unescaped: Vec::new(), hints }
    }

    /// Objects that are near each other get slots that are, which suits the cache.
    #[inline(always)]
    pub(super) fn hint_slot(&self, object: u32, key_hash: u8) -> usize {
        (object as usize * 7 + usize::from(key_hash)) & self.hints.len().wrapping_sub(1)
    }

    pub(super) fn of_string(text: &str) -> Self {
        let string = Token { kind: Kinds::STRING, detail: 1, next: Self::ROOT + 1, ..Self::BLANK };
        Self { tokens: vec![Self::BLANK, string], unescaped: vec![text.to_owned().into()], hints: Vec::new() }
    }

    /// The text of a string that has escapes.
    #[inline(never)]
    pub(super) fn unescaped_string(&self, text: &str, string: &Token) -> &str {
        self.unescaped[string.detail as usize - 1].get_or_init(|| unescape(string.between_quotes(text)))
    }

    #[inline]
    pub(super) fn key<'a>(&'a self, text: &'a str, Key { start, length, .. }: Key) -> &'a str {
        match length {
            Key::APART => self.key_apart(start),
            _ => text.get(start as usize..start as usize + usize::from(length)).unwrap_or_default(),
        }
    }

    #[cold]
    fn key_apart(&self, number: u32) -> &str {
        self.unescaped[number as usize - 1].get().map_or("", String::as_str)
    }

    /// Makes room for a text that has escapes, and gives its number.
    pub(super) fn add_escaped(&mut self) -> u32 {
        self.unescaped.push(OnceLock::new());
        self.unescaped.len() as u32
    }

    /// Keeps a key that is long or has escapes. It is unescaped at once, since all keys are read.
    #[cold]
    pub(super) fn add_key_apart(&mut self, written: &str) -> (Key, KeyHash) {
        let key = unescape(written);
        let hash = KeyHash::of(key.as_bytes());
        self.unescaped.push(key.into());
        (Key { start: self.unescaped.len() as u32, length: Key::APART, hash: hash.byte() }, hash)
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
            if (1..Key::APART).contains(&key.length) {
                key.start = key.start.wrapping_add(growth);
            }
        }
    }

    /// Hides the members with this key of the object that is being read.
    #[cold]
    pub(super) fn shadow(&mut self, text: &str, object: u32, key: Key) {
        let mut index = object as usize + 1;
        while let Some(&member) = self.tokens.get(index) {
            if member.key.hash == key.hash && self.key(text, member.key) == self.key(text, key) {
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
        if self.tokens.capacity() <= MOST_SPARE_TOKENS && !self.hints.is_empty() {
            // A thread that is ending keeps nothing.
            _ = SPARE.try_with(|spare| spare.set((take(&mut self.tokens), take(&mut self.hints))));
        }
    }
}

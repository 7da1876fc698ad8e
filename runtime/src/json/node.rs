//! A cheap handle on one value of a document.

use std::borrow::Cow;

use super::escapes::unescape;
use super::meter::Meter;
use super::tape::{Key, KeyHash, Tape, Token};
use super::words::have_same_ends;
use super::{Document, Kinds, Numeral, pointer};

/// Room for the pointer of most batch items.
const POINTER_CAPACITY: usize = 56;

/// One value of a [`Document`], or the absence of one. Steps from an absent value stay absent.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    document: &'a Document<'a>,
    /// On the document's tape, or [`Tape::BLANK`]: a constant lets the compiler cut a chain of look-ups short.
    token: &'a Token,
}

impl Document<'_> {
    /// The top-level value.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        self.node(Tape::ROOT)
    }

    #[inline]
    pub(crate) fn node(&self, index: u32) -> Node<'_> {
        Node { document: self, token: &self.tape.tokens[index as usize] }
    }

    /// The values in which a lone surrogate escape was replaced; for one in a key, the object.
    pub(crate) fn repaired(&self) -> impl Iterator<Item = Node<'_>> {
        let tokens = &self.tape.tokens;
        self.repairs.iter().map(|&offset| {
            let mut index = tokens.partition_point(|token| token.start as usize <= offset) - 1;
            while index > Tape::ROOT as usize && tokens[index].end as usize <= offset {
                index = tokens[index].parent as usize;
            }
            self.node(index as u32)
        })
    }
}

impl<'a> Node<'a> {
    /// The members or items, with those whose key comes again: they are still in the text.
    #[inline]
    pub(super) fn written(self) -> impl Iterator<Item = Self> {
        let Children { tokens, index, .. } = self.children();
        std::iter::successors(tokens.get(index as usize), |token| tokens.get(token.next as usize))
            .map(move |token| Self { token, ..self })
    }

    /// Whether the source is just what serializing gives: no white space, escapes, repeated keys or unusual numbers.
    pub(super) fn is_compact(self) -> bool {
        /// A `u64` holds any number of this many digits.
        const EXACT_DIGITS: usize = 19;
        let length_of = |token: &'a Token| match (token.kind, Self { token, ..self }) {
            (Kinds::OBJECT | Kinds::ARRAY, node) => Some(if node.span().len() == 1 { 2 } else { 1 }),
            (Kinds::STRING, _) if token.detail != 0 => None,
            (Kinds::INTEGER | Kinds::FRACTION, node) => {
                let digits = node.source();
                (digits.len() <= EXACT_DIGITS && digits.bytes().all(|byte| byte.is_ascii_digit()))
                    .then_some(digits.len())
            }
            _ => Some((token.end - token.start) as usize),
        };
        // Each has a comma or a closing bracket after it, and a member has its key, two quotes and a colon.
        let with_punctuation = |token: &'a Token| match token.key {
            key if key.length == Key::APART || token.shadowed => None,
            _ if self.document.node(token.parent).is(Kinds::ARRAY) => Some(length_of(token)? + 1),
            key => Some(length_of(token)? + usize::from(key.length) + 4),
        };
        let Children { tokens, index, .. } = self.children();
        let within = tokens.iter().skip(index as usize).map(with_punctuation);
        within.chain([length_of(self.token)]).sum::<Option<usize>>() == Some(self.source().len())
    }

    /// The value's rank in the text's order.
    #[inline]
    pub(crate) fn index(self) -> u32 {
        if self.exists() { self.position() } else { Tape::ABSENT }
    }

    /// As [`Self::index`], for a value that exists.
    #[inline(always)]
    fn position(self) -> u32 {
        let offset = std::ptr::from_ref(self.token).addr().wrapping_sub(self.document.tape.tokens.as_ptr().addr());
        (offset / size_of::<Token>()) as u32
    }

    /// The ranks of this value and all within it.
    #[inline]
    pub(crate) fn span(self) -> std::ops::Range<u32> {
        self.index()..self.token.next
    }

    /// The value's JSON type.
    #[inline]
    pub fn kind(self) -> Kinds {
        self.token.kind
    }

    /// Whether the value is one of these JSON types.
    #[inline]
    pub fn is(self, kinds: Kinds) -> bool {
        self.kind().meets(kinds)
    }

    /// Whether there is a value, be it null.
    #[inline]
    pub fn exists(self) -> bool {
        self.is(Kinds::ANY)
    }

    /// The member of this object with that key.
    #[inline]
    pub fn get(self, key: &str) -> Self {
        if !self.may_have(key) {
            return self.absent();
        }
        let hash = KeyHash::of(key.as_bytes());
        // For a literal key, the compiler makes this choice.
        let token = match key.len() {
            2..4 => self.by_hint::<2>(key, hash.byte()),
            4..8 => self.by_hint::<4>(key, hash.byte()),
            8..16 => self.by_hint::<8>(key, hash.byte()),
            16..32 => self.by_hint::<16>(key, hash.byte()),
            _ => self.search(key, hash.byte()),
        };
        Self { token, ..self }
    }

    /// `false` only if there is no member with that key. For a literal key, this is a test of two bits.
    #[inline]
    pub fn may_have(self, key: &str) -> bool {
        let [one, other] = KeyHash::of(key.as_bytes()).bits();
        self.token.detail & one != 0 && self.token.detail & other != 0
    }

    /// The member with a key that two words of `N` bytes cover. The hint may be another key's, or another payload's.
    #[inline(never)]
    fn by_hint<const N: usize>(self, key: &str, hash: u8) -> &'a Token {
        let (Document { text, tape, .. }, object) = (self.document, self.position());
        if let Some(&hint) = tape.hints.get(tape.hint_slot(object, hash))
            && let Some(token) = tape.tokens.get(object as usize + usize::from(hint))
            && token.parent == object
            && usize::from(token.key.length) == key.len()
            && let Some(found) = text.as_bytes().get(token.key.start as usize..token.key.start as usize + key.len())
            && have_same_ends::<N>(found, key.as_bytes())
            && !token.shadowed
        {
            return token;
        }
        self.search(key, hash)
    }

    #[inline(never)]
    fn search(self, key: &str, hash: u8) -> &'a Token {
        let (Children { document, tokens, mut index }, mut passed) = (self.members(), 0);
        let token = loop {
            match tokens.get(index as usize) {
                Some(token) if token.key.hash == hash && !token.shadowed && (Self { document, token }).key() == key => {
                    break token;
                }
                Some(token) => (index, passed) = (token.next, passed + 1),
                None => break &Tape::BLANK,
            }
        };
        self.meter().spend(passed);
        token
    }

    #[inline]
    pub(crate) fn meter(self) -> &'a Meter {
        &self.document.meter
    }

    /// The item of this array at that position.
    pub fn at(self, position: usize) -> Self {
        self.items().nth(position).unwrap_or(self.absent())
    }

    /// The value at a JSON pointer from this one.
    pub fn follow(self, pointer: &str) -> Self {
        pointer.split('/').skip(1).fold(self, |node, segment| match segment.parse() {
            Ok(position) if node.is(Kinds::ARRAY) => node.at(position),
            _ => node.get(&pointer::unescape(segment)),
        })
    }

    #[inline]
    pub(crate) fn absent(self) -> Self {
        Self { token: &Tape::BLANK, ..self }
    }

    /// The object or array that holds this value.
    #[inline]
    pub(crate) fn parent(self) -> Self {
        self.document.node(self.token.parent)
    }

    /// The nearest object around this value.
    #[inline]
    pub fn enclosing(self) -> Self {
        let mut outer = self.parent();
        while outer.is(Kinds::ARRAY) {
            outer = outer.parent();
        }
        outer
    }

    /// The members of an object or the items of an array.
    #[inline]
    pub fn children(self) -> Children<'a> {
        self.children_of(Kinds::ANY)
    }

    /// The members of this value if it is an object.
    #[inline]
    pub fn members(self) -> Children<'a> {
        self.children_of(Kinds::OBJECT)
    }

    /// The items of this value if it is an array.
    #[inline]
    pub fn items(self) -> Children<'a> {
        self.children_of(Kinds::ARRAY)
    }

    #[inline(always)]
    fn children_of(self, kinds: Kinds) -> Children<'a> {
        let document = self.document;
        match document.tape.tokens.get(..self.token.next as usize) {
            Some(tokens) if self.is(kinds) => Children { document, tokens, index: self.position() + 1 },
            _ => Children { document, tokens: &[], index: 0 },
        }
    }

    /// The key of an object's member.
    #[inline]
    pub fn key(self) -> &'a str {
        self.document.tape.key(&self.document.text, self.token.key)
    }

    /// The value as written.
    #[inline]
    pub fn source(self) -> &'a str {
        self.document.text.get(self.token.start as usize..self.token.end as usize).unwrap_or_default()
    }

    /// Where the value starts in the text, after any byte-order mark.
    pub fn offset(self) -> usize {
        self.token.start as usize
    }

    /// The string, if the value is one.
    #[inline]
    pub fn as_str(self) -> Option<&'a str> {
        let (Document { text, tape, .. }, token) = (self.document, self.token);
        match (token.kind, token.detail) {
            (Kinds::STRING, 0) => text.get(token.start as usize + 1..token.end as usize - 1),
            (Kinds::STRING, _) => Some(tape.unescaped_string(text, token)),
            _ => None,
        }
    }

    /// The text of a payload's string. Unlike [`Self::as_str`], it leaves nothing unescaped with the document.
    #[inline]
    pub(crate) fn to_str(self) -> Cow<'a, str> {
        let written = self.token.between_quotes(&self.document.text);
        if self.token.detail == 0 { written.into() } else { unescape(written).into() }
    }

    /// Known without unescaping, since every escape stands for a character.
    #[inline]
    pub(crate) fn is_empty_string(self) -> bool {
        self.is(Kinds::STRING) && self.token.end - self.token.start == "\"\"".len() as u32
    }

    /// The boolean, if the value is one.
    #[inline]
    pub fn as_bool(self) -> Option<bool> {
        self.is(Kinds::BOOLEAN).then(|| self.source() == "true")
    }

    /// The number, if the value is one.
    #[inline]
    pub fn as_numeral(self) -> Option<Numeral> {
        self.is(Kinds::NUMBER).then(|| Numeral::parse(self.source()))
    }

    /// The JSON pointer from the document's root to this value.
    pub fn pointer(self) -> String {
        let mut pointer = String::with_capacity(if self.parent().exists() { POINTER_CAPACITY } else { 0 });
        self.write_pointer(&mut pointer);
        pointer
    }

    fn write_pointer(self, pointer: &mut String) {
        if self.parent().exists() {
            self.parent().write_pointer(pointer);
            self.write_last_step(pointer);
        }
    }

    /// Adds what this value's pointer has more than its parent's.
    #[inline]
    pub(crate) fn write_last_step(self, pointer: &mut String) {
        fn write_digits(number: u32, pointer: &mut String) {
            if number >= 10 {
                write_digits(number / 10, pointer);
            }
            pointer.push(char::from(b'0' + (number % 10) as u8));
        }

        pointer.push('/');
        if self.parent().is(Kinds::ARRAY) {
            write_digits(self.token.key.start, pointer);
        } else {
            pointer.push_str(&pointer::escape(self.key()));
        }
    }
}

/// The members of an object, or the items of an array.
#[derive(Clone)]
pub struct Children<'a> {
    document: &'a Document<'a>,
    /// The tape, up to the end of the last child.
    tokens: &'a [Token],
    index: u32,
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        loop {
            let token = self.tokens.get(self.index as usize)?;
            self.index = token.next;
            if !token.shadowed {
                return Some(Node { document: self.document, token });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;

    fn parse(text: &str) -> Document<'_> {
        Document::parse(text.as_bytes(), &Options::new()).unwrap()
    }

    /// Keys of each length at which they are read or compared in another way, and twins that differ in one byte.
    fn similar_keys() -> Vec<String> {
        let lengths = [0, 1, 2, 3, 4, 7, 8, 15, 16, 23, 24, 25, 31, 32, 33, 254, 255, 256, 258];
        let twin = |length: usize| format!("{}x{}", "k".repeat(length / 2), "k".repeat(length.saturating_sub(1) / 2));
        lengths.into_iter().flat_map(|length| ["k".repeat(length), twin(length)]).collect()
    }

    #[test]
    fn a_look_up_finds_the_last_member_with_just_that_key() {
        let (keys, mut rng) = (similar_keys(), fastrand::Rng::with_seed(1));
        for _ in 0..500 {
            let members: Vec<&String> = (0..rng.usize(..40)).map(|_| &keys[rng.usize(..keys.len())]).collect();
            let written = members.iter().enumerate().map(|(position, key)| {
                format!(r#""{}":{position}"#, key.replacen('k', r"\u006b", usize::from(rng.u8(..4) == 0)))
            });
            let text = format!("{{{}}}", written.collect::<Vec<_>>().join(","));
            let document = parse(&text);
            for key in &keys {
                let last = members.iter().rposition(|member| *member == key).map(|position| position.to_string());
                assert_eq!(document.root().get(key).source(), last.unwrap_or_default(), "{key} in {text}");
            }
        }
    }

    #[test]
    fn no_hint_misleads_a_look_up() {
        let mut document = parse(r#"{"name":1,"nine":{"name":2,"none":3},"list":["name"],"name":4,"note":"\n"}"#);
        let count = document.tape.tokens.len() as u16;
        for hint in (0..=count).chain([u16::MAX]) {
            document.tape.hints.fill(hint);
            // Every value claims to have every key.
            document.tape.tokens.iter_mut().for_each(|token| token.detail = u64::MAX);
            for (pointer, expected) in [
                ("/name", "4"),
                ("/nine/name", "2"),
                ("/nine/none", "3"),
                ("/none", ""),
                ("/nine/note", ""),
                ("/list/name", ""),
                ("/note/name", ""),
                ("/none/name", ""),
            ] {
                assert_eq!(document.root().follow(pointer).source(), expected, "{pointer} with the hint {hint}");
            }
        }
    }

    #[test]
    fn a_member_beyond_the_reach_of_a_hint_is_found() {
        for items in 65_530..65_538 {
            let text = format!(r#"{{"nine":1,"list":[{}0],"name":2}}"#, "0,".repeat(items));
            assert_eq!(parse(&text).root().get("name").source(), "2");
        }
    }
}

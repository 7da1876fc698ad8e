//! A cheap handle on one value of a document.

use std::borrow::Cow;

use super::escapes::unescape;
use super::key::Key;
use super::meter::Meter;
use super::tape::{Tape, Token};
use super::{Document, Kinds, Numeral, pointer};

/// Room for the pointer of most batch items.
const POINTER_CAPACITY: usize = 56;

/// One value of a [`Document`], or the absence of one. Steps from an absent value stay absent.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(super) document: &'a Document<'a>,
    /// On the document's tape, or [`Tape::BLANK`]: a constant lets the compiler cut a chain of look-ups short.
    pub(super) token: &'a Token,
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
    pub(super) fn position(self) -> u32 {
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

    #[inline]
    pub(crate) fn meter(self) -> &'a Meter {
        &self.document.meter
    }

    /// The item of this array at that position.
    pub fn at(self, position: usize) -> Self {
        self.items().nth(position).unwrap_or(self.absent())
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
    pub(super) document: &'a Document<'a>,
    /// The tape, up to the end of the last child.
    pub(super) tokens: &'a [Token],
    pub(super) index: u32,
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

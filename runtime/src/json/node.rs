//! A cheap handle on one value of a document.

use std::fmt::Write;

use super::meter::Meter;
use super::pointer::{escape, unescape};
use super::tape::{Tape, Token, hint_slot, key_bit, key_hash};
use super::{Document, Kinds, Numeral};

/// Room for the pointer of most batch items.
const POINTER_CAPACITY: usize = 56;

/// One value of a [`Document`], or the absence of one. Steps from an absent value stay absent.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    document: &'a Document<'a>,
    index: u32,
}

impl Document<'_> {
    /// The top-level value.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        self.node(Tape::ROOT)
    }

    #[inline]
    pub(crate) fn node(&self, index: u32) -> Node<'_> {
        Node { document: self, index }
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
    /// Another value of the same document.
    pub(super) fn with_index(self, index: u32) -> Self {
        Self { index, ..self }
    }

    #[inline]
    fn token(self) -> &'a Token {
        &self.document.tape.tokens[self.index as usize]
    }

    /// The value's rank in the text's order.
    #[inline]
    pub(crate) fn index(self) -> u32 {
        self.index
    }

    /// The ranks of this value and all within it.
    #[inline]
    pub(crate) fn span(self) -> std::ops::Range<u32> {
        self.index..self.token().next
    }

    /// The value's JSON type.
    #[inline]
    pub fn kind(self) -> Kinds {
        self.token().kind
    }

    /// Whether the value is one of these JSON types.
    #[inline]
    pub fn is(self, kinds: Kinds) -> bool {
        self.kind().meets(kinds)
    }

    /// Whether there is a value, be it null.
    #[inline]
    pub fn exists(self) -> bool {
        self.index != Tape::ABSENT
    }

    /// The member of this object with that key.
    #[inline]
    pub fn get(self, key: &str) -> Self {
        let hash = key_hash(key.as_bytes());
        if self.token().detail & key_bit(hash) == 0 { self.absent() } else { self.get_hashed(key, hash) }
    }

    fn get_hashed(self, key: &str, hash: u8) -> Self {
        let Document { text, tape, .. } = self.document;
        let index = self.index.wrapping_add(tape.hints[hint_slot(self.index, hash)].into());
        match tape.tokens.get(index as usize) {
            Some(member) if self.holds(member, hash) && tape.key_is(text, member.key, key) => Self { index, ..self },
            _ => self.search(key, hash),
        }
    }

    #[inline(always)]
    fn holds(self, member: &Token, hash: u8) -> bool {
        (member.parent == self.index) & (member.key_hash == hash) & !member.shadowed & self.is(Kinds::OBJECT)
    }

    #[inline(never)]
    fn search(self, key: &str, hash: u8) -> Self {
        let Children { mut index, end, .. } = self.members();
        while index < end {
            let member = Self { index, ..self };
            if self.holds(member.token(), hash) && member.key() == key {
                return member;
            }
            self.meter().spend(1);
            index = member.token().next;
        }
        self.absent()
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
            _ => node.get(&unescape(segment)),
        })
    }

    #[inline]
    pub(crate) fn absent(self) -> Self {
        Self { index: Tape::ABSENT, ..self }
    }

    /// The object or array that holds this value.
    #[inline]
    pub(crate) fn parent(self) -> Self {
        Self { index: self.token().parent, ..self }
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
        Children { document: self.document, index: self.index + 1, end: self.token().next }
    }

    /// The members of this value if it is an object.
    #[inline]
    pub fn members(self) -> Children<'a> {
        if self.is(Kinds::OBJECT) { self } else { self.absent() }.children()
    }

    /// The items of this value if it is an array.
    #[inline]
    pub fn items(self) -> Children<'a> {
        if self.is(Kinds::ARRAY) { self } else { self.absent() }.children()
    }

    /// The key of an object's member.
    #[inline]
    pub fn key(self) -> &'a str {
        self.document.tape.key(&self.document.text, self.token().key)
    }

    /// The value as written.
    #[inline]
    pub fn source(self) -> &'a str {
        let token = self.token();
        self.document.text.get(token.start as usize..token.end as usize).unwrap_or_default()
    }

    /// Where the value starts in the text, after any byte-order mark.
    pub fn offset(self) -> usize {
        self.token().start as usize
    }

    /// The string, if the value is one.
    #[inline]
    pub fn as_str(self) -> Option<&'a str> {
        let token = self.token();
        match (token.kind, token.detail) {
            (Kinds::STRING, 0) => self.document.text.get(token.start as usize + 1..token.end as usize - 1),
            (Kinds::STRING, number) => Some(self.document.tape.unescaped(number)),
            _ => None,
        }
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
        let parent = self.parent();
        if !parent.exists() {
            return;
        }
        parent.write_pointer(pointer);
        pointer.push('/');
        if parent.is(Kinds::ARRAY) {
            match self.token().key.start {
                digit @ 0..10 => pointer.push(char::from(b'0' + digit as u8)),
                position => _ = write!(pointer, "{position}"),
            }
            return;
        }
        pointer.push_str(&escape(self.key()));
    }
}

/// The members of an object, or the items of an array.
#[derive(Clone)]
pub struct Children<'a> {
    document: &'a Document<'a>,
    index: u32,
    end: u32,
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        while self.index < self.end {
            let child = self.document.node(self.index);
            let token = child.token();
            self.index = token.next;
            if !token.shadowed {
                return Some(child);
            }
        }
        None
    }
}

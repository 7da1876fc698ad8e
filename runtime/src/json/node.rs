//! A cheap handle on one value of a document.

use super::meter::Meter;
use super::pointer::{escape, unescape};
use super::tape::{Key, Tape, Token, hint_slot, key_bit, key_hash};
use super::{Document, Kinds, Numeral};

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
            key if key.end == 0 || token.shadowed => None,
            key if key.end == Key::NONE.end => Some(length_of(token)? + 1),
            key => Some(length_of(token)? + (key.end - key.start) as usize + 4),
        };
        let Children { tokens, index, .. } = self.children();
        let within = tokens.iter().skip(index as usize).map(with_punctuation);
        within.chain([length_of(self.token)]).sum::<Option<usize>>() == Some(self.source().len())
    }

    /// The value's rank in the text's order.
    #[inline]
    pub(crate) fn index(self) -> u32 {
        self.document.tape.tokens.element_offset(self.token).map_or(Tape::ABSENT, |index| index as u32)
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
        let hash = key_hash(key.as_bytes());
        if self.token.detail & key_bit(hash) == 0 { self.absent() } else { self.get_hashed(key, hash) }
    }

    fn get_hashed(self, key: &str, hash: u8) -> Self {
        if !self.is(Kinds::OBJECT) {
            return self.absent();
        }
        let (Document { text, tape, .. }, object) = (self.document, self.index());
        match tape.tokens.get(object as usize + usize::from(tape.hints[hint_slot(object, hash)])) {
            Some(token) if token.parent == object && token.may_have_key(hash) && tape.key_is(text, token.key, key) => {
                Self { token, ..self }
            }
            _ => self.search(key, hash),
        }
    }

    #[inline(never)]
    fn search(self, key: &str, hash: u8) -> Self {
        let Document { text, tape, meter, .. } = self.document;
        let (within, mut index, mut passed) = (&tape.tokens[..self.token.next as usize], self.index() + 1, 0);
        let token = loop {
            match within.get(index as usize) {
                Some(token) if token.may_have_key(hash) && tape.key_is(text, token.key, key) => break token,
                Some(token) => (index, passed) = (token.next, passed + 1),
                None => break &Tape::BLANK,
            }
        };
        meter.spend(passed);
        Self { token, ..self }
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
        let (document, end) = (self.document, self.token.next as usize);
        Children { document, tokens: document.tape.tokens.get(..end).unwrap_or_default(), index: self.index() + 1 }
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
            pointer.push_str(&escape(self.key()));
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

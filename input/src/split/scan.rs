//! Finds where a document ends, or where it stops being JSON. Words and escapes are left to the parser.

/// What may come next.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
enum Expect {
    #[default]
    Value,
    ValueOrClose,
    Key,
    KeyOrClose,
    Colon,
    CommaOrClose,
}

/// Why scanning stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    /// The document has ended.
    Complete,
    /// The next byte cannot be JSON.
    Broken,
    /// The next byte opens a level past the limit.
    TooDeep,
    /// The text has run out.
    OutOfText,
}

/// Follows one document's grammar. It goes on from where it stopped when it is given a longer text.
#[derive(Default)]
pub(super) struct Scan {
    /// How many bytes have been accepted.
    pub(super) length: usize,
    /// The closing bracket of each open level.
    open: Vec<u8>,
    expect: Expect,
    within: Option<Token>,
}

#[derive(Clone, Copy)]
enum Token {
    String,
    Word,
}

impl Scan {
    pub(super) fn reset(&mut self) {
        self.open.clear();
        (self.length, self.expect, self.within) = (0, Expect::Value, None);
    }

    /// `text` starts with the document.
    pub(super) fn run(&mut self, text: &[u8], ended: bool, max_depth: usize) -> Stop {
        loop {
            let rest = &text[self.length..];
            match self.within {
                Some(Token::String) => {
                    self.length += string_length(rest);
                    match text.get(self.length) {
                        Some(b'"') => self.length += 1,
                        Some(b'\n') => return Stop::Broken,
                        _ => return Stop::OutOfText,
                    }
                }
                Some(Token::Word) => {
                    self.length += rest.iter().take_while(|&&byte| is_word(byte)).count();
                    if self.length == text.len() && !ended {
                        return Stop::OutOfText;
                    }
                }
                None => {}
            }
            self.within = None;
            if self.open.is_empty() && self.expect == Expect::CommaOrClose {
                return Stop::Complete;
            }
            self.length = text.len() - text[self.length..].trim_ascii_start().len();
            let Some(&byte) = text.get(self.length) else { return Stop::OutOfText };
            match self.accept(byte, max_depth) {
                Ok(expect) => (self.expect, self.length) = (expect, self.length + 1),
                Err(stop) => return stop,
            }
        }
    }

    /// Takes the first byte of a token, and tells what may follow the token.
    fn accept(&mut self, byte: u8, max_depth: usize) -> Result<Expect, Stop> {
        use Expect::{Colon, CommaOrClose, Key, KeyOrClose, Value, ValueOrClose};
        Ok(match (self.expect, byte) {
            (Key | KeyOrClose, b'"') => self.enter(Token::String, Colon),
            (Value | ValueOrClose, b'"') => self.enter(Token::String, CommaOrClose),
            (Value | ValueOrClose, b'-' | b'0'..=b'9' | b't' | b'f' | b'n') => self.enter(Token::Word, CommaOrClose),
            (Value | ValueOrClose, b'{' | b'[') if self.open.len() == max_depth => return Err(Stop::TooDeep),
            (Value | ValueOrClose, b'{') => self.descend(b'}', KeyOrClose),
            (Value | ValueOrClose, b'[') => self.descend(b']', ValueOrClose),
            (Colon, b':') => Value,
            (CommaOrClose, b',') if self.open.last() == Some(&b'}') => Key,
            (CommaOrClose, b',') => Value,
            (KeyOrClose | ValueOrClose | CommaOrClose, _) if self.open.last() == Some(&byte) => {
                self.open.pop();
                CommaOrClose
            }
            _ => return Err(Stop::Broken),
        })
    }

    fn enter(&mut self, token: Token, then: Expect) -> Expect {
        self.within = Some(token);
        then
    }

    fn descend(&mut self, closer: u8, then: Expect) -> Expect {
        self.open.push(closer);
        then
    }
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.')
}

/// How far a string goes on: up to its closing quote, a line feed, or an escape that the text cuts in two.
pub(super) fn string_length(text: &[u8]) -> usize {
    let mut length = 0;
    while let Some(found) = memchr::memchr3(b'"', b'\\', b'\n', &text[length..]) {
        length += found;
        match text[length..] {
            [b'\\', b'\n', ..] => return length + 1,
            [b'\\', _, ..] => length += 2,
            _ => return length,
        }
    }
    text.len()
}

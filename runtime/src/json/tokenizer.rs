//! Fills a [`Tape`] from a text.
//!
//! Brackets, commas, strings and plain integers are nearly all of a webhook, and are read here, which measures quicker
//! than a call into a parser for each. Other numbers go to `jiter`, which also words the faults within a value.

use jiter::JsonErrorType::{
    EofWhileParsingList, EofWhileParsingObject, EofWhileParsingValue, ExpectedColon, ExpectedListCommaOrEnd,
    ExpectedObjectCommaOrEnd, ExpectedSomeValue, InvalidEscape, KeyMustBeAString, RecursionLimitExceeded,
    TrailingCharacters, TrailingComma,
};
use jiter::{Jiter, JiterError, JiterErrorType, JsonErrorType, Peek};

use super::Kinds;
use super::escapes::escaped_length;
use super::tape::{Key, Tape, Token, hint_slot, key_bit, key_hash};
use super::words::plain_end;
use crate::Options;

/// Objects with more members look for repeated keys with a hash map.
const PAIRWISE_KEYS: u32 = 32;
/// Longer integers are left to `jiter`, which has a limit on their digits.
const USUAL_DIGITS: usize = 20;

/// Why and where tokenizing stopped.
pub(super) struct Stop {
    /// `None` where there are too many values.
    pub(super) cause: Option<JsonErrorType>,
    pub(super) offset: usize,
}

/// Each step takes the offset at which it starts, and gives the one after what it has read.
type Scanned<T = usize> = Result<T, Box<Stop>>;

#[inline]
pub(super) fn tokenize(text: &str, options: &Options, tape: &mut Tape) -> Scanned<()> {
    let mut tokenizer = Tokenizer { text, tape, max_values: options.max_values() };
    let end = tokenizer.value(0, Tape::BLANK, options.max_depth())?;
    match tokenizer.next_byte(end).1 {
        at if at < text.len() => Err(tokenizer.stop(at, TrailingCharacters, TrailingCharacters)),
        _ => Ok(()),
    }
}

struct Tokenizer<'a> {
    text: &'a str,
    tape: &'a mut Tape,
    max_values: usize,
}

impl Tokenizer<'_> {
    /// The next byte that is no white space, and its offset; 0 at the end of the text.
    #[inline(always)]
    fn next_byte(&self, mut at: usize) -> (u8, usize) {
        loop {
            match self.text.as_bytes().get(at) {
                Some(&byte) if byte > b' ' => return (byte, at),
                Some(b' ' | b'\n' | b'\r' | b'\t') => at += 1,
                _ => return (0, at),
            }
        }
    }

    /// Adds the next value. `token` comes with its key and parent.
    #[inline(always)]
    fn value(&mut self, at: usize, token: Token, depth: usize) -> Scanned {
        let (first, start) = self.next_byte(at);
        // The tape starts with the token for absent values.
        if self.tape.tokens.len() > self.max_values {
            return Err(Box::new(Stop { cause: None, offset: start }));
        }
        let token = Token { start: start as u32, next: self.tape.tokens.len() as u32 + 1, ..token };
        let (kind, (end, detail)) = match first {
            b'"' => (Kinds::STRING, self.string(start)?),
            b'{' | b'[' => {
                self.tape.tokens.push(token);
                return self.container(first, start, depth);
            }
            _ => self.literal(start).map(|(kind, end)| (kind, (end, 0)))?,
        };
        self.tape.tokens.push(Token { kind, detail, end: end as u32, ..token });
        Ok(end)
    }

    /// Fills in the last token, and adds all that is within it.
    fn container(&mut self, bracket: u8, start: usize, depth: usize) -> Scanned {
        let Some(depth) = depth.checked_sub(1) else {
            return Err(self.stop(start, RecursionLimitExceeded, RecursionLimitExceeded));
        };
        let index = self.tape.tokens.len() - 1;
        let (kind, (end, detail)) = match bracket {
            b'{' => (Kinds::OBJECT, self.members(start + 1, index as u32, depth)?),
            _ => (Kinds::ARRAY, (self.items(start + 1, index as u32, depth)?, 0)),
        };
        let next = self.tape.tokens.len() as u32;
        let token = &mut self.tape.tokens[index];
        (token.kind, token.detail, token.end, token.next) = (kind, detail, end as u32, next);
        Ok(end)
    }

    #[inline(never)]
    fn items(&mut self, mut at: usize, parent: u32, depth: usize) -> Scanned {
        let mut item = Token { parent, ..Tape::BLANK };
        loop {
            match self.next_byte(at) {
                (b']', end) if item.key.start == 0 => return Ok(end + 1),
                (b']', at) => return Err(self.stop(at, TrailingComma, TrailingComma)),
                (0, at) if item.key.start == 0 => return Err(self.stop(at, ExpectedSomeValue, EofWhileParsingList)),
                (_, start) => at = self.value(start, item, depth)?,
            }
            item.key.start += 1;
            match self.next_byte(at) {
                (b',', comma) => at = comma + 1,
                (b']', end) => return Ok(end + 1),
                (_, at) => return Err(self.stop(at, ExpectedListCommaOrEnd, EofWhileParsingList)),
            }
        }
    }

    /// Also gives the bits of the keys' hashes.
    #[inline(always)]
    fn members(&mut self, mut at: usize, parent: u32, depth: usize) -> Scanned<(usize, u32)> {
        let (mut key_bits, mut count, mut seen_hashes) = (0, 0, [0_u64; 4]);
        let end = loop {
            let (key, key_hash, after_key) = match self.next_byte(at) {
                (b'"', quote) => self.key(quote)?,
                (b'}', end) if count == 0 => break end,
                (b'}', at) => return Err(self.stop(at, TrailingComma, TrailingComma)),
                (_, at) if count == 0 => return Err(self.stop(at, KeyMustBeAString, EofWhileParsingObject)),
                (_, at) => return Err(self.stop(at, KeyMustBeAString, EofWhileParsingValue)),
            };
            let (seen, bit) = (&mut seen_hashes[usize::from(key_hash / 64)], 1 << (key_hash % 64));
            if *seen & bit != 0 && count < PAIRWISE_KEYS {
                self.tape.shadow(self.text, parent, key, key_hash);
            }
            (*seen, key_bits, count) = (*seen | bit, key_bits | key_bit(key_hash), count + 1);
            self.tape.hints[hint_slot(parent, key_hash)] = (self.tape.tokens.len() as u32 - parent) as u8;

            at = match self.next_byte(after_key) {
                (b':', colon) => self.value(colon + 1, Token { key, key_hash, parent, ..Tape::BLANK }, depth)?,
                (_, at) => return Err(self.stop(at, ExpectedColon, EofWhileParsingObject)),
            };
            match self.next_byte(at) {
                (b',', comma) => at = comma + 1,
                (b'}', end) => break end,
                (_, at) => return Err(self.stop(at, ExpectedObjectCommaOrEnd, EofWhileParsingObject)),
            }
        };
        if count > PAIRWISE_KEYS {
            self.tape.shadow_all_repeats(self.text, parent);
        }
        Ok((end + 1, key_bits))
    }

    #[inline(always)]
    fn key(&mut self, quote: usize) -> Scanned<(Key, u8, usize)> {
        let (end, number) = self.string(quote)?;
        let (key, hash) = if number == 0 {
            let hash = key_hash(self.text.as_bytes().get(quote + 1..end - 1).unwrap_or_default());
            (Key { start: quote as u32 + 1, end: end as u32 - 1 }, hash)
        } else {
            self.tape.escaped_key(number, &self.text[quote + 1..end - 1])
        };
        Ok((key, hash, end))
    }

    /// Also gives the string's number among the texts with escapes, or 0.
    #[inline(always)]
    fn string(&mut self, quote: usize) -> Scanned<(usize, u32)> {
        let end = plain_end(self.text.as_bytes(), quote + 1);
        if self.text.as_bytes().get(end) == Some(&b'"') { Ok((end + 1, 0)) } else { self.escaped_string(quote, end) }
    }

    #[inline(never)]
    fn escaped_string(&mut self, quote: usize, first_escape: usize) -> Scanned<(usize, u32)> {
        let bytes = self.text.as_bytes();
        let end = first_escape + escaped_length(&bytes[first_escape..]);
        if bytes.get(end) == Some(&b'"') {
            return Ok((end + 1, self.tape.add_escaped()));
        }
        Err(match Jiter::new(&bytes[quote..]).known_bytes() {
            Err(error) => from_jiter(error, quote),
            Ok(_) => self.stop(end, InvalidEscape, InvalidEscape),
        })
    }

    #[inline(never)]
    fn literal(&self, start: usize) -> Scanned<(Kinds, usize)> {
        let rest = &self.text.as_bytes()[start..];
        let digits = rest.iter().take(USUAL_DIGITS).take_while(|byte| byte.is_ascii_digit()).count();
        let (kind, length) = match (rest, rest.get(digits)) {
            ([b'1'..=b'9', ..] | [b'0', b',' | b'}', ..], Some(b',' | b'}')) => (Kinds::INTEGER, digits),
            _ if rest.starts_with(b"null") => (Kinds::NULL, 4),
            _ if rest.starts_with(b"true") => (Kinds::BOOLEAN, 4),
            _ if rest.starts_with(b"false") => (Kinds::BOOLEAN, 5),
            _ => rare_literal(rest).map_err(|error| from_jiter(error, start))?,
        };
        Ok((kind, start + length))
    }

    #[cold]
    fn stop(&self, offset: usize, cause: JsonErrorType, at_the_end: JsonErrorType) -> Box<Stop> {
        Box::new(Stop { cause: Some(if offset < self.text.len() { cause } else { at_the_end }), offset })
    }
}

/// The type and the length of the value that `bytes` start with.
#[inline(never)]
fn rare_literal(bytes: &[u8]) -> Result<(Kinds, usize), JiterError> {
    let mut jiter = Jiter::new(bytes);
    let kind = match jiter.peek()? {
        Peek::Null => jiter.known_null().map(|()| Kinds::NULL),
        peek @ (Peek::True | Peek::False) => jiter.known_bool(peek).map(|_| Kinds::BOOLEAN),
        peek => jiter.known_number_bytes(peek).map(kind_of_number),
    };
    Ok((kind?, jiter.current_index()))
}

/// JSON Schema counts 1.0 and 1e3 as integers.
fn kind_of_number(digits: &[u8]) -> Kinds {
    let is_whole = || str::from_utf8(digits).is_ok_and(|text| text.parse().is_ok_and(|n: f64| n.fract() == 0.0));
    let is_plain = !digits.iter().any(|byte| matches!(byte, b'.' | b'e' | b'E'));
    if is_plain || is_whole() { Kinds::INTEGER } else { Kinds::FRACTION }
}

#[cold]
fn from_jiter(error: JiterError, start: usize) -> Box<Stop> {
    let cause = match error.error_type {
        JiterErrorType::JsonError(cause) => cause,
        JiterErrorType::WrongType { .. } => ExpectedSomeValue,
    };
    Box::new(Stop { cause: Some(cause), offset: start + error.index })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::json::Document;

    /// Texts are strung together from these, so that most are nearly JSON.
    const PIECES: [&str; 30] = [
        "{",
        "}",
        "[",
        "]",
        ",",
        ":",
        " ",
        "\n",
        "\"",
        "\\",
        "\0",
        "-",
        ",0",
        "1",
        ",12345678901234567890,",
        "false",
        r#""\ud83d"#,
        r#"\ude00 \/""#,
        r#"\u00g9""#,
        "2.5",
        "true",
        "nul",
        "null",
        r#""a""#,
        r#""a":"#,
        r#"{"":"#,
        r#","\u0061":"#,
        r#""é\n""#,
        r#""a longer one""#,
        "\"\t\"",
    ];

    #[test]
    fn reads_and_refuses_exactly_what_jiter_does() {
        let (mut rng, mut read) = (fastrand::Rng::with_seed(1), 0);
        let long = format!("\"{}\"", "x".repeat(300));
        for _ in 0..100_000 {
            let piece = |rng: &mut fastrand::Rng| PIECES.get(rng.usize(..=PIECES.len())).copied().unwrap_or(&long);
            let inner: String = (0..rng.usize(..5)).map(|_| piece(&mut rng)).collect();
            let text = rng.choice([format!("[{inner}]"), format!("{{\"a\":{inner}}}"), inner]).unwrap();

            let mut jiter = Jiter::new(text.as_bytes());
            let expected = jiter.next_skip().and_then(|()| jiter.finish()).map_err(|error| from_jiter(error, 0));
            let found = tokenize(&text, &Options::new(), &mut Tape::for_text(0));
            let shown = |step: Scanned<()>| step.map_err(|stop| (stop.cause, stop.offset));
            let is_json = expected.is_ok();
            assert_eq!(shown(found), shown(expected), "{text:?}");
            if is_json {
                let document = Document::parse(text.as_bytes(), &Options::new()).unwrap();
                assert_eq!(document.root().to_value(), serde_json::from_str::<serde_json::Value>(&text).unwrap());
                read += 1;
            }
        }
        assert!(read > 5000);
    }
}

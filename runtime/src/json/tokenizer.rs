//! Fills a [`Tape`] from a text.
//!
//! Brackets, commas, strings and plain integers are nearly all of a webhook, and are read here, which measures quicker
//! than a call into a parser for each. Other numbers go to `serde_json`, which also words the faults within a value.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::Kinds;
use super::escapes::escaped_length;
use super::key::{Key, KeyHash};
use super::tape::{Tape, Token};
use super::words::{SHORT, digits_length, plain_end, plain_length, short_plain_length};
use crate::Options;

/// Objects with more members look for repeated keys with a hash map.
const PAIRWISE_KEYS: u32 = 32;
/// A number with more digits before its point is refused.
const MOST_DIGITS: usize = 4300;

/// Why and where tokenizing stopped.
pub(super) struct Stop {
    pub(super) cause: Cause,
    pub(super) offset: usize,
}

#[derive(Debug, PartialEq)]
pub(super) enum Cause {
    Syntax(Cow<'static, str>),
    TooDeep,
    TooManyValues,
}

/// Each step takes the offset at which it starts, and gives the one after what it has read.
type Scanned<T = usize> = Result<T, Box<Stop>>;

#[inline]
pub(super) fn tokenize(text: &str, options: &Options, tape: &mut Tape) -> Scanned<()> {
    let mut tokenizer = Tokenizer { tape, max_values: options.max_values() };
    let end = tokenizer.value(text, 0, Tape::BLANK, options.max_depth())?;
    match next_byte(text, end).1 {
        at if at < text.len() => Err(stop(Cause::Syntax("trailing characters".into()), at)),
        _ => Ok(()),
    }
}

struct Tokenizer<'a> {
    tape: &'a mut Tape,
    max_values: usize,
}

impl Tokenizer<'_> {
    /// Adds the next value. `token` comes with its key and parent.
    #[inline(always)]
    fn value(&mut self, text: &str, at: usize, token: Token, depth: usize) -> Scanned {
        let (first, start) = expect(text, at, b'"');
        // The tape starts with the token for absent values.
        if self.tape.tokens.len() > self.max_values {
            return Err(stop(Cause::TooManyValues, start));
        }
        let token = Token { start: start as u32, next: self.tape.tokens.len() as u32 + 1, ..token };
        let (kind, (end, detail)) = match first {
            b'"' => (Kinds::STRING, self.string(text, start)?),
            b'{' | b'[' if depth == 0 => return Err(stop(Cause::TooDeep, start)),
            b'{' => {
                self.tape.tokens.push(Token { kind: Kinds::OBJECT, ..token });
                return self.members(text, start + 1, depth - 1);
            }
            b'[' => {
                self.tape.tokens.push(Token { kind: Kinds::ARRAY, ..token });
                return self.items(text, start + 1, depth - 1);
            }
            _ => literal(text, start).map(|(kind, end)| (kind, (end, 0)))?,
        };
        self.tape.tokens.push(Token { kind, detail: detail.into(), end: end as u32, ..token });
        Ok(end)
    }

    /// Adds the items of the last token.
    #[inline(never)]
    fn items(&mut self, text: &str, mut at: usize, depth: usize) -> Scanned {
        let mut item = Token { parent: self.tape.tokens.len() as u32 - 1, ..Tape::BLANK };
        let end = loop {
            match next_byte(text, at) {
                (b']', end) if item.key.start == 0 => break end,
                (b']', at) => return Err(stop(Cause::Syntax("trailing comma".into()), at)),
                (0, at) if item.key.start == 0 => return Err(unexpected(text, at, "expected value", "a list")),
                (_, start) => at = self.value(text, start, item, depth)?,
            }
            item.key.start += 1;
            match next_byte(text, at) {
                (b',', comma) => at = comma + 1,
                (b']', end) => break end,
                (_, at) => return Err(unexpected(text, at, "expected `,` or `]`", "a list")),
            }
        };
        Ok(self.close(item.parent, end, 0))
    }

    /// Adds the members of the last token.
    #[inline(never)]
    fn members(&mut self, text: &str, mut at: usize, depth: usize) -> Scanned {
        let (parent, mut key_bits, mut count) = (self.tape.tokens.len() as u32 - 1, 0, 0);
        let end = loop {
            let (key, hash, after_colon) = match expect(text, at, b'"') {
                (b'"', quote) => match usual_key(text, quote) {
                    Some(key) => key,
                    None => self.any_key(text, quote)?,
                },
                (b'}', end) if count == 0 => break end,
                (b'}', at) => return Err(stop(Cause::Syntax("trailing comma".into()), at)),
                (_, at) if count == 0 => return Err(unexpected(text, at, "key must be a string", "an object")),
                (_, at) => return Err(unexpected(text, at, "key must be a string", "a value")),
            };
            // Only a key whose bits are both set already can be a repeated one.
            let [one, other] = hash.bits();
            if key_bits | one | other == key_bits {
                std::hint::cold_path();
                if count < PAIRWISE_KEYS {
                    self.tape.shadow(text, parent, key);
                }
            }
            (key_bits, count) = (key_bits | one | other, count + 1);
            let (slot, distance) = (self.tape.hint_slot(parent, key.hash), self.tape.tokens.len() as u32 - parent);
            // A distance that does not fit gives a wrong hint, which costs a search and no more.
            self.tape.hints[slot] = distance as u16;

            at = self.value(text, after_colon, Token { key, parent, ..Tape::BLANK }, depth)?;
            match expect(text, at, b',') {
                (b',', comma) => at = comma + 1,
                (b'}', end) => break end,
                (_, at) => return Err(unexpected(text, at, "expected `,` or `}`", "an object")),
            }
        };
        if count > PAIRWISE_KEYS {
            self.tape.shadow_all_repeats(text, parent);
        }
        Ok(self.close(parent, end, key_bits))
    }

    #[inline(always)]
    fn close(&mut self, container: u32, bracket: usize, detail: u64) -> usize {
        let next = self.tape.tokens.len() as u32;
        let token = &mut self.tape.tokens[container as usize];
        (token.detail, token.end, token.next) = (detail, bracket as u32 + 1, next);
        bracket + 1
    }

    /// The key that opens at `quote`, and the offset after its colon.
    #[inline(never)]
    fn any_key(&mut self, text: &str, quote: usize) -> Scanned<(Key, KeyHash, usize)> {
        let plain = plain_length(&text.as_bytes()[quote + 1..]);
        let end = escaped_end(text, quote, quote + 1 + plain)?;
        let (key, hash) = match &text[quote + 1..end - 1] {
            written if written.len() > plain || plain >= Key::APART.into() => self.tape.add_key_apart(written),
            written => Key::in_text(quote + 1, plain, KeyHash::of(written.as_bytes())),
        };
        match next_byte(text, end) {
            (b':', colon) => Ok((key, hash, colon + 1)),
            (_, at) => Err(unexpected(text, at, "expected `:`", "an object")),
        }
    }

    /// Also gives the string's number among the texts with escapes, or 0.
    #[inline(always)]
    fn string(&mut self, text: &str, quote: usize) -> Scanned<(usize, u32)> {
        let end = plain_end(text.as_bytes(), quote + 1);
        if text.as_bytes().get(end) == Some(&b'"') {
            return Ok((end + 1, 0));
        }
        Ok((escaped_end(text, quote, end)?, self.tape.add_escaped()))
    }
}

/// As [`Tokenizer::any_key`], for a short and plain key that its colon follows at once.
#[inline(always)]
fn usual_key(text: &str, quote: usize) -> Option<(Key, KeyHash, usize)> {
    // The opening quote, the key, and room for the closing quote and the colon.
    let window: &[u8; SHORT + 3] = text.as_bytes().get(quote..)?.first_chunk()?;
    let length = short_plain_length(window[1..].first_chunk()?)?;
    let (key, hash) = Key::in_text(quote + 1, length, KeyHash::of_ends(window[1], window[length], length));
    window[length + 1..].starts_with(b"\":").then_some((key, hash, quote + length + 3))
}

/// The next byte that is no white space, and its offset; 0 at the end of the text.
#[inline(always)]
fn next_byte(text: &str, mut at: usize) -> (u8, usize) {
    loop {
        match text.as_bytes().get(at) {
            Some(&byte) if byte > b' ' => return (byte, at),
            Some(b' ' | b'\n' | b'\r' | b'\t') => at += 1,
            _ => return (0, at),
        }
    }
}

/// As [`next_byte`], and quickest where that is `likely`.
#[inline(always)]
fn expect(text: &str, at: usize, likely: u8) -> (u8, usize) {
    if text.as_bytes().get(at) == Some(&likely) { (likely, at) } else { next_byte(text, at) }
}

/// The end of the string that opens at `quote`, and is plain up to `first_escape`.
#[inline(never)]
fn escaped_end(text: &str, quote: usize, first_escape: usize) -> Scanned {
    let end = first_escape + escaped_length(&text.as_bytes()[first_escape..]);
    if text.as_bytes().get(end) == Some(&b'"') {
        return Ok(end + 1);
    }
    let invalid_escape = || Cause::Syntax("invalid escape".into());
    let mut fault = scalar::<String>(text, quote).err().unwrap_or_else(|| stop(invalid_escape(), end));
    // `serde_json` reads all four digits of an escape before it objects, and so may name one after the wrong one.
    // If it has got past the escape at `end`, the fault is in the second half of a surrogate pair.
    let escape = if fault.offset < end + r"\u0000".len() { end } else { end + r"\u0000".len() };
    if fault.cause == invalid_escape()
        && let Some([b'\\', b'u', digits @ ..]) = text.as_bytes().get(escape..fault.offset)
    {
        fault.offset -= digits.iter().skip_while(|digit| digit.is_ascii_hexdigit()).count();
    }
    Err(fault)
}

/// The type and the end of a value that is neither a string nor in brackets.
#[inline(never)]
fn literal(text: &str, start: usize) -> Scanned<(Kinds, usize)> {
    let rest = &text.as_bytes()[start..];
    let digits = digits_length(rest);
    let (kind, length) = match (rest, rest.get(digits)) {
        ([b'1'..=b'9', ..] | [b'0', b',' | b'}', ..], Some(b',' | b'}')) if digits <= MOST_DIGITS => {
            (Kinds::INTEGER, digits)
        }
        _ if rest.starts_with(b"null") => (Kinds::NULL, 4),
        _ if rest.starts_with(b"true") => (Kinds::BOOLEAN, 4),
        _ if rest.starts_with(b"false") => (Kinds::BOOLEAN, 5),
        _ => unusual_number(text, start)?,
    };
    Ok((kind, start + length))
}

/// The type and the length of the number at `start`, or the fault of whatever else stands there.
#[inline(never)]
fn unusual_number(text: &str, start: usize) -> Scanned<(Kinds, usize)> {
    let first_digit = start + usize::from(text[start..].starts_with('-'));
    let unsigned = &text.as_bytes()[first_digit..];
    if digits_length(unsigned) > MOST_DIGITS && !unsigned.starts_with(b"0") {
        return Err(stop(Cause::Syntax("number out of range".into()), first_digit + MOST_DIGITS + 1));
    }
    match scalar::<&RawValue>(text, start) {
        Ok(number) => Ok((kind_of_number(number.get()), number.get().len())),
        // Only this reading tells a number that is cut off from a wrong one.
        Err(fault) => Err(scalar::<Value>(text, start).err().unwrap_or(fault)),
    }
}

/// JSON Schema counts 1.0 and 1e3 as integers.
fn kind_of_number(digits: &str) -> Kinds {
    let is_plain = !digits.bytes().any(|byte| matches!(byte, b'.' | b'e' | b'E'));
    if is_plain || digits.parse().is_ok_and(|n: f64| n.fract() == 0.0) { Kinds::INTEGER } else { Kinds::FRACTION }
}

/// What `serde_json` makes of the scalar at `start`.
#[inline(never)]
fn scalar<'a, T: Deserialize<'a>>(text: &'a str, start: usize) -> Scanned<T> {
    let rest = &text[start..];
    T::deserialize(&mut serde_json::Deserializer::from_str(rest)).map_err(|error| {
        let message = error.to_string();
        let message = message.split(" at line ").next().unwrap_or_default().replace("EOF", "the text ends");
        // A scalar cannot go on in another line, so a fault there is the line break's.
        let length = match error.line() {
            _ if error.is_eof() => rest.len(),
            ..=1 => error.column().saturating_sub(1),
            _ => rest.find('\n').unwrap_or_default(),
        };
        stop(Cause::Syntax(message.into()), start + length)
    })
}

#[cold]
fn unexpected(text: &str, offset: usize, message: &'static str, within: &str) -> Box<Stop> {
    let message =
        if offset < text.len() { message.into() } else { format!("the text ends while parsing {within}").into() };
    stop(Cause::Syntax(message), offset)
}

#[cold]
fn stop(cause: Cause, offset: usize) -> Box<Stop> {
    Box::new(Stop { cause, offset })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::json::Document;

    /// Texts are strung together from these, between the bars, so that most are nearly JSON.
    const PIECES: &str = concat!(
        "{|}|[|]|,|:| |\n|\"|\\|\0|-|,0|1|.|e|é|,12345678901234567890,|2.5|false|true|nul|null|NaN|\"\t\"|",
        r#""\ud83d|\ude00 \/"|\u00g9"|"\u00|"a"|"a":|{"":|,"\u0061":|"é\n"|"a longer one""#,
    );

    /// The verdict on `text`. It must be `jiter`'s, as must the wording and the place of a fault.
    fn is_json(text: &str) -> bool {
        let mut jiter = jiter::Jiter::new(text.as_bytes());
        let expected = jiter.next_skip().and_then(|()| jiter.finish()).map_err(|error| {
            (Cause::Syntax(error.error_type.to_string().replace("EOF", "the text ends").into()), error.index)
        });
        let found = tokenize(text, &Options::new(), &mut Tape::for_text(0));
        assert_eq!(found.map_err(|stop| (stop.cause, stop.offset)), expected, "{text:?}");
        expected.is_ok()
    }

    #[test]
    fn reads_and_refuses_exactly_what_jiter_does() {
        let (mut rng, mut read) = (fastrand::Rng::with_seed(1), 0);
        let long = format!("\"{}\"", "x".repeat(300));
        let pieces: Vec<&str> = PIECES.split('|').chain([long.as_str()]).collect();
        for _ in 0..100_000 {
            let inner: String = (0..rng.usize(..5)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let text = match rng.usize(..5) {
                0 => inner,
                1 => format!("[{inner}]"),
                2 => format!(r#"{{"a":{inner}}}"#),
                // Far from the text's end, keys and strings are read in another way.
                3 => format!(r#"{{"a":{inner},{long}:0}}"#),
                _ => format!(r#"{{{inner}:1,"z":{long}}}"#),
            };

            if is_json(&text) {
                let document = Document::parse(text.as_bytes(), &Options::new()).unwrap();
                assert_eq!(document.root().to_value(), serde_json::from_str::<Value>(&text).unwrap());
                read += 1;
            }
        }
        assert!(read > 5000);
    }

    #[test]
    fn a_fault_in_an_escape_is_placed_at_its_first_wrong_byte() {
        let pieces = [r"\u", r"\ud83d", r"\ude00", r"\", "0", "d8", "g", "n", "\n", "é", "\""];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..50_000 {
            let inner: String = (0..rng.usize(..8)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            is_json(&format!("\"{inner}"));
        }
    }

    #[test]
    fn only_the_digits_before_a_number_s_point_are_limited() {
        for digits in [1, 20, 400, 4299, 4300, 4301, 4302, 9000].map(|count| "7".repeat(count)) {
            for before in ["", "-", "0", "-0", "0.", "1e", "1e-", "--"] {
                for after in ["", "}", ",", " }", ".5}", ".}", ".", "e1}", "e}", "e+", "é"] {
                    is_json(&format!(r#"{{"a":{before}{digits}{after}"#));
                }
            }
        }
    }
}

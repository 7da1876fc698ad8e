//! Strings with escapes. The tokenizer only checks them; they are unescaped when something reads them.

use super::words::{plain_end, plain_length};

/// The value of each hex digit. Any other byte has all bits set, and so makes a whole code unit negative.
const HEX_DIGITS: [i8; 256] = {
    let (mut values, mut byte) = ([-1; 256], 0);
    while byte < values.len() {
        if let Some(value) = (byte as u8 as char).to_digit(16) {
            values[byte] = value as i8;
        }
        byte += 1;
    }
    values
};

/// The UTF-16 code unit of the `\uXXXX` that `bytes` start with, and what follows it.
#[inline(always)]
fn code_unit(bytes: &[u8]) -> Option<(u32, &[u8])> {
    let [b'\\', b'u', a, b, c, d, ref rest @ ..] = *bytes else { return None };
    let value = |digit: u8| i32::from(HEX_DIGITS[usize::from(digit)]);
    Some((u32::try_from(value(a) << 12 | value(b) << 8 | value(c) << 4 | value(d)).ok()?, rest))
}

/// The character of the escape that `bytes` start with, and what follows it; `None` if they start with no sound one.
#[inline(always)]
fn escape(bytes: &[u8]) -> Option<(char, &[u8])> {
    let [b'\\', letter, ref rest @ ..] = *bytes else { return None };
    if letter == b'u' {
        let (unit, rest) = code_unit(bytes)?;
        return char::from_u32(unit).map_or_else(|| surrogate_pair(unit, rest), |character| Some((character, rest)));
    }
    let character = match letter {
        b'"' | b'\\' | b'/' => letter,
        b'b' => 0x08,
        b'f' => 0x0C,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        _ => return None,
    };
    Some((character.into(), rest))
}

#[inline(always)]
fn surrogate_pair(high: u32, rest: &[u8]) -> Option<(char, &[u8])> {
    let (0xD800..=0xDBFF, (low @ 0xDC00..=0xDFFF, rest)) = (high, code_unit(rest)?) else { return None };
    Some((char::from_u32(0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00))?, rest))
}

/// How many bytes at the start of `bytes` may stand in a JSON string: plain ones, and sound escapes.
pub(super) fn escaped_length(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    loop {
        let Some((_, after)) = escape(rest) else { return bytes.len() - rest.len() };
        rest = match after {
            // In most scripts, nothing but a space stands between two escapes.
            [b'\\', ..] => after,
            [b' ', b'\\', ..] => &after[1..],
            _ => &after[plain_end(after, 0)..],
        };
    }
}

/// What stands between the quotes of a sound string, with each escape replaced by its character.
pub(super) fn unescape(mut written: &str) -> String {
    let mut text = String::with_capacity(written.len());
    loop {
        let (plain, escapes) = written.split_at(plain_length(written.as_bytes()));
        text.push_str(plain);
        let mut rest = escapes.as_bytes();
        while let Some((character, after)) = escape(rest) {
            text.push(character);
            rest = after;
            if let [b' ', after @ ..] = rest {
                text.push(' ');
                rest = after;
            }
        }
        if rest.is_empty() || rest.len() == escapes.len() {
            return text;
        }
        written = &escapes[escapes.len() - rest.len()..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_unit_is_read_as_serde_json_does() {
        for unit in 0..=u16::MAX {
            for written in [format!(r"\u{unit:04x} é"), format!(r"\ud83d\u{unit:04X}"), format!(r"\u{unit:04x}\udc00")]
            {
                let found = (escaped_length(written.as_bytes()) == written.len()).then(|| unescape(&written));
                assert_eq!(found, serde_json::from_str(&format!("\"{written}\"")).ok(), "{written}");
            }
        }
    }

    #[test]
    fn only_the_listed_letters_and_hex_digits_make_escapes() {
        for letter in '\0'..'\u{100}' {
            for written in [format!(r"\{letter}"), format!(r"\u{letter}041"), format!(r"\u004{letter}")] {
                let found = (escaped_length(written.as_bytes()) == written.len()).then(|| unescape(&written));
                assert_eq!(found, serde_json::from_str(&format!("\"{written}\"")).ok(), "{written}");
            }
        }
    }
}

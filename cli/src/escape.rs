//! Keeps control characters from reaching a terminal. All output is escaped, since a pipe may end in one too.

use std::fmt::{self, Display};
use std::io::Write;

use serde::Serialize;
use wahook_runtime::support::steers_terminal;

/// Adds `text` as one line, with unsafe characters written as `\u001b`.
pub fn text_line(out: &mut Vec<u8>, text: impl Display) {
    struct Escaping<'a>(&'a mut Vec<u8>);

    impl fmt::Write for Escaping<'_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            push_escaped(self.0, text, steers_terminal);
            Ok(())
        }
    }

    _ = fmt::write(&mut Escaping(out), format_args!("{text}"));
    out.push(b'\n');
}

/// Adds `text`, with unsafe characters written as `\u001b`. That leaves a piece of compact JSON equal.
pub fn text(out: &mut Vec<u8>, text: &str) {
    push_escaped(out, text, steers_terminal);
}

/// Adds `value` as one line of JSON.
pub fn json_line(out: &mut Vec<u8>, value: &impl Serialize) {
    let start = out.len();
    serde_json::to_writer(&mut *out, value).expect("results have string keys, and a vector takes any write");
    escape_json(out, start);
    out.push(b'\n');
}

/// Escapes the unsafe characters that JSON allows raw, from `start` on. They can stand only in strings, where an
/// escape means the same.
pub fn escape_json(out: &mut Vec<u8>, start: usize) {
    let json = &out[start..];
    let is_unsafe_at = |at: usize| {
        let character = json[at..json.len().min(at + 3)].utf8_chunks().flat_map(|chunk| chunk.valid().chars()).next();
        character.is_some_and(steers_terminal)
    };
    // In UTF-8, each of them starts with one of these bytes and has at most three.
    if let Some(first) = memchr::memchr3_iter(0x7F, 0xC2, 0xE2, json).find(|&at| is_unsafe_at(at)) {
        let rest = out.split_off(start + first);
        push_escaped(out, &String::from_utf8_lossy(&rest), |character| character > ' ' && steers_terminal(character));
    }
}

fn push_escaped(out: &mut Vec<u8>, text: &str, escapes: fn(char) -> bool) {
    let mut written = 0;
    for (at, character) in text.char_indices().filter(|(_, character)| escapes(*character)) {
        _ = write!(out, "{}\\u{:04x}", &text[written..at], u32::from(character));
        written = at + character.len_utf8();
    }
    out.extend_from_slice(&text.as_bytes()[written..]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn json_has_no_unsafe_character_and_stays_equal() {
        for character in ('\0'..'\u{2100}').chain(['😀']) {
            let (text, mut out) = (format!("é{character}—{character}"), Vec::new());
            json_line(&mut out, &text);
            assert_eq!(serde_json::from_slice::<String>(&out).unwrap(), text);
            let line = str::from_utf8(&out).unwrap().strip_suffix('\n').unwrap();
            assert_eq!(line.contains(character), !steers_terminal(character), "{character:?}");
        }
    }

    #[test]
    fn text_stays_on_one_line() {
        let mut out = Vec::new();
        text_line(&mut out, "é\n\x1b[2J\u{9b}\u{202e}.");
        assert_eq!(str::from_utf8(&out), Ok("é\\u000a\\u001b[2J\\u009b\\u202e.\n"));
    }
}

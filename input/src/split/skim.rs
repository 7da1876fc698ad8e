//! Passes over a document that is broken or over a limit, to where the next one starts.
//!
//! Brackets cannot be trusted in a broken document, so the layout decides: the next document is on the first line
//! that starts like one and is indented no deeper than this one, or that holds a log's next record.

use super::prefix::{ESCAPE, Found, Line, NeedsMoreText};
use super::scan::string_length;

pub(super) const BOM: &[u8] = "\u{feff}".as_bytes();

/// Reads a refused document from its first byte, and keeps none of it.
pub(super) struct Skim {
    /// The indentation of the document's first line.
    indent: usize,
    /// The document is sound as far as it was read, so its last bracket ends it.
    trusts_brackets: bool,
    /// The document seems to be one line of JSON Lines, so the next line may start with anything.
    one_line: bool,
    /// The document has several lines but no indentation, so a line may start with a bracket within it.
    flat: bool,
    prefixes: Prefixes,
    /// A line that is not indented held a piece of JSON, as when a log puts its prefix before every line.
    fills_margin: bool,
    depth: u64,
    /// The last byte that was not blank.
    last: u8,
    at: At,
}

/// Whether words before an object are a log prefix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Prefixes {
    Never,
    /// Within the document's brackets they may as well be a key without quotes.
    Possible,
    Likely,
}

#[derive(Clone, Copy)]
enum At {
    Structure,
    String,
    /// The start of a line, after this many blanks.
    Margin(usize),
}

/// How many bytes were passed, and whether the next document starts there.
#[derive(Clone, Copy)]
pub(super) enum Passed {
    All(usize),
    Some(usize),
}

impl Skim {
    /// For a document that stops being JSON after `sound`.
    pub(super) fn of_broken(sound: &[u8], indent: usize, prefixes: Prefixes) -> Self {
        // A line that is cut off where a value is due takes the next line for that value.
        let lines = 1 + usize::from(sound.trim_ascii_end().ends_with(b"}"));
        let one_line = memchr::memchr_iter(b'\n', sound.trim_ascii_end()).count() < lines && !is_lone_opener(sound);
        let is_prose = !matches!(sound, [b'{' | b'[', ..]);
        let prefixes = if prefixes == Prefixes::Possible && is_prose { Prefixes::Likely } else { prefixes };
        Self {
            indent,
            trusts_brackets: false,
            one_line,
            flat: false,
            prefixes,
            fills_margin: false,
            depth: 0,
            last: 0,
            at: At::Structure,
        }
    }

    /// For a document that passes a limit after `sound`.
    pub(super) fn of_excessive(sound: &[u8], indent: usize, prefixes: Prefixes) -> Self {
        Self { trusts_brackets: true, flat: sound.contains(&b'\n'), ..Self::of_broken(sound, indent, prefixes) }
    }

    /// `text` starts with the first byte that has not been passed.
    pub(super) fn run(&mut self, text: &[u8], ended: bool) -> Passed {
        let mut passed = 0;
        while let rest @ [byte, ..] = &text[passed..] {
            match (self.at, byte) {
                (At::Margin(blanks), b' ' | b'\t' | b'\r') => self.at = At::Margin(blanks + 1),
                (_, b'\n') => self.at = At::Margin(0),
                (At::Margin(blanks), _) => {
                    match self.starts_document(rest, blanks, ended) {
                        Some(true) => return Passed::All(passed),
                        Some(false) => self.at = At::Structure,
                        None => return Passed::Some(passed),
                    }
                    continue;
                }
                (At::String, b'"') => {
                    (self.at, self.last) = (At::Structure, b'"');
                    if self.depth == 0 && self.trusts_brackets {
                        return Passed::All(passed + 1);
                    }
                }
                (At::String, _) => {
                    let length = string_length(rest);
                    if length == 0 {
                        break;
                    }
                    // Where a quote is missing, this is the end of the line.
                    self.last = rest[..length].trim_ascii_end().last().copied().unwrap_or(self.last);
                    passed += length;
                    continue;
                }
                (At::Structure, _) => {
                    if self.follows_on_the_same_line(*byte) {
                        return Passed::All(passed);
                    }
                    if self.closes(*byte) && self.trusts_brackets {
                        return Passed::All(passed + 1);
                    }
                }
            }
            passed += 1;
        }
        if ended { Passed::All(text.len()) } else { Passed::Some(passed) }
    }

    /// An object that follows a balanced one is the next document, as in `{"a":1,}{"b":2}`.
    fn follows_on_the_same_line(&self, byte: u8) -> bool {
        byte == b'{' && self.depth == 0 && self.one_line && matches!(self.last, b'}' | b',')
    }

    /// Takes a byte outside strings, and tells whether it closes the outermost level.
    fn closes(&mut self, byte: u8) -> bool {
        let is_colour = self.last == ESCAPE && self.prefixes != Prefixes::Never;
        if !byte.is_ascii_whitespace() {
            self.last = byte;
        }
        match byte {
            b'"' => self.at = At::String,
            b'{' | b'[' if !is_colour => self.depth += 1,
            b'}' | b']' => {
                self.depth = self.depth.saturating_sub(1);
                return self.depth == 0;
            }
            _ => {}
        }
        false
    }

    /// Whether a new document starts with `line`; `None` if too little of it is there to tell.
    fn starts_document(&mut self, line: &[u8], blanks: usize, ended: bool) -> Option<bool> {
        if !ended && (line == b"\"" || (line.len() < BOM.len() && BOM.starts_with(line))) {
            return None;
        }
        let opens = matches!(line, [b'{' | b'[', ..] | [b'"', b'{' | b'[' | b'\\', ..]) || line.starts_with(BOM);
        let is_outer = blanks <= self.indent;
        if self.one_line && (opens || (is_outer && !matches!(line, [b'"' | b',' | b'}' | b']', ..]))) {
            return Some(true);
        }
        if self.starts_record(Line { text: line, ended }, is_outer).ok()? {
            return Some(true);
        }
        self.one_line = false;
        self.flat |=
            is_outer && !opens && !matches!(line, [b'}' | b']', ..]) && matches!(self.last, b'{' | b'[' | b',');
        Some(is_outer && opens && !(self.flat && self.depth > 0 && matches!(self.last, b'[' | b',' | b':')))
    }

    /// Whether `line` is a log's next record, rather than a part of this document.
    fn starts_record(&mut self, line: Line<'_>, is_outer: bool) -> Result<bool, NeedsMoreText> {
        if self.prefixes == Prefixes::Never {
            return Ok(false);
        }
        if !is_outer && self.depth > 0 {
            // The document is indented, so its keys do not stand in the margin.
            self.prefixes = Prefixes::Likely;
            return Ok(false);
        }
        let Some(length) = line.prefix()? else {
            self.fills_margin |= matches!(line.find()?, Found::Other);
            return Ok(false);
        };
        let is_indented = self.fills_margin && length - line.text[..length].trim_ascii_end().len() > 2;
        Ok(self.depth == 0 || (self.prefixes == Prefixes::Likely && !is_indented))
    }
}

/// Whether the first line is just an opening bracket, as in pretty-printed JSON.
pub(super) fn is_lone_opener(text: &[u8]) -> bool {
    matches!(text, [b'{' | b'[', b'\n' | b'\r', ..])
}

//! Splits a stream of text into documents, without parsing them.
//!
//! A line of JSON Lines is taken whole. Anything else is scanned to its end, and what is broken or over a limit is
//! skimmed up to the next document. A log's words around a payload are passed over.

mod prefix;
mod scan;
mod skim;

use std::ops::Range;

use wahook_runtime::support::Document;

use self::prefix::{Found, Line, NeedsMoreText};
use self::scan::{Scan, Stop};
use self::skim::{BOM, Passed, Prefixes, Skim, is_lone_opener};
use crate::{Cause, LineColumn, Settings};

/// Bounds a batch's output, however short its documents are.
const MOST_FRAMES: usize = 1024;

/// One document's share of the text.
pub(crate) struct Frame {
    pub(crate) place: LineColumn,
    pub(crate) content: Content,
}

pub(crate) enum Content {
    /// One document, or a broken one up to its fault: the parser words the error.
    Document(Range<usize>),
    /// A line that no document reaches into or out of. It nearly always is one document.
    Line(Range<usize>),
    Form(Range<usize>),
    Refused(Cause),
}

/// Where the splitter stands in a top-level array.
#[derive(Clone, Copy, PartialEq, Eq)]
enum List {
    Outside,
    Opened,
    AfterItem,
    AfterComma,
    /// A fault has been reported, and it is unclear whether the array goes on: its punctuation may come or not.
    Lost,
}

enum Task {
    Seek,
    Scan,
    Skim(Skim),
}

pub(crate) struct Splitter {
    settings: Settings,
    task: Task,
    scan: Scan,
    list: List,
    /// The place of the first byte that is not used up.
    place: LineColumn,
    /// Where the last document or punctuation ended; for a refused document, where it started.
    last_end: LineColumn,
    /// The indentation of the last line that started with a document or punctuation.
    indent: usize,
    /// The last document or top-level array stands behind a log prefix.
    prefixed: bool,
    /// How much of the next line is known to suit a form, so that a long one is not read again and again.
    form_length: usize,
}

/// The text of one call, and what has been made of it.
struct Window<'a> {
    text: &'a [u8],
    ended: bool,
    used: usize,
    frames: &'a mut Vec<Frame>,
}

impl<'a> Window<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text[self.used..]
    }

    fn line_from(&self, at: usize) -> Line<'a> {
        Line { text: &self.rest()[at..], ended: self.ended }
    }
}

impl Splitter {
    pub(crate) fn new(place: LineColumn, settings: Settings) -> Self {
        let last_end = LineColumn { line: 0, ..place };
        Self {
            settings,
            task: Task::Seek,
            scan: Scan::default(),
            list: List::Outside,
            place,
            last_end,
            indent: 0,
            prefixed: false,
            form_length: 0,
        }
    }

    /// Adds frames for `text`, and returns how much of it is used up. The next call's text starts with the rest.
    pub(crate) fn split(&mut self, text: &[u8], ended: bool, frames: &mut Vec<Frame>) -> usize {
        let mut window = Window { text, ended, used: 0, frames };
        while window.frames.len() < MOST_FRAMES {
            let step = match &mut self.task {
                Task::Seek => self.seek(&mut window),
                Task::Scan => self.scan(&mut window),
                Task::Skim(skim) => {
                    let passed = skim.run(window.rest(), ended);
                    self.pass(&mut window, passed)
                }
            };
            if step.is_err() {
                break;
            }
        }
        window.used
    }

    /// Takes one step between documents.
    fn seek(&mut self, window: &mut Window<'_>) -> Result<(), NeedsMoreText> {
        let rest = window.rest();
        match rest {
            [] => {
                if window.ended && self.is_in_list() {
                    self.lose_list(window, self.last_end, "the text ends while parsing a list");
                }
                return Err(NeedsMoreText);
            }
            // The last three are a form feed, the record separator of RFC 7464 and the end-of-file mark of DOS.
            [b' ' | b'\t' | b'\r' | b'\n' | 0x0C | 0x1E | 0x1A, ..] => {
                self.advance(window, (rest.len() - rest.trim_ascii_start().len()).max(1));
            }
            _ if rest.starts_with(BOM) => window.used += BOM.len(),
            _ if BOM.starts_with(rest) && !window.ended => return Err(NeedsMoreText),
            [byte, ..] => {
                let starts_line = self.place.line > self.last_end.line;
                if starts_line {
                    self.indent = self.place.column as usize - 1;
                }
                // In JSON Lines of arrays, this shows that the last line was cut off between two items.
                if *byte == b'[' && self.is_in_list() && starts_line && self.indent == 0 {
                    self.lose_list(window, self.last_end, "the text ends while parsing a list");
                }
                if !self.take_line(window)
                    && !self.take_form(window, starts_line)?
                    && !self.take_words(window, starts_line)?
                    && !self.take_punctuation(window, *byte)
                {
                    self.scan.reset();
                    self.last_end = self.place;
                    self.task = Task::Scan;
                }
            }
        }
        Ok(())
    }

    /// The fast path. No JSON has `{` after `}`, so a line that ends in `}` before one that starts with `{` stands alone.
    fn take_line(&mut self, window: &mut Window<'_>) -> bool {
        let rest = window.rest();
        if self.place.column != 1 || self.is_in_list() || !rest.starts_with(b"{") {
            return false;
        }
        let Some(end) = memchr::memchr(b'\n', rest) else { return false };
        let line = rest[..end].trim_ascii_end();
        let stands_alone = line.ends_with(b"}") && rest[end..].trim_ascii_start().starts_with(b"{");
        if !stands_alone || line.len() > self.settings.limits.max_bytes() {
            return false;
        }
        window.frames.push(Frame { place: self.place, content: Content::Line(window.used..window.used + line.len()) });
        window.used += end + 1;
        self.place.line += 1;
        true
    }

    /// Takes a line that is a form body; false if it is none.
    fn take_form(&mut self, window: &mut Window<'_>, starts_line: bool) -> Result<bool, NeedsMoreText> {
        let (rest, forms, limit) = (window.rest(), self.settings.forms, self.settings.limits.max_bytes());
        if !starts_line || self.is_in_list() || matches!(rest, [b'{' | b'[' | b'"', ..]) {
            return Ok(false);
        }
        self.form_length += rest.iter().skip(self.form_length).take_while(|&&byte| forms.allow(byte)).count();
        if self.form_length == rest.len() && self.form_length <= limit && !window.ended {
            return Err(NeedsMoreText);
        }
        let (line, after) = rest.split_at(std::mem::take(&mut self.form_length));
        if line.len() > limit && forms.include(&line[..=limit]) {
            self.refuse(window, self.place, Cause::TooLarge(limit));
            self.task = Task::Skim(Skim::of_broken(&[], self.indent, self.prefixes()));
            return Ok(true);
        }
        if line.len() > limit || !matches!(after, [] | [b'\r' | b'\n', ..]) || !forms.include(line) {
            return Ok(false);
        }
        window.frames.push(Frame { place: self.place, content: Content::Form(window.used..window.used + line.len()) });
        self.advance(window, line.len());
        (self.last_end, self.list, self.prefixed) = (self.place, List::Outside, false);
        Ok(true)
    }

    /// Passes over a log's words before a payload or after one; false if there are none.
    fn take_words(&mut self, window: &mut Window<'_>, starts_line: bool) -> Result<bool, NeedsMoreText> {
        let line = window.line_from(0);
        let length = if !starts_line {
            if !self.prefixed || self.list != List::Outside {
                return Ok(false);
            }
            let (Found::Payload(length @ 1..) | Found::Words(length @ 1..)) = line.find()? else { return Ok(false) };
            length
        } else {
            // Only a log's next record can cut an array off.
            if !self.settings.unwraps || (self.is_in_list() && !(self.prefixed && self.indent == 0)) {
                return Ok(false);
            }
            let Some(length) = line.prefix()? else {
                self.prefixed &= self.is_in_list();
                return Ok(false);
            };
            if self.is_in_list() {
                self.lose_list(window, self.last_end, "the text ends while parsing a list");
            }
            (self.list, self.prefixed) = (List::Outside, true);
            length
        };
        self.advance(window, length);
        self.last_end = self.place;
        Ok(true)
    }

    /// Takes the brackets and commas of a top-level array; false if a document starts with `byte`.
    fn take_punctuation(&mut self, window: &mut Window<'_>, byte: u8) -> bool {
        match (self.list, byte) {
            (List::Outside | List::Lost, b'[') if self.settings.unwraps => self.list = List::Opened,
            (List::Opened | List::AfterItem | List::Lost, b']') => self.list = List::Outside,
            (List::AfterItem, b',') => self.list = List::AfterComma,
            (List::Lost, b',') => {}
            (List::AfterComma, b']') => self.lose_list(window, self.place, "trailing comma"),
            (_, b',') => self.lose_list(window, self.place, "expected a value, found a comma"),
            (List::AfterItem, b'{' | b'[' | b'"') => {
                self.lose_list(window, self.last_end, "expected `,` or `]`");
                return true;
            }
            (List::AfterItem, _) => {
                self.lose_list(window, self.place, "expected `,` or `]`");
                self.task = Task::Skim(Skim::of_broken(&[], self.indent, self.prefixes()));
                return true;
            }
            _ => return false,
        }
        self.advance(window, 1);
        self.last_end = self.place;
        true
    }

    fn scan(&mut self, window: &mut Window<'_>) -> Result<(), NeedsMoreText> {
        let (rest, limits) = (window.rest(), self.settings.limits);
        let levels_left = limits.max_depth().saturating_sub(usize::from(self.is_in_list()));
        let stop = self.scan.run(rest, window.ended, levels_left);
        let sound = &rest[..self.scan.length];
        match stop {
            _ if sound.len() > limits.max_bytes() => {
                self.refuse(window, self.place, Cause::TooLarge(limits.max_bytes()));
                self.skip_excessive(sound);
            }
            Stop::TooDeep => {
                self.refuse(window, self.place.after(sound), Cause::TooDeep(limits.max_depth()));
                self.skip_excessive(sound);
            }
            Stop::OutOfText if !window.ended => return Err(NeedsMoreText),
            Stop::OutOfText | Stop::Broken => self.take_broken(window, sound.len())?,
            Stop::Complete => match self.fault_after(sound, &rest[sound.len()..], window.ended)? {
                Some(blanks) => self.take_broken(window, sound.len() + blanks)?,
                None => {
                    self.take_document(window, sound.len());
                    self.advance(window, sound.len());
                    self.last_end = self.place;
                    self.task = Task::Seek;
                    if self.is_in_list() {
                        self.list = List::AfterItem;
                    }
                }
            },
        }
        Ok(())
    }

    /// Whether what follows a complete value shows it to be a piece of something broken, and after how many bytes.
    fn fault_after(&self, value: &[u8], after: &[u8], ended: bool) -> Result<Option<usize>, NeedsMoreText> {
        let next =
            |after: &[u8]| if after.is_empty() && !ended { Err(NeedsMoreText) } else { Ok(after.first().copied()) };
        match value[0] {
            // One closing bracket too many ends a pretty-printed document on an indented line.
            b'{' | b'[' if !self.is_in_list() && is_lone_opener(value) && last_indent(value) > self.indent => {
                let blanks = after.iter().take(1024).take_while(|byte| byte.is_ascii_whitespace()).count();
                Ok(matches!(next(&after[blanks..])?, Some(b',' | b'}' | b']' | b'"')).then_some(blanks))
            }
            // What seemed a prefix was the rest of a document, or the payload has one closing bracket too many.
            b'{' if self.prefixed && self.list == List::Outside => Line { text: after, ended }.goes_on_as_json(),
            b'{' | b'[' => Ok(None),
            // A key whose object has lost its start.
            b'"' => Ok((next(after)? == Some(b':')).then_some(0)),
            // The first word of a line of prose, or of a log.
            _ => {
                let is_delimited = next(after)?.is_none_or(|byte| byte.is_ascii_whitespace() || b",]".contains(&byte));
                Ok((!is_delimited || Document::parse(value, &self.settings.limits).is_err()).then_some(0))
            }
        }
    }

    /// Frames a document up to its fault, or up to a later line that it ran on into because it was cut off.
    fn take_broken(&mut self, window: &mut Window<'_>, fault: usize) -> Result<(), NeedsMoreText> {
        let rest = window.rest();
        // Enough to see how a line starts, and a whole character.
        if rest.len() < fault + 4 && !window.ended && !rest[fault..].contains(&b'\n') {
            return Err(NeedsMoreText);
        }
        // And enough to see whether the fault lies in the prefix of a log's next record.
        if self.settings.unwraps
            && let Some(end) = memchr::memrchr(b'\n', &rest[..fault])
        {
            window.line_from(fault - rest[end..fault].trim_ascii_start().len()).prefix()?;
        }
        let mut skim = Skim::of_broken(&rest[..fault], self.indent, self.prefixes());
        let passed = skim.run(rest, window.ended);
        let first_character = rest[fault..rest.len().min(fault + 4)].utf8_chunks().next();
        let first_character = first_character.and_then(|chunk| chunk.valid().chars().next());
        let through_fault = fault + first_character.map_or(1, char::len_utf8);
        let length = match passed {
            Passed::All(next) => next.min(through_fault),
            Passed::Some(_) => through_fault,
        };
        self.take_document(window, rest[..length].trim_ascii_end().len());
        if self.is_in_list() {
            self.list = List::Lost;
        }
        self.task = Task::Skim(skim);
        // Whether the skim needs more text shows on its next run.
        _ = self.pass(window, passed);
        Ok(())
    }

    fn skip_excessive(&mut self, sound: &[u8]) {
        self.task = Task::Skim(Skim::of_excessive(sound, self.indent, self.prefixes()));
        if self.is_in_list() {
            self.list = List::Lost;
        }
    }

    fn pass(&mut self, window: &mut Window<'_>, passed: Passed) -> Result<(), NeedsMoreText> {
        let (Passed::All(length) | Passed::Some(length)) = passed;
        self.advance(window, length);
        match passed {
            Passed::All(_) => self.task = Task::Seek,
            Passed::Some(_) => return Err(NeedsMoreText),
        }
        Ok(())
    }

    fn prefixes(&self) -> Prefixes {
        match (self.settings.unwraps, self.prefixed) {
            (false, _) => Prefixes::Never,
            (true, false) => Prefixes::Possible,
            (true, true) => Prefixes::Likely,
        }
    }

    fn is_in_list(&self) -> bool {
        matches!(self.list, List::Opened | List::AfterItem | List::AfterComma)
    }

    fn lose_list(&mut self, window: &mut Window<'_>, place: LineColumn, reason: &str) {
        self.refuse(window, place, Cause::Syntax(reason.to_owned()));
        self.list = List::Lost;
    }

    fn take_document(&self, window: &mut Window<'_>, length: usize) {
        window.frames.push(Frame { place: self.place, content: Content::Document(window.used..window.used + length) });
    }

    fn refuse(&self, window: &mut Window<'_>, place: LineColumn, cause: Cause) {
        window.frames.push(Frame { place, content: Content::Refused(cause) });
    }

    fn advance(&mut self, window: &mut Window<'_>, length: usize) {
        self.place = self.place.after(&window.rest()[..length]);
        window.used += length;
    }
}

fn last_indent(text: &[u8]) -> usize {
    let line = &text[memchr::memrchr(b'\n', text).map_or(0, |end| end + 1)..];
    line.len() - line.trim_ascii_start().len()
}

//! Finds the JSON in a text, and cleans it of what people add to it: comments, dots, placeholders.

use std::ops::Range;

use serde_json::Value;

use super::block::{LineIndex, Passage};
use super::listing::alternatives;
use super::words::{named_kinds, start_of};
use crate::sync::sample::ANY_VALUE;

/// The key that marks an object of which a part was left out.
pub(super) const ELISION: &str = "…";

pub(super) struct Found {
    pub span: Range<usize>,
    /// The value, or why there is none.
    pub value: Result<Value, String>,
}

pub(super) fn find(passage: &Passage, lines: &LineIndex) -> Vec<Found> {
    let (text, mut found, mut end) = (passage.text.as_str(), Vec::<Found>::new(), 0);
    // The lines that are left of a broken object are not one of their own.
    while let Some(start) = next_start(text, end, found.last().is_none_or(|last| last.value.is_ok())) {
        let mut cleaner = Cleaner::new(&text[start..]);
        let is_closed = cleaner.run();
        let line = |offset: usize| passage.line(lines.at(start) + offset);
        let value = if is_closed { parse(&cleaner.json, line) } else { Err("its brackets are not closed".into()) };
        // A member that is shown without the object around it: `"context": { … }`.
        let key = text[end..start].trim_end().strip_suffix("\":").and_then(|before| before.rsplit_once('"'));
        let value = value.map(|value| if let Some((_, key)) = key { serde_json::json!({ key: value }) } else { value });
        end = text.len() - cleaner.rest.len();
        found.push(Found { span: start..end, value });
    }
    found
}

/// The values in a table's cell or in source code, without the broken ones.
pub(super) fn values_in(text: &str) -> Vec<Value> {
    find(&Passage::of(text), &LineIndex::of(text)).into_iter().filter_map(|found| found.value.ok()).collect()
}

/// With `takes_members`, a line that starts with a key starts an object that lacks its opening brace.
fn next_start(text: &str, from: usize, takes_members: bool) -> Option<usize> {
    let (mut is_line_start, mut is_table_row) = (from == 0 || text[..from].ends_with('\n'), false);
    for (at, next) in text[from..].char_indices().map(|(at, next)| (from + at, next)) {
        match next {
            '{' | '[' if !is_table_row && starts_json(&text[at..]) => return Some(at),
            '"' if is_line_start && takes_members && starts_member(&text[at..]) => return Some(at),
            '\n' => (is_line_start, is_table_row) = (true, false),
            '|' => is_table_row = true,
            '\t' => is_table_row |= !is_line_start,
            _ => is_line_start &= next.is_whitespace(),
        }
    }
    None
}

/// Braces stand in prose and code too, as in `/calls/{id}`. JSON goes on with a key, a comment or dots.
fn starts_json(text: &str) -> bool {
    let next = text[1..].trim_start_matches(|c: char| c.is_whitespace() || c == '>');
    if text.starts_with('[') {
        return next.starts_with('{') && starts_json(next);
    }
    next.starts_with(['"', '\'', '“'])
        || ["//", "/*", "# ", "\\\"", "...", ELISION].iter().any(|start| next.starts_with(start))
        || is_key(next)
}

fn starts_member(text: &str) -> bool {
    let key = word(&text[1..]);
    let value = text[1 + key.len()..].strip_prefix("\":").map(str::trim_start);
    let is_value =
        |value: &str| value.starts_with(|c: char| c.is_ascii_digit() || "\"{[<".contains(c)) || is_literal(word(value));
    !key.is_empty() && value.is_some_and(is_value)
}

fn word(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())]
}

fn is_key(text: &str) -> bool {
    !word(text).is_empty() && text[word(text).len()..].starts_with(':')
}

fn is_literal(word: &str) -> bool {
    matches!(word, "true" | "false" | "null")
}

fn parse(json: &str, line: impl Fn(usize) -> u64) -> Result<Value, String> {
    let parsed = jsonc_parser::parse_to_ast(json, &Default::default(), &Default::default());
    let at_fault = |own: usize| format!("it is not JSON at line {}", line(own.saturating_sub(1)));
    let value = parsed.map_err(|error| at_fault(error.line_display()))?.value;
    value.map(Value::from).ok_or_else(|| at_fault(1))
}

/// Copies one value, line for line, as JSON that may still have loose commas and bare keys.
struct Cleaner<'a> {
    rest: &'a str,
    json: String,
    open: Vec<char>,
    /// The last character of `json` that is no line break.
    last: char,
    /// Where the content of the last string stands in `json`, if it is a member's value on the current line.
    value: Option<Range<usize>>,
    lacks_opening: bool,
}

impl<'a> Cleaner<'a> {
    /// Deeper than any payload, and shallow enough for the stack.
    const MAX_DEPTH: usize = 64;

    fn new(rest: &'a str) -> Self {
        let lacks_opening = rest.starts_with('"');
        let json = String::from(if lacks_opening { "{" } else { "" });
        Self { rest, open: json.chars().collect(), json, last: '{', value: None, lacks_opening }
    }

    /// Whether the value came to its closing bracket.
    fn run(&mut self) -> bool {
        while let Some(next) = self.rest.chars().next() {
            let is_value = self.last == ':';
            match next {
                '{' | '[' if !self.is_at_bracketed_name() => {
                    self.open.push(next);
                    self.copy(1);
                }
                '}' | ']' => {
                    self.open.pop();
                    self.copy(1);
                }
                '"' | '\'' => self.string(next, next),
                '“' => self.string('“', '”'),
                '>' if self.is_at_line_start() => _ = self.take(1),
                '<' if self.rest.starts_with("<=") || self.rest.starts_with("<-") => self.comment("\n"),
                '<' => self.placeholder(&['>']),
                '{' => self.placeholder(&['}']),
                '[' => self.placeholder(&[']']),
                '$' if self.rest.starts_with("${") => self.placeholder(&['}']),
                '#' | '←' => self.comment("\n"),
                '/' if self.rest.starts_with("//") => self.comment("\n"),
                '/' if self.rest.starts_with("/*") => self.comment("*/"),
                '.' | '…' if self.rest.starts_with("...") || next == '…' => self.dots(),
                ',' if matches!(self.last, ',' | '[' | '{') => _ = self.take(1),
                '\n' => {
                    self.json.push_str(&self.rest[..1]);
                    (self.rest, self.value) = (&self.rest[1..], None);
                }
                _ if next.is_whitespace() || next == '\u{200b}' => _ = self.take(next.len_utf8()),
                '|' | '/' if !self.is_at_line_start() && !is_value => self.alternative(1),
                'o' if !self.is_at_line_start() && !is_value && self.rest.starts_with("or ") => self.alternative(2),
                _ if self.is_at_line_start() && self.is_prose() => break,
                _ if is_value && self.is_at_bare_name() => self.bare_placeholder(),
                _ => self.copy(word(self.rest).len().max(next.len_utf8())),
            }
            if self.open.is_empty() || self.open.len() > Self::MAX_DEPTH {
                break;
            }
        }
        if self.lacks_opening && self.open.len() == 1 {
            self.left_out("");
            self.write("}");
            return true;
        }
        self.open.is_empty()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn take_until(&mut self, ends: &[char]) -> &'a str {
        self.take(self.rest.find(|c| c == '\n' || ends.contains(&c)).unwrap_or(self.rest.len()))
    }

    fn write(&mut self, text: &str) {
        self.json.push_str(text);
        self.last = text.chars().next_back().unwrap_or(self.last);
    }

    fn copy(&mut self, length: usize) {
        let taken = self.take(length);
        self.write(taken);
    }

    fn is_at_line_start(&self) -> bool {
        self.json.ends_with('\n')
    }

    fn is_prose(&self) -> bool {
        self.rest.starts_with(['`', '~', '|'])
            || (self.rest.starts_with(char::is_alphabetic) && !is_literal(word(self.rest)) && !is_key(self.rest))
    }

    /// At `{{id}}`, `{id}` or `[ID]`.
    fn is_at_bracketed_name(&self) -> bool {
        let name = word(&self.rest[1..]);
        let is_name = name.starts_with(char::is_alphabetic) && !is_literal(name);
        !self.open.is_empty()
            && (self.rest.starts_with("{{") || (is_name && self.rest[1 + name.len()..].starts_with(['}', ']'])))
    }

    fn is_at_bare_name(&self) -> bool {
        let is_masked_number = word(self.rest).contains(['x', 'X']) && !self.rest.starts_with("0x");
        (is_masked_number || self.rest.starts_with(|c: char| c.is_alphabetic() || "$%_?*:".contains(c)))
            && !is_literal(word(self.rest))
    }

    /// A string that is not closed ends with its line.
    fn string(&mut self, opening: char, closing: char) {
        let is_value = self.last == ':';
        self.take(opening.len_utf8());
        let mut is_escaped = false;
        let ends = |c| {
            let ends = c == '\n' || (c == closing && !is_escaped);
            is_escaped = c == '\\' && !is_escaped;
            ends
        };
        let content = self.take(self.rest.find(ends).unwrap_or(self.rest.len()));
        let quote = if opening == '\'' { "'" } else { "\"" };
        self.write(quote);
        self.value = is_value.then(|| self.json.len()..self.json.len() + content.len());
        self.write(content);
        if self.rest.starts_with(closing) {
            self.take(closing.len_utf8());
            self.write(quote);
        }
    }

    /// `"sent" | "read"` becomes `"sent | read"`. Of other alternatives, as in `true | false`, the first stands.
    fn alternative(&mut self, separator_length: usize) {
        self.take(separator_length);
        let others = self.take_until(&[',', '}', ']', '/']);
        self.list_with_value(&alternatives(&format!("null | {others}")));
    }

    fn list_with_value(&mut self, others: &[&str]) {
        if let Some(value) = self.value.take().filter(|_| !others.is_empty()) {
            self.json.insert_str(value.end, &format!(" | {}", others.join(" | ")));
        }
    }

    /// `<TIMESTAMP>` or `{{id}}`, without quotes.
    fn placeholder(&mut self, end: &[char]) {
        let is_doubled = self.rest.starts_with("{{") || self.rest.starts_with("${{") || self.rest.starts_with("<<");
        let name = self.take_until(end);
        for _ in 0..=usize::from(is_doubled) {
            self.rest = self.rest.strip_prefix(end).unwrap_or(self.rest);
        }
        self.left_out(if name.starts_with('[') { "array" } else { name });
    }

    /// `TIMESTAMP`, `$ID` or `integer`.
    fn bare_placeholder(&mut self) {
        let mut name = self.take_until(&[',', '}', ']', '[', '/', '"', ';', '(']);
        if let Some(rest) = self.rest.strip_prefix("[]") {
            (self.rest, name) = (rest, "array");
        } else if self.rest.starts_with('(') {
            self.take_until(&[')']);
            self.rest = self.rest.strip_prefix(')').unwrap_or(self.rest);
        }
        self.left_out(name);
    }

    fn comment(&mut self, end: &str) {
        let length = self.rest.find(end).map_or(self.rest.len(), |at| at + end.trim().len());
        let comment = self.take(length);
        let words = comment.trim_matches(['/', '*', '#', ' ']);
        if words.starts_with(['.', '…']) && self.last != ':' {
            self.left_out("");
        }
        // `"status": "sent", // sent | read`
        let listed = alternatives(words.rsplit(':').next().unwrap_or(words));
        let shown = self.value.clone().and_then(|value| self.json.get(value));
        if shown.is_some_and(|shown| listed.contains(&shown) || (!listed.is_empty() && words.starts_with("or "))) {
            self.list_with_value(&listed);
        }
        self.value = None;
        self.json.extend(comment.matches('\n'));
    }

    /// Dots, with any words after them: `... other fields`.
    fn dots(&mut self) {
        self.take_until(&[',', '}', ']', '"']);
        self.left_out("");
    }

    /// `name` is what stood there, which may be a type's.
    fn left_out(&mut self, name: &str) {
        match (self.last, self.open.last()) {
            (':', _) if named_kinds(name).is_some() => {
                self.write(
                    &Value::from(format!("<{}>", start_of(name, 200).trim_matches(['<', '{', ' ']))).to_string(),
                );
            }
            (':', _) => self.write(&format!("\"{ANY_VALUE}\"")),
            // A placeholder for a key.
            (_, Some('{')) if self.rest.starts_with(':') => self.write(&format!(" \"{ELISION}\"")),
            (_, Some('{')) => self.write(&format!(" \"{ELISION}\": null ")),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn values(text: &str) -> Vec<Result<Value, String>> {
        find(&Passage::of(text), &LineIndex::of(text)).into_iter().map(|found| found.value).collect()
    }

    #[test]
    fn what_people_add_to_json_is_cleaned() {
        let page = "See /calls/{id}.\n> {\n>\u{a0}\"a\": \"}//\", // it's a note\n\
                    > b: [1, ..., 2,], “c”: <WHEN>,\n> ... }after";
        assert_eq!(values(page), [Ok(json!({ "a": "}//", "b": [1, 2], "c": ANY_VALUE, "…": null }))]);
        assert_eq!(values(r#"It has "context": { "id": 1 } too."#), [Ok(json!({ "context": { "id": 1 } }))]);
        let page = "{ \"a\": \"x\" | \"y\", \"b\": null <== at first\n\"c\": \"x\", // x, y or z\n\"d\": integer }";
        assert_eq!(values(page), [Ok(json!({ "a": "x | y", "b": null, "c": "x | x | y | z", "d": "<integer>" }))]);
    }

    #[test]
    fn members_need_no_opening_brace() {
        assert_eq!(values("\"a\": 1,\n\"b\": { \"c\": 2 }\n}"), [Ok(json!({ "a": 1, "b": { "c": 2 } }))]);
        assert_eq!(values("\"a\": 1,\nAnd so on."), [Ok(json!({ "a": 1, "…": null }))]);
    }

    #[test]
    fn a_broken_block_does_not_hide_the_next() {
        let page = "{\n\"a\": {\nThe next one:\n{\n\"b\" 1 }\n{ \"c\": 1 }";
        let broken = ["its brackets are not closed", "it is not JSON at line 5"].map(|why| Err(why.to_owned()));
        assert_eq!(values(page), [&broken[..], &[Ok(json!({ "c": 1 }))]].concat());
    }
}

//! Finds the JSON on a page, fenced or bare, and cleans it of what people add to it: comments, dots, placeholders.

use serde_json::Value;

/// The key that marks an object of which a part was left out.
pub(super) const ELISION: &str = "…";

pub(super) struct Block {
    pub line: u64,
    /// The text between the last block and this one.
    pub preamble: String,
    /// The value, or why there is none.
    pub value: Result<Value, String>,
}

pub(super) fn find(page: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let (mut rest, mut line) = (page, 1);
    while let Some(start) = rest.match_indices(['{', '[']).map(|(at, _)| at).find(|at| starts_json(&rest[*at..])) {
        let (preamble, from_start) = rest.split_at(start);
        let mut cleaner = Cleaner { rest: from_start, json: String::new(), open: Vec::new() };
        let is_closed = cleaner.run();
        let first_line = line + newlines(preamble);
        let value =
            if is_closed { parse(&cleaner.json, first_line) } else { Err("its brackets are not closed".into()) };
        // A member that is shown without the object around it: `"context": { … }`.
        let key =
            preamble.trim_end().strip_suffix("\":").and_then(|before| before.rsplit_once('"')).map(|(_, key)| key);
        let value = value.map(|value| if let Some(key) = key { serde_json::json!({ key: value }) } else { value });
        blocks.push(Block { line: first_line, preamble: preamble.to_owned(), value });
        line += newlines(&rest[..rest.len() - cleaner.rest.len()]);
        rest = cleaner.rest;
    }
    blocks
}

fn newlines(text: &str) -> u64 {
    text.matches('\n').count() as u64
}

/// Braces stand in prose and code too, as in `/calls/{id}`. JSON goes on with a key, a comment or dots.
fn starts_json(text: &str) -> bool {
    let after = |text: &'_ str| text[1..].trim_start_matches(|c: char| c.is_whitespace() || c == '>').len();
    let next = &text[text.len() - after(text)..];
    if text.starts_with('[') {
        return next.starts_with('{') && starts_json(next);
    }
    next.starts_with(['"', '\'', '“'])
        || ["//", "/*", "...", ELISION].iter().any(|s| next.starts_with(s))
        || is_key(next)
}

fn word(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())]
}

fn is_key(text: &str) -> bool {
    !word(text).is_empty() && text[word(text).len()..].starts_with(':')
}

fn parse(json: &str, first_line: u64) -> Result<Value, String> {
    let parsed = jsonc_parser::parse_to_ast(json, &Default::default(), &Default::default());
    let at_fault = |line: usize| format!("it is not JSON at line {}", first_line + line as u64 - 1);
    let value = parsed.map_err(|error| at_fault(error.line_display()))?.value;
    value.map(Value::from).ok_or_else(|| at_fault(1))
}

/// Copies one block, line for line, as JSON that may still have loose commas and bare keys.
struct Cleaner<'a> {
    rest: &'a str,
    json: String,
    open: Vec<char>,
}

impl<'a> Cleaner<'a> {
    /// Deeper than any payload, and shallow enough for the stack.
    const MAX_DEPTH: usize = 64;

    /// Whether the block came to its closing bracket.
    fn run(&mut self) -> bool {
        while let Some(next) = self.rest.chars().next() {
            match next {
                '{' | '[' if !self.rest.starts_with("{{") => {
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
                '<' => self.placeholder(">"),
                '{' => self.placeholder("}}"),
                '#' => self.comment("\n"),
                '/' if self.rest.starts_with("//") => self.comment("\n"),
                '/' if self.rest.starts_with("/*") => self.comment("*/"),
                '.' | '…' if self.rest.starts_with("...") || next == '…' => self.dots(),
                ',' if matches!(self.last(), Some(',' | '[' | '{')) => _ = self.take(1),
                _ if next != '\n' && (next.is_whitespace() || next == '\u{200b}') => _ = self.take(next.len_utf8()),
                _ if self.is_at_line_start() && self.is_prose() => return false,
                _ => self.copy(word(self.rest).len().max(next.len_utf8())),
            }
            if self.open.is_empty() || self.open.len() > Self::MAX_DEPTH {
                break;
            }
        }
        self.open.is_empty()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn copy(&mut self, length: usize) {
        let taken = self.take(length);
        self.json.push_str(taken);
    }

    fn last(&self) -> Option<char> {
        self.json.trim_end().chars().next_back()
    }

    fn is_at_line_start(&self) -> bool {
        self.json.ends_with('\n')
    }

    fn rest_of_line(&self) -> &'a str {
        self.rest.split('\n').next().unwrap_or_default()
    }

    fn is_prose(&self) -> bool {
        let is_literal = matches!(word(self.rest), "true" | "false" | "null");
        self.rest.starts_with(['`', '~', '|'])
            || (self.rest.starts_with(char::is_alphabetic) && !is_literal && !is_key(self.rest))
    }

    /// A string that is not closed ends with its line.
    fn string(&mut self, opening: char, closing: char) {
        self.take(opening.len_utf8());
        let mut is_escaped = false;
        let ends = |c| {
            let ends = c == '\n' || (c == closing && !is_escaped);
            is_escaped = c == '\\' && !is_escaped;
            ends
        };
        let content = self.take(self.rest.find(ends).unwrap_or(self.rest.len()));
        let quote = if opening == '\'' { '\'' } else { '"' };
        self.json.push(quote);
        self.json.push_str(content);
        if self.rest.starts_with(closing) {
            self.take(closing.len_utf8());
            self.json.push(quote);
        }
    }

    /// `<TIMESTAMP>` or `{{id}}`, without quotes.
    fn placeholder(&mut self, end: &str) {
        let line = self.rest_of_line();
        self.take(line.find(end).map_or(line.len(), |at| at + end.len()));
        self.left_out();
    }

    fn comment(&mut self, end: &str) {
        let length = self.rest.find(end).map_or(self.rest.len(), |at| at + end.trim().len());
        let comment = self.take(length);
        if comment.trim_start_matches(['/', '*', '#', ' ']).starts_with(['.', '…']) && self.last() != Some(':') {
            self.left_out();
        }
        self.json.extend(comment.matches('\n'));
    }

    /// Dots, with any words after them: `... other fields`.
    fn dots(&mut self) {
        self.take(self.rest.find([',', '}', ']', '"', '\n']).unwrap_or(self.rest.len()));
        self.left_out();
    }

    fn left_out(&mut self) {
        match (self.last(), self.open.last()) {
            (Some(':'), _) => self.json.push_str("\"...\""),
            (_, Some('{')) => self.json.push_str(&format!(" \"{ELISION}\": null ")),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn values(page: &str) -> Vec<Result<Value, String>> {
        find(page).into_iter().map(|block| block.value).collect()
    }

    #[test]
    fn what_people_add_to_json_is_cleaned() {
        let page = "See /calls/{id}.\n> {\n>\u{a0}\"a\": \"}//\", // it's a note\n\
                    > b: [1, ..., 2,], “c”: <TIME>,\n> ... }after";
        assert_eq!(values(page), [Ok(json!({ "a": "}//", "b": [1, 2], "c": "...", "…": null }))]);
        assert_eq!(values(r#"It has "context": { "id": 1 } too."#), [Ok(json!({ "context": { "id": 1 } }))]);
    }

    #[test]
    fn a_broken_block_does_not_hide_the_next() {
        let page = "{\n\"a\": {\nThe next one:\n{\n\"b\" 1 }\n{ \"c\": 1 }";
        let broken = ["its brackets are not closed", "it is not JSON at line 5"].map(|why| Err(why.to_owned()));
        assert_eq!(values(page), [&broken[..], &[Ok(json!({ "c": 1 }))]].concat());
    }
}

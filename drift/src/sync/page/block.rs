//! What every format of a page is read into: one list of blocks.

use serde_json::Value;

/// The level of a tab's or an accordion's title, below all of a page's own headings.
pub(super) const TITLE_LEVEL: usize = 7;
/// The level of a line that only looks like a heading.
pub(super) const GUESSED_LEVEL: usize = 20;

pub(super) struct Block {
    pub line: u64,
    pub content: Content,
}

/// In all text, backticks mark inline code.
pub(super) enum Content {
    Heading {
        level: usize,
        text: String,
    },
    /// One line of it.
    Prose(String),
    Json {
        /// The code block's title, if any.
        title: String,
        /// Whether it stands within a sentence.
        is_inline: bool,
        /// Whether it has the bare keys and the fence of a programming language.
        is_literal: bool,
        /// The value, or why there is none.
        value: Result<Value, String>,
    },
    Code {
        language: String,
        /// Whether it may describe a payload, as a TypeScript interface does.
        is_description: bool,
        /// The objects that are written out in it.
        literals: Vec<Value>,
    },
    /// The first row is the header.
    Table(Vec<Row>),
}

pub(super) struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

impl Row {
    /// The header for fields that a page lists in some other way than a table.
    pub fn field_header(line: u64) -> Self {
        Self { line, cells: ["Field", "Type", "Required", "Description"].map(String::from).into() }
    }

    pub fn cell(&self, column: Option<usize>) -> &str {
        column.and_then(|column| self.cells.get(column)).map_or("", String::as_str)
    }
}

/// Text that is put together from pieces of a page, and knows on which of the page's lines each of its own starts.
#[derive(Default)]
pub(super) struct Passage {
    pub text: String,
    lines: Vec<u64>,
}

impl Passage {
    /// A text that starts on the first line.
    pub fn of(text: &str) -> Self {
        Self { text: text.to_owned(), lines: (1..).take(text.split('\n').count()).collect() }
    }

    pub fn push(&mut self, text: &str, line: u64) {
        if self.is_at_line_start() {
            self.lines.pop();
            self.lines.push(line);
        }
        self.lines.extend((line + 1..).take(text.matches('\n').count()));
        self.text.push_str(text);
    }

    pub fn end_line(&mut self) {
        if !self.is_at_line_start() {
            self.push("\n", self.line(usize::MAX));
        }
    }

    pub fn is_at_line_start(&self) -> bool {
        self.text.is_empty() || self.text.ends_with('\n')
    }

    /// The page's line for one of its own, which are counted from 0.
    pub fn line(&self, index: usize) -> u64 {
        self.lines.get(index).or(self.lines.last()).copied().unwrap_or(1)
    }

    /// Takes out the numbers 1, 2, 3 that were copied with the lines of a code block.
    pub fn remove_line_numbers(&mut self) {
        let mut lines: Vec<&str> = self.text.split('\n').collect();
        let mut start = 0;
        while start < lines.len() {
            let (mut run, mut next) = (Vec::new(), start);
            // A number may stand on a line of its own, above its code.
            while let Some(found) = (next..lines.len().min(next + if run.is_empty() { 1 } else { 2 }))
                .find_map(|index| Some((index, after_number(lines[index], run.len() + 1)?)))
            {
                run.push(found);
                next = found.0 + 1;
            }
            if run.len() > 2 && lines[start..next].iter().any(|line| line.trim_end().ends_with('{')) {
                run.into_iter().for_each(|(index, code)| lines[index] = code);
            }
            start = next.max(start + 1);
        }
        self.text = lines.join("\n");
    }
}

fn after_number(line: &str, number: usize) -> Option<&str> {
    let rest = line.trim_start().strip_prefix(&number.to_string())?;
    let is_more = rest.starts_with(|c: char| c.is_alphanumeric() || matches!(c, '.' | ',' | ')'));
    (!is_more).then(|| rest.trim_start().trim_start_matches(['|', '│', ':']))
}

/// Finds the line of a position in a text.
pub(super) struct LineIndex(Vec<usize>);

impl LineIndex {
    pub fn of(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(at, _)| at).collect())
    }

    /// Counted from 0.
    pub fn at(&self, position: usize) -> usize {
        self.0.partition_point(|newline| *newline < position)
    }
}

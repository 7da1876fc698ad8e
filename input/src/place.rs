//! Lines and columns.

use std::fmt;

/// A place in an input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineColumn {
    /// The line, from 1.
    pub line: u64,
    /// The column in characters, from 1.
    pub column: u64,
}

impl LineColumn {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    /// Where `text` ends if it starts here.
    pub(crate) fn after(self, text: &[u8]) -> Self {
        let characters = |text: &[u8]| text.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u64;
        match memchr::memrchr(b'\n', text) {
            Some(last) => Self {
                line: self.line + memchr::memchr_iter(b'\n', text).count() as u64,
                column: 1 + characters(&text[last + 1..]),
            },
            None => Self { column: self.column + characters(text), ..self },
        }
    }
}

impl fmt::Display for LineColumn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Where a text lies in the input.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) start: LineColumn,
    /// The text was decoded from a string, so all of it counts as lying where that string starts.
    pub(crate) quoted: bool,
}

impl Origin {
    /// The origin of what follows `text`.
    pub(crate) fn after(self, text: &[u8]) -> Self {
        if self.quoted { self } else { Self { start: self.start.after(text), ..self } }
    }
}

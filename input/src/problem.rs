//! What stands in the place of a payload. No message holds a value from the input.

use std::fmt;

use crate::LineColumn;

/// A part of the input that gave no payload.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The file's path, or `<stdin>`. It may hold control characters.
    pub source: String,
    /// Where the fault is; `None` if it concerns the whole source.
    pub place: Option<LineColumn>,
    /// What is wrong.
    pub cause: Cause,
}

impl Problem {
    pub(crate) fn of_source(source: impl fmt::Display, cause: Cause) -> Self {
        Self { source: source.to_string(), place: None, cause }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Some(place) => write!(f, "{}:{place}: {}", self.source, self.cause),
            None => write!(f, "{}: {}", self.source, self.cause),
        }
    }
}

impl std::error::Error for Problem {}

/// Why a part of the input gave no payload.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// An entry of a folder was left out, for this reason. That is no fault.
    #[error("skipped: {0}")]
    Skipped(&'static str),
    /// The system cannot open or read the source, for this reason.
    #[error("cannot read: {0}")]
    Unreadable(String),
    /// The source holds no payload.
    #[error("the input is empty: it holds no payload")]
    Empty,
    /// The source is no text, but this.
    #[error("not JSON: this is {0}")]
    Binary(&'static str),
    /// The payload is in a legacy encoding.
    #[error(
        "the text is not UTF-8: its encoding may be Latin-1, Windows-1252 or another code page; \
         convert it, as with `iconv -f WINDOWS-1252 -t UTF-8`"
    )]
    Encoding,
    /// The payload is not JSON, for this reason.
    #[error("not JSON: {0}")]
    Syntax(String),
    /// The payload has more bytes than this limit.
    #[error("the payload is larger than the limit of {0} bytes")]
    TooLarge(usize),
    /// The payload has more levels than this limit.
    #[error("the payload is nested deeper than the limit of {0} levels")]
    TooDeep(usize),
    /// The payload has more values than this limit.
    #[error("the payload has more than the limit of {0} values")]
    TooManyValues(usize),
}

impl Cause {
    /// Whether a payload was there but cannot be read, rather than there being none.
    pub fn is_of_payload(&self) -> bool {
        !matches!(self, Self::Skipped(_) | Self::Unreadable(_) | Self::Empty)
    }
}

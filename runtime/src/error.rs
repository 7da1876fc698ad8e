//! What can be wrong with a payload. No message holds a value from it, so all are safe to log.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Why a payload was refused.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The payload is over the size limit.
    #[non_exhaustive]
    TooLarge {
        /// The limit, in bytes.
        limit: usize,
    },
    /// The payload is nested deeper than the limit.
    #[non_exhaustive]
    TooDeep {
        /// The limit, in levels.
        limit: usize,
        /// Where the first level past the limit opens.
        position: Position,
    },
    /// The payload has more JSON values than the limit.
    #[non_exhaustive]
    TooManyValues {
        /// The limit.
        limit: usize,
    },
    /// The payload gives more events than the limit.
    #[non_exhaustive]
    TooManyEvents {
        /// The limit.
        limit: usize,
    },
    /// The payload's events would repeat too much of it.
    #[non_exhaustive]
    EventsTooLarge {
        /// The limit for this payload, in bytes.
        limit: usize,
    },
    /// The payload is not JSON.
    #[non_exhaustive]
    Syntax {
        /// What is wrong.
        message: String,
        /// Where reading stopped.
        position: Position,
    },
    /// The payload is JSON, but breaks its schema.
    #[non_exhaustive]
    Invalid {
        /// What is wrong, in the payload's order. Never empty.
        violations: Vec<Violation>,
        /// Whether there are more violations than the limit lets through.
        truncated: bool,
    },
    /// The payload's shape does not tell its provider.
    #[non_exhaustive]
    Undetected {
        /// The providers that it fits equally well; empty if it fits none.
        candidates: Vec<&'static str>,
    },
}

impl Error {
    /// The schema violations; empty for the other kinds of error.
    pub fn violations(&self) -> &[Violation] {
        match self {
            Self::Invalid { violations, .. } => violations,
            _ => &[],
        }
    }

    /// Where in the payload reading stopped, if it did.
    pub fn position(&self) -> Option<Position> {
        match self {
            Self::TooDeep { position, .. } | Self::Syntax { position, .. } => Some(*position),
            _ => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge { limit } => write!(f, "the payload is larger than the limit of {limit} bytes"),
            Self::TooDeep { limit, position } => {
                write!(f, "the payload is nested deeper than the limit of {limit} levels at {position}")
            }
            Self::TooManyValues { limit } => write!(f, "the payload has more than the limit of {limit} values"),
            Self::TooManyEvents { limit } => write!(f, "the payload gives more than the limit of {limit} events"),
            Self::EventsTooLarge { limit } => {
                write!(f, "the payload's events would be larger than the limit of {limit} bytes")
            }
            Self::Syntax { message, position } => write!(f, "not JSON: {message} at {position}"),
            Self::Invalid { violations, truncated } => {
                for (index, violation) in violations.iter().enumerate() {
                    write!(f, "{}{violation}", if index == 0 { "" } else { "; " })?;
                }
                f.write_str(if *truncated { "; and more" } else { "" })
            }
            Self::Undetected { candidates } if candidates.is_empty() => {
                f.write_str("the payload has the shape of no known provider")
            }
            Self::Undetected { candidates } => write!(f, "the payload could be from {}", candidates.join(" or ")),
        }
    }
}

impl std::error::Error for Error {}

/// A place in a payload's text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// The offset in bytes, from 0.
    pub offset: usize,
}

impl Position {
    /// The place of the byte at `offset` in `text`.
    pub fn of(text: &[u8], offset: usize) -> Self {
        let before = &text[..offset.min(text.len())];
        let line_start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
        let is_character_start = |byte: &&u8| **byte & 0xC0 != 0x80;
        Self {
            line: before.iter().filter(|&&byte| byte == b'\n').count() + 1,
            column: before[line_start..].iter().filter(is_character_start).count() + 1,
            offset: before.len(),
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// One way in which a payload breaks its schema.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Violation {
    /// JSON pointer to the value at fault.
    pub pointer: String,
    /// The schema keyword that it breaks, `encoding` for a lone surrogate escape, or `content` for a
    /// message whose content could not be read.
    pub keyword: String,
    /// What is wrong, without quoting the payload.
    pub message: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.pointer.as_str() {
            "" => f.write_str(&self.message),
            // A pointer may hold a key from the payload.
            pointer => write!(f, "{}: {}", pointer.escape_debug(), self.message),
        }
    }
}

//! Why a comparison or an edit could not be made.

use std::fmt;

/// A schema or an input that cannot be used, with its place.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}: {}", escaped(place), escaped(cause))]
pub struct Error {
    place: String,
    cause: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { place: place.to_string(), cause: cause.to_string() }
    }
}

/// Text from outside stays text on a terminal: control and invisible characters become escapes.
pub(crate) fn escaped(text: &str) -> String {
    text.chars().map(|c| if matches!(c, '"' | '\'' | '\\') { c.into() } else { c.escape_debug().to_string() }).collect()
}

/// Keeps the lines, and writes other unsafe characters as `\u001b`. That leaves JSON equal.
#[cfg(feature = "diff")]
pub(crate) fn for_terminal(text: &str) -> String {
    let is_unsafe = |c| c != '\n' && wahook_runtime::support::steers_terminal(c);
    let safe = |c| if is_unsafe(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    text.chars().map(safe).collect()
}

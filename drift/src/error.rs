//! Why a comparison or an edit could not be made.

use std::fmt;

/// The command that hints name, unless they are told another.
pub(crate) const XTASK: &str = "cargo xtask";

/// A schema or an input that cannot be used, with its place.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.for_command(XTASK))]
pub struct Error {
    place: String,
    cause: String,
    /// The subcommand to use instead, and what it does.
    hint: Option<(&'static str, &'static str)>,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { place: place.to_string(), cause: cause.to_string(), hint: None }
    }

    pub(crate) fn with_hint(self, subcommand: &'static str, effect: &'static str) -> Self {
        Self { hint: Some((subcommand, effect)), ..self }
    }

    /// The message, for a user who runs this command.
    pub(crate) fn for_command(&self, command: &str) -> String {
        let hint = self.hint.map(|(subcommand, effect)| format!("; `{command} {subcommand}` {effect}"));
        format!("{}: {}{}", escaped(&self.place), escaped(&self.cause), hint.unwrap_or_default())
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

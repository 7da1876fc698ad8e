//! Why a comparison or an edit could not be made.

use std::fmt;

use crate::terminal::Escaped;

/// A schema or an input that cannot be used, with its place.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}: {}", Escaped(place), Escaped(cause))]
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

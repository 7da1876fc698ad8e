//! How inputs are read.

use wahook_runtime::Options;
use wahook_runtime::support::{Document, is_form};

/// The limits on a saved document, and what counts as a payload in it.
#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub(crate) limits: Options,
    pub(crate) unwraps: bool,
    pub(crate) forms: Forms,
    pub(crate) recognizes: fn(&Document<'_>) -> bool,
}

/// Which lines are form bodies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Forms {
    Never,
    /// Those that look as a sender writes them. `NAME=value` and `level=info msg=hi` do not.
    Evident,
    /// Any that starts as one: the file's name says what it holds.
    Expected,
}

impl Forms {
    /// Whether a form body can hold this byte.
    pub(crate) fn allow(self, byte: u8) -> bool {
        match self {
            Self::Never => false,
            Self::Evident => byte.is_ascii_graphic() && !b"\"<>\\{}".contains(&byte),
            Self::Expected => !matches!(byte, b'\r' | b'\n'),
        }
    }

    pub(crate) fn include(self, text: &[u8]) -> bool {
        self != Self::Never
            && is_form(text)
            && text.iter().all(|&byte| self.allow(byte))
            && (self == Self::Expected || text.contains(&b'&'))
    }
}

impl Settings {
    /// Takes payloads out of top-level arrays, strings and request wrappers.
    pub fn new(limits: Options) -> Self {
        Self { limits, unwraps: true, forms: Forms::Never, recognizes: |_| false }
    }

    /// Takes each top-level document as the payload, be it an array, a string or an object with a `body`.
    pub fn verbatim(self) -> Self {
        Self { unwraps: false, ..self }
    }

    /// Takes form-encoded bodies too, one a line, and searches folders for `.form` files.
    pub fn with_forms(self) -> Self {
        Self { forms: Forms::Evident, ..self }
    }

    /// Tells a payload that has a `body` of its own from a wrapper. Without this, only the keys tell.
    pub fn recognizing(self, is_payload: fn(&Document<'_>) -> bool) -> Self {
        Self { recognizes: is_payload, ..self }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self::new(Options::new())
    }
}

//! A payload, and where it was found.

use wahook_runtime::support::Document;

use crate::LineColumn;
use crate::place::Origin;

/// One payload: parsed, within the limits, and out of its wrapping.
#[derive(Clone, Copy)]
pub struct Payload<'a> {
    pub(crate) source: &'a str,
    pub(crate) origin: Origin,
    pub(crate) document: &'a Document<'a>,
}

impl<'a> Payload<'a> {
    /// The file's path, or `<stdin>`. It may hold control characters.
    pub fn source(&self) -> &'a str {
        self.source
    }

    /// Where the payload starts.
    pub fn place(&self) -> LineColumn {
        self.origin.start
    }

    /// The parsed payload.
    pub fn document(&self) -> &'a Document<'a> {
        self.document
    }

    /// The payload as JSON text.
    pub fn text(&self) -> &'a str {
        self.document.root().source()
    }

    /// Where the value at a JSON pointer starts. In a payload that was saved as a string, that is the string's place.
    pub fn place_of(&self, pointer: &str) -> LineColumn {
        let root = self.document.root();
        let offset = root.follow(pointer).offset().saturating_sub(root.offset());
        self.origin.after(&self.text().as_bytes()[..offset]).start
    }
}

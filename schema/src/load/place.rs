//! Where a value stands: a file and a JSON pointer.

use std::fmt;

use wahook_runtime::support::pointer;

/// A file that has been read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub(super) usize);

/// A value in a file.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: FileId,
    pub pointer: String,
}

impl Place {
    /// The whole file.
    pub fn root(file: FileId) -> Self {
        Self { file, pointer: String::new() }
    }

    /// The member or item `key` of this value.
    pub fn join(&self, key: impl fmt::Display) -> Self {
        Self { file: self.file, pointer: pointer::join(&self.pointer, &key.to_string()) }
    }

    /// `pointer` from this place.
    pub fn follow(&self, pointer: &str) -> Self {
        Self { file: self.file, pointer: format!("{}{pointer}", self.pointer) }
    }

    /// The object or array that holds this value.
    pub fn parent(&self) -> Option<Self> {
        self.pointer.rsplit_once('/').map(|(parent, _)| Self { file: self.file, pointer: parent.to_owned() })
    }

    /// This place and those around it, outwards.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> + use<> {
        std::iter::successors(Some(self.clone()), Self::parent)
    }

    /// The key or index that this value stands under.
    pub fn last_key(&self) -> String {
        pointer::unescape(self.pointer.rsplit('/').next().unwrap_or_default())
    }
}

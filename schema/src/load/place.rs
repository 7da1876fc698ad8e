//! Where a value stands: a file and a JSON pointer.

use std::fmt;

use serde_json::{Map, Value};
use wahook_runtime::support::pointer;

/// Up to this many schemas, keys or values, searching them is faster than an index.
pub(crate) const FEW: usize = 12;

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

    /// The value here, given the whole file's. Every stage asks this, and [`Value::pointer`] copies each key twice.
    pub(super) fn within<'j>(&self, mut value: &'j Value) -> Option<&'j Value> {
        let (pointer, mut start) = (self.pointer.as_bytes(), 1);
        while start <= pointer.len() {
            let (mut end, mut is_escaped) = (start, false);
            while end < pointer.len() && pointer[end] != b'/' {
                is_escaped |= pointer[end] == b'~';
                end += 1;
            }
            value = match value {
                Value::Object(members) if !is_escaped => member(members, &self.pointer[start..end]),
                _ => value.pointer(&self.pointer[start - 1..end]),
            }?;
            start = end + 1;
        }
        Some(value)
    }

    /// The key or index that this value stands under.
    pub fn last_key(&self) -> String {
        pointer::unescape(self.pointer.rsplit('/').next().unwrap_or_default())
    }
}

/// As [`Map::get`], without hashing the key for a small object.
pub fn member<'j>(members: &'j Map<String, Value>, key: &str) -> Option<&'j Value> {
    if members.len() > FEW {
        return members.get(key);
    }
    members.iter().find(|(name, _)| name.len() == key.len() && *name == key).map(|(_, value)| value)
}

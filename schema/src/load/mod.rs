//! Stage 1: reads JSON files, and knows the line of every value in them.

mod draft;
mod manifest;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::{fmt, fs, io};

use serde_json::Value;
use wahook_runtime::support::{Document, pointer};
use wahook_runtime::{Options, Position};

pub use draft::Draft;
pub use manifest::{MANIFEST, Manifest, Signature};
pub use pointer::unescape;

use crate::problem::{Problem, Problems, nearest};

/// A file that has been read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(usize);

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
        unescape(self.pointer.rsplit('/').next().unwrap_or_default())
    }
}

struct File {
    path: PathBuf,
    text: Vec<u8>,
    json: Value,
}

/// Why a file gave no JSON.
pub(crate) enum Unread {
    /// The caller knows best who asked for the file, and reports this.
    Inaccessible(io::Error),
    /// Reported already.
    Malformed,
}

/// The files read so far, and the problems found in them.
pub struct Sources {
    /// Paths in messages are relative to this folder.
    base: PathBuf,
    files: Vec<File>,
    by_path: HashMap<PathBuf, Option<FileId>>,
    inputs: Vec<PathBuf>,
    problems: RefCell<Vec<Problem>>,
}

impl Sources {
    /// With no file read yet.
    pub fn new(base: &Path) -> Self {
        let base = normalize(&std::path::absolute(base).unwrap_or_else(|_| base.to_owned()));
        Self { base, files: Vec::new(), by_path: HashMap::new(), inputs: Vec::new(), problems: RefCell::default() }
    }

    /// `path` from the base folder, without `.` and `..`.
    pub fn absolute(&self, path: &Path) -> PathBuf {
        normalize(&self.base.join(path))
    }

    /// `path` as messages show it.
    pub fn shown<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.base).unwrap_or(path)
    }

    pub(crate) fn read(&mut self, path: &Path) -> Result<FileId, Unread> {
        let path = self.absolute(path);
        if let Some(known) = self.by_path.get(&path) {
            return known.ok_or(Unread::Malformed);
        }
        let mut text = fs::read(&path).map_err(Unread::Inaccessible)?;
        if text.starts_with("\u{feff}".as_bytes()) {
            text.drain(.."\u{feff}".len());
        }
        self.inputs.push(path.clone());
        let parsed = Document::parse(&text, &Options::new()).map(|document| document.root().to_value());
        let id = parsed.is_ok().then_some(FileId(self.files.len()));
        self.by_path.insert(path.clone(), id);
        match parsed {
            Ok(json) => self.files.push(File { path, text, json }),
            Err(error) => self.problems.get_mut().push(Problem {
                file: path.strip_prefix(&self.base).unwrap_or(&path).to_owned(),
                line: error.position().map(|position| position.line),
                pointer: String::new(),
                message: error.to_string(),
                remedy: "save the file as UTF-8 JSON, without comments or trailing commas".to_owned(),
            }),
        }
        id.ok_or(Unread::Malformed)
    }

    /// Reads a file that the caller named, rather than another file.
    pub fn read_named(&mut self, path: &Path, remedy: &str) -> Option<FileId> {
        let read = self.read(path);
        if let Err(Unread::Inaccessible(error)) = &read {
            let remedy = instead_of_file(&self.absolute(path), remedy);
            self.report_file(path, format!("cannot read the file: {}", reason(error)), remedy);
        }
        read.ok()
    }

    /// The file's absolute path.
    pub fn path(&self, file: FileId) -> &Path {
        &self.files[file.0].path
    }

    /// The folder that the file lies in.
    pub fn folder(&self, file: FileId) -> &Path {
        self.path(file).parent().unwrap_or(&self.base)
    }

    /// The file's name without `.json` or `.schema.json`.
    pub fn stem(&self, file: FileId) -> String {
        let name = self.path(file).file_name().unwrap_or_default().to_string_lossy();
        let stem = name.strip_suffix(".json").unwrap_or(&name);
        stem.strip_suffix(".schema").unwrap_or(stem).to_owned()
    }

    /// The value at a place, if there is one.
    pub fn get(&self, place: &Place) -> Option<&Value> {
        self.files[place.file.0].json.pointer(&place.pointer)
    }

    /// The value at a place that is known to exist.
    pub fn value(&self, place: &Place) -> &Value {
        self.get(place).unwrap_or(&Value::Null)
    }

    /// Records a problem with the value at `place`.
    pub fn report(&self, place: &Place, message: impl Into<String>, remedy: impl Into<String>) {
        let File { path, text, .. } = &self.files[place.file.0];
        let offset = Document::parse(text, &Options::new()).map_or(0, |document| {
            let found =
                place.ancestors().map(|place| document.root().follow(&place.pointer)).find(|node| node.exists());
            found.map_or(0, |node| node.offset())
        });
        self.problems.borrow_mut().push(Problem {
            file: self.shown(path).to_owned(),
            line: Some(Position::of(text, offset).line),
            pointer: place.pointer.clone(),
            message: message.into(),
            remedy: remedy.into(),
        });
    }

    /// Reports a file or folder that has no content to point into.
    pub fn report_file(&self, path: &Path, message: impl Into<String>, remedy: impl Into<String>) {
        let file = self.shown(&self.absolute(path)).to_owned();
        let problem =
            Problem { file, line: None, pointer: String::new(), message: message.into(), remedy: remedy.into() };
        self.problems.borrow_mut().push(problem);
    }

    /// Whether anything has been reported.
    pub fn has_problems(&self) -> bool {
        !self.problems.borrow().is_empty()
    }

    /// Every file that was read, by absolute path.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// Fails with all problems so far, if there are any.
    pub fn verdict(&self) -> Result<(), Problems> {
        if self.has_problems() { Err(self.problems()) } else { Ok(()) }
    }

    /// All problems so far, for a caller that knows of at least one.
    pub fn problems(&self) -> Problems {
        Problems::new(self.problems.borrow().clone(), self.inputs.clone())
    }
}

/// Why a file cannot be read, in the same words on every system.
pub(crate) fn reason(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "it does not exist".to_owned(),
        other => other.to_string(),
    }
}

/// A remedy for a file that cannot be read: a neighbour with nearly its name, or else `otherwise`.
pub(crate) fn instead_of_file(missing: &Path, otherwise: &str) -> String {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let neighbours = missing.parent().into_iter().flat_map(json_files).filter(|path| path != missing);
    let neighbours: Vec<String> = neighbours.map(|path| name(&path)).collect();
    let meant = nearest(&name(missing), neighbours.iter().map(String::as_str));
    meant.map_or(otherwise.to_owned(), |neighbour| format!("did you mean `{neighbour}`?"))
}

/// The entries of a folder that are not hidden, sorted; none if it cannot be read.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let visible = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut paths: Vec<PathBuf> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// The `.json` files directly in a folder, sorted.
pub fn json_files(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    entries(folder).into_iter().filter(|path| path.extension().is_some_and(|extension| extension == "json"))
}

/// Drops `.` and `..` as a URL would, so that one file has one path.
fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = normal.pop(),
            other => normal.push(other),
        }
    }
    normal
}

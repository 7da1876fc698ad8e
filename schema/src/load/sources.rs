//! The files that have been read, and the problems found in them.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde_json::Value;
use wahook_runtime::support::Document;
use wahook_runtime::{Options, Position};

use super::files::{Files, is_form_file, normalize, reason};
use super::place::{FileId, Place};
use crate::problem::{Problem, Problems};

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
    pub(crate) store: Files,
    files: Vec<File>,
    by_path: HashMap<PathBuf, Option<FileId>>,
    inputs: Vec<PathBuf>,
    problems: Mutex<Vec<Problem>>,
}

impl Sources {
    /// Reads from disk.
    pub fn new(base: &Path) -> Self {
        Self::with_files(base, Files::default())
    }

    /// Reads from `files`.
    pub fn with_files(base: &Path, files: Files) -> Self {
        let base = normalize(&std::path::absolute(base).unwrap_or_else(|_| base.to_owned()));
        Self {
            store: files.under(&base),
            base,
            files: Vec::new(),
            by_path: HashMap::new(),
            inputs: Vec::new(),
            problems: Mutex::default(),
        }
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
        let text = self.store.read(&path).map_err(Unread::Inaccessible)?;
        self.inputs.push(path.clone());
        let parse = if is_form_file(&path) { Document::parse_form } else { Document::parse };
        let parsed = parse(&text, &Options::new()).map(|document| document.root().to_value());
        let id = parsed.is_ok().then_some(FileId(self.files.len()));
        self.by_path.insert(path.clone(), id);
        match parsed {
            Ok(json) => self.files.push(File { path, text, json }),
            Err(error) => self.reported().push(Problem {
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
            let remedy = self.store.instead_of(&self.absolute(path), remedy);
            self.report_file(path, format!("cannot read the file: {}", reason(error)), remedy);
        }
        read.ok()
    }

    /// The file at `path`, if it has been read.
    pub fn file(&self, path: &Path) -> Option<FileId> {
        *self.by_path.get(&self.absolute(path))?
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
        self.reported().push(Problem {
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
        self.reported().push(problem);
    }

    /// Whether anything has been reported.
    pub fn has_problems(&self) -> bool {
        !self.reported().is_empty()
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
        Problems::new(self.reported().clone(), self.inputs.clone())
    }

    fn reported(&self) -> MutexGuard<'_, Vec<Problem>> {
        self.problems.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

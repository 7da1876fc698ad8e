//! The files that have been read, and the problems found in them.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::Value;
use wahook_runtime::support::Document;

use super::files::{Files, is_form_file, normalize, reason};
use super::lines::{self, FILE_LIMITS};
use super::place::{FileId, Place};
use super::yaml;
use crate::problem::{Problem, Problems};

struct File {
    path: PathBuf,
    /// As JSON, whatever the file holds.
    text: Vec<u8>,
    json: Arc<Value>,
}

/// Problems by the file that they point into. Those in a file get their lines when they are handed out.
type Findings = Mutex<HashMap<Option<FileId>, Vec<Problem>>>;

/// Why a file gave no JSON.
pub(crate) enum Unread {
    /// The caller knows best who asked for the file, and reports this.
    Inaccessible(io::Error),
    /// Reported already.
    Malformed,
}

/// The files read so far, and the problems found in them.
#[derive(Default)]
pub struct Sources {
    /// Paths in messages are relative to this folder.
    base: PathBuf,
    pub(crate) store: Files,
    files: Vec<File>,
    by_path: HashMap<PathBuf, Option<FileId>>,
    inputs: Vec<PathBuf>,
    problems: Findings,
    notes: Findings,
}

impl Sources {
    /// Reads from disk.
    pub fn new(base: &Path) -> Self {
        Self::with_files(base, Files::default())
    }

    /// Reads from `files`.
    pub fn with_files(base: &Path, files: Files) -> Self {
        let base = normalize(&std::path::absolute(base).unwrap_or_else(|_| base.to_owned()));
        Self { store: files.under(&base), base, ..Self::default() }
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
        let parsed = parse(&path, text).map_err(|(line, message, remedy)| {
            let (file, remedy) = (self.shown(&path).to_owned(), remedy.to_owned());
            let problem = Problem { file, line, pointer: String::new(), message, remedy };
            locked(&self.problems).entry(None).or_default().push(problem);
        });
        let id = parsed.is_ok().then_some(FileId(self.files.len()));
        self.by_path.insert(path, id);
        self.files.extend(parsed);
        id.ok_or(Unread::Malformed)
    }

    /// Takes in a schema that lies in no file. Its `path` is relative, and so no file's.
    pub(crate) fn add_built_in(&mut self, path: PathBuf, json: Arc<Value>) -> FileId {
        if let Some(Some(known)) = self.by_path.get(&path) {
            return *known;
        }
        self.by_path.insert(path.clone(), Some(FileId(self.files.len())));
        self.files.push(File { path, text: Vec::new(), json });
        FileId(self.files.len() - 1)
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

    /// The file's name without `.json`, `.yaml` or `.schema.json`.
    pub fn stem(&self, file: FileId) -> String {
        let name = self.path(file).file_name().unwrap_or_default().to_string_lossy();
        let stem = [".json", ".yaml", ".yml"].iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(&name);
        stem.strip_suffix(".schema").unwrap_or(stem).to_owned()
    }

    /// The file's content, for a caller that goes on to read other files.
    pub(crate) fn content(&self, file: FileId) -> Arc<Value> {
        Arc::clone(&self.files[file.0].json)
    }

    /// The value at a place, if there is one.
    pub fn get(&self, place: &Place) -> Option<&Value> {
        place.within(&self.files[place.file.0].json)
    }

    /// The value at a place that is known to exist.
    pub fn value(&self, place: &Place) -> &Value {
        self.get(place).unwrap_or(&Value::Null)
    }

    /// The places of the members of the object at `place`, if there is one.
    pub fn members(&self, place: &Place) -> Vec<Place> {
        self.value(place).as_object().into_iter().flatten().map(|(key, _)| place.join(key)).collect()
    }

    /// Records a problem with the value at `place`.
    pub fn report(&self, place: &Place, message: impl Into<String>, remedy: impl Into<String>) {
        self.record(&self.problems, place, message.into(), remedy.into());
    }

    /// Records that the value at `place` has less effect than its author may think. That refuses nothing.
    pub fn note(&self, place: &Place, message: impl Into<String>, remedy: impl Into<String>) {
        self.record(&self.notes, place, message.into(), remedy.into());
    }

    /// Forgets the problems at some places.
    pub(crate) fn excuse(&self, is_excused: impl Fn(&Place) -> bool) {
        locked(&self.problems).retain(|file, problems| {
            problems.retain(|problem| {
                file.is_none_or(|file| !is_excused(&Place { file, pointer: problem.pointer.clone() }))
            });
            !problems.is_empty()
        });
    }

    fn record(&self, findings: &Findings, place: &Place, message: String, remedy: String) {
        let (file, pointer) = (self.shown(self.path(place.file)).to_owned(), place.pointer.clone());
        let problem = Problem { file, line: None, pointer, message, remedy };
        locked(findings).entry(Some(place.file)).or_default().push(problem);
    }

    /// Reports a file or folder that has no content to point into.
    pub fn report_file(&self, path: &Path, message: impl Into<String>, remedy: impl Into<String>) {
        let file = self.shown(&self.absolute(path)).to_owned();
        let problem =
            Problem { file, line: None, pointer: String::new(), message: message.into(), remedy: remedy.into() };
        locked(&self.problems).entry(None).or_default().push(problem);
    }

    /// Whether anything has been reported.
    pub fn has_problems(&self) -> bool {
        !locked(&self.problems).is_empty()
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
        Problems::new(self.with_lines(&self.problems), self.inputs.clone())
    }

    /// All notes so far, by file and line.
    pub fn notes(&self) -> Vec<Problem> {
        Problems::new(self.with_lines(&self.notes), Vec::new()).iter().cloned().collect()
    }

    /// How many problems have been reported.
    pub(crate) fn problem_count(&self) -> usize {
        locked(&self.problems).values().map(Vec::len).sum()
    }

    fn with_lines(&self, findings: &Findings) -> Vec<Problem> {
        let mut all = Vec::new();
        for (file, problems) in locked(findings).iter() {
            let pointers: Vec<&str> = problems.iter().map(|problem| problem.pointer.as_str()).collect();
            let lines = file.map(|file| lines::of(&self.files[file.0].text, &pointers)).unwrap_or_default();
            all.extend(problems.iter().enumerate().map(|(index, problem)| Problem {
                line: lines.get(index).copied().or(problem.line),
                ..problem.clone()
            }));
        }
        all
    }
}

fn locked<T>(findings: &Mutex<T>) -> MutexGuard<'_, T> {
    findings.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The file, or else the line at fault, a message and a remedy.
fn parse(path: &Path, mut text: Vec<u8>) -> Result<File, (Option<usize>, String, &'static str)> {
    // JSON under such a name is YAML too, and was read before YAML was.
    let is_yaml = path.extension().is_some_and(|ending| ending == "yaml" || ending == "yml")
        && Document::parse(&text, &FILE_LIMITS).is_err();
    if is_yaml {
        let remedy = "save the file as one document of UTF-8 YAML that JSON could hold";
        let yaml = str::from_utf8(&text).map_err(|_| (None, "not YAML: the text is not UTF-8".to_owned(), remedy))?;
        let json =
            yaml::to_json(yaml).map_err(|error| (Some(error.line), format!("not YAML: {}", error.message), remedy));
        text = json?.into_bytes();
    }
    let read = if is_form_file(path) { Document::parse_form } else { Document::parse };
    let json = read(&text, &FILE_LIMITS).map(|document| document.root().to_value()).map_err(|error| {
        let remedy = "save the file as UTF-8 JSON, without comments or trailing commas";
        (error.position().map(|position| position.line), error.to_string(), remedy)
    })?;
    Ok(File { path: path.to_owned(), text, json: Arc::new(json) })
}

//! A schema folder with changes that are held in memory until all of them are known to be good.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::{fmt, fs};

use serde_json::Value;
use wahook_runtime::support::pointer;
use wahook_schema::Draft;
use wahook_schema::load::{Files, MANIFEST, normalize};
use wahook_schema::resolve::SchemaId;

use super::commit::{self, File};
use super::print::{Keys, Style};
use super::text::{self, Edit};
use crate::error::{Error, Result};
use crate::schema::Schema;
use crate::sync::conventions::{ROOT_SCHEMA, first_file};

/// The object or array that an edit changes. It is named by its file's path, which holds from one graph to the next.
pub(crate) struct Target {
    pub file: PathBuf,
    pointer: String,
}

impl Target {
    pub fn of(schema: &Schema, id: SchemaId) -> Self {
        Self { file: schema.file(id).to_owned(), pointer: schema.graph[id].place.pointer.clone() }
    }

    /// The whole of a file.
    pub fn root(file: PathBuf) -> Self {
        Self { file, pointer: String::new() }
    }

    pub fn child(&self, key: &str) -> Self {
        Self { file: self.file.clone(), pointer: pointer::join(&self.pointer, key) }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", self.file.display(), self.pointer)
    }
}

/// The folder that holds the providers' folders.
#[derive(Debug, Clone)]
pub(crate) struct WorkingCopy {
    /// Absolute, as are the paths of all files.
    pub root: PathBuf,
    /// The dialect of new schema files, which must be that of their provider.
    pub draft: Draft,
    files: BTreeMap<PathBuf, File>,
}

impl WorkingCopy {
    pub fn new(root: &Path) -> Result<Self> {
        let absolute = fs::canonicalize(root).or_else(|_| std::path::absolute(root));
        let root = normalize(&absolute.map_err(|error| Error::new(root.display(), error))?);
        Ok(Self { root, draft: Draft::default(), files: BTreeMap::new() })
    }

    pub fn exists(&self, file: &Path) -> bool {
        self.files.contains_key(file) || file.symlink_metadata().is_ok()
    }

    /// The changed files, and whether each is new.
    pub fn changes(&self) -> impl Iterator<Item = (&Path, bool)> {
        self.files.iter().map(|(path, file)| (path.as_path(), file.original.is_none()))
    }

    pub fn read(&self, file: &Path) -> Result<Value> {
        let text = self.text(file)?;
        serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|error| Error::new(file.display(), error))
    }

    /// What stands at the target now, or null.
    pub fn get(&self, target: &Target) -> Result<Value> {
        Ok(self.read(&target.file)?.pointer_mut(&target.pointer).map(Value::take).unwrap_or_default())
    }

    /// The graph of the provider in this folder.
    pub fn schema(&self, folder: &Path) -> Result<Schema> {
        let manifest = self.read(&folder.join(MANIFEST))?;
        let root = normalize(&folder.join(manifest["schema"].as_str().unwrap_or(ROOT_SCHEMA)));
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let edited = self.files.iter().map(|(path, file)| (path.clone(), file.text.clone()));
        Schema::load(&name, &root, Files::over_disk(edited), &|file| file.display().to_string())
    }

    /// The folder directly under the root that holds this file.
    pub fn folder_of(&self, file: &Path) -> PathBuf {
        let mut above = file.ancestors().skip(1);
        above.find(|folder| folder.parent() == Some(&self.root)).or(file.parent()).unwrap_or(&self.root).to_owned()
    }

    /// `folder/stem.json`, with a number added if that is taken.
    pub fn vacant(&self, folder: &Path, stem: &str) -> PathBuf {
        first_file(folder, stem, |file| !self.exists(file))
    }

    pub fn create(&mut self, file: &Path, content: &Value, keys: Keys) {
        self.create_text(file, Style::DEFAULT.document(content, keys));
    }

    pub fn create_text(&mut self, file: &Path, text: String) {
        self.files.insert(file.to_owned(), File { original: None, text });
    }

    pub fn create_schema(&mut self, file: &Path, mut schema: Value) {
        if let Value::Object(keywords) = &mut schema {
            keywords.insert("$schema".to_owned(), self.draft.uri().into());
        }
        self.create(file, &schema, Keys::Keywords);
    }

    pub fn edit(&mut self, target: &Target, edit: Edit<'_>) -> Result<()> {
        let before = self.text(&target.file)?;
        let text = text::apply(&before, &target.pointer, &edit)
            .ok_or_else(|| Error::new(target, "is not written in a way that can be edited; change it by hand"))?;
        let file =
            self.files.entry(target.file.clone()).or_insert(File { original: Some(before), text: String::new() });
        file.text = text;
        if file.original.is_none() {
            // A new file has no layout to keep.
            let content = self.read(&target.file)?;
            self.create(&target.file, &content, Keys::Keywords);
        }
        Ok(())
    }

    /// Writes all the changes, or none.
    pub fn commit(&self) -> Result<()> {
        commit::write_all(&self.files)
    }

    pub fn text(&self, file: &Path) -> Result<String> {
        match self.files.get(file) {
            Some(file) => Ok(file.text.clone()),
            None => fs::read_to_string(file).map_err(|error| Error::new(file.display(), error)),
        }
    }
}

/// The `$ref` by which the file `from` reaches the file `to`.
pub(crate) fn reference(from: &Path, to: &Path) -> String {
    let folder = from.parent().unwrap_or(from);
    let shared = folder.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let steps: Vec<_> = up.chain(to.components().skip(shared)).map(|c| c.as_os_str().to_string_lossy()).collect();
    steps.join("/")
}

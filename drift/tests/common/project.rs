//! A temporary folder with a `schemas` folder in it, for the tests of all the tools.
#![allow(dead_code, reason = "no test program uses all of it")]

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

pub struct Project(tempfile::TempDir);

impl Project {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn schemas(&self) -> PathBuf {
        self.root().join("schemas")
    }

    pub fn write(&self, path: &str, text: impl ToString) {
        let path = self.root().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text.to_string()).unwrap();
    }

    /// Writes a file of the schema folder.
    pub fn put(&self, file: &str, text: impl ToString) {
        self.write(&format!("schemas/{file}"), text);
    }

    /// Writes a provider that has one schema file.
    pub fn put_provider(&self, name: &str, webhook: impl ToString) {
        self.put(&format!("{name}/provider.json"), json!({ "name": name }));
        self.put(&format!("{name}/webhook.json"), webhook);
    }

    /// Reads a file of the schema folder.
    pub fn get(&self, file: &str) -> Value {
        fs::read_to_string(self.schemas().join(file)).unwrap().trim_start_matches('\u{feff}').parse().unwrap()
    }
}

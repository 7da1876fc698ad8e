//! The generator on schemas that are not the built-in providers', and the macros.

mod bodies;
mod branches;
mod coverage;
mod dialects;
mod features;
mod formats;
mod idiomatic;
mod open_api;
mod outside;
mod providers;
mod robustness;
mod roundabout;
mod schemes;
mod serde_impls;
mod stability;

use std::path::PathBuf;

use serde_json::Value;
use wahook_codegen::{Generator, Module, Problems};

/// A file or folder under `tests/schemas`.
fn schema_path(name: &str) -> PathBuf {
    wahook_tests::checkout().join("tests/schemas").join(name)
}

fn read_json(path: &std::path::Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// A temporary folder that holds these files.
fn folder_of(files: &[(&str, String)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (path, text) in files.iter().map(|(name, text)| (folder.path().join(name), text)) {
        std::fs::create_dir_all(path.parent().unwrap()).and_then(|()| std::fs::write(&path, text)).unwrap();
    }
    folder
}

/// The source for the first of these files, with the root type `Root`.
fn generate_files(files: &[(&str, String)]) -> Result<String, Problems> {
    module_of(Generator::new(), files).map(|module| module.source())
}

fn module_of(generator: Generator, files: &[(&str, String)]) -> Result<Module, Problems> {
    generator.relative_to(folder_of(files).path()).types(files[0].0, "Root")
}

fn generate(schema: &Value) -> Result<String, Problems> {
    generate_files(&[("schema.json", schema.to_string())])
}

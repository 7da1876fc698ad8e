//! A provider that is compiled into the program, so that a page can be compared with it where its folder is not.

use std::{fs, io};

use serde_json::json;
use tempfile::TempDir;
use wahook_runtime::Definition;

/// A schema folder that holds the provider's schemas as one file. It serves to compare, not to edit: the manifest
/// lacks the signature schemes.
pub fn schema_folder(provider: &Definition) -> io::Result<TempDir> {
    let schemas = TempDir::new()?;
    let folder = schemas.path().join(provider.name());
    let manifest = json!({ "name": provider.name(), "encoding": if provider.sends_forms() { "form" } else { "json" } });
    fs::create_dir(&folder)?;
    fs::write(folder.join("provider.json"), manifest.to_string())?;
    fs::write(folder.join("webhook.json"), provider.schema())?;
    Ok(schemas)
}

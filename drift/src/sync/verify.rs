//! The last word on an edit is an independent validator's.

use std::path::Path;

use serde_json::Value;
use wahook_schema::load::entries;
use wahook_schema::resolve::bundle;

use super::conventions::EXAMPLES;
use super::edit::WorkingCopy;
use super::sample::Sample;
use crate::error::{Error, Result};
use crate::schema::Schema;

pub(super) struct Validator(jsonschema::Validator);

impl Validator {
    pub fn new(schema: &Schema) -> Result<Self> {
        let built = jsonschema::options().should_validate_formats(true).build(&bundle(&schema.graph, schema.root));
        built.map(Self).map_err(|error| Error::new(schema.file(schema.root).display(), error))
    }

    /// The keyword that a payload breaks, as a pointer within its file. Its values and keys are not for showing.
    pub fn fault(&self, payload: &Value) -> Option<String> {
        let in_bundle = self.0.validate(payload).err()?.schema_path().to_string();
        let in_file = in_bundle.strip_prefix("/$defs/").and_then(|rest| rest.split_once(".json/"));
        Some(in_file.map_or(in_bundle.clone(), |(_, pointer)| format!("/{pointer}")))
    }
}

/// Checks that every input is valid now, and that no example of the provider's has become invalid.
pub(super) fn inputs_and_examples(
    copy: &WorkingCopy,
    schema: &Schema,
    folder: &Path,
    samples: &[Sample],
) -> Result<()> {
    let validator = Validator::new(schema)?;
    for sample in samples {
        if let Some(keyword) = validator.fault(&sample.payload) {
            return Err(Error::new(&sample.location, format!("breaks `{keyword}`, which only a person can loosen")));
        }
    }
    for file in entries(&folder.join(EXAMPLES)) {
        let Ok(example) = copy.read(&file) else { continue };
        if let Some(keyword) = validator.fault(&example)
            && Validator::new(&WorkingCopy::new(&copy.root)?.schema(folder)?)?.fault(&example).is_none()
        {
            return Err(Error::new(file.display(), format!("would break `{keyword}` after the edits")));
        }
    }
    Ok(())
}

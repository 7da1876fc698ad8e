//! The end of a plan: each new event gets an example, and an independent validator has the last word on the edits.
//!
//! The examples are made up, so that no value of a payload reaches the folder.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;
use wahook_runtime::Options;
use wahook_runtime::support::Document;
use wahook_schema::load::{MANIFEST, entries};
use wahook_schema::resolve::bundle;

use super::conventions::{EXAMPLES, first_file};
use super::edit::{Edit, Keys, Target, WorkingCopy};
use super::input::Inputs;
use super::new_examples::Source;
use super::sample::{Note, Sample};
use crate::error::{Error, Result};
use crate::report::Location;
use crate::schema::Schema;

const ESCAPED_IN_A_FORM: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

/// Has the manifest allow form bodies, if an input brings the provider's first.
pub(super) fn allow_forms(copy: &mut WorkingCopy, folder: &Path, inputs: &Inputs) -> Result<Option<Note>> {
    if !inputs.has_forms || sends_forms(copy, folder)? {
        return Ok(None);
    }
    copy.edit(&Target::root(folder.join(MANIFEST)), Edit::Set("encoding", "form".into()))?;
    let text = r#"a body is a form, so the manifest needs "encoding": "form""#.to_owned();
    Ok(Some(Note { location: Location::of(inputs), text }))
}

fn sends_forms(copy: &WorkingCopy, folder: &Path) -> Result<bool> {
    Ok(copy.read(&folder.join(MANIFEST))?["encoding"] == "form")
}

/// An example's payload, from a form or from JSON.
fn parse(text: &str) -> Option<Value> {
    let body = text.trim_start_matches('\u{feff}').as_bytes();
    Some(Document::parse_form(body, &Options::default()).ok()?.root().to_value())
}

/// The form body that is read as this payload, if there is one.
fn as_form(payload: &Value) -> Option<String> {
    let mut fields = Vec::new();
    for (name, values) in payload.as_object()? {
        for value in values.as_array().map_or(std::slice::from_ref(values), Vec::as_slice) {
            let [name, value] = [name, value.as_str()?].map(|text| utf8_percent_encode(text, ESCAPED_IN_A_FORM));
            fields.push(format!("{name}={value}"));
        }
    }
    Some(fields.join("&") + "\n").filter(|form| parse(form).as_ref() == Some(payload))
}

/// Makes up an example of each new event, in the folder of the provider that has the event's file.
pub(super) fn add_examples(
    copy: &mut WorkingCopy,
    own_folder: &Path,
    inputs: &Inputs,
    samples: &[Sample],
) -> Result<Vec<Note>> {
    let mut notes = Vec::new();
    let new: BTreeSet<PathBuf> = copy.changes().filter(|(_, is_new)| *is_new).map(|(file, _)| file.into()).collect();
    let folders: BTreeSet<_> = new.iter().map(|file| copy.folder_of(file)).collect();
    for folder in folders.iter().filter(|folder| copy.exists(&folder.join(MANIFEST))).collect::<Vec<_>>() {
        let schema = copy.schema(folder)?;
        let validator = Validator::new(&schema)?;
        let is_new_provider = folder == own_folder && new.contains(&folder.join(MANIFEST));
        let samples = if is_new_provider { samples } else { &[] };
        let source = Source { specs: &inputs.specs, samples, is_new_provider, are_captures: inputs.pages.is_empty() };
        let sends_forms = sends_forms(copy, folder)?;
        for (name, payload) in source.examples(&schema, &new, &|payload| validator.fault(payload).is_none()) {
            let is_vacant = |file: &Path| !copy.exists(file) && !copy.exists(&file.with_extension("form"));
            let file = first_file(&folder.join(EXAMPLES), &name, is_vacant);
            match payload {
                Some(payload) if sends_forms && let Some(form) = as_form(&payload) => {
                    copy.create_text(&file.with_extension("form"), form);
                }
                Some(payload) => copy.create(&file, &payload, Keys::Data),
                None => notes.push(Note {
                    location: Location::of(file.display()),
                    text: "no valid example could be made up; write one by hand".to_owned(),
                }),
            }
        }
    }
    Ok(notes)
}

struct Validator(jsonschema::Validator);

impl Validator {
    fn new(schema: &Schema) -> Result<Self> {
        let built = jsonschema::options().should_validate_formats(true).build(&bundle(&schema.graph, schema.root));
        built.map(Self).map_err(|error| Error::new(schema.file(schema.root).display(), error))
    }

    /// The keyword that a payload breaks, as a pointer within its file. Its values and keys are not for showing.
    fn fault(&self, payload: &Value) -> Option<String> {
        let in_bundle = self.0.validate(payload).err()?.schema_path().to_string();
        let in_file = in_bundle.strip_prefix("/$defs/").and_then(|rest| rest.split_once(".json/"));
        Some(in_file.map_or(in_bundle.clone(), |(_, pointer)| format!("/{pointer}")))
    }
}

/// Checks that every input is valid now, and that no example of the provider's has become invalid.
pub(super) fn verify(copy: &WorkingCopy, schema: &Schema, folder: &Path, samples: &[Sample]) -> Result<()> {
    let validator = Validator::new(schema)?;
    for sample in samples {
        if let Some(keyword) = validator.fault(&sample.payload) {
            return Err(Error::new(&sample.location, format!("breaks `{keyword}`, which only a person can loosen")));
        }
    }
    for file in entries(&folder.join(EXAMPLES)) {
        let Some(example) = copy.text(&file).ok().and_then(|text| parse(&text)) else { continue };
        if let Some(keyword) = validator.fault(&example)
            && Validator::new(&WorkingCopy::new(&copy.root)?.schema(folder)?)?.fault(&example).is_none()
        {
            return Err(Error::new(file.display(), format!("would break `{keyword}` after the edits")));
        }
    }
    Ok(())
}

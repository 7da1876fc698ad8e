//! Gives each new event an example that is made up, so that no value of a payload reaches the folder.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use wahook_schema::load::MANIFEST;

use super::conventions::{EVENTS, EXAMPLES, is_file_name, is_in};
use super::edit::{Keys, WorkingCopy};
use super::example::{Event, Example};
use super::verify::Validator;
use crate::error::{Error, Result};

/// How many optional fields deep an example goes.
const EXAMPLE_DEPTH: usize = 3;

/// Makes up an example of each new event, in the folder of the provider that has the event's file.
pub(super) fn add(copy: &mut WorkingCopy, own_folder: &Path) -> Result<()> {
    let new: BTreeSet<PathBuf> = copy.changes().filter(|(_, is_new)| *is_new).map(|(file, _)| file.into()).collect();
    let folders: BTreeSet<_> = new.iter().map(|file| copy.folder_of(file)).collect();
    for folder in folders.iter().filter(|folder| copy.exists(&folder.join(MANIFEST))).collect::<Vec<_>>() {
        let schema = copy.schema(folder)?;
        let validator = Validator::new(&schema)?;
        let mut wanted = Vec::new();
        for event in Event::all(&schema) {
            let view = schema.view(event.branch);
            let mut files = view.members().iter().map(|id| schema.file(*id));
            if let Some(file) = files.find(|file| is_in(file, EVENTS) && new.contains(*file)) {
                let tag = event.tags().first().map(String::as_str).filter(|tag| is_file_name(tag));
                let name = tag.map_or_else(|| file.file_stem().unwrap_or_default().to_string_lossy(), Into::into);
                wanted.push((name, Example::of(&schema, event, None)));
            }
        }
        if wanted.is_empty() && folder == own_folder && new.contains(&folder.join(MANIFEST)) {
            wanted.push(("webhook".into(), Example::any(&schema)));
        }
        for (name, example) in wanted {
            let file = copy.vacant(&folder.join(EXAMPLES), &name);
            let mut payloads = (0..=EXAMPLE_DEPTH).rev().map(|optional| example.payload(optional));
            let payload = payloads.find(|payload| validator.fault(payload).is_none());
            let payload = payload.ok_or_else(|| Error::new(file.display(), "no valid example could be made up"))?;
            copy.create(&file, &payload, Keys::Data);
        }
    }
    Ok(())
}

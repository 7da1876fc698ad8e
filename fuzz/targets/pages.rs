//! Any page is read, or refused with a reason, both by `sync` and by `new`.

#![no_main]

use std::fs;
use std::path::Path;

use wahook_drift::sync::{Inputs, Plan};

libfuzzer_sys::fuzz_target!(|page: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    // The length chooses the kind of file, so that a saved page is an input as it stands.
    let file = folder.path().join(["page.md", "page.mdx", "page.html", "page.txt"][page.len() % 4]);
    fs::write(&file, page).unwrap();
    let Ok(inputs) = Inputs::read(&[file], None) else { return };

    let known = Path::new(env!("CARGO_MANIFEST_DIR")).join("schemas");
    let plans = [Plan::sync(&known, "acme", &inputs), Plan::new_provider(folder.path(), "acme", &inputs, None)];
    for plan in plans {
        let said = plan.map_or_else(|error| error.to_string(), |plan| plan.report().to_string());
        assert!(!said.contains('\u{1b}'), "the page steers the terminal: {said:?}");
    }
});

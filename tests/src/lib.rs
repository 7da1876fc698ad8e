//! What the tests share.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use wahook::Provider;
use wahook::support::pointer;

/// The root of the checkout.
pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests lie in the checkout")
}

/// One file of a provider's `examples` folder.
pub struct Example {
    /// Whose it is.
    pub provider: Provider,
    /// The file's name without its extension.
    pub name: String,
    /// The file's content; for a form, its object as JSON.
    pub body: Vec<u8>,
}

impl Example {
    /// The content as a tree.
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).expect("an example is JSON")
    }
}

/// A provider's examples, by name.
pub fn examples_of(provider: Provider) -> Vec<Example> {
    let folder = checkout().join("schemas").join(provider.name()).join("examples");
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).expect("a provider has examples").flatten().map(|entry| entry.path()).collect();
    paths.sort();
    let read = |path: PathBuf| Example {
        provider,
        name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        body: as_json(provider, fs::read(&path).expect("an example is readable")),
    };
    paths.into_iter().map(read).collect()
}

fn as_json(provider: Provider, body: Vec<u8>) -> Vec<u8> {
    let document = provider.definition().document(&body, &wahook::Options::new()).expect("an example is a payload");
    if document.is_form() { document.root().source().into() } else { body.clone() }
}

/// Every provider's examples.
pub fn examples() -> Vec<Example> {
    Provider::ALL.iter().copied().flat_map(examples_of).collect()
}

/// The pointer of every value in `json`.
pub fn pointers(json: &Value) -> Vec<String> {
    let members = json.as_object().into_iter().flatten().map(|(key, member)| (pointer::join("", key), member));
    let items = json.as_array().into_iter().flatten().enumerate().map(|(index, item)| (format!("/{index}"), item));
    let mut all = vec![String::new()];
    for (step, child) in members.chain(items) {
        all.extend(pointers(child).iter().map(|rest| format!("{step}{rest}")));
    }
    // The same seed gives the same damage, whether or not `serde_json` keeps the order of keys.
    all.sort();
    all
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/receiving.md")]
mod receiving {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/store.md")]
mod store {}

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
mod readme {}

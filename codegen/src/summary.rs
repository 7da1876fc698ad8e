//! What a catalog's code was made from, for tools that compare two catalogs.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::{Value, json};
use wahook_schema::load::Signature;
use wahook_schema::resolve;

use crate::plan::{Plan, Provider, Root};

/// One provider of a [`Catalog`](crate::Catalog).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Its name.
    pub name: String,
    /// The Rust module of its types.
    pub module: String,
    /// Its manifest, as written.
    pub manifest: Value,
    /// Its signature scheme, in one spelling and with the defaults filled in.
    pub signature: Option<Value>,
    /// Its schemas as one document.
    pub schema: Value,
    /// The file behind each key that bundling added to that document's `$defs`, and under `""` the root file.
    pub files: BTreeMap<String, PathBuf>,
    /// Its events by name, each with the event types that it can become.
    pub events: BTreeMap<String, Vec<String>>,
}

impl Summary {
    pub(crate) fn new(plan: &Plan, root: &Root, provider: &Provider) -> Self {
        Self {
            name: provider.manifest.name.clone(),
            module: plan.units[root.unit].module(),
            manifest: plan.graph.sources.value(&provider.manifest.place).clone(),
            signature: provider.manifest.signature.as_ref().map(spelled_out),
            schema: provider.bundle.clone(),
            files: resolve::bundled_files(&plan.graph, root.schema),
            events: provider.events.iter().map(|event| (event.name.clone(), event.types.clone())).collect(),
        }
    }
}

fn spelled_out(signature: &Signature) -> Value {
    match signature {
        Signature::Body { header, prefix } => json!({ "header": header.to_lowercase(), "prefix": prefix }),
        Signature::Timestamped { header, time_key, signature_key, tolerance_seconds } => json!({
            "header": header.to_lowercase(),
            "time_key": time_key,
            "signature_key": signature_key,
            "tolerance_seconds": tolerance_seconds,
        }),
    }
}

//! What a catalog's code is made from, for the tool that compares two versions of it.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use wahook_schema::load::Signature;
use wahook_schema::resolve::{Graph, SchemaId};

use crate::emit;
use crate::mapping::Mappings;
use crate::plan::{Plan, Provider, Root};

/// A folder of providers, checked.
pub struct Summary {
    /// All their schemas.
    pub graph: Graph,
    /// The providers, by name.
    pub providers: BTreeMap<String, ProviderSummary>,
    /// As [`Catalog::files`](crate::Catalog::files).
    pub files: BTreeMap<String, String>,
}

/// One provider of a [`Summary`].
pub struct ProviderSummary {
    /// The Rust module of its types.
    pub module: String,
    /// Its manifest, as written.
    pub manifest: Value,
    /// Its signature scheme, in one spelling and with the defaults filled in.
    pub signature: Option<Value>,
    /// The schema of its payloads.
    pub schema: SchemaId,
    /// Its mappings.
    pub mappings: Mappings,
    /// Its events by name, each with the event types that it can become.
    pub events: BTreeMap<String, Vec<String>>,
    /// The path of each field that its events leave out, with the reason.
    pub left_out: BTreeSet<(String, String)>,
}

impl Summary {
    pub(crate) fn new(plan: Plan) -> Self {
        let summarize = |(root, provider): (&Root, &Provider)| {
            let left_out = provider.coverage.left_out.values();
            let summary = ProviderSummary {
                module: plan.units[root.unit].module(),
                manifest: plan.graph.sources.value(&provider.manifest.place).clone(),
                signature: provider.manifest.signature.as_ref().map(spelled_out),
                schema: root.schema,
                mappings: Mappings::of(&plan.graph, &plan.units, root.schema),
                events: provider.events.iter().map(|event| (event.name.clone(), event.types.clone())).collect(),
                left_out: left_out
                    .flat_map(|(reason, unread)| unread.paths.iter().map(|path| (path.clone(), reason.clone())))
                    .collect(),
            };
            (provider.manifest.name.clone(), summary)
        };
        Self { providers: plan.providers().map(summarize).collect(), files: emit::tree(&plan), graph: plan.graph }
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

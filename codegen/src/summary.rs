//! What a catalog's code is made from, for the tool that compares two versions of it.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use wahook_schema::load::Scheme;
use wahook_schema::resolve::{Graph, SchemaId};

use crate::emit;
use crate::mapping::{Function, FunctionId, Mappings};
use crate::plan::{Plan, Provider, Root};

/// A folder of providers, checked.
pub struct Summary {
    /// All their schemas.
    pub graph: Graph,
    /// All their mappings, as they are run.
    pub functions: Vec<Function>,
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
    /// Its scheme, or the list of several, in one spelling and with the defaults filled in.
    pub signature: Option<Value>,
    /// The schema of its payloads.
    pub schema: SchemaId,
    /// Its schemas and mappings as one document.
    pub bundle: Value,
    /// The function that makes a payload's events.
    pub mapping: FunctionId,
    /// Its mappings, as they are written.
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
                signature: spelled_out(&provider.manifest.schemes),
                schema: root.schema,
                bundle: provider.bundle.clone(),
                mapping: provider.mapping,
                mappings: Mappings::of(&plan.graph, &plan.units, root.schema),
                events: provider.events.iter().map(|event| (event.name.clone(), event.types.clone())).collect(),
                left_out: left_out
                    .flat_map(|(reason, unread)| unread.paths.iter().map(|path| (path.clone(), reason.clone())))
                    .collect(),
            };
            (provider.manifest.name.clone(), summary)
        };
        let (providers, files) = (plan.providers().map(summarize).collect(), emit::tree(&plan));
        Self { providers, files, graph: plan.graph, functions: plan.functions }
    }
}

fn spelled_out(schemes: &[Scheme]) -> Option<Value> {
    let spell = |scheme: &Scheme| {
        let mut spelled = json!({ "header": scheme.header.to_lowercase() });
        if let (Value::Object(spelled), Value::Object(proof)) = (&mut spelled, json!(scheme.proof)) {
            spelled.extend(proof);
            spelled.extend((!scheme.is_signature()).then(|| ("name".to_owned(), json!(scheme.name))));
        }
        spelled
    };
    match schemes {
        [] => None,
        [only] => Some(spell(only)),
        _ => Some(schemes.iter().map(spell).collect()),
    }
}

//! What a catalog's code is made from, for the tool that compares two versions of it.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use wahook_schema::load::Scheme;
use wahook_schema::resolve::{Graph, SchemaId};

use crate::emit;
use crate::lower::{Definition, Shape};
use crate::mapping::{Function, FunctionId, Mappings};
use crate::plan::{Plan, Provider, Root};

/// A folder of providers, checked.
pub struct Summary {
    plan: Plan,
    /// The providers, by name.
    pub providers: BTreeMap<String, ProviderSummary>,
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
    /// Its schemas and mappings as one document. It is text, since the order of a mapping's keys counts.
    pub bundle: String,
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
                bundle: provider.bundle.to_string(),
                mapping: provider.mapping,
                mappings: Mappings::of(&plan.graph, &plan.units, root.schema),
                events: provider.events.iter().map(|event| (event.name.clone(), event.types.clone())).collect(),
                left_out: left_out
                    .flat_map(|(reason, unread)| unread.paths.iter().map(|path| (path.clone(), reason.clone())))
                    .collect(),
            };
            (provider.manifest.name.clone(), summary)
        };
        Self { providers: plan.providers().map(summarize).collect(), plan }
    }

    /// All their schemas.
    pub fn graph(&self) -> &Graph {
        &self.plan.graph
    }

    /// All their mappings, as they are run.
    pub fn functions(&self) -> &[Function] {
        &self.plan.functions
    }

    /// The generated modules, each with those whose types it may name, itself included.
    pub fn modules(&self) -> BTreeMap<String, BTreeSet<String>> {
        let units = &self.plan.units;
        let seen_by =
            |unit| units.ids().filter(|other| units.sees(unit, *other)).map(|it| units[it].module()).collect();
        units.ids().map(|unit| (units[unit].module(), seen_by(unit))).collect()
    }

    /// The source that declares each type of a module, with the stem of its file.
    pub fn declarations(&self, module: &str) -> Vec<(String, String)> {
        let unit = self.plan.units.ids().filter(|unit| self.plan.units[*unit].module() == module);
        let declarations = unit.flat_map(|unit| emit::declarations(&self.plan, unit));
        declarations.map(|(file, tokens)| (file, tokens.to_string())).collect()
    }

    /// For each type of a module, by name, the keys of its fields or the strings of its variants, in their order.
    pub fn json_names(&self, module: &str) -> BTreeMap<&str, Vec<&str>> {
        let own = self.plan.types.iter().filter(|definition| self.plan.units[definition.unit].module() == module);
        own.filter_map(|Definition { name, shape, .. }| match shape {
            Shape::Struct { fields, .. } => Some((&**name, fields.iter().map(|field| &*field.key).collect())),
            Shape::Strings(variants) => Some((&**name, variants.iter().map(|variant| &*variant.text).collect())),
            _ => None,
        })
        .collect()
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

//! Reads an OpenAPI file.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::Value;
use wahook_schema::load::{FileId, Files};
use wahook_schema::resolve::{SchemaId, View};

use super::convert::{Converter, Folder, ROOT_FILE};
use super::layout;
use crate::error::{Error, Result};
use crate::report::Location;
use crate::schema::Schema;

/// What an OpenAPI file says of a webhook.
pub(crate) struct Spec {
    pub(super) schema: Schema,
    pub(super) files: Folder,
    /// Whether the file has one object for all events, and so does not say which event has which property.
    pub(super) is_flat: bool,
    /// The file, with the webhook's pointer.
    origin: String,
    /// The same for each component, by the file that it became.
    origins: BTreeMap<FileId, String>,
}

impl Spec {
    pub fn read(name: &str, text: &str, pointer: Option<&str>) -> Result<Self> {
        let document = parse(name, text)?;
        let version = &document["openapi"];
        if !version.as_str().map_or_else(|| version.to_string(), Into::into).starts_with('3') {
            return Err(Error::new(name, "is not OpenAPI 3.0 or 3.1: `openapi` names no such version"));
        }
        let pointer = pointer.map(|pointer| pointer.trim_start_matches('#'));
        let Some(pointer) = pointer.filter(|pointer| !pointer.is_empty() && document.pointer(pointer).is_some()) else {
            let fault = pointer.map_or("the webhook's schema is not named".into(), |p| format!("nothing is at `#{p}`"));
            let remedy = format!("write `{name}#/components/schemas/{}`", likely_name(&document));
            return Err(Error::new(name, format!("{fault}; {remedy}")));
        };
        let (mut files, origins) = Converter::new(name, &document).run(pointer)?;
        let is_flat = layout::split_by_event(&load(name, &files, &origins)?, &mut files);
        let schema = load(name, &files, &origins)?;
        let origins =
            origins.into_iter().filter_map(|(path, origin)| Some((schema.graph.sources.file(&path)?, origin)));
        Ok(Self { origins: origins.collect(), schema, files, is_flat, origin: format!("{name}#{pointer}") })
    }

    /// The component that describes a value, or else the webhook's schema.
    pub fn location(&self, view: &View<'_>) -> Location {
        let component = view.members().iter().find_map(|id| self.component(*id));
        Location { source: component.unwrap_or(&self.origin).clone(), line: None }
    }

    /// The component that a schema refers to, or else the one that it stands in.
    fn component(&self, id: SchemaId) -> Option<&String> {
        let schema = &self.schema.graph[id];
        schema.conjuncts().last().and_then(|base| self.component(base)).or(self.origins.get(&schema.place.file))
    }
}

fn parse(name: &str, text: &str) -> Result<Value> {
    if text.trim_start().starts_with('{') {
        return serde_json::from_str(text).map_err(|error| Error::new(name, format!("not JSON: {error}")));
    }
    let options = serde_saphyr::options! {
        // In YAML 1.1, an enum's `no` or `on` would be a boolean.
        strict_booleans: true,
        with_snippet: false,
        budget: serde_saphyr::budget! { max_events: 20_000_000, max_nodes: 10_000_000, max_depth: 128 },
    };
    serde_saphyr::from_str_with_options(text, options).map_err(|error| Error::new(name, format!("not YAML: {error}")))
}

fn load(name: &str, files: &Folder, origins: &BTreeMap<PathBuf, String>) -> Result<Schema> {
    let texts = Files::in_memory(files.iter().map(|(path, schema)| (path.clone(), schema.to_string())));
    Schema::load(name, ROOT_FILE.as_ref(), texts, &|file| origins.get(file).map_or(name, |origin| origin).to_owned())
}

/// A component to suggest as the webhook's.
fn likely_name(document: &Value) -> &str {
    let names = document["components"]["schemas"].as_object().into_iter().flatten().map(|(name, _)| name.as_str());
    let is_likely = |name: &&str| ["event", "webhook"].iter().any(|word| name.to_lowercase().contains(word));
    names.filter(is_likely).min_by_key(|name| name.len()).unwrap_or("NAME")
}

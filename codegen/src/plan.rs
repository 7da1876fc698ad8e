//! Runs the stages up to `emit`: paths in, a [`Plan`] out, or else every problem that any stage found.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use serde_json::Value;
use wahook_schema::Settings;
use wahook_schema::load::{FileId, Manifest, Proof};
use wahook_schema::problem::Problems;
use wahook_schema::resolve::{self, Graph, Resolver, SchemaId, View};

use crate::lower::{Definition, Lowering, TypeId};
use crate::mapping::{Coverage, Function, FunctionId, ListedEvent, Mapper, Omissions, list_events};
use crate::units::{UnitId, Units, catalog_units};
use crate::{name, parallel};

const ROOT_TYPE: &str = "Webhook";

/// A schema whose type gets `parse` and `validate`.
pub(crate) struct Root {
    pub(crate) schema: SchemaId,
    pub(crate) unit: UnitId,
    pub(crate) ty: TypeId,
    pub(crate) provider: Option<Provider>,
}

pub(crate) struct Provider {
    pub(crate) manifest: Manifest,
    pub(crate) bundle: Value,
    pub(crate) mapping: FunctionId,
    pub(crate) events: Vec<ListedEvent>,
    pub(crate) content_kinds: BTreeSet<String>,
    pub(crate) coverage: Coverage,
}

/// A provider that has its type and mappings, and has yet to be checked as a whole.
struct Mapped {
    manifest: Manifest,
    schema: SchemaId,
    examples: Vec<FileId>,
    mapping: FunctionId,
    content_kinds: BTreeSet<String>,
    ty: TypeId,
}

/// All that is needed to emit code, checked.
pub(crate) struct Plan {
    pub(crate) graph: Graph,
    pub(crate) units: Units,
    pub(crate) types: Vec<Definition>,
    pub(crate) functions: Vec<Function>,
    pub(crate) roots: Vec<Root>,
    /// Whether types get constructors and further traits, which could clash with those that a user has written.
    pub(crate) has_conveniences: bool,
}

impl Plan {
    /// For one schema file, with a root type of this name or else of the file's.
    pub(crate) fn of_schema(settings: &Settings, file: &Path, root_name: Option<&str>) -> Result<Self, Problems> {
        let mut resolver = Resolver::new(settings);
        let schema = resolver.add_only(file, "check the path, which is relative to the crate's manifest");
        let mut graph = resolver.finish();
        name::check_requested(&graph);
        if let Some(unfit) = root_name.filter(|name| !name::is_type_name(name)) {
            let remedy = "start it with a capital letter, and avoid the names of Rust's prelude";
            graph.sources.report_file(file, format!("`{unfit}` cannot name the root type"), remedy);
        }
        let Some(schema) = schema else { return Err(graph.sources.problems()) };
        let place = graph[schema].place.clone();
        let own_name = if place.pointer.is_empty() { graph.stem(place.file) } else { name::of_schema(&graph, schema) };
        let root_name = &root_name.map_or_else(|| name::of_root(&own_name), str::to_owned);
        graph.rename(place.file, root_name);
        let units = Units::new(&graph, |_| root_name.to_owned());
        let mut lowering = Lowering::new(&graph, &units);
        let is_document = graph.is_open_api && place.pointer.is_empty();
        // Where the root's name is a component's, that component is meant.
        let mut components = graph[schema].definitions.iter().copied().filter(|_| is_document);
        let root = components.find(|id| name::of_root(&name::of_schema(&graph, *id)) == *root_name).unwrap_or(schema);
        let mut typed = vec![(root, lowering.root(root, root_name))];
        let definitions = lowering.definitions(schema);
        typed.extend(definitions.into_iter().filter(|_| is_document));
        let types = lowering.finish();
        graph.sources.verdict()?;

        let mut seen = HashSet::new();
        let typed = typed.into_iter().filter(|(_, ty)| seen.insert(*ty));
        let roots = typed.map(|(schema, ty)| Root { schema, unit: UnitId::default(), ty, provider: None }).collect();
        let has_conveniences = settings.idiomatic || graph.is_open_api;
        Ok(Self { graph, units, types, functions: Vec::new(), roots, has_conveniences })
    }

    /// For providers' folders. With a `catalog`, each folder in it is a unit; without, all is one.
    pub(crate) fn of_providers(
        settings: &Settings,
        folders: &[PathBuf],
        catalog: Option<&Path>,
    ) -> Result<Self, Problems> {
        let mut resolver = Resolver::new(settings);
        let mut found: Vec<(Manifest, SchemaId)> = Vec::new();
        for folder in folders {
            let Some(manifest) = Manifest::read(resolver.sources(), folder) else { continue };
            name::check_provider(resolver.sources(), &manifest);
            let schema = resolver
                .add(&folder.join(&manifest.schema), "create it, or name another file as `schema` in the manifest");
            found.extend(schema.map(|schema| (manifest, schema)));
        }
        let mut graph = resolver.finish();
        name::check_requested(&graph);
        found.iter().for_each(|(_, schema)| graph.rename(graph[*schema].place.file, ROOT_TYPE));
        let units = match catalog {
            Some(catalog) => catalog_units(&graph, &graph.sources.absolute(catalog), &found)?,
            None => {
                Units::new(&graph, |_| found.first().map(|(manifest, _)| manifest.name.clone()).unwrap_or_default())
            }
        };
        if found.is_empty() {
            return Err(graph.sources.problems());
        }
        // What others build on comes first, and so keeps the functions that they share.
        found.sort_by_key(|(_, schema)| units.reach(units.of(graph[*schema].place.file)));

        let is_sound = !graph.sources.has_problems();
        let mut read = |manifest| is_sound.then(|| resolve::read_examples(&mut graph.sources, manifest));
        let examples = Vec::from_iter(found.iter().map(|(manifest, _)| read(manifest).unwrap_or_default()));

        // Names and shared functions depend on the providers' order, so these stages take them in turn.
        let unit_of = |schema: SchemaId| units.of(graph[schema].place.file);
        let providers = found.iter().map(|(_, schema)| unit_of(*schema)).collect();
        let (mut lowering, mut mapper) = (Lowering::new(&graph, &units), Mapper::new(&graph, &units, providers));
        let mapped = Vec::from_iter(found.into_iter().zip(examples).map(|((manifest, schema), examples)| {
            let (mapping, content_kinds) = (mapper.provider(unit_of(schema), schema), mapper.take_content_kinds());
            Mapped { manifest, schema, examples, mapping, content_kinds, ty: lowering.root(schema, ROOT_TYPE) }
        }));
        let (types, functions, omissions) = (lowering.finish(), mapper.finish(), Omissions::read(&graph));

        let checked = parallel::map(&mapped, |&Mapped { ref manifest, schema, ref examples, mapping, .. }| {
            check_schemes(&graph, manifest, schema);
            let bundle = resolve::bundle(&graph, schema);
            resolve::check_examples(&graph.sources, &bundle, &graph[schema].place, examples, settings.assert_formats);
            let coverage = Coverage::of(&graph, &functions, &omissions, schema, mapping);
            (bundle, list_events(&graph, &functions, mapping), coverage)
        });
        let mut roots = Vec::from_iter(mapped.into_iter().zip(checked).map(|(mapped, (bundle, events, coverage))| {
            let Mapped { manifest, schema, mapping, content_kinds, ty, .. } = mapped;
            let provider = Provider { manifest, bundle, mapping, events, content_kinds, coverage };
            Root { schema, unit: unit_of(schema), ty, provider: Some(provider) }
        }));
        roots.sort_by_key(|root| root.unit);
        graph.sources.verdict()?;
        Ok(Self { graph, units, types, functions, roots, has_conveniences: settings.idiomatic })
    }

    /// Fails with the undecided fields of the providers that want every field decided.
    pub(crate) fn check_decided(&self) -> Result<(), Problems> {
        let deciding = self.providers().filter(|(_, provider)| provider.manifest.decide_fields);
        // A field that several providers share is reported for the first.
        let mut reported = BTreeSet::new();
        for (place, unread) in deciding.flat_map(|(_, provider)| &provider.coverage.undecided) {
            if reported.insert(place) {
                self.graph.sources.report(place, unread.to_string(), "map it, or say why not in `x-left-out`");
            }
        }
        self.graph.sources.verdict()
    }

    pub(crate) fn providers(&self) -> impl Iterator<Item = (&Root, &Provider)> {
        // The roots are all providers', or none is.
        self.roots.iter().map_while(|root| Some((root, root.provider.as_ref()?)))
    }
}

/// Reports each scheme that does not suit the provider's payloads.
fn check_schemes(graph: &Graph, manifest: &Manifest, root: SchemaId) {
    for scheme in &manifest.schemes {
        let (key, message, remedy) = match &scheme.proof {
            Proof::FieldToken { field } if !View::of(graph, [root]).secret_paths().contains(&vec![field.clone()]) => (
                "field",
                "the token would reach the events",
                "declare this top-level property with `\"x-secret\": true`",
            ),
            Proof::Hmac(hmac) if hmac.signs_url && !manifest.sends_forms && hmac.body_hash.is_none() => (
                "signs",
                "a JSON body has no fields to sign",
                "add `body_hash`, or `\"encoding\": \"form\"` to the manifest",
            ),
            _ => continue,
        };
        graph.sources.report(&scheme.place.join(key), message, remedy);
    }
}

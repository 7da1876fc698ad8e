//! Runs the stages up to `emit`, and holds what they decided.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use serde_json::Value;
use wahook_schema::Settings;
use wahook_schema::load::{FileId, Manifest};
use wahook_schema::problem::Problems;
use wahook_schema::resolve::{self, Graph, Resolver, SchemaId};

use crate::lower::{Lowering, TypeId, Types};
use crate::mapping::{Coverage, Function, FunctionId, Listed, Mapper, Omissions, list_events};
use crate::name::{self, Case};

/// The unit of files that lie in no folder of the catalog.
const LOOSE_FILES: &str = "common";
const ROOT_TYPE: &str = "Webhook";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct UnitId(usize);

/// A module of the output: one folder of a catalog, or all that a macro generates.
pub(crate) struct Unit {
    pub(crate) name: String,
    /// Itself and the units that its schemas refer to, directly or not.
    sees: BTreeSet<UnitId>,
}

impl Unit {
    pub(crate) fn module(&self) -> String {
        Case::Snake.apply(&self.name)
    }
}

pub(crate) struct Units {
    units: Vec<Unit>,
    by_file: HashMap<FileId, UnitId>,
}

impl std::ops::Index<UnitId> for Units {
    type Output = Unit;

    fn index(&self, id: UnitId) -> &Unit {
        &self.units[id.0]
    }
}

impl Units {
    fn new(graph: &Graph, name_of: impl Fn(FileId) -> String) -> Self {
        let files: BTreeSet<FileId> = graph.ids().map(|id| graph[id].place.file).collect();
        let names: Vec<String> = files.iter().map(|file| name_of(*file)).collect::<BTreeSet<_>>().into_iter().collect();
        let unit_of = |file: FileId| UnitId(names.partition_point(|name| *name < name_of(file)));
        let by_file: HashMap<FileId, UnitId> = files.iter().map(|file| (*file, unit_of(*file))).collect();
        let mut units: Vec<Unit> =
            names.iter().map(|name| Unit { name: name.clone(), sees: BTreeSet::new() }).collect();
        for file in files {
            units[by_file[&file].0].sees.extend(graph.files_from(file).iter().map(|reached| by_file[reached]));
        }
        // A module is built whole, so it also needs what the other files of a module that it uses need.
        for via in 0..units.len() {
            let beyond = units[via].sees.clone();
            units.iter_mut().filter(|unit| unit.sees.contains(&UnitId(via))).for_each(|unit| unit.sees.extend(&beyond));
        }
        Self { units, by_file }
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = UnitId> + use<> {
        (0..self.units.len()).map(UnitId)
    }

    pub(crate) fn of(&self, file: FileId) -> UnitId {
        self.by_file[&file]
    }

    pub(crate) fn sees(&self, unit: UnitId, other: UnitId) -> bool {
        self[unit].sees.contains(&other)
    }
}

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
    pub(crate) events: Vec<Listed>,
    pub(crate) content_kinds: BTreeSet<String>,
    pub(crate) coverage: Coverage,
}

/// All that is needed to emit code, checked.
pub(crate) struct Plan {
    pub(crate) graph: Graph,
    pub(crate) units: Units,
    pub(crate) types: Types,
    pub(crate) functions: Vec<Function>,
    pub(crate) roots: Vec<Root>,
}

impl Plan {
    /// For one schema file, with a root type of this name or else of the file's.
    pub(crate) fn of_schema(settings: &Settings, file: &Path, root_name: Option<&str>) -> Result<Self, Problems> {
        let mut resolver = Resolver::new(settings);
        let schema = resolver.add(file, "check the path, which is relative to the crate's manifest");
        let mut graph = resolver.finish();
        name::check_requested(&graph);
        if let Some(unfit) = root_name.filter(|name| !name::is_type_name(name)) {
            let remedy = "start it with a capital letter, and avoid the names of Rust's prelude";
            graph.sources.report_file(file, format!("`{unfit}` cannot name the root type"), remedy);
        }
        let Some(schema) = schema else { return Err(graph.sources.problems()) };
        let root_name = &root_name.map_or_else(|| name::of_root(&graph.stem(graph[schema].place.file)), str::to_owned);
        graph.rename(graph[schema].place.file, root_name);
        let units = Units::new(&graph, |_| root_name.to_owned());
        let mut lowering = Lowering::new(&graph, &units);
        let ty = lowering.root(schema, root_name);
        lowering.definitions(schema);
        let types = lowering.finish();
        graph.sources.verdict()?;
        let roots = vec![Root { schema, unit: UnitId::default(), ty, provider: None }];
        Ok(Self { graph, units, types, functions: Vec::new(), roots })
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
        found.sort_by_key(|(_, schema)| units[units.of(graph[*schema].place.file)].sees.len());

        let mut bundles = Vec::new();
        let is_sound = !graph.sources.has_problems();
        for (manifest, schema) in &found {
            let bundle = resolve::bundle(&graph, *schema);
            if is_sound {
                let (root, examples) =
                    (graph[*schema].place.clone(), graph.sources.folder(manifest.place.file).join("examples"));
                resolve::check_examples(&mut graph.sources, &bundle, &root, &examples, settings.assert_formats);
            }
            bundles.push(bundle);
        }

        let (mut lowering, mut mapper) = (Lowering::new(&graph, &units), Mapper::new(&graph, &units));
        let omissions = Omissions::read(&graph);
        let roots = found.into_iter().zip(bundles).map(|((manifest, schema), bundle)| {
            let unit = units.of(graph[schema].place.file);
            let mapping = mapper.provider(unit, schema);
            let events = list_events(&graph, mapper.functions(), mapping);
            let coverage = Coverage::of(&graph, mapper.functions(), &omissions, schema, mapping);
            let content_kinds = mapper.take_content_kinds();
            Root {
                schema,
                unit,
                ty: lowering.root(schema, ROOT_TYPE),
                provider: Some(Provider { manifest, bundle, mapping, events, content_kinds, coverage }),
            }
        });
        let mut roots: Vec<Root> = roots.collect();
        roots.sort_by_key(|root| root.unit);
        let (types, functions) = (lowering.finish(), mapper.finish());
        graph.sources.verdict()?;
        Ok(Self { graph, units, types, functions, roots })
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
        self.roots.iter().filter_map(|root| Some((root, root.provider.as_ref()?)))
    }
}

/// A unit for each folder of the catalog. Its name becomes a module's and a feature's, so it must suit both.
fn catalog_units(graph: &Graph, catalog: &Path, providers: &[(Manifest, SchemaId)]) -> Result<Units, Problems> {
    let sources = &graph.sources;
    let folder_of = |file: FileId| {
        let folder = sources.folder(file).strip_prefix(catalog).ok().and_then(|within| within.iter().next());
        folder.map_or(LOOSE_FILES.to_owned(), |folder| folder.to_string_lossy().into_owned())
    };
    let units = Units::new(graph, folder_of);
    let is_unfit = |unit: &&Unit| !name::is_provider_name(&unit.name) || name::is_taken_module(&unit.name);
    for unit in units.units.iter().filter(is_unfit) {
        let remedy = "rename it: lower-case letters, digits and hyphens, and no keyword or module of `wahook`";
        sources.report_file(&catalog.join(&unit.name), "this folder cannot name a module", remedy);
    }
    let mut is_sound = true;
    for (manifest, schema) in providers {
        let folder = folder_of(manifest.place.file);
        if manifest.name != folder {
            sources.report(
                &manifest.place.join("name"),
                "the name differs from the folder's",
                format!("use `{folder}`, or rename the folder"),
            );
        }
        if folder_of(graph[*schema].place.file) != folder {
            is_sound = false;
            sources.report(
                &manifest.place.join("schema"),
                "the root schema lies in another folder",
                "add one here, with a `$ref` to it",
            );
        }
    }
    if is_sound { Ok(units) } else { Err(sources.problems()) }
}

//! Stage 4: a graph in, the modules of the output out, each with the others that it may name.
//!
//! With `schemas/acme/webhook.json` referring to `schemas/shared/text.json`, the units are `acme` and `shared`, and
//! `acme` sees both.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use wahook_schema::Problems;
use wahook_schema::load::{FileId, Manifest};
use wahook_schema::resolve::{Graph, SchemaId};

use crate::name::{self, Case};

/// The unit of files that lie in no folder of the catalog.
const LOOSE_FILES: &str = "common";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct UnitId(usize);

/// A module of the output: one folder of a catalog, or all that a macro generates.
pub(crate) struct Unit {
    pub(crate) name: String,
    /// Itself and the units that its schemas refer to, directly or not.
    sees: BTreeSet<UnitId>,
}

impl Unit {
    /// An identifier cannot start with digits, so they go to its end: `360dialog` is `dialog360`.
    pub(crate) fn module(&self) -> String {
        let words = self.name.trim_start_matches(|c: char| c.is_ascii_digit());
        Case::Snake.apply(&[words, &self.name[..self.name.len() - words.len()]].concat())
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
    pub(crate) fn new(graph: &Graph, name_of: impl Fn(FileId) -> String) -> Self {
        let files: BTreeSet<FileId> = graph.ids().map(|id| graph[id].place.file).collect();
        let names: Vec<String> = files.iter().map(|file| name_of(*file)).collect::<BTreeSet<_>>().into_iter().collect();
        let unit_of = |file: FileId| UnitId(names.partition_point(|name| *name < name_of(file)));
        let by_file: HashMap<FileId, UnitId> = files.iter().map(|file| (*file, unit_of(*file))).collect();
        let mut units: Vec<Unit> =
            names.iter().map(|name| Unit { name: name.clone(), sees: BTreeSet::new() }).collect();
        for file in files {
            let reached = graph.links(file).chain([file]);
            units[by_file[&file].0].sees.extend(reached.filter_map(|reached| by_file.get(&reached)));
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

    /// How many units this one sees. One that builds on another sees more.
    pub(crate) fn reach(&self, unit: UnitId) -> usize {
        self[unit].sees.len()
    }

    pub(crate) fn sees(&self, unit: UnitId, other: UnitId) -> bool {
        self[unit].sees.contains(&other)
    }
}

/// A unit for each folder of the catalog. Its name becomes a module's and a feature's, so it must suit both.
pub(crate) fn catalog_units(
    graph: &Graph,
    catalog: &Path,
    providers: &[(Manifest, SchemaId)],
) -> Result<Units, Problems> {
    let sources = &graph.sources;
    let folder_of = |file: FileId| {
        let folder = sources.folder(file).strip_prefix(catalog).ok().and_then(|within| within.iter().next());
        folder.map_or(LOOSE_FILES.to_owned(), |folder| folder.to_string_lossy().into_owned())
    };
    let units = Units::new(graph, folder_of);
    for unit in units.units.iter().filter(|unit| !name::can_name_provider(&unit.name)) {
        let remedy = "rename it: lower-case letters, digits and hyphens, and no keyword or module of `wahook`";
        sources.report_file(&catalog.join(&unit.name), "this folder cannot name a module", remedy);
    }
    let mut variants = BTreeSet::new();
    for unit in units.units.iter().filter(|unit| !variants.insert(Case::Pascal.apply(&unit.module()))) {
        sources.report_file(&catalog.join(&unit.name), "another folder has the same name in Rust", "rename one");
    }
    let mut is_sound = true;
    for (manifest, schema) in providers {
        let folder = folder_of(manifest.place.file);
        if manifest.name != folder {
            let remedy = format!("use `{folder}`, or rename the folder");
            sources.report(&manifest.place.join("name"), "the name differs from the folder's", remedy);
        }
        if folder_of(graph[*schema].place.file) != folder {
            is_sound = false;
            let remedy = "add one here, with a `$ref` to it";
            sources.report(&manifest.place.join("schema"), "the root schema lies in another folder", remedy);
        }
    }
    if is_sound { Ok(units) } else { Err(sources.problems()) }
}

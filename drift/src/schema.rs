//! A provider's schemas, and the questions that only drift asks of them. `wahook-schema` says what they mean.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::OnceLock;

use wahook_runtime::support::Kinds;
use wahook_schema::load::Files;
use wahook_schema::resolve::{Graph, Resolver, SchemaId, View};
use wahook_schema::{Draft, Settings};

use crate::error::{Error, Result};

/// The name that a bundle has in memory.
const BUNDLE: &str = "bundle.json";

/// A provider's schemas, ready to be compared with payloads.
pub struct Schema {
    pub(crate) provider: String,
    pub(crate) graph: Graph,
    pub(crate) root: SchemaId,
    /// Made when they are first asked for.
    users: OnceLock<HashMap<SchemaId, BTreeSet<SchemaId>>>,
}

impl Schema {
    /// Reads one JSON Schema document whose `$ref`s all point into itself, as `Definition::schema` gives.
    ///
    /// # Errors
    /// If it is not JSON, is not a schema, or refers to another document.
    pub fn from_bundle(provider: &str, bundle: &str) -> Result<Self> {
        let files = Files::in_memory([(BUNDLE.into(), bundle.to_owned())]);
        Self::load(provider, BUNDLE.as_ref(), files, &|_| provider.to_owned())
    }

    /// Reads the file `root` and all that it reaches. `name_of` gives a file's name for an error, from its path.
    pub(crate) fn load(provider: &str, root: &Path, files: Files, name_of: &dyn Fn(&Path) -> String) -> Result<Self> {
        let base = Path::new("/").join(root).with_file_name("");
        // A schema is compared even while the generator would refuse it, as for a mapping that is not written yet.
        let settings = Settings { base, files, strict: false, ..Settings::default() };
        let mut resolver = Resolver::new(&settings);
        let found = resolver.add(root, "");
        let graph = resolver.finish();
        if let Some(problem) = graph.sources.problems().iter().next() {
            let file = name_of(&graph.sources.absolute(&problem.file));
            let place = if problem.pointer.is_empty() { file } else { format!("{file}#{}", problem.pointer) };
            return Err(Error::new(place, &problem.message));
        }
        let root = found.ok_or_else(|| Error::new(name_of(root), "cannot be read"))?;
        Ok(Self { provider: provider.to_owned(), graph, root, users: OnceLock::new() })
    }

    /// What holds for every payload, whatever its event.
    pub(crate) fn envelope(&self) -> View<'_> {
        self.view(self.root)
    }

    /// The schema that takes a new field of the envelope. Draft 7 would ignore it beside a `$ref`.
    pub(crate) fn envelope_holder(&self) -> SchemaId {
        if self.graph.draft(self.root) == Draft::Seven { self.graph.behind_references(self.root) } else { self.root }
    }

    pub(crate) fn view(&self, id: SchemaId) -> View<'_> {
        View::of(&self.graph, [id])
    }

    /// The schemas that hold this one or refer to it.
    pub(crate) fn users(&self, id: SchemaId) -> impl Iterator<Item = SchemaId> {
        let users = self.users.get_or_init(|| {
            let mut users: HashMap<_, BTreeSet<_>> = HashMap::new();
            for user in self.graph.ids() {
                self.graph[user].subschemas().for_each(|part| _ = users.entry(part).or_default().insert(user));
            }
            users
        });
        users.get(&id).into_iter().flatten().copied()
    }

    /// The absolute path of the file that a schema is written in.
    pub(crate) fn file(&self, id: SchemaId) -> &Path {
        self.graph.sources.path(self.graph[id].place.file)
    }

    /// A top-level property, as the first event that declares it has it.
    pub(crate) fn event_field(&self, key: &str) -> Option<View<'_>> {
        let envelope = self.envelope();
        let events = envelope.unions().flat_map(|union| self.graph.branches(union));
        events.map(|event| self.view(*event).declared(key)).find(|field| !field.is_empty())
    }
}

/// The first schema that means to name all of an object's fields: it has `properties`, be it empty, or allows no
/// others. An object without one is opaque by choice.
pub(crate) fn field_holder(view: &View<'_>) -> Option<SchemaId> {
    let graph = view.graph;
    let is_closed = |id: SchemaId| graph[id].additional_properties.is_some_and(|rest| graph[rest].kinds == Kinds::NONE);
    view.members().iter().copied().find(|id| graph[*id].has_properties || is_closed(*id))
}

/// The value under a key that is not declared, if the object is a map. A bare `true` does not make it one.
pub(crate) fn map_entry<'g>(view: &View<'g>, key: &str) -> Option<View<'g>> {
    let graph = view.graph;
    let is_map = view.schemas().any(|schema| {
        schema.pattern_properties.iter().any(|(pattern, _)| pattern.is_match(key))
            || schema.additional_properties.is_some_and(|rest| graph.source(rest).is_object())
    });
    is_map.then(|| view.property(key)).filter(|entry| !entry.is_empty())
}

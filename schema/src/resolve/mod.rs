//! Stage 2: reads each schema's keywords and follows its references, which gives a graph.

mod bundle;
mod checks;
mod formats;
mod keywords;
mod limits;
mod pattern;
mod references;
mod schema;
mod tag;
mod view;
mod vocabulary;

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::path::Path;

use wahook_runtime::support::Kinds;

pub use bundle::{bundle, bundled_files, check_examples};
pub use formats::Format;
pub use pattern::{Matcher, Pattern, Step};
use references::References;
pub use schema::{Keywords, Role, Schema, SchemaId, UnionId, kind_of};
pub use tag::{Rule, Tag};
pub use view::{View, distinct};

use crate::load::{Draft, FileId, Place, Sources};
use crate::settings::Settings;

/// Every schema of every file that the roots reach.
pub struct Graph {
    pub sources: Sources,
    schemas: Vec<Schema>,
    /// The JSON types that each schema can admit.
    kinds: Vec<Kinds>,
    tags: HashMap<UnionId, Tag>,
    /// What each `use` in a mapping names, by the place of the `use`.
    uses: HashMap<Place, Place>,
    /// The files that each file refers to.
    links: HashMap<FileId, BTreeSet<FileId>>,
    drafts: HashMap<FileId, Draft>,
    /// Names that stand in for a file's own.
    stems: HashMap<FileId, String>,
}

impl std::ops::Index<SchemaId> for Graph {
    type Output = Schema;

    fn index(&self, id: SchemaId) -> &Schema {
        &self.schemas[id.0]
    }
}

impl Graph {
    /// Every schema, in the order of discovery.
    pub fn ids(&self) -> impl Iterator<Item = SchemaId> + use<> {
        (0..self.schemas.len()).map(SchemaId)
    }

    /// The JSON types that the schema can admit, all its keywords considered.
    pub fn kinds(&self, id: SchemaId) -> Kinds {
        self.kinds[id.0]
    }

    /// The union's branches, in the schema's order.
    pub fn branches(&self, union: UnionId) -> &[SchemaId] {
        if union.exclusive { &self[union.schema].one_of } else { &self[union.schema].any_of }
    }

    /// The schema's own `oneOf` and `anyOf`.
    pub fn unions(&self, schema: SchemaId) -> impl Iterator<Item = UnionId> {
        let both = [true, false].map(|exclusive| UnionId { schema, exclusive });
        both.into_iter().filter(|union| !self.branches(*union).is_empty())
    }

    /// The property that tells the union's branches apart.
    pub fn tag(&self, union: UnionId) -> Option<&Tag> {
        self.tags.get(&union)
    }

    /// The name that a file gives to its types.
    pub fn stem(&self, file: FileId) -> String {
        self.stems.get(&file).cloned().unwrap_or_else(|| self.sources.stem(file))
    }

    /// Whether the file is a root, whose name the caller chose.
    pub fn is_renamed(&self, file: FileId) -> bool {
        self.stems.contains_key(&file)
    }

    /// Gives a file another [`stem`](Self::stem).
    pub fn rename(&mut self, file: FileId, stem: &str) {
        self.stems.insert(file, stem.to_owned());
    }

    /// The name of the folder that the file lies in.
    pub fn folder_name(&self, file: FileId) -> String {
        self.sources.folder(file).file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The piece of a mapping that the `use` at `place` names.
    pub fn used(&self, place: &Place) -> Option<&Place> {
        self.uses.get(place)
    }

    /// `file` and all that it refers to, directly or not.
    pub fn files_from(&self, file: FileId) -> BTreeSet<FileId> {
        let (mut reached, mut pending) = (BTreeSet::from([file]), vec![file]);
        while let Some(file) = pending.pop() {
            pending.extend(self.links.get(&file).into_iter().flatten().filter(|linked| reached.insert(**linked)));
        }
        reached
    }

    /// The schema that `id` stands for, if it holds nothing but a `$ref`.
    pub fn behind_references(&self, mut id: SchemaId) -> SchemaId {
        while let Some(target) = self[id].reference {
            let schema = &self[id];
            if schema.kinds != Kinds::ANY
                || schema.has_assertions()
                || schema.in_place().chain(schema.nested()).count() > 1
            {
                break;
            }
            id = target;
        }
        id
    }
}

/// Builds a [`Graph`].
pub struct Resolver<'a> {
    settings: &'a Settings,
    graph: Graph,
    references: References,
    ids: HashMap<Place, SchemaId>,
    unread: VecDeque<SchemaId>,
    roots: Vec<SchemaId>,
    /// The keywords of no draft, which are judged once all references are known.
    foreign: Vec<(SchemaId, String)>,
}

impl<'a> Resolver<'a> {
    /// With no file read yet.
    pub fn new(settings: &'a Settings) -> Self {
        let graph = Graph {
            sources: Sources::new(&settings.base),
            schemas: Vec::new(),
            kinds: Vec::new(),
            tags: HashMap::new(),
            uses: HashMap::new(),
            links: HashMap::new(),
            drafts: HashMap::new(),
            stems: HashMap::new(),
        };
        Self {
            settings,
            graph,
            references: References::default(),
            ids: HashMap::new(),
            unread: VecDeque::new(),
            roots: Vec::new(),
            foreign: Vec::new(),
        }
    }

    /// The files so far, for reading others beside the schemas.
    pub fn sources(&mut self) -> &mut Sources {
        &mut self.graph.sources
    }

    /// Adds a root file and all that it reaches.
    pub fn add(&mut self, path: &Path, remedy: &str) -> Option<SchemaId> {
        let file = self.graph.sources.read_named(path, remedy)?;
        let root = self.open(file, self.settings.draft, None);
        while let Some(id) = self.unread.pop_front() {
            self.read_keywords(id);
        }
        self.roots.push(root);
        Some(root)
    }

    /// Checks the whole and finds the tags. Problems are left in [`Graph::sources`].
    pub fn finish(mut self) -> Graph {
        self.refuse_foreign_keywords();
        let graph = &mut self.graph;
        let order = checks::break_loops(graph);
        limits::enforce(graph, &order);
        checks::infer_kinds(graph, &order);
        checks::report_contradictions(graph);
        graph.tags = tag::find_all(graph);
        self.graph
    }

    /// Takes in a schema file. `uri` is the address that it was asked for by, if that is not its path.
    fn open(&mut self, file: FileId, default_draft: Draft, uri: Option<url::Url>) -> SchemaId {
        if !self.graph.drafts.contains_key(&file) {
            let draft = Draft::of(self.graph.sources.value(&Place::root(file))).unwrap_or(default_draft);
            draft.check(&self.graph.sources, &Place::root(file));
            self.graph.drafts.insert(file, draft);
            self.references.index(&self.graph.sources, file, draft, uri);
        }
        self.schema_at(Place::root(file), Some(Role::File))
    }

    /// The schema at `place`, which is read later. A reference may get there before its parent gives it a `role`.
    fn schema_at(&mut self, place: Place, role: Option<Role>) -> SchemaId {
        let id = *self.ids.entry(place).or_insert_with_key(|place| {
            let id = SchemaId(self.graph.schemas.len());
            let role = Role::Definition(place.last_key());
            self.graph.schemas.push(Schema {
                place: place.clone(),
                role,
                kinds: Kinds::ANY,
                keywords: Keywords::default(),
            });
            self.unread.push_back(id);
            id
        });
        if let Some(role) = role {
            self.graph.schemas[id.0].role = role;
        }
        id
    }
}

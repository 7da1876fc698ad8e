//! The state of a graph that is being built: the files taken in, and the schemas still to be read.

use std::collections::{HashMap, HashSet, VecDeque};

use wahook_runtime::support::Kinds;

use super::addresses::Addresses;
use super::graph::Graph;
use super::schema::{Keywords, Role, Schema, SchemaId};
use crate::load::{Draft, FileId, Place, Settings, Sources};

/// Builds a [`Graph`].
pub struct Resolver<'a> {
    pub(super) settings: &'a Settings,
    pub(super) graph: Graph,
    pub(super) addresses: Addresses,
    pub(super) ids: HashMap<Place, SchemaId>,
    pub(super) unread: VecDeque<SchemaId>,
    pub(super) roots: Vec<SchemaId>,
    /// The keywords of no draft, which are judged once all references are known.
    pub(super) foreign: Vec<(SchemaId, String)>,
}

impl<'a> Resolver<'a> {
    /// With no file read yet.
    pub fn new(settings: &'a Settings) -> Self {
        let graph = Graph {
            sources: Sources::with_files(&settings.base, settings.files.clone()),
            schemas: Vec::new(),
            kinds: Vec::new(),
            stated_kinds: Vec::new(),
            near_secrets: HashSet::new(),
            tags: HashMap::new(),
            uses: HashMap::new(),
            links: HashMap::new(),
            drafts: HashMap::new(),
            stems: HashMap::new(),
        };
        Self {
            settings,
            graph,
            addresses: Addresses::default(),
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

    /// Takes in a schema file. `uri` is the address that it was asked for by, if that is not its path.
    pub(super) fn open(&mut self, file: FileId, default_draft: Draft, uri: Option<url::Url>) -> SchemaId {
        if !self.graph.drafts.contains_key(&file) {
            let draft = Draft::of(self.graph.sources.value(&Place::root(file))).unwrap_or(default_draft);
            self.check_against_meta_schema(&Place::root(file), draft);
            self.graph.drafts.insert(file, draft);
            self.addresses.index(&self.graph.sources, file, draft, uri);
        }
        self.schema_at(Place::root(file), Some(Role::File))
    }

    pub(super) fn check_against_meta_schema(&self, place: &Place, draft: Draft) {
        if self.settings.strict {
            draft.check(&self.graph.sources, place);
        }
    }

    /// The schema at `place`, which is read later. A reference may get there before its parent gives it a `role`.
    pub(super) fn schema_at(&mut self, place: Place, role: Option<Role>) -> SchemaId {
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

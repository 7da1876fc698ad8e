//! The schemas, and what is known of them as a whole.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::Hash;

use serde_json::Value;
use wahook_runtime::support::Kinds;

use super::schema::{Keywords, Role, Schema, SchemaId, Tag, UnionId};
use crate::load::{Draft, FileId, Place, Settings, Sources};

/// Every schema of every file that the roots reach.
#[derive(Default)]
pub struct Graph {
    pub sources: Sources,
    /// Whether types may differ from those of the first release.
    pub is_idiomatic: bool,
    /// Whether the root lies in an OpenAPI document.
    pub is_open_api: bool,
    /// Whether those of OpenAPI's rules hold that change the types of the first release.
    pub(super) follows_open_api: bool,
    pub(super) open_api_files: HashSet<FileId>,
    pub(super) schemas: Vec<Schema>,
    /// Whether any schema is a hole.
    pub(super) has_holes: bool,
    /// The schemas of each file.
    pub(super) by_file: HashMap<FileId, Vec<SchemaId>>,
    /// The JSON types that each schema can admit.
    pub(super) kinds: Vec<Kinds>,
    /// The same by `type` alone, without regard to `const` and `enum`.
    pub(super) stated_kinds: Vec<Kinds>,
    pub(super) tags: HashMap<UnionId, Tag>,
    /// The schemas that are secret, or lead to one that is.
    pub(super) near_secrets: HashSet<SchemaId>,
    /// What discriminators say where they are not followed. That chooses a variant, but leaves the verdict alone.
    pub(super) hints: HashMap<UnionId, Tag>,
    /// What each `use` in a mapping names, by the place of the `use`.
    pub(super) uses: BTreeMap<Place, Place>,
    /// The files that each file refers to.
    pub(super) links: HashMap<FileId, BTreeSet<FileId>>,
    pub(super) drafts: HashMap<FileId, Draft>,
    /// Names that stand in for a file's own.
    pub(super) stems: HashMap<FileId, String>,
}

impl std::ops::Index<SchemaId> for Graph {
    type Output = Schema;

    fn index(&self, id: SchemaId) -> &Schema {
        &self.schemas[id.0]
    }
}

impl Graph {
    pub(super) fn new(settings: &Settings) -> Self {
        let is_idiomatic = settings.idiomatic && settings.any_schema;
        let sources = Sources::with_files(&settings.base, settings.files.clone());
        Self { sources, is_idiomatic, follows_open_api: is_idiomatic, ..Self::default() }
    }

    /// Adds a schema without a `type`. One that stands for no text of its own has the place of what it comes from.
    pub(super) fn add(&mut self, place: Place, role: Role, keywords: Keywords) -> SchemaId {
        self.schemas.push(Schema { place, role, kinds: Kinds::ANY, keywords });
        SchemaId(self.schemas.len() - 1)
    }

    /// Moves the keywords of `id` into a new part of it, which `word` names. What describes the schema stays too.
    pub(super) fn split_off(&mut self, id: SchemaId, word: &str) -> SchemaId {
        let schema = &mut self.schemas[id.0];
        let mut moved = std::mem::take(&mut schema.keywords);
        schema.keywords = Keywords {
            title: moved.title.clone(),
            description: moved.description.clone(),
            extensions: std::mem::take(&mut moved.extensions),
            definitions: std::mem::take(&mut moved.definitions),
            ..Keywords::default()
        };
        let (place, kinds) = (schema.place.clone(), schema.kinds);
        let part = self.add(place, Role::Part(id, word.to_owned()), moved);
        self.schemas[part.0].kinds = kinds;
        self.adopt_branches(part);
        part
    }

    /// Tells the branches of the schema's unions, which another had before, whose they are.
    pub(super) fn adopt_branches(&mut self, id: SchemaId) {
        for union in self.unions(id).collect::<Vec<_>>() {
            for (index, branch) in self.branches(union).to_vec().into_iter().enumerate() {
                self.schemas[branch.0].role = Role::Branch(union, index);
            }
        }
    }

    /// Every schema, in the order of discovery.
    pub fn ids(&self) -> impl Iterator<Item = SchemaId> + use<> {
        (0..self.schemas.len()).map(SchemaId)
    }

    /// The schemas that stand in `file`.
    pub fn ids_in(&self, file: FileId) -> &[SchemaId] {
        self.by_file.get(&file).map_or(&[], Vec::as_slice)
    }

    /// The JSON types that the schema can admit, all its keywords considered.
    pub fn kinds(&self, id: SchemaId) -> Kinds {
        self.kinds[id.0]
    }

    /// The schema as it is written.
    pub fn source(&self, id: SchemaId) -> &Value {
        self.sources.value(&self[id].place)
    }

    /// The draft of the schema's file.
    pub fn draft(&self, id: SchemaId) -> Draft {
        self.drafts[&self[id].place.file]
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

    /// Whether the union goes by a `discriminator` of its own.
    pub fn is_discriminated(&self, union: UnionId) -> bool {
        self.follows_open_api && self[union.schema].discriminator.is_some() && self.tag(union).is_some()
    }

    /// The tag that a `discriminator` names, where the union does not go by it.
    pub fn hint(&self, union: UnionId) -> Option<&Tag> {
        self.hints.get(&union)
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

    /// The files that `file` refers to directly.
    pub fn links(&self, file: FileId) -> impl Iterator<Item = FileId> {
        self.links.get(&file).into_iter().flatten().copied()
    }

    /// `file` and all that it refers to, directly or not.
    pub fn files_from(&self, file: FileId) -> BTreeSet<FileId> {
        BTreeSet::from_iter(reachable([file], |file| self.links(file)))
    }

    /// The schema that `id` stands for, if it holds nothing but a `$ref`.
    pub fn behind_references(&self, mut id: SchemaId) -> SchemaId {
        while let Some(target) = self[id].reference.filter(|_| !self[id].combines()) {
            id = target;
        }
        id
    }
}

/// `starts` and all that `next` leads to from them, each once, the nearest first.
pub fn reachable<T: Copy + Eq + Hash, I: IntoIterator<Item = T>>(
    starts: impl IntoIterator<Item = T>,
    next: impl Fn(T) -> I,
) -> Vec<T> {
    let (mut seen, mut visited) = (HashSet::new(), 0);
    let mut found = Vec::from_iter(starts.into_iter().filter(|start| seen.insert(*start)));
    while let Some(&item) = found.get(visited) {
        found.extend(next(item).into_iter().filter(|other| seen.insert(*other)));
        visited += 1;
    }
    found
}

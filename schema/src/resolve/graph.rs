//! The schemas, and what is known of them as a whole.

use std::collections::{BTreeSet, HashMap, HashSet};

use serde_json::Value;
use wahook_runtime::support::Kinds;

use super::schema::{Schema, SchemaId, Tag, UnionId};
use crate::load::{Draft, FileId, Place, Sources};

/// Every schema of every file that the roots reach.
pub struct Graph {
    pub sources: Sources,
    pub(super) schemas: Vec<Schema>,
    /// The JSON types that each schema can admit.
    pub(super) kinds: Vec<Kinds>,
    /// The same by `type` alone, without regard to `const` and `enum`.
    pub(super) stated_kinds: Vec<Kinds>,
    pub(super) tags: HashMap<UnionId, Tag>,
    /// The schemas that are secret, or lead to one that is.
    pub(super) near_secrets: HashSet<SchemaId>,
    /// What each `use` in a mapping names, by the place of the `use`.
    pub(super) uses: HashMap<Place, Place>,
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
    /// Every schema, in the order of discovery.
    pub fn ids(&self) -> impl Iterator<Item = SchemaId> + use<> {
        (0..self.schemas.len()).map(SchemaId)
    }

    /// The JSON types that the schema can admit, all its keywords considered.
    pub fn kinds(&self, id: SchemaId) -> Kinds {
        self.kinds[id.0]
    }

    /// The schema as it is written.
    pub fn source(&self, id: SchemaId) -> &Value {
        self.sources.value(&self[id].place)
    }

    /// The draft that the schema is written in.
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

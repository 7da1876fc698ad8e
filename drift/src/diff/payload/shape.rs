//! The shapes that a value can take: the model's views, with a branch chosen of every union.

use std::collections::BTreeSet;

use wahook_runtime::support::Kinds;
use wahook_schema::load::Place;
use wahook_schema::resolve::{Graph, SchemaId, UnionId, View};

/// Unions side by side multiply. Those that would exceed this are compared whole, like a constraint.
const MOST_SHAPES: usize = 1024;

/// A place in the schemas of either version.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Site {
    /// Relative to the schema folder.
    pub(super) file: String,
    pointer: String,
}

impl Site {
    pub(super) fn of(graph: &Graph, place: &Place) -> Self {
        let path = graph.sources.shown(graph.sources.path(place.file));
        let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).collect();
        Self { file: parts.join("/"), pointer: place.pointer.clone() }
    }
}

/// One way that a value can be.
#[derive(Clone)]
pub(super) struct Shape<'g> {
    /// A union comes before its branch.
    pub(super) view: View<'g>,
    /// The unions whose branch is in the view, from the outermost, each with that branch.
    pub(super) chosen: Vec<(UnionId, SchemaId)>,
}

impl<'g> Shape<'g> {
    /// The shapes that a value of all these schemas can take.
    pub(super) fn all_of(graph: &'g Graph, schemas: &[SchemaId]) -> Vec<Self> {
        let whole = Self { view: View::of(graph, schemas.iter().copied()), chosen: Vec::new() };
        let (mut pending, mut shapes) = (vec![whole], Vec::new());
        while let Some(shape) = pending.pop() {
            let union = shape.open_unions().next();
            match union.filter(|union| shapes.len() + pending.len() + graph.branches(*union).len() <= MOST_SHAPES) {
                Some(union) => pending.extend(graph.branches(union).iter().rev().map(|branch| Self {
                    view: View::of(graph, shape.view.members().iter().chain([branch]).copied()),
                    chosen: [&shape.chosen[..], &[(union, *branch)]].concat(),
                })),
                None => shapes.push(shape),
            }
        }
        shapes.retain(|shape| shape.kinds() != Kinds::NONE);
        shapes
    }

    /// The unions of which no branch is chosen.
    pub(super) fn open_unions(&self) -> impl Iterator<Item = UnionId> {
        self.view.unions().filter(|union| self.chosen.iter().all(|(chosen, _)| chosen != union))
    }

    pub(super) fn site(&self, schema: SchemaId) -> Site {
        Site::of(self.view.graph, &self.view.graph[schema].place)
    }

    /// The schema that stands for the whole in a report: a union's branch, or what a `$ref` leads to.
    pub(super) fn innermost(&self) -> Option<Site> {
        let branch = self.chosen.last().map(|(_, branch)| self.view.graph.behind_references(*branch));
        branch.or(self.view.members().last().copied()).map(|id| self.site(id))
    }

    /// The innermost use of a keyword.
    pub(super) fn site_of(&self, keyword: &str) -> Option<Site> {
        let (graph, mut places) = (self.view.graph, self.view.schemas().map(|schema| schema.place.join(keyword)));
        places.rfind(|place| graph.sources.get(place).is_some()).map(|place| Site::of(graph, &place))
    }

    /// The JSON types that the validator admits. Any fraction counts as `number`.
    pub(super) fn kinds(&self) -> Kinds {
        self.view.allowed_kinds().named().map(|(named, _)| named).fold(Kinds::NONE, Kinds::or)
    }

    /// The keys that are declared or required.
    pub(super) fn keys(&self) -> BTreeSet<&'g str> {
        self.view.keys().into_iter().chain(self.view.required()).collect()
    }

    /// The schemas that declare `key`.
    pub(super) fn property(&self, key: &str) -> Vec<SchemaId> {
        self.view.declarations(key).collect()
    }

    /// The schemas of the item at `position`.
    pub(super) fn item(&self, position: usize) -> Vec<SchemaId> {
        self.view.item_schemas(position).collect()
    }
}

//! Places in a payload, from its root, and what the schemas promise of each.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use serde_json::Value;
use wahook_codegen::program::{Label, Segment};
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{UnionId, View};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum PathStep {
    Member(Segment),
    /// An array's item. One stands for all.
    Item,
    /// The item whose member with this key equals the value at this path.
    Found(String, Path),
    /// The value within all of these wrappers.
    Innermost(Vec<Vec<Segment>>),
    /// The JSON that a string holds.
    Decoded,
}

pub(super) type Path = Vec<PathStep>;

/// Where a mapping's path leads from `start`.
pub(super) fn follow(start: &[PathStep], segments: &[Segment]) -> Path {
    let mut path = start.to_vec();
    for segment in segments {
        if *segment == Segment::Enclosing {
            while let Some(PathStep::Item | PathStep::Found(..) | PathStep::Member(Segment::Position(_))) = path.pop() {
            }
        } else {
            path.push(PathStep::Member(segment.clone()));
        }
    }
    path
}

pub(super) fn then(path: &[PathStep], step: PathStep) -> Path {
    [path, &[step]].concat()
}

pub(super) fn member(path: &[PathStep], key: &str) -> Path {
    then(path, PathStep::Member(Segment::Key(key.to_owned())))
}

/// The values of a `const` or an `enum`, if all are scalars.
pub(super) fn listed(view: &View<'_>) -> Option<Vec<Label>> {
    let label = |value: &Value| match value {
        Value::String(text) => Some(Label::Exact(text.clone())),
        Value::Bool(_) | Value::Number(_) => Some(Label::Exact(value.to_string())),
        _ => None,
    };
    view.values()?.into_iter().map(label).collect()
}

/// What the schemas say of a value.
pub(super) struct Promise<'g> {
    views: Vec<View<'g>>,
    /// Whether the object around it must have it.
    pub(super) is_required: bool,
    /// `None` if no schema describes it.
    pub(super) kinds: Option<Kinds>,
}

/// A provider's schemas, with a branch chosen of some unions.
#[derive(Default)]
pub(super) struct Promises<'g> {
    chosen: BTreeMap<Path, Vec<View<'g>>>,
    known: RefCell<BTreeMap<Path, Rc<Promise<'g>>>>,
}

impl<'g> Promises<'g> {
    pub(super) fn of(root: View<'g>) -> Self {
        Self { chosen: [(Path::new(), vec![root])].into(), ..Self::default() }
    }

    pub(super) fn in_branch(&self, path: &[PathStep], union: UnionId, index: usize) -> Self {
        let (mut chosen, outer) = (self.chosen.clone(), self.at(path));
        chosen.insert(path.to_vec(), outer.views.iter().map(|view| view.in_branch(union, index)).collect());
        Self { chosen, ..Self::default() }
    }

    pub(super) fn at(&self, path: &[PathStep]) -> Rc<Promise<'g>> {
        if let Some(known) = self.known.borrow().get(path) {
            return known.clone();
        }
        let (views, is_required) = match path.split_last() {
            Some((step, outer)) => self.at(outer).step(step),
            None => (Vec::new(), true),
        };
        let views = self.chosen.get(path).cloned().unwrap_or(views);
        let kinds = views.iter().map(View::meant_kinds).reduce(Kinds::or);
        let promise = Rc::new(Promise { views, is_required, kinds });
        self.known.borrow_mut().insert(path.to_vec(), promise.clone());
        promise
    }
}

impl<'g> Promise<'g> {
    /// The only values that the schemas allow, if they list them.
    pub(super) fn listed(&self) -> Option<Vec<Label>> {
        let lists: Option<Vec<_>> = self.views.iter().map(listed).collect();
        lists.filter(|lists| !lists.is_empty()).map(|lists| lists.concat())
    }

    /// The schemas of the value one step on, and whether it is required.
    fn step(&self, step: &PathStep) -> (Vec<View<'g>>, bool) {
        let ways = |kinds| self.views.iter().flat_map(View::alternatives).filter(move |way| way.kinds().meets(kinds));
        let items = |position| (ways(Kinds::ARRAY).map(|way| way.item(position)).collect(), false);
        let (mut views, is_required): (Vec<View<'g>>, bool) = match step {
            PathStep::Member(Segment::Key(key)) => {
                let ways = Vec::from_iter(ways(Kinds::OBJECT));
                let is_required = !ways.is_empty() && ways.iter().all(|way| way.requires(key));
                (ways.iter().map(|way| way.property(key)).collect(), is_required)
            }
            PathStep::Member(Segment::Position(position)) => items(*position),
            PathStep::Item | PathStep::Found(..) => items(usize::MAX),
            PathStep::Innermost(_) => (self.views.clone(), true),
            PathStep::Member(_) | PathStep::Decoded => (Vec::new(), false),
        };
        let mut seen = HashSet::new();
        views.retain(|view| !view.members().is_empty() && seen.insert(view.members().to_vec()));
        (views, is_required)
    }
}

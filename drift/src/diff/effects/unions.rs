//! Which branch of a `oneOf` or an `anyOf` a payload takes: by its tag, and then by what each branch requires.

use wahook_codegen::family;
use wahook_codegen::program::Label;
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Graph, Rule, UnionId, View};

use super::logic::{ALWAYS, Condition, NEVER};
use super::paths::{Path, PathStep, listed, member};
use super::payload::Payload;

/// How many levels of required members tell branches apart.
const DEPTH: usize = 3;

#[derive(PartialEq)]
pub(super) struct Union {
    node: Path,
    pub(super) tag: Option<Path>,
    is_exclusive: bool,
    pub(super) branches: Vec<Branch>,
}

#[derive(PartialEq)]
pub(super) struct Branch {
    /// The tag's values; `None` if it says nothing of them.
    pub(super) labels: Option<Vec<Label>>,
    demands: Vec<Demand>,
    /// Its place in the schemas, by which the other version knows it.
    name: String,
}

/// A value that a branch requires.
#[derive(PartialEq)]
struct Demand {
    path: Path,
    kinds: Kinds,
    labels: Option<Vec<Label>>,
}

impl Union {
    pub(super) fn new(graph: &Graph, union: UnionId, node: &[PathStep]) -> Self {
        let tag = graph.tag(union);
        let branches = graph.branches(union).iter().enumerate().map(|(index, id)| {
            let labels = tag.and_then(|tag| match &tag.rules[index] {
                Rule::Listed(names) => Some(names.iter().cloned().map(Label::Exact).collect()),
                Rule::Checked(schema) => {
                    let name = family(&graph[*schema]);
                    Some(vec![if name.ends_with('*') { Label::Pattern(name) } else { Label::Exact(name) }])
                }
                Rule::Free => None,
            });
            let place = &graph[graph.behind_references(*id)].place;
            let name = format!("{:?}{}", graph.sources.shown(graph.sources.path(place.file)), place.pointer);
            Branch { labels, demands: demands(&View::of(graph, [*id]), node.to_vec(), DEPTH), name }
        });
        let tag = tag.map(|tag| member(node, &tag.key));
        Self { node: node.to_vec(), tag, is_exclusive: union.exclusive, branches: branches.collect() }
    }

    /// Whether a payload with this tag takes the branch. One that `is_valid` for it passes no other of a `oneOf`.
    pub(super) fn takes(&self, payload: &Payload<'_>, index: usize, tag: Option<&Label>, is_valid: bool) -> Condition {
        let (logic, own) = (&payload.logic, &self.branches[index]);
        let may_have_tag = |(_, branch): &(usize, &Branch)| match (&branch.labels, tag) {
            (Some(labels), Some(tag)) => {
                labels.iter().any(|label| label.covers(tag.text()) || tag.covers(label.text()))
            }
            _ => true,
        };
        let rivals = Vec::from_iter(self.branches.iter().enumerate().filter(may_have_tag));
        let passes_the_rest = |branch: &Branch| payload.ask(&self.node, &format!("passes {}", branch.name));
        let passes = |index: usize, branch: &Branch| {
            // Where its demands do not set it apart from a rival, something else in its schema does.
            let is_implied = rivals.iter().any(|(other, rival)| *other != index && rival.demands_all_of(branch));
            let demands = branch.demands.iter().map(|demand| demand.is_met(payload));
            logic.all(demands.chain([self.names(payload, branch)]).chain(is_implied.then(|| passes_the_rest(branch))))
        };
        // Branches without a tag are tried last.
        let rank = |index: usize| (self.branches[index].labels.is_none(), index);
        let wins = |other: usize| rank(other) < rank(index) || (other != index && is_valid && self.is_exclusive);
        let loses = logic.any(rivals.iter().filter(|(other, _)| wins(*other)).map(|(other, it)| passes(*other, it)));
        let is_taken = if rivals.len() == 1 { ALWAYS } else { logic.unless(passes(index, own), loses) };
        let has_tag = self.tag.as_ref().zip(tag).map(|(path, tag)| payload.is_any(path, std::slice::from_ref(tag)));
        logic.all(has_tag.into_iter().chain([is_taken]).chain(is_valid.then(|| passes_the_rest(own))))
    }

    /// Whether the tag names no branch, and none without a tag has any of its keys.
    pub(super) fn takes_none(&self, payload: &Payload<'_>) -> Condition {
        let is_near = |branch: &Branch| {
            let keys = branch.demands.iter().filter(|demand| demand.path.len() == self.node.len() + 1);
            match (&branch.labels, Vec::from_iter(keys.map(|demand| payload.has(&demand.path, Kinds::ANY)))) {
                (None, keys) if !keys.is_empty() => payload.logic.any(keys),
                _ => self.names(payload, branch),
            }
        };
        payload.logic.not(payload.logic.any(self.branches.iter().map(is_near)))
    }

    fn names(&self, payload: &Payload<'_>, branch: &Branch) -> Condition {
        self.tag.as_ref().zip(branch.labels.as_ref()).map_or(ALWAYS, |(path, labels)| payload.is_any(path, labels))
    }
}

impl Branch {
    fn demands_all_of(&self, other: &Self) -> bool {
        other.demands.iter().all(|demand| self.demands.iter().any(|own| own.implies(demand)))
    }
}

impl Demand {
    fn is_met(&self, payload: &Payload<'_>) -> Condition {
        let Some(labels) = &self.labels else { return payload.has(&self.path, self.kinds) };
        // Branches are told apart by validating, so here a value is one that its schema lists.
        match payload.promises.at(&self.path).listed() {
            Some(values) if values.iter().all(|value| labels.contains(value)) => payload.has(&self.path, self.kinds),
            Some(values) if !values.iter().any(|value| labels.contains(value)) => NEVER,
            _ => payload.is_any(&self.path, labels),
        }
    }

    fn implies(&self, other: &Self) -> bool {
        self.path == other.path
            && match (&self.labels, &other.labels) {
                (Some(own), Some(others)) => own.iter().any(|label| others.contains(label)),
                (None, Some(_)) => false,
                (_, None) => self.kinds.without(other.kinds) == Kinds::NONE,
            }
    }
}

fn demands(view: &View<'_>, path: Path, depth: usize) -> Vec<Demand> {
    let (kinds, labels) = (view.meant_kinds(), listed(view));
    let keys = if kinds == Kinds::OBJECT && depth > 0 { view.required() } else { Vec::new() };
    let inner = keys.into_iter().flat_map(|key| demands(&view.property(key), member(&path, key), depth - 1));
    inner.chain([Demand { path: path.clone(), kinds, labels }]).collect()
}

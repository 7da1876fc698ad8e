//! Every way from a payload's root to an event.

use std::rc::Rc;

use wahook_codegen::program::{Body, Choice, EventStep, Fill, Function, FunctionId, Label, Value};
use wahook_codegen::{ProviderSummary, Summary};
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Graph, UnionId, View};

use super::logic::Condition;
use super::paths::{Path, PathStep, Promises, follow, then};
use super::payload::{ANY_VALUE, Payload};
use super::unions::Union;

type Test<'a> = Rc<dyn Fn(&Payload<'_>) -> Condition + 'a>;

#[derive(Clone, Default)]
pub(super) struct Route<'a> {
    tests: Vec<Test<'a>>,
    /// What the tags and the subjects of `match` on the way are.
    labels: Vec<(Path, Label)>,
    /// What they are not, on the way to an `unknown` event.
    unlisted: Vec<(Path, Label)>,
    /// The branch that it takes of each union on the way.
    branches: Vec<(usize, Rc<Union>)>,
    /// The value that makes the event `unknown`.
    pub(super) unknown_tag: Option<Path>,
    /// The event's name, or the path of the value that has it.
    name: Option<Result<&'a str, Path>>,
    pub(super) promises: Rc<Promises<'a>>,
    /// The batch item, or the payload.
    pub(super) item: Path,
    /// What the event inherits, each with its current value.
    pub(super) header: Vec<(Path, &'a [Fill])>,
    pub(super) event_type: &'a str,
    pub(super) data: (Path, &'a [Fill]),
}

impl<'a> Route<'a> {
    pub(super) fn is_taken(&self, payload: &Payload<'_>) -> Condition {
        payload.logic.all(self.tests.iter().map(|test| test(payload)))
    }

    /// Whether nothing plain keeps one item from taking both.
    pub(super) fn may_meet(&self, other: &Self) -> bool {
        let takes_another =
            |(own, union): &(usize, Rc<Union>)| other.branches.iter().any(|(its, same)| own != its && union == same);
        (self.item.starts_with(&other.item) || other.item.starts_with(&self.item))
            && other.labels.iter().all(|known| self.admits(&known.0, &known.1) && !self.unlisted.contains(known))
            && !self.labels.iter().any(|known| other.unlisted.contains(known))
            && !self.branches.iter().any(takes_another)
    }

    fn admits(&self, path: &Path, label: &Label) -> bool {
        let is_pattern = |label: &Label| matches!(label, Label::Pattern(_));
        let overlaps = |own: &Label| {
            own.covers(label.text()) || label.covers(own.text()) || (is_pattern(own) && is_pattern(label))
        };
        self.labels.iter().all(|(at, own)| at != path || overlaps(own))
    }

    /// The name of the event that takes both.
    pub(super) fn event_name(&self, other: &Self) -> Option<String> {
        match self.name.as_ref()? {
            Ok(name) => Some((*name).to_owned()),
            Err(path) => {
                let mut labels = self.labels.iter().chain(&other.labels);
                labels.find(|(at, _)| at == path).map(|(_, label)| label.text().to_owned())
            }
        }
    }

    fn given(&self, test: impl Fn(&Payload<'_>) -> Condition + 'a) -> Self {
        let mut route = self.clone();
        route.tests.push(Rc::new(test));
        route
    }

    /// The routes on which the value is present, and on which it is not.
    fn split(&self, path: &Path, kinds: Kinds) -> [Self; 2] {
        let [one, other] = [path.clone(), path.clone()];
        [
            self.given(move |payload| payload.has(&one, kinds)),
            self.given(move |payload| payload.logic.not(payload.has(&other, kinds))),
        ]
    }
}

/// `are_valid` says that the payloads in question keep to this version's schemas.
pub(super) fn routes<'a>(summary: &'a Summary, provider: &'a ProviderSummary, are_valid: bool) -> Vec<Route<'a>> {
    let (graph, functions) = (summary.graph(), summary.functions());
    let mut walker = Walker { graph, functions, are_valid, routes: Vec::new() };
    let promises = Rc::new(Promises::of(View::of(graph, [provider.schema])));
    walker.call(Route { promises, ..Route::default() }, &[], provider.mapping);
    walker.routes
}

struct Walker<'a> {
    graph: &'a Graph,
    functions: &'a [Function],
    are_valid: bool,
    routes: Vec<Route<'a>>,
}

impl<'a> Walker<'a> {
    fn call(&mut self, route: Route<'a>, node: &[PathStep], function: FunctionId) {
        if let Body::Events(steps) = &self.functions[function.0].body {
            self.steps(route, node, steps);
        }
    }

    fn steps(&mut self, mut route: Route<'a>, node: &[PathStep], steps: &'a [EventStep]) {
        let Some((step, rest)) = steps.split_first() else { return };
        match step {
            EventStep::Inherit(fills) => {
                route.name = route.name.or_else(|| name_in(fills, node));
                route.header.push((node.to_vec(), fills));
                self.steps(route, node, rest);
            }
            EventStep::Enter(source) => {
                let node = follow(node, &source.path);
                let [there, missing] = route.split(&node, source.kinds);
                self.end(missing, "invalid");
                self.steps(there, &node, rest);
            }
            EventStep::Emit { event_type, fills, .. } => {
                self.end(Route { data: (node.to_vec(), fills), ..route }, event_type);
            }
            EventStep::Other => self.end(route, "other"),
            EventStep::Each { batches, .. } => {
                let mut empty = route.clone();
                for batch in batches {
                    let item = then(&follow(node, &batch.array.path), PathStep::Item);
                    let [there, _] = route.split(&item, ANY_VALUE);
                    [_, empty] = empty.split(&item, ANY_VALUE);
                    self.call(Route { item: item.clone(), ..there }, &item, batch.mapping);
                }
                for batch in batches.iter().filter(|batch| batch.required) {
                    let [there, missing] = empty.split(&follow(node, &batch.array.path), Kinds::ARRAY);
                    self.end(missing, "invalid");
                    empty = there;
                }
                self.end(empty, "other");
            }
            EventStep::Choose(choice) => self.choose(&route, node, choice),
            EventStep::Unmatched(subject) => self.unmatched(&route, &follow(node, &subject.path), subject.kinds),
            EventStep::Dispatch(union, arms) => self.dispatch(&route, node, *union, arms),
            EventStep::Call(function) => self.call(route, node, *function),
        }
    }

    fn choose(&mut self, route: &Route<'a>, node: &[PathStep], choice: &'a Choice<Vec<EventStep>>) {
        for (index, steps) in choice.outcomes().into_iter().enumerate() {
            let at = node.to_vec();
            let route = route.given(move |payload| payload.outcomes(&at, choice)[index]);
            match choice {
                // A route for each value, since it may be the event's name.
                Choice::Match { subject, cases, .. } if let Some((labels, _)) = cases.get(index) => {
                    let path = follow(node, &subject.path);
                    for label in labels.iter().filter(|label| route.admits(&path, label)) {
                        let at = path.clone();
                        let mut route = route.given(move |payload| payload.is_any(&at, std::slice::from_ref(label)));
                        route.labels.push((path.clone(), label.clone()));
                        self.steps(route, node, steps);
                    }
                }
                _ => self.steps(route, node, steps),
            }
        }
    }

    fn dispatch(&mut self, route: &Route<'a>, node: &[PathStep], id: UnionId, arms: &[FunctionId]) {
        let (union, are_valid) = (Rc::new(Union::new(self.graph, id, node)), self.are_valid);
        let named = Route { name: route.name.clone().or(union.tag.clone().map(Err)), ..route.clone() };
        for (index, (branch, arm)) in union.branches.iter().zip(arms).enumerate() {
            let promises = Rc::new(route.promises.in_branch(node, id, index));
            let labels = branch.labels.iter().flatten().cloned().map(Some);
            for label in labels.chain(branch.labels.is_none().then_some(None)) {
                let (tag, asked) = (union.tag.clone().zip(label.clone()), union.clone());
                let route = if tag.is_some() { &named } else { route };
                let mut route = route.given(move |payload| asked.takes(payload, index, label.as_ref(), are_valid));
                route.labels.extend(tag);
                route.branches.push((index, union.clone()));
                self.call(Route { promises: promises.clone(), ..route }, node, *arm);
            }
        }
        if let Some(tag) = union.tag.clone() {
            let (mut named, listed) = (named, union.branches.iter().flat_map(|branch| branch.labels.iter().flatten()));
            named.unlisted.extend(listed.map(|label| (tag.clone(), label.clone())));
            self.unmatched(&named.given(move |payload| union.takes_none(payload)), &tag, ANY_VALUE);
        }
    }

    fn unmatched(&mut self, route: &Route<'a>, tag: &Path, kinds: Kinds) {
        let [unlisted, missing] = route.split(tag, kinds);
        self.end(Route { unknown_tag: Some(tag.clone()), ..unlisted }, "unknown");
        self.end(missing, "invalid");
    }

    fn end(&mut self, route: Route<'a>, event_type: &'a str) {
        self.routes.push(Route { event_type, ..route });
    }
}

fn name_in<'a>(fills: &'a [Fill], node: &[PathStep]) -> Option<Result<&'a str, Path>> {
    fills.iter().find_map(|fill| match fill {
        Fill::Name(Value::Constant(_, name)) => Some(Ok(name.as_str())),
        Fill::Name(Value::Read(_, source)) => Some(Err(follow(node, &source.path))),
        _ => None,
    })
}

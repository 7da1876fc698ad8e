//! Which fields a provider's checked mappings read, for each event and each batch of its own.

use std::collections::BTreeSet;

use super::field_path::FieldPath;
use super::listing::names_of;
use super::program::{Body, Choice, EventStep, Fill, Focus, Function, FunctionId, Segment, Source, Value};
use super::scope::Scope;
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Graph, SchemaId, View};

/// A value that has mappings of its own: the payload, a branch of a union, or the items of a batch.
pub(super) struct Region<'g> {
    pub(super) root: FieldPath,
    pub(super) views: Vec<View<'g>>,
    /// Whether the value is the item of its events, and not a branch of one.
    pub(super) is_item: bool,
    /// The provider's names for its events.
    pub(super) events: Vec<String>,
    /// What its own mappings read, wherever that stands.
    pub(super) reads: Reads,
    /// That, and what the regions within it read.
    pub(super) all_reads: Reads,
    pub(super) inner: Vec<Region<'g>>,
    /// Whether it, or a region within it, makes an event that is not `other`.
    pub(super) is_typed: bool,
    /// Whether its item can become a message.
    pub(super) makes_messages: bool,
}

#[derive(Clone, Default)]
pub(super) struct Reads {
    /// The values that reach an event or decide what it says.
    pub(super) values: BTreeSet<FieldPath>,
    /// Those of them that are taken as JSON, with all that is in them.
    pub(super) whole: BTreeSet<FieldPath>,
    /// Those of them that stand in for the value around them.
    pub(super) wrapped: BTreeSet<FieldPath>,
}

impl Reads {
    /// Whether the value at `path`, or one within it, is read.
    pub(super) fn touch(&self, path: &FieldPath) -> bool {
        self.values.range::<FieldPath, _>(path..).next().is_some_and(|read| read.starts_with(path))
    }

    fn add(&mut self, from: &FieldPath, source: &Source) {
        self.values.insert(follow(from, source));
    }

    fn extend(&mut self, other: &Self) {
        self.values.extend(other.values.iter().cloned());
        self.whole.extend(other.whole.iter().cloned());
        self.wrapped.extend(other.wrapped.iter().cloned());
    }
}

fn follow(from: &FieldPath, source: &Source) -> FieldPath {
    let mut path = from.clone();
    for segment in &source.path {
        match segment {
            Segment::Enclosing => path.pop(),
            Segment::Position(_) => {}
            member => path.push(&member.written()),
        }
    }
    path
}

/// The region of a provider's whole payload.
pub(super) fn trace<'g>(graph: &'g Graph, functions: &[Function], schema: SchemaId, mapping: FunctionId) -> Region<'g> {
    let scope = Scope::root(View::of(graph, [schema]));
    let mut payload = Region::new(FieldPath::default(), &scope, Vec::new(), true);
    Tracer { graph, functions }.complete(&mut payload, mapping, &scope);
    payload
}

impl<'g> Region<'g> {
    fn new(root: FieldPath, scope: &Scope<'g>, events: Vec<String>, is_item: bool) -> Self {
        let (views, reads, all_reads, inner) = (scope.views.to_vec(), Reads::default(), Reads::default(), Vec::new());
        Self { root, views, is_item, events, reads, all_reads, inner, is_typed: false, makes_messages: false }
    }
}

struct Tracer<'g, 'f> {
    graph: &'g Graph,
    functions: &'f [Function],
}

impl<'g> Tracer<'g, '_> {
    fn complete(&self, region: &mut Region<'g>, mapping: FunctionId, scope: &Scope<'g>) {
        self.steps(&[EventStep::Call(mapping)], region.root.clone(), scope.clone(), region);
        region.all_reads.extend(&region.reads);
    }

    fn nest(&self, outer: &mut Region<'g>, mut inner: Region<'g>, mapping: FunctionId, scope: &Scope<'g>) {
        self.complete(&mut inner, mapping, scope);
        outer.all_reads.extend(&inner.all_reads);
        outer.all_reads.values.insert(inner.root.clone());
        outer.is_typed |= inner.is_typed;
        outer.makes_messages |= inner.makes_messages && !inner.is_item;
        outer.inner.push(inner);
    }

    fn steps(&self, steps: &[EventStep], mut at: FieldPath, mut scope: Scope<'g>, region: &mut Region<'g>) {
        for step in steps {
            match step {
                EventStep::Inherit(fills) => self.fills(fills, &at, &mut region.reads),
                EventStep::Enter(source) => (at, scope) = (follow(&at, source), scope.along(source)),
                EventStep::Emit { part, fills, .. } => {
                    region.is_typed = true;
                    region.makes_messages |= part == "Message";
                    self.fills(fills, &at, &mut region.reads);
                }
                EventStep::Each { batches, .. } => {
                    for batch in batches {
                        let item = scope.along(&batch.array).item(usize::MAX);
                        let inner = Region::new(follow(&at, &batch.array), &item, region.events.clone(), true);
                        self.nest(region, inner, batch.mapping, &item);
                    }
                }
                EventStep::Choose(choice) => {
                    for steps in outcomes(choice, &at, &mut region.reads) {
                        self.steps(steps, at.clone(), scope.clone(), region);
                    }
                }
                EventStep::Dispatch(union, arms) => {
                    let tag = self.graph.tag(*union);
                    region.reads.values.extend(tag.map(|tag| at.join(&tag.key)));
                    let branches = scope.views.iter().flat_map(|view| view.branches(*union));
                    for (index, (branch, arm)) in branches.zip(arms).enumerate() {
                        let events = match tag {
                            Some(tag) if region.events.is_empty() => names_of(self.graph, &tag.rules[index]),
                            _ => region.events.clone(),
                        };
                        let branch = scope.with(branch);
                        self.nest(region, Region::new(at.clone(), &branch, events, false), *arm, &branch);
                    }
                }
                EventStep::Call(function) => {
                    if let Body::Events(steps) = &self.functions[function.0].body {
                        self.steps(steps, at.clone(), scope.clone(), region);
                    }
                }
                EventStep::Other | EventStep::Unmatched(_) => {}
            }
        }
    }

    fn fills(&self, fills: &[Fill], at: &FieldPath, reads: &mut Reads) {
        for fill in fills {
            match fill {
                Fill::Set(_, value) | Fill::Address(value) | Fill::Name(value) => self.value(value, at, reads),
                Fill::Within(_, fills) | Fill::Amend(_, _, fills) | Fill::IfFilled(fills) | Fill::IfVacant(fills) => {
                    self.fills(fills, at, reads)
                }
                Fill::At(focus, fills) => self.fills(fills, &move_to(focus, at, reads), reads),
                Fill::Choose(choice) => {
                    outcomes(choice, at, reads).into_iter().for_each(|fills| self.fills(fills, at, reads));
                }
                Fill::Call(function) => {
                    if let Body::Fill { fills, .. } = &self.functions[function.0].body {
                        self.fills(fills, at, reads);
                    }
                }
            }
        }
    }

    fn value(&self, value: &Value, at: &FieldPath, reads: &mut Reads) {
        match value {
            Value::Table { source, .. } | Value::Take { source, .. } | Value::Key(_, source) => reads.add(at, source),
            Value::Read(_, source) if !source.kinds.meets(Kinds::OBJECT) => reads.add(at, source),
            Value::Read(_, source) | Value::Json(source) => {
                reads.add(at, source);
                reads.whole.insert(follow(at, source));
            }
            Value::Constant(..) => {}
            Value::First(values) | Value::All(values) => values.iter().for_each(|value| self.value(value, at, reads)),
            Value::Choose(choice) => {
                outcomes(choice, at, reads).into_iter().for_each(|value| self.value(value, at, reads));
            }
            Value::At(focus, value) => self.value(value, &move_to(focus, at, reads), reads),
            Value::List(array, item) => self.value(item, &follow(at, array), reads),
            Value::ListOfOne(item) => self.value(item, at, reads),
            Value::Part(_, fills) => self.fills(fills, at, reads),
        }
    }
}

/// A `match` reads its subject. An `if` does not: it only asks whether a value is there, or is like another.
fn outcomes<'c, T>(choice: &'c Choice<T>, at: &FieldPath, reads: &mut Reads) -> Vec<&'c T> {
    if let Choice::Match { subject, .. } = choice {
        reads.add(at, subject);
    }
    choice.outcomes()
}

fn move_to(focus: &Focus, at: &FieldPath, reads: &mut Reads) -> FieldPath {
    match focus {
        Focus::Path(source) => follow(at, source),
        Focus::Decoded(source) => {
            reads.add(at, source);
            follow(at, source)
        }
        Focus::Innermost(wrappers) => {
            for wrapper in wrappers {
                reads.add(at, wrapper);
                reads.wrapped.insert(follow(at, wrapper));
            }
            at.clone()
        }
        Focus::Lookup { array, keys } => {
            let item = follow(at, array);
            for (key, ours) in keys {
                reads.add(at, ours);
                reads.values.insert(item.join(key));
            }
            item
        }
    }
}

//! Which events a provider has, and which event types each can become.

use wahook_schema::resolve::{self, Graph, Matcher, Rule};

use super::model::MODEL;
use super::{Body, Choice, Fill, Function, FunctionId, Segment, Step, Value};

/// The name of events that nothing names.
const UNNAMED: &str = "*";

pub(crate) struct Listed {
    pub(crate) name: String,
    pub(crate) types: Vec<String>,
}

/// The events in the schemas' order, with their types in the model's.
pub(crate) fn list_events(graph: &Graph, functions: &[Function], root: FunctionId) -> Vec<Listed> {
    let mut walk = Walk { graph, functions, events: Vec::new() };
    walk.call(root, Known::default());
    for event in &mut walk.events {
        event.types.sort_by_key(|name| MODEL.types.iter().position(|(known, _)| known == name));
        event.types.dedup();
    }
    walk.events
}

#[derive(Clone, Copy, Default)]
struct Known<'a> {
    name: Option<&'a str>,
    /// The member of the current value that holds the name.
    tag: Option<&'a str>,
}

struct Walk<'a> {
    graph: &'a Graph,
    functions: &'a [Function],
    events: Vec<Listed>,
}

impl Walk<'_> {
    fn call(&mut self, function: FunctionId, known: Known<'_>) {
        if let Body::Events(steps) = &self.functions[function.0].body {
            self.steps(steps, known);
        }
    }

    fn steps<'k>(&mut self, steps: &'k [Step], mut known: Known<'k>) {
        for step in steps {
            match step {
                Step::Inherit(fills) => known = fills.iter().fold(known, named),
                Step::Enter(_) => known.tag = None,
                Step::Emit { event_type, .. } => self.add(known, event_type),
                Step::Other => self.add(known, "other"),
                Step::Each { batches, .. } => {
                    batches.iter().for_each(|batch| self.call(batch.mapping, Known { tag: None, ..known }))
                }
                Step::Choose(choice) => self.choose(choice, known),
                Step::Unmatched(_) => {}
                Step::Call(function) => self.call(*function, known),
                Step::Dispatch(union, arms) => match self.graph.tag(*union).filter(|_| known.name.is_none()) {
                    Some(tag) => tag.rules.iter().zip(arms).for_each(|(rule, arm)| self.branch(&tag.key, rule, *arm)),
                    None => arms.iter().for_each(|arm| self.call(*arm, known)),
                },
            }
        }
    }

    fn branch(&mut self, key: &str, rule: &Rule, arm: FunctionId) {
        match rule {
            Rule::Listed(names) => {
                names.iter().for_each(|name| self.call(arm, Known { name: Some(name), tag: Some(key) }))
            }
            Rule::Checked(schema) => self.call(arm, Known { name: Some(&family(&self.graph[*schema])), tag: None }),
            Rule::Free => self.call(arm, Known::default()),
        }
    }

    fn choose(&mut self, choice: &Choice<Vec<Step>>, known: Known<'_>) {
        match (choice, known.tag) {
            (Choice::Match { subject, cases, otherwise }, Some(tag))
                if subject.path == [Segment::Key(tag.to_owned())] =>
            {
                let Some(name) = known.name else {
                    for (name, steps) in
                        cases.iter().flat_map(|(names, steps)| names.iter().map(move |name| (name, steps)))
                    {
                        self.steps(steps, Known { name: Some(name), ..known });
                    }
                    return otherwise.iter().for_each(|steps| self.steps(steps, known));
                };
                let case = cases.iter().find(|(values, _)| values.iter().any(|value| value == name));
                case.map(|(_, steps)| steps)
                    .or(otherwise.as_ref())
                    .into_iter()
                    .for_each(|steps| self.steps(steps, known));
            }
            _ => choice.outcomes().into_iter().for_each(|steps| self.steps(steps, known)),
        }
    }

    fn add(&mut self, known: Known<'_>, event_type: &str) {
        let name = known.name.unwrap_or(UNNAMED);
        match self.events.iter_mut().find(|event| event.name == name) {
            Some(event) => event.types.push(event_type.to_owned()),
            None => self.events.push(Listed { name: name.to_owned(), types: vec![event_type.to_owned()] }),
        }
    }
}

/// What is known once `fill` has set `provider_event`, if it does.
fn named<'k>(known: Known<'k>, fill: &'k Fill) -> Known<'k> {
    match fill {
        _ if known.name.is_some() => known,
        Fill::Name(Value::Constant(_, name)) => Known { name: Some(name), tag: None },
        Fill::Name(Value::Read(_, source)) => match source.path.as_slice() {
            [Segment::Key(key)] => Known { name: None, tag: Some(key) },
            _ => known,
        },
        _ => known,
    }
}

/// The events of a branch with this rule for its tag.
pub(super) fn names_of(graph: &Graph, rule: &Rule) -> Vec<String> {
    match rule {
        Rule::Listed(names) => names.clone(),
        Rule::Checked(schema) => vec![family(&graph[*schema])],
        Rule::Free => Vec::new(),
    }
}

/// `call.*` for the pattern `^call\.`; or the tag's constant, if that is no string.
fn family(tag: &resolve::Schema) -> String {
    match tag.pattern.as_ref().map(|pattern| &pattern.matcher) {
        Some(Matcher::Direct { steps, .. }) => match steps.first() {
            Some(resolve::Term::Literal(prefix)) => format!("{prefix}*"),
            _ => UNNAMED.to_owned(),
        },
        Some(Matcher::Regex(_)) => UNNAMED.to_owned(),
        None => tag.constant.as_ref().map_or(UNNAMED.to_owned(), ToString::to_string),
    }
}

/// Every event type, in the model's order.
pub(crate) fn event_types() -> impl Iterator<Item = &'static str> {
    MODEL.types.iter().map(|(name, _)| name.as_str())
}

//! Which events a provider has, and which event types each can become.

use wahook_schema::resolve::{self, Graph, Matcher, Rule};

use super::model::MODEL;
use super::program::{Body, Choice, EventStep, Fill, Function, FunctionId, Segment, Value};

/// The name of events that nothing names.
const UNNAMED: &str = "*";

#[derive(PartialEq)]
pub(crate) struct ListedEvent {
    pub(crate) name: String,
    pub(crate) types: Vec<String>,
}

/// The events in the schemas' order, with their types in the model's.
pub(crate) fn list_events(graph: &Graph, functions: &[Function], root: FunctionId) -> Vec<ListedEvent> {
    let mut lister = EventLister { graph, functions, events: Vec::new() };
    lister.call(root, EventName::default());
    for event in &mut lister.events {
        event.types.sort_by_key(|name| MODEL.types.iter().position(|(known, _)| known == name));
        event.types.dedup();
    }
    lister.events
}

#[derive(Clone, Copy, Default)]
struct EventName<'a> {
    name: Option<&'a str>,
    /// The member of the current value that holds the name.
    tag: Option<&'a str>,
}

struct EventLister<'a> {
    graph: &'a Graph,
    functions: &'a [Function],
    events: Vec<ListedEvent>,
}

impl EventLister<'_> {
    fn call(&mut self, function: FunctionId, known: EventName<'_>) {
        if let Body::Events(steps) = &self.functions[function.0].body {
            self.steps(steps, known);
        }
    }

    fn steps<'k>(&mut self, steps: &'k [EventStep], mut known: EventName<'k>) {
        for step in steps {
            match step {
                EventStep::Inherit(fills) => known = fills.iter().fold(known, named),
                EventStep::Enter(_) => known.tag = None,
                EventStep::Emit { event_type, .. } => self.add(known, event_type),
                EventStep::Other => self.add(known, "other"),
                EventStep::Each { batches, .. } => {
                    batches.iter().for_each(|batch| self.call(batch.mapping, EventName { tag: None, ..known }))
                }
                EventStep::Choose(choice) => self.choose(choice, known),
                EventStep::Unmatched(_) => {}
                EventStep::Call(function) => self.call(*function, known),
                EventStep::Dispatch(union, arms) => match self.graph.tag(*union).filter(|_| known.name.is_none()) {
                    Some(tag) => tag.rules.iter().zip(arms).for_each(|(rule, arm)| self.branch(&tag.key, rule, *arm)),
                    None => arms.iter().for_each(|arm| self.call(*arm, known)),
                },
            }
        }
    }

    fn branch(&mut self, key: &str, rule: &Rule, arm: FunctionId) {
        match rule {
            Rule::Listed(names) => {
                names.iter().for_each(|name| self.call(arm, EventName { name: Some(name), tag: Some(key) }))
            }
            Rule::Checked(schema) => self.call(arm, EventName { name: Some(&family(&self.graph[*schema])), tag: None }),
            Rule::Free => self.call(arm, EventName::default()),
        }
    }

    fn choose(&mut self, choice: &Choice<Vec<EventStep>>, known: EventName<'_>) {
        match (choice, known.tag) {
            (Choice::Match { subject, cases, otherwise }, Some(tag))
                if subject.path == [Segment::Key(tag.to_owned())] =>
            {
                let Some(name) = known.name else {
                    for (name, steps) in
                        cases.iter().flat_map(|(names, steps)| names.iter().map(move |name| (name.text(), steps)))
                    {
                        self.steps(steps, EventName { name: Some(name), ..known });
                    }
                    return otherwise.iter().for_each(|steps| self.steps(steps, known));
                };
                let case = cases.iter().find(|(values, _)| values.iter().any(|value| value.covers(name)));
                case.map(|(_, steps)| steps)
                    .or(otherwise.as_ref())
                    .into_iter()
                    .for_each(|steps| self.steps(steps, known));
            }
            _ => choice.outcomes().into_iter().for_each(|steps| self.steps(steps, known)),
        }
    }

    fn add(&mut self, known: EventName<'_>, event_type: &str) {
        let name = known.name.unwrap_or(UNNAMED);
        match self.events.iter_mut().find(|event| event.name == name) {
            Some(event) => event.types.push(event_type.to_owned()),
            None => self.events.push(ListedEvent { name: name.to_owned(), types: vec![event_type.to_owned()] }),
        }
    }
}

/// What is known once `fill` has set `provider_event`, if it does.
fn named<'k>(known: EventName<'k>, fill: &'k Fill) -> EventName<'k> {
    match fill {
        _ if known.name.is_some() => known,
        Fill::Name(Value::Constant(_, name)) => EventName { name: Some(name), tag: None },
        Fill::Name(Value::Read(_, source)) => match source.path.as_slice() {
            [Segment::Key(key)] => EventName { name: None, tag: Some(key) },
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
pub fn family(tag: &resolve::Schema) -> String {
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

//! Makes the examples of new events, for a person to try a mapping on.
//!
//! The best is a body that an OpenAPI file shows. Next comes a payload with each value replaced by an invented one of
//! its kind, and last one that is made up from the schemas.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::PathBuf;

use serde_json::{Map, Value};
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Rule, SchemaId, UnionId, View};

use super::conventions::{EVENTS, is_file_name, is_in, stem};
use super::example::{self, Example};
use super::invent;
use super::openapi::Spec;
use super::sample::Sample;
use crate::privacy;
use crate::schema::Schema;

/// How many optional fields deep an example goes.
const MAX_OPTIONAL: usize = 5;
/// An example that has this many bytes goes no deeper.
const ENOUGH_BYTES: usize = 1_200;
/// How many fields below an event a tag still gives an example for each of its values.
const NESTED_TAG_DEPTH: usize = 2;
/// How many of an array's items are kept.
const MAX_ITEMS: usize = 2;
/// How many of an event's payloads are tried as a model.
const MAX_MODELS: usize = 8;

/// What examples are made of.
pub(super) struct Source<'a> {
    pub specs: &'a [Spec],
    pub samples: &'a [Sample],
    pub is_new_provider: bool,
    /// Whether all samples are captures, and none is a page's.
    pub are_captures: bool,
}

/// An example's name, and the branches that it is to take: the event's first.
type Wanted = (String, Vec<SchemaId>);

impl Source<'_> {
    /// Each name with its payload, if a valid one could be made, for the events in the `new` files.
    pub fn examples(
        &self,
        schema: &Schema,
        new: &BTreeSet<PathBuf>,
        is_valid: &dyn Fn(&Value) -> bool,
    ) -> Vec<(String, Option<Value>)> {
        let with_reach = |payload| (payload, reached(&schema.envelope(), payload));
        let shown: Vec<_> = self.specs.iter().flat_map(|spec| &spec.examples).map(with_reach).collect();
        let mut models: Vec<_> = self.samples.iter().map(|sample| with_reach(&sample.payload)).collect();
        // The commonest shape first, and of equals the fullest.
        let shape = |reached: &HashSet<SchemaId>| BTreeSet::from_iter(reached.iter().copied());
        let mut counts: HashMap<_, usize> = HashMap::new();
        models.iter().for_each(|(_, reached)| *counts.entry(shape(reached)).or_default() += 1);
        models.sort_by_cached_key(|(_, reached)| Reverse((counts[&shape(reached)], reached.len())));
        let hints = |id| self.specs.iter().find_map(|spec| spec.hint(schema, id)).cloned();

        let make = |branches: Vec<SchemaId>| {
            let takes = |reached: &HashSet<SchemaId>| branches.iter().all(|branch| reached.contains(branch));
            let shown = shown.iter().filter(|(_, reached)| takes(reached)).map(|(payload, _)| (*payload).clone());
            let models = models.iter().filter(|(_, reached)| takes(reached)).take(MAX_MODELS);
            let disguise = Disguise { made_up: Example::any(schema).lifelike(&hints), branches: &branches };
            let disguised = models.map(|(payload, _)| disguise.value(&schema.envelope(), &[], payload));
            shown.chain(disguised).find(is_valid).or_else(|| {
                let payloads = made_up(&Example::through(schema, branches.clone()).lifelike(&hints));
                let mut valid = payloads.into_iter().rev().filter(is_valid);
                // An event that another hides still gets its example.
                valid.clone().find(|payload| takes(&reached(&schema.envelope(), payload))).or_else(|| valid.next())
            })
        };
        let (events, mut seen) = (self.events(schema, new), HashSet::new());
        let mut wanted = events.clone();
        if self.is_new_provider {
            wanted = wanted.into_iter().flat_map(|event| by_nested_tag(schema, event, &mut seen)).collect();
        }
        let mut examples: Vec<_> = wanted.into_iter().map(|(name, branches)| (name, make(branches))).collect();

        // No tag tells Meta's `statuses` from its `messages`, and a mapping has to be tried on both.
        let payloads = examples.iter().filter_map(|(_, payload)| payload.as_ref());
        let mut covered: HashSet<_> = payloads.flat_map(|payload| reached(&schema.envelope(), payload)).collect();
        for (_, own) in models.iter().filter(|_| self.are_captures) {
            let event = events.iter().find(|(_, branches)| branches.iter().all(|branch| own.contains(branch)));
            let lacking = own.difference(&covered).filter_map(|id| Some((object_field(schema, *id)?, *id)));
            let outermost =
                lacking.min_by_key(|(key, id)| (schema.graph[*id].place.ancestors().count(), key.clone(), *id));
            let Some(((event, branches), (key, id))) = event.zip(outermost) else { continue };
            let Some(payload) = make([&branches[..], &[id]].concat()) else { continue };
            covered.extend(reached(&schema.envelope(), &payload));
            if !covered.insert(id) {
                examples.push((format!("{event}.{}", stem(&key)), Some(payload)));
            }
        }
        examples
    }

    fn events(&self, schema: &Schema, new: &BTreeSet<PathBuf>) -> Vec<Wanted> {
        let (graph, mut events) = (&schema.graph, Vec::new());
        for union in example::unions(schema) {
            for (index, &branch) in graph.branches(union).iter().enumerate() {
                let Some(event) = graph[branch].reference.filter(|id| graph[*id].place.pointer.is_empty()) else {
                    continue;
                };
                let file = schema.file(event);
                if is_in(file, EVENTS) && new.contains(file) {
                    let tag = graph.tag(union).and_then(|tag| tag.rules[index].listed().first());
                    let tag = tag.filter(|tag| is_file_name(tag) && graph[event].title.is_none()).cloned();
                    events.push((tag.unwrap_or_else(|| graph.stem(graph[event].place.file)), vec![branch]));
                }
            }
        }
        if self.is_new_provider && events.is_empty() {
            events.push(("webhook".to_owned(), Vec::new()));
        }
        events
    }
}

/// The name of the field that a schema describes, if that holds an object with fields, or a list of such.
fn object_field(schema: &Schema, id: SchemaId) -> Option<String> {
    let own = &schema.graph[id];
    let field = own.place.ancestors().find(|place| place.last_key() != "items")?;
    (!own.properties.is_empty() && field.parent()?.last_key() == "properties").then(|| field.last_key())
}

/// The event once for each branch of the largest tagged union within it, unless another event has shown these.
fn by_nested_tag(schema: &Schema, (name, branches): Wanted, seen: &mut HashSet<UnionId>) -> Vec<Wanted> {
    fn add_unions(view: &View<'_>, depth: usize, all: &mut Vec<UnionId>) {
        let wrapped =
            view.unions().filter(|union| view.graph.tag(*union).is_none()).flat_map(|union| view.graph.branches(union));
        let view = View::of(view.graph, view.members().iter().chain(wrapped).copied());
        let items = view.other_items();
        all.extend(view.unions().chain(items.unions()));
        for holder in [&view, &items].into_iter().filter(|_| depth > 0) {
            holder.keys().into_iter().for_each(|key| add_unions(&holder.declared(key), depth - 1, all));
        }
    }

    let (graph, mut unions) = (&schema.graph, Vec::new());
    add_unions(&schema.view(branches.first().copied().unwrap_or(schema.root)), NESTED_TAG_DEPTH, &mut unions);
    let tagged = unions.into_iter().rev().filter_map(|union| Some((union, graph.tag(union)?)));
    let largest = tagged.max_by_key(|(_, tag)| tag.rules.len()).filter(|(union, _)| seen.insert(*union));
    let Some((union, tag)) = largest else { return vec![(name, branches)] };
    let variant = |(branch, rule): (&SchemaId, &Rule)| {
        let name = rule.listed().first().map_or(name.clone(), |tag| format!("{name}.{}", stem(tag)));
        (name, [&branches[..], &[*branch]].concat())
    };
    graph.branches(union).iter().zip(&tag.rules).map(variant).collect()
}

/// The schemas that a value meets, with the branches that it takes.
fn reached(view: &View<'_>, value: &Value) -> HashSet<SchemaId> {
    let mut reached = HashSet::new();
    view.each_value(value, &mut |view, _| reached.extend(view.members()));
    reached
}

/// Payloads with more and more of the optional fields.
fn made_up(example: &Example<'_>) -> Vec<Value> {
    let mut payloads: Vec<Value> = Vec::new();
    for optional in 0..=MAX_OPTIONAL {
        if optional < 3 || payloads.last().is_some_and(|last| last.to_string().len() < ENOUGH_BYTES) {
            payloads.push(example.payload(optional));
        }
    }
    payloads
}

/// Copies a payload's shape, and none of its users' values.
struct Disguise<'a> {
    made_up: Example<'a>,
    /// The branches that the copy must still take.
    branches: &'a [SchemaId],
}

impl Disguise<'_> {
    fn value(&self, view: &View<'_>, keys: &[&str], value: &Value) -> Value {
        let view = view.in_branches_of(value);
        match value {
            Value::Object(members) => {
                let mut copy = Map::new();
                for (key, member) in members {
                    let name = match view.declared(key).is_empty() {
                        false => key.clone().into(),
                        true => invent::in_likeness(&[], &key.as_str().into()).unwrap_or_else(|| "example".into()),
                    };
                    let name = name.as_str().unwrap_or_default();
                    copy.entry(name)
                        .or_insert_with(|| self.value(&view.property(key), &[keys, &[name]].concat(), member));
                }
                copy.into()
            }
            Value::Array(items) => {
                let item = view.other_items();
                let is_wanted = |value: &&Value| self.branches.iter().any(|id| reached(&item, value).contains(id));
                let wanted = items.iter().find(is_wanted).map(std::slice::from_ref);
                wanted.unwrap_or(items).iter().take(MAX_ITEMS).map(|value| self.value(&item, keys, value)).collect()
            }
            _ if view.values().is_some() && privacy::is_enum_value(value) => value.clone(),
            _ => {
                let is_valid = |copy: &Value| view.admits(copy);
                let plain = view.narrowed(if value.is_number() { Kinds::NUMBER } else { Kinds::STRING });
                invent::in_likeness(keys, value).filter(is_valid).unwrap_or_else(|| self.made_up.part(&plain, keys))
            }
        }
    }
}

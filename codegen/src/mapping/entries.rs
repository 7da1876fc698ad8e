//! Checked mappings as trees that are equal where they mean the same.
//!
//! `use` is written out, `in` is joined to the paths beneath it, and each value has a case of its own. What a mapping
//! takes from its schema, such as a field's JSON types, is left out.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use heck::ToSnakeCase;
use wahook_schema::load::Place;
use wahook_schema::resolve::{Graph, Schema, SchemaId};

use super::mapper::Mapper;
use super::program::{
    Body, Cases, Choice, EventStep, Fill, Focus, Function, FunctionId, Label, Segment, Source, Test, Value,
};
use crate::units::Units;

/// One entry of a checked mapping.
#[derive(Debug)]
pub struct Entry {
    /// The way to it, such as `data/status`; or `#card/name`, within the piece `card`.
    pub name: String,
    /// The `x-normalize` or the piece that it is written in.
    pub place: Place,
    /// What it says itself. This is for comparing, not for showing.
    pub meaning: String,
    /// The entries within it.
    pub entries: Entries,
}

type Entries = BTreeMap<String, Entry>;

/// The checked `x-normalize`s of one provider.
pub struct Mappings {
    written: HashMap<Place, Vec<EventStep>>,
    functions: Vec<Function>,
}

impl Mappings {
    pub(crate) fn of(graph: &Graph, units: &Units, root: SchemaId) -> Self {
        let mut mapper = Mapper::new(graph, units, BTreeSet::new());
        mapper.written = Some(HashMap::new());
        mapper.provider(units.of(graph[root].place.file), root);
        Self { written: mapper.written.take().unwrap_or_default(), functions: mapper.finish() }
    }

    /// What these schemas of one value say together, by key. Of two that set one field, the later wins.
    pub fn entries<'g>(&self, schemas: impl Iterator<Item = &'g Schema>) -> Entries {
        let mut entries = Entries::new();
        for (place, steps) in schemas.filter_map(|one| self.written.get_key_value(&one.place.join("x-normalize"))) {
            Cursor { mappings: self, place, name: String::new(), focus: Vec::new() }.steps(steps, &mut entries);
        }
        entries
    }
}

/// A position in a mapping.
#[derive(Clone)]
struct Cursor<'m> {
    mappings: &'m Mappings,
    place: &'m Place,
    name: String,
    /// The way that `in` has gone.
    focus: Vec<Segment>,
}

impl Cursor<'_> {
    fn at(&self, key: &str) -> Self {
        Self {
            name: if self.name.is_empty() { key.to_owned() } else { format!("{}/{key}", self.name) },
            ..self.clone()
        }
    }

    fn path(&self, source: &Source) -> Vec<Segment> {
        [&self.focus[..], &source.path].concat()
    }

    fn entry(&self, meaning: String) -> Entry {
        Entry { name: self.name.clone(), place: self.place.clone(), meaning, entries: Entries::new() }
    }

    /// Adds an entry. One that it overrides still counts where it gives nothing.
    fn add(&self, into: &mut Entries, key: &str, meaning: impl std::fmt::Debug, fill: impl FnOnce(Self, &mut Entries)) {
        let mut entry = self.at(key).entry(format!("{meaning:?}"));
        fill(self.at(key), &mut entry.entries);
        entry.entries.extend(into.remove(key).map(|earlier| (format!("earlier {key}"), earlier)));
        into.insert(key.to_owned(), entry);
    }

    fn leaf(&self, into: &mut Entries, key: &str, meaning: impl std::fmt::Debug) {
        self.add(into, key, meaning, |_, _| {});
    }

    fn call(&self, function: FunctionId, into: &mut Entries) {
        let Function { place, body, .. } = &self.mappings.functions[function.0];
        let piece = Self { place, name: format!("#{}", place.last_key()), ..self.clone() };
        match body {
            Body::Events(steps) => piece.steps(steps, into),
            Body::Fill { fills, .. } => piece.fills(fills, into),
        }
    }

    fn steps(mut self, steps: &[EventStep], into: &mut Entries) {
        for step in steps {
            match step {
                EventStep::Inherit(fills) => self.fills(fills, into),
                EventStep::Enter(source) => {
                    self.focus = self.path(source);
                    self.leaf(into, "in", &self.focus);
                }
                EventStep::Emit { event_type, fills, .. } => {
                    self.leaf(into, "type", event_type);
                    self.add(into, "data", (), |at, into| at.fills(fills, into));
                }
                EventStep::Other => self.leaf(into, "type", "other"),
                EventStep::Each { batches, .. } => self.add(into, "each", (), |at, into| {
                    for batch in batches {
                        let Body::Events(steps) = &at.mappings.functions[batch.mapping.0].body else { continue };
                        let key = Vec::from_iter(batch.array.path.iter().map(Segment::written));
                        at.add(into, &key.join("/"), (), |at, into| at.in_item().steps(steps, into));
                    }
                }),
                EventStep::Choose(choice) => self.choice(choice, into, |at, steps, into| at.steps(steps, into)),
                EventStep::Call(function) => self.call(*function, into),
                EventStep::Unmatched(_) | EventStep::Dispatch(..) => {}
            }
        }
    }

    fn in_item(self) -> Self {
        Self { focus: Vec::new(), ..self }
    }

    fn fills(&self, fills: &[Fill], into: &mut Entries) {
        for fill in fills {
            let mut set = |key: &str, value| self.add(into, key, (), |at, into| at.value(value, into));
            match fill {
                Fill::Set(field, value) => set(field, value),
                Fill::Address(value) => set("address", value),
                Fill::Name(value) => set("provider_event", value),
                Fill::Within(field, fills) => {
                    let at = self.at(field);
                    at.fills(fills, &mut into.entry(field.clone()).or_insert_with(|| at.entry(String::new())).entries);
                }
                Fill::Amend(field, _, fills) => self.add(into, field, "amended", |at, into| at.fills(fills, into)),
                Fill::IfFilled(constants) => {
                    for constant in constants {
                        match constant {
                            Fill::Set(field, value) => {
                                self.add(into, field, "if filled", |at, into| at.value(value, into));
                            }
                            amendment => self.fills(std::slice::from_ref(amendment), into),
                        }
                    }
                }
                Fill::IfVacant(fills) => self.add(into, "or", (), |at, into| at.fills(fills, into)),
                Fill::At(focus, fills) => self.moved(focus, into, |at, into| at.fills(fills, into)),
                Fill::Choose(choice) => self.choice(choice, into, |at, fills, into| at.fills(fills, into)),
                Fill::Call(function) => self.call(*function, into),
            }
        }
    }

    fn value(&self, value: &Value, into: &mut Entries) {
        let mut list = |sort: &str, values: &[Value]| {
            into.insert(String::new(), self.entry(format!("{sort} of {}", values.len())));
            for (index, value) in values.iter().enumerate() {
                self.add(into, &index.to_string(), (), |at, into| at.value(value, into));
            }
        };
        let meaning = match value {
            Value::Read(_, source) | Value::Json(source) => format!("{:?}", self.path(source)),
            Value::Constant(_, text) => format!("{text:?} in {:?}", self.focus),
            Value::Table { target, source, rows } => {
                // A word that is only respelled passes through in any case.
                let passes = |from: &str, to: &str| target.is_word() && to == from.to_snake_case();
                for (from, rank, to) in
                    ranked(rows).filter(|(from, _, to)| !to.as_ref().is_some_and(|to| passes(from, to)))
                {
                    self.leaf(into, &format!("table/{from}"), (rank, to));
                }
                format!("{:?}", self.path(source))
            }
            Value::Key(_, source) => format!("the key of {:?}", self.path(source)),
            Value::Take { source, pattern, .. } => format!("{pattern:?} of {:?}", self.path(source)),
            Value::First(values) => return list("first", values),
            Value::All(values) => return list("all", values),
            Value::Choose(choice) => return self.choice(choice, into, |at, value, into| at.value(value, into)),
            Value::At(focus, value) => return self.moved(focus, into, |at, into| at.value(value, into)),
            Value::List(array, item) => {
                self.add(into, "then", (), |at, into| at.in_item().value(item, into));
                format!("each of {:?}", self.path(array))
            }
            Value::ListOfOne(item) => return self.value(item, into),
            Value::Part(_, fills) => return self.fills(fills, into),
        };
        into.insert(String::new(), self.entry(meaning));
    }

    fn moved(&self, focus: &Focus, into: &mut Entries, then: impl FnOnce(Self, &mut Entries)) {
        match focus {
            Focus::Path(source) => then(Self { focus: self.path(source), ..self.clone() }, into),
            Focus::Decoded(source) => self.add(into, "decode", self.path(source), |at, into| then(at.in_item(), into)),
            Focus::Innermost(wrappers) => {
                let wrappers = Vec::from_iter(wrappers.iter().map(|wrapper| self.path(wrapper)));
                self.add(into, "unwrap", wrappers, |at, into| then(at.in_item(), into));
            }
            Focus::Lookup { array, keys } => {
                self.leaf(into, "lookup", self.path(array));
                // The pairs are tried in their order.
                self.leaf(into, "where", Vec::from_iter(keys.iter().map(|(key, source)| (key, self.path(source)))));
                self.add(into, "then", (), |at, into| then(at.in_item(), into));
            }
        }
    }

    fn choice<T>(&self, choice: &Choice<T>, into: &mut Entries, outcome: impl Fn(Self, &T, &mut Entries)) {
        let add = |into: &mut Entries, key: &str, rank: Option<usize>, then: &T| {
            self.add(into, key, rank, |at, into| outcome(at, then, into));
        };
        let (Choice::Match { otherwise, .. } | Choice::If { otherwise, .. }) = choice;
        match choice {
            Choice::Match { subject, cases, .. } => {
                self.leaf(into, "match", self.path(subject));
                ranked(cases).for_each(|(value, rank, then)| add(into, &format!("cases/{value}"), rank, then));
            }
            Choice::If { test, then, .. } => {
                let (sort, sources) = match test {
                    Test::AnyPresent(sources) => ("any", Vec::from_iter(sources)),
                    Test::Same(left, right) => ("same", vec![left, right]),
                };
                self.leaf(into, "if", (sort, BTreeSet::from_iter(sources.into_iter().map(|one| self.path(one)))));
                add(into, "then", None, then);
            }
        }
        otherwise.iter().for_each(|then| add(into, "else", None, then));
    }
}

/// Each label with its outcome. A pattern also has its case's rank among those of patterns, since the first wins.
fn ranked<T>(cases: &Cases<T>) -> impl Iterator<Item = (&str, Option<usize>, &T)> {
    let patterns = cases.iter().filter(|(labels, _)| matches!(labels[..], [Label::Pattern(_), ..]));
    let first = cases.len() - patterns.count();
    let cases = cases.iter().enumerate().map(move |(index, case)| (index.checked_sub(first), case));
    cases.flat_map(|(rank, (labels, outcome))| labels.iter().map(move |label| (label.text(), rank, outcome)))
}

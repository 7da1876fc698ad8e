//! Fills an event as the generated code does, but with conditions in place of values.

use std::collections::BTreeMap;

use wahook_codegen::program::{Body, Fill, Focus, Function, Scalar, Segment, Source, Value};
use wahook_runtime::support::Kinds;

use super::field::{Field, Origin};
use super::logic::{ALWAYS, Condition, NEVER};
use super::paths::{Path, PathStep, follow, then};
use super::payload::{ANY_VALUE, Payload};

/// The fields of a party that an address can go to, each with its type. The last takes what no other does.
const ADDRESSES: [(&str, &str); 5] =
    [("phone", "Phone"), ("lid", "Lid"), ("user_id", "Text"), ("email", "Text"), ("raw", "Text")];

/// The item that look-ups find, by the field that they are for and the array.
pub(super) type Found = BTreeMap<(String, Path), Field>;

pub(super) struct Filler<'a, 'g> {
    pub(super) payload: &'a Payload<'g>,
    pub(super) functions: &'a [Function],
    /// `None` while look-ups are to find nothing.
    pub(super) found: Option<Found>,
}

/// A position in a mapping.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'c> {
    /// The current value.
    pub(super) node: &'c [PathStep],
    /// The field being filled, such as `data/from`.
    pub(super) field: &'c str,
    /// When the mapping gets here.
    pub(super) when: Condition,
}

impl Filler<'_, '_> {
    pub(super) fn fill(&mut self, part: &mut Field, fills: &[Fill], at: Cursor<'_>) {
        let (payload, logic) = (self.payload, &self.payload.logic);
        let only_if = |condition| Cursor { when: logic.and(at.when, condition), ..at };
        let inner = |name: &str| format!("{}/{name}", at.field).trim_start_matches('/').to_owned();
        for fill in fills.iter().filter(|_| at.when != NEVER) {
            match fill {
                Fill::Set(name, value) => {
                    part.set(logic, name, self.value(value, Cursor { field: &inner(name), ..at }))
                }
                Fill::Address(value) => {
                    let address = self.value(value, at);
                    self.set_address(part, &address, at.field.ends_with("chat"));
                }
                Fill::Name(_) => {}
                Fill::Within(name, fills) | Fill::Amend(name, _, fills) => {
                    let field = part.fields.entry(name.clone()).or_default();
                    self.fill(field, fills, Cursor { field: &inner(name), ..at });
                }
                Fill::IfFilled(fills) => self.fill(part, fills, only_if(part.is_present(logic))),
                Fill::IfVacant(fills) => self.fill(part, fills, only_if(logic.not(part.is_present(logic)))),
                Fill::At(focus, fills) => {
                    for (node, when) in self.moves(focus, at) {
                        self.fill(part, fills, Cursor { node: &node, when, ..at });
                    }
                }
                Fill::Choose(choice) => {
                    for (fills, taken) in choice.outcomes().into_iter().zip(payload.outcomes(at.node, choice)) {
                        self.fill(part, fills, only_if(taken));
                    }
                }
                Fill::Call(function) => {
                    if let Body::Fill { fills, .. } = &self.functions[function.0].body {
                        self.fill(part, fills, at);
                    }
                }
            }
        }
    }

    fn value(&mut self, value: &Value, at: Cursor<'_>) -> Field {
        let (payload, logic, mut field) = (self.payload, &self.payload.logic, Field::default());
        let only_if = |condition| Cursor { when: logic.and(at.when, condition), ..at };
        let mut add = |value: Field| field.add(logic, &value, ALWAYS);
        match value {
            _ if at.when == NEVER => {}
            Value::Read(target, source) => add(self.read(target, source, "", at)),
            Value::Json(source) => {
                let origin = Origin::Read { path: follow(at.node, &source.path), part: "".into(), target: "".into() };
                add(Field::of(origin, only_if(payload.has_source(at.node, source)).when));
            }
            Value::Constant(target, text) => add(Field::of(constant(target, text), at.when)),
            Value::Table { target, source, rows } => {
                let taken = payload.cases(at.node, source, rows);
                for ((_, text), taken) in rows.iter().zip(&taken) {
                    text.iter().for_each(|text| add(Field::of(constant(target, text), only_if(*taken).when)));
                }
                add(self.read(target, source, "", only_if(taken[rows.len()])));
            }
            Value::Key(target, source) => add(self.read(target, source, "its key", at)),
            Value::Take { target, source, pattern } => {
                let fits = payload.ask(&follow(at.node, &source.path), &format!("fits {pattern}"));
                add(self.read(target, source, pattern, only_if(fits)));
            }
            Value::First(values) | Value::All(values) => {
                add(values.iter().fold(Field::default(), |first, next| first.or(logic, &self.value(next, at))));
            }
            Value::Choose(choice) => {
                for (value, taken) in choice.outcomes().into_iter().zip(payload.outcomes(at.node, choice)) {
                    add(self.value(value, only_if(taken)));
                }
            }
            Value::At(focus, value) => {
                for (node, when) in self.moves(focus, at) {
                    add(self.value(value, Cursor { node: &node, when, ..at }));
                }
            }
            Value::List(array, item) => {
                let mut node = follow(at.node, &array.path);
                node.extend((!matches!(array.path.last(), Some(Segment::Numbered(_)))).then_some(PathStep::Item));
                add(self.value(item, Cursor { node: &node, ..only_if(payload.has(&node, ANY_VALUE)) }));
            }
            Value::ListOfOne(item) => return self.value(item, at),
            Value::Part(_, fills) => self.fill(&mut field, fills, at),
        }
        field
    }

    /// A text that passes through is the same as a constant with that text.
    fn read(&self, target: &Scalar, source: &Source, part: &str, at: Cursor<'_>) -> Field {
        let (payload, logic, path) = (self.payload, &self.payload.logic, follow(at.node, &source.path));
        let origin = Origin::Read { path: path.clone(), part: part.to_owned(), target: target.rust.clone() };
        let (kinds, converts) = match target.rust.as_str() {
            "Timestamp" => (source.kinds.or(Kinds::STRING).or(Kinds::NUMBER), ALWAYS),
            "Phone" => (source.kinds, origin.ask(payload, "is phone")),
            "Lid" => (source.kinds, logic.or(origin.ask(payload, "is lid"), origin.ask(payload, "is digits"))),
            _ => (source.kinds, ALWAYS),
        };
        let (mut field, mut left) = (Field::default(), logic.all([at.when, payload.has(&path, kinds), converts]));
        if part.is_empty() && (target.takes_any_text() || matches!(target.rust.as_str(), "bool" | "str")) {
            for (text, is_it) in payload.texts(&path).iter().cloned() {
                field.add(logic, &Field::of(constant(target, &text), is_it), left);
                left = logic.unless(left, is_it);
            }
        }
        field.add(logic, &Field::of(origin, left), ALWAYS);
        field
    }

    fn set_address(&self, part: &mut Field, address: &Field, is_chat: bool) {
        let (payload, logic) = (self.payload, &self.payload.logic);
        let sorts: &[_] = if is_chat { &[("id", "Text")] } else { &ADDRESSES };
        for (origin, when) in &address.origins {
            let is_sort = |(name, _): &(&str, _)| match *name {
                "raw" => ALWAYS,
                _ => origin.ask(payload, &format!("is {name}")),
            };
            for ((name, rust), is_it) in sorts.iter().zip(payload.first_of(sorts.iter().map(is_sort))) {
                let mut origin = origin.clone();
                if let Origin::Read { target, .. } = &mut origin {
                    *target = (*rust).to_owned();
                }
                part.set(logic, name, Field::of(origin, logic.and(*when, is_it)));
            }
        }
    }

    /// Each value that `focus` can lead to, and when it does.
    fn moves(&mut self, focus: &Focus, at: Cursor<'_>) -> Vec<(Path, Condition)> {
        let (payload, logic) = (self.payload, &self.payload.logic);
        let (node, kinds) = match focus {
            Focus::Path(source) => (follow(at.node, &source.path), source.kinds),
            Focus::Decoded(string) => (then(&follow(at.node, &string.path), PathStep::Decoded), ANY_VALUE),
            Focus::Innermost(wrappers) => {
                (then(at.node, PathStep::Innermost(wrappers.iter().map(|one| one.path.clone()).collect())), ANY_VALUE)
            }
            Focus::Lookup { array, keys } => {
                let Some(found) = &mut self.found else { return Vec::new() };
                let array = follow(at.node, &array.path);
                let item = |(key, wanted): &(String, Source)| {
                    let item = then(&array, PathStep::Found(key.clone(), follow(at.node, &wanted.path)));
                    let is_found =
                        logic.all([at.when, payload.has_source(at.node, wanted), payload.has(&item, ANY_VALUE)]);
                    (item, is_found)
                };
                let (items, are_found): (Vec<_>, Vec<_>) = keys.iter().map(item).unzip();
                let moves = Vec::from_iter(items.into_iter().zip(payload.first_of(are_found.into_iter())));
                let first = found.entry((at.field.to_owned(), array)).or_default();
                for (path, when) in moves.iter().cloned() {
                    let item = Field::of(Origin::Read { path, part: "".into(), target: "".into() }, when);
                    *first = std::mem::take(first).or(logic, &item);
                }
                return moves;
            }
        };
        let when = logic.and(at.when, payload.has(&node, kinds));
        vec![(node, when)]
    }
}

fn constant(target: &Scalar, text: &str) -> Origin {
    Origin::Constant(if target.is_word() { text.to_lowercase() } else { text.to_owned() })
}

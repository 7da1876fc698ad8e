//! Which keys a part needs. Most parts of a message stay empty, and a test of these keys spares beginning them.

use std::collections::BTreeSet;

use crate::mapping::{Body, Choice, Fill, Focus, Function, Segment, Source, Test, Value};

/// Nothing comes of some fills unless the current value has one of these keys. `None` where something may.
type Keys<'p> = Option<BTreeSet<&'p str>>;

/// The keys that `fills` need to put anything into an empty part.
pub(super) fn of_fills<'p>(fills: &'p [Fill], functions: &'p [Function]) -> Keys<'p> {
    any_of(fills.iter().map(|fill| match fill {
        Fill::Set(_, value) | Fill::Address(value) | Fill::Name(value) => of_value(value, functions),
        Fill::Within(_, fills) | Fill::Amend(.., fills) | Fill::IfVacant(fills) => of_fills(fills, functions),
        Fill::IfFilled(_) => Some(BTreeSet::new()),
        Fill::At(focus, _) => of_focus(focus),
        Fill::Choose(choice) => of_choice(choice, |fills| of_fills(fills, functions)),
        Fill::Call(id) => match &functions[id.0].body {
            Body::Fill { fills, .. } => of_fills(fills, functions),
            Body::Events(_) => None,
        },
    }))
}

fn of_value<'p>(value: &'p Value, functions: &'p [Function]) -> Keys<'p> {
    match value {
        Value::Read(_, source) | Value::Json(source) | Value::Key(_, source) | Value::List(source, _) => {
            of_path(source)
        }
        Value::Table { source, .. } | Value::Take { source, .. } => of_path(source),
        Value::Constant(..) => None,
        Value::First(values) | Value::All(values) => any_of(values.iter().map(|value| of_value(value, functions))),
        Value::Choose(choice) => of_choice(choice, |value| of_value(value, functions)),
        Value::At(focus, _) => of_focus(focus),
        Value::ListOfOne(value) => of_value(value, functions),
        Value::Part(_, fills) => of_fills(fills, functions),
    }
}

fn of_choice<'p, T>(choice: &'p Choice<T>, of_outcome: impl Fn(&'p T) -> Keys<'p>) -> Keys<'p> {
    any_of(choice.outcomes().into_iter().map(of_outcome)).or_else(|| match choice {
        Choice::Match { subject, otherwise: None, .. } => of_path(subject),
        Choice::If { test: Test::AnyPresent(sources), otherwise: None, .. } => any_of(sources.iter().map(of_path)),
        _ => None,
    })
}

fn of_focus(focus: &Focus) -> Keys<'_> {
    match focus {
        Focus::Path(source) | Focus::Decoded(source) => of_path(source),
        Focus::Lookup { .. } | Focus::Innermost(_) => None,
    }
}

/// A path that steps out again may find a value without its first key.
fn of_path(source: &Source) -> Keys<'_> {
    match source.path.as_slice() {
        [Segment::Key(key), rest @ ..] if !rest.contains(&Segment::Enclosing) => Some([key.as_str()].into()),
        _ => None,
    }
}

fn any_of<'p>(mut alternatives: impl Iterator<Item = Keys<'p>>) -> Keys<'p> {
    alternatives.try_fold(BTreeSet::new(), |all, keys| Some(&all | &keys?))
}

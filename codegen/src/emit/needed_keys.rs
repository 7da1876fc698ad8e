//! Which keys a part needs. Most parts of a message stay empty, and a test of these keys spares beginning them.

use std::collections::BTreeSet;

use crate::mapping::{Body, Choice, Fill, Focus, Function, Segment, Source, Test, Value};

/// Keys of which the current value must have at least one, or a mapping gives nothing. `None` where it may give
/// something without any key, as a constant does.
pub(super) type Keys<'p> = Option<BTreeSet<&'p str>>;

/// The keys that each function needs. Each comes after those that it calls.
pub(super) fn of_functions(functions: &[Function]) -> Vec<Keys<'_>> {
    let mut needed = Vec::new();
    for function in functions {
        needed.push(match &function.body {
            Body::Fill { fills, .. } => of_fills(fills, &needed),
            Body::Events(_) => None,
        });
    }
    needed
}

/// The keys that `fills` need to put anything into an empty part. `functions` is from [`of_functions`].
pub(super) fn of_fills<'p>(fills: &'p [Fill], functions: &[Keys<'p>]) -> Keys<'p> {
    any_of(fills.iter().map(|fill| match fill {
        Fill::Set(_, value) | Fill::Address(value) | Fill::Name(value) => of_value(value, functions),
        Fill::Within(_, fills) | Fill::Amend(.., fills) | Fill::IfVacant(fills) => of_fills(fills, functions),
        // These only add to what another fill has found.
        Fill::IfFilled(_) => Some(BTreeSet::new()),
        Fill::At(focus, _) => of_focus(focus),
        Fill::Choose(choice) => of_choice(choice, |fills| of_fills(fills, functions)),
        Fill::Call(id) => functions[id.0].clone(),
    }))
}

fn of_value<'p>(value: &'p Value, functions: &[Keys<'p>]) -> Keys<'p> {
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

/// The keys of the outcomes. If one needs none, those of the test will do, unless there is a fallback.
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

#[cfg(test)]
mod tests {
    use wahook_runtime::support::Kinds;

    use super::*;
    use crate::mapping::{FunctionId, Label, Scalar};

    fn source(path: &str) -> Source {
        let segment = |step: &str| match step {
            ".." => Segment::Enclosing,
            "*" => Segment::OnlyMember,
            "0" => Segment::Position(0),
            "url{n}" => Segment::Numbered("url".to_owned()),
            key => Segment::Key(key.to_owned()),
        };
        Source { path: path.split_terminator('/').map(segment).collect(), kinds: Kinds::STRING }
    }

    fn read(path: &str) -> Fill {
        Fill::Set("field".to_owned(), Value::Json(source(path)))
    }

    fn constant() -> Fill {
        Fill::Set("field".to_owned(), Value::Constant(Scalar::address(), "x".to_owned()))
    }

    /// The only function that can be called needs the key `called`.
    fn needed(fills: &[Fill]) -> Option<String> {
        of_fills(fills, &[Some(["called"].into())]).map(|keys| Vec::from_iter(keys).join(" "))
    }

    #[test]
    fn a_part_needs_the_first_key_of_any_of_its_paths() {
        let fills = [
            read("a/x"),
            Fill::IfVacant(vec![read("b/*")]),
            Fill::Amend("field".to_owned(), "Part".to_owned(), vec![read("c/0")]),
            Fill::At(Focus::Path(source("d")), vec![read("../x"), constant()]),
            Fill::Call(FunctionId(0)),
            Fill::IfFilled(vec![constant()]),
        ];
        assert_eq!(needed(&fills).as_deref(), Some("a b c called d"));
    }

    #[test]
    fn one_fill_that_needs_no_key_leaves_the_part_unguarded() {
        let lookup = Focus::Lookup { array: source("../list"), keys: vec![("id".to_owned(), source("../id"))] };
        let moves = [lookup, Focus::Innermost(vec![source("wrapper")])].map(|to| Fill::At(to, vec![read("x")]));
        let paths = ["", "../x", "x/../y", "*", "0", "url{n}"].map(read);
        for fill in paths.into_iter().chain(moves).chain([constant(), Fill::IfVacant(vec![constant()])]) {
            assert_eq!(needed(&[read("a"), fill]), None);
        }
    }

    #[test]
    fn a_choice_of_constants_needs_its_subject_unless_it_has_a_fallback() {
        let by_case = |then, otherwise| {
            let cases = vec![(vec![Label::Pattern("*".to_owned())], vec![then])];
            needed(&[Fill::Choose(Choice::Match { subject: source("type"), cases, otherwise })])
        };
        assert_eq!(by_case(constant(), None).as_deref(), Some("type"));
        assert_eq!(by_case(read("a"), Some(vec![read("b")])).as_deref(), Some("a b"));
        assert_eq!(by_case(read("a"), Some(vec![constant()])), None);

        let by_presence = |paths: [&str; 2], otherwise| {
            let test = Test::AnyPresent(paths.map(source).into());
            needed(&[Fill::Choose(Choice::If { test, then: vec![constant()], otherwise })])
        };
        assert_eq!(by_presence(["a", "b"], None).as_deref(), Some("a b"));
        assert_eq!(by_presence(["a", "../b"], None), None);
        assert_eq!(by_presence(["a", "b"], Some(vec![read("c")])), None);
    }
}

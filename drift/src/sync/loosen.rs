//! Loosens a rule by a small step that lets a value pass, without writing the value down.

use std::collections::BTreeSet;
use std::ops::Range;

use regex_syntax::ast::{self, Ast, RepetitionKind, RepetitionRange};
use serde_json::Value;
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Constraint, Limit};

/// A date and a time, with or without an offset.
const LOCAL_TIME: &str = "^[0-9]{4}-[0-9]{2}-[0-9]{2}[Tt ][0-9]{2}:[0-9]{2}";
/// How far a count in a pattern is moved before the value is taken for another sort of text.
const MAX_STRETCH: u32 = 16;

/// The rule, as loose as these values need it, or `None` to drop it. `kinds` are the types that its schema allows.
pub(super) fn for_values(rule: Constraint, values: &[&Value], kinds: Kinds) -> Option<Constraint> {
    values
        .iter()
        .try_fold(rule, |rule, value| if rule.allows(value) { Some(rule) } else { for_value(&rule, value, kinds) })
}

/// The rule to put in the place of one that `value` breaks.
fn for_value(rule: &Constraint, value: &Value, kinds: Kinds) -> Option<Constraint> {
    let is_integer = !kinds.meets(Kinds::FRACTION);
    let replacement = match (rule.keyword, rule.argument.as_str()) {
        ("pattern", Some(pattern)) => Constraint::new("pattern", wider_pattern(pattern, value)),
        ("format", Some("date-time")) => Constraint::new("pattern", LOCAL_TIME),
        ("minimum" | "exclusiveMinimum", _) if value.as_f64() >= Some(0.0) => Constraint::new("minimum", 0),
        // Without a bound, the Rust type would be `i128`.
        ("minimum" | "exclusiveMinimum", _) if is_integer && value.is_i64() => Constraint::new("format", "int64"),
        _ => return None,
    };
    replacement.allows(value).then_some(replacement)
}

/// Whether an OpenAPI file's rule allows what ours, of the same keyword, does not.
pub(super) fn is_wider(theirs: &Constraint, ours: &Constraint) -> bool {
    let strictness = Limit::of(ours.keyword).strictness(&theirs.argument, &ours.argument);
    match (ours.keyword, ours.argument.as_str(), theirs.argument.as_str()) {
        ("pattern", Some(ours), Some(theirs)) => !format!("|{ours}|").contains(&format!("|{theirs}|")),
        _ => strictness.map_or(theirs.argument != ours.argument, |strictness| strictness.is_lt()),
    }
}

/// The rule that allows all that either does, or `None` to drop ours.
pub(super) fn for_rule(theirs: &Constraint, ours: &Constraint) -> Option<Constraint> {
    match (ours.keyword, ours.argument.as_str(), theirs.argument.as_str()) {
        ("pattern", Some(ours), Some(theirs)) => Some(Constraint::new("pattern", format!("{ours}|{theirs}"))),
        ("format" | "multipleOf" | "uniqueItems", ..) => None,
        (keyword, ..) => Some(Constraint::new(keyword, theirs.argument.clone())),
    }
}

/// Stretches one count, or else adds an alternative for the value's sorts of characters.
fn wider_pattern(pattern: &str, value: &Value) -> String {
    let counts = counts(pattern);
    let stretched = (1..=MAX_STRETCH).flat_map(|by| counts.iter().flat_map(move |count| count.stretched(pattern, by)));
    let mut fitting = stretched.filter(|candidate| Constraint::new("pattern", candidate.as_str()).allows(value));
    fitting.next().unwrap_or_else(|| format!("{pattern}|{}", alphabet(value.as_str().unwrap_or_default())))
}

/// How often one element of a pattern may stand, and the text that says so.
struct Count {
    span: Range<usize>,
    least: u32,
    most: Option<u32>,
}

fn counts(pattern: &str) -> Vec<Count> {
    let Ok(Ast::Concat(concat)) = &ast::parse::Parser::new().parse(pattern) else { return Vec::new() };
    let count = |element: &Ast| match element {
        Ast::Repetition(repetition) => {
            let (least, most) = match repetition.op.kind {
                RepetitionKind::ZeroOrOne | RepetitionKind::ZeroOrMore => return None,
                RepetitionKind::OneOrMore => (1, None),
                RepetitionKind::Range(RepetitionRange::AtLeast(least)) => (least, None),
                RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
                RepetitionKind::Range(RepetitionRange::Bounded(least, most)) => (least, Some(most)),
            };
            Some(Count { span: repetition.op.span.start.offset..repetition.op.span.end.offset, least, most })
        }
        Ast::Literal(literal) => {
            Some(Count { span: literal.span.end.offset..literal.span.end.offset, least: 1, most: Some(1) })
        }
        _ => None,
    };
    concat.asts.iter().filter_map(count).collect()
}

impl Count {
    fn stretched(&self, pattern: &str, by: u32) -> impl Iterator<Item = String> {
        let fewer = self.least.checked_sub(by).map(|least| (least, self.most));
        let more = self.most.filter(|most| *most > 1).map(|most| (self.least, Some(most.saturating_add(by))));
        fewer.into_iter().chain(more).map(move |range| {
            let quantifier = match range {
                (0, Some(1)) => "?".to_owned(),
                (0, None) => "*".to_owned(),
                (least, None) => format!("{{{least},}}"),
                (least, Some(most)) => format!("{{{least},{most}}}"),
            };
            [&pattern[..self.span.start], &quantifier, &pattern[self.span.end..]].concat()
        })
    }
}

/// A pattern for texts with the same sorts of characters as this one.
fn alphabet(text: &str) -> String {
    let class = |c: char| match c {
        '0'..='9' => "0-9".to_owned(),
        'a'..='z' | 'A'..='Z' => "A-Za-z".to_owned(),
        '\\' | ']' | '[' | '^' | '-' => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        '\0'..='\x7f' => r"\x00-\x1f\x7f".to_owned(),
        _ => "\u{80}-\u{10ffff}".to_owned(),
    };
    let classes: BTreeSet<_> = text.chars().map(class).collect();
    if classes.is_empty() { "^$".to_owned() } else { format!("^[{}]+$", String::from_iter(classes)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_the_same_in_any_spelling() {
        assert!(!is_wider(&Constraint::new("multipleOf", 2.0), &Constraint::new("multipleOf", 2)));
    }

    #[test]
    fn a_pattern_gives_way_by_the_smallest_step() {
        let phone = r"^\+[0-9]{7,15}$";
        for (value, wider) in [
            ("15550100001", r"^\+?[0-9]{7,15}$"),
            ("+55501", r"^\+[0-9]{5,15}$"),
            ("+1555010000100001", r"^\+[0-9]{7,16}$"),
            ("15550100001@lid", r"^\+[0-9]{7,15}$|^[0-9@A-Za-z]+$"),
            ("", r"^\+[0-9]{7,15}$|^$"),
        ] {
            let rule = for_value(&Constraint::new("pattern", phone), &value.into(), Kinds::STRING);
            assert_eq!(rule.unwrap().argument, wider);
        }
    }
}

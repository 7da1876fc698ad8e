//! Decides how a `pattern` is checked: directly where that gives the same verdict, else by a regular expression.

use regex_syntax::hir::{Class, Hir, HirKind, Look};

/// A regular expression of a schema.
pub struct Pattern {
    /// As the schema writes it.
    pub source: String,
    pub matcher: Matcher,
    regex: fancy_regex::Regex,
}

/// How generated code checks a pattern.
pub enum Matcher {
    Direct {
        steps: Vec<Term>,
        to_end: bool,
    },
    /// In the syntax of the runtime's engine.
    Regex(String),
}

/// A piece of a pattern that needs no engine: the runtime's `Step`.
#[derive(Debug, PartialEq)]
pub enum Term {
    Literal(String),
    Run { ranges: Vec<(u8, u8)>, least: u32, most: Option<u32> },
}

impl Pattern {
    pub(super) fn compile(source: &str) -> Option<Self> {
        let translated = jsonschema_regex::to_rust_regex(source).ok()?;
        let regex = fancy_regex::Regex::new(&translated).ok()?;
        let matcher = direct(&translated).unwrap_or_else(|| Matcher::Regex(translated.into_owned()));
        Some(Self { source: source.to_owned(), matcher, regex })
    }

    /// Whether the pattern matches anywhere in `text`.
    pub fn is_match(&self, text: &str) -> bool {
        self.regex.is_match(text).unwrap_or(false)
    }
}

fn direct(regex: &str) -> Option<Matcher> {
    let hir = regex_syntax::parse(regex).ok()?;
    let HirKind::Concat(parts) = hir.kind() else { return None };
    let is = |part: &Hir, look: Look| *part.kind() == HirKind::Look(look);
    let (parts, to_end) = match parts.as_slice() {
        [start, parts @ .., end] if is(start, Look::Start) && is(end, Look::End) => (parts, true),
        [start, parts @ ..] if is(start, Look::Start) => (parts, false),
        _ => return None,
    };
    let steps: Vec<Term> = parts.iter().map(term).collect::<Option<_>>()?;
    (0..steps.len())
        .all(|index| never_gives_back(&steps[index], &steps[index + 1..]))
        .then_some(Matcher::Direct { steps, to_end })
}

fn term(part: &Hir) -> Option<Term> {
    match part.kind() {
        HirKind::Literal(literal) => String::from_utf8(literal.0.to_vec()).ok().map(Term::Literal),
        HirKind::Repetition(run) => Some(Term::Run { ranges: ascii_ranges(&run.sub)?, least: run.min, most: run.max }),
        _ => Some(Term::Run { ranges: ascii_ranges(part)?, least: 1, most: Some(1) }),
    }
}

fn ascii_ranges(part: &Hir) -> Option<Vec<(u8, u8)>> {
    match part.kind() {
        HirKind::Literal(literal) if literal.0.len() == 1 => Some(vec![(literal.0[0], literal.0[0])]),
        HirKind::Class(Class::Unicode(class)) if class.is_ascii() => {
            Some(class.iter().map(|range| (range.start() as u8, range.end() as u8)).collect())
        }
        _ => None,
    }
}

/// A run takes all that it can, so what follows must not need one of its bytes.
fn never_gives_back(term: &Term, following: &[Term]) -> bool {
    let Term::Run { ranges, least, most } = term else { return true };
    let overlaps = |(low, high): (u8, u8)| ranges.iter().any(|(start, end)| low <= *end && *start <= high);
    if Some(*least) == *most {
        return true;
    }
    for next in following {
        match next {
            Term::Literal(text) => return !text.bytes().take(1).any(|first| overlaps((first, first))),
            Term::Run { ranges, .. } if ranges.iter().copied().any(overlaps) => return false,
            Term::Run { least: 0, .. } => {}
            Term::Run { .. } => return true,
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_direct(source: &str) -> bool {
        matches!(Pattern::compile(source).unwrap().matcher, Matcher::Direct { .. })
    }

    #[test]
    fn plain_patterns_need_no_engine() {
        for source in [r"^\+?[0-9]{7,15}$", r"^call\.", r"^\d{4}-\d{2}$", "^[a-z]+-[a-z]*$", "^$"] {
            assert!(is_direct(source), "{source}");
        }
    }

    #[test]
    fn patterns_that_may_step_back_keep_the_engine() {
        for source in ["^[0-9]+0$", "^a*b?a$", "^[a-z]*[a-c]", "abc", "^(a|bc)$", "^.+$", "^(?!x)", "^é+$"] {
            assert!(!is_direct(source), "{source}");
        }
    }
}

//! Decides how a `pattern` is checked: directly where that gives the same verdict, else by a regular expression.

use std::sync::{Arc, OnceLock};

use regex_syntax::hir::{Class, Hir, HirKind, Look};
use regex_syntax::utf8::Utf8Sequences;
use wahook_runtime::support::MOST_REGEX_BYTES;

/// A pattern of fewer states than this surely fits the engine, where a state takes less than 64 bytes.
const SURELY_FITS: u64 = MOST_REGEX_BYTES as u64 / 128;

/// A regular expression of a schema.
#[derive(Clone)]
pub struct Pattern {
    /// As the schema writes it.
    pub source: String,
    pub matcher: Matcher,
    translated: String,
    /// Compiling is slow in a debug build, and most patterns never judge a value here.
    regex: Arc<OnceLock<Option<fancy_regex::Regex>>>,
}

/// How generated code checks a pattern.
#[derive(Clone)]
pub enum Matcher {
    Direct {
        steps: Vec<Term>,
        to_end: bool,
    },
    /// In the syntax of the runtime's engine.
    Regex(String),
}

/// A piece of a pattern that needs no engine: the runtime's `Step`.
#[derive(Debug, Clone, PartialEq)]
pub enum Term {
    Literal(String),
    Run { ranges: Vec<(u8, u8)>, least: u32, most: Option<u32> },
}

impl Pattern {
    pub(super) fn compile(source: &str) -> Option<Self> {
        Self::translate(source, source).or_else(|| Self::translate(source, &without_web_syntax(source)))
    }

    fn translate(source: &str, strict: &str) -> Option<Self> {
        let translated = jsonschema_regex::to_rust_regex(strict).ok()?.into_owned();
        let hir = regex_syntax::parse(&translated).ok();
        let direct = hir.as_ref().and_then(direct);
        let is_sound = direct.is_some()
            || (hir.is_some_and(|hir| size(&hir) < SURELY_FITS) && fancy_regex::Expr::parse_tree(&translated).is_ok());
        let matcher = direct.unwrap_or_else(|| Matcher::Regex(translated.clone()));
        let pattern = Self { source: source.to_owned(), matcher, translated, regex: Arc::default() };
        (is_sound || pattern.regex().is_some()).then_some(pattern)
    }

    fn regex(&self) -> Option<&fancy_regex::Regex> {
        let compile = || fancy_regex::RegexBuilder::new(&self.translated).delegate_size_limit(MOST_REGEX_BYTES).build();
        self.regex.get_or_init(|| compile().ok()).as_ref()
    }

    /// Whether the pattern matches anywhere in `text`.
    pub fn is_match(&self, text: &str) -> bool {
        self.regex().is_some_and(|regex| regex.is_match(text).unwrap_or(false))
    }
}

/// Rewrites what browsers accept outside Unicode mode (ECMA-262, annex B), and published schemas use: a brace that
/// counts nothing, a `-` beside a class such as `\w`, a `[` in a class, and needless escapes. Also what the engine
/// spells otherwise: `\0`, `[\b]`, `[]` and `[^]`.
fn without_web_syntax(source: &str) -> String {
    let is_class_escape =
        |text: &str| text.len() > 1 && text.starts_with('\\') && b"dDsSwW".contains(&text.as_bytes()[1]);
    let (mut strict, mut rest, mut in_class, mut follows_class) = (String::new(), source, false, false);
    while let Some(first) = rest.chars().next() {
        let second = rest[first.len_utf8()..].chars().next();
        let braced = rest.find('}').map(|end| &rest[..=end]);
        let count = braced.filter(|braced| {
            second.is_some_and(|c| c.is_ascii_digit())
                && braced.trim_matches(['{', '}']).bytes().all(|byte| byte.is_ascii_digit() || byte == b',')
        });
        let (taken, written) = match (first, second) {
            ('\\', Some('p' | 'P' | 'u')) if let Some(whole) = braced.filter(|_| rest[2..].starts_with('{')) => {
                (whole.len(), None)
            }
            ('\\', Some('0')) if !rest[2..].starts_with(|c: char| c.is_ascii_digit()) => (2, Some(r"\x00".to_owned())),
            ('\\', Some('b')) if in_class => (2, Some(r"\x08".to_owned())),
            ('\\', Some(escaped)) if escaped.is_ascii_digit() || "bBcdDfknrsStuvwWx".contains(escaped) => (2, None),
            ('\\', Some(escaped)) => (1 + escaped.len_utf8(), Some(regex_syntax::escape(&escaped.to_string()))),
            ('[', _) if !in_class && rest.starts_with("[^]") => (3, Some(r"[\s\S]".to_owned())),
            ('[', Some(']')) if !in_class => (2, Some(r"[^\s\S]".to_owned())),
            ('[', _) if !in_class => {
                in_class = true;
                (1, None)
            }
            (']', _) if in_class => {
                in_class = false;
                (1, None)
            }
            ('{', _) if !in_class && let Some(count) = count => (count.len(), None),
            ('-', _) if in_class && (follows_class || is_class_escape(&rest[1..])) => (1, Some(r"\-".to_owned())),
            ('[' | ']' | '{' | '}', _) => (1, Some(format!("\\{first}"))),
            _ => (first.len_utf8(), None),
        };
        strict += written.as_deref().unwrap_or(&rest[..taken]);
        (follows_class, rest) = (is_class_escape(rest), &rest[taken..]);
    }
    strict
}

/// How many states the pattern needs at most, when its repetitions are written out.
fn size(part: &Hir) -> u64 {
    let inner = part.kind().subs().iter().map(size).fold(2, u64::saturating_add);
    match part.kind() {
        HirKind::Literal(literal) => inner + literal.0.len() as u64,
        HirKind::Class(Class::Unicode(class)) => {
            let sequences = class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end()));
            inner + sequences.map(|sequence| sequence.len() as u64).sum::<u64>()
        }
        HirKind::Repetition(run) => inner.saturating_mul(run.max.unwrap_or(run.min).max(1).into()),
        _ => inner,
    }
}

fn direct(hir: &Hir) -> Option<Matcher> {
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
    fn the_syntax_of_browsers_is_read() {
        for (source, matching, other) in [
            (r"^[\w-.]+$", "a-b.c", "a b"),
            (r"^\${{.*}}$", "${{ a }}", "${a}"),
            (r"^{\d{2}}$", "{12}", "{1}"),
            (r"^\e[^]$", "e\n", "e"),
            (r"^[^\0-\x1f]\0$", "a\0", "\n\0"),
            (r"^[\b]$", "\u{8}", "b"),
            (r"^a$|[]", "a", "[]"),
            (r"^[a-z\_]+\p{Lu}{$", "a_É{", "a_é{"),
        ] {
            let pattern = Pattern::compile(source).expect(source);
            assert!(pattern.is_match(matching) && !pattern.is_match(other), "{source}");
        }
        assert!(["(", "[a", "a\\", "é{2,1}"].iter().all(|source| Pattern::compile(source).is_none()));
    }

    #[test]
    fn a_long_run_is_compiled_only_if_it_may_not_fit() {
        for source in [r"^[\p{L}\p{N}_]{1,256}$", "^.{1,10000}$"] {
            assert!(Pattern::compile(source).unwrap().regex.get().is_none(), "{source}");
        }
        assert!(size(&regex_syntax::parse(r"\p{L}{5000}").unwrap()) > SURELY_FITS);
    }

    #[test]
    fn patterns_that_may_step_back_keep_the_engine() {
        for source in ["^[0-9]+0$", "^a*b?a$", "^[a-z]*[a-c]", "abc", "^(a|bc)$", "^.+$", "^(?!x)", "^é+$"] {
            assert!(!is_direct(source), "{source}");
        }
    }
}

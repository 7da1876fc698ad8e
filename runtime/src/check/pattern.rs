//! `pattern`: a direct check where the generator finds that one serves, else a regular expression.

/// How large a compiled regular expression may be. A count such as `.{1,10000}` is over the engine's own limit.
pub const MOST_REGEX_BYTES: usize = 128 << 20;

/// One element of a pattern that is anchored at the start and never needs to step back.
pub enum Step {
    /// Exactly this text.
    Literal(&'static str),
    /// As many bytes from these inclusive ranges as there are, between a least and a most.
    Run(&'static [(u8, u8)], usize, usize),
}

/// Whether `steps` match the start of `text`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn starts_with(text: &str, steps: &[Step]) -> bool {
    rest_after(text, steps).is_some()
}

/// Whether `steps` match all of `text`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_exactly(text: &str, steps: &[Step]) -> bool {
    rest_after(text, steps).is_some_and(<[u8]>::is_empty)
}

/// Written out step by step, so that each is compiled for its own constants.
#[cfg_attr(not(debug_assertions), inline(always))]
fn rest_after<'a>(text: &'a str, steps: &[Step]) -> Option<&'a [u8]> {
    let mut rest = text.as_bytes();
    macro_rules! unrolled {
        ($($index:literal)*) => {$(
            if let Some(step) = steps.get($index) {
                rest = step.rest_after(rest)?;
            }
        )*};
    }
    unrolled!(0 1 2 3 4 5 6 7 8 9 10 11);
    steps.iter().skip(12).try_fold(rest, |rest, step| step.rest_after(rest))
}

impl Step {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rest_after<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        match *self {
            Self::Literal(literal) => text.strip_prefix(literal.as_bytes()),
            Self::Run(ranges, least, most) => {
                let in_class = |byte: &&u8| ranges.iter().any(|(low, high)| (low..=high).contains(byte));
                let length = text.iter().take(most).take_while(in_class).count();
                (length >= least).then(|| &text[length..])
            }
        }
    }
}

/// A reference to a [`Regex`] of its own.
#[cfg(feature = "regex")]
#[doc(hidden)]
#[macro_export]
macro_rules! __regex {
    ($source:literal) => {{
        static REGEX: $crate::support::checking::Regex = $crate::support::checking::Regex::new($source);
        &REGEX
    }};
}

/// Says which feature is missing.
#[cfg(not(feature = "regex"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __regex {
    ($source:literal) => {
        ::core::compile_error!(::core::concat!("the pattern ", $source, " needs the feature `regex` of wahook"))
    };
}

/// A regular expression that is compiled on first use. The generator has checked that it compiles.
#[cfg(feature = "regex")]
pub struct Regex {
    source: &'static str,
    compiled: std::sync::OnceLock<Option<fancy_regex::Regex>>,
}

#[cfg(feature = "regex")]
impl Regex {
    /// A regular expression in the syntax of `fancy_regex`.
    pub const fn new(source: &'static str) -> Self {
        Self { source, compiled: std::sync::OnceLock::new() }
    }

    /// Whether `text` matches. A text that needs too much backtracking does not.
    pub fn is_match(&self, text: &str) -> bool {
        let compile = || fancy_regex::RegexBuilder::new(self.source).delegate_size_limit(MOST_REGEX_BYTES).build();
        let compiled = self.compiled.get_or_init(|| compile().ok());
        compiled.as_ref().is_some_and(|regex| regex.is_match(text).unwrap_or(false))
    }
}

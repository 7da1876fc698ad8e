//! What is wrong with the schemas, where, and what to do about it.

use std::fmt;
use std::path::PathBuf;

use wahook_runtime::support::steers_terminal;

/// How many choices a remedy names.
const MOST_LISTED: usize = 100;

/// One fault in a schema, manifest or example, or a note on something that has no effect.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Problem {
    /// The file at fault.
    pub file: PathBuf,
    /// The line, from 1; `None` if the file could not be read.
    pub line: Option<usize>,
    /// JSON pointer to the value at fault.
    pub pointer: String,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub remedy: String,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        let pointer = if self.pointer.is_empty() { String::new() } else { format!(" at {}", self.pointer) };
        let headline = format!("{}{line}{pointer}: {}", self.file.display(), self.message);
        write!(f, "{}\n  help: {}", printable(&headline), printable(&self.remedy))
    }
}

/// All the faults that one run found, by file and line. Never empty.
#[derive(Clone, PartialEq, Eq)]
pub struct Problems {
    problems: Vec<Problem>,
    inputs: Vec<PathBuf>,
}

impl Problems {
    pub(crate) fn new(mut problems: Vec<Problem>, inputs: Vec<PathBuf>) -> Self {
        problems.sort();
        problems.dedup();
        Self { problems, inputs }
    }

    /// The problems.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Problem> {
        self.problems.iter()
    }

    /// The files that were read.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let problems: Vec<String> = self.problems.iter().map(Problem::to_string).collect();
        f.write_str(&problems.join("\n"))
    }
}

// A build script's `?` and `unwrap` show this form.
impl fmt::Debug for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Problems {}

/// `text` with every character that could steer a terminal or reorder a line written as an escape.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if steers_terminal(c) { shown.extend(c.escape_unicode()) } else { shown.push(c) }
    }
    shown
}

/// The one of `choices` that `typed` is probably a slip for.
pub fn nearest<'a>(typed: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let distance = |choice: &str| strsim::damerau_levenshtein(&typed.to_lowercase(), &choice.to_lowercase());
    let length = typed.chars().count();
    let most = (length / 3).clamp(1, 3);
    let alike = choices.into_iter().filter(|choice| choice.chars().count().abs_diff(length) <= most);
    alike.min_by_key(|choice| distance(choice)).filter(|best| distance(best) <= most)
}

/// A remedy for a name that is none of `choices`.
pub fn choose_from<'a>(typed: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    let choices: Vec<&str> = choices.into_iter().collect();
    match nearest(typed, choices.iter().copied()) {
        Some(choice) => format!("did you mean `{choice}`?"),
        None if choices.is_empty() => {
            "there is nothing to choose from here; remove it, or add what it names".to_owned()
        }
        None if choices.len() > MOST_LISTED => {
            format!("use one of {}, or {} more", quoted_list(&choices[..MOST_LISTED]), choices.len() - MOST_LISTED)
        }
        None => format!("use one of {}", quoted_list(choices)),
    }
}

/// `a`, `b`, `c`.
pub fn quoted_list(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    items.into_iter().map(|item| format!("`{item}`")).collect::<Vec<_>>().join(", ")
}

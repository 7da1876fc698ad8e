//! The TOML file of `--config`. A message names a line and a key, and never quotes a value, which may be a secret.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use crate::secrets;
use crate::status::Failure;

const MOST_BYTES: usize = 1 << 20;
/// How alike a key and a typo must be, by Jaro-Winkler, for the key to be suggested.
const LEAST_LIKENESS: f64 = 0.8;
const SOURCES: &str = r#"{ env = "NAME" } or { file = "PATH" }"#;

/// The keys at the top of the file: `listen`'s options, and its endpoints.
const KEYS: &[&str] = &[
    "endpoints",
    "forward",
    "forward_attempts",
    "forward_concurrency",
    "forward_secret",
    "forward_timeout",
    "host",
    "idle_timeout",
    "log_format",
    "log_level",
    "max_connections",
    "max_retry_delay",
    "metrics_host",
    "metrics_port",
    "port",
    "retention",
    "retry_delay",
    "store",
    "timeout",
];

/// The keys of `[endpoints.NAME]`.
pub const ENDPOINT_KEYS: &[&str] = &[
    "provider",
    "path",
    "secret",
    "scheme",
    "url",
    "no_verify",
    "verify_token",
    "raw",
    "match_keys",
    "max_bytes",
    "max_depth",
    "max_values",
    "max_violations",
    "max_events",
    "max_event_bytes",
];

/// A file's text, which its tables borrow. The default is an empty file.
#[derive(Default)]
pub struct ConfigFile {
    path: PathBuf,
    text: String,
}

impl ConfigFile {
    pub fn read(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path else { return Ok(Self::default()) };
        let text = secrets::read(path, MOST_BYTES);
        let text = text.map_err(|reason| Failure::new(format_args!("{}: {reason}", path.display())))?;
        Ok(Self { path: path.to_owned(), text })
    }

    /// The top of the file.
    pub fn root(&self) -> Result<Table<'_>, Failure> {
        // The error's own `Display` would show the line.
        let root = DeTable::parse(&self.text).map_err(|error| {
            self.error(error.span().map_or(0, |span| span.start), format_args!("not TOML: {}", error.message()))
        })?;
        Table::new(self, 0, root.into_inner(), KEYS)
    }

    fn error(&self, offset: usize, reason: impl Display) -> Failure {
        Failure::new(format_args!("{}: {reason}", self.place(offset)))
    }

    fn place(&self, offset: usize) -> String {
        let line = 1 + self.text.bytes().take(offset).filter(|byte| *byte == b'\n').count();
        format!("{}:{line}", self.path.display())
    }
}

/// A table that has only known keys.
pub struct Table<'a> {
    file: &'a ConfigFile,
    offset: usize,
    entries: DeTable<'a>,
}

impl<'a> Table<'a> {
    fn new(file: &'a ConfigFile, offset: usize, entries: DeTable<'a>, keys: &[&str]) -> Result<Self, Failure> {
        let unknown = entries.keys().filter(|key| !keys.contains(&&**key.get_ref()));
        match unknown.min_by_key(|key| key.span().start) {
            Some(key) => Err(file.error(key.span().start, unknown_key(key.get_ref(), keys))),
            None => Ok(Self { file, offset, entries }),
        }
    }

    /// An error at the table's first line.
    pub fn error(&self, reason: impl Display) -> Failure {
        self.file.error(self.offset, reason)
    }

    /// An error at the line of `key`.
    pub fn error_at(&self, key: &str, reason: impl Display) -> Failure {
        Failure::new(format_args!("{}: {reason}", self.place(key)))
    }

    /// `FILE:LINE: KEY`
    pub fn place(&self, key: &str) -> String {
        let offset = self.entries.get(key).map_or(self.offset, |value| value.span().start);
        format!("{}: {key}", self.file.place(offset))
    }

    pub fn has(&self, key: &str) -> bool {
        self.entries.contains_key(key)
    }

    /// The folder from which the file's relative paths start.
    pub fn folder(&self) -> &Path {
        self.file.path.parent().unwrap_or(Path::new(""))
    }

    /// A string or a number, read as the text of an option would be. `parse` must not quote it.
    pub fn parsed<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T, String>) -> Result<Option<T>, Failure> {
        self.read(key, |value| match value {
            DeValue::String(text) => parse(text),
            DeValue::Integer(number) => {
                parse(&i128::from_str_radix(number.as_str(), number.radix()).unwrap_or(i128::MAX).to_string())
            }
            DeValue::Float(number) => parse(number.as_str()),
            other => Err(format!("expected a string or a number, found {}", other.type_str())),
        })
    }

    pub fn number<T>(&self, key: &str, range: RangeInclusive<T>) -> Result<Option<T>, Failure>
    where
        T: std::str::FromStr + PartialOrd + Display,
    {
        let expected = || format!("expected a whole number from {} to {}", range.start(), range.end());
        self.parsed(key, |text| text.parse().ok().filter(|number| range.contains(number)).ok_or_else(expected))
    }

    pub fn boolean(&self, key: &str) -> Result<Option<bool>, Failure> {
        self.read(key, |value| value.as_bool().ok_or_else(|| "expected true or false, without quotes".to_owned()))
    }

    /// What `parse` makes of the lines in the variable or the file that `key` names.
    pub fn secret<T>(
        &self,
        key: &str,
        parse: impl FnOnce(Vec<String>) -> Result<T, String>,
    ) -> Result<Option<T>, Failure> {
        self.read(key, |value| match self.lines_at(value) {
            Some(lines) => parse(lines?),
            None => Err(format!("a secret does not stand in this file: write {SOURCES}")),
        })
    }

    /// A URL, which stands in the file, or like a secret if it holds one.
    pub fn url(&self, key: &str) -> Result<Option<String>, Failure> {
        self.read(key, |value| match (value.as_str(), self.lines_at(value)) {
            (Some(url), _) => Ok(url.to_owned()),
            (None, Some(lines)) => secrets::only_line(lines?),
            (None, None) => Err(format!("expected a string, {SOURCES}")),
        })
    }

    /// The tables `[key.NAME]` with their names, in the file's order.
    pub fn named_tables(&self, key: &str, keys: &[&str]) -> Result<Vec<(String, Self)>, Failure> {
        let expected = format!("expected tables that start with [{key}.NAME]");
        let tables = self.read(key, |value| value.as_table().cloned().ok_or_else(|| expected.clone()))?;
        let mut tables: Vec<_> = tables.into_iter().flatten().collect();
        tables.sort_by_key(|(name, _)| name.span().start);
        let named = |(name, value): (Spanned<DeString<'a>>, Spanned<DeValue<'a>>)| {
            let offset = name.span().start;
            let DeValue::Table(entries) = value.into_inner() else { return Err(self.file.error(offset, &expected)) };
            Ok((name.into_inner().into_owned(), Self::new(self.file, offset, entries, keys)?))
        };
        tables.into_iter().map(named).collect()
    }

    fn read<T>(&self, key: &str, read: impl FnOnce(&DeValue<'a>) -> Result<T, String>) -> Result<Option<T>, Failure> {
        let value = self.entries.get(key).map(|value| read(value.get_ref()));
        value.transpose().map_err(|reason| self.error_at(key, reason))
    }

    /// `None` unless `source` is one of the [`SOURCES`]. Its name may be the secret, by mistake.
    fn lines_at(&self, source: &DeValue<'_>) -> Option<Result<Vec<String>, String>> {
        let (kind, name) = source.as_table().filter(|source| source.len() == 1)?.iter().next()?;
        let name = name.get_ref().as_str()?;
        match &**kind.get_ref() {
            "env" => secrets::lines_of_variable(name).or_else(|| Some(Err(unset_variable(name)))),
            "file" => Some(secrets::lines_of_file(&self.folder().join(name))),
            _ => None,
        }
    }
}

fn unset_variable(name: &str) -> String {
    // Anything else may be a secret that was pasted in.
    let is_word = |word: &str| word.len() <= 12 && word.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9'));
    let is_name = name.contains('_') && name.split('_').all(is_word);
    if is_name { format!("the variable {name} is not set") } else { "its variable is not set".to_owned() }
}

fn unknown_key(key: &str, keys: &[&str]) -> String {
    // Anything else may be a secret that was pasted in.
    let is_word = key.len() <= 24 && key.bytes().all(|byte| byte.is_ascii_lowercase() || b"_-".contains(&byte));
    let named = if is_word { format!("unknown key `{key}`") } else { "unknown key".to_owned() };
    let likeness = |known: &str| strsim::jaro_winkler(known, &key.to_lowercase());
    match keys.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        _ if KEYS.contains(&key) => format!("{named} here: put it at the top of the file, before the first table"),
        _ if ENDPOINT_KEYS.contains(&key) => format!("{named} here: put it in a table [endpoints.NAME]"),
        Some(nearest) if likeness(nearest) >= LEAST_LIKENESS => format!("{named}; did you mean `{nearest}`?"),
        _ => format!("{named}; here the keys are: {}", keys.join(", ")),
    }
}

//! A diff as text, Markdown or JSON. Whatever comes from a schema goes through `code`, which makes it inert both on
//! a terminal and in Markdown.

use std::fmt::Write;

use serde::Serialize;
use serde_json::{Value, json};
use wahook_codegen::{markdown_code as code, printable};

use super::bump::Bump;
use super::change::{Change, Impact, Kind};
use super::versions::Diff;
use crate::error::for_terminal;

/// How many events or Rust changes a line for people names. JSON has them all.
const SHOWN: usize = 3;

impl Diff {
    /// For a terminal.
    pub fn to_text(&self) -> String {
        let mut text = String::new();
        for changes in self.changes.chunk_by(|a, b| a.provider == b.provider) {
            _ = writeln!(text, "{}: {}", printable(&changes[0].provider), tally(changes));
            _ = writeln!(text, "  {:10}  {:10}  CHANGE", "PAYLOADS", "RUST");
            for change in changes {
                _ = writeln!(text, "  {:10}  {:10}  {}", change.for_payloads(), change.for_rust(), summary(change));
                details(change).iter().for_each(|line| _ = writeln!(text, "{:28}{line}", ""));
            }
            text.push('\n');
        }
        text + &self.verdict()
    }

    /// For a pull request or a changelog.
    pub fn to_markdown(&self) -> String {
        let mut page = format!("# Schema changes\n\n{}", self.verdict());
        for changes in self.changes.chunk_by(|a, b| a.provider == b.provider) {
            _ = writeln!(page, "\n## {}\n\n{}.\n", code(&changes[0].provider), tally(changes));
            for change in changes {
                let [payloads, rust] = [change.for_payloads(), change.for_rust()].map(|impact| match impact {
                    Impact::Breaking => format!("**{impact}**"),
                    _ => impact.to_string(),
                });
                _ = writeln!(page, "- {} (payloads: {payloads}; Rust: {rust})", summary(change));
                details(change).iter().for_each(|line| _ = writeln!(page, "  - {line}"));
            }
        }
        page
    }

    /// For programs: one JSON document.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Judged<'a> {
            summary: String,
            payloads: Impact,
            rust: Impact,
            #[serde(flatten)]
            change: &'a Change,
        }
        let judged = |change| Judged {
            summary: summary(change),
            payloads: change.for_payloads(),
            rust: change.for_rust(),
            change,
        };
        let document = json!({
            "against": self.against,
            "bump": self.bump(),
            "version": self.version.as_ref().map(ToString::to_string),
            "next_version": self.version.as_ref().map(|version| self.bump().after(version).to_string()),
            "changes": self.changes.iter().map(judged).collect::<Vec<_>>(),
        });
        // JSON escapes only some of the characters that can steer a terminal.
        for_terminal(&format!("{document:#}\n"))
    }

    fn verdict(&self) -> String {
        let (bump, against) = (self.bump(), code(&self.against));
        if bump == Bump::None {
            return format!("No changes since {against}. Version bump: none.\n");
        }
        let next = self.version.as_ref().map(|version| format!(", from {version} to {}", bump.after(version)));
        let count = counted(self.changes.len(), "change");
        format!("{count} since {against}. Version bump: {bump}{}.\n", next.unwrap_or_default())
    }
}

fn tally(changes: &[Change]) -> String {
    let count = |counts: fn(&Change) -> bool| changes.iter().filter(|change| counts(change)).count();
    let events = [
        (count(|change| matches!(change.kind, Kind::EventAdded { .. })), "added"),
        (count(|change| matches!(change.kind, Kind::EventRemoved { .. })), "removed"),
    ];
    let mut parts = vec![counted(changes.len(), "change")];
    parts.push(format!("{} breaking", count(|change| change.impact() == Impact::Breaking)));
    parts.extend(events.iter().filter(|(n, _)| *n > 0).map(|(n, verb)| format!("{} {verb}", counted(*n, "event"))));
    parts.join(", ")
}

fn summary(change: &Change) -> String {
    let path = change.paths.iter().min_by_key(|path| path.len()).filter(|path| !path.is_empty());
    let place = path.map_or("the payload".to_owned(), |path| code(path));
    let shape =
        |tag: &Option<String>| tag.as_ref().map_or("a shape".to_owned(), |tag| format!("the shape {}", code(tag)));
    let values = |values: &[Value]| list(values.iter().map(Value::to_string));
    let constraint = |keyword: &str, verb, old, new| format!("`{keyword}` of {place} {verb}{}", from_to(old, new));
    let of = |entry: &str| if entry.is_empty() { String::new() } else { format!("{} in ", code(entry)) };
    match &change.kind {
        Kind::ProviderAdded => "provider added".to_owned(),
        Kind::ProviderRemoved => "provider removed".to_owned(),
        Kind::ManifestChanged { key, old, new } => format!("the manifest's {} changed{}", code(key), from_to(old, new)),
        Kind::SignatureChanged { old, new } => format!("the signature scheme changed{}", from_to(old, new)),
        Kind::EventAdded { event } => format!("event {} added", code(event)),
        Kind::EventRemoved { event } => format!("event {} removed", code(event)),
        Kind::EventTypesChanged { event, old, new } => {
            format!("event {} now becomes {} instead of {}", code(event), list(new), list(old))
        }
        Kind::ShapeAdded { tag } => format!("{place} gained {}", shape(tag)),
        Kind::ShapeRemoved { tag } => format!("{place} lost {}", shape(tag)),
        Kind::FieldAdded { required: true } => format!("{place} added, required"),
        Kind::FieldAdded { required: false } => format!("{place} added"),
        Kind::FieldRemoved => format!("{place} removed"),
        Kind::BecameOptional => format!("{place} became optional"),
        Kind::BecameRequired => format!("{place} became required"),
        Kind::BecameNullable => format!("{place} became nullable"),
        Kind::NoLongerNullable => format!("{place} is no longer nullable"),
        Kind::TypeWidened { old, new } => format!("{place} widened from {old} to {new}"),
        Kind::TypeNarrowed { old, new } => format!("{place} narrowed from {old} to {new}"),
        Kind::TypeChanged { old, new } => format!("{place} changed from {old} to {new}"),
        Kind::ValuesAdded { values: added } => format!("{place} can now be {}", values(added)),
        Kind::ValuesRemoved { values: removed } => format!("{place} can no longer be {}", values(removed)),
        Kind::ConstraintLoosened { keyword, old, new } => constraint(keyword, "loosened", old, new),
        Kind::ConstraintTightened { keyword, old, new } => constraint(keyword, "tightened", old, new),
        Kind::ConstraintChanged { keyword, old, new } => constraint(keyword, "changed", old, new),
        Kind::MappingAdded { entry } => format!("{}the mapping of {place} added", of(entry)),
        Kind::MappingRemoved { entry } => format!("{}the mapping of {place} removed", of(entry)),
        Kind::MappingChanged { entry } => format!("{}the mapping of {place} changed", of(entry)),
        Kind::IdsChanged { event_type, fields } if fields.is_empty() => format!("ids of {} change", code(event_type)),
        Kind::IdsChanged { event_type, fields } => format!("ids of {} change with {}", code(event_type), list(fields)),
        Kind::EventsMoved { old, new } => format!("payloads move from {} to {}", code(old), code(new)),
        Kind::LookupChanged { field } => format!("the `lookup` for {} can find another item", code(field)),
        Kind::EventsNotCompared => "ids and types may change: the mappings are too intricate to compare".to_owned(),
        Kind::LeftOutChanged { fields } => {
            format!("`x-left-out` changed for {}", first_few(fields.iter().map(|field| code(field))).join(", "))
        }
        Kind::RustOnly => rust_sentences(change).collect::<Vec<_>>().join("; "),
    }
}

fn details(change: &Change) -> Vec<String> {
    if change.kind == Kind::RustOnly {
        return Vec::new();
    }
    let mut places: Vec<String> = change.file.iter().map(|file| format!("in {}", code(file))).collect();
    if matches!(change.kind, Kind::IdsChanged { .. } | Kind::EventsMoved { .. }) {
        // Whoever has stored these needs every name.
        places.push(format!("for {}", list(&change.events)));
    } else if !change.events.is_empty() {
        places.push(format!("for {}", first_few(change.events.iter().map(|event| code(event))).join(", ")));
    }
    if change.paths.len() > 1 {
        places.push(format!("also at {}", counted(change.paths.len() - 1, "other path")));
    }
    places.into_iter().chain(first_few(rust_sentences(change))).collect()
}

fn rust_sentences(change: &Change) -> impl ExactSizeIterator<Item = String> {
    change.rust_changes.iter().map(|rust| format!("{} {}", code(&rust.item), rust.summary))
}

fn first_few(items: impl ExactSizeIterator<Item = String>) -> Vec<String> {
    let shown = if items.len() > SHOWN + 1 { SHOWN } else { items.len() };
    let rest = (items.len() > shown).then(|| format!("and {} more", items.len() - shown));
    items.take(shown).chain(rest).collect()
}

/// Both values, unless one is too long for a line.
fn from_to(old: &Option<Value>, new: &Option<Value>) -> String {
    const LONGEST: usize = 100;
    let [old, new] = [old, new].map(|value| value.as_ref().map_or("none".to_owned(), |value| code(&value.to_string())));
    if old.len().max(new.len()) > LONGEST { String::new() } else { format!(" from {old} to {new}") }
}

fn list(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    items.into_iter().map(|item| code(item.as_ref())).collect::<Vec<_>>().join(", ")
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

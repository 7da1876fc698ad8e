//! The output for a whole folder of providers: source files, cargo features and a table for the docs.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use wahook_schema::Problems;
use wahook_schema::resolve::{Matcher, Schema};

use crate::emit::{self, markdown_code, markdown_text};
use crate::plan::{Plan, Provider, Root};

/// The cargo feature that turns on every provider.
const ALL_PROVIDERS: &str = "all-providers";
const MOST_EVENTS_NAMED: usize = 3;

/// What a crate needs to hold a folder of providers.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Catalog {
    files: BTreeMap<String, String>,
    features: String,
    table: String,
    undecided: Option<Problems>,
}

impl Catalog {
    pub(crate) fn new(plan: &Plan) -> Self {
        let undecided = plan.check_decided().err();
        Self { files: emit::tree(plan), features: features(plan), table: table(plan), undecided }
    }

    /// The content of `src/providers/`, by relative path. The crate's root says `mod providers;`, and depends on
    /// `wahook-runtime`.
    pub fn files(&self) -> &BTreeMap<String, String> {
        &self.files
    }

    /// Lines for the manifest's `[features]`: one for each provider, and `all-providers`.
    pub fn features(&self) -> &str {
        &self.features
    }

    /// The providers and their events, as Markdown sections.
    pub fn table(&self) -> &str {
        &self.table
    }

    /// The fields that are neither mapped nor left out, in the providers whose manifest has `decide_fields`.
    pub fn undecided(&self) -> Option<&Problems> {
        self.undecided.as_ref()
    }
}

fn features(plan: &Plan) -> String {
    let line = |name: &str, enables: Vec<&str>| format!("{name} = {enables:?}\n");
    let name = |root: &Root| plan.units[root.unit].name.as_str();
    let unit = |id| plan.units.of(plan.graph[id].place.file);
    let of_schema = |id| runtime_features(&plan.graph[id]).map(move |feature| (unit(id), feature));
    let needed = BTreeSet::from_iter(plan.graph.ids().flat_map(of_schema));
    let mut lines = line(ALL_PROVIDERS, plan.roots.iter().map(name).collect());
    for root in &plan.roots {
        let others =
            plan.roots.iter().filter(|other| other.unit != root.unit && plan.units.sees(root.unit, other.unit));
        let reached = needed.iter().filter(|(unit, _)| plan.units.sees(root.unit, *unit));
        let mut of_runtime: Vec<&str> = reached.map(|(_, feature)| *feature).collect();
        let manifest = root.provider.as_ref().map(|provider| &provider.manifest);
        of_runtime.extend(manifest.filter(|manifest| manifest.sends_forms).map(|_| "wahook-runtime/form"));
        let mut schemes = manifest.into_iter().flat_map(|manifest| &manifest.schemes);
        of_runtime.extend(schemes.any(|scheme| !scheme.is_signature()).then_some("wahook-runtime/auth"));
        of_runtime.sort_unstable();
        of_runtime.dedup();
        lines += &line(name(root), others.map(name).chain(of_runtime).collect());
    }
    lines
}

fn runtime_features(schema: &Schema) -> impl Iterator<Item = &'static str> {
    let mut patterns = schema.pattern.iter().chain(schema.pattern_properties.iter().map(|(pattern, _)| pattern));
    let regex = patterns.any(|pattern| matches!(pattern.matcher, Matcher::Regex(_))).then_some("wahook-runtime/regex");
    let formats = schema.format_check.filter(|format| format.needs_feature()).map(|_| "wahook-runtime/formats");
    regex.into_iter().chain(formats)
}

fn table(plan: &Plan) -> String {
    let providers: Vec<&Provider> = plan.providers().map(|(_, provider)| provider).collect();
    let titles: Vec<String> = providers.iter().map(|provider| markdown_text(&provider.manifest.title)).collect();
    let mut page = format!(
        "## Event types by provider\n\n| Type | {} |\n|---|{}\n",
        titles.join(" | "),
        ":-:|".repeat(titles.len())
    );
    for event_type in crate::mapping::event_types() {
        let makes = |provider: &&Provider| {
            provider.events.iter().any(|event| event.types.iter().any(|made| made == event_type))
        };
        if providers.iter().any(makes) {
            let cells: Vec<&str> = providers.iter().map(|provider| if makes(provider) { "✓" } else { "" }).collect();
            _ = writeln!(page, "| `{event_type}` | {} |", cells.join(" | "));
        }
    }
    for ((root, provider), title) in plan.providers().zip(titles) {
        let manifest = &provider.manifest;
        _ = writeln!(page, "\n## {title}\n\n- Name and cargo feature: `{}`", manifest.name);
        let date =
            manifest.docs_date.as_ref().map(|date| format!(", as of {}", markdown_text(date))).unwrap_or_default();
        _ = writeln!(
            page,
            "- Docs followed: {}{date}",
            manifest.docs.as_deref().map_or("not recorded".to_owned(), markdown_code)
        );
        page += &emit::receiving_in_words(manifest);
        for note in &manifest.unconfirmed {
            _ = writeln!(page, "- Unconfirmed: {}", markdown_text(note));
        }
        let others = plan.providers().filter(|(other, _)| other.unit != root.unit);
        let forwarded = others.filter(|(other, _)| plan.units.sees(root.unit, other.unit));
        let forwarded: Vec<&Provider> = forwarded.map(|(_, other)| other).collect();
        page += &(events(provider, &forwarded) + &left_out(provider, &forwarded));
    }
    page
}

/// What each event becomes. Those that are as in a forwarded provider's table are only named.
fn events(provider: &Provider, forwarded: &[&Provider]) -> String {
    let (mut section, mut own) = (String::new(), Vec::from_iter(&provider.events));
    for other in forwarded {
        let alike = Vec::from_iter(own.extract_if(.., |event| other.events.contains(event)));
        let title = markdown_text(&other.manifest.title);
        let names = match alike.len() {
            0 => continue,
            count if count == other.events.len() => "every event".to_owned(),
            _ => Vec::from_iter(alike.iter().map(|event| markdown_code(&event.name))).join(", "),
        };
        _ = writeln!(section, "- Forwards, as in the tables of {title}: {names}");
    }
    if !own.is_empty() {
        section += "\n| Event | Becomes |\n|---|---|\n";
    }
    for event in own {
        let types: Vec<String> = event.types.iter().map(|name| markdown_code(name)).collect();
        _ = writeln!(section, "| {} | {} |", markdown_code(&event.name).replace('|', "\\|"), types.join(", "));
    }
    section
}

/// A schema that is used in many places gives many paths to one field. Those are named once, by their common end.
fn shortened(paths: &BTreeSet<String>) -> BTreeSet<String> {
    let mut by_field: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    paths.iter().for_each(|path| by_field.entry(path.rsplit('/').next().unwrap_or(path)).or_default().push(path));
    let common_end = |paths: &Vec<&str>| {
        let first = format!("/{}", paths[0]);
        let starts = first.match_indices('/').map(|(at, _)| &first[at..]);
        let mut shared =
            starts.filter(|end| paths.len() > 1 && paths.iter().all(|path| format!("/{path}").ends_with(end)));
        shared.next().map_or(paths[0].to_owned(), |end| format!("…{end}"))
    };
    by_field.values().map(common_end).collect()
}

/// The fields that a provider's events do not get. Those of a provider that it forwards are not repeated.
fn left_out(provider: &Provider, forwarded: &[&Provider]) -> String {
    let cell = |texts: &BTreeSet<String>| {
        texts.iter().map(|text| markdown_code(text).replace('|', "\\|")).collect::<Vec<_>>().join(", ")
    };
    let mut rows = String::new();
    for (place, (reason, unread)) in &provider.coverage.left_out {
        if forwarded.iter().all(|other| !other.coverage.left_out.contains_key(place)) {
            let events = match unread.events.len() {
                0 => "Any".to_owned(),
                1..=MOST_EVENTS_NAMED => cell(&unread.events),
                count => format!("{count} events"),
            };
            _ = writeln!(rows, "| {} | {events} | {} |", cell(&shortened(&unread.paths)), markdown_text(reason));
        }
    }
    if rows.is_empty() { rows } else { format!("\n| Left out | Of | Why |\n|---|---|---|\n{rows}") }
}

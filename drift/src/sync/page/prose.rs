//! Reads the little that can be read of prose: lists of events and values, and hints of what was not understood.

use super::claim::compare_values;
use super::listing;
use super::reading::Recorder;
use super::slot::listed;
use super::table::{Section, Term};
use super::words::{is_among, names, start_of};
use crate::privacy;

/// How much of a line is read.
const LINE_LENGTH: usize = 4000;

/// The name in an item such as "- `sent`: it has left".
pub(super) fn item_name(line: &str) -> Option<&str> {
    let (name, _) = line.strip_prefix("- ")?.trim_start_matches('*').strip_prefix('`')?.split_once('`')?;
    names(name).next().filter(|first| *first == name)
}

/// Reads a list whose items each start with a name.
pub(super) fn read_list(section: &Section<'_, '_>, items: &[Term<'_>], out: &mut Recorder<'_>) {
    if items.len() < 2 || section.context.aside().is_some() {
        return;
    }
    if section.lists_events(items) {
        section.read_events(items, out);
    } else if !section.read_values(items, out)
        && !section.scope().is_empty()
        && items.iter().any(|(_, name)| section.has_field(name))
    {
        for (line, name) in items.iter().filter(|(_, name)| is_unknown(section, name)) {
            out.at(*line).skip(format!("`{name}` may be a new field, but the list gives no type"), true);
        }
    }
}

/// Compares the values that a sentence lists for a field, and notes a field that it calls new.
pub(super) fn read_line(section: &Section<'_, '_>, line: &str, out: &mut Recorder<'_>) {
    let line = start_of(line, LINE_LENGTH);
    let quoted = listing::quoted(line);
    if quoted.is_empty() || section.context.aside().is_some() {
        return;
    }
    let mut events = section.scope();
    let mentioned = quoted.iter().flat_map(|name| section.events.named(name));
    if events.is_empty() {
        events.extend(mentioned.take(8));
    }
    let has = |list: &str| names(line).any(|word| is_among(list, word));
    let mut values = Vec::new();
    if let Some((count, place)) = section.field_with_values(&events, &quoted)
        && count > 1
        && (quoted.contains(&place.reached.rest[0].key.as_str()) || has(&place.reached.rest[0].key))
    {
        let known = listed(&place.reached.field).unwrap_or_default();
        values = listing::values(line, &|term| known.contains(term));
        let list: String = values.iter().map(|term| format!("`{term}`, ")).collect();
        compare_values(section.events, &list, &[&place], out);
    }
    if !events.is_empty() && has("new now added adds gained gains introduced") {
        for name in quoted.iter().filter(|name| !values.contains(name) && is_unknown(section, name)) {
            out.skip(format!("`{name}` may be a new field or value, which only a sentence tells of"), true);
        }
    }
}

/// Notes a heading that names an event which the schemas lack.
pub(super) fn read_heading(section: &Section<'_, '_>, name: &str, out: &mut Recorder<'_>) {
    let events = section.events;
    if events.could_have(name) && !events.has(name) {
        out.skip(format!("the schemas lack the event `{name}`, and no payload of it was found"), true);
    }
}

fn is_unknown(section: &Section<'_, '_>, name: &str) -> bool {
    let all = section.events.all();
    let is_anywhere = || section.field_with_values(&all, &[name]).is_some();
    privacy::is_field_name(name)
        && !name.contains(['.', '/', '-'])
        && !section.events.has(name)
        && !section.has_field(name)
        && !is_anywhere()
}

//! Reads the little that can be read of prose: lists of events and values, and hints of what was not understood.

use super::claim::compare_values;
use super::listing;
use super::reading::Recorder;
use super::slot::{Slot, listed};
use super::table::{Section, Term};
use super::words::{is_among, names, start_of, subjects};
use crate::privacy;

/// How much of a line is read.
const LINE_LENGTH: usize = 4000;

const NEWS: &str = "new now added adds gained gains introduced novo nova nuevo nueva agora ahora";
/// What stands between a payload and its field in a sentence.
const INCLUDES: [&str; 7] = ["includes", "includes a", "includes an", "carries", "contains", "inclui", "incluye"];
/// What stands between a field and its value in a sentence.
const COPULAS: [&str; 7] = ["is", "becomes", "will be", "is set to", "=", "é", "es"];

/// The name in an item such as "- `sent`: it has left", "- **sent** (it has left)" or "- sent".
pub(super) fn item_name(line: &str) -> Option<&str> {
    let item = line.strip_prefix("- ")?.trim_start_matches('*');
    let name = match item.strip_prefix('`') {
        Some(code) => code.split_once('`')?.0,
        None => item.split(['*', ':', '(', '–', '—']).next()?.split(" - ").next()?.trim_end(),
    };
    names(name).next().filter(|first| *first == name)
}

/// Reads a list whose items each start with a name.
pub(super) fn read_list(section: &Section<'_, '_>, items: &[Term<'_>], out: &mut Recorder<'_>) {
    if items.is_empty() || section.context.aside().is_some() {
        return;
    }
    let is_of_fields = || {
        section.context.mentions().chain(section.context.nearest_words()).any(|word| is_among("fields campos", word))
            || matches!(items, [(_, only)] if only.starts_with(char::is_lowercase))
            || (items.len() > 1 && items.iter().any(|(_, name)| section.has_field(name)))
    };
    if items.len() > 1 && section.lists_events(items) {
        section.read_events(items, out);
    } else if !section.read_values(items, out) && !section.scope().is_empty() && is_of_fields() {
        // "**Ordering**: not promised" is a remark, unless the provider's fields start with capitals.
        let has_capital = |name: &str| name.starts_with(char::is_uppercase);
        let takes_capitals = items.iter().any(|(_, name)| has_capital(name) && section.has_field(name));
        for (line, name) in
            items.iter().filter(|(_, name)| (takes_capitals || !has_capital(name)) && is_unknown(section, name))
        {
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
        && (quoted.contains(&place.key()) || has(place.key()))
    {
        let known = listed(&place.reached.field).unwrap_or_default();
        values = listing::values(line, &|term| known.contains(term));
        let list: String = values.iter().map(|term| format!("`{term}`, ")).collect();
        compare_values(section.events, &list, &[&place], out);
    }
    let is_in_scope = !events.is_empty() || section.context.is_under("changelog changes");
    let tells_news = has(NEWS) && !has("you your");
    let is_included = |name: &str| {
        has("payload event")
            && !has("header headers")
            && INCLUDES.iter().any(|verb| line.contains(&format!("{verb} `{name}`")))
    };
    let is_value_of = |key: &str, name: &str| {
        let slots = events.iter().flat_map(|event| event.slots());
        COPULAS.iter().any(|verb| line.contains(&format!("`{key}` {verb} `{name}`")))
            && slots.flat_map(Slot::enums).any(|(listed, _)| *listed == key)
    };
    for (at, name) in quoted.iter().enumerate().filter(|(_, name)| !values.contains(name)) {
        let is_told =
            (is_in_scope && (tells_news || is_included(name))) || (at > 0 && is_value_of(quoted[at - 1], name));
        if is_told && is_unknown(section, name) {
            out.skip(format!("`{name}` may be a new field or value, which only a sentence tells of"), true);
        } else if !has("no not never removed")
            && section.events.resembles(name)
            && !name.rsplit('.').take(1).any(|last| section.has_field(last))
        {
            out.skip(format!("`{name}` may be an event that the schemas lack"), true);
        }
    }
}

/// Notes a heading that names an event which the schemas lack.
pub(super) fn read_heading(section: &Section<'_, '_>, heading: &str, is_of_code: bool, out: &mut Recorder<'_>) {
    let events = section.events;
    let is_plain = !is_of_code && subjects(heading).count() == 1;
    let is_new = |name: &&str| events.resembles(name) || (is_plain && events.could_have(name) && !events.has(name));
    for name in subjects(heading).filter(is_new) {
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

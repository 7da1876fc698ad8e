//! Finds what a table is about: the fields of which object, the values of which field, or the events.

use std::collections::BTreeSet;

use serde_json::Map;
use wahook_runtime::support::Kinds;

use super::block::Row;
use super::claim::{EventField, compare_row};
use super::context::{Aside, Context};
use super::events::{Events, Named};
use super::fields::{self, Field, Segment};
use super::listing;
use super::reading::Recorder;
use super::slot::{Slot, listed};
use super::words::{is_among, is_dotted, likeness, names, start_of};
use crate::privacy;
use crate::schema::field_holder;

/// An object that a table may be about.
type Subject<'e, 'a> = (Named<'e, 'a>, &'e Slot<'a>);

/// The name that a row or a list's item starts with, and its line.
pub(super) type Term<'t> = (u64, &'t str);

/// The part of a page around a block.
pub(super) struct Section<'e, 'a> {
    pub events: &'e Events<'a>,
    pub context: &'e Context,
    /// The event of the example before the table, if no heading with a subject stands between them.
    pub example: Option<&'e str>,
}

impl<'e, 'a> Section<'e, 'a> {
    pub fn read_table(&self, rows: &[Row], out: &mut Recorder<'_>) {
        let terms: Vec<_> = rows.iter().skip(1).flat_map(|row| terms_in(row, 0)).collect();
        let title = rows.first().map_or("", |header| header.cell(Some(0)));
        let is_titled = |list: &str| names(title).any(|word| is_among(list, word));
        let fields = fields::of(rows);
        // "Name" may head a column of events or values too, but those have no types.
        let has_types = fields.iter().flatten().any(|field| field.kinds != Kinds::ANY);
        let is_of_fields = has_types || (fields.is_some() && !is_titled("name"));
        if !is_of_fields && (self.lists_events(&terms) || is_titled("event events evento eventos")) {
            return self.read_events(&terms, out);
        }
        // A label may stand before each event's name.
        let second = Vec::from_iter(rows.iter().skip(1).flat_map(|row| terms_in(row, 1)));
        if !is_of_fields && self.lists_events(&second) && !terms.iter().any(|(_, name)| self.has_field(name)) {
            return self.read_events(&second, out);
        }
        if let Some(aside) = self.context.aside().filter(|aside| !self.is_of_payload_despite(*aside, fields.as_deref()))
        {
            let keys = fields.iter().flatten().filter_map(|field| field.path.last());
            let (known, new): (Vec<_>, Vec<_>) = keys.partition(|last| self.has_field(&last.key));
            let adds_to_event = !self.scope().is_empty() && !new.is_empty() && known.len() > new.len();
            return out.skip(aside, adds_to_event);
        }
        match fields {
            _ if !is_of_fields && self.read_values(&terms, out) => {}
            Some(fields) if self.read_fields(&fields, out) => {}
            Some(_) => out.skip("no one event has the fields of this table", !self.context.has_other_matter()),
            None => {
                rows.iter()
                    .filter(|row| row.cell(Some(0)).contains(['<', '{']))
                    .for_each(|row| self.note_values(row, &mut out.at(row.line)));
                // The values of a field that has no enum are no news.
                let is_of_field = names(title).any(|word| self.has_field(&word.to_lowercase()));
                let is_of_other = is_of_field || is_titled("header headers attempt retry code");
                let may_matter = !is_of_other && !self.events.in_heading(self.context).is_empty();
                out.skip("this table lists neither fields nor the values of an enum", may_matter);
            }
        }
    }

    /// Notes unknown values among an enum's in a row that explains a placeholder, such as `<STATUS>`.
    fn note_values(&self, row: &Row, out: &mut Recorder<'_>) {
        let (text, all) = (row.cells.join("\n"), self.events.all());
        let text = start_of(&text, 4000);
        let Some((2.., place)) = self.field_with_values(&all, &listing::quoted(text)) else { return };
        let known = listed(&place.reached.field).unwrap_or_default();
        let terms = listing::values(text, &|term| known.contains(term));
        for term in terms.into_iter().filter(|term| self.field_with_values(&all, &[term]).is_none()) {
            out.skip(format!("`{term}` may be a new value of `{}`", place.key()), true);
        }
    }

    /// Many pages title a webhook's body "Response". Its table has mostly known fields, and follows no call of the API.
    fn is_of_payload_despite(&self, aside: Aside, fields: Option<&[Field]>) -> bool {
        let is_open = aside == Aside::Answer && !self.context.is_under("send sending create get list enviar POST");
        let Some((fields, (subjects, _))) = fields.filter(|_| is_open).and_then(|f| Some((f, self.subjects(f)?)))
        else {
            return false;
        };
        let known = fields.iter().filter(|field| subjects[0].1.follow(&field.path).known > 0).count();
        known > 3 && known * 4 >= fields.len() * 3
    }

    /// Whether the names are those of events, with at least one known.
    pub fn lists_events(&self, terms: &[Term<'_>]) -> bool {
        let is_event = |(_, name): &&Term<'_>| self.events.has(name) || self.events.could_have(name);
        terms.iter().any(|(_, name)| self.events.has(name)) && terms.iter().filter(is_event).count() * 2 >= terms.len()
    }

    /// A new name among known events is an event, of which nothing else may be known.
    pub fn read_events(&self, terms: &[Term<'_>], out: &mut Recorder<'_>) {
        let is_list = self.lists_events(terms);
        let are_dotted = terms.iter().any(|(_, name)| self.events.has(name) && is_dotted(name));
        for (line, name) in
            terms.iter().filter(|(_, name)| !name.contains(['*', '<']) && !self.events.has_in_any_case(name))
        {
            let is_alike = privacy::is_term(name) && (!are_dotted || self.events.could_have(name));
            match self.events.bare(name).filter(|_| is_list && is_alike) {
                Some(payload) => out.at(*line).claim(payload, None),
                None => out.at(*line).skip(format!("`{name}` may be an event that the schemas lack"), is_alike),
            }
        }
    }

    /// The events that the section is likeliest to be about.
    pub fn scope(&self) -> Vec<Named<'e, 'a>> {
        self.scopes().into_iter().find(|events| !events.is_empty()).unwrap_or_default()
    }

    /// Whether the section's events, or else any, have a field of this name anywhere.
    pub fn has_field(&self, name: &str) -> bool {
        let events = Some(self.scope()).filter(|events| !events.is_empty()).unwrap_or_else(|| self.events.all());
        events.iter().flat_map(|event| event.slots()).any(|slot| slot.declares(name))
    }

    /// The events that the table may be about, the likeliest first.
    fn scopes(&self) -> [Vec<Named<'e, 'a>>; 3] {
        let named = |names: Vec<&'e str>| names.into_iter().flat_map(|name| self.events.named(name)).collect();
        let mentioned: BTreeSet<_> = self.context.mentions().filter(|name| name.contains(['.', '_'])).collect();
        [self.events.in_heading(self.context), Vec::from_iter(mentioned), Vec::from_iter(self.example)].map(named)
    }

    /// Says whether the table found its place.
    fn read_fields(&self, fields: &[Field], out: &mut Recorder<'_>) -> bool {
        let heading = self.events.in_heading(self.context);
        if let Some(tag) = heading.iter().find(|tag| self.events.named(tag).is_empty()) {
            // Once the event is there, the next comparison adds the fields.
            let Some((payload, _)) = self.events.around(tag, &Map::new()) else { return false };
            out.claim(payload, self.context.description(tag));
            out.reading.tables += 1;
            return true;
        }
        let Some((subjects, is_general)) = self.subjects(fields) else { return false };
        let (event, slot) = subjects[0];
        let path: String = slot.path.iter().map(|segment| format!("/{}", segment.key)).collect();
        let whose = if subjects.iter().all(|(other, _)| other.tag == event.tag) { event.tag } else { "several events" };
        out.note(format!("a table: read as {} of {whose}", if path.is_empty() { "the payload" } else { &path }));
        out.reading.tables += 1;
        if !is_general {
            out.reading.tabled_events.extend(subjects.iter().map(|(event, _)| event.tag.to_owned()));
        }

        if subjects.len() == 1 && self.example.is_none() {
            self.read_rename(fields, subjects[0], out);
        }
        // A new field goes to the events that have all the other ones, if only some do.
        let has = |(_, slot): &Subject<'e, 'a>, field: &Field| slot.follow(&field.path).known > 0;
        let known = Vec::from_iter(fields.iter().filter(|field| subjects.iter().any(|subject| has(subject, field))));
        let fitting = subjects.iter().filter(|subject| known.iter().all(|field| has(subject, field)));
        let fitting = Vec::from_iter(fitting.map(|(event, _)| event.tag));
        let is_of_some =
            is_general && (1..subjects.len()).contains(&fitting.len()) && !self.context.is_about_envelope();
        let is_envelope = is_general && !is_of_some && slot.path.is_empty() && subjects.len() > 1;
        let mut last_object: &[Segment] = &[];
        for field in fields {
            let out = &mut out.at(field.line);
            if field.path.is_empty() {
                out.skip("this row names no field", true);
                continue;
            }
            if matches!(&field.path[..], [only] if Some(&*only.key) == self.events.tag_key()) {
                let tags = listing::values(&field.text, &|name| self.events.has(name));
                let tags = tags.into_iter().filter(|name| self.events.has(name) || self.events.could_have(name));
                self.read_events(&Vec::from_iter(tags.map(|name| (field.line, name))), out);
            }
            let place = |(event, slot): &Subject<'e, 'a>| {
                let own = slot.follow(&field.path);
                // Some tables go on with the fields of the object in a row above, or mix in the envelope's.
                let inner = slot.follow(&[last_object, &field.path].concat());
                let from_root = event.slots()[0].follow(&field.path);
                let reached = match own.known {
                    0 if !inner.field.is_empty() && inner.rest.len() == 1 => inner,
                    0 if from_root.known > 0 => from_root,
                    _ => own,
                };
                EventField { event: *event, reached }
            };
            let mut places: Vec<_> = subjects.iter().map(place).collect();
            // "Only in `message.failed`".
            let is_named = |place: &EventField<'_, '_>| names(&field.text).any(|name| name == place.event.tag);
            if places.iter().all(|place| place.reached.field.is_empty()) && places.iter().any(is_named) {
                places.retain(is_named);
            }
            let is_new = places.iter().all(|place| place.reached.field.is_empty());
            if is_new && is_of_some && places.len() == subjects.len() {
                places.retain(|place| fitting.contains(&place.event.tag));
            }
            if is_new && is_envelope && field.path.len() == 1 {
                out.reading.envelope_keys.insert(field.path[0].key.clone());
            }
            if is_new && is_general && !is_envelope && !have_one_holder(&places) {
                out.skip(format!("it is not clear which events have `{}`", places[0].key()), true);
            } else {
                compare_row(self.events, field, &places, out);
            }
            if places.iter().any(|place| place.reached.field.iter().any(|shape| !shape.keys().is_empty())) {
                last_object = &field.path;
            }
        }
        true
    }

    /// A table that lists all required fields but one, and a new one much like it, says that the one is gone.
    fn read_rename(&self, fields: &[Field], (event, slot): Subject<'e, 'a>, out: &mut Recorder<'_>) {
        let [shape] = &slot.shapes[..] else { return };
        let listed: Vec<_> = fields.iter().filter_map(|field| Some((field.line, &field.path.first()?.key))).collect();
        let (kept, gone): (Vec<_>, Vec<_>) =
            shape.required().into_iter().partition(|old| listed.iter().any(|(_, key)| key == old));
        let [old] = gone[..] else { return };
        let new = listed.iter().find(|(_, key)| !slot.declares(key) && likeness(old, key) >= 50);
        if let Some((line, _)) = new.filter(|_| !kept.is_empty()) {
            EventField::of(event, slot, old).claim_missing(&mut out.at(*line));
        }
    }

    /// The objects that have most of the fields, and whether the page left open which events are meant.
    fn subjects(&self, fields: &[Field]) -> Option<(Vec<Subject<'e, 'a>>, bool)> {
        let keys: Vec<_> = fields.iter().filter_map(|field| Some(field.path.first()?.key.as_str())).collect();
        let words: BTreeSet<_> = self.context.nearest_words().collect();
        let is_named = |slot: &Slot<'_>| slot.path.last().is_some_and(|last| words.contains(last.key.as_str()));
        let best = |events: &[Named<'e, 'a>]| {
            let fit = |slot: &Slot<'_>| (keys.iter().filter(|key| slot.declares(key)).count(), is_named(slot));
            let of_event = |event: &Named<'e, 'a>| {
                let slots = event.slots().iter().rev();
                slots.map(|slot| (fit(slot), (*event, slot))).max_by_key(|(fit, _)| *fit)
            };
            let mut found: Vec<_> = events.iter().filter_map(of_event).collect();
            found.sort_by_key(|(fit, _)| std::cmp::Reverse(*fit));
            let (most, (_, top)) = *found.first()?;
            found.retain(|(fit, (_, slot))| slot.path == top.path && fit.0 * 2 >= most.0);
            Some((most, found.into_iter().map(|(_, subject)| subject).collect::<Vec<_>>()))
        };
        let scopes = self.scopes();
        let mut scoped: Vec<_> = scopes.iter().filter_map(|events| best(events)).collect();
        let is_most = |known: usize| known * 2 > keys.len();
        let general = best(&self.events.all()).filter(|((known, is_named), _)| *known > 1 || *is_named);
        let is_shared =
            |subjects: &[Subject<'_, '_>]| subjects[0].1.path.is_empty() && self.context.is_about_envelope();
        if scopes[0].is_empty()
            && let Some((_, subjects)) = general.as_ref().filter(|((n, _), s)| is_most(*n) && is_shared(s))
        {
            return Some((subjects.clone(), true));
        }
        let choice = scoped.iter().position(|((known, _), _)| is_most(*known));
        let choice = choice.or_else(|| scoped.iter().position(|((known, is_named), _)| *known > 0 || *is_named));
        let is_general_better = |at: usize| {
            scopes[0].is_empty() && general.as_ref().is_some_and(|((n, _), _)| is_most(*n) && !is_most(scoped[at].0.0))
        };
        if let Some(at) = choice.filter(|at| !is_general_better(*at)) {
            return Some((scoped.swap_remove(at).1, false));
        }
        if let Some((_, subjects)) = general.filter(|((known, _), _)| scopes[0].is_empty() && known * 2 >= keys.len()) {
            return Some((subjects, true));
        }
        // All fields are new, so they can only stand where events keep their own.
        let own = |event: &Named<'e, 'a>| {
            let slots = event.slots();
            let is_wrapper =
                |slot: &&Slot<'_>| matches!(&slot.path[..], [only] if Some(&*only.key) == self.events.wrapper());
            let only_inner = slots.iter().filter(|slot| slot.path.len() == 1).count() == 1;
            (*event, slots.iter().find(is_wrapper).or(slots.get(1).filter(|_| only_inner)).unwrap_or(&slots[0]))
        };
        // Under a further heading, such as "Media", they are those of an object that was not found.
        let is_direct = self.events.has_section(self.context);
        let events = Some(&scopes[usize::from(!is_direct)])
            .filter(|events| !events.is_empty() && !self.context.has_other_matter())?;
        Some((events.iter().map(own).collect(), false))
    }

    /// Reads a table with a value in each row, and says whether it found their field.
    pub fn read_values(&self, terms: &[Term<'_>], out: &mut Recorder<'_>) -> bool {
        let values: Vec<_> = terms.iter().map(|(_, term)| *term).collect();
        let scopes = self.scopes().into_iter().chain([self.events.all()]);
        let is_enough = |(count, _): &(usize, _)| *count > 1 && count * 2 >= values.len();
        let Some((_, place)) = scopes.filter_map(|events| self.field_with_values(&events, &values)).find(is_enough)
        else {
            return false;
        };
        out.note(format!("a list: read as the values of `{}` in {}", place.key(), place.event.tag));
        out.reading.tables += 1;
        let known = listed(&place.reached.field).unwrap_or_default();
        for (line, term) in terms.iter().filter(|(_, term)| !known.contains(term) && listing::is_value(term)) {
            if !known.iter().any(|value| listing::capitals(value) == listing::capitals(term)) {
                out.at(*line).skip(format!("`{term}` may be a new value, or only a remark"), true);
                continue;
            }
            place.claim_value(term, &mut out.at(*line));
        }
        true
    }

    /// The field whose listed values cover most of these, and how many. An event's own tag does not count.
    pub fn field_with_values(&self, events: &[Named<'e, 'a>], terms: &[&str]) -> Option<(usize, EventField<'e, 'a>)> {
        let (terms, mut best) = (BTreeSet::from_iter(terms.iter().copied()), None::<(usize, EventField<'e, 'a>)>);
        for event in events {
            for slot in event.slots() {
                for (key, values) in slot.enums() {
                    let count = values.intersection(&terms).count();
                    let is_tag = slot.path.is_empty() && event.frame.event.is_some_and(|event| event.key == *key);
                    if !is_tag && count > best.as_ref().map_or(0, |(most, _)| *most) {
                        best = Some((count, EventField::of(*event, slot, key)));
                    }
                }
            }
        }
        best
    }
}

/// The names in a row's cell, or its whole text if that is a phrase.
fn terms_in(row: &Row, column: usize) -> Vec<Term<'_>> {
    let cell = row.cell(Some(column)).trim();
    let quoted = if cell.starts_with('`') { listing::quoted(cell) } else { Vec::new() };
    let first = names(cell).next().filter(|first| first.contains(['.', '_']) || names(cell).nth(1).is_none());
    let terms = if quoted.is_empty() { vec![first.unwrap_or(cell)] } else { quoted };
    terms.into_iter().filter(|term| !term.is_empty()).map(|term| (row.line, start_of(term, 100))).collect()
}

/// Whether a new field would go to the same schema in each event.
fn have_one_holder(places: &[EventField<'_, '_>]) -> bool {
    places.iter().flat_map(|place| &place.reached.holder.shapes).map(field_holder).collect::<BTreeSet<_>>().len() == 1
}

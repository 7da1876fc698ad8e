//! Turns what a row says of a field, and the schemas do not, into a made-up payload that shows it.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::View;

use super::complete::complete;
use super::events::{Events, Named};
use super::fields::{Field, Segment};
use super::listing;
use super::reading::Recorder;
use super::slot::{Reached, Slot, listed};
use super::words::values_of;
use crate::compare::{Cause, compare};
use crate::sync::sample::ANY_VALUE;

/// A row's field in one event.
pub(super) struct EventField<'e, 'a> {
    pub event: Named<'e, 'a>,
    pub reached: Reached<'a>,
}

/// Compares a row with its field in each of the events that the table is about. It holds if it does for one of them.
pub(super) fn compare_row<'a>(events: &Events<'a>, row: &Field, places: &[EventField<'_, 'a>], out: &mut Recorder<'_>) {
    let known: Vec<_> = places.iter().filter(|place| !place.reached.field.is_empty()).collect();
    let Some(first) = known.first() else {
        // An event that is only a part of some payloads may lack the object.
        let added = places.iter().filter(|place| place.add_field(row, out)).count();
        return places.iter().take(usize::from(added == 0)).for_each(|place| place.note_misfit(out));
    };
    // A path that goes on within a value whose fields the schemas leave open.
    if first.reached.rest.len() > 1 {
        return;
    }
    let key = first.key();
    let shapes: Vec<_> = known.iter().flat_map(|place| &place.reached.field).collect();
    if row.kinds != Kinds::ANY {
        let allows = |kind: Kinds, value: &Value| shapes.iter().any(|shape| allows_type(shape, kind, value));
        // `errors[]` with the type `object` speaks of the items.
        let is_of_items = first.reached.rest[0].is_list;
        for (_, value) in values_of(row.kinds).filter(|(kind, value)| !is_of_items && !allows(*kind, value)) {
            first.claim(Some(value), |cause| matches!(cause, Cause::WrongType { .. }), out);
        }
    }
    let requires = |place: &EventField<'_, '_>| place.reached.holder.shapes.iter().all(|shape| shape.requires(key));
    if row.is_optional && places.iter().all(requires) {
        places.iter().for_each(|place| place.claim_missing(out));
    }
    if first.event.frame.event.is_none_or(|event| event.key != key || !first.reached.holder.path.is_empty()) {
        compare_values(events, &row.text, &known, out);
    }
}

/// A page calls a field a number where the schemas know that the number comes as a string of digits.
fn allows_type(shape: &View<'_>, kind: Kinds, value: &Value) -> bool {
    let text = Value::from(value.to_string().replace(".5", ""));
    let is_ruled = shape.constraints().next().is_some() || shape.values().is_some();
    let is_spelled = shape.lists(&text) && shape.constraints().all(|rule| rule.allows(&text));
    shape.stated_kinds().meets(kind) || (is_ruled && is_spelled && kind.meets(Kinds::NUMBER.or(Kinds::BOOLEAN)))
}

/// Compares the values that a text lists with those of the field.
pub(super) fn compare_values<'a>(
    events: &Events<'a>,
    text: &str,
    places: &[&EventField<'_, 'a>],
    out: &mut Recorder<'_>,
) {
    let Some(lists) = places.iter().map(|place| listed(&place.reached.field)).collect::<Option<Vec<_>>>() else {
        return;
    };
    let is_known = |term: &str| lists.iter().any(|list| list.contains(term));
    let slots = || places.iter().flat_map(|place| place.event.slots());
    let is_name = |term: &str| events.has(term) || slots().any(|slot| slot.declares(term));
    let terms = BTreeSet::from_iter(listing::values(text, &is_known));
    let overlap = |(_, list): &(_, &BTreeSet<&str>)| terms.iter().filter(|term| list.contains(*term)).count();
    let Some((place, list)) = places.iter().zip(&lists).rev().max_by_key(overlap) else { return };
    let is_new = |term: &&str| !lists.iter().flatten().any(|known| known.eq_ignore_ascii_case(term));
    // In a long list, a value may well have the name of a field, as `location` does.
    for term in terms.iter().copied().filter(is_new).filter(|term| terms.len() > 2 || !is_name(term)) {
        place.claim_value(term, out);
    }
    let is_doubtful = |term: &&str| {
        let is_alike = list.iter().any(|known| known.contains(char::is_lowercase) == term.contains(char::is_lowercase));
        let is_word = term.starts_with(char::is_alphabetic) && !term.contains('.');
        is_alike && is_word && !terms.contains(term) && !is_name(term)
    };
    for term in listing::quoted(text).into_iter().filter(is_new).filter(is_doubtful) {
        out.skip(format!("`{term}` may be a new value of `{}`, or only a remark", place.key()), true);
    }
}

impl<'e, 'a> EventField<'e, 'a> {
    /// The field `key` of one of the event's objects.
    pub fn of(event: Named<'e, 'a>, slot: &Slot<'a>, key: &str) -> Self {
        Self { event, reached: slot.follow(&[Segment { key: key.to_owned(), is_list: false }]) }
    }

    pub fn key(&self) -> &str {
        &self.reached.rest[0].key
    }

    /// Says whether the field found its place.
    fn add_field(&self, row: &Field, out: &mut Recorder<'_>) -> bool {
        if !self.reached.holder.names_fields() {
            return true;
        }
        let values: Vec<_> = match row.kinds {
            Kinds::ANY => vec![ANY_VALUE.into()],
            kinds => values_of(kinds).map(|(_, value)| value).collect(),
        };
        values.into_iter().all(|mut value| {
            for (depth, segment) in self.reached.rest.iter().enumerate().rev() {
                if segment.is_list && !value.is_array() {
                    value = json!([value]);
                }
                if depth > 0 {
                    value = json!({ &segment.key: value });
                }
            }
            let payload = self.payload_with(Some(value), |cause| matches!(cause, Cause::UnknownField { .. }));
            payload.map(|payload| out.claim(payload, None)).is_some()
        })
    }

    /// Records that the field can have a value that its enum lacks.
    pub fn claim_value(&self, term: &str, out: &mut Recorder<'_>) {
        let key = self.key();
        match self.payload_with(Some(term.into()), |cause| matches!(cause, Cause::UnlistedValue { .. })) {
            Some(payload) => out.claim(payload, None),
            None => out.skip(format!("`{key}` may be `{term}`, but no example shows what comes with that"), true),
        }
    }

    pub fn claim_missing(&self, out: &mut Recorder<'_>) {
        self.claim(None, |cause| matches!(cause, Cause::MissingField { .. }), out);
    }

    fn claim(&self, value: Option<Value>, is_meant: fn(&Cause) -> bool, out: &mut Recorder<'_>) {
        match self.payload_with(value, is_meant) {
            Some(payload) => out.claim(payload, None),
            None => self.note_misfit(out),
        }
    }

    fn note_misfit(&self, out: &mut Recorder<'_>) {
        out.skip(format!("what it says of `{}` fits no one shape of {}", self.key(), self.event.tag), true);
    }

    /// A payload in which the field has this value or is missing, if it shows what is meant and nothing else.
    fn payload_with(&self, value: Option<Value>, is_meant: fn(&Cause) -> bool) -> Option<Value> {
        let (mut payload, mut made) = (self.event.payload(), BTreeSet::new());
        let pointer = self.reached.holder.make_in(&mut payload, &mut made)?;
        complete(self.event.frame.schema, &mut payload, made);
        let (holder, key) = (payload.pointer_mut(&pointer)?.as_object_mut()?, &self.reached.rest[0].key);
        match value {
            Some(value) => holder.insert(key.clone(), value),
            None => holder.shift_remove(key),
        };
        let mismatches = compare(self.event.frame.schema, &payload);
        let is_as_meant =
            mismatches.iter().all(|found| is_meant(&found.cause) && found.pointer().starts_with(&pointer));
        (is_as_meant && !mismatches.is_empty()).then_some(payload)
    }
}

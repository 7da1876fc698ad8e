//! Two versions of a provider in; out, the events that get another id or another type, or become `invalid`.
//!
//! Both versions' mappings are run on one payload whose values are left open, so this sees what a change does and not
//! how it is written. Giving a status a `participant` yields [`Kind::IdsChanged`]; giving it a `chat` yields nothing.

mod field;
mod fills;
mod identity;
mod logic;
mod paths;
mod payload;
mod routes;
mod secrets;
mod unchanged;
mod unions;

use std::collections::BTreeSet;

use wahook_codegen::program::Function;
use wahook_codegen::{ProviderSummary, Summary};
use wahook_schema::resolve::View;

use self::field::{Field, Origin};
use self::fills::{Cursor, Filler, Found};
use self::identity::{Event, ITEM, SECRETS, is_raw};
use self::logic::{ALWAYS, Condition, NEVER};
use self::payload::Payload;
use self::routes::{Route, routes};
use self::secrets::Secrets;
use self::unchanged::Functions;
use super::change::{Change, Kind};

/// The name of events that nothing names, or that neither version lists.
const UNNAMED: &str = "*";

pub(super) fn compare(name: &str, old: (&Summary, &ProviderSummary), new: (&Summary, &ProviderSummary)) -> Vec<Change> {
    let mut changes: Vec<Change> = Vec::new();
    if old.1.bundle == new.1.bundle {
        return changes;
    }
    let mut versions = [old, new].map(|(summary, provider)| Version {
        functions: summary.functions(),
        secrets: View::of(summary.graph(), [provider.schema]).secret_paths(),
    });
    let (earlier, later) = (routes(old.0, old.1, true), routes(new.0, new.1, false));
    // A secret that only a new event has is in none of the payloads in question.
    let is_known = |route: &&Route<'_>| {
        let is_new = route.event_name(route).is_some_and(|event| !old.1.events.contains_key(&event));
        !is_new && !matches!(route.event_type, "unknown" | "invalid")
    };
    let [was, is] = &mut versions;
    is.secrets.retain(|keys| {
        let mut routes = earlier.iter().chain(later.iter().filter(is_known));
        was.secrets.contains(keys) || routes.any(|route| secrets::is_described(&route.promises, &[], keys))
    });
    for before in &earlier {
        for after in later.iter().filter(|after| before.may_meet(after)) {
            // `unknown` is what a later version may come to know.
            if before.unknown_tag.is_some() && before.unknown_tag != after.unknown_tag {
                continue;
            }
            let event = before.event_name(after).or_else(|| after.event_name(before));
            // That an event is gone says it all.
            if event.as_ref().is_some_and(|event| old.1.events.contains_key(event) && !new.1.events.contains_key(event))
                && after.event_type == "unknown"
            {
                continue;
            }
            for kind in compare_routes(&versions, [before, after]).unwrap_or_else(|| vec![Kind::EventsNotCompared]) {
                let index = changes.iter().position(|change| change.kind == kind).unwrap_or_else(|| {
                    changes.push(Change::new(name, kind));
                    changes.len() - 1
                });
                changes[index].events.insert(event.as_deref().unwrap_or(UNNAMED).to_owned());
            }
        }
    }
    changes
}

struct Version<'a> {
    functions: &'a [Function],
    secrets: Secrets,
}

/// What happens to an item that took the old route and takes the new one; `None` if that is too much to work out.
fn compare_routes(versions: &[Version<'_>; 2], routes: [&Route<'_>; 2]) -> Option<Vec<Kind>> {
    let [old, new] = versions;
    if old.secrets == new.secrets && Functions([old.functions, new.functions]).make_same_event(routes[0], routes[1]) {
        return Some(Vec::new());
    }
    let mut payload = Payload::new(routes[0].promises.clone());
    let takes_both = |payload: &Payload<'_>| payload.logic.all(routes.map(|route| route.is_taken(payload)));
    if payload.decide(takes_both)? == NEVER {
        return Some(Vec::new());
    }
    payload.decide(|payload| {
        let (logic, when) = (&payload.logic, takes_both(payload));
        let [(old, old_found), (new, new_found)] = [0, 1].map(|side| versions[side].event(payload, routes[side]));
        let types = |event: &Event<'_, '_>, route: &Route<'_>| {
            let is_valid = event.is_valid(route.event_type);
            [(route.event_type.to_owned(), is_valid), ("invalid".to_owned(), logic.not(is_valid))]
        };
        let mut kinds = Vec::new();
        for (was, before) in types(&old, routes[0]) {
            for (is, after) in types(&new, routes[1]) {
                let when = logic.all([when, before, after]);
                // An item that meant nothing and is still handed over as it came has not moved.
                let stays = was == is || (was == "invalid" && is_raw(&is));
                match when {
                    NEVER => {}
                    _ if stays => kinds.extend(changed_id([&old, &new], &was, when)),
                    _ => kinds.push(Kind::EventsMoved { old: was.clone(), new: is }),
                }
            }
        }
        for (key, before) in &old_found {
            let Some(after) = new_found.get(key) else { continue };
            if logic.all([when, before.is_present(logic), after.is_present(logic), before.differs(logic, after)])
                != NEVER
            {
                kinds.push(Kind::LookupChanged { field: key.0.clone() });
            }
        }
        kinds
    })
}

fn changed_id(events: [&Event<'_, '_>; 2], event_type: &str, when: Condition) -> Option<Kind> {
    let (logic, [old, new]) = (&events[0].payload.logic, events.map(|event| event.id(event_type)));
    let differ = |one: &Field, other: &Field| logic.and(when, one.differs(logic, other)) != NEVER;
    let absent = Field::default();
    let mut changed: BTreeSet<&String> = old.keys().chain(new.keys()).collect();
    changed.retain(|paths| differ(old.get(*paths).unwrap_or(&absent), new.get(*paths).unwrap_or(&absent)));
    let fields = changed.iter().flat_map(|paths| paths.split(' '));
    let fields = fields.filter(|path| differ(events[0].fields.get(path), events[1].fields.get(path)));
    // A party is named, not each field that its address may go to.
    let fields = fields.map(|path| identity::party_of(path).unwrap_or(path).to_owned()).collect();
    (!changed.is_empty()).then(|| Kind::IdsChanged { event_type: event_type.to_owned(), fields })
}

impl Version<'_> {
    /// The event at the end of `route`, and what its look-ups find.
    fn event<'p, 'g>(&self, payload: &'p Payload<'g>, route: &Route<'_>) -> (Event<'p, 'g>, Found) {
        let mut filler = Filler { payload, functions: self.functions, found: Some(Found::new()) };
        let mut header = Field::default();
        for (node, fills) in &route.header {
            filler.fill(&mut header, fills, Cursor { node, field: "", when: ALWAYS });
        }
        for (name, text) in
            [(ITEM, format!("{:?}", route.item)), (SECRETS, secrets::within(&self.secrets, &route.item))]
        {
            header.set(&payload.logic, name, Field::of(Origin::Constant(text), ALWAYS));
        }
        let with_data = |filler: &mut Filler<'_, '_>| {
            let (mut event, (node, fills)) = (header.clone(), &route.data);
            let data = event.fields.entry("data".to_owned()).or_default();
            filler.fill(data, fills, Cursor { node, field: "data", when: ALWAYS });
            event
        };
        let fields = with_data(&mut filler);
        let found = filler.found.take().unwrap_or_default();
        let unjoined = if found.is_empty() { fields.clone() } else { with_data(&mut filler) };
        (Event { payload, fields, unjoined, is_whole_payload: route.item.is_empty() }, found)
    }
}

//! Decides which events a violation touches.
//!
//! Going outwards from the value at fault, the first value that holds an event's item, or that an event looked up,
//! decides. So a fault in an item touches that item's event alone, and one in an envelope all events within it.

use std::collections::HashMap;

use crate::fault::Fault;
use crate::json::{Document, Node};
use crate::model::Event;
use crate::{Json, Violation};

/// The keyword of the warning that a message's content was not read.
pub(super) const UNREAD_CONTENT: &str = "content";
/// Copies of warnings may take this much, and four times the payload's size. Then each goes to one event only.
const LEAST_COPIED_BYTES: usize = 1 << 20;

/// The values that an event was made from.
pub(super) struct Origin<'a> {
    pub(super) item: Node<'a>,
    pub(super) joined: Vec<Node<'a>>,
}

/// Gives `faults` to `events`, which came from `origins`.
#[cold]
pub(super) fn hand_out(document: &Document<'_>, faults: &[Fault], origins: &[Origin<'_>], events: &mut [Event]) {
    let mut by_item: Vec<(u32, usize)> = origins.iter().map(|origin| origin.item.index()).zip(0..).collect();
    by_item.sort_unstable();
    let mut by_lookup: HashMap<u32, Vec<usize>> = HashMap::new();
    for (event, origin) in origins.iter().enumerate() {
        for node in &origin.joined {
            let users = by_lookup.entry(node.index()).or_default();
            users.extend((users.last() != Some(&event)).then_some(event));
        }
    }

    let mut room = LEAST_COPIED_BYTES.saturating_add(document.len().saturating_mul(4));
    let mut has_stated_reason: Vec<bool> = events.iter().map(|event| !event.warnings.is_empty()).collect();
    for (fault, violation) in faults.iter().zip(Fault::describe_all(faults, document)) {
        let size = size_of::<Violation>() + violation.pointer.len() + violation.message.len();
        // Gives whether there is room for another copy.
        let mut touch = |index: usize| {
            let (event, item) = (&mut events[index], origins[index].item);
            if item.span().contains(&fault.token) {
                if has_stated_reason[index] && says_more(&violation, &event.warnings[0]) {
                    event.warnings.remove(0);
                    has_stated_reason[index] = false;
                }
                // The value at fault may not have been read.
                if !event.data.is_raw() && violation.keyword != "encoding" {
                    event.raw.get_or_insert_with(|| Json::of(item));
                }
            }
            event.warnings.reserve_exact(1);
            event.warnings.push(violation.clone());
            room = room.saturating_sub(size);
            room > 0
        };
        let mut node = document.node(fault.token);
        while node.exists() {
            let [first, end] =
                [node.span().start, node.span().end].map(|rank| by_item.partition_point(|(item, _)| *item < rank));
            if first < end {
                _ = by_item[first..end].iter().all(|(_, event)| touch(*event));
                break;
            }
            if let Some(users) = by_lookup.get(&node.index()) {
                _ = users.iter().all(|event| touch(*event));
                break;
            }
            node = node.parent();
        }
    }
    // A typed payload has lost the order of its keys, and must give the same events.
    events.iter_mut().for_each(|event| event.warnings.sort_unstable());
}

/// Whether a violation in an event's item makes the mapping's own warning needless.
fn says_more(violation: &Violation, stated: &Violation) -> bool {
    let holds_the_value =
        stated.pointer.strip_prefix(&violation.pointer).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'));
    stated.keyword != UNREAD_CONTENT || violation.keyword == "enum" || (holds_the_value && violation.keyword == "type")
}

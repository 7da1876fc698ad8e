//! Fills in what a page's example leaves to the reader, so that it is not taken for a change.

use serde_json::Value;
use wahook_runtime::support::pointer;

use super::blocks::ELISION;
use crate::compare::{Cause, Mismatch, compare};
use crate::schema::Schema;
use crate::sync::example::Example;

/// A filling can choose a union's branch, and so uncover more blanks.
const MAX_PASSES: usize = 4;

/// Fills blanks and placeholders with made-up values. Gives the pointers of the objects that had blanks.
///
/// `abridged` names objects that may lack required fields, besides those that are empty or have dots.
pub(super) fn complete(schema: &Schema, payload: &mut Value, mut abridged: Vec<String>) -> Vec<String> {
    remove_elisions(payload, "", &mut abridged);
    let example = Example::any(schema);
    let mut filled = Vec::new();
    for _ in 0..MAX_PASSES {
        for mismatch in compare(schema, payload) {
            let (pointer, Mismatch { cause, view, .. }) = (mismatch.pointer(), mismatch);
            let Some(value) = payload.pointer_mut(&pointer) else { continue };
            let is_abridged = abridged.contains(&pointer);
            let is_blank = match (&cause, &*value) {
                (Cause::Unrecognized { .. } | Cause::WrongType { .. }, Value::Object(object)) => {
                    is_abridged && object.is_empty()
                }
                (Cause::WrongType { .. }, Value::String(text)) => is_blank(text),
                (_, Value::String(text)) => is_placeholder(text),
                _ => false,
            };
            match cause {
                Cause::MissingField { key } if is_abridged => {
                    value[&key] = example.part(&view.declared(&key));
                    filled.push(pointer);
                }
                _ if is_blank => *value = example.part(&view),
                _ => {}
            }
        }
    }
    filled.sort();
    filled.dedup();
    filled
}

/// Takes out the marks of dots, and lists the objects that had one or are empty.
pub(super) fn remove_elisions(value: &mut Value, pointer: &str, abridged: &mut Vec<String>) {
    match value {
        Value::Object(object) => {
            let length = object.len();
            object.retain(|key, _| !is_elision(key));
            if object.len() < length || object.is_empty() {
                abridged.push(pointer.to_owned());
            }
            object.iter_mut().for_each(|(key, child)| remove_elisions(child, &pointer::join(pointer, key), abridged));
        }
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                remove_elisions(item, &format!("{pointer}/{index}"), abridged);
            }
        }
        _ => {}
    }
}

pub(super) fn is_elision(key: &str) -> bool {
    key == ELISION || key == "..."
}

/// Whether a string stands for a value of any type.
fn is_blank(text: &str) -> bool {
    let is_bracketed = |open, close| text.starts_with(open) && text.ends_with(close);
    is_elision(text)
        || is_bracketed("<", ">")
        || is_bracketed("{{", "}}")
        || matches!(text, "string" | "number" | "integer" | "boolean" | "object")
}

/// Whether a string stands for another string: `wamid.HB...`, `+1xxxxxx`, `sent | read`.
pub(super) fn is_placeholder(text: &str) -> bool {
    is_blank(text) || ["...", ELISION, "xxx", "XXX", "***", "YYYY", "|", "<"].iter().any(|mark| text.contains(mark))
}

//! Fills in what a page's example leaves to the reader, so that it is not taken for a change.

use std::collections::BTreeSet;

use serde_json::Value;
use wahook_runtime::support::pointer;
use wahook_schema::resolve::View;

use super::listing::alternatives;
use super::placeholder::{describes_value, is_blank, is_bracketed, is_elision, is_placeholder, names_field, retype};
use crate::compare::{Cause, Mismatch, compare};
use crate::schema::{Schema, field_holder};
use crate::sync::example::Example;

/// A filling can choose a union's branch, and so uncover more blanks.
const MAX_PASSES: usize = 4;

/// What was filled in, by pointer.
#[derive(Default)]
pub(super) struct Completion {
    /// The objects that lacked required fields.
    pub skeletons: BTreeSet<String>,
    /// The values that were taken for placeholders by their words alone.
    pub guesses: BTreeSet<String>,
    /// The values that were among alternatives, as in `sent | expired`, and that the schemas do not list.
    pub new_values: BTreeSet<(String, String)>,
}

/// Fills blanks and placeholders with made-up values.
///
/// `abridged` names objects that may lack required fields, besides those that are empty or have dots.
pub(super) fn complete(schema: &Schema, payload: &mut Value, mut abridged: BTreeSet<String>) -> Completion {
    remove_elisions(payload, &mut String::new(), &mut abridged);
    let (example, mut completion) = (Example::any(schema), Completion::default());
    for _ in 0..MAX_PASSES {
        let mismatches = compare(schema, payload);
        if mismatches.is_empty() {
            break;
        }
        for mismatch in mismatches {
            let (pointer, Mismatch { cause, view, .. }) = (mismatch.pointer(), mismatch);
            let Some(value) = payload.pointer_mut(&pointer) else { continue };
            let is_abridged = abridged.contains(&pointer);
            let is_blank = match (&cause, &mut *value) {
                (Cause::MissingField { key }, Value::Object(object)) if is_abridged => {
                    object.insert(key.clone(), example.part(&view.declared(key), &[]));
                    completion.skeletons.insert(pointer);
                    false
                }
                (Cause::DataKey { .. }, Value::Object(object)) => {
                    object.retain(|key, _| !is_bracketed(key));
                    false
                }
                (Cause::UnknownField { key, .. }, Value::Object(object)) => {
                    object.get_mut(key).into_iter().for_each(|member| retype(member, key, false));
                    false
                }
                (Cause::UnknownTag { .. }, Value::Object(object)) => {
                    let is_undescribed = |key: &str, member: &Value| {
                        let declared = view.declared(key);
                        declared.is_empty() || (member.is_object() && field_holder(&declared).is_none())
                    };
                    let members = object.iter_mut().filter(|(key, member)| is_undescribed(key, member));
                    members.for_each(|(key, member)| retype(member, key, false));
                    false
                }
                (Cause::Unrecognized { .. } | Cause::WrongType { .. }, Value::Object(object)) => {
                    is_abridged && object.is_empty()
                }
                (_, Value::String(text)) => completion.stands_for_value(text, &cause, &view, pointer),
                _ => false,
            };
            if is_blank {
                *value = example.part(&view, &[]);
            }
        }
    }
    completion
}

impl Completion {
    /// Whether a string that does not fit its schema is no value at all.
    fn stands_for_value(&mut self, text: &str, cause: &Cause, view: &View<'_>, pointer: String) -> bool {
        let key = pointer.rsplit('/').find(|key| key.parse::<usize>().is_err()).unwrap_or_default();
        let is_guessed = match cause {
            Cause::WrongType { .. } | Cause::BrokenRule { .. } if is_placeholder(text) => return true,
            Cause::WrongType { .. } | Cause::BrokenRule { .. } => describes_value(text, key),
            _ => {
                let listed: Vec<_> = view.values().into_iter().flatten().filter_map(Value::as_str).collect();
                let terms = alternatives(text);
                if terms.iter().any(|term| listed.contains(term)) || (text.contains('|') && !is_blank(text)) {
                    let new = terms.into_iter().filter(|term| !listed.contains(term) && !is_placeholder(term));
                    self.new_values.extend(new.map(|term| (pointer.clone(), term.to_owned())));
                    return true;
                }
                if is_placeholder(text) {
                    return true;
                }
                text.is_empty() || names_field(text, key, &listed)
            }
        };
        self.guesses.extend(is_guessed.then_some(pointer));
        is_guessed
    }
}

/// Takes out the marks of dots, and lists the objects that had one or are empty.
pub(super) fn remove_elisions(value: &mut Value, pointer: &mut String, abridged: &mut BTreeSet<String>) {
    let length = pointer.len();
    match value {
        Value::Object(object) => {
            let members = object.len();
            object.retain(|key, _| !is_elision(key));
            if object.len() < members || object.is_empty() {
                abridged.insert(pointer.clone());
            }
            for (key, member) in object {
                pointer.push_str(&pointer::join("", key));
                remove_elisions(member, pointer, abridged);
                pointer.truncate(length);
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                pointer.push_str(&format!("/{index}"));
                remove_elisions(item, pointer, abridged);
                pointer.truncate(length);
            }
        }
        _ => {}
    }
}

//! Guesses which field names the event, in payloads or in an OpenAPI object that has no union.
//!
//! This only decides how new schemas are written. The tag of a union is `wahook-schema`'s to find.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use heck::ToSnakeCase;
use serde_json::Value;

use crate::privacy;

/// How far down a tag is looked for. Meta's stands four steps down, in `entry/*/changes/*`.
const MAX_DEPTH: usize = 4;

/// A step from an object to what it holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum PathPart<'a> {
    Field(&'a str),
    EachItem,
}

impl PathPart<'_> {
    /// What this step leads to from each of `values`.
    pub fn values_in<'v>(self, values: &[&'v Value]) -> Vec<&'v Value> {
        match self {
            Self::Field(key) => values.iter().filter_map(|value| value.get(key)).collect(),
            Self::EachItem => values.iter().filter_map(|value| value.as_array()).flatten().collect(),
        }
    }
}

/// Where the tag stands.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GuessedTag<'a> {
    /// From the payload to the objects that hold the tag.
    pub path: Vec<PathPart<'a>>,
    pub key: &'a str,
}

#[derive(Default)]
struct Sightings<'a> {
    payloads: BTreeSet<usize>,
    values: BTreeSet<&'a str>,
}

/// How much a field's name says that it is a tag: 0 for not at all.
pub(super) fn name_rank(key: &str) -> u8 {
    match key.to_snake_case().trim_start_matches("webhook_").trim_end_matches("_webhook") {
        "event" | "event_type" | "event_name" | "type_event" | "evento" | "topic" => 3,
        "type" | "field" | "kind" | "action" | "tipo" => 2,
        name if name.ends_with("_event") || name.ends_with("_type") => 1,
        _ => 0,
    }
}

/// Whether a value reads as `message.sent` does, and not as a user's name, a host or a file.
fn is_dotted_event(value: &str) -> bool {
    let subjects = "message messages status chat contact call group channel session connection conversation template";
    let is_subject = |word: &str| subjects.split(' ').any(|subject| word == subject);
    let words = value.to_snake_case();
    // Not any `ed`, which ends names too.
    let is_verb = |word: &str| word.len() > 6 && word.ends_with("ed") && !word.ends_with("med");
    value.contains('.') && words.split('_').any(|word| is_subject(word) || is_verb(word))
}

/// A field at the top of all these objects that is called as tags are, although its values cannot name an event.
pub(super) fn unusable_tag<'v>(objects: &[&'v Value]) -> Option<&'v str> {
    let mut keys = objects.first()?.as_object()?.keys().map(String::as_str).filter(|key| name_rank(key) > 1);
    keys.find(|key| {
        let is_unusable =
            |value: &Value| value.is_number() || value.as_str().is_some_and(|text| !privacy::is_term(text));
        objects.iter().all(|object| object.get(key).is_some()) && objects.iter().any(|object| is_unusable(&object[key]))
    })
}

/// Whether a list under this key is likely to hold an event in each item.
pub(super) fn names_a_batch(key: &str) -> bool {
    let names =
        "results events entry entries changes messages statuses data records notifications reports updates batch";
    names.split(' ').any(|name| key.eq_ignore_ascii_case(name))
}

/// The values at the end of a path.
pub(super) fn values_at<'v>(starts: &[&'v Value], path: &[PathPart<'_>]) -> Vec<&'v Value> {
    path.iter().fold(starts.to_vec(), |values, step| step.values_in(&values))
}

/// Of an object's keys, each with the strings that its enum lists, the one that names the event.
pub(super) fn among_enums<'a>(enums: impl Iterator<Item = (&'a str, Vec<&'a str>)>) -> Option<&'a str> {
    let ranked = enums.filter_map(|(key, tags)| {
        let (is_dotted, named) = (tags.len() > 1 && tags.iter().all(|tag| tag.contains('.')), name_rank(key));
        (!tags.is_empty() && (is_dotted || named > 0)).then_some((is_dotted, named, tags.len(), key))
    });
    ranked.max().map(|(.., key)| key)
}

impl<'a> GuessedTag<'a> {
    /// The likeliest tag, or the shallowest field that is called `wanted`.
    pub fn of(payloads: &[&'a Value], wanted: Option<&str>) -> Option<Self> {
        let mut candidates = BTreeMap::new();
        for (index, payload) in payloads.iter().enumerate() {
            collect(payload, &mut Vec::new(), index, &mut candidates);
        }
        let rank = |(tag, seen): &(Self, Sightings<'_>)| {
            let is_dotted = seen.values.iter().all(|value| value.contains('.') && !value.contains(char::is_numeric));
            let varies = seen.values.len() > 1;
            let named = name_rank(tag.key);
            // A lone value is no sign against a tag that is called `event`, but it is against a `type`.
            let is_telling = varies || is_dotted || named == 3;
            let is_in_place = named == 2 && tag.path.last().is_none_or(|step| *step == PathPart::EachItem);
            let is_plausible = match wanted {
                Some(wanted) => tag.key == wanted,
                None if seen.payloads.len() * 8 < payloads.len() => false,
                None if tag.key.to_snake_case().contains("mime") => false,
                None => {
                    (named > 0 && is_telling)
                        || is_in_place
                        || (varies && is_dotted && seen.values.iter().any(|value| is_dotted_event(value)))
                }
            };
            let is_common = seen.payloads.len() * 2 > payloads.len() || named == 3;
            is_plausible.then_some((Reverse(tag.path.len()), is_common, is_telling, named, seen.payloads.len()))
        };
        let ranked = candidates.into_iter().filter_map(|candidate| Some((rank(&candidate)?, candidate.0)));
        ranked.max().map(|(_, tag)| tag)
    }

    /// The tag's value in an object at the end of its path.
    pub fn value<'v>(&self, object: &'v Value) -> Option<&'v str> {
        object.get(self.key)?.as_str().filter(|tag| privacy::is_term(tag))
    }

    /// Whether a payload has the tag, wherever its path leads.
    pub fn is_in(&self, payload: &Value) -> bool {
        let objects = values_at(&[payload], &self.path);
        !objects.is_empty() && objects.iter().all(|object| self.value(object).is_some())
    }
}

fn collect<'a>(
    value: &'a Value,
    path: &mut Vec<PathPart<'a>>,
    payload: usize,
    all: &mut BTreeMap<GuessedTag<'a>, Sightings<'a>>,
) {
    let fields = value.as_object().into_iter().flatten().filter(|(key, _)| privacy::is_field_name(key));
    let items = value.as_array().into_iter().flatten().map(|item| (PathPart::EachItem, item));
    for (step, child) in fields.map(|(key, child)| (PathPart::Field(key), child)).chain(items) {
        match (step, child) {
            (PathPart::Field(key), Value::String(text)) if privacy::is_term(text) => {
                let seen = all.entry(GuessedTag { path: path.clone(), key }).or_default();
                seen.payloads.insert(payload);
                seen.values.insert(text);
            }
            _ if path.len() < MAX_DEPTH => {
                path.push(step);
                collect(child, path, payload, all);
                path.pop();
            }
            _ => {}
        }
    }
}

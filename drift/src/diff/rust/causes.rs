//! Ties a difference between the APIs to the schema changes behind it. This only arranges the report: a difference
//! that nothing explains is listed on its own, and counts for the bump all the same.

use std::collections::BTreeSet;

use super::api::{Api, Form};
use super::compare::{Action, Difference};
use super::reach::{self, Reach};
use crate::diff::change::{Change, Kind};

/// A schema change, with what its place in a payload is in each API.
pub(super) struct Suspect<'a> {
    change: &'a mut Change,
    old: Reach<'a>,
    new: Reach<'a>,
    /// The types within the members that it has explained so far.
    held: BTreeSet<&'a str>,
}

impl<'a> Suspect<'a> {
    pub(super) fn new(change: &'a mut Change, module: &str, apis: [&'a Api; 2]) -> Self {
        let [old, new] = apis.map(|api| Reach::of(api, module, &change.paths));
        Self { change, old, new, held: BTreeSet::new() }
    }

    fn explains(&self, difference: &Difference<'_>) -> bool {
        use Action::{Added, Removed, Renamed, Retyped, Rewrapped};

        let reach = if difference.action == Added { &self.new } else { &self.old };
        let is_its_type = reach.types.contains(difference.path);
        let Some(member) = difference.member else {
            return match difference.action {
                Retyped => is_its_type && can_retype(&self.change.kind),
                _ => self.held.contains(difference.path),
            };
        };
        let is_its_field = reach.fields.contains(&(difference.path, &member.name));
        let is_its_variant = is_its_type && difference.item.form != Form::Struct;
        let stands_for = |text: &str| member.json.as_deref() == Some(text);
        match (&self.change.kind, difference.action) {
            (Kind::FieldAdded { .. }, Added) | (Kind::FieldRemoved, Removed) => is_its_field,
            (Kind::BecameOptional | Kind::BecameRequired, Retyped | Rewrapped) => is_its_field,
            (Kind::BecameNullable | Kind::NoLongerNullable, Rewrapped) => is_its_field || is_its_variant,
            (Kind::ValuesAdded { values }, Added) | (Kind::ValuesRemoved { values }, Removed) => {
                is_its_variant && values.iter().filter_map(|value| value.as_str()).any(stands_for)
            }
            (Kind::EventAdded { event: tag } | Kind::ShapeAdded { tag: Some(tag) }, Added)
            | (Kind::EventRemoved { event: tag } | Kind::ShapeRemoved { tag: Some(tag) }, Removed | Renamed) => {
                let is_a_tag_value = stands_for(tag) && (is_its_type || reach.enums_below.contains(difference.path));
                is_a_tag_value
                    || (is_its_variant && (letters(&member.name) == letters(tag) || self.lies_in(&member.name)))
            }
            (Kind::ShapeAdded { tag: None }, Added) | (Kind::ShapeRemoved { tag: None }, Removed) => is_its_variant,
            (Kind::TypeWidened { .. } | Kind::TypeNarrowed { .. } | Kind::TypeChanged { .. }, Added | Removed) => {
                is_its_variant && member.json.is_none()
            }
            (kind, Retyped) => can_retype(kind) && (is_its_field || is_its_variant),
            _ => false,
        }
    }

    /// Whether its schema file has this stem, in any spelling.
    fn lies_in(&self, name: &str) -> bool {
        self.change.file.as_deref().is_some_and(|file| letters(stem(file)) == letters(name))
    }
}

/// Adds `difference` to the suspects that explain it, and says whether there were any.
pub(super) fn blame<'a>(suspects: &mut [Suspect<'a>], difference: &Difference<'a>, [old, new]: [&'a Api; 2]) -> bool {
    let mut causes: Vec<&mut Suspect<'a>> =
        suspects.iter_mut().filter(|suspect| suspect.explains(difference)).collect();
    // Two events can have unrelated fields at one path. A type lies in the file that is named after its schema's.
    if difference.member.is_some() && causes.iter().any(|cause| cause.lies_in(&difference.item.file)) {
        causes.retain(|cause| cause.lies_in(&difference.item.file));
    }
    for cause in &mut causes {
        cause.change.rust_changes.push(difference.to_change());
        cause.held.extend(reach::held_by(difference, old, new).into_iter().chain(reach::held_by(difference, new, old)));
    }
    !causes.is_empty()
}

/// Bounds choose an integer's width, a list of values makes an enum, and a second shape makes one too.
fn can_retype(kind: &Kind) -> bool {
    matches!(
        kind,
        Kind::BecameNullable
            | Kind::NoLongerNullable
            | Kind::TypeWidened { .. }
            | Kind::TypeNarrowed { .. }
            | Kind::TypeChanged { .. }
            | Kind::ShapeAdded { .. }
            | Kind::ShapeRemoved { .. }
            | Kind::ValuesAdded { .. }
            | Kind::ValuesRemoved { .. }
            | Kind::ConstraintLoosened { .. }
            | Kind::ConstraintTightened { .. }
            | Kind::ConstraintChanged { .. }
    )
}

fn stem(file: &str) -> &str {
    file.rsplit('/').next().unwrap_or(file).trim_end_matches(".json")
}

/// What is left of a name in any spelling.
fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

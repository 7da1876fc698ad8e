//! An event, or any field of one, for all payloads at once: where its value comes from, and when.

use std::collections::BTreeMap;

use super::logic::{Condition, Logic, NEVER};
use super::paths::Path;
use super::payload::Payload;

/// Values of one origin are the same, and values of two are taken to differ.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    Constant(String),
    Read {
        path: Path,
        /// What is taken of the value. Empty for all of it.
        part: String,
        /// The model's type.
        target: String,
    },
}

impl Origin {
    /// An open question about the text that is read.
    pub(super) fn ask(&self, payload: &Payload<'_>, question: &str) -> Condition {
        match self {
            Self::Constant(text) => payload.ask(&[], &format!("{text:?} {question}")),
            Self::Read { path, part, .. } => payload.ask(path, &format!("{part:?} {question}")),
        }
    }
}

/// A scalar has origins, of which at most one holds. A part has fields. A list is like its first item.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Field {
    pub(super) origins: BTreeMap<Origin, Condition>,
    pub(super) fields: BTreeMap<String, Field>,
}

static ABSENT: Field = Field { origins: BTreeMap::new(), fields: BTreeMap::new() };

impl Field {
    pub(super) fn of(origin: Origin, when: Condition) -> Self {
        Self { origins: (when != NEVER).then_some((origin, when)).into_iter().collect(), ..Self::default() }
    }

    /// The field at a path such as `data/status`.
    pub(super) fn get(&self, path: &str) -> &Self {
        path.split('/').fold(self, |part, name| part.fields.get(name).unwrap_or(&ABSENT))
    }

    pub(super) fn is_present(&self, logic: &Logic) -> Condition {
        logic.any(self.origins.values().copied().chain(self.fields.values().map(|field| field.is_present(logic))))
    }

    /// Adds `other` where `when` holds. There, this one is absent or the same.
    pub(super) fn add(&mut self, logic: &Logic, other: &Self, when: Condition) {
        for (origin, condition) in &other.origins {
            let condition = logic.and(*condition, when);
            if condition != NEVER {
                let known = self.origins.entry(origin.clone()).or_insert(NEVER);
                *known = logic.or(*known, condition);
            }
        }
        for (name, field) in other.fields.iter().filter(|_| when != NEVER) {
            self.fields.entry(name.clone()).or_default().add(logic, field, when);
        }
    }

    /// This value, and `other` where it is absent.
    pub(super) fn or(mut self, logic: &Logic, other: &Self) -> Self {
        if *other != ABSENT {
            self.add(logic, other, logic.not(self.is_present(logic)));
        }
        self
    }

    /// Replaces a field as a whole, where `value` is present.
    pub(super) fn set(&mut self, logic: &Logic, name: &str, value: Self) {
        let field = self.fields.entry(name.to_owned()).or_default();
        *field = value.or(logic, field);
    }

    /// When two scalars are not the same.
    pub(super) fn differs(&self, logic: &Logic, other: &Self) -> Condition {
        logic.any(self.origins.keys().chain(other.origins.keys()).map(|origin| {
            let [one, other] = [self, other].map(|field| field.origins.get(origin).copied().unwrap_or(NEVER));
            if one == other { NEVER } else { logic.choose(one, logic.not(other), other) }
        }))
    }
}

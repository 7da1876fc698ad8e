//! The differences between two generated APIs. Every struct and enum is `#[non_exhaustive]`, so additions are safe.

use std::collections::BTreeMap;

use wahook_codegen::markdown_code as code;

use super::api::{Api, Item, Member, Type};
use crate::diff::change::{Impact, RustChange};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Added,
    Removed,
    Renamed,
    Retyped,
    /// Retyped by nothing but an `Option` more or less.
    Rewrapped,
}

pub(super) struct Difference<'a> {
    pub(super) action: Action,
    /// The path of the type: in the old API, unless the type or the member was added.
    pub(super) path: &'a str,
    pub(super) item: &'a Item,
    pub(super) member: Option<&'a Member>,
    summary: String,
}

impl Difference<'_> {
    pub(super) fn to_change(&self) -> RustChange {
        let member = self.member.filter(|member| !member.name.is_empty()).map(|member| format!("::{}", member.name));
        RustChange {
            item: format!("{}{}", self.path, member.unwrap_or_default()),
            summary: self.summary.clone(),
            impact: if self.action == Action::Added { Impact::Compatible } else { Impact::Breaking },
        }
    }
}

pub(super) fn differences<'a>(old: &'a Api, new: &'a Api) -> Vec<Difference<'a>> {
    let mut apis = Apis { old, new, renamed: BTreeMap::new() };
    apis.find_renames();
    let mut found = Vec::new();
    let mut of_type =
        |action, path, item, summary| found.push(Difference { action, path, item, member: None, summary });
    for (path, item) in &old.items {
        match apis.successor(path) {
            None => of_type(Action::Removed, path, item, "removed".to_owned()),
            Some((name, _)) if name != path => {
                of_type(Action::Renamed, path, item, format!("renamed to {}", code(name)))
            }
            Some((_, successor)) if successor.form != item.form => {
                of_type(Action::Retyped, path, item, format!("was {}, is {}", item.form, successor.form));
            }
            Some(_) => {}
        }
    }
    for (path, item) in new.items.iter().filter(|(path, _)| apis.is_new(path)) {
        of_type(Action::Added, path, item, "added".to_owned());
    }
    found.extend(old.items.iter().flat_map(|(path, item)| apis.member_differences(path, item)));
    found
}

struct Apis<'a> {
    old: &'a Api,
    new: &'a Api,
    renamed: BTreeMap<&'a str, &'a str>,
}

impl<'a> Apis<'a> {
    fn successor(&self, path: &str) -> Option<(&'a String, &'a Item)> {
        self.new.items.get_key_value(self.renamed.get(path).copied().unwrap_or(path))
    }

    fn is_new(&self, path: &str) -> bool {
        !self.old.items.contains_key(path) && self.renamed.values().all(|taken| *taken != path)
    }

    /// A type was renamed if it is gone, and a new one of its form stands where it stood.
    fn find_renames(&mut self) {
        let mut pending: Vec<&'a str> = self.old.items.keys().map(String::as_str).collect();
        while let Some(path) = pending.pop() {
            let Some((_, successor)) = self.successor(path) else { continue };
            for (old, new) in self.pair_members(&self.old.items[path], successor) {
                if let Some((before, old)) = old.and_then(|old| self.old.held_by(old))
                    && let Some((after, new)) = new.and_then(|new| self.new.held_by(new))
                    && self.successor(before).is_none()
                    && self.is_new(after)
                    && old.form == new.form
                {
                    self.renamed.insert(before, after);
                    pending.push(before);
                }
            }
        }
    }

    /// By name; the rest by what they are in JSON, or by the fields of what they hold.
    fn pair_members(&self, old: &'a Item, new: &'a Item) -> Vec<(Option<&'a Member>, Option<&'a Member>)> {
        let is_in = |item: &Item, member: &Member| item.members.iter().any(|other| other.name == member.name);
        let mut unmatched: Vec<&Member> = new.members.iter().filter(|member| !is_in(old, member)).collect();
        let mut pairs = Vec::new();
        for member in &old.members {
            let namesake = new.members.iter().find(|other| other.name == member.name);
            let successor = namesake.or_else(|| {
                let index = unmatched.iter().position(|other| self.is_same_in_json(member, other))?;
                Some(unmatched.remove(index))
            });
            pairs.push((Some(member), successor));
        }
        pairs.extend(unmatched.into_iter().map(|member| (None, Some(member))));
        pairs
    }

    fn is_same_in_json(&self, old: &Member, new: &Member) -> bool {
        let held = |member: &Member, api: &'a Api| {
            Some(api.held_by(member)?.1.members.iter().map(|member| &member.name).collect::<Vec<_>>())
        };
        match old.json {
            Some(_) => old.json == new.json,
            None => held(old, self.old).is_some_and(|fields| Some(fields) == held(new, self.new)),
        }
    }

    fn member_differences(&self, path: &'a str, item: &'a Item) -> Vec<Difference<'a>> {
        let Some((new_path, successor)) = self.successor(path).filter(|(_, new)| new.form == item.form) else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for pair in self.pair_members(item, successor) {
            let of_old = |action, summary| Difference { action, path, item, member: pair.0, summary };
            match pair {
                (Some(old), Some(new)) => {
                    if old.name != new.name {
                        found.push(of_old(Action::Renamed, format!("renamed to {}", code(&new.name))));
                    }
                    found.extend(self.retyping(old, new).map(|(action, summary)| of_old(action, summary)));
                }
                (Some(_), None) => found.push(of_old(Action::Removed, "removed".to_owned())),
                (None, member) => {
                    let summary = "added".to_owned();
                    found.push(Difference { action: Action::Added, path: new_path, item: successor, member, summary });
                }
            }
        }
        found
    }

    fn retyping(&self, old: &Member, new: &Member) -> Option<(Action, String)> {
        let (old, new) = (old.ty.as_ref().map(|ty| self.old.expand(ty)), new.ty.as_ref().map(|ty| self.new.expand(ty)));
        let shown = |ty: &Option<Type>| ty.as_ref().map_or("empty".to_owned(), |ty| code(&ty.short()));
        let summary = format!("was {}, is {}", shown(&old), shown(&new));
        let old = old.map(|ty| ty.replaced(|name| self.renamed.get(name).map(ToString::to_string)));
        let [old_core, new_core] =
            [&old, &new].map(|ty| ty.iter().flat_map(Type::names).filter(|name| *name != "Option").collect::<Vec<_>>());
        (old != new).then_some((if old_core == new_core { Action::Rewrapped } else { Action::Retyped }, summary))
    }
}

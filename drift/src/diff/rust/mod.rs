//! Two versions' generated source in; out, each difference of their types, added to the schema change behind it.
//!
//! "`/note/to` became optional" gains "`acme::Note::to` was `String`, is `Option<String>`".

mod api;
mod causes;
mod compare;
mod reach;

use std::collections::BTreeSet;

use wahook_codegen::Summary;

use self::api::{Api, module_of};
use self::causes::Suspect;
use super::change::{Change, Impact, Kind, RustChange};
use super::error::Error;

/// Adds each difference to the changes that explain it, or else as a change of its own.
pub(super) fn add_to(changes: &mut Vec<Change>, old: Option<&Summary>, new: &Summary) -> Result<(), Error> {
    let modules = modules_in_question(old, new);
    let old_api = old.map(|old| Api::read(old, &modules)).transpose()?.unwrap_or_default();
    let apis = [&old_api, &Api::read(new, &modules)?];
    let providers = || old.into_iter().chain([new]).flat_map(|summary| &summary.providers);
    let mut differences = compare::differences(apis[0], apis[1]);
    let mut suspects = Vec::new();
    for change in changes.iter_mut() {
        let module =
            providers().find(|(name, _)| **name == change.provider).map_or("", |(_, provider)| &provider.module);
        if let Some(whole) = of_a_whole_provider(&change.kind, module) {
            change.rust_changes.push(whole);
            differences.retain(|difference| module_of(difference.path) != module);
        }
        suspects.push(Suspect::new(change, module, apis));
    }

    // Members go first: a type that came or went belongs with the member that holds it.
    differences.sort_by_key(|difference| difference.member.is_none());
    let unexplained = differences.iter().filter(|difference| !causes::blame(&mut suspects, difference, apis));
    let on_their_own = unexplained.map(|difference| {
        let module = module_of(difference.path);
        let provider = providers().find(|(_, provider)| provider.module == module).map_or(module, |(name, _)| name);
        Change { rust_changes: vec![difference.to_change()], ..Change::new(provider, Kind::RustOnly) }
    });
    let on_their_own: Vec<Change> = on_their_own.collect();
    changes.extend(on_their_own);
    Ok(())
}

/// The modules whose types may differ, and those whose types they name. Parsing the others would take long.
fn modules_in_question(old: Option<&Summary>, new: &Summary) -> BTreeSet<String> {
    let Some(old) = old else { return new.modules().into_keys().collect() };
    let providers = old.providers.iter().chain(&new.providers);
    let edited = providers.filter(|(name, _)| {
        let [was, is] = [old, new].map(|summary| summary.providers.get(*name).map(|provider| &provider.bundle));
        was != is
    });
    let edited = BTreeSet::from_iter(edited.map(|(_, provider)| provider.module.clone()));

    let modules = Vec::from_iter(old.modules().into_iter().chain(new.modules()));
    let seen_by = |is_chosen: &dyn Fn(&String, &BTreeSet<String>) -> bool| -> BTreeSet<String> {
        modules.iter().filter(|(module, seen)| is_chosen(module, seen)).flat_map(|(_, seen)| seen.clone()).collect()
    };
    // One provider's edit can rename a type that it shares, and so retype the fields of one that was not edited.
    let mut changed = seen_by(&|module, _| edited.contains(module));
    changed.retain(|module| edited.contains(module) || old.declarations(module) != new.declarations(module));
    seen_by(&|_, seen| !seen.is_disjoint(&changed))
}

fn of_a_whole_provider(kind: &Kind, module: &str) -> Option<RustChange> {
    let (verb, impact) = match kind {
        Kind::ProviderAdded => ("added", Impact::Compatible),
        Kind::ProviderRemoved => ("removed", Impact::Breaking),
        _ => return None,
    };
    let summary = format!("{verb}, with its feature and `Provider` variant");
    Some(RustChange { item: module.to_owned(), summary, impact })
}

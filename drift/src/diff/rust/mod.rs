//! Two versions' generated source in; out, each difference of their types, added to the schema change behind it.
//!
//! "`/note/to` became optional" gains "`acme::Note::to` was `String`, is `Option<String>`".

mod api;
mod causes;
mod compare;
mod reach;

use wahook_codegen::Summary;

use self::api::{Api, module_of};
use self::causes::Suspect;
use super::change::{Change, Impact, Kind, RustChange};
use super::error::Error;

/// Adds each difference to the changes that explain it, or else as a change of its own.
pub(super) fn add_to(changes: &mut Vec<Change>, old: Option<&Summary>, new: &Summary) -> Result<(), Error> {
    if old.is_some_and(|old| old.files == new.files) {
        return Ok(());
    }
    let apis = [&Api::read(old.map_or(&Default::default(), |old| &old.files))?, &Api::read(&new.files)?];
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

fn of_a_whole_provider(kind: &Kind, module: &str) -> Option<RustChange> {
    let (verb, impact) = match kind {
        Kind::ProviderAdded => ("added", Impact::Compatible),
        Kind::ProviderRemoved => ("removed", Impact::Breaking),
        _ => return None,
    };
    let summary = format!("{verb}, with its feature and `Provider` variant");
    Some(RustChange { item: module.to_owned(), summary, impact })
}

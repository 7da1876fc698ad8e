//! Compares two versions, provider by provider.

use std::collections::BTreeSet;
use std::path::Path;

use semver::Version;

use super::baseline::{self, Baseline};
use super::bump::Bump;
use super::change::{Change, Kind};
use super::error::Error;
use super::{payload, rust};

/// The changes from an older version of a schema folder to today's.
#[derive(Debug)]
#[non_exhaustive]
pub struct Diff {
    /// The older version: a revision or a folder.
    pub against: String,
    /// The crates' version that the bump starts from. It is known if the older version is a release tag.
    pub version: Option<Version>,
    /// By provider, the gravest first.
    pub changes: Vec<Change>,
}

impl Diff {
    /// Compares the folder `schemas` with a git revision of it, or with another folder. The default is the last
    /// release tag, or else `HEAD`.
    pub fn new(schemas: &Path, against: Option<&str>) -> Result<Self, Error> {
        let new = baseline::summarize(schemas)?;
        let Baseline { name, version, summary: old } = Baseline::find(schemas, against)?;
        let providers: BTreeSet<&String> = old.iter().chain([&new]).flat_map(|one| one.providers.keys()).collect();
        let mut changes: Vec<Change> = Vec::new();
        for name in providers {
            let before = old.as_ref().and_then(|old| Some((&old.graph, old.providers.get(name)?)));
            changes.extend(match (before, new.providers.get(name)) {
                (Some(before), Some(after)) => payload::compare(name, before, (&new.graph, after)),
                (None, _) => vec![Change::new(name, Kind::ProviderAdded)],
                (_, None) => vec![Change::new(name, Kind::ProviderRemoved)],
            });
        }
        rust::add_to(&mut changes, old.as_ref(), &new)?;
        changes.sort_by(|a, b| a.provider.cmp(&b.provider).then(b.impact().cmp(&a.impact())));
        Ok(Self { against: name, version, changes })
    }

    /// The least bump that covers every change.
    pub fn bump(&self) -> Bump {
        self.changes.iter().map(|change| Bump::for_impact(change.impact())).max().unwrap_or(Bump::None)
    }
}

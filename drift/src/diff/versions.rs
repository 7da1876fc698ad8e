//! Finds the older version of a schema folder, runs the generator on both, and compares them provider by provider.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use semver::Version;
use tempfile::TempDir;
use wahook_codegen::{Generator, Problems, Summary};
use wahook_schema::load::{MANIFEST, entries};

use super::bump::Bump;
use super::change::{Change, Kind};
use super::error::Error;
use super::git::{Repository, last_release, version_of_tag};
use super::{effects, payload, rust};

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
        let new = summarize(schemas, Error::Schemas)?;
        let Baseline { name, version, folder, _export } = Baseline::find(schemas, against)?;
        if folder.as_ref().is_some_and(|folder| is_copy(folder, &new)) {
            return Ok(Self { against: name, version, changes: Vec::new() });
        }
        let blame = |problems| Error::OldSchemas(name.clone(), problems);
        let old = folder.map(|folder| summarize(&folder, blame)).transpose()?;
        let providers: BTreeSet<&String> = old.iter().chain([&new]).flat_map(|one| one.providers.keys()).collect();
        let mut changes: Vec<Change> = Vec::new();
        for name in providers {
            let before = old.as_ref().and_then(|old| Some((old, old.providers.get(name)?)));
            changes.extend(match (before, new.providers.get(name)) {
                (Some((old, before)), Some(after)) => {
                    let written = payload::compare(name, (old.graph(), before), (new.graph(), after));
                    [written, effects::compare(name, (old, before), (&new, after))].concat()
                }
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

/// What the generator makes of one version.
fn summarize(schemas: &Path, blame: impl Fn(Problems) -> Error) -> Result<Summary, Error> {
    let folder = fs::canonicalize(schemas).map_err(|error| Error::Folder(schemas.to_owned(), error))?;
    Generator::new().relative_to(&folder).summary(&folder).map_err(blame)
}

fn provider_folders(schemas: &Path) -> Vec<PathBuf> {
    entries(schemas).into_iter().filter(|entry| entry.join(MANIFEST).exists()).collect()
}

/// Whether `folder` has the providers of `summary` and no others, and the same bytes in every file that they read.
fn is_copy(folder: &Path, summary: &Summary) -> bool {
    let sources = &summary.graph().sources;
    let is_same = |file: &PathBuf| match (fs::read(file), fs::read(folder.join(sources.shown(file)))) {
        // The path of a file outside the schema folder stays absolute, and does not lead to its older version.
        (Ok(new), Ok(old)) => sources.shown(file).is_relative() && old == new,
        _ => false,
    };
    provider_folders(folder).len() == summary.providers.len() && sources.inputs().iter().all(is_same)
}

/// The version to compare with.
struct Baseline {
    name: String,
    version: Option<Version>,
    /// `None` if it had no provider yet, or no folder.
    folder: Option<PathBuf>,
    /// Holds a revision's files.
    _export: Option<TempDir>,
}

impl Baseline {
    /// A name that is both a revision and a folder is the revision, as it is for git; `./name` is the folder.
    fn find(schemas: &Path, against: Option<&str>) -> Result<Self, Error> {
        let in_git = |error| Error::Git(schemas.to_owned(), error);
        let repository = Repository::around(schemas);
        let Some(name) = against else {
            let repository = repository.map_err(in_git)?;
            let tags = repository.release_tags().map_err(in_git)?;
            return Self::at(&repository, last_release(&tags).map_or("HEAD", |tag| &tag.name), schemas);
        };
        match repository {
            Ok(repository) if repository.commit(name).is_some() => Self::at(&repository, name, schemas),
            _ if Path::new(name).is_dir() => {
                Ok(Self { name: name.to_owned(), version: None, folder: Some(name.into()), _export: None })
            }
            _ => Err(Error::UnknownBaseline(name.to_owned())),
        }
    }

    fn at(repository: &Repository, revision: &str, schemas: &Path) -> Result<Self, Error> {
        let scratch = tempfile::tempdir().map_err(|error| Error::Folder(env::temp_dir(), error))?;
        // The whole tree, since a `$ref` may lead out of the schema folder. `HEAD` has none before the first commit.
        let files = repository.commit(revision).map(|commit| repository.export(&commit, scratch.path())).transpose();
        let files = files.map_err(|error| Error::Git(schemas.to_owned(), error))?;
        let folder = files.map(|files| files.join(&repository.prefix)).filter(|it| !provider_folders(it).is_empty());
        Ok(Self { name: revision.to_owned(), version: version_of_tag(revision), folder, _export: Some(scratch) })
    }
}

//! Finds the older version of a schema folder, and runs the generator on each version.

use std::path::Path;
use std::{env, fs};

use semver::Version;
use wahook_codegen::{Generator, Summary};
use wahook_schema::load::{MANIFEST, entries};

use super::error::Error;
use super::git::{Repository, last_release, version_of_tag};

/// What the generator makes of one version.
pub(super) fn summarize(schemas: &Path) -> Result<Summary, Error> {
    let folder = fs::canonicalize(schemas).map_err(|error| Error::Folder(schemas.to_owned(), error))?;
    Generator::new().relative_to(&folder).summary(&folder).map_err(Error::Schemas)
}

fn summarize_old(schemas: &Path, name: &str) -> Result<Summary, Error> {
    summarize(schemas).map_err(|error| match error {
        Error::Schemas(problems) => Error::OldSchemas(name.to_owned(), problems),
        other => other,
    })
}

/// The version to compare with.
pub(super) struct Baseline {
    pub(super) name: String,
    pub(super) version: Option<Version>,
    /// `None` if it had no provider yet, or no folder.
    pub(super) summary: Option<Summary>,
}

impl Baseline {
    /// A name that is both a revision and a folder is the revision, as it is for git; `./name` is the folder.
    pub(super) fn find(schemas: &Path, against: Option<&str>) -> Result<Self, Error> {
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
                Ok(Self { name: name.to_owned(), version: None, summary: Some(summarize_old(Path::new(name), name)?) })
            }
            _ => Err(Error::UnknownBaseline(name.to_owned())),
        }
    }

    fn at(repository: &Repository, revision: &str, schemas: &Path) -> Result<Self, Error> {
        let summary = match repository.commit(revision) {
            Some(commit) => {
                let scratch = tempfile::tempdir().map_err(|error| Error::Folder(env::temp_dir(), error))?;
                // The whole tree, since a `$ref` may lead out of the schema folder.
                let files = repository.export(&commit, scratch.path());
                let folder = files.map_err(|error| Error::Git(schemas.to_owned(), error))?.join(&repository.prefix);
                let has_providers = entries(&folder).iter().any(|entry| entry.join(MANIFEST).exists());
                has_providers.then(|| summarize_old(&folder, revision)).transpose()?
            }
            // `HEAD`, before the first commit.
            None => None,
        };
        Ok(Self { name: revision.to_owned(), version: version_of_tag(revision), summary })
    }
}

//! What stops a release.

use std::io;
use std::path::{Path, PathBuf};

use semver::Version;
use wahook_codegen::output::{self, Staleness};
use wahook_codegen::{Problem, printable};
use wahook_drift::diff::{self, Bump, git};

/// Why nothing was released, or not all.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The checkout is not fit to release, for all these reasons.
    #[error("the checkout is not fit to release:{}", .0.iter().map(|one| format!("\n- {}", printable(&one.to_string()))).collect::<String>())]
    Unfit(Vec<Objection>),
    /// The generator failed.
    #[error(transparent)]
    Generate(output::Error),
    /// The schemas cannot be compared with the last release's.
    #[error(transparent)]
    Diff(diff::Error),
    /// The checkout's history cannot be read.
    #[error("cannot look for the last release: {0}")]
    Git(git::Error),
    /// This command failed, and why.
    #[error("`{0}` failed: {1}")]
    Command(String, String),
    /// This file cannot be read or written.
    #[error("{}: {}", .0.display(), .1)]
    File(PathBuf, io::Error),
    /// The registry did not take this crate, and what cargo said.
    #[error("{0} was not published. Run `cargo xtask release` again to go on from there. Cargo said:\n{1}")]
    NotPublished(String, String),
    /// The registry has this crate's version already, and this file of it differs.
    #[error(
        "the registry has {} already, with another {}: release from the commit that published it, or raise the \
         versions in Cargo.toml", .0, .1.display()
    )]
    PublishedOtherwise(String, PathBuf),
}

impl Error {
    pub(super) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |error| Self::File(path.to_owned(), error)
    }
}

/// One reason not to release.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Objection {
    /// This generated file is not what the schemas give.
    #[error("{} is {}: run `cargo xtask generate`", .0.display(), .1)]
    NotFresh(PathBuf, Staleness),
    /// This field is neither mapped nor left out.
    #[error("{}: {}: {}", .0.file.display(), .0.message, .0.remedy)]
    Undecided(Problem),
    /// The version does not cover the changes since a release.
    #[error(
        "the changes since {since} need a {bump} bump, to {needed}: see `cargo xtask diff`, and raise the \
         versions in Cargo.toml"
    )]
    VersionTooLow {
        /// The release's tag.
        since: String,
        /// The bump that the changes need.
        bump: Bump,
        /// The lowest version that would do.
        needed: Version,
    },
    /// This tag has the same version, or a higher one.
    #[error("{0} is released already: raise the versions in Cargo.toml")]
    AlreadyReleased(String),
    /// This crate lacks this.
    #[error("{0} lacks {1}")]
    Incomplete(String, String),
    /// These crates do not say where their source is.
    #[error(
        "there is no `repository` in {}: give the project's address under [workspace.package] in Cargo.toml, and \
         `repository.workspace = true` in each crate", .0.join(", ")
    )]
    NoRepository(Vec<String>),
    /// These files have uncommitted changes, as `git status --short` shows them.
    #[error("commit or remove these changes first: {}", .0.join(", "))]
    Uncommitted(Vec<String>),
}

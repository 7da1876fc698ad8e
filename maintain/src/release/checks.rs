//! What must hold before anything is packaged.

use std::path::{Path, PathBuf};
use std::{fmt, fs};

use semver::Version;
use wahook_codegen::{Problem, Problems, printable};

use super::cargo::{Package, Workspace};
use super::{Error, Previous};
use crate::diff::{Bump, Diff};
use crate::generate::{Output, Staleness};
use crate::git::{self, Repository};

const LICENCE_FILES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];

/// One reason not to release.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objection {
    /// This generated file is not what the schemas give.
    NotFresh(PathBuf, Staleness),
    /// This field is neither mapped nor left out.
    Undecided(Problem),
    /// The version does not cover the changes since a release.
    VersionTooLow {
        /// The release's tag.
        since: String,
        /// The bump that the changes need.
        bump: Bump,
        /// The lowest version that would do.
        needed: Version,
    },
    /// This tag has the same version, or a higher one.
    AlreadyReleased(String),
    /// This crate lacks this.
    Incomplete(String, String),
    /// These files have uncommitted changes, as `git status --short` shows them.
    Uncommitted(Vec<String>),
}

impl fmt::Display for Objection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&match self {
            Self::NotFresh(path, staleness) => format!("{} is {staleness}: run `cargo xtask generate`", path.display()),
            Self::Undecided(Problem { file, message, remedy, .. }) => {
                format!("{}: {message}: {remedy}", file.display())
            }
            Self::VersionTooLow { since, bump, needed } => format!(
                "the changes since {since} need a {bump} bump, to {needed}: see `cargo xtask diff`, and raise the \
                 versions in Cargo.toml"
            ),
            Self::AlreadyReleased(tag) => format!("{tag} is released already: raise the versions in Cargo.toml"),
            Self::Incomplete(name, lack) => format!("{name} lacks {lack}"),
            Self::Uncommitted(files) => format!("commit or remove these changes first: {}", files.join(", ")),
        }))
    }
}

pub(super) fn freshness(root: &Path) -> Result<Vec<Objection>, Error> {
    let output = Output::of_checkout(root, &root.join("schemas")).map_err(Error::Generate)?;
    let relative = |path: PathBuf| path.strip_prefix(root).unwrap_or(&path).to_owned();
    let stale =
        output.differences().into_iter().map(|(path, staleness)| Objection::NotFresh(relative(path), staleness));
    let undecided = output.undecided().into_iter().flat_map(Problems::iter).cloned().map(Objection::Undecided);
    Ok(stale.chain(undecided).collect())
}

pub(super) fn metadata(workspace: &Workspace) -> Vec<Objection> {
    let of = |package: &Package| {
        let lacks = lacks(package, workspace).into_iter();
        lacks.map(|lack| Objection::Incomplete(package.name.clone(), lack)).collect::<Vec<_>>()
    };
    workspace.crates.iter().flat_map(of).collect()
}

fn lacks(package: &Package, workspace: &Workspace) -> Vec<String> {
    let (version, beside) = (&workspace.version, |file: &Path| package.manifest_path.with_file_name("").join(file));
    let fields = [
        ("a `description`", package.description.is_some()),
        ("a `license`", package.license.is_some()),
        ("a `rust-version`", package.rust_version.is_some()),
        ("`keywords`", !package.keywords.is_empty()),
        ("`categories`", !package.categories.is_empty()),
        ("a README.md", package.readme.as_ref().is_some_and(|readme| beside(readme).is_file())),
    ];
    let mut lacks: Vec<String> = fields.iter().filter(|(_, has)| !has).map(|(what, _)| (*what).to_owned()).collect();
    // Where git makes no links, a link is a file that holds its target's path.
    for file in LICENCE_FILES {
        let text = fs::read(beside(file.as_ref())).ok();
        if text.is_none() || text != fs::read(workspace.root.join(file)).ok() {
            lacks.push(format!("the workspace's {file}: link to it or copy it"));
        }
    }
    lacks.extend((package.version != *version).then(|| format!("the other crates' version, {version}")));
    // The crates call each other's hidden items, so none may be built with an older sibling.
    let loose = package
        .siblings()
        .filter(|needed| needed.req.to_string().trim_start_matches(['^', '=']) != version.to_string());
    lacks.extend(loose.map(|needed| format!("`version = \"{version}\"` in its dependency on {}", needed.name)));
    lacks
}

/// The last release, and what speaks against `version`.
pub(super) fn version(
    root: &Path,
    repository: &Repository,
    version: &Version,
) -> Result<(Option<Previous>, Option<Objection>), Error> {
    let mut tags = repository.release_tags().map_err(Error::Git)?;
    // This release may have been tagged first.
    tags.retain(|tag| tag.version != *version || repository.commit(&tag.name) != repository.commit("HEAD"));
    let Some(last) = git::last_release(&tags) else { return Ok((None, None)) };
    let bump = Diff::new(&root.join("schemas"), Some(&last.name)).map_err(Error::Diff)?.bump();
    let (since, needed) = (last.name.clone(), bump.after(&last.version));
    // A pre-release stands for the version that it leads to.
    let objection = if Version::new(version.major, version.minor, version.patch) < needed && bump != Bump::None {
        Some(Objection::VersionTooLow { since: since.clone(), bump, needed })
    } else {
        tags.pop_if(|highest| highest.version >= *version).map(|tag| Objection::AlreadyReleased(tag.name))
    };
    Ok((Some(Previous { tag: since, bump }), objection))
}

pub(super) fn clean_tree(repository: &Repository) -> Result<Option<Objection>, Error> {
    let files = repository.uncommitted().map_err(Error::Git)?;
    Ok((!files.is_empty()).then_some(Objection::Uncommitted(files)))
}

//! What must hold before anything is packaged.

use std::fs;
use std::path::{Path, PathBuf};

use semver::Version;
use wahook_codegen::Problems;
use wahook_codegen::output::Output;
use wahook_drift::diff::git::{self, Repository};
use wahook_drift::diff::{Bump, Diff};

use super::cargo::{Package, Workspace};
use super::error::{Error, Objection};

const LICENCE_FILES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];

/// Whether a release is meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Everything but publishing. Uncommitted changes and a missing `repository` are allowed.
    DryRun,
    /// The crates are to be published.
    Real,
}

/// The release before this one.
#[derive(Debug)]
pub struct Previous {
    /// Its tag.
    pub tag: String,
    /// The bump that the schemas' changes since then need.
    pub bump: Bump,
}

/// Checks the generated files, the version, the crates' metadata and, for a real run, that all is committed.
pub(super) fn check(root: &Path, mode: Mode) -> Result<(Workspace, Option<Previous>), Error> {
    let workspace = Workspace::read(root)?;
    let repository = Repository::around(root).map_err(Error::Git)?;
    let mut objections = freshness(root)?;
    objections.extend(metadata(&workspace));
    let (previous, too_low) = version(root, &repository, &workspace.version)?;
    objections.extend(too_low);
    if mode == Mode::Real {
        objections.extend(address(&workspace));
        objections.extend(clean_tree(&repository)?);
    }
    if objections.is_empty() { Ok((workspace, previous)) } else { Err(Error::Unfit(objections)) }
}

fn freshness(root: &Path) -> Result<Vec<Objection>, Error> {
    let output = Output::of_checkout(root, &root.join("schemas")).map_err(Error::Generate)?;
    let relative = |path: PathBuf| path.strip_prefix(root).unwrap_or(&path).to_owned();
    let stale =
        output.differences().into_iter().map(|(path, staleness)| Objection::NotFresh(relative(path), staleness));
    let undecided = output.undecided().into_iter().flat_map(Problems::iter).cloned().map(Objection::Undecided);
    Ok(stale.chain(undecided).collect())
}

fn metadata(workspace: &Workspace) -> Vec<Objection> {
    let of = |package: &Package| {
        let lacks = lacks(package, workspace).into_iter();
        lacks.map(|lack| Objection::Incomplete(package.name.clone(), lack)).collect::<Vec<_>>()
    };
    workspace.crates.iter().flat_map(of).collect()
}

/// Users and the registry find a crate's source by its `repository`.
pub(super) fn address(workspace: &Workspace) -> Option<Objection> {
    let lacking = workspace.crates.iter().filter(|package| package.repository.as_deref().is_none_or(str::is_empty));
    let names: Vec<String> = lacking.map(|package| package.name.clone()).collect();
    (!names.is_empty()).then_some(Objection::NoRepository(names))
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
    // The crates call each other's hidden items, so none may be built with another version of a sibling.
    let loose = package.siblings().filter(|needed| needed.req.to_string() != format!("={version}"));
    lacks.extend(loose.map(|needed| format!("`version = \"={version}\"` in its dependency on {}", needed.name)));
    lacks
}

/// The last release, and what speaks against `version`.
fn version(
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

fn clean_tree(repository: &Repository) -> Result<Option<Objection>, Error> {
    let files = repository.uncommitted().map_err(Error::Git)?;
    Ok((!files.is_empty()).then_some(Objection::Uncommitted(files)))
}

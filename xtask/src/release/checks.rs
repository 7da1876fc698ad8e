//! What must hold before anything is packaged.

use std::fs;
use std::path::Path;

use semver::Version;
use wahook_codegen::output::Output;
use wahook_codegen::{Problems, printable};
use wahook_drift::diff::git::{self, Repository};
use wahook_drift::diff::{Bump, Diff};

use super::cargo::{Package, Workspace};
use crate::shell::Failure;

const LICENCE_FILES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];

/// Checks the generated files, the version, the crates' metadata and, for a real run, that all is committed.
pub(super) fn check(workspace: &Workspace, is_dry_run: bool) -> Result<(), Failure> {
    let repository = Repository::around(&workspace.root).map_err(no_history)?;
    let mut objections = freshness(&workspace.root)?;
    for package in &workspace.crates {
        objections.extend(lacks(package, workspace).iter().map(|lack| format!("{} lacks {lack}", package.name)));
    }
    let since_last_release = version(workspace, &repository, &mut objections)?;
    if !is_dry_run {
        objections.extend(address(workspace));
        let files = repository.uncommitted().map_err(no_history)?;
        objections
            .extend((!files.is_empty()).then(|| format!("commit or remove these changes first: {}", files.join(", "))));
    }
    if !objections.is_empty() {
        let list: String = objections.iter().map(|objection| format!("\n- {}", printable(objection))).collect();
        return Err(Failure::new(1, format_args!("the checkout is not fit to release:{list}")));
    }
    eprintln!("{since_last_release}");
    Ok(())
}

fn no_history(error: git::Error) -> Failure {
    Failure::new(2, format_args!("cannot look for the last release: {error}"))
}

/// The generated files that are not what the schemas give, and the fields that are neither mapped nor left out.
fn freshness(root: &Path) -> Result<Vec<String>, Failure> {
    let output = Output::of_checkout(root, &root.join("schemas")).map_err(|error| Failure::new(1, error))?;
    let stale = output.differences().into_iter().map(|(path, staleness)| {
        format!("{} is {staleness}: run `cargo xtask generate`", path.strip_prefix(root).unwrap_or(&path).display())
    });
    let undecided = output.undecided().into_iter().flat_map(Problems::iter);
    let undecided = undecided.map(|field| format!("{}: {}: {}", field.file.display(), field.message, field.remedy));
    Ok(stale.chain(undecided).collect())
}

/// Users and the registry find a crate's source by its `repository`.
pub(super) fn address(workspace: &Workspace) -> Option<String> {
    const REMEDY: &str = "give the project's address under [workspace.package] in Cargo.toml, and \
                          `repository.workspace = true` in each crate";
    let lacking = workspace.crates.iter().filter(|package| package.repository.as_deref().is_none_or(str::is_empty));
    let names: Vec<&str> = lacking.map(|package| package.name.as_str()).collect();
    (!names.is_empty()).then(|| format!("there is no `repository` in {}: {REMEDY}", names.join(", ")))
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

/// Adds what speaks against the version, and tells how it stands to the last release if nothing does.
fn version(workspace: &Workspace, repository: &Repository, objections: &mut Vec<String>) -> Result<String, Failure> {
    let Workspace { root, version, .. } = workspace;
    let mut tags = repository.release_tags().map_err(no_history)?;
    // This release may have been tagged first.
    tags.retain(|tag| tag.version != *version || repository.commit(&tag.name) != repository.commit("HEAD"));
    let Some(last) = git::last_release(&tags) else {
        return Ok(format!("There is no release tag, so {version} is the first release."));
    };
    let bump = Diff::new(&root.join("schemas"), Some(&last.name)).map_err(|error| Failure::new(1, error))?.bump();
    let (since, needed) = (&last.name, bump.after(&last.version));
    // A pre-release stands for the version that it leads to.
    if Version::new(version.major, version.minor, version.patch) < needed && bump != Bump::None {
        let remedy = "see `cargo xtask diff`, and raise the versions in Cargo.toml";
        objections.push(format!("the changes since {since} need a {bump} bump, to {needed}: {remedy}"));
    } else if let Some(highest) = tags.last().filter(|highest| highest.version >= *version) {
        objections.push(format!("{} is released already: raise the versions in Cargo.toml", highest.name));
    }
    Ok(format!("Version {version} covers the changes since {since} (bump: {bump})."))
}

//! The workspace as cargo describes it, its `.crate` files, and the proof that they need nothing from the checkout.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use semver::{Version, VersionReq};
use serde::Deserialize;

use super::error::Error;
use crate::shell::cargo;

#[derive(Debug)]
pub(super) struct Workspace {
    pub(super) root: PathBuf,
    pub(super) target: PathBuf,
    /// The highest among the crates.
    pub(super) version: Version,
    /// Those that are published, each after those that it depends on.
    pub(super) crates: Vec<Package>,
}

#[derive(Debug, Deserialize)]
pub(super) struct Package {
    pub(super) name: String,
    pub(super) version: Version,
    pub(super) manifest_path: PathBuf,
    pub(super) description: Option<String>,
    pub(super) license: Option<String>,
    pub(super) readme: Option<PathBuf>,
    pub(super) rust_version: Option<String>,
    pub(super) keywords: Vec<String>,
    pub(super) categories: Vec<String>,
    dependencies: Vec<Dependency>,
    /// The registries that it may go to, if they are limited.
    publish: Option<Vec<String>>,
}

#[derive(Debug, Deserialize)]
pub(super) struct Dependency {
    pub(super) name: String,
    pub(super) req: VersionReq,
    kind: Option<String>,
    path: Option<PathBuf>,
}

impl Package {
    /// The workspace's crates that it needs once published. Cargo drops a dev-dependency that has no version.
    pub(super) fn siblings(&self) -> impl Iterator<Item = &Dependency> {
        let is_dropped = |needed: &Dependency| needed.kind.as_deref() == Some("dev") && needed.req == VersionReq::STAR;
        self.dependencies.iter().filter(move |needed| needed.path.is_some() && !is_dropped(needed))
    }
}

impl Workspace {
    pub(super) fn read(root: &Path) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Metadata {
            packages: Vec<Package>,
            target_directory: PathBuf,
        }
        let mut command = cargo(root, "metadata");
        command.args(["--no-deps", "--format-version", "1"]);
        let failed = |cause: String| Error::Command("cargo metadata".to_owned(), cause);
        let output = command.stdin(Stdio::null()).output().map_err(|error| failed(error.to_string()))?;
        if !output.status.success() {
            return Err(failed(String::from_utf8_lossy(&output.stderr).trim_end().to_owned()));
        }
        let Metadata { mut packages, target_directory: target } =
            serde_json::from_slice(&output.stdout).map_err(|error| failed(error.to_string()))?;
        packages.retain(|package| package.publish.as_ref().is_none_or(|registries| !registries.is_empty()));
        let version = packages.iter().map(|package| package.version.clone()).max();
        let version = version.ok_or_else(|| failed("it lists no crate that may be published".to_owned()))?;
        Ok(Self { root: root.to_owned(), target, version, crates: in_dependency_order(packages) })
    }

    /// A cargo command with every crate selected.
    pub(super) fn for_each_crate(&self, subcommand: &str) -> Command {
        let mut command = cargo(&self.root, subcommand);
        command.args(self.crates.iter().flat_map(|package| ["--package", &package.name]));
        command
    }
}

/// A cycle is left for cargo to report.
fn in_dependency_order(mut waiting: Vec<Package>) -> Vec<Package> {
    waiting.sort_by(|a, b| a.name.cmp(&b.name));
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let waits = |name: &str| waiting.iter().any(|package| package.name == name);
        let ready = waiting.iter().position(|package| !package.siblings().any(|needed| waits(&needed.name)));
        ordered.push(waiting.remove(ready.unwrap_or(0)));
    }
    ordered
}

/// Lets the command speak for itself, on our standard error.
pub(super) fn run(command: &mut Command) -> Result<(), Error> {
    let cause = match command.status() {
        Ok(status) if status.success() => return Ok(()),
        Ok(status) => status.to_string(),
        Err(error) => error.to_string(),
    };
    let program = Path::new(command.get_program()).file_stem().into_iter();
    let words: Vec<_> = program.chain(command.get_args().take(1)).map(|word| word.to_string_lossy()).collect();
    Err(Error::Command(words.join(" "), cause))
}

/// Makes the `.crate` files.
pub(super) fn package(workspace: &Workspace) -> Result<Vec<PathBuf>, Error> {
    // The metadata and the tree have been checked, and `verify` builds more than cargo would.
    run(workspace.for_each_crate("package").args(["--locked", "--no-verify", "--no-metadata", "--allow-dirty"]))?;
    let archive = |package| workspace.target.join(format!("package/{}.crate", stem(package)));
    Ok(workspace.crates.iter().map(archive).collect())
}

/// Unpacks the archives side by side outside the checkout, and compiles every target with every feature.
pub(super) fn verify(workspace: &Workspace, archives: &[PathBuf]) -> Result<(), Error> {
    let scratch = tempfile::tempdir().map_err(|error| Error::File(env::temp_dir(), error))?;
    let folder = scratch.path();
    for archive in archives {
        // An archive's files all have one fixed time. `-m` drops it, or cargo would trust an earlier build.
        run(Command::new("tar").arg("-xzmf").arg(archive).current_dir(folder))?;
    }
    let failed = |path: &Path| {
        let path = path.to_owned();
        |error| Error::File(path, error)
    };
    let (manifest, lock) = (folder.join("Cargo.toml"), workspace.root.join("Cargo.lock"));
    fs::write(&manifest, scratch_manifest(&workspace.crates)).map_err(failed(&manifest))?;
    fs::copy(&lock, folder.join("Cargo.lock")).map_err(failed(&lock))?;
    let everything = ["--workspace", "--all-features", "--all-targets"];
    run(cargo(folder, "check").args(everything).arg("--target-dir").arg(&workspace.target))
}

/// A workspace of the unpacked crates, in which they stand in for their published selves.
fn scratch_manifest(crates: &[Package]) -> String {
    let members: Vec<String> = crates.iter().map(stem).collect();
    let patch = |package: &Package| format!("{} = {{ path = {:?} }}\n", package.name, stem(package));
    let patches: String = crates.iter().map(patch).collect();
    // The profile is the checkout's, so that the dependencies built there are used again.
    format!(
        "[workspace]\nresolver = \"3\"\nmembers = {members:?}\n[profile.dev]\ndebug = false\n[patch.crates-io]\n{patches}"
    )
}

fn stem(package: &Package) -> String {
    format!("{}-{}", package.name, package.version)
}

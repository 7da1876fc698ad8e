//! The workspace as cargo describes it, its `.crate` files, and the proof that they need nothing from the checkout.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use semver::{Version, VersionReq};
use serde::Deserialize;

use crate::shell::{Failure, cargo, failure_at};

pub(super) struct Workspace {
    pub(super) root: PathBuf,
    pub(super) target: PathBuf,
    /// The highest among the crates.
    pub(super) version: Version,
    /// Those that are published, each after those that it depends on.
    pub(super) crates: Vec<Package>,
}

#[derive(Deserialize)]
pub(super) struct Package {
    pub(super) name: String,
    pub(super) version: Version,
    pub(super) manifest_path: PathBuf,
    pub(super) description: Option<String>,
    pub(super) license: Option<String>,
    pub(super) repository: Option<String>,
    pub(super) readme: Option<PathBuf>,
    pub(super) rust_version: Option<String>,
    pub(super) keywords: Vec<String>,
    pub(super) categories: Vec<String>,
    dependencies: Vec<Dependency>,
    /// The registries that it may go to, if they are limited.
    publish: Option<Vec<String>>,
}

#[derive(Deserialize)]
pub(super) struct Dependency {
    pub(super) name: String,
    pub(super) req: VersionReq,
    kind: Option<String>,
    path: Option<PathBuf>,
}

impl Package {
    /// The registry that cargo sends it to.
    pub(super) fn registry(&self) -> &str {
        self.publish.iter().flatten().next().map_or("crates-io", String::as_str)
    }

    /// The name of its archive, and of the folder in it.
    pub(super) fn stem(&self) -> String {
        format!("{}-{}", self.name, self.version)
    }

    /// The workspace's crates that it needs once published. Cargo drops a dev-dependency that has no version.
    pub(super) fn siblings(&self) -> impl Iterator<Item = &Dependency> {
        let is_dropped = |needed: &Dependency| needed.kind.as_deref() == Some("dev") && needed.req == VersionReq::STAR;
        self.dependencies.iter().filter(move |needed| needed.path.is_some() && !is_dropped(needed))
    }
}

#[derive(Deserialize)]
pub(super) struct Metadata {
    pub(super) packages: Vec<Package>,
    target_directory: PathBuf,
}

impl Metadata {
    pub(super) fn read(root: &Path, arguments: &[&OsStr]) -> Result<Self, Failure> {
        let output = capture(cargo(root, "metadata").args(["--format-version", "1"]).args(arguments));
        output
            .and_then(|output| serde_json::from_slice(&output.stdout).map_err(|error| error.to_string()))
            .map_err(|cause| failed("cargo metadata", &cause))
    }
}

fn failed(command: &str, cause: &str) -> Failure {
    Failure::new(1, format_args!("`{command}` failed: {cause}"))
}

impl Workspace {
    pub(super) fn read(root: &Path) -> Result<Self, Failure> {
        let Metadata { mut packages, target_directory: target } = Metadata::read(root, &["--no-deps".as_ref()])?;
        packages.retain(|package| package.publish.as_ref().is_none_or(|registries| !registries.is_empty()));
        let version = packages.iter().map(|package| package.version.clone()).max();
        let version = version.ok_or_else(|| failed("cargo metadata", "it lists no crate that may be published"))?;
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

/// The command's output, or what it said when it failed.
pub(super) fn capture(command: &mut Command) -> Result<Output, String> {
    let output = command.stdin(Stdio::null()).output().map_err(|error| error.to_string())?;
    if output.status.success() {
        Ok(output)
    } else {
        Err(String::from_utf8_lossy(&output.stderr).trim_end().to_owned())
    }
}

/// Lets the command speak for itself, on our standard error.
pub(super) fn run(command: &mut Command) -> Result<(), Failure> {
    let cause = match command.status() {
        Ok(status) if status.success() => return Ok(()),
        Ok(status) => status.to_string(),
        Err(error) => error.to_string(),
    };
    let program = Path::new(command.get_program()).file_stem().into_iter();
    let words: Vec<_> = program.chain(command.get_args().take(1)).map(|word| word.to_string_lossy()).collect();
    Err(failed(&words.join(" "), &cause))
}

/// Makes the `.crate` files.
pub(super) fn package(workspace: &Workspace) -> Result<Vec<PathBuf>, Failure> {
    // The metadata and the tree have been checked, and `verify` builds more than cargo would.
    run(workspace.for_each_crate("package").args(["--locked", "--no-verify", "--no-metadata", "--allow-dirty"]))?;
    let archive = |package: &Package| workspace.target.join(format!("package/{}.crate", package.stem()));
    Ok(workspace.crates.iter().map(archive).collect())
}

/// Unpacks the archives side by side in `folder`, outside the checkout, and compiles every target with every feature.
pub(super) fn verify(workspace: &Workspace, archives: &[PathBuf], folder: &Path) -> Result<(), Failure> {
    for archive in archives {
        // An archive's files all have one fixed time. `-m` drops it, or cargo would trust an earlier build.
        run(Command::new("tar").arg("-xzmf").arg(archive).current_dir(folder))?;
    }
    let (manifest, lock) = (folder.join("Cargo.toml"), workspace.root.join("Cargo.lock"));
    fs::write(&manifest, scratch_manifest(&workspace.crates)).map_err(failure_at(&manifest))?;
    fs::copy(&lock, folder.join("Cargo.lock")).map_err(failure_at(&lock))?;
    let everything = ["--workspace", "--all-features", "--all-targets"];
    run(cargo(folder, "check").args(everything).arg("--target-dir").arg(&workspace.target))
}

/// A workspace of the unpacked crates, in which they stand in for their published selves.
fn scratch_manifest(crates: &[Package]) -> String {
    let members: Vec<String> = crates.iter().map(Package::stem).collect();
    let patch = |package: &Package| format!("{}.{}.path = {:?}\n", package.registry(), package.name, package.stem());
    let patches: String = crates.iter().map(patch).collect();
    // The profile is the checkout's, so that the dependencies built there are used again.
    format!("[workspace]\nresolver = \"3\"\nmembers = {members:?}\n[profile.dev]\ndebug = false\n[patch]\n{patches}")
}

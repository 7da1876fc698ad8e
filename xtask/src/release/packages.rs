//! Makes the `.crate` files, and proves that they need nothing from the checkout.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use super::cargo::{Package, Workspace, run};
use super::error::Error;
use crate::shell::cargo;

pub(super) fn make(workspace: &Workspace) -> Result<Vec<PathBuf>, Error> {
    // The metadata and the tree have been checked, and `verify` builds more than cargo would.
    run(workspace.for_each_crate("package").args(["--locked", "--no-verify", "--no-metadata", "--allow-dirty"]))?;
    Ok(workspace
        .crates
        .iter()
        .map(|package| workspace.target.join(format!("package/{}.crate", stem(package))))
        .collect())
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

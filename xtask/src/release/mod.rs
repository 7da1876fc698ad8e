//! `cargo xtask release`: checks that the checkout is fit, packages its crates and publishes them.

mod cargo;
mod checks;
mod publish;

use std::env;
use std::process::ExitCode;

use clap::Args;

use self::cargo::Workspace;
use crate::shell::{Outcome, checkout, failure_at};

#[derive(Args)]
pub struct Release {
    /// Checks and packages, but publishes nothing. Uncommitted changes and a missing `repository` are allowed
    #[arg(long)]
    dry_run: bool,
}

impl Release {
    pub fn run(&self) -> Outcome {
        let root = checkout();
        let workspace = Workspace::read(&root)?;
        checks::check(&workspace, self.dry_run)?;
        let archives = cargo::package(&workspace)?;
        let unpacked = tempfile::tempdir().map_err(failure_at(&env::temp_dir()))?;
        cargo::verify(&workspace, &archives, unpacked.path())?;
        for archive in archives {
            println!("packaged: {}", archive.strip_prefix(&root).unwrap_or(&archive).display());
        }
        if self.dry_run {
            if let Some(objection) = checks::address(&workspace) {
                eprintln!("warning: a real release would stop, because {objection}");
            }
            eprintln!("Dry run: nothing was published.");
        } else {
            for package in &workspace.crates {
                publish::publish(&root, package, &unpacked.path().join(package.stem()))?;
            }
            eprintln!("Published. Tag this commit, for the next diff to start from: git tag v{}", workspace.version);
        }
        Ok(ExitCode::SUCCESS)
    }
}

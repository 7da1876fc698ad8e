//! `cargo xtask release`: checks that the checkout is fit, packages its crates and publishes them.

mod cargo;
mod checks;
mod error;
mod publish;
#[cfg(test)]
mod tests;

use std::env;
use std::process::ExitCode;

use clap::Args;

use self::checks::{Mode, Previous};
use self::error::Error;
use crate::shell::{Failure, Outcome, checkout};

#[derive(Args)]
pub struct Release {
    /// Checks and packages, but publishes nothing. Uncommitted changes and a missing `repository` are allowed
    #[arg(long)]
    dry_run: bool,
}

impl Release {
    pub fn run(&self) -> Outcome {
        let status = |error: &Error| if matches!(error, Error::File(..) | Error::Git(_)) { 2 } else { 1 };
        self.release().map(|()| ExitCode::SUCCESS).map_err(|error| Failure::new(status(&error), error))
    }

    fn release(&self) -> Result<(), Error> {
        let root = checkout();
        let (workspace, previous) = checks::check(&root, if self.dry_run { Mode::DryRun } else { Mode::Real })?;
        let version = &workspace.version;
        match previous {
            Some(Previous { tag, bump }) => {
                eprintln!("Version {version} covers the changes since {tag} (bump: {bump}).")
            }
            None => eprintln!("There is no release tag, so {version} is the first release."),
        }
        let archives = cargo::package(&workspace)?;
        let unpacked = tempfile::tempdir().map_err(Error::at(&env::temp_dir()))?;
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
            eprintln!("Published. Tag this commit, for the next diff to start from: git tag v{version}");
        }
        Ok(())
    }
}

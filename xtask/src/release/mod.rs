//! `cargo xtask release`: checks that the checkout is fit, packages its crates and publishes them.

mod cargo;
mod checks;
mod error;
#[cfg(test)]
mod tests;

use std::process::ExitCode;

use clap::Args;

use self::checks::{Mode, Previous};
use self::error::Error;
use crate::shell::{Failure, Outcome, checkout};

#[derive(Args)]
pub struct Release {
    /// Checks and packages, but publishes nothing. Uncommitted changes are allowed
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
        cargo::verify(&workspace, &archives)?;
        for archive in archives {
            println!("packaged: {}", archive.strip_prefix(&root).unwrap_or(&archive).display());
        }
        if self.dry_run {
            eprintln!("Dry run: nothing was published.");
        } else {
            // Cargo waits for each crate to arrive before it sends those that need it.
            cargo::run(workspace.for_each_crate("publish").arg("--locked"))?;
            eprintln!("Published. Tag this commit, for the next diff to start from: git tag v{version}");
        }
        Ok(())
    }
}

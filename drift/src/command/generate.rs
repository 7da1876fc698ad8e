//! `generate`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use wahook_codegen::output::{Error, Output, Staleness};

use super::origin::runtime_dependency;
use super::shell::{Failure, Outcome, Schemas, Shell, print};

/// Where the crate goes without `--out`.
const DEFAULT_FOLDER: &str = "providers";

#[derive(Args)]
pub struct Generate {
    /// Change nothing, and list the stale, missing and orphaned files and the undecided fields, with status 1 if there are any
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    schemas: Schemas,
    /// Write a crate into this folder [default: providers; in wahook's own checkout, its generated files]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Generate {
    pub(super) fn run(&self, shell: &Shell) -> Outcome {
        let (checkout, schemas) = (shell.checkout.as_deref(), self.schemas.path(shell));
        let output = match (checkout, self.out.as_deref()) {
            (Some(_), None) if self.schemas.schemas.is_some() => {
                let message = "--schemas needs --out DIR, so that the checkout's own providers are not replaced";
                return Err(Failure::new(2, message));
            }
            (Some(root), None) => Output::of_checkout(root, &schemas),
            (_, folder) => {
                let folder = folder.unwrap_or(Path::new(DEFAULT_FOLDER));
                Output::of_crate_on(&runtime_dependency(checkout), &schemas, folder)
                    .map(|output| output.made_by(&shell.command))
            }
        };
        let output = output.map_err(failure)?;
        let differences = if self.check { output.differences() } else { output.write().map_err(failure)? };
        for (path, staleness) in &differences {
            let path = checkout.and_then(|root| path.strip_prefix(root).ok()).unwrap_or(path).display();
            match staleness {
                _ if self.check => print(format_args!("{staleness}: {path}\n"))?,
                Staleness::Orphaned => print(format_args!("removed: {path}\n"))?,
                _ => print(format_args!("wrote: {path}\n"))?,
            }
        }
        if let Some(fields) = output.undecided() {
            shell.say(format_args!("{fields}\nUndecided fields: {}.", fields.iter().len()));
        }
        if differences.is_empty() {
            shell.say("The generated files are fresh.");
        } else if self.check {
            shell.say(format_args!("Run `{} generate` to bring these files up to date.", shell.command));
        }
        let is_fine = !self.check || (differences.is_empty() && output.undecided().is_none());
        Ok(if is_fine { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

fn failure(error: Error) -> Failure {
    Failure(if let Error::Schemas(_) = error { 1 } else { 2 }, error.to_string())
}

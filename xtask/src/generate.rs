//! `cargo xtask generate`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use wahook_codegen::output::{Error, Output, Staleness};

use crate::shell::{Failure, Outcome, Schemas, checkout};

#[derive(Args)]
pub struct Generate {
    /// Changes nothing, and lists the stale, missing and orphaned files and the undecided fields, with status 1 if there are any
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    schemas: Schemas,
    /// Writes a crate of its own into this folder, instead of the checkout's files
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Generate {
    pub fn run(&self) -> Outcome {
        if self.schemas.schemas.is_some() && self.out.is_none() {
            let message = "--schemas needs --out DIR, so that the checkout's own providers are not replaced";
            return Err(Failure::new(2, message));
        }
        self.generate().map_err(|error| Failure(if let Error::Schemas(_) = error { 1 } else { 2 }, error.to_string()))
    }

    fn generate(&self) -> Result<ExitCode, Error> {
        let (root, schemas) = (checkout(), self.schemas.path());
        let output = match &self.out {
            Some(folder) => Output::of_crate(&root, &schemas, folder)?,
            None => Output::of_checkout(&root, &schemas)?,
        };
        let differences = if self.check { output.differences() } else { output.write()? };
        for (path, staleness) in &differences {
            let path = path.strip_prefix(&root).unwrap_or(path).display();
            match staleness {
                _ if self.check => println!("{staleness}: {path}"),
                Staleness::Orphaned => println!("removed: {path}"),
                _ => println!("wrote: {path}"),
            }
        }
        if let Some(fields) = output.undecided() {
            eprintln!("{fields}\nUndecided fields: {}.", fields.iter().len());
        }
        if differences.is_empty() {
            eprintln!("The generated files are fresh.");
        } else if self.check {
            eprintln!("Run `cargo xtask generate` to bring these files up to date.");
        }
        let is_fine = !self.check || (differences.is_empty() && output.undecided().is_none());
        Ok(if is_fine { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

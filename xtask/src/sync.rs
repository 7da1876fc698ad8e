//! `cargo xtask sync` and `cargo xtask new`.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use wahook_drift::Error;
use wahook_drift::sync::{Inputs, Plan};

use crate::shell::{Failure, Outcome, Schemas};

#[derive(Args)]
struct Sources {
    /// The provider's name, which is its folder's
    provider: String,
    /// Docs pages, payload files, folders of payloads, - for standard input, or FILE#POINTER for an OpenAPI schema
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// The webhook's schema in an OpenAPI file, such as /components/schemas/Event
    #[arg(long)]
    pointer: Option<String>,
    #[command(flatten)]
    schemas: Schemas,
}

#[derive(Args)]
pub struct Sync {
    #[command(flatten)]
    sources: Sources,
    /// Edits the schemas. Without it, nothing changes, and the status is 1 if they differ from the inputs
    #[arg(long)]
    write: bool,
}

#[derive(Args)]
pub struct New {
    #[command(flatten)]
    sources: Sources,
    /// The field that names the event [default: found in the payloads]
    #[arg(long, value_name = "FIELD")]
    tag: Option<String>,
}

impl Sources {
    fn read(&self) -> Result<Inputs, Error> {
        Inputs::read(&self.inputs, self.pointer.as_deref())
    }
}

impl Sync {
    pub fn run(&self) -> Outcome {
        let plan = Plan::sync(&self.sources.schemas.path(), &self.sources.provider, &self.sources.read()?)?;
        plan.notes().iter().for_each(|note| eprintln!("{note}"));
        print(plan.report());
        match plan.changes() {
            Ok(changes) if changes.is_empty() => {
                eprintln!("No drift. Payloads and OpenAPI schemas compared: {}.", plan.compared());
                Ok(ExitCode::SUCCESS)
            }
            Ok(changes) if !self.write => {
                changes.iter().for_each(|change| print(format_args!("would {change}\n")));
                eprintln!("Add --write to make these changes.");
                Ok(ExitCode::FAILURE)
            }
            _ => write(&plan),
        }
    }
}

impl New {
    pub fn run(&self) -> Outcome {
        let Sources { provider, schemas, .. } = &self.sources;
        let plan = Plan::new_provider(&schemas.path(), provider, &self.sources.read()?, self.tag.as_deref())?;
        plan.notes().iter().for_each(|note| eprintln!("{note}"));
        write(&plan)
    }
}

fn write(plan: &Plan) -> Outcome {
    let changes = plan.changes().map_err(|undecided| Failure::new(1, format!("{undecided}\nNothing was written.")))?;
    plan.write()?;
    changes.iter().for_each(|change| print(format_args!("{change}\n")));
    eprintln!("Review these files, then run `cargo xtask generate`.");
    Ok(ExitCode::SUCCESS)
}

/// A closed pipe, as after `| head`, must not stop the edits.
fn print(text: impl Display) {
    _ = write!(io::stdout(), "{text}");
}

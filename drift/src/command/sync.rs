//! `sync` and `new`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::shell::{Failure, Outcome, Schemas, Shell, print};
use crate::Error;
use crate::sync::{Inputs, Plan};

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
    /// Edit the schemas. Without it, nothing changes, and the status is 1 if they differ from the inputs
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
    pub(super) fn run(&self, shell: &Shell) -> Outcome {
        let plan = Plan::sync(&self.sources.schemas.path(shell), &self.sources.provider, &self.sources.read()?)?;
        plan.notes().iter().for_each(|note| shell.say(note));
        print(plan.report())?;
        match plan.changes() {
            Ok(changes) if changes.is_empty() => {
                shell.say(format_args!("No drift. Payloads and OpenAPI schemas compared: {}.", plan.compared()));
                Ok(ExitCode::SUCCESS)
            }
            Ok(changes) if !self.write => {
                changes.iter().try_for_each(|change| print(format_args!("would {change}\n")))?;
                shell.say("Add --write to make these changes.");
                Ok(ExitCode::FAILURE)
            }
            _ => write(&plan, shell),
        }
    }
}

impl New {
    pub(super) fn run(&self, shell: &Shell) -> Outcome {
        let Sources { provider, schemas, .. } = &self.sources;
        let plan = Plan::new_provider(&schemas.path(shell), provider, &self.sources.read()?, self.tag.as_deref())?;
        plan.notes().iter().for_each(|note| shell.say(note));
        write(&plan, shell)
    }
}

fn write(plan: &Plan, shell: &Shell) -> Outcome {
    let changes = plan.changes().map_err(|undecided| Failure::new(1, format!("{undecided}\nNothing was written.")))?;
    plan.write()?;
    changes.iter().try_for_each(|change| print(format_args!("{change}\n")))?;
    shell.say(format_args!("Review these files, then run `{} generate`.", shell.command));
    Ok(ExitCode::SUCCESS)
}

//! `sync` and `new`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::shell::{Failure, Outcome, Schemas, Shell, print};
use crate::Error;
use crate::error::escaped;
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
    /// Answer a question with yes: a field's pointer, `unread` for the parts of a page that were not understood, or `all`
    #[arg(long, value_name = "WHAT")]
    accept: Vec<String>,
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
        if !plan.unshown_events().is_empty() {
            let events = escaped(&plan.unshown_events().join(", "));
            shell.say(format_args!("No longer shown, by an example or a table: {events}. Their schemas stay."));
        }
        print(plan.report())?;
        self.ask(&plan)?;
        plan.undecided().iter().for_each(|field| shell.say(field));
        if !plan.undecided().is_empty() {
            shell.say("Map each undecided field, or give the reason not to in `x-left-out`.");
        }
        let is_understood = plan.unread().is_empty() || self.accepts("unread");
        let status = match plan.changes() {
            Ok(changes) if changes.is_empty() => {
                let verdict = if plan.unread().is_empty() { "No drift" } else { "What was read has no differences" };
                shell.say(format_args!(
                    "{verdict}. Payloads, tables and OpenAPI schemas compared: {}.",
                    plan.compared()
                ));
                ExitCode::SUCCESS
            }
            Ok(changes) if !self.write => {
                changes.iter().try_for_each(|change| print(format_args!("would {change}\n")))?;
                shell.say("Add --write to make these changes.");
                ExitCode::FAILURE
            }
            _ => write(&plan, shell)?,
        };
        if is_understood {
            return Ok(status);
        }
        let places = Vec::from_iter(plan.unread().iter().map(|note| note.location.to_string())).join(", ");
        let advice = "Compare those parts yourself, and then add `--accept unread`.";
        Err(Failure::new(1, format!("the page was not fully understood: see {places}\n{advice}")))
    }

    fn accepts(&self, what: &str) -> bool {
        self.accept
            .iter()
            .any(|answer| answer == "all" || answer.trim_start_matches('/') == what.trim_start_matches('/'))
    }

    /// Fails with the questions that have no answer yet.
    fn ask(&self, plan: &Plan) -> Result<(), Failure> {
        let open = Vec::from_iter(plan.questions().iter().filter(|question| !self.accepts(&question.pointer)));
        if open.is_empty() {
            return Ok(());
        }
        let questions = String::from_iter(open.iter().map(|question| format!("\n{question}")));
        let pointers = BTreeSet::from_iter(open.iter().map(|question| escaped(&question.pointer)));
        let options = String::from_iter(pointers.iter().map(|pointer| format!(" --accept '{pointer}'")));
        let advice = format!("To make the edits, add --write{options}. Or else correct the input, or the schemas.");
        Err(Failure::new(1, format!("some edits need a decision:{questions}\nNothing was written. {advice}")))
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

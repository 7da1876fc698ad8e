//! `sync` and `new`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use tempfile::TempDir;

use super::compiled;
use super::shell::{Failure, Outcome, Schemas, Shell, print};
use crate::Error;
use crate::error::escaped;
use crate::sync::{Inputs, Plan};

const TO_EDIT: &str = "give --write and, as --schemas, a copy of the schema folder that the provider was built from";

#[derive(Args)]
struct Sources {
    /// The provider's name, which is its folder's
    provider: String,
    /// Docs pages, payload files, folders of payloads, OpenAPI files, FILE#POINTER for a part of one, or - for standard input
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// A schema or a webhook in an OpenAPI file, such as /components/schemas/Event [default: all its webhooks]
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
        let compiled = self.compiled_schemas(shell)?;
        let schemas = compiled.as_ref().map_or_else(|| self.sources.schemas.path(shell), |copy| copy.path().to_owned());
        let plan = Plan::sync(&schemas, &self.sources.provider, &self.sources.read()?);
        let plan = announce(plan, shell)?;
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
            Ok(_) if compiled.is_some() => {
                shell.say(format_args!("To make these changes, {TO_EDIT}."));
                ExitCode::FAILURE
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
        let mut places = Vec::from_iter(plan.unread().iter().map(|note| note.location.to_string()));
        places.dedup();
        let places = places.join(", ");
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

    /// The schemas inside the program, for a provider that has no folder in the default place.
    fn compiled_schemas(&self, shell: &Shell) -> Result<Option<TempDir>, Failure> {
        let Sources { provider, schemas, .. } = &self.sources;
        let folder = schemas.path(shell).join(provider);
        let lacks_folder = schemas.schemas.is_none() && !folder.exists();
        let Some(definition) = shell.providers.iter().find(|known| lacks_folder && known.name() == provider) else {
            return Ok(None);
        };
        let (folder, command) = (folder.display(), &shell.command);
        if self.write {
            return Err(Failure::new(2, format_args!("there is no {folder} to edit: {TO_EDIT}")));
        }
        shell.say(format_args!("There is no {folder}, so the schemas that are built into {command} are compared."));
        let copy = compiled::schema_folder(definition);
        copy.map(Some).map_err(|error| Failure::new(2, format_args!("cannot write a temporary folder: {error}")))
    }
}

impl New {
    pub(super) fn run(&self, shell: &Shell) -> Outcome {
        let Sources { provider, schemas, .. } = &self.sources;
        let plan = Plan::new_provider(&schemas.path(shell), provider, &self.sources.read()?, self.tag.as_deref());
        write(&announce(plan, shell)?, shell)
    }
}

/// Says a plan's notes, or fails with why there is no plan.
fn announce(plan: Result<Plan, Error>, shell: &Shell) -> Result<Plan, Failure> {
    let plan = plan.map_err(|error| Failure::new(2, error.for_command(&shell.command)))?;
    plan.notes().iter().for_each(|note| shell.say(note));
    Ok(plan)
}

fn write(plan: &Plan, shell: &Shell) -> Outcome {
    let changes = plan.changes().map_err(|undecided| Failure::new(1, format!("{undecided}\nNothing was written.")))?;
    plan.write()?;
    changes.iter().try_for_each(|change| print(format_args!("{change}\n")))?;
    shell.say(format_args!("Review these files, then run `{} generate`.", shell.command));
    Ok(ExitCode::SUCCESS)
}

//! The `wahook` command as a library, for a program that has providers of its own. See [`run`].
//!
//! The default feature `all-providers` brings the built-in providers. Without it the build is shorter, and the command
//! has those that the features of your `wahook` dependency turn on.

mod args;
mod commands;
mod completions;
mod config;
mod escape;
mod event_line;
mod findings;
mod known;
mod output;
mod pipeline;
mod progress;
mod schema_file;
mod secrets;
mod status;
mod stored;

use std::env;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use wahook::Definition;
use wahook_drift::command::{Shell, Task, with_examples};

use crate::commands::Command;
use crate::completions::Completions;
use crate::status::{Outcome, Status};

const AFTER_HELP: &str = "\
Examples:
  wahook normalize --format text payload.json
  tail -f webhooks.jsonl | wahook normalize --provider meta
  wahook validate captured/
  wahook providers
  wahook new acme page.md

Exit status:
  0  all is well
  1  some payload or schema is at fault, or differs; the other payloads were still processed
  2  a wrong call, an unreadable file or a failed write";

/// Validates the webhooks of WhatsApp providers, and normalizes them into one event model
#[derive(Parser)]
#[command(name = "wahook", version, after_help = AFTER_HELP)]
#[command(mut_subcommands = |subcommand| with_examples(subcommand, "wahook"))]
enum Cli {
    #[command(flatten)]
    OnPayloads(Box<Command>),
    #[command(flatten)]
    OnSchemas(Task),
    Completions(Completions),
}

/// Runs the whole command on the process's arguments, with `providers` beside the built-in ones.
///
/// A provider with the name of a built-in one takes its place. Two of your own with one name are an error, with
/// status 2. Call this once, as all that `main` does: it may end the process.
///
/// ```no_run
/// mod acme {
/// #   pub static DEFINITION: wahook::Definition = wahook::Definition::new(wahook::support::Parts::BLANK);
/// #   #[cfg(any())]
///     wahook::provider!("schemas/acme");
/// }
///
/// fn main() -> std::process::ExitCode {
///     wahook_cli::run(&[&acme::DEFINITION])
/// }
/// ```
pub fn run(providers: &[&'static Definition]) -> ExitCode {
    let outcome = known::register(providers).and_then(|()| match Cli::try_parse() {
        Ok(Cli::OnPayloads(command)) => command.run().map(ExitCode::from),
        Ok(Cli::OnSchemas(task)) => Ok(task.run(&Shell::program(&program(), known::providers()))),
        Ok(Cli::Completions(command)) => command.run(Cli::command(), &program()).map(ExitCode::from),
        Err(error) => show_usage(&error).map(ExitCode::from),
    });
    outcome.unwrap_or_else(|failure| failure.report().into())
}

/// The name by which the user called this program, if it is plain enough to stand in a script or a comment.
fn program() -> String {
    let path = PathBuf::from(env::args_os().next().unwrap_or_default());
    let is_plain = |name: &&str| name.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '_' | '.'));
    let name = path.file_name().and_then(|name| name.to_str()).filter(is_plain).unwrap_or("wahook");
    name.strip_suffix(env::consts::EXE_SUFFIX).unwrap_or(name).to_owned()
}

/// Prints help or a usage error. The latter quotes the arguments, which may be file names.
fn show_usage(error: &clap::Error) -> Outcome {
    let text = error.to_string();
    if error.use_stderr() {
        text.lines().for_each(output::say);
        return Ok(Status::Failed);
    }
    output::print(text.as_bytes())?;
    Ok(Status::Fine)
}

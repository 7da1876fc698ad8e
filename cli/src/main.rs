//! The `wahook` command.

mod args;
mod commands;
mod escape;
mod event_line;
mod findings;
mod output;
mod pipeline;
mod progress;
mod schema_file;
mod secrets;
mod status;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
use crate::status::{Outcome, Status};

const AFTER_HELP: &str = "\
Examples:
  wahook normalize --format text payload.json
  tail -f webhooks.jsonl | wahook normalize --provider meta
  wahook validate captured/
  wahook providers

Exit status:
  0  all is well
  1  some payload is at fault; the rest was still processed
  2  a wrong call, an unreadable file or a failed write";

/// Validates the webhooks of WhatsApp providers, and normalizes them into one event model
#[derive(Parser)]
#[command(name = "wahook", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let outcome = Cli::try_parse().map_or_else(|error| show_usage(&error), |cli| cli.command.run());
    outcome.unwrap_or_else(|failure| failure.report()).into()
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

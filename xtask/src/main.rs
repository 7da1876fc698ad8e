//! `cargo xtask`: the repository's tasks. Each subcommand is a thin shell over a library.

mod bench;
mod release;
mod shell;

use std::process::ExitCode;

use clap::Parser;
use wahook_drift::command::{self, Shell};

/// Exit status: 0 all well, 1 something differs or is at fault, 2 a wrong call or an unreadable file.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
#[command(mut_subcommands = |subcommand| command::with_examples(subcommand, "cargo xtask"))]
enum Task {
    #[command(flatten)]
    OnSchemas(command::Task),
    /// Check, package and publish the crates
    Release(release::Release),
    /// Measure speed, memory and build cost against the peers
    Bench(bench::Bench),
}

fn main() -> ExitCode {
    let shell = Shell::xtask(shell::checkout());
    let outcome = match Task::parse() {
        Task::OnSchemas(task) => Ok(task.run(&shell)),
        Task::Release(task) => task.run(),
        Task::Bench(task) => task.run(),
    };
    outcome.unwrap_or_else(|failure| shell.report(failure))
}

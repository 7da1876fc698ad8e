//! `cargo xtask`: the repository's tasks. Each subcommand is a thin shell over a library.

mod bench;
mod diff;
mod generate;
mod release;
mod shell;
mod sync;

use std::process::ExitCode;

use clap::Parser;

use self::shell::Failure;

/// Exit status: 0 all well, 1 something differs or is at fault, 2 a wrong call or an unreadable file.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    /// Writes the `wahook` crate's providers and the generated docs from the schemas
    Generate(generate::Generate),
    /// Compares a provider's schemas with docs pages, payloads or an OpenAPI file, and edits them to match
    Sync(sync::Sync),
    /// Starts a provider's folder from docs pages, payloads or an OpenAPI file
    New(sync::New),
    /// Classifies the schema changes since a git revision, and names the version bump that they need
    Diff(diff::Diff),
    /// Checks, packages and publishes the crates
    Release(release::Release),
    /// Measures speed, memory and build cost against the peers
    Bench(bench::Bench),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Generate(task) => task.run(),
        Task::Sync(task) => task.run(),
        Task::New(task) => task.run(),
        Task::Diff(task) => task.run(),
        Task::Release(task) => task.run(),
        Task::Bench(task) => task.run(),
    };
    outcome.unwrap_or_else(|Failure(status, message)| {
        eprintln!("{message}");
        ExitCode::from(status)
    })
}

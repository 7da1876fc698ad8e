//! The subcommands `new`, `sync`, `generate` and `diff`, which both `wahook` and `cargo xtask` flatten into their own.

mod compiled;
mod diff;
mod generate;
mod origin;
mod shell;
mod sync;

use std::process::ExitCode;

use clap::{Command, Subcommand};

pub use self::shell::{Failure, Outcome, Shell};

/// A subcommand that works on a schema folder.
#[derive(Subcommand)]
#[non_exhaustive]
pub enum Task {
    /// Start a provider's folder from docs pages, payloads or an OpenAPI file
    New(sync::New),
    /// Compare a provider's schemas with docs pages, payloads or an OpenAPI file, and edit them to match
    Sync(sync::Sync),
    /// Check the schemas and mappings, and write their Rust code
    Generate(generate::Generate),
    /// Classify the schema changes since a git revision or an older folder, and name the version bump that they need
    Diff(diff::Diff),
}

impl Task {
    /// Does the work and prints the results. The status is 1 if something differs or is at fault, and 2 for a wrong
    /// call or an unreadable file.
    pub fn run(&self, shell: &Shell) -> ExitCode {
        let outcome = match self {
            Self::New(task) => task.run(shell),
            Self::Sync(task) => task.run(shell),
            Self::Generate(task) => task.run(shell),
            Self::Diff(task) => task.run(shell),
        };
        outcome.unwrap_or_else(|failure| shell.report(failure))
    }
}

/// Adds examples that start with `program` to the help of a [`Task`], and leaves other subcommands as they are.
pub fn with_examples(subcommand: Command, program: &str) -> Command {
    let name = subcommand.get_name();
    let examples = match name {
        "new" => ["acme page.md", "acme 'openapi.yaml#/components/schemas/Event'"],
        "sync" => ["acme page.md", "acme captured/ --write"],
        "generate" => ["--check", "--schemas hooks/schemas --out hooks/providers"],
        "diff" => ["--against v1.2.0", "--against ../old/schemas --format json"],
        _ => return subcommand,
    };
    let examples = examples.map(|arguments| format!("\n  {program} {name} {arguments}")).concat();
    subcommand.after_help(format!("Examples:{examples}"))
}

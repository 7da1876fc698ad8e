//! `diff`.

use std::process::ExitCode;

use clap::{Args, ValueEnum};

use super::shell::{Failure, Outcome, Schemas, Shell, print};
use crate::diff::{self, Error};

#[derive(Args)]
pub struct Diff {
    /// A git revision or a folder with the older schemas [default: the last release tag `v*`, else HEAD]
    #[arg(long, value_name = "REV")]
    against: Option<String>,
    #[command(flatten)]
    schemas: Schemas,
    /// How to print the changes
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Markdown,
    Json,
}

impl Diff {
    pub(super) fn run(&self, shell: &Shell) -> Outcome {
        let diff =
            diff::Diff::new(&self.schemas.path(shell), self.against.as_deref()).map_err(|error| match error {
                Error::Schemas(_) | Error::OldSchemas(..) => Failure::new(1, error),
                Error::Git(..) => Failure::new(
                    2,
                    format_args!("{error}\n  help: --against DIR takes an older copy of the folder, and needs no git"),
                ),
                _ => Failure::new(2, error),
            })?;
        let report = match self.format {
            Format::Text => diff.to_text(),
            Format::Markdown => diff.to_markdown(),
            Format::Json => diff.to_json(),
        };
        print(report)?;
        Ok(ExitCode::SUCCESS)
    }
}

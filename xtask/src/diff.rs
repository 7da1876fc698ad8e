//! `cargo xtask diff`.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use wahook_drift::diff::{self, Error};

use crate::shell::{Failure, Outcome, Schemas};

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
    pub fn run(&self) -> Outcome {
        let diff = diff::Diff::new(&self.schemas.path(), self.against.as_deref()).map_err(|error| {
            Failure::new(if matches!(error, Error::Schemas(_) | Error::OldSchemas(..)) { 1 } else { 2 }, error)
        })?;
        let report = match self.format {
            Format::Text => diff.to_text(),
            Format::Markdown => diff.to_markdown(),
            Format::Json => diff.to_json(),
        };
        match io::stdout().write_all(report.as_bytes()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Failure::new(2, format_args!("cannot write the report: {error}")))
            }
            _ => Ok(ExitCode::SUCCESS),
        }
    }
}

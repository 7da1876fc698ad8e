//! `wahook validate`

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;
use wahook::{Definition, Error};
use wahook_input::{Cause, Payload, Problem};

use crate::args::{Format, Inputs, ProviderChoice};
use crate::findings::Findings;
use crate::output::Output;
use crate::pipeline::{self, Job};
use crate::progress::Summary;
use crate::schema_file::SchemaFile;
use crate::status::Outcome;

const EXAMPLES: &str = "\
Examples:
  wahook validate captured/
  wahook validate --provider meta --format json webhooks.jsonl
  wahook validate --schema order.schema.json orders.jsonl

The status is 1 if a payload breaks its schema or cannot be read.";

/// Check payloads against their provider's schema, or against your own
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Validate {
    #[command(flatten)]
    provider: ProviderChoice,

    /// Check each top-level document against this JSON Schema, with no unwrapping
    #[arg(long, value_name = "FILE", conflicts_with = "provider")]
    schema: Option<PathBuf>,

    /// A line of text for each violation, or a line of JSON for each payload
    #[arg(long, value_enum, ignore_case = true, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    inputs: Inputs,
}

impl Validate {
    pub fn run(self) -> Outcome {
        let schema = self.schema.as_deref().map(SchemaFile::load).transpose()?;
        let reader = if schema.is_some() { self.inputs.documents() } else { self.inputs.payloads(&self.provider) };
        pipeline::run(&self.inputs, reader, &Validation { args: &self, schema })
    }
}

/// A line of the JSON format.
#[derive(Serialize)]
struct Verdict<'a> {
    source: &'a str,
    line: u64,
    provider: Option<&'static str>,
    valid: bool,
    #[serde(flatten)]
    findings: &'a Findings,
}

struct Validation<'a> {
    args: &'a Validate,
    schema: Option<SchemaFile>,
}

impl Validation<'_> {
    /// The payload's provider and violations, or why there is no schema to check it against.
    fn check(&self, payload: &Payload<'_>) -> Result<(Option<&'static str>, Findings), String> {
        let (document, limits) = (payload.document(), self.args.inputs.limits.options());
        if let Some(schema) = &self.schema {
            return Ok((None, schema.check(document, &limits)));
        }
        let provider = self.args.provider.of(document)?;
        match provider.validate_document(document, &limits) {
            Ok(()) => Ok((Some(provider.name()), Findings::default())),
            Err(Error::Invalid { violations, truncated, .. }) => {
                Ok((Some(provider.name()), Findings::of(violations, truncated)))
            }
            Err(other) => Err(other.to_string()),
        }
    }

    /// In the JSON format, a payload that was not checked has its line too.
    fn refuse(&self, source: &str, line: u64, keyword: &str, message: String, output: &mut Output) {
        if self.args.format == Format::Json {
            let findings = &Findings::of_whole(keyword, message);
            let provider = self.args.provider.provider.map(Definition::name);
            output.json(&Verdict { source, line, provider, valid: false, findings });
        }
    }
}

impl Job for Validation<'_> {
    fn payload(&self, payload: Payload<'_>, output: &mut Output) {
        let (source, line) = (payload.source(), payload.place().line);
        let (provider, findings) = match self.check(&payload) {
            Ok(checked) => checked,
            Err(reason) => {
                output.fault(&payload, &reason);
                return self.refuse(source, line, "provider", reason, output);
            }
        };
        let valid = findings.errors.is_empty();
        if !valid {
            output.count_fault();
        }
        match self.args.format {
            Format::Json => output.json(&Verdict { source, line, provider, valid, findings: &findings }),
            Format::Text => show(&findings, &payload, output),
        }
    }

    fn unreadable(&self, problem: &Problem, output: &mut Output) {
        let keyword = match problem.cause {
            Cause::TooLarge(_) | Cause::TooDeep(_) | Cause::TooManyValues(_) => "limit",
            Cause::Encoding | Cause::Binary(_) => "encoding",
            _ => "syntax",
        };
        let (line, message) = match problem.place {
            Some(at) => (at.line, format!("line {}, column {}: {}", at.line, at.column, problem.cause)),
            None => (1, problem.cause.to_string()),
        };
        self.refuse(&problem.source, line, keyword, message, output);
    }

    fn summary(&self) -> Summary {
        match self.args.format {
            Format::Text => Summary::Always,
            Format::Json => Summary::AfterLongRuns,
        }
    }
}

fn show(findings: &Findings, payload: &Payload<'_>, output: &mut Output) {
    let source = payload.source();
    for error in &findings.errors {
        let place = payload.place_of(&error.pointer);
        let pointer = if error.pointer.is_empty() { "(root)" } else { &error.pointer };
        output.text(format_args!("{source}:{place}: {pointer}: {} [{}]", error.message, error.keyword));
    }
    if findings.truncated {
        output.message(format_args!("{source}:{}: more violations than --max-violations shows", payload.place()));
    }
}

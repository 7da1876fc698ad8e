//! `wahook drift`

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use clap::Args;
use wahook_drift::{Location, Report, Schema};
use wahook_input::Payload;

use crate::args::{Format, Inputs, ProviderChoice};
use crate::known;
use crate::output::{self, Output};
use crate::pipeline::{self, Job};
use crate::status::{Failure, Outcome, Status};

const EXAMPLES: &str = "\
Examples:
  wahook drift captured/
  wahook drift --provider meta --format json webhooks.jsonl

No value from a payload is shown, other than tags and enum values. The status is 1 if anything is reported.";

/// Report the events, fields, values and types in payloads that the schemas do not describe
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Drift {
    #[command(flatten)]
    provider: ProviderChoice,

    /// A table, or a line of JSON for each difference
    #[arg(long, value_enum, ignore_case = true, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    inputs: Inputs,
}

impl Drift {
    pub fn run(self) -> Outcome {
        let mut schemas = HashMap::new();
        for provider in known::providers() {
            let schema = Schema::from_bundle(provider.name(), provider.schema()).map_err(Failure::new)?;
            schemas.insert(provider.name(), schema);
        }
        let survey = Survey { provider: &self.provider, schemas, report: Mutex::default() };
        let status = pipeline::run(&self.inputs, self.inputs.payloads(&self.provider), &survey)?;
        let report = survey.report.into_inner().unwrap_or_else(PoisonError::into_inner);

        let mut output = Output::default();
        match self.format {
            Format::Text => report.to_string().lines().for_each(|line| output.text(line)),
            Format::Json => report.differences().for_each(|difference| output.json(&difference)),
        }
        output.flush()?;
        if report.left_out() > 0 {
            let (capacity, left_out) = (Report::CAPACITY, report.left_out());
            output::say(format_args!("the report stops at {capacity} differences; sightings left out: {left_out}"));
        }
        if report.is_empty() && status == Status::Fine && !self.inputs.quiet {
            output::say("no drift");
        }
        Ok(status)
    }
}

struct Survey<'a> {
    provider: &'a ProviderChoice,
    schemas: HashMap<&'static str, Schema>,
    report: Mutex<Report>,
}

impl Job for Survey<'_> {
    fn payload(&self, payload: Payload<'_>, output: &mut Output) {
        let provider = match self.provider.of(payload.document()) {
            Ok(provider) => provider,
            Err(reason) => return output.fault(&payload, reason),
        };
        let location = Location::line(payload.source(), payload.place().line);
        let mut report = self.report.lock().unwrap_or_else(PoisonError::into_inner);
        if report.add(&self.schemas[provider.name()], &payload.document().root().to_value(), &location) {
            output.count_fault();
        }
    }

    /// The report names where each difference was first seen.
    fn needs_order(&self) -> bool {
        true
    }
}

//! One comparison of all inputs with the schemas as they are now.
//!
//! Each mismatch comes out as a [`Finding`], with the input that shows it: the field `attempts` is new, and the third
//! payload has it. The repairs take their values from there.

use serde_json::Value;
use wahook_schema::resolve::View;

use super::input::Inputs;
use super::openapi::Spec;
use super::sample::{Note, Sample};
use crate::compare::{Cause, Mismatch, compare};
use crate::report::{Location, Report};
use crate::schema::Schema;

pub(super) struct Survey<'a> {
    /// The payloads, with those of pages made whole.
    pub samples: Vec<Sample>,
    pub findings: Vec<Finding<'a>>,
    pub notes: Vec<Note>,
}

/// A mismatch, and the input that shows it.
pub(super) struct Finding<'a> {
    pub mismatch: Mismatch<'a>,
    pub location: Location,
    /// An index into the survey's samples, if a payload shows it.
    sample: Option<usize>,
    /// What an OpenAPI file says of the value at fault, if one shows it.
    spec: Option<(&'a Spec, View<'a>)>,
}

impl<'a> Survey<'a> {
    /// With `skips_unrecognized`, a payload that is no event is noted, and is no finding.
    pub fn of(schema: &'a Schema, inputs: &'a Inputs, skips_unrecognized: bool) -> Self {
        let mut survey = Self { samples: Vec::new(), findings: Vec::new(), notes: inputs.notes.clone() };
        let mut samples = inputs.payloads.clone();
        for page in &inputs.pages {
            samples.extend(page.samples(schema, &mut survey.notes));
        }
        for sample in samples {
            let mismatches = compare(schema, &sample.payload);
            match mismatches.iter().find_map(why_unrecognized).filter(|_| skips_unrecognized) {
                Some(why) => survey.notes.push(Note { location: sample.location, text: format!("skipped: {why}") }),
                None => {
                    let (location, index) = (&sample.location, Some(survey.samples.len()));
                    let finding =
                        |mismatch| Finding { mismatch, location: location.clone(), sample: index, spec: None };
                    survey.findings.extend(mismatches.into_iter().map(finding));
                    survey.samples.push(sample);
                }
            }
        }
        for spec in &inputs.specs {
            for (mismatch, theirs) in spec.compare(schema) {
                let location = spec.location(&theirs);
                survey.findings.push(Finding { mismatch, location, sample: None, spec: Some((spec, theirs)) });
            }
        }
        survey.notes.sort();
        survey
    }

    pub fn report(&self, schema: &Schema) -> Report {
        let mut report = Report::default();
        self.findings.iter().for_each(|finding| report.record(schema, &finding.mismatch, &finding.location));
        report
    }

    pub fn sample(&self, finding: &Finding<'_>) -> Option<&Sample> {
        self.samples.get(finding.sample?)
    }

    /// The values at fault, of those findings that payloads show.
    pub fn values(&self, findings: &[&Finding<'_>]) -> Vec<&Value> {
        let value = |finding: &&Finding<'_>| self.sample(finding)?.payload.pointer(&finding.mismatch.pointer());
        findings.iter().filter_map(value).collect()
    }
}

impl<'a> Finding<'a> {
    /// An OpenAPI file that shows one of these findings. It says more than payloads do.
    pub fn spec_among<'f>(findings: &[&'f Self]) -> Option<(&'a Spec, &'f View<'a>)> {
        findings.iter().find_map(|finding| finding.spec.as_ref()).map(|(spec, theirs)| (*spec, theirs))
    }
}

fn why_unrecognized<'m>(mismatch: &'m Mismatch<'_>) -> Option<&'m str> {
    if let Cause::Unrecognized { why } = &mismatch.cause { Some(why) } else { None }
}

//! One comparison of all inputs with the schemas as they are now.
//!
//! Each mismatch comes out as a [`Finding`], with the input that shows it: the field `attempts` is new, and the third
//! payload has it. The repairs take their values from there.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::View;

use super::example::Event;
use super::input::Inputs;
use super::openapi::Spec;
use super::page::{Page, Reading};
use super::sample::{ANY_VALUE, Note, Sample};
use crate::compare::{Cause, Mismatch, compare};
use crate::privacy;
use crate::report::{Location, Report};
use crate::schema::Schema;

#[derive(Default)]
pub(super) struct Survey<'a> {
    /// The payloads, with those of pages made whole.
    pub samples: Vec<Sample>,
    pub findings: Vec<Finding<'a>>,
    pub notes: BTreeSet<Note>,
    /// Those of the notes whose part of a page was not understood.
    pub unread: BTreeSet<Note>,
    /// How many payloads, tables and OpenAPI schemas were compared.
    pub compared: usize,
    /// The top-level keys that a page says every payload has.
    pub envelope_keys: BTreeSet<String>,
    /// The names of the events that the inputs show.
    shown: BTreeSet<String>,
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
        let Reading { examples, claims, tables, tabled_events: shown, envelope_keys, notes, unread } =
            Page::compare(&inputs.pages, schema);
        let compared = tables + inputs.specs.len();
        let mut survey = Self { notes, unread, compared, envelope_keys, shown, ..Self::default() };
        survey.notes.extend(inputs.notes.iter().cloned());
        let payloads = inputs.payloads.iter().cloned().chain(examples).map(|sample| (sample, true));
        for (sample, is_shown) in payloads.chain(claims.into_iter().map(|sample| (sample, false))) {
            let mut mismatches = compare(schema, &sample.payload);
            mismatches.iter_mut().for_each(|mismatch| unset_unknown_type(mismatch, &sample.payload));
            if let Some(why) = mismatches.iter().find_map(why_unrecognized).filter(|_| skips_unrecognized) {
                survey.notes.insert(Note { location: sample.location, text: format!("skipped: {why}") });
                continue;
            }
            let index = Some(survey.samples.len());
            let finding = |mismatch| Finding { mismatch, location: sample.location.clone(), sample: index, spec: None };
            survey.findings.extend(mismatches.into_iter().map(finding));
            if is_shown {
                survey.compared += 1;
                collect_terms(&sample.payload, &mut survey.shown);
            }
            survey.samples.push(sample);
        }
        for spec in &inputs.specs {
            for (mismatch, theirs) in spec.compare(schema) {
                let location = spec.location(&theirs);
                survey.findings.push(Finding { mismatch, location, sample: None, spec: Some((spec, theirs)) });
            }
        }
        survey
    }

    pub fn report(&self, schema: &Schema) -> Report {
        let mut report = Report::default();
        self.findings.iter().for_each(|finding| report.record(schema, &finding.mismatch, &finding.location));
        report
    }

    /// The events in the provider's own `folder` of which the inputs have neither a payload nor a table.
    pub fn unshown_events(&self, schema: &Schema, folder: &Path) -> Vec<String> {
        let mut events = Event::all(schema);
        events.retain(|event| schema.file(event.union.schema).starts_with(folder));
        let outermost = events.first().map(|event| event.union);
        let tags = events.iter().filter(|event| Some(event.union) == outermost).flat_map(|event| event.tags());
        tags.filter(|tag| !self.shown.contains(*tag)).cloned().collect::<BTreeSet<_>>().into_iter().collect()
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

/// A new field whose value is a mere placeholder may have any type.
fn unset_unknown_type(mismatch: &mut Mismatch<'_>, payload: &Value) {
    let pointer = mismatch.pointer();
    if let Cause::UnknownField { key, kinds, .. } = &mut mismatch.cause
        && payload.pointer(&pointer).is_some_and(|object| object[&*key] == ANY_VALUE)
    {
        *kinds = Kinds::ANY;
    }
}

/// Collects the values of fields that could be tags, wherever they stand.
fn collect_terms(value: &Value, terms: &mut BTreeSet<String>) {
    let members = value.as_object().into_iter().flat_map(|object| object.values());
    terms.extend(members.clone().filter_map(Value::as_str).filter(|text| privacy::is_term(text)).map(String::from));
    members.chain(value.as_array().into_iter().flatten()).for_each(|inner| collect_terms(inner, terms));
}

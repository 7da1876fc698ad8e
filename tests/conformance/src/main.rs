//! Runs the JSON Schema Test Suite against generated code, with formats as annotations.
//!
//! ```sh
//! JSON_SCHEMA_SUITE=/path/to/JSON-Schema-Test-Suite cargo run --package wahook-conformance
//! ```

use std::collections::BTreeMap;
use std::process::ExitCode;

use serde_json::Value;
use serde_json::value::RawValue;
use wahook::support::Document;
use wahook::{Error, Options};

/// Each run, with the number of its tests at the suite's revision 44401e0. Fewer would mean that some were lost.
const RUNS: [(&str, usize); 6] = [
    ("draft4", 618),
    ("draft6", 839),
    ("draft7", 927),
    ("draft2019-09", 1259),
    ("draft2020-12", 1299),
    ("draft2020-12, idiomatic", 1299),
];

/// One schema of the suite.
struct Group {
    draft: &'static str,
    name: &'static str,
    schema: &'static str,
    tests: &'static str,
    /// The generated code, or why there is none.
    subject: Result<Subject, &'static str>,
}

struct Subject {
    validate: fn(&str) -> Result<(), Error>,
    /// Parses and serializes.
    rewrite: fn(&str) -> Result<String, Error>,
}

#[allow(unused_macros, reason = "without a suite there are no groups")]
macro_rules! subject {
    ($module:ident) => {
        Ok(Subject {
            validate: |json| $module::Root::validate(json),
            rewrite: |json| {
                $module::Root::parse(json).map(|root| serde_json::to_string(&root).expect("a type serializes"))
            },
        })
    };
}

include!(concat!(env!("OUT_DIR"), "/suite.rs"));

#[derive(Default)]
struct Tally {
    passed: usize,
    round_trips: usize,
    /// Valid instances of a JSON type that the schema admits only by naming none.
    undescribed: usize,
    faults: Vec<String>,
}

impl Tally {
    fn run(&mut self, group: &Group) {
        let tests: Vec<BTreeMap<&str, &RawValue>> = serde_json::from_str(group.tests).expect("the suite is JSON");
        for test in tests {
            match &group.subject {
                Ok(subject) => {
                    if let Err(fault) = self.test(subject, group, test["data"].get(), test["valid"].get() == "true") {
                        self.faults.push(format!("{}: {}: {fault}", group.name, test["description"]));
                    }
                }
                Err(reason) => self.faults.push(format!("{}: refused: {reason}", group.name)),
            }
        }
    }

    fn test(&mut self, subject: &Subject, group: &Group, data: &str, is_valid: bool) -> Result<(), String> {
        if (subject.validate)(data).is_ok() != is_valid {
            return Err("wrong verdict".to_owned());
        }
        self.passed += 1;
        let is_data =
            |text: &str| Document::parse(text.as_bytes(), &Options::new()).is_ok_and(|json| json.root().equals(data));
        match (subject.rewrite)(data) {
            Ok(written) if !is_data(&written) => return Err(format!("comes back as {written}")),
            Ok(_) => self.round_trips += usize::from(is_valid),
            Err(_) if !is_valid => {}
            Err(error) if !group.draft.ends_with("idiomatic") && is_undescribed(&error, group.schema) => {
                self.undescribed += 1
            }
            Err(error) => return Err(format!("is valid, but does not parse: {error}")),
        }
        Ok(())
    }
}

/// Whether `parse` wanted an object or an array only because some schema without a `type` describes one.
fn is_undescribed(error: &Error, schema: &str) -> bool {
    fn implies(schema: &Value, keywords: &[&str]) -> bool {
        let is_here = schema.get("type").is_none() && keywords.iter().any(|keyword| schema.get(keyword).is_some());
        let members = schema.as_object().into_iter().flat_map(|members| members.values());
        is_here || members.chain(schema.as_array().into_iter().flatten()).any(|inner| implies(inner, keywords))
    }
    let schema: Value = serde_json::from_str(schema).expect("the suite is JSON");
    let wanted = |kind: &str| {
        let expectation =
            |violation: &wahook::Violation| violation.message.split(',').next().is_some_and(|text| text.contains(kind));
        error.violations().iter().any(|violation| violation.keyword == "type" && expectation(violation))
    };
    (wanted("object") && implies(&schema, &["properties", "patternProperties", "additionalProperties"]))
        || (wanted("array") && implies(&schema, &["items", "prefixItems"]))
}

fn main() -> ExitCode {
    if GROUPS.is_empty() {
        eprintln!("set JSON_SCHEMA_SUITE to the absolute path of the suite, and build again");
        return ExitCode::FAILURE;
    }
    let mut status = ExitCode::SUCCESS;
    for (draft, target) in RUNS {
        let mut tally = Tally::default();
        GROUPS.iter().filter(|group| group.draft == draft).for_each(|group| tally.run(group));
        let Tally { passed, round_trips, undescribed, faults } = tally;
        println!("{draft}: {passed} passed (at least {target} must), {} failed", faults.len());
        println!("  valid instances: {round_trips} round-trip, {undescribed} are of a JSON type that is not described");
        faults.iter().for_each(|fault| println!("  FAULT {fault}"));
        if passed < target || !faults.is_empty() {
            status = ExitCode::FAILURE;
        }
    }
    status
}

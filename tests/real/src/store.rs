//! SchemaStore's schemas, and its valid and invalid documents. Each check gives its faults.

use std::path::Path;

use wahook_codegen::{Generator, Problem};

use crate::generated::SUBJECTS;
use crate::subject::{Subject, but_for, documents, is_same_json};

/// So that a folder which has lost its files cannot pass.
const LEAST_GENERATED: usize = 190;
const LEAST_COMPILED: usize = 25;

/// The documents that are known to fail, each of which must still do so.
const KNOWN_FAULTS: [&str; 4] = [
    // Without `idiomatic`, `properties` without `type` parses only objects.
    "valid/bukkit-plugin/bukkit-plugin-test.json (default) is refused",
    "valid/jsone/reverse-sort.json (default) is refused",
    // It is valid in draft 7. The store's validator applies a `required` beside `$ref`, against the standard.
    "invalid/pre-commit-config/local-missing-entry.json (default) gives Ok",
    "invalid/pre-commit-config/local-missing-entry.json (idiomatic) gives Ok",
];

/// Every schema generates, with and without `idiomatic`, but for references to other sites.
pub(crate) fn generates(store: &Path) -> Vec<String> {
    let schemas = documents(&store.join("schemas"));
    let is_about_another_site =
        |problem: &Problem| problem.message.starts_with("`http") && problem.remedy.contains("remote(");
    let (mut faults, mut generated) = (Vec::new(), 0);
    for (path, _) in &schemas {
        match [false, true].map(|idiomatic| Generator::new().idiomatic(idiomatic).types(path, None)) {
            [Ok(_), Ok(_)] => generated += 1,
            [Err(problems), _] if problems.iter().all(is_about_another_site) => {}
            [Err(problems), _] | [_, Err(problems)] => faults.push(problems.to_string()),
        }
    }
    let elsewhere = schemas.len() - generated - faults.len();
    println!("SchemaStore: {generated} of {} generate, {elsewhere} refer to other sites", schemas.len());
    faults.extend((generated < LEAST_GENERATED).then(|| format!("fewer than {LEAST_GENERATED} schemas generate")));
    faults
}

/// The compiled schemas judge their documents right, and write the valid ones back the same.
pub(crate) fn judges(store: &Path) -> Vec<String> {
    let mut faults = Vec::new();
    for is_idiomatic in [false, true] {
        let subjects: Vec<&Subject> = SUBJECTS.iter().filter(|subject| subject.is_idiomatic == is_idiomatic).collect();
        let (mode, mut counts) = (if is_idiomatic { "idiomatic" } else { "default" }, [0, 0]);
        for Subject { name, rewrite, .. } in &subjects {
            for (verdict, count) in ["valid", "invalid"].into_iter().zip(&mut counts) {
                for (path, json) in documents(&store.join(verdict).join(name)) {
                    let fault = match (verdict, rewrite(&json)) {
                        ("valid", Ok(written)) if is_same_json(&written, &json) => None,
                        ("valid", Ok(written)) => Some(format!("comes back as {written}")),
                        ("valid", Err(error)) => Some(format!("is refused: {error}")),
                        (_, Err(wahook::Error::Invalid { .. })) => None,
                        (_, other) => Some(format!("gives {other:?}")),
                    };
                    *count += 1;
                    faults.extend(fault.map(|fault| format!("{} ({mode}) {fault}", path.display())));
                }
            }
        }
        let [valid, invalid] = counts;
        println!("  {mode}: {} compiled, tried on {valid} valid and {invalid} invalid documents", subjects.len());
        let is_too_little = subjects.len() < LEAST_COMPILED || valid < LEAST_COMPILED || invalid == 0;
        faults.extend(is_too_little.then(|| format!("too few {mode} schemas or documents were tried")));
    }
    but_for(&KNOWN_FAULTS, faults)
}

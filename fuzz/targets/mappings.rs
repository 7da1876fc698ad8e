//! Any mapping gives problems that name their line, or code that parses.
//!
//! An input is a provider's schema. The mutator edits only its mappings, and keeps it JSON.

#![no_main]

use std::fs;

use fastrand::Rng;
use serde_json::{Value, json};
use wahook::support::pointer;
use wahook_codegen::Generator;

libfuzzer_sys::fuzz_target!(|schema: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("provider.json"), r#"{"name": "acme"}"#).unwrap();
    fs::write(folder.path().join("webhook.json"), schema).unwrap();
    match Generator::new().provider(folder.path()) {
        Ok(module) => _ = syn::parse_file(&module.source()).unwrap(),
        Err(problems) => assert!(problems.iter().all(|problem| problem.line.is_some()), "{problems}"),
    }
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let Ok(mut schema) = serde_json::from_slice::<Value>(&data[..size]) else { return size };
    mutate(&mut schema, &mut Rng::with_seed(seed.into()));
    let text = schema.to_string();
    if text.len() > most {
        return size;
    }
    data[..text.len()].copy_from_slice(text.as_bytes());
    text.len()
});

/// Puts one part of the mappings onto another, or changes a key or a text.
fn mutate(schema: &mut Value, rng: &mut Rng) -> Option<()> {
    let mut places = Vec::new();
    collect_places(schema, String::new(), &mut places);
    let donor = schema.pointer(rng.choice(&places)?)?.clone();
    let target = schema.pointer_mut(rng.choice(&places)?)?;
    match (rng.u8(..6), target) {
        (0, Value::Object(members)) => members.extend(donor.as_object().cloned().unwrap_or_default()),
        (1, Value::Object(members)) => members.retain(|_, _| rng.u8(..4) > 0),
        (2, Value::Object(members)) => {
            let key = rng.choice(members.keys().cloned().collect::<Vec<String>>())?;
            let member = members.remove(&key)?;
            members.insert(mutated_text(&key), member);
        }
        (0..4, Value::String(text)) => *text = mutated_text(text),
        (4, target) => *target = rng.choice([json!([target, donor]), json!(null), json!({}), json!([]), json!(-1)])?,
        (_, target) => *target = donor,
    }
    Some(())
}

fn collect_places(value: &Value, here: String, found: &mut Vec<String>) {
    for (key, member) in value.as_object().into_iter().flatten() {
        collect_places(member, pointer::join(&here, key), found);
    }
    for (index, item) in value.as_array().into_iter().flatten().enumerate() {
        collect_places(item, format!("{here}/{index}"), found);
    }
    if ["/x-normalize", "/x-mappings", "/x-left-out"].iter().any(|keyword| here.contains(keyword)) {
        found.push(here);
    }
}

fn mutated_text(text: &str) -> String {
    let mut bytes = [text.as_bytes(), &[0; 16]].concat();
    let length = libfuzzer_sys::fuzzer_mutate(&mut bytes, text.len(), text.len() + 16);
    String::from_utf8_lossy(&bytes[..length]).into_owned()
}

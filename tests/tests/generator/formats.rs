//! Each format gives the verdicts of `jsonschema`, on its examples and on seeded edits of them.

use fastrand::Rng;
use serde_json::json;

use crate::{read_json, schema_path};

wahook::types!("schemas/formats.json");

const EDITS_PER_FORMAT: usize = 4_000;
const ALPHABET: &str = "0123456789abfxnzAFPYMWDTHSZ-+.,:/?#@%~*_\\\"<>[]{}() \t\néπ";

fn edited(text: &str, rng: &mut Rng) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=characters.len());
        let end = characters.len().min(start + rng.usize(..3));
        let inserted: Vec<char> = match rng.u8(..8) {
            0 | 1 => Vec::new(),
            2 => characters[start..end].repeat(rng.usize(2..70)),
            3 => text.chars().nth(rng.usize(..text.len())).into_iter().collect(),
            _ => ALPHABET.chars().nth(rng.usize(..ALPHABET.len())).into_iter().collect(),
        };
        characters.splice(start..end, inserted);
    }
    characters.into_iter().collect()
}

#[test]
fn verdicts_are_those_of_jsonschema() {
    let schema = read_json(&schema_path("formats.json"));
    let oracle = jsonschema::options().should_validate_formats(true).build(&schema).unwrap();
    let mut rng = Rng::with_seed(3339);
    for (format, property) in schema["properties"].as_object().unwrap() {
        let examples: Vec<&str> =
            property["examples"].as_array().unwrap().iter().filter_map(|text| text.as_str()).collect();
        let edits = examples.iter().cycle().take(EDITS_PER_FORMAT).map(|text| edited(text, &mut rng));
        let mut verdicts = [0, 0];
        for text in examples.iter().map(|text| text.to_string()).chain(edits) {
            let instance = json!({ format: text });
            let is_valid = oracle.is_valid(&instance);
            assert_eq!(Formats::validate(instance.to_string()).is_ok(), is_valid, "{instance}");
            verdicts[usize::from(is_valid)] += 1;
        }
        assert!(verdicts.iter().all(|count| *count >= 20), "{format} is hardly tested: {verdicts:?}");
    }
}

#[test]
fn a_provider_s_cargo_feature_turns_on_what_its_formats_need() {
    let schema = |format: &str| json!({ "format": format, "x-normalize": { "type": "other" } }).to_string();
    let schemas = crate::folder_of(&[
        ("plain/provider.json", json!({ "name": "plain" }).to_string()),
        ("plain/webhook.json", schema("uuid")),
        ("rich/provider.json", json!({ "name": "rich" }).to_string()),
        ("rich/webhook.json", schema("uri")),
    ]);
    let catalog = wahook_codegen::Generator::new().catalog(schemas.path()).unwrap();
    assert!(
        catalog.features().ends_with("plain = []\nrich = [\"wahook-runtime/formats\"]\n"),
        "{}",
        catalog.features()
    );
}

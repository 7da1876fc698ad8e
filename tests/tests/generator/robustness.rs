//! On any schema the generator ends, and gives either problems or code that parses.

use fastrand::Rng;
use serde_json::{Map, Value, json};
use wahook_codegen::{Generator, Problems};

use crate::{folder_of, generate, module_of, read_json, schema_path};

const MUTANTS_PER_SCHEMA: usize = 40;
const PROVIDER_MUTANTS: usize = 300;

fn assert_sound(outcome: &Result<String, Problems>, schema: &Value) {
    match outcome {
        Ok(source) => _ = syn::parse_file(source).unwrap_or_else(|error| panic!("{error} for {schema}")),
        Err(problems) => {
            assert!(problems.iter().len() > 0, "{schema}");
            assert!(problems.iter().all(|problem| problem.line.is_some() && !problem.remedy.is_empty()), "{problems}");
        }
    }
}

/// Grafts a part of the schema, a reference into it or an odd value onto another part.
fn mutate(schema: &mut Value, rng: &mut Rng) {
    let mut places = wahook_tests::pointers(schema);
    places.retain(|place| !place.split('/').any(|key| matches!(key, "examples" | "x-invalid")));
    let (from, to) = (rng.choice(&places).unwrap(), rng.choice(&places).unwrap());
    let (donor, reference) = (schema.pointer(from).unwrap().clone(), json!({ "$ref": format!("#{from}") }));
    let target = schema.pointer_mut(to).unwrap();
    let odd = json!([true, false, null, {}, [], "", "..", "Self", "²", "\u{0}", -1, 0, 1e308, 0.5, u64::MAX]);
    let keywords =
        ["items", "not", "if", "contains", "additionalProperties", "unevaluatedProperties", "const", "title"];
    match (rng.u8(..7), target) {
        (0, Value::Object(members)) => members.extend(donor.as_object().cloned().unwrap_or_default()),
        (1, Value::Object(members)) => _ = members.insert(rng.choice(keywords).unwrap().to_owned(), reference),
        (2, Value::Object(members)) => members.retain(|_, _| rng.bool()),
        (3, target @ Value::Object(_)) => {
            *target =
                json!({ rng.choice(["allOf", "anyOf", "oneOf", "prefixItems"]).unwrap(): [target.take(), reference] });
        }
        (4, target @ Value::Object(_)) => *target = reference,
        (5, target) => *target = rng.choice(odd.as_array().unwrap()).unwrap().clone(),
        (_, target) => *target = donor,
    }
}

/// Gives how many mutants were accepted.
fn try_mutants(original: &Value, count: usize, run: impl Fn(&Value) -> Result<String, Problems>) -> usize {
    let mut rng = Rng::with_seed(2020);
    let outcomes = (0..count).map(|_| {
        let mut schema = original.clone();
        (0..rng.u8(1..4)).for_each(|_| mutate(&mut schema, &mut rng));
        let outcome = run(&schema);
        assert_sound(&outcome, &schema);
        outcome
    });
    outcomes.filter(Result::is_ok).count()
}

#[test]
fn mutated_schemas() {
    let names = ["all-of", "collections", "draft-7", "names", "recursion", "tagged-unions", "untagged-unions"];
    for name in names {
        let schema = read_json(&schema_path(&format!("types/{name}.json")));
        assert!(try_mutants(&schema, MUTANTS_PER_SCHEMA, generate) > 0, "every mutant of {name} was refused");
    }
}

#[test]
fn mutated_schemas_with_the_option() {
    let idiomatic = |schema: &Value| {
        module_of(Generator::new().idiomatic(true), &[("schema.json", schema.to_string())])
            .map(|module| module.source())
    };
    let mut sources = wahook_schema::load::Sources::new(&schema_path(""));
    for name in ["types/idiomatic.json", "dialects/draft-2019.json", "open-api/shop.yaml"] {
        let file = wahook_schema::load::Place::root(sources.read_named(name.as_ref(), "").unwrap());
        assert!(try_mutants(sources.value(&file), MUTANTS_PER_SCHEMA * 2, idiomatic) > 0, "{name}");
    }
}

fn generate_provider(schema: &Value) -> Result<String, Problems> {
    let folder = folder_of(&[("provider.json", r#"{"name": "acme"}"#.into()), ("webhook.json", schema.to_string())]);
    Generator::new().provider(folder.path()).map(|module| module.source())
}

#[test]
fn mutated_providers() {
    assert!(try_mutants(&read_json(&schema_path("mapped/webhook.json")), PROVIDER_MUTANTS, generate_provider) > 0);
}

/// Definitions that each lead to the next through `link`.
fn chain(length: usize, link: impl Fn(Value) -> Value) -> Value {
    let to = |index: usize| json!({ "$ref": format!("#/$defs/d{index}") });
    let mut definitions: Map<String, Value> =
        (0..length).map(|index| (format!("d{index}"), link(to(index + 1)))).collect();
    definitions.insert(format!("d{length}"), json!({ "properties": { "end": { "type": "string" } } }));
    json!({ "$ref": "#/$defs/d0", "$defs": definitions })
}

#[test]
fn deep_and_wide_schemas_are_generated() {
    let nested = (0..60).fold(json!({}), |inner, _| json!({ "properties": { "a": inner } }));
    let branch =
        |index: usize| json!({ "properties": { "kind": { "const": format!("k{index}") }, format!("p{index}"): {} } });
    for schema in [
        nested,
        chain(90, |next| next),
        chain(300, |next| json!({ "items": next })),
        chain(300, |next| json!({ "properties": { "next": next } })),
        chain(40, |next| json!({ "allOf": [next, next] })),
        json!({ "oneOf": (0..300).map(branch).collect::<Vec<_>>() }),
        json!({ "enum": (0..5_000).collect::<Vec<_>>() }),
    ] {
        syn::parse_file(&generate(&schema).unwrap()).unwrap();
    }
}

#[test]
fn endless_combinations_are_refused() {
    let refusal = |outcome: Result<String, Problems>| outcome.unwrap_err().to_string();
    assert!(refusal(generate(&chain(150, |next| next))).contains("more than 100 schemas"));
    assert!(refusal(generate(&chain(14, |next| json!({ "anyOf": [next, next] })))).contains("5000 alternatives"));

    // Remembers which of the last 15 steps went through `a`, which takes a type for each subset.
    let mut subsets = chain(15, |next| json!({ "properties": { "a": next, "b": next } }));
    let root = json!({ "$ref": "#" });
    let both = json!({ "allOf": [root, { "$ref": "#/$defs/d0" }] });
    subsets = json!({ "properties": { "a": both, "b": root }, "$defs": subsets["$defs"] });
    assert!(refusal(generate(&subsets)).contains("10000 types"));

    let twice = |index: usize| {
        let next = json!({ "use": format!("#m{}", index + 1) });
        (
            format!("m{index}"),
            if index < 40 { json!({ "if": "a", "then": next, "else": next }) } else { json!({ "type": "other" }) },
        )
    };
    let mappings: Map<String, Value> = (0..=40).map(twice).collect();
    let provider = json!({ "properties": { "a": {} }, "x-normalize": { "use": "#m0" }, "x-mappings": mappings });
    assert!(refusal(generate_provider(&provider)).contains("mappings are used more than"));
}

/// Two events whose `data` has one schema, and fills their contents. Only the first has a `note` beside it.
fn twins(contents: [Value; 2], mappings: Value) -> Value {
    let event = |name: &str, extra: &str, content: &Value| {
        let properties = json!({ "event": { "const": name }, "data": { "$ref": "#/$defs/data" }, extra: {} });
        let mapping = json!({ "in": "data", "type": "message.received", "data": { "content": content } });
        json!({ "required": ["event"], "properties": properties, "x-normalize": mapping })
    };
    let data = json!({ "properties": { "body": { "type": "string" } } });
    let events = [event("a", "note", &contents[0]), event("b", "remark", &contents[1])];
    json!({ "oneOf": events, "$defs": { "data": data }, "x-mappings": mappings })
}

#[test]
fn a_mapping_that_was_sound_in_one_place_is_still_checked_in_the_next() {
    let used = |name: &str| json!({ "use": format!("#{name}") });
    let reading = |path: &str| {
        twins([used("outer"), used("outer")], json!({ "outer": used("inner"), "inner": { "text": path } }))
    };
    generate_provider(&reading("../event")).unwrap();
    assert!(generate_provider(&reading("../note")).unwrap_err().to_string().contains("no property `note`"));

    let link = |index: usize| (format!("m{index}"), used(&format!("m{}", index + 1)));
    let mappings: Value = (0..40).map(link).chain([("m40".to_owned(), json!({ "text": "body" }))]).collect();
    generate_provider(&twins([used("m20"), used("m15")], mappings.clone())).unwrap();
    let too_deep = generate_provider(&twins([used("m20"), used("m0")], mappings)).unwrap_err();
    assert!(too_deep.to_string().contains("mappings are used more than"));
}

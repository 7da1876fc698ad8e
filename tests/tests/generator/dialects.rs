//! The drafts, their references to each other, and what is a note rather than a problem.

use serde_json::{Value, json};
use wahook_codegen::Generator;

use crate::features::instances;
use crate::{generate, generate_files, module_of};

instances! {
    contradiction: "schemas/dialects/contradiction.json",
    draft_4: "schemas/dialects/draft-4.json",
    draft_2019: "schemas/dialects/draft-2019.json",
    dynamic: "schemas/dialects/dynamic.json",
}

fn notes(schema: &Value) -> Vec<String> {
    let module = module_of(Generator::new(), &[("schema.json", schema.to_string())]).unwrap();
    module.notes().iter().map(|note| format!("{}: {}", note.pointer, note.message)).collect()
}

#[test]
fn a_dynamic_reference_gets_the_type_of_its_scope() {
    let lists = dynamic::Root::parse(r#"{"names": ["a"], "counts": [1]}"#).unwrap();
    assert_eq!((lists.names, lists.counts), (Some(vec!["a".to_owned()]), Some(vec![1])));
}

#[test]
fn an_unknown_keyword_is_a_note_unless_it_looks_misspelt() {
    let own_words = json!({ "widget": 1, "typeof": "f", "titles": "a", "note": "b", "$deprecated": true, "name": "c" });
    assert_eq!(notes(&own_words).len(), 6);
    for (slip, value) in [
        ("requried", json!(["a"])),
        ("maxlength", json!(1)),
        ("additionalProperty", json!(false)),
        ("ref", json!("#")),
        ("descripton", json!("a")),
    ] {
        let schema = json!({ slip: value });
        assert!(generate(&schema).expect_err(slip).to_string().contains("did you mean"), "{slip}");
        let passed = module_of(Generator::new().annotation(slip), &[("schema.json", schema.to_string())]);
        assert!(passed.unwrap().notes().is_empty());
    }
}

#[test]
fn what_has_no_effect_is_told() {
    let schema = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "properties": { "job": { "$ref": "job", "required": ["name"] }, "pair": { "prefixItems": [{}] } },
        "definitions": { "job": { "type": "object", "enum": ["a"] } }
    });
    let expected = [
        "/definitions/job/type: no value is valid here: none that is listed has the type object",
        "/properties/job/$ref: no schema has the address `job`, so the definition of that name is taken",
        "/properties/job/required: `required` has no effect beside `$ref` in draft 7",
        "/properties/pair/prefixItems: `prefixItems` is no keyword of draft 7; it has no effect",
    ];
    assert_eq!(notes(&schema), expected);
    assert!(generate(&schema).unwrap().contains("/// `required` has no effect beside `$ref` in draft 7."));
}

#[test]
fn a_breach_of_the_meta_schema_stands_only_if_the_meaning_is_clear() {
    let draft_4 =
        |keyword: &str, value: Value| json!({ "$schema": "http://json-schema.org/draft-04/schema#", keyword: value });
    for (keyword, value) in [("required", json!([])), ("enum", json!(["a", "a"])), ("title", json!(null))] {
        generate(&draft_4(keyword, value)).unwrap();
    }
    for (keyword, value) in [("required", json!(true)), ("minimum", json!("1")), ("properties", json!({ "title": 1 }))]
    {
        generate(&draft_4(keyword, value)).expect_err(keyword);
    }
}

#[test]
fn empty_lists_repeats_and_boolean_schemas_have_a_clear_meaning() {
    let draft_4 = |mut schema: Value| {
        schema["$schema"] = json!("http://json-schema.org/draft-04/schema#");
        generate(&schema)
    };
    for schema in [
        json!({ "type": ["string", "string"] }),
        json!({ "dependencies": { "a": [], "b": ["c", "c"] } }),
        json!({ "properties": { "a": true, "b": { "items": false } } }),
        json!({ "allOf": [], "items": [] }),
        json!({ "exclusiveMinimum": false }),
    ] {
        draft_4(schema).unwrap();
    }
    for schema in [
        json!({ "type": [] }),
        json!({ "type": ["string", "text"] }),
        json!({ "dependencies": { "a": [1] } }),
        json!({ "properties": { "dependencies": ["a"] } }),
        json!({ "anyOf": [] }),
    ] {
        draft_4(schema.clone()).expect_err(&schema.to_string());
    }
}

#[test]
fn a_pattern_for_keys_may_have_the_syntax_of_browsers() {
    let keyed = |pattern: &str| {
        generate(&json!({ "$schema": "http://json-schema.org/draft-07/schema#", "patternProperties": { pattern: {} } }))
    };
    keyed(r"^\${{.*}}$").unwrap();
    for refused in [keyed("("), generate(&json!({ "patternProperties": { "(": {} } }))] {
        assert!(refused.unwrap_err().to_string().contains("`(` is not a regular expression"));
    }
}

#[test]
fn a_required_vocabulary_that_is_unknown_is_refused() {
    let meta = json!({ "$id": "https://example.com/meta", "$vocabulary": { "https://example.com/colours": true } });
    let files =
        [("a.json", json!({ "$schema": "https://example.com/meta" }).to_string()), ("meta.json", meta.to_string())];
    assert!(
        generate_files(&files)
            .unwrap_err()
            .to_string()
            .contains("the unknown vocabulary `https://example.com/colours`")
    );
}

#[test]
fn a_neighbour_is_found_wherever_an_id_moves_the_base() {
    let user = ("parts/user.json", json!({ "properties": { "name": {} } }).to_string());
    for (id, reference) in
        [("parts/ticket.json", "user.json"), ("https://example.com/a/ticket", "https://example.com/a/user.json")]
    {
        let ticket =
            ("parts/ticket.json", json!({ "$id": id, "properties": { "by": { "$ref": reference } } }).to_string());
        let root = ("root.json", json!({ "$ref": "parts/ticket.json" }).to_string());
        assert!(generate_files(&[root, ticket, user.clone()]).unwrap().contains("pub by: Option<User>"));
    }
}

#[test]
fn a_fault_in_a_part_that_is_not_used_refuses_nothing() {
    let parts = json!({ "$defs": { "used": {}, "unused": { "$ref": "https://example.com/gone.json" } } });
    let using = |name: &str| {
        let root = json!({ "$ref": format!("parts.json#/$defs/{name}") });
        generate_files(&[("root.json", root.to_string()), ("parts.json", parts.to_string())])
    };
    using("used").unwrap();
    assert!(using("unused").unwrap_err().to_string().contains(r#"`remote("https://example.com/") = "vendor"`"#));
}

#[test]
fn properties_that_refer_to_their_object_share_a_type_and_keep_their_names() {
    let own = json!({ "$ref": "#", "type": "object", "items": {} });
    let source = generate(&json!({ "type": "object", "properties": { "a": own, "b": own, "c": own } })).unwrap();
    assert_eq!(source.matches("pub struct").count(), 2);
    assert!(source.contains("pub type RootC = RootA;") && source.contains("pub c: Option<RootA>"), "{source}");
}

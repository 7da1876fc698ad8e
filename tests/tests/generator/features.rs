//! One small schema for each feature. Its code has a snapshot, and is compiled here through the macro.
//!
//! A schema's `examples` must be valid and round-trip, and its `x-invalid` must not be valid.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::value::RawValue;
use wahook::support::Document;
use wahook::{Error, Options};
use wahook_codegen::Generator;

use crate::schema_path;

/// A module for each schema, with its types and a test of its instances.
macro_rules! instances {
    ($($module:ident: $file:literal,)*) => {$(
        mod $module {
            wahook::types!($file, root = Root, notes = false);

            #[test]
            fn round_trips_and_validates() {
                crate::features::check_instances($file, |json| Root::parse(json), |json| Root::validate(json));
            }
        }
    )*};
}
pub(crate) use instances;

macro_rules! features {
    ($($feature:ident: $file:literal,)*) => {
        instances! { $($feature: $file,)* }

        $(#[test]
        fn $feature() {
            check_source(stringify!($feature), $file);
        })*
    };
}

features! {
    all_of: "schemas/types/all-of.json",
    collections: "schemas/types/collections.json",
    conditions: "schemas/types/conditions.json",
    descriptions: "schemas/types/descriptions.json",
    draft_7: "schemas/types/draft-7.json",
    integers: "schemas/types/integers.json",
    names: "schemas/types/names.json",
    nullable_root: "schemas/types/nullable-root.json",
    open_api: "schemas/types/open-api.json",
    presence: "schemas/types/presence.json",
    recursion: "schemas/types/recursion.json",
    references: "schemas/types/references.json",
    tagged_unions: "schemas/types/tagged-unions.json",
    untagged_unions: "schemas/types/untagged-unions.json",
}

fn check_source(name: &str, file: &str) {
    let source = Generator::new().relative_to(schema_path("..")).types(file, "Root").unwrap().source();
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, source);
    });
}

pub(crate) fn check_instances<T: Serialize + Send + Sync>(
    file: &str,
    parse: fn(&str) -> Result<T, Error>,
    validate: fn(&str) -> Result<(), Error>,
) {
    let schema = std::fs::read_to_string(schema_path("..").join(file)).unwrap();
    // As text, so that no number is rounded.
    let keywords: HashMap<&str, &RawValue> = serde_json::from_str(&schema).unwrap();
    let instances = |keyword: &str| serde_json::from_str::<Vec<&RawValue>>(keywords[keyword].get()).unwrap();
    for json in instances("examples").into_iter().map(RawValue::get) {
        validate(json).unwrap_or_else(|error| panic!("{json}: {error}"));
        let typed = parse(json).unwrap_or_else(|error| panic!("{json}: {error}"));
        let written = serde_json::to_string(&typed).unwrap();
        let document = Document::parse(written.as_bytes(), &Options::new()).unwrap();
        assert!(document.root().equals(json), "{json} comes back as {written}");
    }
    for json in instances("x-invalid").into_iter().map(RawValue::get) {
        assert!(matches!(validate(json), Err(Error::Invalid { .. })), "{json} is accepted");
    }
}

#[test]
fn null_and_absent_differ() {
    let parsed =
        presence::Root::parse(r#"{"required": "a", "required_nullable": null, "optional_nullable": null}"#).unwrap();
    assert_eq!((parsed.required_nullable, parsed.optional, parsed.optional_nullable), (None, None, Some(None)));
}

#[test]
fn serde_reads_what_parse_reads() {
    let json = r#"{"type": "+1", "2fa": true, "vote": "-1", "new": [1]}"#;
    let parsed: names::Root = serde_json::from_str(json).unwrap();
    assert_eq!(parsed, names::Root::parse(json).unwrap());
    assert_eq!((parsed.second_factor, parsed.vote), (Some(true), Some(names::Vote::Down)));
}

#[test]
fn a_tag_chooses_the_branch_and_an_error_names_the_field() {
    use tagged_unions::Root;

    assert!(matches!(Root::parse(r#"{"radius": 1, "kind": "square"}"#), Ok(Root::Square(_))));
    assert!(matches!(Root::parse(r#"{"kind": "star"}"#), Ok(Root::Unlisted(_))));
    let error = Root::parse(r#"{"radius": "1", "kind": "circle"}"#).unwrap_err();
    assert_eq!(error.violations()[0].pointer, "/radius");
}

#[test]
fn options_reach_the_generator() {
    wahook::types!("schemas/formats.json", assert_formats = false);
    wahook::types!(
        "schemas/remote.json",
        draft = "7",
        annotation = "unit",
        remote("https://example.com/v1/") = "schemas/types/parts",
    );

    assert!(Formats::validate(r#"{"email": "nobody"}"#).is_ok());
    assert_eq!(Remote::parse(r#"[{"city": "Lund"}]"#).unwrap().0.city, "Lund");
}

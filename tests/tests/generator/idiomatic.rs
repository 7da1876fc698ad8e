//! The option `idiomatic`, and the conveniences that the built-in providers' types always have.

use std::collections::HashSet;

use serde_json::json;
use wahook::{Loose, ParseValid};
use wahook_codegen::Generator;

use crate::features::check_instances;
use crate::schema_path;

const FILE: &str = "schemas/types/idiomatic.json";

wahook::types!("schemas/types/idiomatic.json", root = Parcel, idiomatic = true);

#[test]
fn round_trips_and_validates() {
    check_instances(FILE, |json| Parcel::parse_valid(json), |json| Parcel::validate(json));
}

#[test]
fn snapshot() {
    let generator = Generator::new().relative_to(schema_path("..")).idiomatic(true);
    insta::assert_snapshot!(generator.types(FILE, "Parcel").unwrap().source());
}

#[test]
fn a_tag_chooses_the_then() {
    let data = json!({ "kilos": 2, "at": "2026-05-01T14:00:00+02:00" });
    let body = json!({ "version": "v1", "kind": "reweighed", "id": -1, "data": data });
    let Ok(Parcel::Weighed(parcel)) = Parcel::parse(body.to_string()) else { panic!("not weighed") };
    assert_eq!(serde_json::to_value(&parcel).unwrap(), body);
    let data = parcel.data.unwrap();
    assert_eq!((parcel.id, data.kilos), (-1_i64, Some(2.0_f64)));
    assert_eq!(data.at.unwrap().timestamp().to_string(), "2026-05-01T12:00:00Z");
}

#[test]
fn a_float_does_not_round_an_id() {
    let body = r#"{"version": "v1", "kind": "weighed", "id": 1, "data": {"kilos": 9007199254740993}}"#;
    assert_eq!(Parcel::parse(body).unwrap_err().violations()[0].pointer, "/data/kilos");
}

#[test]
fn values_can_be_made_compared_and_hashed() {
    let mut parcel = ParcelBoxed::new("boxed", 7);
    let mut size = ParcelBoxedSize::new();
    assert_eq!(size, ParcelBoxedSize::default());
    size.unit = Some(ParcelBoxedSizeUnit::default());
    assert_eq!(size.unit, "cm".parse().ok());
    parcel.size = Some(Loose::Typed(size));
    let written = serde_json::to_value(&parcel).unwrap();
    assert_eq!(written, json!({ "version": "v1", "kind": "boxed", "id": 7, "size": { "unit": "cm" } }));
    assert_eq!(HashSet::from([parcel.clone(), parcel]).len(), 1);

    let mut text = wahook::shared::Text::new();
    text.body = Some("Hello".to_owned());
    assert_eq!(HashSet::from([text, wahook::shared::Text::default()]).len(), 2);
}

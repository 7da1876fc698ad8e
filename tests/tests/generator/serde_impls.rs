//! What generated types do with serde's other formats and attributes.

use serde::{Deserialize, Serialize};
use serde_json::json;

wahook::types!("schemas/types/numbers.json");

#[test]
fn a_number_is_exact_or_an_error() {
    let read = |key: &str, number: &str| serde_json::from_str::<Numbers>(&format!(r#"{{"{key}": {number}}}"#));
    let large = "123456789012345678901234567";
    assert_eq!(read("id", large).unwrap().id, large.parse().ok());
    assert!(read("amount", "1e300").is_ok() && read("amount", &u64::MAX.to_string()).is_ok());
    for (key, number) in [("amount", large), ("unknown", large), ("id", "9007199254740993.0"), ("unknown", "1e999")] {
        assert!(read(key, number).expect_err(number).to_string().contains(&format!("/{key}")), "{key}: {number}");
    }
    // Here serde_json has rounded it already.
    let rounded: serde_json::Value = serde_json::from_str(&format!(r#"{{"id": {large}}}"#)).unwrap();
    assert!(Numbers::deserialize(rounded).is_err());
}

#[test]
fn integers_survive_message_pack() {
    let numbers =
        Numbers::parse(r#"{"id": 18446744073709551615, "ids": [-1, null], "either": 5, "amount": 0.5}"#).unwrap();
    assert_eq!(rmp_serde::from_slice::<Numbers>(&rmp_serde::to_vec(&numbers).unwrap()).unwrap(), numbers);
}

#[test]
fn no_key_is_written_twice() {
    #[derive(Serialize, Deserialize)]
    struct Trace {
        trace: u8,
    }
    #[derive(Serialize, Deserialize)]
    struct Both {
        #[serde(flatten)]
        numbers: Numbers,
        #[serde(flatten)]
        trace: Trace,
    }

    let json = r#"{"id":1,"trace":2}"#;
    let mut both: Both = serde_json::from_str(json).unwrap();
    assert_eq!(serde_json::to_string(&both).unwrap(), json);

    both.numbers.extra.extend([("id".to_owned(), json!(9)), ("amount".to_owned(), json!("none"))]);
    assert_eq!(serde_json::to_string(&both.numbers).unwrap(), r#"{"id":1,"amount":"none"}"#);
}

#[test]
fn of_several_valid_branches_the_one_with_the_fields_is_chosen() {
    let choice = |json: &str| serde_json::from_str::<NumbersChoice>(json).unwrap();
    assert!(matches!(choice(r#"{"right": "a"}"#), NumbersChoice::Right(_)));
    assert!(matches!((choice("{}"), choice(r#"{"right": 1}"#)), (NumbersChoice::Left(_), NumbersChoice::Left(_))));
}

//! The tokenizer reads what `serde_json` reads, to the same value, and a payload that it reads gives an event.

#![no_main]

use serde_json::Value;
use wahook::support::Document;
use wahook::{Error, Options, Provider};

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    let expected = serde_json::from_slice::<Value>(body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body));
    match (Document::parse(body, &Options::new()), expected) {
        (Ok(document), Ok(expected)) => assert_same(&document.root().to_value(), &expected),
        // Lone surrogates and numbers beyond `f64` are read, though `serde_json` makes no value of them.
        (Ok(document), Err(_)) => {
            serde_json::from_str::<&serde_json::value::RawValue>(document.root().source()).unwrap();
        }
        (Err(Error::TooDeep { .. }), _) | (Err(_), Err(_)) => return,
        (Err(error), Ok(_)) => panic!("sound JSON is refused: {error}"),
    }
    let events = Provider::Whatisup.normalize(body).unwrap();
    assert!(!events.is_empty());
    serde_json::to_string(&events).unwrap();
});

/// `serde_json` may be off in a number's last digits, and takes `-0` for a fraction.
fn assert_same(found: &Value, expected: &Value) {
    match (found, expected) {
        (Value::Array(found), Value::Array(expected)) if found.len() == expected.len() => {
            found.iter().zip(expected).for_each(|(found, expected)| assert_same(found, expected));
        }
        (Value::Object(found), Value::Object(expected)) if found.len() == expected.len() => {
            found.iter().for_each(|(key, found)| assert_same(found, &expected[key]));
        }
        (Value::Number(found), Value::Number(expected)) if expected.is_f64() => {
            let (found, expected) = (found.as_f64().unwrap(), expected.as_f64().unwrap());
            assert!((found - expected).abs() <= expected.abs() * 1e-14 + f64::MIN_POSITIVE, "{found} {expected}");
        }
        _ => assert_eq!(found, expected),
    }
}

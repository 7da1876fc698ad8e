//! A form has the fields that `form_urlencoded` finds, and gives an event.

#![no_main]

use std::collections::BTreeMap;

use serde_json::{Value, json};
use wahook::support::{Document, is_form};
use wahook::{Options, Provider};

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    let Ok(document) = Document::parse_form(body, &Options::new()) else { return assert!(!is_form(body)) };
    // An editor's byte-order mark and last line break are no part of the form.
    if document.is_form() && !body.starts_with("\u{feff}".as_bytes()) && !body.ends_with(b"\n") {
        let mut fields = BTreeMap::<String, Vec<String>>::new();
        for (name, value) in form_urlencoded::parse(body).into_owned() {
            fields.entry(name).or_default().push(value);
        }
        let one_or_all = |values: Vec<String>| if values.len() == 1 { json!(values[0]) } else { json!(values) };
        let expected: Value = fields.into_iter().map(|(name, values)| (name, one_or_all(values))).collect();
        assert_eq!(document.root().to_value(), expected);
    }
    let events = Provider::Twilio.normalize(body).unwrap();
    assert!(!events.is_empty());
    serde_json::to_string(&events).unwrap();
});

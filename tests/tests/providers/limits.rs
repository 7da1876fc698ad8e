//! The limits, at their defaults and adjusted.

use serde_json::{Value, json};
use wahook::{Error, Options, Provider};

use crate::payloads::{contact, meta, text, types};

#[test]
fn size_and_nesting_are_refused_clearly() {
    let large = format!("\"{}\"", "x".repeat(16 << 20));
    let error = Provider::Meta.normalize(large.as_bytes()).unwrap_err();
    assert_eq!(error.to_string(), "the payload is larger than the limit of 16777216 bytes");
    let error = Provider::Meta.validate_with(large.as_bytes(), &Options::new().with_max_bytes(17 << 20)).unwrap_err();
    assert_eq!(error.violations().len(), 1);

    let error = Provider::Meta.normalize("[".repeat(1_000_000).as_bytes()).unwrap_err();
    assert_eq!(error.to_string(), "the payload is nested deeper than the limit of 128 levels at line 1, column 129");
}

#[test]
fn the_deepest_payload_that_can_be_allowed_fits_the_stack() {
    let deep = r#"{"a":"#.repeat(Options::MOST_DEPTH) + "1" + &"}".repeat(Options::MOST_DEPTH);
    let events = Provider::Meta.normalize_with(deep.as_bytes(), &Options::new().with_max_depth(usize::MAX)).unwrap();
    assert!(serde_json::to_string(&events).unwrap().contains(&deep));
}

#[test]
fn violations_are_capped_but_no_event_is_and_each_invalid_one_says_why() {
    let mut message = text("A", "15550100002");
    message["from"] = 7.into();
    let messages: Vec<Value> = std::iter::repeat_n(message, 150).chain([json!({})]).collect();
    let body = meta(json!({ "messages": messages })).to_string();

    let Err(Error::Invalid { violations, truncated, .. }) = Provider::Meta.validate(body.as_bytes()) else { panic!() };
    assert_eq!((violations.len(), truncated), (100, true));
    let error = Provider::Meta.validate_with(body.as_bytes(), &Options::new().with_max_violations(500)).unwrap_err();
    assert_eq!(error.violations().len(), 152);

    let events = Provider::Meta.normalize(body.as_bytes()).unwrap();
    assert_eq!(events[..150].iter().map(|event| event.warnings.len()).sum::<usize>(), 100);
    assert_eq!(types(&events[149..]), ["message.received", "invalid"]);
    assert_eq!(events[150].warnings[0].message, "the message has neither an id nor content");
}

fn refusal(members: Value, options: Options) -> String {
    Provider::Meta.normalize_with(meta(members).to_string().as_bytes(), &options).unwrap_err().to_string()
}

fn batch(count: usize) -> Vec<Value> {
    (0..count).map(|n| text(&format!("wamid.{n}"), "15550100002")).collect()
}

#[test]
fn values_and_events_are_limited_exactly() {
    let three = meta(json!({ "messages": batch(3) })).to_string();
    assert_eq!(Provider::Meta.normalize_with(three.as_bytes(), &Options::new().with_max_events(3)).unwrap().len(), 3);
    let error = refusal(json!({ "messages": batch(3) }), Options::new().with_max_events(2));
    assert_eq!(error, "the payload gives more than the limit of 2 events");

    let options = Options::new().with_max_values(3);
    assert!(Provider::Meta.normalize_with(b"[1, 2]", &options).is_ok());
    let error = Provider::Meta.normalize_with(b"[1, 2, 3]", &options).unwrap_err();
    assert_eq!(error.to_string(), "the payload has more than the limit of 3 values");
    assert_eq!(wahook::ReceiveError::from(error).status(), 413);

    let larger = Options::new().with_max_bytes(64 << 20);
    assert_eq!((larger.max_values(), larger.max_events()), (8_000_000, 300_000));
}

#[test]
fn what_is_repeated_for_each_item_is_limited() {
    let long = "x".repeat(50_000);
    let unknown_keys: serde_json::Map<_, _> = (0..40_000).map(|n| (format!("c{n:06}s"), json!(0))).collect();
    for mut members in [
        json!({ "contacts": [contact("15550100002", &long)] }),
        json!({ "errors": [{ "title": long }] }),
        json!({ "errors": vec![json!({ "code": 1 }); 1000] }),
        json!({ "errors": vec![json!({}); 30_000] }),
        json!({ long.clone(): vec![0; 1000] }),
        Value::Object(unknown_keys),
    ] {
        members["messages"] = batch(1000).into();
        let error = refusal(members, Options::new());
        assert!(error.starts_with("the payload's events would be larger than the limit of "), "{error}");
    }

    let body = meta(json!({ "contacts": [contact("15550100002", &long)], "messages": batch(100) })).to_string();
    assert!(matches!(Provider::Meta.normalize(body.as_bytes()), Err(Error::EventsTooLarge { .. })));
    let raised = Options::new().with_max_event_bytes(6 << 20);
    assert_eq!(Provider::Meta.normalize_with(body.as_bytes(), &raised).unwrap().len(), 100);
}

#[test]
fn the_largest_batch_that_meta_sends_is_read() {
    let error = json!({ "code": 131_000, "title": "Something went wrong", "message": "Try again in a while" });
    let members =
        json!({ "contacts": [contact("15550100002", &"é".repeat(256))], "errors": [error], "messages": batch(30_000) });
    let options = Options::new().with_raw(true).with_match_keys(true);
    assert_eq!(Provider::Meta.normalize_with(meta(members).to_string().as_bytes(), &options).unwrap().len(), 30_000);
}

#[test]
fn an_envelope_s_warnings_are_all_told_but_not_copied_without_end() {
    let body = meta(json!({ "errors": vec![7; 100], "messages": batch(2000) })).to_string();
    let events = Provider::Meta.normalize(body.as_bytes()).unwrap();
    assert_eq!((events.len(), events[0].warnings.len()), (2000, 100));
    assert!(events.iter().map(|event| event.warnings.len()).sum::<usize>() < 20_000);

    let long_pointers = format!(r#"{{"{}": [{}0]}}"#, "k".repeat(100_000), r#""\ud83d","#.repeat(100));
    let Err(Error::Invalid { violations, truncated, .. }) = Provider::Meta.validate(long_pointers.as_bytes()) else {
        panic!()
    };
    assert!(truncated && violations.len() < 6, "{}", violations.len());
}

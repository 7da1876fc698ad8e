//! Every example, through every entry point.

use std::collections::BTreeSet;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use wahook::{Error, Event, Normalize, Provider};
use wahook_tests::{checkout, examples, examples_of};

#[test]
fn the_events_of_each_example() {
    for &provider in Provider::ALL {
        let mut snapshot = String::new();
        for example in examples_of(provider) {
            snapshot += &format!("## {}\n", example.name);
            for event in provider.normalize(&example.body).unwrap() {
                let mut json = serde_json::to_value(&event).unwrap();
                json.sort_all_objects();
                // It only repeats the example.
                if let Some(raw) = json.pointer_mut("/data/raw") {
                    assert!(is_but_for_secrets(raw, example.json().pointer(&event.pointer).unwrap()), "{raw}");
                    *raw = "(the item)".into();
                }
                let data = json.as_object_mut().unwrap().remove("data").unwrap();
                json.sort_all_objects();
                snapshot += &format!("{json}\n  {data}\n");
            }
        }
        insta::assert_snapshot!(format!("events-{provider}"), snapshot);
    }
}

#[test]
fn each_example_is_valid_and_tells_its_provider() {
    for example in examples() {
        let name = format!("{}/{}", example.provider, example.name);
        assert_eq!(example.provider.validate(&example.body), Ok(()), "{name}");
        // Unless the provider has added to it or taken from it.
        let json = example.json();
        let is_metas_envelope =
            json["entry"].is_array() && json["object"].is_string() && json.as_object().unwrap().len() == 2;
        let expected = if is_metas_envelope { Provider::Meta } else { example.provider };
        assert_eq!(Provider::detect(&example.body), Ok(expected), "{name}");
        for event in example.provider.normalize(&example.body).unwrap() {
            assert_eq!(event.warnings, [], "{name}");
        }
    }
}

#[test]
fn the_readme_shows_the_event_of_its_payload() {
    let readme = std::fs::read_to_string(checkout().join("README.md")).unwrap();
    let blocks: Vec<&str> = readme.split("```json").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    let events = Provider::detect(blocks[0].as_bytes()).unwrap().normalize(blocks[0].as_bytes()).unwrap();
    assert_eq!(events, [serde_json::from_str::<Event>(blocks[1]).unwrap()]);
}

#[test]
fn other_json_tells_no_provider() {
    for body in ["{}", "[]", "7", r#"{"id": 1, "type": "x", "data": {}}"#, r#"{"id": 1, "timestamp": 2}"#] {
        let error = Provider::detect(body.as_bytes()).unwrap_err();
        assert_eq!(error.to_string(), "the payload has the shape of no known provider", "{body}");
    }
    let error = Provider::detect(br#"{"event": "new.thing", "timestamp": "2026-01-01T00:00:00Z"}"#).unwrap_err();
    assert_eq!(error.to_string(), "the payload could be from pilot-status or waplify");
}

#[test]
fn each_event_has_an_example() {
    let named = |provider: Provider| -> BTreeSet<String> {
        let events = examples_of(provider).into_iter().flat_map(|example| provider.normalize(&example.body).unwrap());
        events.filter_map(|event| event.provider_event).map(String::from).collect()
    };
    for &provider in Provider::ALL {
        // A provider that forwards Meta's payloads has Meta's examples for them.
        let shown: BTreeSet<String> = named(provider).into_iter().chain(named(Provider::Meta)).collect();
        for event in provider.definition().events() {
            let is_shown = match event.name.strip_suffix('*') {
                Some(family) => shown.iter().any(|name| name.starts_with(family)),
                None => shown.contains(event.name),
            };
            assert!(is_shown, "add an example of {} to schemas/{provider}/examples", event.name);
        }
    }
}

#[test]
fn events_read_back_and_match_their_schema() {
    let schema = std::fs::read(checkout().join("docs/event.schema.json")).unwrap();
    let validator =
        jsonschema::options().should_validate_formats(true).build(&serde_json::from_slice(&schema).unwrap()).unwrap();
    let options = wahook::Options::new().with_raw(true);
    for event in examples().iter().flat_map(|example| example.provider.normalize_with(&example.body, &options).unwrap())
    {
        let stored = serde_json::to_string(&event).unwrap();
        assert_eq!(serde_json::from_str::<Event>(&stored).unwrap(), event);
        assert!(validator.is_valid(&serde_json::from_str(&stored).unwrap()), "{stored}");
    }
}

#[test]
fn each_example_round_trips_through_its_type() {
    for example in examples() {
        let (json, events) = through_its_type(example.provider, &example.body).unwrap();
        assert_eq!(json, example.json(), "{}/{}", example.provider, example.name);
        assert_eq!(events, example.provider.normalize(&example.body).unwrap());
    }
}

/// The JSON and the events of the provider's `Webhook`.
pub fn through_its_type(provider: Provider, body: &[u8]) -> Result<(Value, Vec<Event>), Error> {
    fn through<T>(parsed: Result<T, Error>, body: &[u8]) -> Result<(Value, Vec<Event>), Error>
    where
        T: Serialize + DeserializeOwned + Normalize + PartialEq + Send + Sync + 'static,
    {
        assert!(serde_json::from_slice::<T>(body).ok().as_ref() == parsed.as_ref().ok(), "serde and `parse` disagree");
        parsed.map(|typed| (serde_json::to_value(&typed).unwrap(), typed.normalize()))
    }

    match provider {
        Provider::Dialog360 => through(wahook::dialog360::Webhook::parse(body), body),
        Provider::Evolution => through(wahook::evolution::Webhook::parse(body), body),
        Provider::Gupshup => through(wahook::gupshup::Webhook::parse(body), body),
        Provider::Infobip => through(wahook::infobip::Webhook::parse(body), body),
        Provider::Meta => through(wahook::meta::Webhook::parse(body), body),
        Provider::PilotStatus => through(wahook::pilot_status::Webhook::parse(body), body),
        Provider::Twilio => through(wahook::twilio::Webhook::parse(body), body),
        Provider::Vobiz => through(wahook::vobiz::Webhook::parse(body), body),
        Provider::Vonage => through(wahook::vonage::Webhook::parse(body), body),
        Provider::Waha => through(wahook::waha::Webhook::parse(body), body),
        Provider::Waplify => through(wahook::waplify::Webhook::parse(body), body),
        Provider::Whatisup => through(wahook::whatisup::Webhook::parse(body), body),
        Provider::Ycloud => through(wahook::ycloud::Webhook::parse(body), body),
        Provider::ZApi => through(wahook::z_api::Webhook::parse(body), body),
        other => panic!("add {other}'s `Webhook` here"),
    }
}

fn is_but_for_secrets(raw: &Value, item: &Value) -> bool {
    match (raw, item) {
        (Value::Object(raw), Value::Object(item)) => {
            raw.len() == item.len() && raw.iter().all(|(key, value)| is_but_for_secrets(value, &item[key]))
        }
        _ => raw == item || raw == "[redacted]",
    }
}

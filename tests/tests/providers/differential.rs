//! Damaged examples: the validators must give `jsonschema`'s verdict, and all entry points must agree.

use fastrand::Rng;
use wahook::{Data, Provider};
use wahook_tests::examples_of;

use crate::examples::through_its_type;
use crate::mutations::mutate;

const MUTANTS_A_PROVIDER: usize = 2500;

#[test]
fn damaged_examples_get_the_verdict_of_jsonschema_and_lose_nothing() {
    for &provider in Provider::ALL {
        let schema = serde_json::from_str(provider.definition().schema()).unwrap();
        let oracle = jsonschema::options().should_validate_formats(true).build(&schema).unwrap();
        let examples: Vec<_> = examples_of(provider).iter().map(|example| example.json()).collect();
        let (mut rng, mut valid) = (Rng::with_seed(20_261_221), 0);
        for _ in 0..MUTANTS_A_PROVIDER {
            let mut mutant = rng.choice(&examples).unwrap().clone();
            for _ in 0..rng.u8(1..=2) {
                mutate(&mut mutant, rng.choice(&examples).unwrap(), &mut rng);
            }
            let is_valid = oracle.is_valid(&mutant);
            check(provider, &mutant, is_valid);
            valid += usize::from(is_valid);
        }
        let share = valid * 100 / MUTANTS_A_PROVIDER;
        assert!(
            (10..90).contains(&share),
            "{share}% of {provider}'s mutants are valid, so one verdict is hardly tried"
        );
    }
}

fn check(provider: Provider, mutant: &serde_json::Value, is_valid: bool) {
    let body = mutant.to_string().into_bytes();
    let verdict = provider.validate(&body);
    assert_eq!(verdict.is_ok(), is_valid, "{provider}: {verdict:?} for {mutant}");

    let mut events = provider.normalize(&body).unwrap();
    assert!(!events.is_empty(), "{provider}: no event for {mutant}");
    for violation in verdict.as_ref().err().map_or(&[][..], wahook::Error::violations) {
        assert!(mutant.pointer(&violation.pointer).is_some(), "{violation} is not in {mutant}");
        assert!(
            events.iter().any(|event| event.warnings.contains(violation)),
            "no event tells of {violation} in {mutant}"
        );
    }
    for event in &events {
        let mut written = Vec::new();
        event.write_json(&mut written);
        assert_eq!(String::from_utf8(written).unwrap(), serde_json::to_string(event).unwrap());
        let is_unread = matches!(event.data, Data::Invalid(_) | Data::Unknown(_));
        assert!(mutant.pointer(&event.pointer).is_some(), "{} is not in {mutant}", event.pointer);
        // A schema is open to new fields, so content under one is valid although it is not read.
        let only_keeps_content =
            event.warnings.iter().all(|warning| warning.keyword == "content" && event.raw.is_some());
        assert!(if is_unread { !event.warnings.is_empty() } else { !is_valid || only_keeps_content }, "{event:?}");
    }

    match through_its_type(provider, &body) {
        Ok((json, mut typed_events)) => {
            assert_eq!(&json, mutant);
            // A type does not keep which of two batches came first.
            for events in [&mut typed_events, &mut events] {
                events.sort_by(|left, right| left.pointer.cmp(&right.pointer));
            }
            assert_eq!(typed_events, events, "{mutant}");
        }
        // An integer type has a range, which a schema need not have.
        Err(error) => {
            assert!(!is_valid || error.to_string().contains("beyond the range"), "{error} in the valid {mutant}")
        }
    }
}

#[test]
fn damaged_bytes_give_events_or_an_error_where_serde_json_gives_one() {
    let mut rng = Rng::with_seed(7);
    for example in wahook_tests::examples() {
        for _ in 0..20 {
            let (mut body, position) = (example.body.clone(), rng.usize(..example.body.len()));
            match rng.u8(..3) {
                0 => body.truncate(position),
                1 => body[position] = rng.u8(..),
                _ => body.insert(position, rng.choice(*b"\"\\{}[],:0e-").unwrap()),
            }
            let is_json = serde_json::from_slice::<serde_json::Value>(&body).is_ok();
            match example.provider.normalize(&body) {
                Ok(events) => assert!(!events.is_empty()),
                Err(error) => assert!(!is_json && error.position().is_some(), "{error}"),
            }
        }
    }
}

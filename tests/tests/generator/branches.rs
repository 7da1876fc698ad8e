//! The validator, `drift` and `diff` choose the same branch for the same payload.

use std::collections::BTreeSet;
use std::fs;

use fastrand::Rng;
use serde_json::{Value, json};
use wahook_drift::diff::Diff;
use wahook_drift::{Kind, Location, Report, Schema};

use crate::{folder_of, read_json, schema_path};

wahook::provider!("schemas/branches/acme");

/// Each is also a field that only this branch declares, as an integer.
const BRANCHES: [&str; 6] = ["direct", "numbered", "delayed", "receipt", "call", "failure"];

/// Some of the keys that tell the branches apart, and every branch's own field with the value `own`, in any order.
fn payload(own: &Value, rng: &mut Rng) -> Value {
    let tags = json!(["sent", "sent", "sent", "queued", "read", "played", "call.ended", "new", 1]);
    let mut pick = |values: &Value| rng.choice(values.as_array().unwrap()).unwrap().clone();
    let others = ["status", "to", "delay", "why"].map(|key| (key, pick(&json!(["a", "b", 1, 7, null]))));
    let mut members = Vec::from_iter(others.into_iter().chain([("event", pick(&tags))]));
    members.retain(|(key, _)| rng.u8(..10) < if *key == "event" { 9 } else { 5 });
    members.extend(BRANCHES.map(|name| (name, own.clone())));
    rng.shuffle(&mut members);
    members.into_iter().collect()
}

/// The changes to a copy with its branches in reverse, in which each one's own field has another type.
fn diff() -> Diff {
    let mut edited = read_json(&schema_path("branches/acme/webhook.json"));
    edited["anyOf"].as_array_mut().unwrap().reverse();
    BRANCHES.iter().for_each(|name| edited["$defs"][name]["properties"][name]["type"] = "boolean".into());
    let manifest = fs::read_to_string(schema_path("branches/acme/provider.json")).unwrap();
    let folder = folder_of(&[("acme/provider.json", manifest), ("acme/webhook.json", edited.to_string())]);
    Diff::new(folder.path(), schema_path("branches").to_str()).unwrap()
}

#[test]
fn the_validator_drift_and_diff_choose_the_same_branch() {
    let (schema, diff) = (Schema::from_bundle("acme", DEFINITION.schema()).unwrap(), diff());
    assert_eq!(diff.changes.len(), BRANCHES.len(), "a branch was paired with another: {}", diff.to_text());
    let (mut rng, mut chosen) = (Rng::with_seed(11), BTreeSet::new());
    for _ in 0..3000 {
        // A wrong own field makes the validator name its branch. With a right one, the typed payload's variant does.
        let payload = payload(&if rng.bool() { json!("wrong") } else { json!(0) }, &mut rng);
        let shown = match Webhook::validate(payload.to_string()) {
            Ok(()) => format!("/{:?}", Webhook::parse(payload.to_string()).unwrap()).to_lowercase(),
            Err(_) if payload["direct"] == 0 => continue,
            Err(error) => error.violations().iter().map(|violation| format!("{}(", violation.pointer)).collect(),
        };
        let by_validator = BRANCHES.into_iter().find(|name| shown.contains(&format!("/{name}(")));
        chosen.insert(by_validator);

        let mut report = Report::default();
        report.add(&schema, &payload, &Location::line("seeded", 1));
        let is_new = |name: &&str| report.differences().any(|d| d.kind == Kind::NewField && d.pointer[1..] == **name);
        let by_drift = BRANCHES.into_iter().find(|name| !is_new(name)).filter(|_| BRANCHES.iter().any(is_new));
        assert_eq!(by_drift, by_validator, "{payload}");

        // `diff` has no payload, so it can only name the events that a branch's change touches.
        let tag = payload["event"].as_str().map(|tag| tag.replace(".ended", ".*")).unwrap_or_default();
        let touching = diff.changes.iter().filter(|change| change.events.contains(&tag));
        let by_diff: Vec<&str> = touching.flat_map(|change| &change.paths).map(|path| &path[1..]).collect();
        match by_validator {
            None => assert!(by_diff.is_empty(), "{payload}"),
            Some(name) if payload.get("event").is_some() && name != "failure" => assert!(by_diff.contains(&name)),
            Some(_) => {}
        }
    }
    assert_eq!(chosen.len(), BRANCHES.len() + 1, "only {chosen:?} were chosen");
}

//! Changes to the generated API, and the schema changes that they are tied to.

use serde_json::json;
use wahook_drift::diff::{Bump, Change, Diff};

use crate::support::{FAILED, NOTE, Project, ROOT, SENT, diff_of, verdicts};

fn effects(change: &Change) -> Vec<String> {
    change.rust_changes.iter().map(|rust| format!("{} {}", rust.item, rust.summary)).collect()
}

#[test]
fn an_envelope_field_changes_every_event() {
    let diff = diff_of(|project| project.set(ROOT, "/required", json!([])));
    let expected =
        ["acme::Failed::id was `String`, is `Option<String>`", "acme::Sent::id was `String`, is `Option<String>`"];
    assert_eq!(diff.changes.iter().map(effects).collect::<Vec<_>>(), [expected]);
}

#[test]
fn a_renamed_type_breaks_source_alone_and_is_reported_once() {
    let diff = diff_of(|project| project.set(NOTE, "/x-rust-name", json!("Memo")));
    let expected = [
        "unaffected/breaking `acme::Note` renamed to `acme::Memo`",
        "unaffected/breaking `acme::NoteState` renamed to `acme::MemoState`",
    ];
    assert_eq!(verdicts(&diff), expected);
    assert_eq!(diff.bump(), Bump::Major);
}

#[test]
fn renamed_fields_and_variants() {
    let diff = diff_of(|project| {
        project.set(NOTE, "/properties/to/x-rust-name", json!("recipient"));
        project.set(NOTE, "/properties/state/x-rust-variants", json!({ "open": "Active" }));
    });
    let expected = [
        "unaffected/breaking `acme::Note::to` renamed to `recipient`",
        "unaffected/breaking `acme::NoteState::Open` renamed to `Active`",
    ];
    assert_eq!(verdicts(&diff), expected);
}

#[test]
fn a_renamed_file_renames_its_type_and_variant() {
    let diff = diff_of(|project| {
        project.put("acme/events/lost.json", project.get(FAILED));
        project.list_events(&["sent", "lost"]);
    });
    let expected = [
        "unaffected/breaking `acme::Webhook::Failed` renamed to `Lost`",
        "unaffected/breaking `acme::Failed` renamed to `acme::Lost`",
    ];
    assert_eq!(verdicts(&diff), expected);
}

#[test]
fn a_renamed_event_explains_its_renamed_types() {
    let diff = diff_of(|project| project.list_events(&["sent", "lost"]));
    assert_eq!(
        verdicts(&diff),
        ["breaking/breaking event `failed` removed", "compatible/unaffected event `lost` added"]
    );
    let expected = ["acme::Webhook::Failed renamed to `Lost`", "acme::Failed renamed to `acme::Lost`"];
    assert_eq!(effects(&diff.changes[0]), expected);
}

#[test]
fn a_value_that_is_spelled_like_a_new_event_is_not_tied_to_it() {
    let diff = diff_of(|project| {
        project.list_events(&["sent", "failed", "held"]);
        project.set(NOTE, "/properties/state/enum", json!(["open", "closed", "held"]));
    });
    let expected = [vec!["acme::Webhook::Held added", "acme::Held added"], vec!["acme::NoteState::Held added"]];
    assert_eq!(diff.changes.iter().map(effects).collect::<Vec<_>>(), expected);
}

#[test]
fn changes_at_and_below_one_field_keep_their_own_effects() {
    let diff = diff_of(|project| {
        project.set(SENT, "/required", json!(["event", "note"]));
        project.set(NOTE, "/required", json!(["to", "state"]));
        project.set(NOTE, "/properties/state/enum", json!(["open", "closed", "held"]));
        project.set(NOTE, "/properties/unit", json!({ "enum": ["a", "b"] }));
    });
    let expected = [
        vec!["acme::Note::state was `Option<NoteState>`, is `NoteState`"],
        vec!["acme::Sent::note was `Option<Note>`, is `Note`"],
        vec!["acme::NoteState::Held added"],
        vec!["acme::Note::unit added", "acme::NoteUnit added"],
    ];
    let mut found: Vec<_> = diff.changes.iter().map(effects).collect();
    found[..2].sort();
    assert_eq!(found, expected);
}

#[test]
fn the_types_of_a_new_field_come_with_it() {
    let price = json!({ "type": "object", "properties": { "unit": { "enum": ["a", "b"] } } });
    let diff = diff_of(|project| project.set(SENT, "/properties/price", price));
    let expected = ["acme::Sent::price added", "acme::SentPrice added", "acme::SentPriceUnit added"];
    assert_eq!(diff.changes.iter().map(effects).collect::<Vec<_>>(), [expected]);
}

#[test]
fn two_events_with_one_path_keep_their_own_changes() {
    let with_code = |sent: &str, failed: &str| {
        let project = Project::with(SENT, "/properties/code", json!({ "type": sent }));
        project.set(FAILED, "/properties/code", json!({ "type": failed }));
        project
    };
    let diff = with_code("boolean", "number").since(&with_code("string", "string"));
    let expected = [
        ["acme::Sent::code was `Option<String>`, is `Option<bool>`"],
        ["acme::Failed::code was `Option<String>`, is `Option<Number>`"],
    ];
    assert_eq!(diff.changes.iter().map(effects).collect::<Vec<_>>(), expected);
}

#[test]
fn a_shared_type_stays_while_a_provider_that_was_not_edited_holds_it() {
    let with_users = |users: &[&str]| {
        let project = Project::new();
        project.put("shared/place.json", json!({ "type": "object", "properties": { "name": { "type": "string" } } }));
        for name in ["yan", "zed"] {
            let place = if users.contains(&name) { json!({ "$ref": "../shared/place.json" }) } else { json!(true) };
            let root =
                json!({ "type": "object", "properties": { "place": place }, "x-normalize": { "type": "other" } });
            project.put_provider(name, root);
        }
        project
    };
    let removes_it = |diff: Diff| diff.changes.iter().flat_map(effects).any(|it| it.contains("shared::Place removed"));
    assert!(!removes_it(with_users(&["zed"]).since(&with_users(&["yan", "zed"]))));
    assert!(removes_it(with_users(&[]).since(&with_users(&["zed"]))));
}

//! Each kind of schema change, with both its verdicts.

use serde_json::{Value, json};
use wahook_drift::diff::Bump;

use crate::support::{FAILED, MANIFEST, NOTE, Project, ROOT, SENT, diff_of, event, verdicts};

#[track_caller]
fn assert_setting(file: &str, pointer: &str, value: Value, expected: &[&str]) {
    assert_eq!(verdicts(&diff_of(|project| project.set(file, pointer, value))), expected);
}

#[test]
fn fields() {
    assert_setting(NOTE, "/properties/cc", json!({ "type": "string" }), &["compatible/compatible `/note/cc` added"]);
    assert_setting(NOTE, "/properties/state", Value::Null, &["breaking/breaking `/note/state` removed"]);
    assert_setting(NOTE, "/required", json!([]), &["breaking/breaking `/note/to` became optional"]);
    assert_setting(NOTE, "/required", json!(["to", "state"]), &["compatible/breaking `/note/state` became required"]);
}

#[test]
fn types() {
    let (to, size) = ("/properties/to/type", "/properties/sizes/items/type");
    assert_setting(NOTE, to, json!(["string", "null"]), &["breaking/breaking `/note/to` became nullable"]);
    assert_setting(NOTE, to, json!("boolean"), &["breaking/breaking `/note/to` changed from string to boolean"]);
    assert_setting(NOTE, to, Value::Null, &["breaking/breaking `/note/to` widened from string to any value"]);
    assert_setting(NOTE, size, json!("number"), &["breaking/breaking `/note/sizes/*` widened from integer to number"]);

    let wide = Project::with(NOTE, to, json!(["string", "integer"]));
    let expected = ["compatible/breaking `/note/to` narrowed from string or integer to string"];
    assert_eq!(verdicts(&Project::new().since(&wide)), expected);
}

#[test]
fn a_union_with_null_is_nullable() {
    let nullable = json!({ "anyOf": [{ "type": "null" }, { "$ref": "../parts/note.json" }] });
    assert_setting(SENT, "/properties/note", nullable, &["breaking/breaking `/note` became nullable"]);
}

#[test]
fn enum_values() {
    let list = "/properties/state/enum";
    let added = r#"compatible/compatible `/note/state` can now be `"held"`"#;
    assert_setting(NOTE, list, json!(["closed", "held", "open"]), &[added]);
    let removed = r#"compatible/breaking `/note/state` can no longer be `"closed"`"#;
    assert_setting(NOTE, list, json!(["open", "held"]), &[removed, added]);
    let opened = r#"caution/breaking `enum` of `/note/state` loosened from `["open","closed"]` to none"#;
    assert_setting(NOTE, list, Value::Null, &[opened]);
}

#[test]
fn constraints() {
    let (length, least) = ("/properties/to/maxLength", "/properties/sizes/items/minimum");
    let looser = "caution/unaffected `maxLength` of `/note/to` loosened from `20` to `30`";
    assert_setting(NOTE, length, json!(30), &[looser]);
    let tighter = "compatible/unaffected `maxLength` of `/note/to` tightened from `20` to `10`";
    assert_setting(NOTE, length, json!(10), &[tighter]);
    let signed = "caution/breaking `minimum` of `/note/sizes/*` loosened from `0` to `-1`";
    assert_setting(NOTE, least, json!(-1), &[signed]);
    let closed = "compatible/unaffected `additionalProperties` of `/note` tightened from none to `false`";
    assert_setting(NOTE, "/additionalProperties", json!(false), &[closed]);
    let with_key = |schema: Value| Project::with(ROOT, "/properties/key", schema);
    let diff = with_key(json!({ "type": "string", "x-secret": true })).since(&with_key(json!({ "type": "string" })));
    assert_eq!(
        verdicts(&diff).last().unwrap(),
        "caution/unaffected `x-secret` of `/key` changed from `false` to `true`"
    );
}

#[test]
fn a_rule_behind_a_reference_is_compared_without_its_words() {
    let with_rule = |rule: Value| {
        let project = Project::with(NOTE, "/not", json!({ "$ref": "rule.json" }));
        project.put("acme/parts/rule.json", rule);
        project
    };
    let old = with_rule(json!({ "required": ["a"] }));
    assert!(with_rule(json!({ "required": ["a"], "description": "Never." })).since(&old).changes.is_empty());
    let expected = r#"caution/unaffected `not` of `/note` changed from `{"required":["a"]}` to `{"required":["b"]}`"#;
    assert_eq!(verdicts(&with_rule(json!({ "required": ["b"] })).since(&old)), [expected]);
}

#[test]
fn a_change_in_a_shared_part_is_one_change() {
    let diff = diff_of(|project| project.set(NOTE, "/required", json!([])));
    let [change] = diff.changes.as_slice() else { panic!("{}", diff.to_text()) };
    assert_eq!(Vec::from_iter(&change.events), ["failed", "sent"]);
    assert_eq!(change.file.as_deref(), Some(NOTE));
}

#[test]
fn events_are_known_by_name() {
    let diff = diff_of(|project| {
        project.list_events(&["read", "sent"]);
        project.set("acme/events/read.json", "/properties/by", json!({ "type": "string" }));
    });
    assert_eq!(
        verdicts(&diff),
        ["breaking/breaking event `failed` removed", "compatible/compatible event `read` added"]
    );
}

#[test]
fn a_family_that_grows_gains_an_event_and_nothing_else() {
    let family = |names: Value| Project::with(SENT, "/properties/event", json!({ "enum": names }));
    let diff = family(json!(["sent", "read", "played"])).since(&family(json!(["sent", "read"])));
    assert_eq!(verdicts(&diff), ["compatible/compatible event `played` added"]);
}

#[test]
fn an_open_family_is_one_event_whatever_its_pattern_goes_on_with() {
    let family = |pattern: &str| Project::with(SENT, "/properties/event", json!({ "pattern": pattern }));
    let diff = family(r"^call\.[a-z0-9]+$").since(&family(r"^call\.[a-z]+$"));
    assert!(matches!(&verdicts(&diff)[..], [only] if only.starts_with("caution/unaffected `pattern` of `/event`")));
    assert_eq!(Vec::from_iter(&diff.changes[0].events), ["call.*"]);
}

#[test]
fn a_second_shape_beside_a_released_one_breaks_nothing() {
    let diff = diff_of(|project| {
        let mut second = event("sent");
        second["properties"] = json!({ "event": { "const": "sent" }, "group": { "type": "string" } });
        second["required"] = json!(["event", "group"]);
        project.put("acme/events/group-sent.json", second);
        project.list_events(&["group-sent", "failed", "sent"]);
    });
    assert_eq!(verdicts(&diff), ["compatible/compatible the payload gained the shape `sent`"]);
}

#[test]
fn words_order_and_the_place_of_a_definition_are_no_change() {
    let diff = diff_of(|project| {
        project.list_events(&["failed", "sent"]);
        project.set(FAILED, "/description", json!("It went wrong."));
        project.put("shared/address.json", json!({ "allOf": [{ "type": "string" }, { "maxLength": 20.0 }] }));
        project.set(NOTE, "/properties/to", json!({ "$ref": "../../shared/address.json", "maxLength": 99 }));
        project.set(NOTE, "/properties/state/enum", json!(["closed", "open"]));
        project.set(MANIFEST, "/signature", json!({ "header": "x-sig", "prefix": "" }));
    });
    assert_eq!(verdicts(&diff), [""; 0]);
    assert_eq!(diff.bump(), Bump::None);
}

#[test]
fn mappings() {
    let changed = "caution/unaffected `delivery_id` in the mapping of the payload changed";
    assert_setting(ROOT, "/x-normalize/delivery_id", json!({ "const": "x" }), &[changed]);
    let added = "compatible/unaffected `account` in the mapping of the payload added";
    assert_setting(ROOT, "/x-normalize/account", json!({ "id": "id" }), &[added]);
}

#[test]
fn the_order_of_patterns_counts_and_that_of_values_does_not() {
    let with = |table: Value| Project::with(ROOT, "/x-normalize/delivery_id", json!({ "match": "id", "table": table }));
    let old = with(json!({ "a": "1", "b": "2", "a*": "3", "*b": "4" }));
    assert!(with(json!({ "a*": "3", "*b": "4", "b": "2", "a": "1" })).since(&old).changes.is_empty());
    assert_eq!(with(json!({ "a": "1", "b": "2", "*b": "4", "a*": "3" })).since(&old).changes.len(), 2);
}

#[test]
fn an_event_may_neither_gain_nor_lose_a_meaning() {
    let mapped =
        Project::with(SENT, "/x-normalize", json!({ "type": "webhook.test", "data": { "message": "note/to" } }));
    assert_eq!(mapped.since(&Project::new()).bump(), Bump::Major);
    let lost = "breaking/unaffected event `sent` now becomes `other` instead of `webhook.test`";
    assert_eq!(verdicts(&Project::new().since(&mapped))[0], lost);
}

#[test]
fn a_named_piece_of_a_mapping_is_followed() {
    let using = |name: &str, path: &str| {
        let project = Project::with(NOTE, "/x-mappings", json!({ name: { "message": path } }));
        let data = json!({ "use": format!("../parts/note.json#{name}") });
        for file in [SENT, FAILED] {
            project.set(file, "/x-normalize", json!({ "in": "note", "type": "webhook.test", "data": data }));
        }
        project
    };
    let old = using("test", "to");
    assert!(using("renamed", "to").since(&old).changes.is_empty());
    let expected = ["caution/unaffected `#test/message` in the mapping of the payload changed"];
    assert_eq!(verdicts(&using("test", "state").since(&old)), expected);
}

#[test]
fn manifests() {
    let dated = diff_of(|project| project.set(MANIFEST, "/docs_date", json!("2026-07")));
    let expected = r#"unaffected/unaffected the manifest's `docs_date` changed from none to `"2026-07"`"#;
    assert_eq!(verdicts(&dated), [expected]);
    assert_eq!(dated.bump(), Bump::Patch);
    let signed = diff_of(|project| project.set(MANIFEST, "/signature/prefix", json!("sha256=")));
    assert!(verdicts(&signed)[0].starts_with("breaking/unaffected the signature scheme changed"));
    let yields = "breaking/unaffected the manifest's `loses_ties` changed from none to `true`";
    assert_setting(MANIFEST, "/loses_ties", json!(true), &[yields]);
    let formless = Project::new().since(&Project::with(MANIFEST, "/encoding", json!("form")));
    assert!(verdicts(&formless)[0].starts_with("breaking/unaffected the manifest's `encoding` changed"));
}

#[test]
fn providers() {
    let two = Project::new();
    let schema = json!({ "properties": { "a": { "type": "string" } }, "x-normalize": { "type": "other" } });
    two.put_provider("zed", schema);
    assert_eq!(verdicts(&two.since(&Project::new())), ["compatible/compatible provider added"]);
    assert_eq!(verdicts(&Project::new().since(&two)), ["breaking/breaking provider removed"]);
}

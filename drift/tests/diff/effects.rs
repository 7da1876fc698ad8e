//! What a change does to events: their ids, their types and their validity.

use serde_json::{Value, json};
use wahook_drift::diff::{Bump, Diff, Impact, Kind};

use crate::support::{Project, ROOT, SENT, event, verdicts};

const NOTHING: [&str; 0] = [];

/// A project whose event `sent` has this mapping.
fn mapped(mapping: Value) -> Project {
    let text = json!({ "type": "string" });
    let contact = json!({ "type": "object", "properties": { "jid": text, "lid": text, "name": text } });
    let mut schema = event("sent");
    schema["required"] = json!(["event", "key", "state", "body"]);
    schema["properties"] = json!({
        "event": { "const": "sent" }, "key": text, "ref": text, "from": text, "alias": text, "text": text, "at": text,
        "state": { "enum": ["sent", "read"] }, "kind": text, "mine": { "type": "boolean" }, "serial": { "type": ["string", "integer"] },
        "body": { "type": "object", "required": ["key"], "properties": { "key": text } },
        "extra": contact, "contacts": { "type": "array", "items": contact }, "others": { "type": "array", "items": contact },
        "users": { "type": "object", "additionalProperties": contact },
        "json": { "type": "string", "x-decoded": contact },
        "inner": { "$ref": "#" }, "outer": { "$ref": "#" },
    });
    schema["x-normalize"] = mapping;
    let project = Project::new();
    project.put(SENT, schema);
    project
}

/// `base` with the members of `changes`.
fn with(mut base: Value, changes: Value) -> Value {
    base.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    base
}

fn status(data: Value) -> Value {
    json!({ "type": "message.status", "data": with(json!({ "message_id": "key", "status": "state" }), data) })
}

fn message(data: Value) -> Value {
    json!({ "type": "message.received", "data": with(json!({ "message_id": "key" }), data) })
}

/// Each change to events, with the events that it names. All are breaking.
fn effects(diff: &Diff) -> Vec<String> {
    let changes = diff.changes.iter().zip(verdicts(diff)).filter(|(change, _)| {
        use Kind::{EventsMoved, EventsNotCompared, IdsChanged, LookupChanged};
        matches!(change.kind, IdsChanged { .. } | EventsMoved { .. } | LookupChanged { .. } | EventsNotCompared)
    });
    let lines = changes.map(|(change, verdict)| {
        let summary = verdict.strip_prefix("breaking/unaffected ").unwrap().replace('`', "");
        format!("{}: {summary}", Vec::from_iter(change.events.iter().cloned()).join(", "))
    });
    lines.collect()
}

fn from_to(old: Value, new: Value) -> Vec<String> {
    effects(&mapped(new).since(&mapped(old)))
}

fn ids(event_type: &str, fields: &str) -> [String; 1] {
    [format!("sent: ids of {event_type} change with {fields}")]
}

fn moved(old: &str, new: &str) -> [String; 1] {
    [format!("sent: payloads move from {old} to {new}")]
}

#[test]
fn a_field_that_is_added_to_the_id_breaks() {
    for field in ["provider_message_id", "participant"] {
        let diff = mapped(status(json!({ field: "ref" }))).since(&mapped(status(json!({}))));
        assert_eq!(effects(&diff), ids("message.status", &format!("data/{field}")));
        assert_eq!(diff.bump(), Bump::Major);
    }
    let kind = message(json!({ "content": { "kind": { "always": "text" } } }));
    assert_eq!(from_to(message(json!({})), kind), ids("message.received", "data/content/kind"));
}

#[test]
fn a_field_that_is_added_outside_the_id_is_compatible() {
    let found = json!({ "lookup": "contacts", "where": { "jid": "from" }, "then": { "name": "name" } });
    for (old, new) in [
        (status(json!({})), status(json!({ "to": "from", "chat": "from", "errors": { "code": "ref" } }))),
        (status(json!({})), with(status(json!({})), json!({ "occurred_at": "at", "account": { "id": "ref" } }))),
        // The id that the schema requires is all that tells this message from another.
        (
            message(json!({})),
            message(json!({ "provider_message_id": "ref", "from": found, "content": { "text": "text" } })),
        ),
    ] {
        let diff = mapped(new).since(&mapped(old));
        assert!(diff.changes.iter().all(|change| change.for_payloads() == Impact::Compatible), "{}", diff.to_text());
        assert_eq!(diff.bump(), Bump::Minor);
    }
}

#[test]
fn more_counts_where_a_message_may_lack_its_id() {
    let base = json!({ "message_id": "ref", "content": { "text": "key" } });
    let gains = |data: Value| from_to(message(base.clone()), message(with(base.clone(), data)));
    assert_eq!(gains(json!({ "from": "from" })), ids("message.received", "data/from"));
    assert_eq!(gains(json!({ "chat": "from" })), ids("message.received", "data/chat/id"));
    assert_eq!(gains(json!({ "correlation_id": "from" })), NOTHING);
}

#[test]
fn each_operator_can_change_an_id() {
    let then = |key: &str, path: Value| json!({ key: path, "then": "text" });
    for (old, new) in [
        (json!("ref"), json!("alias")),
        (json!("ref"), json!(["ref", "alias"])),
        (json!(["ref", "alias"]), json!(["alias", "ref"])),
        (json!({ "const": "a" }), json!({ "always": "b" })),
        (json!({ "take": "ref", "pattern": "a:{}" }), json!({ "take": "ref", "pattern": "*:{}" })),
        (json!({ "key": "users/*" }), json!("users/*/jid")),
        (json!("ref"), json!({ "match": "ref", "table": { "none": null } })),
        (
            json!({ "match": "ref", "table": { "a*": "1", "*b": "2" } }),
            json!({ "match": "ref", "table": { "*b": "2", "a*": "1" } }),
        ),
        (json!({ "match": "kind", "cases": { "a": "ref" } }), json!({ "match": "kind", "cases": { "a|b": "ref" } })),
        (then("if", json!("ref")), then("if", json!(["ref", "alias"]))),
        (then("if", json!("ref")), with(then("if", json!("ref")), json!({ "equals": "alias" }))),
        (then("unwrap", json!("inner")), then("unwrap", json!(["inner", "outer"]))),
        (json!({ "decode": "json", "then": "jid" }), json!({ "decode": "json", "then": "lid" })),
        (json!("contacts/0/jid"), json!("contacts/1/jid")),
        (json!("ref"), json!({ "in": "extra", "match": "../ref", "table": {} })),
    ] {
        let [before, after] = [&old, &new].map(|id| status(json!({ "provider_message_id": id })));
        assert_eq!(from_to(before, after), ids("message.status", "data/provider_message_id"), "{old} to {new}");
        let [before, after] = [&old, &new].map(|id| status(json!({ "correlation_id": id })));
        assert_eq!(from_to(before, after), NOTHING, "{old} to {new}");
    }
}

#[test]
fn another_spelling_of_a_mapping_changes_no_event() {
    let by =
        |key: &str, then: &str, otherwise: &str| json!({ "match": "mine", "cases": { key: then }, "else": otherwise });
    for (old, new) in [
        (json!(["ref", "alias"]), json!({ "if": "ref", "then": "ref", "else": "alias" })),
        (json!("key"), json!(["key", "alias"])),
        (json!("ref"), json!({ "match": "ref", "table": { "a": "a" } })),
        (
            json!({ "match": "ref", "table": { "a": "b" } }),
            json!({ "match": "ref", "cases": { "a": { "const": "b" } }, "else": "ref" }),
        ),
        (
            json!({ "if": "mine", "then": by("true", "ref", "alias") }),
            json!({ "if": "mine", "then": by("false", "alias", "ref") }),
        ),
    ] {
        let [before, after] = [&old, &new].map(|id| status(json!({ "provider_message_id": id })));
        assert_eq!(from_to(before, after), NOTHING, "{old} to {new}");
    }
    let within = with(status(json!({ "message_id": "key", "status": "../state" })), json!({ "in": "body" }));
    assert_eq!(from_to(status(json!({ "message_id": "body/key" })), within), NOTHING);
}

#[test]
fn parts_are_followed_through_all_each_and_amendments() {
    let participant = |old, new| from_to(status(json!({ "participant": old })), status(json!({ "participant": new })));
    let changed = ids("message.status", "data/participant");
    assert_eq!(participant(json!({ "all": ["from", "alias"] }), json!({ "all": ["alias", "from"] })), changed);
    assert_eq!(participant(json!("from"), json!({ "phone": "from" })), changed);
    assert_eq!(participant(json!("key"), json!({ "address": "key", "name": "alias" })), NOTHING);
    assert_eq!(from_to(status(json!({})), status(json!({ "participant/lid": "alias" }))), changed);

    // Without a delivery id of its own, a message that is more than text counts as its whole item.
    let content = |content| {
        let project = mapped(json!({ "type": "message.received", "data": { "content": content } }));
        project.set(ROOT, "/x-normalize", json!({}));
        project
    };
    let cards = json!({ "text": "key", "contacts": { "each": "contacts", "then": { "name": "name" } } });
    assert_eq!(
        effects(&content(cards).since(&content(json!({ "text": "key" })))),
        ["sent: ids of message.received change"]
    );
}

#[test]
fn a_table_can_change_ids_or_make_events_invalid() {
    let table =
        |table: Value| from_to(status(json!({})), status(json!({ "status": { "match": "state", "table": table } })));
    assert_eq!(table(json!({ "read": null })), moved("message.status", "invalid"));
    assert_eq!(table(json!({ "read": "played" })), ids("message.status", "data/status"));
    assert_eq!(table(json!({ "read": "read" })), NOTHING);
}

#[test]
fn what_an_event_needs_may_not_become_optional() {
    let invalid = moved("message.status", "invalid");
    let within = with(status(json!({ "message_id": "../key", "status": "../state" })), json!({ "in": "extra" }));
    assert_eq!(from_to(status(json!({})), within), invalid);
    let taken = json!({ "message_id": { "if": "ref", "then": "key" } });
    assert_eq!(from_to(status(json!({})), status(taken)), invalid);

    let [old, new] = [(); 2].map(|()| mapped(status(json!({ "message_id": "serial" }))));
    new.set(SENT, "/properties/serial/type", json!("string"));
    assert_eq!(effects(&new.since(&old)), invalid);
}

#[test]
fn other_may_not_become_a_typed_event() {
    let diff = mapped(status(json!({}))).since(&mapped(json!({ "type": "other" })));
    assert_eq!(effects(&diff), moved("other", "message.status"));
    assert!(verdicts(&diff)[0].starts_with("breaking/unaffected event `sent` now becomes `message.status`"));
}

#[test]
fn a_choice_may_not_send_a_payload_another_way() {
    let (received, echo) = (message(json!({})), with(message(json!({})), json!({ "type": "message.echo" })));
    let by_kind = |cases: Value| json!({ "match": "kind", "cases": cases, "else": received });
    let expected = moved("message.received", "message.echo");
    assert_eq!(from_to(by_kind(json!({ "a": echo })), by_kind(json!({ "a": echo, "b": echo }))), expected);
    assert_eq!(from_to(by_kind(json!({ "a": echo })), by_kind(json!({ "a*": echo }))), expected);
    assert_eq!(from_to(by_kind(json!({ "a": echo })), by_kind(json!({ "a": echo, "b": received }))), NOTHING);
    assert_eq!(from_to(by_kind(json!({ "a*": echo })), by_kind(json!({ "a*": echo, "ab": echo }))), NOTHING);
    let by_presence = |paths: Value| json!({ "if": paths, "then": echo, "else": received });
    assert_eq!(from_to(by_presence(json!("ref")), by_presence(json!(["ref", "alias"]))), expected);
    let closed = |cases: Value| json!({ "match": "kind", "cases": cases });
    assert_eq!(from_to(closed(json!({ "a|b": echo })), closed(json!({ "a": echo }))), moved("message.echo", "unknown"));
    assert_eq!(from_to(closed(json!({ "a": echo })), closed(json!({ "a|b": echo }))), NOTHING);
}

#[test]
fn a_lookup_may_find_more_but_nobody_else() {
    let by =
        |pairs: Value| message(json!({ "from": { "lookup": "contacts", "where": pairs, "then": { "name": "name" } } }));
    let (jid, both) = (json!({ "jid": "from" }), json!({ "jid": "from", "lid": "alias" }));
    let swapped = by(json!({ "lid": "alias", "jid": "from" }));
    assert_eq!(from_to(by(both.clone()), swapped), ["sent: the lookup for data/from can find another item"]);
    assert_eq!(from_to(by(jid), by(both)), NOTHING);
}

#[test]
fn a_party_counts_as_its_item_names_it() {
    let found = json!({ "lookup": "contacts", "where": { "lid": "key" }, "then": { "phone": "jid" } });
    let new = json!({ "participant": { "all": [found, "key"] } });
    assert_eq!(from_to(status(json!({ "participant": "key" })), status(new)), NOTHING);
}

#[test]
fn the_envelope_reaches_the_ids_of_some_events() {
    let gains = |mapping: Value, field: &str, value: Value| {
        let project = mapped(mapping.clone());
        project.set(ROOT, &format!("/x-normalize/{field}"), value);
        effects(&project.since(&mapped(mapping)))
    };
    let number = json!({ "number_id": "id" });
    assert_eq!(gains(message(json!({})), "account", number.clone()), ids("message.received", "account/number_id"));
    assert_eq!(gains(status(json!({})), "account", number), NOTHING);
    let to = status(json!({ "to": "from" }));
    assert_eq!(gains(to.clone(), "channel", json!({ "const": "whatsapp" })), NOTHING);
    assert_eq!(gains(to, "channel", json!({ "const": "email" })), ["sent: ids of message.status change"]);
    let quality = json!({ "type": "number.quality", "data": { "rating": "kind" } });
    assert_eq!(gains(quality, "delivery_id", json!({ "const": "a" })), ids("number.quality", "delivery_id"));
    let expected = ["failed, sent: ids of other change with occurred_at", "*: ids of unknown change with occurred_at"];
    assert_eq!(gains(json!({ "type": "other" }), "occurred_at", json!("id")), expected);
}

#[test]
fn a_secret_is_cut_from_the_ids_that_are_made_of_the_item() {
    let [old, new] = [false, true].map(|is_secret| {
        let project = mapped(status(json!({})));
        project.set(ROOT, "/properties/token", json!({ "type": "string", "x-secret": is_secret }));
        project
    });
    let expected = ["failed: ids of other change with x-secret", "*: ids of unknown change with x-secret"];
    assert_eq!(effects(&new.since(&old)), expected);
    assert_eq!(effects(&new.since(&mapped(status(json!({}))))), expected);
}

#[test]
fn a_new_event_is_compatible_whatever_it_becomes() {
    let old = Project::new();
    old.list_events(&["failed", "lost"]);
    for mapping in [
        json!({ "type": "other", "occurred_at": "at" }),
        status(json!({})),
        // These can come out as `invalid`, and as `unknown` with another id.
        status(json!({ "message_id": "ref" })),
        json!({ "occurred_at": "at", "match": "kind", "cases": { "a": message(json!({})) } }),
        json!({ "each": { "contacts": { "type": "other" } } }),
    ] {
        let new = mapped(mapping);
        new.list_events(&["failed", "lost", "sent"]);
        // No secret may lie within a recursion.
        ["/properties/inner", "/properties/outer"].iter().for_each(|field| new.set(SENT, field, Value::Null));
        new.set(SENT, "/properties/pin", json!({ "type": "string", "x-secret": true }));
        let diff = new.since(&old);
        assert_eq!(verdicts(&diff)[0], "compatible/compatible event `sent` added");
        assert_eq!(diff.bump(), Bump::Minor);
    }
}

#[test]
fn mappings_with_too_many_conditions_are_not_called_compatible() {
    // Telling whether any `a` is there with its `b` means remembering every `a`.
    let [old, new] = ["text", "alias"].map(|last| {
        let both = |index| json!({ "if": format!("users/a{index}"), "then": format!("users/b{index}/jid") });
        status(json!({ "provider_message_id": Value::from_iter((0..30).map(both).chain([last.into()])) }))
    });
    assert_eq!(from_to(old, new), ["sent: ids and types may change: the mappings are too intricate to compare"]);
}

#[test]
fn batches_decide_what_an_item_is() {
    let (other, test) = (json!({ "type": "other" }), json!({ "type": "webhook.test", "data": { "message": "name" } }));
    let each = |batches: Value| json!({ "each": batches });
    let one = each(json!({ "contacts": test }));
    assert_eq!(from_to(one.clone(), each(json!({ "contacts": test, "others": test }))), moved("other", "webhook.test"));
    assert_eq!(from_to(other.clone(), each(json!({ "contacts": other }))), ids("other", "pointer"));
    let timed = with(one.clone(), json!({ "account": { "id": "ref" } }));
    assert_eq!(from_to(one.clone(), timed), ids("webhook.test", "account/id"));
    let required = mapped(one.clone());
    required.set(SENT, "/required", json!(["event", "contacts"]));
    assert_eq!(effects(&required.since(&mapped(one))), moved("other", "invalid"));
}

#[test]
fn a_new_shape_may_not_take_an_old_ones_payloads() {
    let with_shapes = |stems: &[&str]| {
        let (project, mut group) = (mapped(status(json!({}))), event("sent"));
        group["required"] = json!(["event", "group"]);
        project.put("acme/events/group.json", group);
        project.list_events(stems);
        project.set(ROOT, "/anyOf", project.get(ROOT)["oneOf"].clone());
        project.set(ROOT, "/oneOf", Value::Null);
        project
    };
    let (first, last) = (with_shapes(&["group", "sent", "failed"]), with_shapes(&["sent", "failed", "group"]));
    assert_eq!(effects(&last.since(&with_shapes(&["sent", "failed"]))), NOTHING);
    assert_eq!(effects(&first.since(&last)), moved("message.status", "other"));
}

#[test]
fn a_shared_piece_is_judged_for_each_provider_that_uses_it() {
    let with_piece = |piece: Value| {
        let project = mapped(status(json!({ "participant": { "use": "../../shared/who.json#who" } })));
        project.put("shared/who.json", json!({ "x-mappings": { "who": piece } }));
        let mut schema = project.get(SENT);
        schema["x-normalize"] = status(json!({ "to": { "use": "../shared/who.json#who" } }));
        project.put_provider("zed", schema);
        project
    };
    let diff = with_piece(json!("alias")).since(&with_piece(json!("from")));
    assert_eq!(effects(&diff), ids("message.status", "data/participant"));
    let report: Value = serde_json::from_str(&diff.to_json()).unwrap();
    let found = ["provider", "kind", "event_type", "fields", "events"].map(|key| &report["changes"][0][key]);
    assert_eq!(json!(found), json!(["acme", "ids_changed", "message.status", ["data/participant"], ["sent"]]));
}

//! Holds the rules to the runtime's: changes one field of a made-up event, and asks both whether that matters.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use fastrand::Rng;
use serde_json::{Value, json};
use wahook_runtime::support::mapping::{Batch, Events, Header, Node};
use wahook_runtime::support::{Definition, Parts};

use super::*;

const EVENTS_OF_A_TYPE: usize = 24;
/// Events that chance seldom makes, each with a field that counts only there.
const RARE: [(&str, &str, &str); 5] = [
    ("message.status", "channel=email data/message_id data/status data/to/email", "data/to/email"),
    ("message.received", "data/content/text", "data/reply_to/message_id"),
    ("template.status", "data/status=approved data/event=one", "data/event"),
    ("contact.preference", "data/contact/user_id", "data/choice"),
    ("call.updated", "data/call_id data/state", "data/session/type"),
];
/// Each delivery id that is tried is one of its members.
const PAYLOAD: &[u8] = br#"{ "a": "delivery_id 1", "b": "delivery_id 2", "items": [{}] }"#;

/// An event's scalars, by path. A list has one item, `0`.
type Values = BTreeMap<String, Value>;
/// The values to try for each scalar.
type Choices = BTreeMap<String, Vec<Value>>;

thread_local! {
    /// A mapping is a plain function, so this is how it gets its event.
    static EVENT: RefCell<Value> = RefCell::default();
}

/// Each scalar within `schema`, with the values to try for it.
fn scalars(schema: &Value, root: &Value, path: &str, found: &mut Choices) {
    if let Some(name) = schema["$ref"].as_str().or(schema["anyOf"][0]["$ref"].as_str()) {
        let values = match name.rsplit('/').next().unwrap() {
            "Phone" => json!([format!("+1555010{:04}", found.len()), format!("+1555011{:04}", found.len())]),
            "Lid" => json!(["47000000000001@lid", "47000000000002@lid"]),
            "Timestamp" => json!(["2026-01-01T00:00:00Z", "2026-02-02T00:00:00Z"]),
            "Word" => json!(["approved", "one", "two"]),
            _ => return scalars(root.pointer(&name[1..]).unwrap(), root, path, found),
        };
        found.insert(path.to_owned(), values.as_array().unwrap().clone());
        return;
    }
    let values = match schema["type"].as_str().or(schema["type"][0].as_str()) {
        Some("object") => {
            let fields =
                schema["properties"].as_object().unwrap().iter().filter(|(_, field)| field["readOnly"] != true);
            return fields.for_each(|(name, field)| scalars(field, root, &format!("{path}/{name}"), found));
        }
        Some("array") => return scalars(&schema["items"], root, &format!("{path}/0"), found),
        Some("boolean") => vec![json!(true), json!(false)],
        Some("integer" | "number") => vec![json!(1), json!(2)],
        _ => {
            let listed = schema["examples"].as_array().into_iter().flatten().cloned();
            listed.chain([1, 2].map(|number| json!(format!("{path} {number}")))).collect()
        }
    };
    found.insert(path.to_owned(), values);
}

fn push<'a>(_: Node<'a>, header: &mut Header<'a>, out: &mut Events<'a>) {
    fn read<T: serde::de::DeserializeOwned>(value: &Value) -> T {
        T::deserialize(value).unwrap_or_else(|error| panic!("{value}: {error}"))
    }
    EVENT.with_borrow(|event| {
        (header.delivery_id, header.occasion) = (read(&event["delivery_id"]), read(&event["occasion"]));
        (header.occurred_at, header.channel) = (read(&event["occurred_at"]), read(&event["channel"]));
        header.account = read(&event["account"]);
        out.push(header, read(&json!({ "type": event["type"], "data": event["data"] })));
    });
}

fn push_an_item<'a>(node: Node<'a>, header: &mut Header<'a>, out: &mut Events<'a>) {
    out.each(header, &mut [Batch::required(node.get("items"), push)], |_| true);
}

fn by_the_runtime(event_type: &str, values: &Values, is_whole_payload: bool) -> (bool, String) {
    let mut event = json!({ "type": event_type, "account": {}, "data": { "raw": {} } });
    for (path, value) in values {
        let place = path.split('/').fold(&mut event, |place, key| match key {
            "0" => {
                *place = json!([place.get_mut(0).map(Value::take)]);
                &mut place[0]
            }
            _ => &mut place[key],
        });
        *place = value.clone();
    }
    EVENT.set(event);
    let mapping = if is_whole_payload { push } else { push_an_item };
    let event = Definition::new(Parts { mapping, ..Parts::BLANK }).normalize(PAYLOAD).unwrap().remove(0);
    (event.data.type_name() == event_type, event.id.to_string())
}

fn by_the_rules(event_type: &str, values: &Values, is_whole_payload: bool) -> (bool, Id) {
    let mut fields = Field::default();
    for (path, value) in values.iter().chain([(&ITEM.to_owned(), &Value::Null)]) {
        let text = value.as_str().map_or(value.to_string(), str::to_owned);
        *path.split('/').fold(&mut fields, |part, name| part.fields.entry(name.to_owned()).or_default()) =
            Field::of(Origin::Constant(text), ALWAYS);
    }
    let event = Event { payload: &Payload::new(Rc::default()), unjoined: fields.clone(), fields, is_whole_payload };
    let is_valid = event.is_valid(event_type) == ALWAYS;
    let mut id = event.id(if is_valid { event_type } else { "invalid" });
    id.retain(|_, value| !value.origins.is_empty());
    (is_valid, id)
}

/// An event in which whole parts are often absent, and most of the fields of the others.
fn made_up(choices: &Choices, random: &mut Rng) -> Values {
    let (odds, mut decided, mut values) = (0.3 + 0.6 * random.f64(), BTreeMap::new(), Values::new());
    for (path, choice) in choices {
        let ends = path.match_indices('/').map(|(end, _)| end).skip(1).chain([path.len()]);
        let mut is_there = |(depth, end): (usize, usize)| {
            *decided.entry(&path[..end]).or_insert_with(|| random.f64() < if depth == 0 { odds } else { odds / 2.0 })
        };
        if ends.enumerate().all(&mut is_there) {
            values.insert(path.clone(), random.choice(choice).unwrap().clone());
        }
    }
    values
}

#[test]
fn the_rules_are_the_runtimes() {
    let (schema, mut random, mut felt) = (wahook_runtime::Event::schema(), Rng::with_seed(1), BTreeSet::new());
    let mut header = Choices::new();
    for name in ["delivery_id", "occurred_at", "channel", "account"] {
        scalars(&schema["properties"][name], &schema, name, &mut header);
    }
    scalars(&schema["properties"]["delivery_id"], &schema, "occasion", &mut header);
    for branch in schema["oneOf"].as_array().unwrap() {
        let (event_type, mut choices) = (branch["properties"]["type"]["const"].as_str().unwrap(), header.clone());
        scalars(&branch["properties"]["data"], &schema, "data", &mut choices);
        let field = |field: &str| match field.split_once('=') {
            Some((path, word)) => (path.to_owned(), json!(word)),
            None => (field.to_owned(), choices[field][0].clone()),
        };
        let rare = RARE.iter().filter(|rare| rare.0 == event_type).map(|rare| rare.1.split(' ').map(field).collect());
        let events: Vec<Values> = rare.chain((0..EVENTS_OF_A_TYPE).map(|_| made_up(&choices, &mut random))).collect();
        for (round, base) in events.iter().enumerate() {
            let is_whole = round % 2 == 1;
            let (runtime, rules) =
                (by_the_runtime(event_type, base, is_whole), by_the_rules(event_type, base, is_whole));
            for (index, (path, values)) in choices.iter().enumerate() {
                // The fields deep within content are many and alike, so they take turns.
                if round > 0 && path.matches('/').count() > 2 && index % 12 != round % 12 {
                    continue;
                }
                let mut changed = base.clone();
                if changed.remove(path).is_none() || random.bool() {
                    let others = Vec::from_iter(values.iter().filter(|value| base.get(path) != Some(value)));
                    changed.insert(path.clone(), random.choice(others).unwrap().clone());
                }
                let (theirs, ours) =
                    (by_the_runtime(event_type, &changed, is_whole), by_the_rules(event_type, &changed, is_whole));
                let verdicts = [(theirs.0, theirs == runtime), (ours.0, ours == rules)];
                assert_eq!(verdicts[0], verdicts[1], "valid, same: {event_type}, {path}, {is_whole}, {base:?}");
                felt.extend((theirs != runtime).then(|| (event_type, path.clone())));
            }
        }
    }
    for (event_type, _, path) in RARE {
        assert!(felt.contains(&(event_type, path.to_owned())), "`{path}` of {event_type} never counted");
    }
}

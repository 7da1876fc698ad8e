//! Seeded damage to JSON.

use fastrand::Rng;
use serde_json::{Value, json};
use wahook_tests::pointers;

/// Changes one value of `json`, at times into a piece of `donor`.
pub fn mutate(json: &mut Value, donor: &Value, rng: &mut Rng) {
    let pointer = rng.choice(pointers(json)).unwrap();
    let graft =
        donor.pointer(&pointer).or_else(|| donor.pointer(&rng.choice(pointers(donor)).unwrap())).unwrap().clone();
    let target = json.pointer_mut(&pointer).unwrap();
    match (rng.u8(..10), &mut *target) {
        (0..4, Value::Object(members)) if !members.is_empty() => {
            members.sort_keys();
            let key = rng.choice(members.keys().cloned()).unwrap();
            members.remove(&key);
        }
        (4, Value::Object(members)) => members.extend(graft.as_object().cloned().unwrap_or_default()),
        (5, Value::Object(members)) => _ = members.insert("added/~".to_owned(), graft),
        (0..3, Value::Array(items)) => items.insert(0, graft),
        (0..4, Value::String(text)) => *text = misspelled(text, rng),
        (6..8, _) => *target = graft,
        _ => *target = oddity(rng),
    }
}

fn misspelled(text: &str, rng: &mut Rng) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    let position = rng.usize(..=characters.len());
    let other = rng.choice("0369:+-.TZzt é\n😀".chars().collect::<Vec<_>>()).unwrap();
    match rng.u8(..4) {
        0 => return text.to_uppercase(),
        1 => characters.truncate(position),
        2 if position < characters.len() => characters[position] = other,
        _ => characters.insert(position, other),
    }
    characters.into_iter().collect()
}

fn oddity(rng: &mut Rng) -> Value {
    let oddities = json!([
        null,
        true,
        false,
        0,
        -1,
        7,
        1.5,
        1e300,
        u64::MAX,
        i64::MIN,
        "",
        "x",
        "0",
        "-1.5",
        "+15550100009",
        [],
        {},
        [null],
        [[]],
        [{}],
        "2026-02-30T00:00:00Z",
        "2016-12-31T23:59:60Z",
        "2016-12-31T20:59:60-03:00",
        "2026-01-01T00:00:00"
    ]);
    rng.choice(oddities.as_array().unwrap()).unwrap().clone()
}

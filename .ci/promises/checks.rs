//! Built by `steps/60-promises.sh` against today's `wahook`, and the `providers` that a release's schemas generate.

#[allow(dead_code)]
mod readme;

use std::io::{self, Read};
use std::{env, fs};

use serde_json::Value;
use wahook::Event;

fn main() {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["stored", path] => stored(path),
        ["normalize", "--provider", name] => normalize(name),
        _ => panic!("a wrong call: {arguments:?}"),
    }
}

/// Every stored event is read, and written as it was by both writers.
fn stored(path: &str) {
    let text = fs::read_to_string(path).unwrap();
    for (line, number) in text.lines().zip(1..) {
        let event: Event = serde_json::from_str(line).unwrap_or_else(|error| panic!("{path}:{number}: {error}"));
        let stored: Value = serde_json::from_str(line).unwrap();
        let mut direct = Vec::new();
        event.write_json(&mut direct);
        for (writer, json) in [("serde", serde_json::to_vec(&event).unwrap()), ("write_json", direct)] {
            let written: Value = serde_json::from_slice(&json).unwrap();
            assert!(written == stored, "{path}:{number}: {writer} writes\n{written}\ninstead of\n{stored}");
        }
    }
    assert!(!text.is_empty(), "{path} holds no event");
    println!("{} events", text.lines().count());
}

/// Stands in for `wahook normalize`, so that `check` can judge the release's schemas.
fn normalize(name: &str) {
    let mut body = Vec::new();
    io::stdin().read_to_end(&mut body).unwrap();
    let provider = providers::Provider::ALL.iter().find(|provider| provider.definition().name() == name).unwrap();
    for event in provider.definition().normalize(&body).unwrap() {
        println!("{}", serde_json::to_string(&event).unwrap());
    }
}

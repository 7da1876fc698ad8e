//! `wahook normalize`

use std::fs;

use serde_json::json;
use wahook::Provider;

use crate::support::{examples, message, message_with, wahook};

#[test]
fn the_examples_give_the_events_of_the_library() {
    for provider in Provider::ALL {
        let folder = examples(provider.name());
        let mut files: Vec<_> = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()).collect();
        files.sort();
        let events = files.iter().flat_map(|file| provider.normalize(&fs::read(file).unwrap()).unwrap());
        let expected: Vec<_> = events.map(|event| json!(event)).collect();

        let run = wahook(&["normalize", "--provider", provider.name(), folder.to_str().unwrap()], "");
        assert_eq!((run.status, run.stderr.as_str()), (0, ""));
        assert_eq!(run.json(), expected);
    }
}

#[test]
fn the_provider_is_detected_or_asked_for() {
    let run = wahook(&["normalize"], format!("{{\"hello\":1}}\n{}", message()));
    assert_eq!(run.status, 1);
    assert_eq!(run.json()[0]["provider"], "whatisup");
    assert_eq!(run.stderr, "<stdin>:1:1: the payload has the shape of no known provider; name one with --provider\n");
}

#[test]
fn provider_names_have_any_case_and_typos_get_a_suggestion() {
    assert_eq!(wahook(&["normalize", "--provider", "WhatIsUp"], message().to_string()).status, 0);
    for (typo, hint) in [("yclod", "did you mean 'ycloud'?"), ("PILOT", "'pilot-status'?"), ("zzz", "meta, ")] {
        let run = wahook(&["normalize", "--provider", typo], "");
        assert!(run.status == 2 && run.stderr.contains(hint), "{run:?}");
    }
}

#[test]
fn raw_adds_the_source_item() {
    assert_eq!(wahook(&["normalize", "--raw"], message().to_string()).json()[0]["raw"], message());
    assert_eq!(wahook(&["normalize"], message().to_string()).json()[0].get("raw"), None);
}

#[test]
fn the_status_depends_on_the_fault_and_on_strict() {
    for (payload, event_type, lenient_status, said) in [
        (message_with("/occurred_at", "noon"), "message.received", 0, "warning: /occurred_at"),
        (message_with("/event", "message.teleported"), "unknown", 0, "unknown event"),
        (message_with("/data", 7), "invalid", 1, "invalid event"),
    ] {
        let lenient = wahook(&["normalize", "-p", "whatisup"], payload.to_string());
        assert_eq!((lenient.status, &lenient.json()[0]["type"]), (lenient_status, &json!(event_type)));
        let strict = wahook(&["normalize", "-p", "whatisup", "--strict"], payload.to_string());
        assert_eq!((strict.status, &strict.stdout), (1, &lenient.stdout));
        assert!(strict.stderr.contains(said), "{strict:?}");
    }
}

#[test]
fn limits_refuse_one_payload_and_can_be_raised() {
    let large = message_with("/data/body", "x".repeat(2000));
    let run = wahook(&["normalize", "--max-bytes", "1KiB"], format!("{large}\n{}", message()));
    assert_eq!((run.status, run.json().len()), (1, 1));
    assert_eq!(run.stderr, "<stdin>:1:1: the payload is larger than the limit of 1024 bytes; --max-bytes sets it\n");

    let deep = message().to_string().replacen('{', &format!("{{\"x\":{}{},", "[".repeat(511), "]".repeat(511)), 1);
    assert!(wahook(&["normalize"], &deep).stderr.contains("deeper than the limit of 128 levels"));
    assert_eq!(wahook(&["normalize", "--raw", "--max-depth", "512"], &deep).status, 0);
    assert_eq!(wahook(&["normalize", "--max-depth", "513"], &deep).status, 2);
}

#[test]
fn the_text_format_has_a_readable_line_for_each_event() {
    let folder = examples("ycloud");
    let lines =
        |format: &str| wahook(&["normalize", "--format", format, folder.to_str().unwrap()], "").stdout.lines().count();
    assert_eq!(lines("text"), lines("json"));

    let hostile = message_with("/data/body", "Hi\"\n\u{1b}[2J\u{202e}").to_string();
    let line = wahook(&["normalize", "--format", "text"], hostile).stdout;
    assert!(line.ends_with(concat!(r#": "Hi\"\n\u001b[2J\u202e""#, "\n")), "{line}");
    assert!(line.contains("  whatisup      message.received    from +1555"), "{line}");
}

#[test]
fn a_long_line_comes_out_whole() {
    let text = "é\u{7f}".repeat(600_000);
    let run = wahook(&["normalize"], format!("{}\n{}", message_with("/data/body", text.clone()), message()));
    assert_eq!((run.json()[0]["data"]["content"]["text"].as_str(), run.json().len()), (Some(text.as_str()), 2));
}

#[test]
fn match_keys_are_added_when_asked_for() {
    let payload = message_with("/data", json!({ "from": "5511988880001@s.whatsapp.net", "body": "Oi" })).to_string();
    assert_eq!(
        wahook(&["normalize", "--match-keys"], &payload).json()[0]["data"]["from"]["phone_key"],
        "+551188880001"
    );
    assert!(!wahook(&["normalize"], &payload).stdout.contains("phone_key"));
}

#[test]
fn a_refusal_names_the_option_that_sets_its_limit() {
    let history = examples("meta").join("history.json");
    for option in ["--max-values", "--max-events", "--max-event-bytes"] {
        let run = wahook(&["normalize", option, "1", history.to_str().unwrap()], "");
        assert_eq!((run.status, run.stdout.as_str()), (1, ""));
        let remedy = format!("; {option} sets it\n");
        assert!(run.stderr.contains("the limit of 1 ") && run.stderr.ends_with(&remedy), "{run:?}");
    }
}

#[test]
fn the_readme_shows_lines_of_its_first_command() {
    let readme = fs::read_to_string(examples("whatisup").join("../../../README.md")).unwrap();
    let shown = readme.split("```text").nth(1).unwrap().split("```").next().unwrap().trim();
    let printed = wahook(&["normalize", "--format", "text", examples("whatisup").to_str().unwrap()], "").stdout;
    assert!(shown.lines().all(|line| printed.contains(line)) && shown.lines().count() == 3, "{printed}");
}

//! Payloads behind a log's prefix.

use std::io::{self, Write};

use fastrand::Rng;
use wahook_runtime::Options;

use super::{GOOD, pretty, quoted, read, read_with};
use crate::{Batch, Reader, Settings};

const NESTED: &str = r#"{"a":"say: {hi}","b":[{"c":1},{"d":[true,{"e":2}]}],"f":{"g":{"h":3}}}"#;
const PREFIXES: [&str; 14] = [
    "--> ",
    "Received webhook: ",
    "2026-05-12T09:04:00Z INFO Received webhook: ",
    "[2026-05-12 09:04:00] [info] body=",
    "2026-05-12 09:04:00,123 INFO:root:payload: ",
    "web-1  | ",
    "[1] ",
    "1778576640 ",
    r#"10.0.0.1 - - [12/May/2026:09:04:00 +0000] "POST /hooks/{provider} HTTP/1.1" 200 "#,
    r#""POST /" got {} from {a, b} "#,
    "{worker-1} request{method=POST}: ",
    "headers={'Host': 'a'} body=",
    "\x1b[2m09:04:00\x1b[0m \x1b[32mINFO\x1b[0m got \x1b[1m",
    "收到：",
];

#[test]
fn a_payload_is_read_behind_any_prefix_and_before_any_words() {
    let array = format!("[{NESTED}]");
    for prefix in PREFIXES {
        for payload in [NESTED, &pretty(NESTED), &array, &pretty(&array), &quoted(NESTED)] {
            for after in ["", " (12 ms)", ", status=200 [done]", "\x1b[0m", r#" "curl/8""#] {
                let text = format!("{prefix}{payload}{after}\n{GOOD}\n{prefix}{payload}{after}");
                assert_eq!(read(&text), [NESTED, GOOD, NESTED], "{text}");
                assert_eq!(read(text.replace('\n', "\r\n")), [NESTED, GOOD, NESTED], "{text}");
            }
        }
    }
    assert_eq!(read(format!("first={GOOD} second={NESTED}{GOOD} done")), [GOOD, NESTED, GOOD]);
}

#[test]
fn a_line_without_a_payload_is_reported_and_costs_no_record() {
    for prose in [
        "started",
        "[2026-05-12 09:04:00] [info] started",
        "got {} for {name}",
        "Error: boom\n    at main (a.js:1)\n    at run (a.js:2)",
        "\x1b[31mError\x1b[0m\n  at main",
        r#"// old: {"a":1}"#,
        &format!("{} {GOOD}", "x".repeat(4096)),
    ] {
        for prefix in PREFIXES {
            let found = read(format!("{prose}\n{prefix}{GOOD}\n"));
            assert!(matches!(&found[..], [fault, good] if fault.starts_with("in:1:") && good == GOOD), "{found:?}");
        }
    }
    assert_eq!(read(format!("\x1b[32minfo\x1b[0m: Hooks[0]\n      Received {GOOD}"))[1..], [GOOD]);
    assert_eq!(read(format!("{GOOD} words")), [GOOD, "in:1:10: not JSON: expected value"]);
    assert_eq!(read(format!("got {GOOD} and [also {GOOD}]")), [GOOD, "in:1:14: not JSON: expected value"]);
}

#[test]
fn a_broken_payload_gives_one_message_with_its_place() {
    for (text, message) in [
        (r#"é: {"a" 1} done"#, "in:1:9: not JSON: expected `:`"),
        ("got: {\n  \"a\": 1\n  \"b\": [\n    {\"c\": 1}\n  ]\n}", "in:3:3: not JSON: expected `,` or `}`"),
        ("got: {\n  \"a\":", "in:2:7: not JSON: the text ends while parsing a value"),
        (r#"got: {"a":{}},"b":{"c":1}}"#, "in:1:14: not JSON: trailing characters"),
        ("got: {'a': 1}", "in:1:7: not JSON: key must be a string; JSON strings take double quotes"),
        (
            "web | {\nweb |   \"a\": [\nweb |     {\"b\": 1}\nweb |   ]\nweb | }",
            "in:2:1: not JSON: key must be a string",
        ),
    ] {
        for prefix in PREFIXES {
            assert_eq!(read(format!("{text}\n{prefix}{GOOD}")), [message, GOOD], "{prefix}");
        }
    }
    let cut_array = read(format!("got: [{GOOD},\ngot: {GOOD}"));
    assert_eq!(cut_array, [GOOD, "in:1:16: not JSON: the text ends while parsing a list", GOOD]);
}

#[test]
fn a_record_cut_anywhere_costs_only_itself() {
    for whole in [NESTED, &pretty(NESTED)] {
        for (cut, prefix) in (1..whole.len()).flat_map(|cut| PREFIXES.map(|prefix| (cut, prefix))) {
            let text = format!("{prefix}{}\n{prefix}{}\n{prefix}{GOOD}\n", &whole[..cut], pretty(GOOD));
            let found = read(&text);
            let last_line = whole[..cut].trim_end().lines().count();
            assert!(found[0].starts_with(&format!("in:{last_line}:")), "{text}{found:?}");
            assert_eq!(found[1..], [GOOD, GOOD], "{text}");
        }
    }
}

#[test]
fn the_rest_of_a_document_is_no_prefix() {
    let objects = |found: Vec<String>| found.into_iter().filter(|found| found.starts_with('{')).collect::<Vec<_>>();
    for whole in [NESTED, &NESTED.replace("\":", "\" : "), &pretty(NESTED)] {
        // A rest that starts with `[` is a top-level array, whose items are payloads.
        for rest in (1..whole.len()).map(|cut| &whole[cut..]).filter(|rest| !rest.trim_start().starts_with('[')) {
            let verbatim = objects(read_with(rest, Settings::default().verbatim()));
            assert!(objects(read(rest)).iter().all(|object| verbatim.contains(object)), "{rest}");
        }
    }
    for text in [
        "{a: G}",
        "{'a': G}",
        "got: { a: G }",
        "got: { a: 1,\n  b: G\n}",
        "got: {\n  a: G\n}",
        "{\na: G\n}",
        "a: G,\n",
        "a: G}",
        "ata\":G",
    ] {
        let found = read(text.replace('G', GOOD));
        assert!(matches!(&found[..], [fault] if fault.starts_with("in:")), "{text}{found:?}");
    }
    assert!(read(format!("{{a:1}} {GOOD}"))[0].starts_with("in:1:2:"));
}

#[test]
fn verbatim_documents_have_no_prefix() {
    let found = read_with(format!("got: {GOOD}\n{GOOD}"), Settings::default().verbatim());
    assert_eq!(found, ["in:1:1: not JSON: expected value", GOOD]);
}

#[test]
fn the_limits_count_the_payload_alone() {
    let settings = Settings::new(Options::new().with_max_bytes(GOOD.len()));
    let found = read_with(format!("Received: {NESTED} done\nReceived: {GOOD} done"), settings);
    assert_eq!(found, ["in:1:11: the payload is larger than the limit of 8 bytes", GOOD]);
}

#[test]
fn a_record_is_answered_at_the_end_of_its_line() {
    let (pipe, mut writer) = io::pipe().unwrap();
    let (mut reader, mut batch) = (Reader::of_stream("in", pipe, Settings::default()), Batch::default());
    for text in [GOOD, &pretty(GOOD), "no payload", GOOD] {
        writeln!(writer, "got: {text}").unwrap();
        assert!(reader.fill(&mut batch));
        assert_eq!(batch.frames.len(), 1, "{text}");
    }
}

#[test]
fn any_log_gives_the_same_however_it_arrives() {
    let pieces =
        ["got: ", "[1] ", GOOD, "{", "}", "[", "]", "\"", "\"a\":", "'", ",", "\n", "\n", "  ", "\\", "\x1b", "\r"];
    let mut rng = Rng::with_seed(3);
    for _ in 0..3000 {
        let text: String = (0..rng.usize(1..24)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        assert!(!read(&text).is_empty(), "{text:?}");
    }
}

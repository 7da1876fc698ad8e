//! A fault costs one document, and gives one message.

use std::io::{self, Read};

use wahook_runtime::Options;

use super::{GOOD, pretty, quoted, read, read_with};
use crate::decode::READ_SIZE;
use crate::{Batch, Reader, Settings};

const RICH: &str = r#"{"a": "é😀\n\u00e9", "b": [{"c": -1.5e3}, {"d": [true, null]}], "e": {"f": {}}}"#;

#[test]
fn a_line_cut_anywhere_costs_only_itself() {
    let in_a_string = quoted(RICH);
    // An indented line after a lone `{` belongs to it.
    for (whole, good, shortest) in [(RICH, GOOD, 1), (&in_a_string, r#""{\"ok\":1}""#, 1), (RICH, r#" {"ok":1}"#, 2)] {
        for (cut, at) in (shortest..whole.len()).flat_map(|cut| (0..4).map(move |at| (cut, at))) {
            let mut lines = vec![good.as_bytes(); 3];
            lines.insert(at, &whole.as_bytes()[..cut]);
            let mut found = read(lines.join(&b'\n'));
            let context = format!("{found:?} from {}", String::from_utf8_lossy(lines[at]));
            assert!(found.remove(at).starts_with(&format!("in:{}:", at + 1)), "{context}");
            assert_eq!(found, [GOOD; 3], "{context}");
        }
    }
}

#[test]
fn each_of_several_bad_lines_gets_its_message() {
    let found = read(format!("{{\"a\":\n{{\"b\":[\n{{\"c\n2026-01-01 started\nnot json\n{GOOD}\n"));
    let lines: Vec<_> = found.iter().filter_map(|found| found.strip_prefix("in:")?.split(':').next()).collect();
    assert_eq!(lines, ["1", "2", "3", "4", "5"]);
    assert_eq!(found.last().unwrap(), GOOD);
}

#[test]
fn a_pretty_document_without_any_one_character_gives_one_message() {
    let indented = pretty(RICH);
    let flat = indented.lines().map(str::trim_start).collect::<Vec<_>>().join("\n");
    // Without indentation, a missing comma between objects looks just like a cut-off document.
    for (whole, characters) in [(indented, "\":,}]"), (flat, "\":}]")] {
        for (at, _) in whole.match_indices(|character| characters.contains(character)) {
            let text = format!("{}{}\n{GOOD}\n", &whole[..at], &whole[at + 1..]);
            let found = read(&text);
            assert!(matches!(&found[..], [fault, good] if fault.starts_with("in:") && good == GOOD), "{text}{found:?}");
        }
    }
}

#[test]
fn messages_name_the_place_and_the_cause() {
    for (text, message) in [
        ("{\n  \"é\": 1\n  \"b\": [\n    {}\n  ]\n}", "in:3:3: not JSON: expected `,` or `}`"),
        ("{\n  \"a\": 1,\n}", "in:3:1: not JSON: trailing comma"),
        ("{\n  \"a\": {\n  }},\n  \"b\": 2\n}", "in:3:5: not JSON: trailing characters"),
        ("{\n  \"a\":", "in:2:7: not JSON: the text ends while parsing a value"),
        ("  \"a\": {\n    \"b\": 1\n  }\n}", "in:1:6: not JSON: trailing characters"),
        ("{\"a\": tru}", "in:1:10: not JSON: expected ident"),
        ("{'a': 1}", "in:1:2: not JSON: key must be a string; JSON strings take double quotes"),
        ("```json", "in:1:1: not JSON: expected value; remove the Markdown code fence"),
        ("{\n  // why\n  \"a\": 1\n}", "in:2:3: not JSON: key must be a string; JSON has no comments"),
        ("{“a”: 1}", "in:1:2: not JSON: key must be a string; replace the typographic quotes with straight ones"),
        (r#""{\"a\" 1}""#, "in:1:1: not JSON: expected `:` at line 1, column 6 of this string"),
        (r#"{"body":"?","isBase64Encoded":true}"#, "in:1:9: not JSON: the body is marked as base64, but is not"),
    ] {
        assert_eq!(read(format!("{text}\n{GOOD}")), [message, GOOD]);
    }
}

#[test]
fn a_fault_in_an_array_costs_one_item() {
    for (text, message) in [
        (r#"[G,{"a":1,},G]"#, "in:1:18: not JSON: trailing comma"),
        ("[\n  G,\n  {\n    \"a\": [\n  },\n  G\n]", "in:5:3: not JSON: expected value"),
        ("[\nG,\n{\"a\":\"cut\nG\n]", "in:3:10: not JSON: the text ends while parsing a string"),
        ("[G\nG]", "in:1:10: not JSON: expected `,` or `]`"),
        ("[G,\n[G]", "in:1:11: not JSON: the text ends while parsing a list"),
        ("G,\nG,\n", "in:1:9: not JSON: expected a value, found a comma"),
    ] {
        assert_eq!(read(text.replace('G', GOOD)), [GOOD, message, GOOD]);
    }
    assert_eq!(read(format!("[{GOOD},]")), [GOOD, "in:1:11: not JSON: trailing comma"]);
    assert_eq!(read(format!("[{GOOD}\n")), [GOOD, "in:1:10: not JSON: the text ends while parsing a list"]);
}

#[test]
fn other_encodings_and_formats_are_named() {
    let found = read(b"{\"a\":\"caf\xe9\"}\n{\"ok\":1}");
    assert!(found[0].starts_with("in:1:10: the text is not UTF-8: its encoding may be Latin-1"), "{found:?}");
    assert_eq!(found[1..], [GOOD]);
    for (bytes, name) in [(&b"\x1f\x8b\x08\0"[..], "gzip"), (b"PK\x03\x04", "zip"), (b"\x7fE\x02\x01\n\0", "binary")] {
        assert!(matches!(&read(bytes)[..], [message] if message.contains(name)), "{name}");
    }
    assert_eq!(read(b"{\n  \"cut,\n\x8908\"\n}"), ["in:2:8: not JSON: the text ends while parsing a string"]);
    assert!(matches!(&read(b"a long first line\x01\n{}")[..], [message] if message.contains("binary")));
    assert_eq!(read(b"started\nstray \x01\n{\"ok\":1}").last().unwrap(), GOOD);
    for empty in ["", " \n", "\n\u{c}\n", "\u{feff}", "[]"] {
        assert_eq!(read(empty), ["in: the input is empty: it holds no payload"]);
    }
}

#[test]
fn reading_goes_on_after_a_payload_over_a_limit() {
    let settings = Settings::new(Options::new().with_max_bytes(30).with_max_depth(3));
    let large = format!(r#"{{"a":["{}"]}}"#, r#"}\""#.repeat(20));
    for (refused, cause) in [
        (large.as_str(), "larger than the limit of 30 bytes"),
        (&pretty(&large), "larger than the limit of 30 bytes"),
        (&quoted(&large), "larger than the limit of 30 bytes"),
        (r#"{"a":[{"b":[]}]}"#, "deeper than the limit of 3 levels"),
    ] {
        for text in [format!("{refused}\n{GOOD}"), format!("{refused}{GOOD}"), format!("[{refused},{GOOD}]")] {
            let found = read_with(&text, settings);
            assert!(matches!(&found[..], [fault, good] if fault.ends_with(cause) && good == GOOD), "{text}{found:?}");
        }
    }
    assert_eq!(read_with(format!("{}\n{GOOD}", &large[..50]), settings)[1..], [GOOD]);
    assert_eq!(read_with("[[[]]]", settings), ["[[]]"]);
    assert_eq!(read_with("[[[[]]]]", settings), ["in:1:4: the payload is nested deeper than the limit of 3 levels"]);
    let exact = format!(r#"{{"a":["{}"]}}"#, "x".repeat(20));
    assert_eq!(read_with(&exact, settings), [exact]);
}

#[test]
fn the_excess_is_not_held() {
    let endless = io::repeat(b'x').take(40 * READ_SIZE as u64);
    let stream = b"{\"a\":\"".chain(endless).chain(&b"\"}\n{}\n"[..]);
    let mut reader = Reader::of_stream("in", stream, Settings::new(Options::new().with_max_bytes(1000)));
    let (mut batch, mut accepted) = (Batch::default(), Vec::new());
    while reader.fill(&mut batch) {
        assert!(batch.text.as_bytes().len() <= 2 * READ_SIZE);
        batch.for_each(|item| accepted.push(item.is_ok()));
    }
    assert_eq!(accepted, [false, true]);
}

//! Form-encoded bodies among other payloads.

use wahook_runtime::Options;

use super::{outcomes, read, read_with};
use crate::{Reader, Settings};

const OBJECT: &str = r#"{"a":"1 2","b":""}"#;

fn with_forms(text: &str) -> Vec<String> {
    read_with(text, Settings::new(Options::new().with_max_bytes(64)).with_forms())
}

#[test]
fn a_form_is_a_payload_on_its_line_or_in_a_wrapper() {
    let text = "a=1+2&b=\r\n{\"n\":1}\na=1+2&b=\n{\"headers\":{},\"body\":\"a=1+2&b=\"}\n\"a=1+2&b=\"\na=1+2&b=";
    assert_eq!(with_forms(text), [OBJECT, r#"{"n":1}"#, OBJECT, OBJECT, OBJECT, OBJECT]);
    assert!(read("a=1+2&b=")[0].contains("not JSON"));
}

#[test]
fn other_lines_are_read_as_without_forms() {
    for line in ["NAME=value", "level=info msg=a&b", "https://example.com/?a=1&b=2", "aGk=", "a=1&b={\"n\":1}", "12"] {
        assert_eq!(with_forms(line), read(line), "{line}");
    }
}

#[test]
fn a_faulty_line_costs_no_other() {
    let found = with_forms(&format!("a=1&b={}\na=1+2&b=\nsome words\na=1+2&b=\n{{\"cut\":\na=1+2&b=", "x".repeat(99)));
    assert_eq!(found[0], "in:1:1: the payload is larger than the limit of 64 bytes");
    assert_eq!([&found[1], &found[3], &found[5]], [OBJECT; 3]);
}

#[test]
fn a_form_file_is_found_and_read_leniently() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("one.form"), "a=olá 1\n").unwrap();
    assert_eq!(outcomes(Reader::new(&[folder.path()], Settings::default().with_forms())), [r#"{"a":"olá 1"}"#]);
}

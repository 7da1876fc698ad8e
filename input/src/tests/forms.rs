//! The forms in which people save payloads.

use std::io::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::{pretty, quoted, read, read_with};
use crate::{Batch, Reader, Settings};

const A: &str = r#"{"event":"a","text":"é😀 \"}\\"}"#;
const B: &str = r#"{"event":"b","list":[{"n":1},{"n":true}]}"#;

#[test]
fn every_layout_gives_the_same_payloads() {
    let (a, b) = (pretty(A), pretty(B));
    let flat = b.lines().map(str::trim_start).collect::<Vec<_>>().join("\n");
    for text in [
        format!("{A}\n{B}"),
        format!("\n\n{A}\n  \n\t{B}\n\n"),
        format!("{A}\r\n{B}\r\n"),
        format!("{A}\r{B}\r"),
        format!("{A}{B}"),
        format!("{a}{b}"),
        format!("{a}\n{b}\n").replace('\n', "\r\n"),
        format!("{A}\n{flat}"),
        format!("{A}\n{}\n]}}", B.trim_end_matches("]}")),
        format!("\u{feff}{A}\n\u{feff}{b}"),
        format!("\x1e{A}\n\x1e{B}\n\x1a"),
        format!("[{A},{B}]"),
        format!("[\n{A},\n{B}\n]\n"),
        format!("[{A}]\n[]\n[{B}]\n"),
        pretty(&format!("[{A},{B}]")),
    ] {
        assert_eq!(read(&text), [A, B], "{text}");
    }
    assert_eq!(read(format!("{A} {B}\n{A}\n")), [A, B, A]);
    assert_eq!(read(format!("{}\n{A}\n", "{}".repeat(3000))).len(), 3001);
}

#[test]
fn strings_and_wrappers_are_taken_off() {
    let base64 = BASE64_STANDARD.encode(A);
    for text in [
        quoted(A),
        quoted(&pretty(A)),
        quoted(&quoted(A)),
        quoted(&format!("[{A}]")),
        format!("[{}]", quoted(A)),
        format!(r#"{{"body":{A}}}"#),
        format!(r#"{{"at":1,"body":{}}}"#, quoted(A)),
        format!(r#"{{"type":"request","headers":{{}},"body":{A}}}"#),
        format!(r#"[{{"method":"POST","body":[{A}]}}]"#),
        format!(r#"{{"body":"{base64}","isBase64Encoded":true}}"#),
        quoted(&format!(r#"{{"body":{}}}"#, quoted(A))),
    ] {
        assert_eq!(read(&text), [A], "{text}");
    }
}

#[test]
fn a_payload_keeps_a_body_of_its_own() {
    for text in [r#"{"body":"Hello"}"#, r#"{"body":{"text":"Hi"},"event":"a"}"#, r#"{"body":"{}","type":"a"}"#] {
        assert_eq!(read(text), [text]);
    }
    let settings = Settings::default().recognizing(|document| document.root().get("mine").exists());
    let payload = r#"{"body":{"text":2},"method":"sms","mine":1}"#;
    assert_eq!(read_with(payload, settings), [payload]);
    assert_eq!(read_with(r#"{"event":"logged","body":{"mine":2}}"#, settings), [r#"{"mine":2}"#]);
}

#[test]
fn verbatim_documents_stay_as_they_are() {
    let documents = ["[1,2]", "[]", r#""{}""#, r#"{"body":{},"headers":{}}"#, "-1.5", "null"];
    assert_eq!(read_with(documents.join("\n"), Settings::default().verbatim()), documents);
}

#[test]
fn wide_encodings_are_read_with_or_without_a_mark() {
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}{A}\r\n{mark}{B}");
        let encodings: [Vec<u8>; 4] = [
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        ];
        for bytes in encodings {
            assert_eq!(read(bytes), [A, B]);
        }
    }
    let half_an_emoji = [0x22, 0, 0x3D, 0xD8, 0x22, 0];
    assert_eq!(read(half_an_emoji), ["\"\u{fffd}\""]);
}

#[test]
fn payloads_and_their_values_know_their_place() {
    let text = format!("{B}\r\n[\"é\", {{\"body\":\r{}}},\n  {}]", pretty(B), quoted(&pretty(B)));
    let mut places = Vec::new();
    Reader::of_stream("in", io::Cursor::new(text), Settings::default()).for_each(|payload| {
        let payload = payload.unwrap();
        places.push(format!("{} {}", payload.place(), payload.place_of("/list/1/n")));
    });
    assert_eq!(places, ["1:1 1:35", "2:2 2:2", "3:1 10:12", "14:3 14:3"]);
}

#[test]
fn a_pipe_is_answered_while_it_is_open() {
    let (pipe, mut writer) = io::pipe().unwrap();
    let (mut reader, mut batch) = (Reader::of_stream("in", pipe, Settings::default()), Batch::default());
    for text in ["{}\n".to_owned(), A.to_owned(), pretty(B), "\n{\"cut\n".to_owned(), format!("[{A}"), format!(",{B}")]
    {
        writer.write_all(text.as_bytes()).unwrap();
        assert!(reader.fill(&mut batch));
        let mut count = 0;
        batch.for_each(|_| count += 1);
        assert_eq!(count, 1, "{text}");
    }
}

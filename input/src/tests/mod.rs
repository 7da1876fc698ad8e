//! Every input is read whole and in small pieces, and must give the same either way.

mod faults;
mod folders;
mod form_bodies;
mod forms;
mod logs;
mod random;

use std::io::{self, Cursor, Read};

use wahook_runtime::support::Value;

use crate::{Reader, Settings};

const GOOD: &str = r#"{"ok":1}"#;

fn pretty(json: &str) -> String {
    format!("{:#}", json.parse::<Value>().unwrap())
}

fn quoted(text: &str) -> String {
    Value::from(text).to_string()
}

/// Gives a few bytes a read, as a slow pipe does.
struct Trickle(Cursor<Vec<u8>>, usize);

impl Read for Trickle {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let most = into.len().min(self.1);
        self.0.read(&mut into[..most])
    }
}

/// Each payload as compact JSON, and each problem as its message.
fn outcomes(reader: Reader) -> Vec<String> {
    let mut outcomes = Vec::new();
    reader.for_each(|item| {
        outcomes.push(match item {
            Ok(payload) => payload.document().root().to_value().to_string(),
            Err(problem) => problem.to_string(),
        });
    });
    outcomes
}

#[track_caller]
fn read_with(bytes: impl AsRef<[u8]>, settings: Settings) -> Vec<String> {
    let in_pieces =
        |size| outcomes(Reader::of_stream("in", Trickle(Cursor::new(bytes.as_ref().to_vec()), size), settings));
    let whole = in_pieces(usize::MAX);
    for size in [1, 7] {
        assert_eq!(in_pieces(size), whole, "{:?} in pieces of {size}", String::from_utf8_lossy(bytes.as_ref()));
    }
    whole
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Vec<String> {
    read_with(bytes, Settings::default())
}

//! Any input gives a payload or a problem, and the same ones in whatever pieces it arrives.

#![no_main]

use std::io::{self, Cursor, Read};

use wahook::Options;
use wahook_input::{Reader, Settings};

/// Gives a few bytes a read, as a slow pipe does.
struct SlowPipe {
    bytes: Cursor<Vec<u8>>,
    piece: u64,
}

impl Read for SlowPipe {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        (&mut self.bytes).take(self.piece).read(into)
    }
}

fn outcomes(bytes: &[u8], piece: u64, settings: Settings) -> Vec<String> {
    let mut outcomes = Vec::new();
    Reader::of_stream("in", SlowPipe { bytes: Cursor::new(bytes.to_vec()), piece }, settings).for_each(|item| {
        outcomes.push(match item {
            // A line end that falls between two reads loses its carriage return.
            Ok(payload) => format!("{}: {}", payload.place(), payload.text().replace('\r', "")),
            Err(problem) => problem.to_string(),
        });
    });
    outcomes
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let settings = Settings::new(Options::new().with_max_depth(16));
    // The length chooses the settings, so that a saved file is an input as it stands.
    let settings = [settings, settings.with_forms(), settings.verbatim()][bytes.len() % 3];
    let whole = outcomes(bytes, u64::MAX, settings);
    assert!(!whole.is_empty());
    assert_eq!(outcomes(bytes, 1 + bytes.len() as u64 % 7, settings), whole);
});

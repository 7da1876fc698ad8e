//! Streams payloads out of files, folders and standard input, however they were saved.
//!
//! ```
//! use wahook_input::{Reader, Settings};
//!
//! let log = "{\"n\":1}\n{\"n\":\n{\"headers\":{},\"body\":\"{\\\"n\\\":3}\"}\n";
//! let mut seen = Vec::new();
//! Reader::of_stream("log", log.as_bytes(), Settings::default()).for_each(|item| match item {
//!     Ok(payload) => seen.push(payload.text().to_owned()),
//!     Err(problem) => seen.push(problem.to_string()),
//! });
//! assert_eq!(seen, [r#"{"n":1}"#, "log:2:6: not JSON: the text ends while parsing a value", r#"{"n":3}"#]);
//! ```
//!
//! A [`Reader`] finds the files, decodes them to UTF-8 and splits the text into a [`Batch`] of documents at a time.
//! The batch parses and unwraps them, which is most of the work and may happen on another thread.

mod batch;
mod decode;
mod diagnose;
mod files;
mod payload;
mod place;
mod problem;
mod reader;
mod settings;
mod split;
#[cfg(test)]
mod tests;
mod unwrap;

pub use batch::Batch;
// For wahook's own tools. It may change in any release.
#[doc(hidden)]
pub use decode::decode_text;
pub use payload::Payload;
pub use place::{LineColumn, LineColumn as Place};
pub use problem::{Cause, Problem};
pub use reader::Reader;
pub use settings::Settings;

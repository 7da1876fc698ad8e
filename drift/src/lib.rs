//! Finds what a provider sends or documents that its schemas do not describe.
//!
//! A [`Report`] compares payloads with a [`Schema`], one at a time. With the feature `sync`, the module `sync` does
//! the same for docs pages and OpenAPI files, and edits the schema files to match. With the feature `diff`, the module
//! `diff` compares two versions of a schema folder.
//!
//! ```
//! use wahook_drift::{Kind, Location, Report, Schema};
//!
//! let schema = Schema::from_bundle("acme", r#"{ "properties": { "id": { "type": "string" } } }"#)?;
//! let mut report = Report::default();
//! report.add(&schema, &serde_json::json!({ "id": "1", "note": "private" }), &Location::line("calls.json", 1));
//!
//! let difference = report.differences().next().unwrap();
//! assert_eq!((difference.kind, difference.pointer), (Kind::NewField, "/note"));
//! # Ok::<(), wahook_drift::Error>(())
//! ```

// What a mismatch says of its place in the schemas is read only by the code that edits them.
#![cfg_attr(not(feature = "sync"), allow(dead_code))]

#[cfg(feature = "command")]
#[doc(hidden)]
pub mod command;
mod compare;
#[cfg(feature = "diff")]
pub mod diff;
mod error;
mod privacy;
mod report;
mod schema;
#[cfg(feature = "sync")]
pub mod sync;

pub use error::Error;
pub use report::{Difference, Kind, Location, Report};
pub use schema::Schema;

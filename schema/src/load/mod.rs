//! Stage 1: paths in, JSON out, with the line of every value for the problems that later stages find in it.
//!
//! ```
//! use wahook_schema::load::{Files, Place, Sources};
//!
//! let files = Files::in_memory([("a.json".into(), "{\n  \"type\": \"text\"\n}".into())]);
//! let mut sources = Sources::with_files(".".as_ref(), files);
//! let file = sources.read_named("a.json".as_ref(), "create it").unwrap();
//!
//! sources.report(&Place::root(file).join("type"), "no such type", "write `string`");
//! assert_eq!(sources.problems().to_string(), "a.json:2 at /type: no such type\n  help: write `string`");
//! ```

// Each module needs only those before it.
pub(crate) mod files;
mod lines;
pub(crate) mod meta_schemas;
mod place;
mod yaml;

pub(crate) mod sources;

mod draft;
mod object;

mod schemes;

mod manifest;
mod settings;

pub use draft::Draft;
pub use files::{Files, entries, json_files, normalize};
pub use manifest::{Answers, MANIFEST, Manifest};
pub(crate) use place::FEW;
pub use place::{FileId, Place, member};
pub use schemes::{AlgorithmHeader, Hmac, Proof, Scheme};
pub use settings::Settings;
pub use sources::Sources;
pub use wahook_runtime::support::pointer::unescape;

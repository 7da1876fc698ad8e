//! Turns JSON Schema files into Rust types, validators and webhook mappings for `wahook`.
//!
//! `wahook::provider!`, `wahook::types!` and `cargo xtask generate` are thin shells over [`Generator`]. So is a build
//! script:
//!
//! ```no_run
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! wahook_codegen::Generator::new().provider("schemas/acme")?.write_to_out_dir("acme.rs")?;
//! # Ok(())
//! # }
//! ```
//!
//! The crate then says `mod acme { include!(concat!(env!("OUT_DIR"), "/acme.rs")); }`.

// Each group needs only those before it, and `wahook-schema`'s stages, load and resolve.
mod name;
mod parallel;

mod units;

mod lower;
mod mapping;

mod plan;

mod emit;

mod authorship;
mod catalog;
mod summary;

mod generator;

#[doc(hidden)]
pub mod output;

pub use catalog::Catalog;
pub use generator::{Generator, Module};
pub use name::can_name_provider;
pub use wahook_schema::{Draft, Problem, Problems};
// For the repository's own tools.
#[doc(hidden)]
pub use {
    emit::markdown_code,
    mapping::{Entry, Mappings, family, program},
    summary::{ProviderSummary, Summary},
    wahook_schema::problem::printable,
};

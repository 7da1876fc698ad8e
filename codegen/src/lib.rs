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

// The stages that follow `wahook-schema`, in their order. All problems are found before `emit`, which cannot fail.
mod lower;
mod mapping;
mod name;

mod emit;

mod catalog;
mod generator;
mod plan;
mod summary;

pub use catalog::Catalog;
pub use generator::{Generator, Module};
pub use name::can_name_provider;
pub use wahook_schema::{Draft, Problem, Problems};
// For the repository's own tools.
#[doc(hidden)]
pub use {emit::markdown_code, summary::Summary, wahook_schema::problem::printable};

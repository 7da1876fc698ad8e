//! Brings a provider's schema files in line with docs pages, payloads and OpenAPI files.
//!
//! [`Inputs`] and a schema folder go in. Out comes a [`Plan`], with a report and the edited files.
//!
//! ```no_run
//! use wahook_drift::sync::{Inputs, Plan};
//!
//! let plan = Plan::sync("schemas".as_ref(), "acme", &Inputs::read(&["page.md", "captured.jsonl"], None)?)?;
//! print!("{}", plan.report());
//! plan.write()?;
//! # Ok::<(), wahook_drift::Error>(())
//! ```
//!
//! A plan compares the inputs with the schemas and edits a copy in memory, until a comparison finds nothing. So a
//! second run has nothing to do. Only then does [`Plan::write`] touch the files.

// No module needs one of a later group. The tools of all stages:
mod conventions;
mod edit;
mod example;
mod guess;
mod infer;
mod invent;
mod loosen;
mod sample;

// 1. Read.
mod input;
mod openapi;
mod page;

// 2. Compare.
mod survey;

// 3. Edit and verify.
mod finish;
mod new_examples;
mod question;
mod repair;
mod scaffold;
mod sort;

// The loop over 2 and 3.
mod plan;

pub use self::input::Inputs;
pub use self::plan::{Change, Plan};
pub use self::question::Question;
pub use self::sample::Note;

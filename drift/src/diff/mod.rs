//! Two versions of a schema folder in; out, what changed, what that means for receivers and for Rust source, and the
//! version bump that it needs.
//!
//! ```no_run
//! let diff = wahook_drift::diff::Diff::new("schemas".as_ref(), Some("v0.1.0"))?;
//! println!("{}", diff.to_text());
//! # Ok::<(), wahook_drift::diff::Error>(())
//! ```

mod bump;
mod change;
mod effects;
mod error;
#[doc(hidden)]
pub mod git;
mod payload;
mod render;
mod rust;
mod versions;

pub use self::bump::Bump;
pub use self::change::{Change, Impact, Kind, RustChange};
pub use self::error::Error;
pub use self::versions::Diff;

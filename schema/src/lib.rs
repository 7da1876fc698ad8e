//! What a JSON Schema means: the one model that `wahook`'s generator and tools share.
//!
//! Only the items listed here are stable. The hidden modules serve `wahook`'s own crates, and may change in any
//! release.

// Each module needs only those before it.
#[doc(hidden)]
pub mod problem;

#[doc(hidden)]
pub mod load;

#[doc(hidden)]
pub mod resolve;

#[doc(inline)]
pub use load::Draft;
#[doc(hidden)]
pub use load::Settings;
#[doc(inline)]
pub use problem::{Problem, Problems};

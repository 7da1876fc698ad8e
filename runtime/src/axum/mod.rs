//! Verified events in an axum server: a ready [`route`], the [`Verified`] extractor, and the
//! [`handshake`] that some providers ask for first.
//!
//! The answer steers the provider's retries:
//!
//! | Request | Status |
//! |---|---|
//! | Bad, stale or missing signature; the body is never parsed | 401, or for a missing one what the manifest says |
//! | Over the size limit, refused while reading | 413 |
//! | The body does not arrive in time | 408 |
//! | Signed, but not JSON | 400 |
//! | Signed JSON, even with `unknown` or `invalid` events | 200, after the handler succeeded |
//! | The handler failed or panicked | 500 |

mod extract;
mod handshake;
mod rejection;
mod route;

pub use extract::Verified;
pub use handshake::handshake;
pub use rejection::Rejection;
pub use route::route;

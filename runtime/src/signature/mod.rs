//! Who sent a payload: signatures and tokens, in the schemes that providers declare.
//!
//! [`Definition::receive`](crate::Definition::receive) checks a request and gives its events. A [`Receiver`] does
//! the same with a scheme, a public URL, limits and a clock of your choice.

#[cfg(feature = "auth")]
mod auth;
mod claim;
mod error;
mod method;
mod receiver;
mod request;
mod scheme;
mod secrets;

pub use error::{EmptySecret, ReceiveError, SignatureError};
#[doc(hidden)]
pub use method::{Algorithm, AlgorithmHeader, Hmac, Method};
pub use receiver::Receiver;
pub use scheme::Scheme;
pub use secrets::Secrets;

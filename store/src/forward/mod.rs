//! Sends stored events to an application.

mod dispatcher;
mod endpoint;
mod forwarder;
mod pace;
mod retries;
mod signer;
mod tally;

pub use forwarder::Forwarder;
pub use tally::Attempts;

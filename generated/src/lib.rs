//! Reads the webhooks of WhatsApp providers into one event model.
//!
//! ```
//! # #[cfg(feature = "whatisup")] {
//! use wahook::{Data, Provider};
//!
//! let body = br#"{
//!     "event": "message.received", "event_id": "evt_1", "api_version": "2026-04", "channel_id": "inst_1",
//!     "occurred_at": "2026-05-01T12:00:01Z",
//!     "data": { "from": "15550100002@s.whatsapp.net", "body": "Hello", "received_at": "2026-05-01T12:00:00Z" }
//! }"#;
//!
//! let events = Provider::detect(body)?.normalize(body)?;
//! let Data::MessageReceived(message) = &events[0].data else { panic!("not a message") };
//! assert_eq!((message.sender(), message.text()), (Some("+15550100002"), Some("Hello")));
//! # }
//! # Ok::<(), wahook::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Handle all providers alike | [`Provider::normalize`], which gives [`Event`]s and loses none |
//! | Check who sent a request first | [`Provider::receive`], or the module `axum` with the feature of that name |
//! | Learn what is wrong with a payload | [`Provider::validate`] |
//! | Reach a field that only one provider has | `Webhook::parse` in that provider's module |
//! | Add a provider, or make types from any schema | `provider!` and `types!`, with the feature `macros` |
//!
//! Each provider is a cargo feature, and all are on by default.

mod provider;
#[rustfmt::skip]
mod providers;
mod receive;

pub use provider::UnknownProvider;
pub use providers::*;
#[cfg(feature = "macros")]
pub use wahook_macros::{provider, types};
#[cfg(feature = "axum")]
pub use wahook_runtime::axum;
#[doc(hidden)]
pub use wahook_runtime::support;
pub use wahook_runtime::{
    Data, DateTime, Definition, Error, Event, EventInfo, Json, Loose, Normalize, Options, ParseValid, Position,
    ReceiveError, Receiver, Secrets, SignatureError, Text, Timestamp, Violation, http, model, signature,
};

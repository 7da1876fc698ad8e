//! Stage 3: a place in the schemas in, a Rust name out.
//!
//! The property `replyTo` of `message.json` gives the field `reply_to`, the type `MessageReplyTo` and the validator
//! `check_message_reply_to`. So adding a sibling does not shift a name. Where two things want one name, the first
//! keeps it. The other gets one that is made from its own spelling if it is public, and a number if it is private.

mod identifiers;
mod namespace;
mod places;
mod requested;
mod words;

pub use identifiers::can_name_provider;
pub(crate) use identifiers::{ident, is_taken_module, is_type_name, of_root};
pub(crate) use namespace::Namespace;
pub(crate) use places::{branch_label, of_schema, of_union};
pub(crate) use requested::{check_provider, check_requested, requested, requested_variant};
pub(crate) use words::{Case, spelled_out};

//! The built-in providers, through the `wahook` crate.

mod dialog360;
mod differential;
mod examples;
mod faults;
mod fresh;
mod gupshup;
mod ids;
mod limits;
mod match_keys;
mod meanings;
mod mutations;
mod payloads;
mod public_types;
mod unread;
mod z_api;

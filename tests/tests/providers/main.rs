//! The built-in providers, through the `wahook` crate.

mod detection;
mod dialog360;
mod differential;
mod evolution;
mod examples;
mod faults;
mod fresh;
mod gupshup;
mod ids;
mod infobip;
mod limits;
mod match_keys;
mod meanings;
mod mutations;
mod payloads;
mod public_types;
mod twilio;
mod unread;
mod vonage;
mod waha;
mod z_api;

//! `diff`, on small schema folders made for each test.

mod effects;
mod history;
mod output;
mod payloads;
mod reports;
mod rust;
mod support;

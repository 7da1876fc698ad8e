//! All that differs between SQLite and PostgreSQL. The rest of the crate writes SQL that both understand.

mod address;
mod connection;
mod file;
mod migrate;
mod session;

pub(crate) use address::Address;
pub(crate) use connection::{Row, Value};
pub(crate) use migrate::{IfMissing, prepare};
pub(crate) use session::{Access, Database, Transaction};

//! How values are written in the tables.

use std::borrow::Cow;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use sha2::{Digest, Sha256};
use wahook_runtime::Event;
use wahook_runtime::model::EventId;

use crate::error::Error;

/// A larger body is read alone, when it is needed, so that a page of rows stays small.
pub(crate) const SMALL_BODY: &str = "CASE WHEN octet_length(body) <= 32768 THEN body END";

/// A digest, so that any key fits an index. Two keys that collide share a queue, which keeps the order of both.
pub(crate) fn conversation(key: &str) -> i64 {
    leading_number(&Sha256::digest(key))
}

/// An event that is about no chat waits for no other.
pub(crate) fn conversation_of(event: &Event) -> i64 {
    event.conversation_key().map_or_else(|| leading_number(event.id.as_bytes()), |key| conversation(&key))
}

fn leading_number(digest: &[u8]) -> i64 {
    digest.iter().take(8).fold(0, |number, byte| (number << 8) | i64::from(*byte))
}

/// PostgreSQL's text cannot hold NUL. JSON has it escaped, so a body needs none of this.
pub(crate) fn name(text: &str) -> Cow<'_, str> {
    if text.contains('\0') { text.replace('\0', "\u{fffd}").into() } else { text.into() }
}

pub(crate) fn event_id(bytes: &[u8]) -> Result<EventId, Error> {
    let id = bytes.try_into().ok().and_then(|bytes| EventId::parse(&format!("{:032x}", u128::from_be_bytes(bytes))));
    id.ok_or_else(|| Error::Refused("a stored id is not 16 bytes long".to_owned()))
}

pub(crate) fn millis(duration: Duration) -> i64 {
    duration.as_millis().try_into().unwrap_or(i64::MAX)
}

pub(crate) fn unix_millis(time: SystemTime) -> i64 {
    time.duration_since(UNIX_EPOCH).map_or(0, millis)
}

pub(crate) fn time(unix_millis: i64) -> SystemTime {
    UNIX_EPOCH + Duration::from_millis(unix_millis.try_into().unwrap_or(0))
}

//! A `date-time` in a generated type.

use std::str::FromStr;

use crate::decode::{Decode, Decoded};
use crate::fault::Fault;
use crate::json::Node;
use crate::text::{named_schema, written_as};
use crate::{Error, Timestamp, Violation};

const NOT_A_TIME: &str = "is not a valid date-time";

/// An instant as it was written, with its offset and its precision. Two are equal when their texts are; to compare
/// instants, use [`Self::timestamp`].
///
/// ```
/// # use wahook_runtime::DateTime;
/// let time: DateTime = "2026-05-01T14:00:00+02:00".parse()?;
/// assert_eq!(time.as_str(), "2026-05-01T14:00:00+02:00");
/// assert_eq!(time.timestamp().to_string(), "2026-05-01T12:00:00Z");
/// # Ok::<(), wahook_runtime::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct DateTime {
    text: Box<str>,
    instant: Timestamp,
}

impl DateTime {
    fn read(text: &str) -> Option<Self> {
        // A `Timestamp` also reads an epoch, which is no date.
        let instant = Timestamp::parse(text).filter(|_| text.as_bytes().get(4) == Some(&b'-'))?;
        Some(Self { text: text.into(), instant })
    }

    /// The instant, which converts into a `SystemTime`.
    pub fn timestamp(&self) -> Timestamp {
        self.instant
    }

    /// The text as it stands in JSON.
    pub fn as_str(&self) -> &str {
        &self.text
    }
}

/// Reads RFC 3339. The offset may also be `+0200`, `+02` or missing, which means UTC.
impl FromStr for DateTime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text).ok_or_else(|| {
            let violation = Violation { pointer: String::new(), keyword: "format".into(), message: NOT_A_TIME.into() };
            Error::Invalid { violations: vec![violation], truncated: false }
        })
    }
}

impl From<Timestamp> for DateTime {
    fn from(instant: Timestamp) -> Self {
        Self { text: instant.to_string().into(), instant }
    }
}

impl Decode for DateTime {
    fn decode(node: Node<'_>) -> Decoded<Self> {
        Self::read(node.expect_str()?).ok_or_else(|| Fault::stated(node, "format", NOT_A_TIME))
    }
}

crate::__deserialize_by_decoding!(DateTime);
named_schema!(DateTime, { "type": "string", "format": "date-time" });
written_as!(DateTime: Display, Debug; |time| &time.text);

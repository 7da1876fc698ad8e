//! Why a request is refused. No message holds a secret, a signature or a value from the payload.

use std::fmt;

use http::StatusCode;

use crate::Error;

#[cfg(feature = "auth")]
pub(super) type Result<T> = std::result::Result<T, SignatureError>;

/// Why a request's sender is not proven.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum SignatureError {
    /// The request lacks the signature header.
    #[non_exhaustive]
    Missing {
        /// The header's name.
        header: &'static str,
        /// The answer that the provider wants: 401, or one that makes it send the request again.
        status: StatusCode,
    },
    /// The request lacks the token in its query or its body.
    #[non_exhaustive]
    NoToken {
        /// The name of the parameter or field.
        name: &'static str,
        /// As for [`Self::Missing`].
        status: StatusCode,
    },
    /// The request lacks basic authentication. Some senders add it only after an answer with `WWW-Authenticate`.
    NoLogin,
    /// The token or the login is none of the secrets.
    WrongToken,
    /// The signature header does not have the scheme's form.
    #[non_exhaustive]
    Malformed {
        /// The header's name.
        header: &'static str,
        /// What is wrong.
        reason: &'static str,
        /// The form that the scheme asks for.
        expected: String,
    },
    /// None of the secrets signed these bytes.
    Mismatch,
    /// The signature is genuine, but its time is too far from now, in either direction.
    #[non_exhaustive]
    Stale {
        /// The signed time, in Unix seconds.
        signed_at: i64,
        /// The clock's time, in Unix seconds.
        now: i64,
        /// How far apart the two may be.
        tolerance_seconds: u64,
    },
    /// The provider's manifest declares no signature, so there is nothing to check a request against.
    #[non_exhaustive]
    NoScheme {
        /// The provider's name.
        provider: &'static str,
    },
    /// The settings do not suit the scheme, such as one that signs the public URL when none is set.
    #[non_exhaustive]
    Unusable {
        /// What is wrong.
        reason: String,
    },
}

impl SignatureError {
    pub(super) fn unusable(reason: impl Into<String>) -> Self {
        Self::Unusable { reason: reason.into() }
    }
}

impl fmt::Display for SignatureError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoToken { name, .. } => write!(f, "the token `{name}` is missing"),
            Self::NoLogin => f.write_str("basic authentication is missing"),
            Self::WrongToken => f.write_str("the token or login is none of the secrets"),
            Self::Unusable { reason } => f.write_str(reason),
            Self::Missing { header, .. } => write!(f, "the {header} header is missing"),
            Self::Malformed { header, reason, expected } => {
                write!(f, "the {header} header is malformed: {reason}; expected {expected}")
            }
            Self::Mismatch => f.write_str("signature mismatch: another secret was used, or the body was changed"),
            Self::Stale { signed_at, now, tolerance_seconds } => {
                let (distance, side) = (signed_at.abs_diff(*now), if signed_at < now { "past" } else { "future" });
                write!(f, "stale signature: its time is {distance} s in the {side}; the limit is {tolerance_seconds} s")
            }
            Self::NoScheme { provider } => write!(f, "the manifest of {provider} declares no signature scheme"),
        }
    }
}

impl std::error::Error for SignatureError {}

/// Why a request gave no events.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReceiveError {
    /// The sender is not proven. The body was not parsed, unless the token lies in it.
    Signature(SignatureError),
    /// The body is over a limit, or is not JSON.
    Payload(Error),
}

impl ReceiveError {
    /// The status to answer with: 401, 413 or 400, and 500 for a fault in the settings. A provider's manifest may
    /// ask for another when the proof is missing.
    pub fn status(&self) -> StatusCode {
        match self {
            Self::Signature(SignatureError::NoScheme { .. } | SignatureError::Unusable { .. }) => {
                StatusCode::INTERNAL_SERVER_ERROR
            }
            Self::Signature(SignatureError::Missing { status, .. } | SignatureError::NoToken { status, .. }) => *status,
            Self::Signature(_) => StatusCode::UNAUTHORIZED,
            Self::Payload(
                Error::TooLarge { .. }
                | Error::TooManyValues { .. }
                | Error::TooManyEvents { .. }
                | Error::EventsTooLarge { .. },
            ) => StatusCode::PAYLOAD_TOO_LARGE,
            Self::Payload(_) => StatusCode::BAD_REQUEST,
        }
    }
}

impl From<SignatureError> for ReceiveError {
    fn from(error: SignatureError) -> Self {
        Self::Signature(error)
    }
}

impl From<Error> for ReceiveError {
    fn from(error: Error) -> Self {
        Self::Payload(error)
    }
}

impl fmt::Display for ReceiveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Signature(error) => error.fmt(f),
            Self::Payload(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for ReceiveError {}

/// A secret is empty or only whitespace, or none was given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct EmptySecret;

impl fmt::Display for EmptySecret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the secret is empty")
    }
}

impl std::error::Error for EmptySecret {}

//! Every answer but 200.

use std::fmt;
use std::sync::Arc;

use axum::response::{IntoResponse, Response};
use http::header::{CONNECTION, WWW_AUTHENTICATE};
use http::{HeaderValue, StatusCode};

use crate::{Error, ReceiveError, SignatureError};

/// Why a request was not acknowledged. The message holds no secret and no value from the request.
///
/// The response carries it as an extension, for a middleware to log:
///
/// ```
/// # use wahook_runtime::axum::Rejection;
/// use axum::{Router, middleware::map_response, response::Response};
///
/// async fn log(response: Response) -> Response {
///     if let Some(rejection) = response.extensions().get::<Rejection>() {
///         eprintln!("{}: {rejection}", rejection.status());
///     }
///     response
/// }
/// let app: Router = Router::new().layer(map_response(log));
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Rejection {
    /// The signature is not good, or the body is over a limit or is not JSON.
    Refused(ReceiveError),
    /// The body did not arrive in time.
    SlowBody,
    /// The body was cut off, or its chunks were malformed.
    BrokenBody,
    /// The handler returned this error, which is also the [`source`](std::error::Error::source).
    HandlerFailed(Arc<dyn std::error::Error + Send + Sync>),
    /// The handler panicked.
    HandlerPanicked,
    /// A handshake's token is missing or wrong.
    WrongToken,
    /// A handshake has the right token, but lacks its mode or its challenge.
    BadHandshake,
}

impl Rejection {
    /// The status of the answer.
    pub fn status(&self) -> StatusCode {
        match self {
            Self::Refused(error) => error.status(),
            Self::SlowBody => StatusCode::REQUEST_TIMEOUT,
            Self::BrokenBody | Self::BadHandshake => StatusCode::BAD_REQUEST,
            Self::HandlerFailed(_) | Self::HandlerPanicked => StatusCode::INTERNAL_SERVER_ERROR,
            Self::WrongToken => StatusCode::FORBIDDEN,
        }
    }

    fn leaves_body_unread(&self) -> bool {
        matches!(
            self,
            Self::SlowBody
                | Self::BrokenBody
                | Self::Refused(ReceiveError::Signature(SignatureError::Missing { .. } | SignatureError::NoLogin))
                | Self::Refused(ReceiveError::Payload(Error::TooLarge { .. }))
        )
    }
}

impl IntoResponse for Rejection {
    fn into_response(self) -> Response {
        let mut response = (self.status(), format!("{self}\n")).into_response();
        if self.leaves_body_unread() {
            // Otherwise the client would send its next request into a connection that is about to close.
            response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
        }
        if let Self::Refused(ReceiveError::Signature(SignatureError::NoLogin)) = self {
            response.headers_mut().insert(WWW_AUTHENTICATE, HeaderValue::from_static("Basic realm=\"webhooks\""));
        }
        response.extensions_mut().insert(self);
        response
    }
}

impl From<ReceiveError> for Rejection {
    fn from(error: ReceiveError) -> Self {
        Self::Refused(error)
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(error) => error.fmt(f),
            Self::SlowBody => f.write_str("the body did not arrive in time"),
            Self::BrokenBody => f.write_str("the body was cut off or malformed in transit"),
            Self::HandlerFailed(_) => f.write_str("the handler failed"),
            Self::HandlerPanicked => f.write_str("the handler panicked"),
            Self::WrongToken => f.write_str("hub.verify_token is missing or wrong"),
            Self::BadHandshake => f.write_str("a handshake needs hub.mode=subscribe and hub.challenge"),
        }
    }
}

impl std::error::Error for Rejection {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::HandlerFailed(error) => Some(&**error),
            _ => None,
        }
    }
}

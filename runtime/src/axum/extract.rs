//! Reads a request's body within the limits, and verifies it.

use std::fmt;

use axum::body::{Body, HttpBody};
use axum::extract::{FromRef, FromRequest, Request};
use http::HeaderMap;
use http_body_util::BodyExt;

use super::Rejection;
use crate::{Event, Receiver};

/// Extracts the events of a request that the [`Receiver`] in the router's state has verified.
///
/// It reads the body, so it is a handler's last argument. The receiver's size limit applies, and axum's
/// `DefaultBodyLimit` does not. The handler chooses the answer, such as [`Receiver::answer`], and must not give 2xx
/// before the events are safe.
#[derive(Clone)]
#[non_exhaustive]
pub struct Verified {
    /// At least one event, in the payload's order.
    pub events: Vec<Event>,
    /// The exact bytes that were signed, to archive or to parse into the provider's own types.
    pub body: Vec<u8>,
}

impl Verified {
    pub(super) async fn read(receiver: &Receiver, request: Request) -> Result<Self, Rejection> {
        let (parts, body) = request.into_parts();
        let reading = tokio::time::timeout(receiver.body_timeout, read_body(receiver, &parts.headers, body));
        let body = reading.await.map_err(|_| Rejection::SlowBody)??;
        Ok(Self { events: receiver.receive_parts(&parts.headers, parts.uri.query(), &body)?, body })
    }
}

/// The body is left out, since it may hold a secret.
impl fmt::Debug for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Verified").field("events", &self.events).finish_non_exhaustive()
    }
}

async fn read_body(receiver: &Receiver, headers: &HeaderMap, mut body: Body) -> Result<Vec<u8>, Rejection> {
    let announced = usize::try_from(body.size_hint().lower()).unwrap_or(usize::MAX);
    receiver.admit(headers, announced)?;

    // Memory is spent on the bytes that arrive, not on those that a stranger announces.
    let mut bytes = Vec::new();
    while let Some(frame) = body.frame().await {
        if let Some(chunk) = frame.map_err(|_| Rejection::BrokenBody)?.data_ref() {
            receiver.admit(headers, bytes.len().saturating_add(chunk.len()))?;
            bytes.extend_from_slice(chunk);
        }
    }
    Ok(bytes)
}

impl<S> FromRequest<S> for Verified
where
    S: Send + Sync,
    Receiver: FromRef<S>,
{
    type Rejection = Rejection;

    async fn from_request(request: Request, state: &S) -> Result<Self, Rejection> {
        Self::read(&Receiver::from_ref(state), request).await
    }
}

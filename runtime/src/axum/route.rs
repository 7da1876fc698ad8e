//! The ready route.

use axum::BoxError;
use axum::extract::Request;
use axum::routing::{MethodRouter, post};

use super::{Rejection, Verified};
use crate::{Event, Receiver};

/// Answers POST: verifies the request, hands its events to `handler`, and gives the provider's [answer](Receiver::answer)
/// once that has succeeded.
///
/// An error or a panic gives 500, so that the provider sends the request again. The client learns nothing of the
/// error; see [`Rejection`] for logging it. The handler runs to its end even if the client hangs up.
pub fn route<S, H, F, E>(receiver: Receiver, handler: H) -> MethodRouter<S>
where
    S: Clone + Send + Sync + 'static,
    H: FnOnce(Vec<Event>) -> F + Clone + Send + Sync + 'static,
    F: Future<Output = Result<(), E>> + Send,
    E: Into<BoxError>,
{
    post(|request: Request| async move {
        let events = Verified::read(&receiver, request).await?.events;
        // A task of its own contains a panic, and is not dropped halfway when the connection is.
        let handling = tokio::spawn(async move { handler(events).await.map_err(Into::into) });
        let handled = handling.await.map_err(|_| Rejection::HandlerPanicked)?;
        handled.map(|()| receiver.answer()).map_err(|error| Rejection::HandlerFailed(error.into()))
    })
}

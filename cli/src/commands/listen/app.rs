//! The routes: from a request to the output or the store, and to the answer, the log and the metrics.

use std::sync::Arc;
use std::time::Duration;

use axum::http::StatusCode;
use axum::http::header::RETRY_AFTER;
use axum::middleware::map_response;
use axum::response::{IntoResponse, Response};
use axum::routing::MethodRouter;
use axum::{BoxError, Router};
use wahook::Event;
use wahook::axum::{Rejection, handshake, route};
use wahook_store::Store;

use super::endpoint::Endpoint;
use super::metrics::{Metrics, Origin, Tally};
use super::output::Output;

/// Where a request's events must be before it is acknowledged.
pub enum Sink {
    Output(Output),
    Store(Store),
}

/// A body may take as long as `timeout`.
pub fn app(endpoints: Vec<Endpoint>, sink: &Arc<Sink>, metrics: &Metrics, timeout: Duration) -> Router {
    let served = match endpoints.as_slice() {
        [Endpoint { name: None, .. }] => "only / is served, and the path of --url with those below it",
        _ => "no endpoint has this path",
    };
    let counts = metrics.clone();
    let mut router = Router::new().without_v07_checks().fallback(async move || {
        tracing::warn!("{}: {served}", StatusCode::NOT_FOUND);
        counts.count_request(Origin::default(), StatusCode::NOT_FOUND);
        StatusCode::NOT_FOUND
    });
    for endpoint in endpoints {
        let patterns = patterns(&endpoint);
        let methods = methods(endpoint, sink.clone(), metrics.clone(), timeout);
        router = patterns.iter().fold(router, |router, pattern| router.route(pattern, methods.clone()));
    }
    router
}

/// The endpoint's paths, as axum reads them.
fn patterns(endpoint: &Endpoint) -> Vec<String> {
    // A proxy may or may not keep the path of `--url`.
    let mut patterns = Vec::from_iter(endpoint.name.is_none().then(|| "/".to_owned()));
    if let Some(path) = &endpoint.path {
        // Nothing in the path is a pattern.
        let path = path.replace('{', "{{").replace('}', "}}");
        let folder = format!("{}/", path.trim_end_matches('/'));
        patterns.extend([format!("{folder}{{*event}}"), path]);
        patterns.extend(endpoint.name.is_some().then_some(folder));
    }
    patterns.sort();
    patterns.dedup();
    patterns
}

fn methods(endpoint: Endpoint, sink: Arc<Sink>, metrics: Metrics, timeout: Duration) -> MethodRouter {
    // The names are needed until the process ends, and labels that are `Copy` cost a request no allocation.
    let name = endpoint.name.map(|name| &*name.leak());
    let origin = Origin { endpoint: name.unwrap_or(endpoint.provider.name()), provider: endpoint.provider.name() };
    metrics.add_origin(origin);
    let handler = Arc::new(Handler { name, origin, sink, metrics });

    let keeper = handler.clone();
    let receiver = endpoint.receiver.with_body_timeout(timeout);
    let mut methods = route(receiver, |events: Vec<Event>| async move { keeper.keep(events).await });
    if let Some(token) = endpoint.verify_token {
        methods = methods.merge(handshake(token));
    }
    methods.layer(map_response(move |response: Response| std::future::ready(handler.finish(response))))
}

/// Logs nothing of a request itself: its path and query may hold a token, and its payload is private.
struct Handler {
    name: Option<&'static str>,
    origin: Origin,
    sink: Arc<Sink>,
    metrics: Metrics,
}

impl Handler {
    async fn keep(&self, events: Vec<Event>) -> Result<(), BoxError> {
        let tally = Tally::of(&events);
        let duplicates = match &*self.sink {
            Sink::Output(output) => output.write(events).await.map(|()| 0)?,
            Sink::Store(store) => store.save(&events).await?.duplicates,
        };
        self.metrics.count_events(self.origin, &tally, duplicates);
        tracing::debug!(
            endpoint = self.name,
            events = tally.events(),
            duplicates,
            warnings = tally.warnings,
            "received"
        );
        Ok(())
    }

    fn finish(&self, response: Response) -> Response {
        let (endpoint, status) = (self.name, response.status());
        let response = match (response.extensions().get::<Rejection>(), &*self.sink) {
            (Some(Rejection::HandlerFailed(error)), Sink::Store(_)) => {
                let status = StatusCode::SERVICE_UNAVAILABLE;
                tracing::error!(endpoint, "{status}: cannot store the events: {error}");
                (status, [(RETRY_AFTER, "5")], "the events cannot be stored now\n").into_response()
            }
            (Some(Rejection::HandlerFailed(error)), Sink::Output(_)) => {
                tracing::error!(endpoint, "{status}: cannot write the events: {error}");
                response
            }
            (Some(rejection), _) => {
                tracing::warn!(endpoint, "{status}: {rejection}");
                response
            }
            (None, _) if status == StatusCode::METHOD_NOT_ALLOWED => {
                let token = if endpoint.is_some() { "verify_token" } else { "WAHOOK_VERIFY_TOKEN" };
                tracing::warn!(endpoint, "{status}: webhooks are POSTs; a handshake needs {token}");
                response
            }
            (None, _) => response,
        };
        self.metrics.count_request(self.origin, response.status());
        response
    }
}

//! `/health` and `/metrics`, which have a port of their own so that they need not be public.

use axum::Router;
use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::routing::get;
use prometheus_client::encoding::prometheus_text;
use tokio::sync::watch;
use wahook_store::{Forwarder, Store};

use super::metrics::Metrics;

#[derive(Clone)]
pub struct Monitor {
    pub metrics: Metrics,
    pub store: Option<Store>,
    pub forwarder: Option<Forwarder>,
    pub stopping: watch::Receiver<bool>,
}

impl Monitor {
    pub fn into_app(self) -> Router {
        let elsewhere = async || (StatusCode::NOT_FOUND, "this port has /health and /metrics\n");
        Router::new().route("/health", get(health)).route("/metrics", get(metrics)).fallback(elsewhere).with_state(self)
    }
}

/// Whether a webhook would be accepted now. The application's health does not count: its events can wait.
async fn health(State(monitor): State<Monitor>) -> (StatusCode, String) {
    if *monitor.stopping.borrow() {
        return (StatusCode::SERVICE_UNAVAILABLE, "stopping\n".to_owned());
    }
    if let Some(store) = &monitor.store
        && let Err(error) = store.check().await
    {
        return (StatusCode::SERVICE_UNAVAILABLE, format!("{error}\n"));
    }
    (StatusCode::OK, "ok\n".to_owned())
}

async fn metrics(State(monitor): State<Monitor>) -> impl IntoResponse {
    let counts = match &monitor.store {
        Some(store) => Some(store.counts().await),
        None => None,
    };
    let text = monitor.metrics.text(counts, monitor.forwarder.as_ref().map(Forwarder::attempts));
    ([(CONTENT_TYPE, prometheus_text::CONTENT_TYPE)], text)
}

//! Counts for Prometheus. Every label comes from the settings or from a fixed list, and never from a request.

use axum::http::StatusCode;
use prometheus_client::encoding::{EncodeLabelSet, prometheus_text};
use prometheus_client::metrics::counter::{ConstCounter, Counter};
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::registry::Registry;
use wahook::Event;
use wahook_store::{Attempts, Counts};

/// The endpoint that a request came to. Both are empty for a path that none has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, EncodeLabelSet)]
pub struct Origin {
    pub endpoint: &'static str,
    pub provider: &'static str,
}

/// What the metrics need of a request's events, which are given away before they count.
pub struct Tally {
    types: Vec<&'static str>,
    pub warnings: usize,
}

impl Tally {
    pub fn of(events: &[Event]) -> Self {
        Self {
            types: events.iter().map(|event| event.data.type_name()).collect(),
            warnings: events.iter().map(|event| event.warnings.len()).sum(),
        }
    }

    pub fn events(&self) -> usize {
        self.types.len()
    }
}

/// Counters by origin and one more label.
type Counters<Value> = Family<(Origin, [(&'static str, Value); 1]), Counter>;

/// Clones share the counts.
#[derive(Clone, Default)]
pub struct Metrics {
    requests: Counters<u16>,
    events: Counters<&'static str>,
    warnings: Family<Origin, Counter>,
    duplicates: Family<Origin, Counter>,
}

impl Metrics {
    /// Starts at 0 what people alert on: Prometheus sees no increase in a series that begins with 1.
    pub fn add_origin(&self, origin: Origin) {
        for status in [200, 401, 503] {
            self.requests.get_or_create(&(origin, [("status", status)])).inc_by(0);
        }
        for name in ["unknown", "invalid"] {
            self.events.get_or_create(&(origin, [("type", name)])).inc_by(0);
        }
        self.count_events(origin, &Tally::of(&[]), 0);
    }

    pub fn count_request(&self, origin: Origin, status: StatusCode) {
        self.requests.get_or_create(&(origin, [("status", status.as_u16())])).inc();
    }

    pub fn count_events(&self, origin: Origin, tally: &Tally, duplicates: usize) {
        for name in &tally.types {
            self.events.get_or_create(&(origin, [("type", *name)])).inc();
        }
        self.warnings.get_or_create(&origin).inc_by(tally.warnings as u64);
        self.duplicates.get_or_create(&origin).inc_by(duplicates as u64);
    }

    /// In Prometheus's text format. `store` is what the store answered, if there is one.
    pub fn text(&self, store: Option<Result<Counts, wahook_store::Error>>, attempts: Option<Attempts>) -> String {
        let mut registry = Registry::with_prefix("wahook");
        registry.register("requests", "Requests by the status of their answer", self.requests.clone());
        registry.register("events", "Acknowledged events by type, duplicates included", self.events.clone());
        registry.register("warnings", "Warnings in those events", self.warnings.clone());

        let gauge = |count: u64| ConstGauge::new(i64::try_from(count).unwrap_or(i64::MAX));
        if let Some(counts) = store {
            registry.register("duplicates", "Events that the store had already", self.duplicates.clone());
            registry.register("store_up", "Whether the store told its counts", gauge(counts.is_ok().into()));
            if let Ok(counts) = counts {
                registry.register("backlog_events", "Stored events that wait to be delivered", gauge(counts.pending));
                registry.register("parked_events", "Stored events that failed too often", gauge(counts.parked));
            }
        }
        if let Some(Attempts { delivered, failed, .. }) = attempts {
            registry.register("deliveries", "Deliveries that the application accepted", ConstCounter::new(delivered));
            registry.register("delivery_failures", "Attempts to deliver that failed", ConstCounter::new(failed));
        }

        let mut text = String::new();
        prometheus_text::encode(&mut text, &registry).expect("a string takes any write");
        text
    }
}

//! Counts and logs attempts.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use wahook_runtime::model::EventId;

use crate::queue::Outcome;

/// Failures in between are logged at the debug level, so that an outage does not flood the log.
const WARNING_INTERVAL: Duration = Duration::from_secs(1);

/// How a forwarder's requests have ended.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attempts {
    /// With a 2xx status.
    pub delivered: u64,
    /// In any other way.
    pub failed: u64,
    /// Those of the failed that were their event's last.
    pub parked: u64,
}

/// The attempts, and when one was last warned of.
#[derive(Default)]
pub(super) struct Tally(Mutex<(Attempts, Option<Instant>)>);

impl Tally {
    pub(super) fn attempts(&self) -> Attempts {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).0
    }

    pub(super) fn note(&self, id: EventId, attempt: u32, outcome: &Outcome) {
        let (attempts, warned) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match outcome {
            Outcome::Delivered => {
                attempts.delivered += 1;
                tracing::debug!(%id, attempt, "delivered");
            }
            Outcome::Retry { after, error } => {
                attempts.failed += 1;
                if warned.is_some_and(|warned| warned.elapsed() < WARNING_INTERVAL) {
                    tracing::debug!(%id, attempt, error, retry_in = ?after, "forwarding failed");
                } else {
                    *warned = Some(Instant::now());
                    tracing::warn!(%id, attempt, error, retry_in = ?after, failures = attempts.failed, "forwarding failed");
                }
            }
            Outcome::Parked { error } => {
                attempts.failed += 1;
                attempts.parked += 1;
                tracing::error!(%id, attempt, error, "forwarding failed for the last time, and the event is parked");
            }
        }
    }
}

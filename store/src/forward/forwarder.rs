//! The forwarder's settings, and its life from start to stop.

use std::convert::Infallible;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::time::sleep;

use super::dispatcher::{Dispatcher, GRACE, Settings};
use super::endpoint::Endpoint;
use super::retries::Retries;
use super::signer::Signer;
use super::tally::Attempts;
use crate::error::Error;
use crate::store::Store;

/// POSTs each stored event to an application as a Standard Webhook: at least once, and in order within a conversation.
///
/// Any number may run on one store, and they share its events. It prints as its URL's scheme, host and port.
#[derive(Clone)]
pub struct Forwarder {
    settings: Settings,
    retention: Duration,
}

impl Forwarder {
    /// The default of [`Self::with_timeout`].
    pub const TIMEOUT: Duration = Duration::from_secs(15);
    /// The default of [`Self::with_concurrency`].
    pub const CONCURRENCY: usize = 32;
    /// The default first delay of [`Self::with_retry_delays`].
    pub const FIRST_DELAY: Duration = Duration::from_secs(1);
    /// The default longest delay of [`Self::with_retry_delays`].
    pub const LONGEST_DELAY: Duration = Duration::from_secs(5 * 60);
    /// The default of [`Self::with_max_attempts`]: about a day, with the default delays.
    pub const MAX_ATTEMPTS: u32 = 300;
    /// The default of [`Self::with_retention`]: twice the longest time for which a provider is known to retry.
    pub const RETENTION: Duration = Duration::from_secs(14 * 24 * 60 * 60);

    /// Forwards to an `http` or `https` URL, whose `user:password@` becomes Basic authentication.
    ///
    /// A secret is `whsec_` and Base64. Give the new one and the old during a rotation: each signs every request.
    ///
    /// # Errors
    /// If the URL or a secret is malformed, there is no secret, or `https` finds no root certificates on the system.
    pub fn new(url: &str, secrets: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let settings = Settings {
            endpoint: Arc::new(Endpoint::new(url, Signer::new(secrets)?)?),
            timeout: Self::TIMEOUT,
            concurrency: Self::CONCURRENCY,
            retries: Retries {
                first_delay: Self::FIRST_DELAY,
                longest_delay: Self::LONGEST_DELAY,
                max_attempts: Self::MAX_ATTEMPTS,
            },
            tally: Arc::default(),
        };
        Ok(Self { settings, retention: Self::RETENTION })
    }

    /// Sets how long a request may take, from connecting to the answer's status.
    #[must_use]
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.settings.timeout = timeout;
        self
    }

    /// Sets how many requests run at once: at least 1. Those that stall for a second make room for others, up to eight
    /// times as many in all.
    #[must_use]
    pub fn with_concurrency(mut self, requests: usize) -> Self {
        self.settings.concurrency = requests.max(1);
        self
    }

    /// Sets the delay after an event's first failure, which doubles up to the `longest`. Each varies by a fifth.
    #[must_use]
    pub fn with_retry_delays(mut self, first: Duration, longest: Duration) -> Self {
        self.settings.retries.first_delay = first;
        self.settings.retries.longest_delay = longest;
        self
    }

    /// Sets after how many failures an event is parked, and its conversation goes on.
    #[must_use]
    pub fn with_max_attempts(mut self, attempts: u32) -> Self {
        self.settings.retries.max_attempts = attempts;
        self
    }

    /// Sets how long a delivered event is kept. A provider's copy that comes later than that is forwarded again.
    #[must_use]
    pub fn with_retention(self, retention: Duration) -> Self {
        Self { retention, ..self }
    }

    /// How the requests of this forwarder and its clones have ended so far.
    pub fn attempts(&self) -> Attempts {
        self.settings.tally.attempts()
    }

    /// Forwards and prunes until `stop` is ready, and then gives the requests under way 3 s to end.
    ///
    /// It outlives failures of the store and the application, and logs them through `tracing`. Dropping it is as safe as
    /// a crash: the events under way are sent again within 5 s.
    pub async fn run(&self, store: &Store, stop: impl Future<Output = ()>) {
        let stopping = AtomicBool::new(false);
        let deadline = async {
            stop.await;
            stopping.store(true, Ordering::Relaxed);
            // Wakes the dispatcher.
            store.intake.arrivals.notify_waiters();
            sleep(GRACE + Store::TIMEOUT).await;
        };
        tokio::select! {
            biased;
            () = deadline => tracing::warn!("the store does not answer, and the events under way will be sent again"),
            () = Dispatcher::new(store, &self.settings).run(&stopping) => {}
            never = self.keep_pruning(store) => match never {},
        }
    }

    async fn keep_pruning(&self, store: &Store) -> Infallible {
        loop {
            match store.prune(self.retention).await {
                Ok(0) => {}
                Ok(events) => tracing::debug!(events, "pruned"),
                Err(error) => tracing::warn!(%error, "pruning failed"),
            }
            sleep(self.retention.clamp(Duration::from_secs(1), Duration::from_secs(60))).await;
        }
    }
}

impl fmt::Display for Forwarder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.settings.endpoint.origin)
    }
}

impl fmt::Debug for Forwarder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Forwarder({self})")
    }
}

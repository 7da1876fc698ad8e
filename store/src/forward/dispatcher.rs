//! The loop that forwards: each round is one transaction, which records the ended requests and leases the next events.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use tokio::sync::Semaphore;
use tokio::task::{self, JoinError, JoinSet};
use tokio::time::sleep;
use wahook_runtime::model::EventId;

use super::endpoint::{Endpoint, Failure};
use super::pace::Pace;
use super::retries::Retries;
use super::tally::Tally;
use crate::error::Error;
use crate::listing;
use crate::queue::{BATCH, Claim, Due, Outcome, Queue};
use crate::store::Store;

/// Short, so that work resumes soon after a crash. It is renewed while a request is under way.
const LEASE: Duration = Duration::from_secs(5);
const RENEWAL_INTERVAL: Duration = Duration::from_secs(1);
/// How soon retries, and the work of other processes, are noticed.
const POLL_INTERVAL: Duration = Duration::from_millis(200);
/// How long the requests under way may go on after the stop.
pub(super) const GRACE: Duration = Duration::from_secs(3);
/// The most bytes of large events in memory.
const LARGE_BYTES: usize = 32 << 20;
/// While events are being delivered, sorting a backlog into queues gets one part in so many of the time.
const ADMISSION_SHARE: u32 = 10;

#[derive(Clone)]
pub(super) struct Settings {
    pub(super) endpoint: Arc<Endpoint>,
    pub(super) timeout: Duration,
    pub(super) concurrency: usize,
    pub(super) retries: Retries,
    pub(super) tally: Arc<Tally>,
}

/// A request under way.
struct Flight {
    seq: i64,
    id: EventId,
    attempt: u32,
    started: Instant,
}

/// How the application answered; `None` if the event could not be read, and so was not sent.
type Answer = Option<Result<(), Failure>>;

pub(super) struct Dispatcher<'a> {
    store: &'a Store,
    settings: &'a Settings,
    /// Marks this loop's leases.
    owner: i64,
    pace: Pace,
    requests: JoinSet<Answer>,
    flights: HashMap<task::Id, Flight>,
    /// Kept until a commit has recorded them.
    outcomes: Vec<(i64, Outcome)>,
    large_bytes: Arc<Semaphore>,
    next_renewal: Instant,
    next_admission: Instant,
    /// Whether the last admission left new events behind.
    has_backlog: bool,
    last_delivery: Instant,
}

impl<'a> Dispatcher<'a> {
    pub(super) fn new(store: &'a Store, settings: &'a Settings) -> Self {
        let now = Instant::now();
        Self {
            store,
            settings,
            // Not `fastrand`, whose seed can be the same in two containers; this one comes from the system.
            owner: RandomState::new().hash_one(0).cast_signed(),
            pace: Pace::new(settings.concurrency, now),
            requests: JoinSet::new(),
            flights: HashMap::new(),
            outcomes: Vec::new(),
            large_bytes: Arc::new(Semaphore::new(LARGE_BYTES)),
            next_renewal: now,
            next_admission: now,
            has_backlog: false,
            last_delivery: now,
        }
    }

    pub(super) async fn run(mut self, stopping: &AtomicBool) {
        let mut is_failing = false;
        while !stopping.load(Ordering::Relaxed) {
            match self.round().await {
                Ok(()) if std::mem::take(&mut is_failing) => {
                    tracing::info!("the store is back, and forwarding goes on")
                }
                Ok(()) => self.wait().await,
                Err(error) => {
                    if !std::mem::replace(&mut is_failing, true) {
                        tracing::error!(%error, "forwarding waits for the store");
                    }
                    sleep(POLL_INTERVAL).await;
                }
            }
        }
        if let Err(error) = self.finish().await {
            tracing::warn!(%error, "the last attempts are not recorded, and their events will be sent again");
        }
    }

    async fn round(&mut self) -> Result<(), Error> {
        let mut queue = Queue::lock(&self.store.database).await?;
        self.collect();
        queue.record(self.owner, &self.outcomes).await?;
        let now = Instant::now();
        // Before the claim, which would otherwise take this loop's own leases after an outage of the store.
        let renews = now >= self.next_renewal;
        if renews {
            queue.renew(self.owner, &self.leases(), LEASE).await?;
        }
        let mut admitted = 0;
        if now >= self.admission_time() {
            admitted = queue.admit().await?;
            self.has_backlog = admitted == BATCH;
            self.next_admission = if self.has_backlog { now + now.elapsed() * ADMISSION_SHARE } else { now };
        }
        let room = self.pace.room(self.flights.values().map(|flight| flight.started), now);
        // What looks like an outage may be many conversations that fail. They must not hold up a new one.
        let newcomers = if self.pace.suspects_outage() && !self.has_backlog { admitted.min(room) } else { 0 };
        let mut claims = queue.claim(self.owner, Due::Latest, newcomers, LEASE).await?;
        if self.pace.take_turn(now) {
            claims.extend(queue.claim(self.owner, Due::Longest, room - claims.len(), LEASE).await?);
        }
        queue.commit().await?;

        self.outcomes.clear();
        if renews {
            self.next_renewal = now + RENEWAL_INTERVAL;
        }
        claims.into_iter().for_each(|claim| self.send(claim));
        Ok(())
    }

    /// A backlog is admitted at full speed once deliveries have paused, since work may be waiting far down in it.
    fn admission_time(&self) -> Instant {
        self.next_admission.min(self.last_delivery + POLL_INTERVAL)
    }

    async fn wait(&mut self) {
        let mut pause = POLL_INTERVAL;
        if self.has_backlog {
            pause = pause.min(self.admission_time().saturating_duration_since(Instant::now()));
        }
        tokio::select! {
            Some(ended) = self.requests.join_next_with_id() => self.settle(ended),
            () = self.store.intake.arrivals.notified(), if !self.has_backlog => {}
            () = sleep(pause) => {}
        }
    }

    fn leases(&self) -> Vec<i64> {
        self.flights.values().map(|flight| flight.seq).collect()
    }

    fn send(&mut self, Claim { seq, id, attempt, size, body }: Claim) {
        let (endpoint, timeout) = (Arc::clone(&self.settings.endpoint), self.settings.timeout);
        let (database, large_bytes) = (Arc::clone(&self.store.database), Arc::clone(&self.large_bytes));
        let request = self.requests.spawn(async move {
            if let Some(body) = body {
                return Some(endpoint.post(id, body, timeout).await);
            }
            let _reserved = large_bytes.acquire_many(size.min(LARGE_BYTES) as u32).await.ok()?;
            let body = listing::body(&database, seq).await;
            let body = body.inspect_err(|error| tracing::warn!(%id, %error, "an event could not be read")).ok()??;
            Some(endpoint.post(id, body, timeout).await)
        });
        self.flights.insert(request.id(), Flight { seq, id, attempt, started: Instant::now() });
    }

    fn collect(&mut self) {
        while let Some(ended) = self.requests.try_join_next_with_id() {
            self.settle(ended);
        }
    }

    fn settle(&mut self, ended: Result<(task::Id, Answer), JoinError>) {
        let (task, answer) = ended.unwrap_or_else(|error| (error.id(), None));
        // Without an answer the lease runs out, and the event is tried again.
        let (Some(flight), Some(answer)) = (self.flights.remove(&task), answer) else { return };
        let now = Instant::now();
        self.pace.note(&answer, flight.attempt, now - flight.started, now);
        let outcome = match answer {
            Ok(()) => {
                self.last_delivery = now;
                Outcome::Delivered
            }
            Err(failure) => match self.settings.retries.delay(flight.attempt, failure.retry_after) {
                Some(after) => Outcome::Retry { after, error: failure.reason },
                None => Outcome::Parked { error: failure.reason },
            },
        };
        self.settings.tally.note(flight.id, flight.attempt, &outcome);
        self.outcomes.push((flight.seq, outcome));
    }

    /// Lets the requests under way end, and frees the events of those that do not.
    async fn finish(mut self) -> Result<(), Error> {
        let deadline = tokio::time::Instant::now() + GRACE;
        while let Ok(Some(ended)) = tokio::time::timeout_at(deadline, self.requests.join_next_with_id()).await {
            self.settle(ended);
        }
        self.requests.abort_all();
        if self.outcomes.is_empty() && self.flights.is_empty() {
            return Ok(());
        }
        let mut queue = Queue::lock(&self.store.database).await?;
        queue.record(self.owner, &self.outcomes).await?;
        queue.renew(self.owner, &self.leases(), Duration::ZERO).await?;
        queue.commit().await
    }
}

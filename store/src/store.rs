//! The handle that applications hold.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use wahook_runtime::Event;

use crate::database::{self, Address, Database, IfMissing};
use crate::error::{Error, within};
use crate::filter::{Filter, Scan, State};
use crate::intake::{self, Intake, Saved};
use crate::listing::Listing;
use crate::queue::{self, BATCH, Counts, Queue};

/// Events in SQLite or PostgreSQL, each kept once.
///
/// It is cheap to clone, needs a tokio runtime, and reconnects by itself. It prints as its URL without the login.
#[derive(Clone)]
pub struct Store {
    pub(crate) database: Arc<Database>,
    pub(crate) intake: Intake,
    timeout: Duration,
}

impl Store {
    /// The default of [`Self::with_timeout`].
    pub const TIMEOUT: Duration = Duration::from_secs(5);

    /// Opens `sqlite:PATH` or `postgres://…`, and makes or migrates the tables. Any number of processes may do so at once.
    ///
    /// # Errors
    /// If the URL is bad, the database cannot be reached, or a later release has migrated it.
    pub async fn open(url: &str) -> Result<Self, Error> {
        Self::start(url, IfMissing::Create).await
    }

    /// Opens a store that has been made before, so that a mistyped URL is not taken for an empty store.
    ///
    /// # Errors
    /// [`Error::Missing`] if there is none, and otherwise as [`Self::open`].
    pub async fn open_existing(url: &str) -> Result<Self, Error> {
        Self::start(url, IfMissing::Fail).await
    }

    async fn start(url: &str, if_missing: IfMissing) -> Result<Self, Error> {
        let database = Arc::new(database::prepare(Address::parse(url)?, if_missing).await?);
        Ok(Self { intake: Intake::start(Arc::clone(&database)), database, timeout: Self::TIMEOUT })
    }

    /// Sets how long [`Self::save`], [`Self::check`] and [`Self::counts`] wait for the database.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Stores those of a request's events whose `id` is not known, and returns once they are committed and synced.
    /// Concurrent calls share a commit.
    ///
    /// # Errors
    /// If the database is full, down or too slow; answer the provider with 503. None of the events is stored then, or,
    /// if only the database's answer was late or lost, all are.
    pub async fn save(&self, events: &[Event]) -> Result<Saved, Error> {
        within(self.timeout, self.intake.save(events)).await
    }

    /// Commits a tiny write, for a health check.
    ///
    /// # Errors
    /// If the database does not take it in time.
    pub async fn check(&self) -> Result<(), Error> {
        within(self.timeout, intake::probe(&self.database)).await
    }

    /// Reads the running totals, which costs the same for any number of events.
    ///
    /// # Errors
    /// If the database does not answer in time.
    pub async fn counts(&self) -> Result<Counts, Error> {
        within(self.timeout, queue::counts(&self.database)).await
    }

    /// The chosen events, oldest first, up to the last that is stored when the first is read.
    pub fn list(&self, filter: Filter) -> Listing {
        Listing::new(Arc::clone(&self.database), filter)
    }

    /// Queues the chosen events for forwarding again, and gives their number. Pending ones stay as they are.
    ///
    /// # Errors
    /// If the database fails. The older of the events may be queued by then.
    pub async fn replay(&self, filter: Filter) -> Result<u64, Error> {
        let (mut scan, mut replayed) = (Scan::new(filter), 0);
        while let Some(rows) = scan.page(&self.database, State::SQL).await? {
            let seqs = rows.iter().map(|row| row.get(0)).collect::<Result<Vec<_>, _>>()?;
            if !seqs.is_empty() {
                let mut queue = Queue::lock(&self.database).await?;
                let locked = Instant::now();
                replayed += queue.replay(&seqs).await? as u64;
                commit_and_give_way(queue, locked).await?;
            }
        }
        Ok(replayed)
    }

    /// Deletes the events that were delivered at least `retention` ago, and gives their number. Their ids are
    /// forgotten too. [`Forwarder::run`](crate::Forwarder::run) does this by itself.
    ///
    /// # Errors
    /// If the database fails. The older of the events may be deleted by then.
    pub async fn prune(&self, retention: Duration) -> Result<u64, Error> {
        let mut pruned = 0;
        loop {
            let mut queue = Queue::lock(&self.database).await?;
            let locked = Instant::now();
            let batch = queue.prune(retention).await?;
            commit_and_give_way(queue, locked).await?;
            pruned += batch as u64;
            if batch < BATCH {
                return Ok(pruned);
            }
        }
    }

    /// Closes the connections, upon which SQLite folds its log into the file. Any later call opens them again.
    pub async fn close(&self) {
        self.database.close().await;
    }
}

/// Leaves the lock free for as long as it was held, so that long work does not starve a receiver in another process.
async fn commit_and_give_way(queue: Queue<'_>, locked: Instant) -> Result<(), Error> {
    queue.commit().await?;
    tokio::time::sleep(locked.elapsed()).await;
    Ok(())
}

impl fmt::Display for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.database.address.fmt(f)
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Store({self})")
    }
}

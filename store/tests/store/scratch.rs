//! An empty database for one test.

use std::time::{Duration, Instant, SystemTime};

use sqlx::{AssertSqlSafe, Connection, PgConnection, SqliteConnection};
use tempfile::TempDir;
use wahook_runtime::Event;
use wahook_store::{Filter, Store, StoredEvent};

/// Only a failing test waits so long.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub struct Scratch {
    pub url: String,
    pub folder: TempDir,
}

impl Scratch {
    pub fn sqlite() -> Self {
        let folder = TempDir::new().unwrap();
        Self { url: format!("sqlite:{}", folder.path().join("events.db").display()), folder }
    }

    /// A schema of its own, which is left behind.
    pub async fn postgres() -> Self {
        let server = std::env::var("WAHOOK_TEST_POSTGRES_URL").expect("WAHOOK_TEST_POSTGRES_URL is not set");
        let schema = format!("test_{}_{}", SystemTime::UNIX_EPOCH.elapsed().unwrap().as_nanos(), fastrand::u32(..));
        let mut url = url::Url::parse(&server).unwrap();
        url.query_pairs_mut().append_pair("options[search_path]", &schema);
        let scratch = Self { url: url.into(), folder: TempDir::new().unwrap() };
        scratch.run(&format!("CREATE SCHEMA {schema}")).await;
        scratch
    }

    pub fn is_sqlite(&self) -> bool {
        self.url.starts_with("sqlite:")
    }

    /// Each has its own connections, as another receiver would.
    pub async fn open(&self) -> Store {
        Store::open(&self.url).await.unwrap().with_timeout(PATIENCE)
    }

    pub async fn holding(&self, events: &[Event]) -> Store {
        let store = self.open().await;
        store.save(events).await.unwrap();
        store
    }

    /// Runs SQL on a new connection, which keeps its locks until it is dropped.
    pub async fn run(&self, sql: &str) -> Box<dyn Send> {
        let script = sqlx::raw_sql(AssertSqlSafe(sql));
        if self.is_sqlite() {
            let mut connection = SqliteConnection::connect(&self.url).await.unwrap();
            script.execute(&mut connection).await.unwrap();
            Box::new(connection)
        } else {
            let mut connection = PgConnection::connect(&self.url).await.unwrap();
            script.execute(&mut connection).await.unwrap();
            Box::new(connection)
        }
    }
}

pub fn filter(set: impl FnOnce(&mut Filter)) -> Filter {
    let mut filter = Filter::default();
    set(&mut filter);
    filter
}

pub async fn list(store: &Store, filter: Filter) -> Vec<StoredEvent> {
    let (mut listing, mut events) = (store.list(filter), Vec::new());
    while let Some(event) = listing.next().await.unwrap() {
        events.push(event);
    }
    events
}

pub async fn numbers(store: &Store, filter: Filter) -> Vec<u32> {
    list(store, filter).await.iter().map(|event| crate::events::number_of(&event.id.to_string())).collect()
}

/// Pending, delivered and parked.
pub async fn counts(store: &Store) -> [u64; 3] {
    let counts = store.counts().await.unwrap();
    [counts.pending, counts.delivered, counts.parked]
}

pub async fn until(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let started = Instant::now();
    while !holds().await {
        assert!(started.elapsed() < PATIENCE, "waited in vain until {what}");
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

pub async fn until_counts(store: &Store, expected: [u64; 3]) {
    until(&format!("the counts are {expected:?}"), async || counts(store).await == expected).await;
}

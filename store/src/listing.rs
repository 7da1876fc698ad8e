//! Reads stored events back.

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;
use std::time::SystemTime;

use wahook_runtime::model::EventId;

use crate::columns::{self, SMALL_BODY};
use crate::database::{Access, Database, Row, Value};
use crate::error::Error;
use crate::filter::{Filter, Scan, State};

/// An event, and how far it has come.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct StoredEvent {
    /// The event's id.
    pub id: EventId,
    /// The event as it was serialized when it came, byte for byte.
    pub json: String,
    /// When it was stored, by the database's clock.
    pub received_at: SystemTime,
    /// Whether the application has taken it.
    pub state: State,
    /// How often it was sent since it came or was last replayed. An attempt that a crash cut short is not counted.
    pub attempts: u32,
    /// Why the last failed attempt failed.
    pub last_error: Option<String>,
}

/// The events of [`Store::list`](crate::Store::list). It holds no transaction between calls, so a slow reader hinders
/// nobody.
pub struct Listing {
    database: Arc<Database>,
    scan: Scan,
    page: VecDeque<Row>,
}

impl Listing {
    pub(crate) fn new(database: Arc<Database>, filter: Filter) -> Self {
        Self { database, scan: Scan::new(filter), page: VecDeque::new() }
    }

    /// The next event, or `None` after the last.
    ///
    /// # Errors
    /// If the database fails. A further call goes on from the same place.
    pub async fn next(&mut self) -> Result<Option<StoredEvent>, Error> {
        loop {
            let Some(row) = self.page.front() else {
                let columns = format!("id, {SMALL_BODY}, received_at, {}, attempts, last_error", State::SQL);
                let Some(page) = self.scan.page(&self.database, &columns).await? else { return Ok(None) };
                self.page = page.into();
                continue;
            };
            let json = match row.get(2)? {
                None => body(&self.database, row.get(0)?).await?,
                small => small,
            };
            // No body is left of an event that was pruned meanwhile.
            if let (Some(row), Some(json)) = (self.page.pop_front(), json) {
                return Ok(Some(StoredEvent {
                    id: columns::event_id(row.get(1)?)?,
                    json,
                    received_at: columns::time(row.get(3)?),
                    state: row.get::<&str>(4)?.parse().map_err(Error::Refused)?,
                    attempts: row.get::<Option<i64>>(5)?.unwrap_or(0).try_into().unwrap_or(u32::MAX),
                    last_error: row.get(6)?,
                }));
            }
        }
    }
}

impl fmt::Debug for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Listing({})", self.database.address)
    }
}

/// One event's JSON, of any size.
pub(crate) async fn body(database: &Database, seq: i64) -> Result<Option<String>, Error> {
    let mut transaction = database.begin(Access::Read).await?;
    let rows = transaction.rows("SELECT body FROM wahook_events WHERE seq = $1", &[Value::Number(seq)]).await?;
    transaction.commit().await?;
    rows.first().map(|row| row.get(0)).transpose()
}

//! Transactions, on connections that are replaced after any failure.

use std::ops::{Deref, DerefMut};
use std::time::SystemTime;

use tokio::sync::{Mutex, MutexGuard};

use super::address::Address;
use super::connection::Connection;
use super::file::OpenedFile;
use crate::columns;
use crate::error::Error;

/// The settings are local to the transaction, so that they hold behind a pooler too.
const POSTGRES_BEGIN: &str = "BEGIN ISOLATION LEVEL READ COMMITTED; \
    SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'; \
    SET LOCAL lock_timeout = '8s'; SET LOCAL idle_in_transaction_session_timeout = '5s'";

/// Each statement is written for an index. A queue's size changes faster than its statistics, and a plan that was made
/// for an empty table would read all of a full one.
const POSTGRES_PLANS: &str = "SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off; \
    SET LOCAL enable_hashjoin = off; SET LOCAL enable_mergejoin = off; SET LOCAL enable_sort = off; SET LOCAL jit = off";

/// What a transaction does. Writers of one kind take turns, in all processes, and hold no other kind's lock: so none
/// can deadlock, and events are numbered in the order of their commits.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    Read,
    Migrate,
    /// Adds events.
    Intake,
    /// Changes deliveries.
    Queue,
}

pub(crate) struct Database {
    pub(crate) address: Address,
    /// `None` with PostgreSQL.
    file: Option<OpenedFile>,
    reader: Mutex<Option<Connection>>,
    writer: Mutex<Option<Connection>>,
    /// Unused with SQLite, which has one writer at a time: sharing a connection is fairer than polling for its lock.
    queue_writer: Mutex<Option<Connection>>,
}

impl Database {
    pub(super) fn new(address: Address, first: Connection) -> Self {
        let file = if let Address::Sqlite(path) = &address { Some(OpenedFile::at(path)) } else { None };
        Self {
            address,
            file,
            reader: Mutex::default(),
            writer: Mutex::new(Some(first)),
            queue_writer: Mutex::default(),
        }
    }

    fn check_file(&self) -> Result<(), Error> {
        self.file.as_ref().map_or(Ok(()), OpenedFile::check_in_place)
    }

    pub(crate) async fn begin(&self, access: Access) -> Result<Transaction<'_>, Error> {
        let mut home = match (access, &self.address) {
            (Access::Read, _) => &self.reader,
            (Access::Queue, Address::Postgres(_)) => &self.queue_writer,
            _ => &self.writer,
        }
        .lock()
        .await;
        self.check_file()?;
        // The server may have closed a kept connection since its last use.
        if let Some(mut connection) = home.take()
            && let Ok(now) = begin(&mut connection, access).await
        {
            return Ok(Transaction { database: self, connection, home, now });
        }
        let mut connection = self.address.connect(false).await?;
        let now = begin(&mut connection, access).await?;
        Ok(Transaction { database: self, connection, home, now })
    }

    pub(crate) async fn close(&self) {
        for home in [&self.reader, &self.queue_writer, &self.writer] {
            let Some(connection) = home.lock().await.take() else { continue };
            if let Err(error) = connection.close().await {
                tracing::debug!(%error, "a connection did not close in order");
            }
        }
    }
}

/// Gives the database's time.
async fn begin(connection: &mut Connection, access: Access) -> Result<i64, Error> {
    if let Connection::Sqlite(_) = connection {
        connection.script(if access == Access::Read { "BEGIN" } else { "BEGIN IMMEDIATE" }).await?;
        return Ok(columns::unix_millis(SystemTime::now()));
    }
    // The first key spells "waho". A table's number keeps the stores of different schemas apart.
    let lock = |key: &str| format!("SELECT pg_advisory_xact_lock(2002872431, {key});");
    let lock = match access {
        Access::Read => String::new(),
        Access::Migrate => lock("0"),
        Access::Intake => lock("'wahook_intake'::regclass::oid::int"),
        Access::Queue => lock("'wahook_progress'::regclass::oid::int"),
    };
    let now = "SELECT (extract(epoch FROM clock_timestamp()) * 1000)::bigint";
    let rows = connection.script(&format!("{POSTGRES_BEGIN}; {POSTGRES_PLANS}; {lock} {now}")).await?;
    rows.last().ok_or(sqlx::Error::RowNotFound)?.get(0)
}

/// Dropping it closes its connection, which rolls it back. So neither an error nor a cancellation leaves a connection
/// in an unknown state.
pub(crate) struct Transaction<'a> {
    database: &'a Database,
    connection: Connection,
    home: MutexGuard<'a, Option<Connection>>,
    /// When it got its turn, in Unix milliseconds by the database's clock, which all receivers share.
    pub(crate) now: i64,
}

impl Transaction<'_> {
    pub(crate) async fn commit(mut self) -> Result<(), Error> {
        self.connection.script("COMMIT").await?;
        *self.home = Some(self.connection);
        self.database.check_file()
    }
}

impl Deref for Transaction<'_> {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.connection
    }
}

impl DerefMut for Transaction<'_> {
    fn deref_mut(&mut self) -> &mut Connection {
        &mut self.connection
    }
}

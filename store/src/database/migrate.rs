//! Opens a database, and brings its tables to this release's version.

use std::time::{Duration, Instant};

use super::address::Address;
use super::connection::{Connection, PATIENCE, Value};
use super::session::{Access, Database};
use crate::error::Error;

struct Migration {
    version: i64,
    sqlite: &'static str,
    postgres: &'static str,
}

const MIGRATIONS: &[Migration] = &[Migration {
    version: 1,
    sqlite: include_str!("../../migrations/1.sqlite.sql"),
    postgres: include_str!("../../migrations/1.postgres.sql"),
}];

const LATEST: i64 = MIGRATIONS[MIGRATIONS.len() - 1].version;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum IfMissing {
    Create,
    Fail,
}

pub(crate) async fn prepare(address: Address, if_missing: IfMissing) -> Result<Database, Error> {
    let missing = Error::Missing(address.to_string());
    if if_missing == IfMissing::Fail
        && matches!(&address, Address::Sqlite(path) if matches!(path.try_exists(), Ok(false)))
    {
        return Err(missing);
    }
    let mut connection = first_connection(&address, if_missing).await?;
    check_encoding(&mut connection).await?;
    let found = version(&mut connection).await?;
    if found == 0 && if_missing == IfMissing::Fail {
        return Err(missing);
    }
    let database = Database::new(address, connection);
    if found < LATEST {
        migrate(&database).await?;
    }
    Ok(database)
}

async fn first_connection(address: &Address, if_missing: IfMissing) -> Result<Connection, Error> {
    let started = Instant::now();
    loop {
        match address.connect(if_missing == IfMissing::Create).await {
            // SQLite does not wait for another process that is turning the same new file to WAL.
            Err(Error::Unavailable(cause)) if cause.ends_with("is locked") && started.elapsed() < PATIENCE => {
                tokio::time::sleep(Duration::from_millis(fastrand::u64(5..50))).await;
            }
            result => return result,
        }
    }
}

/// In another encoding, an event with an emoji could never be stored.
async fn check_encoding(connection: &mut Connection) -> Result<(), Error> {
    if let Connection::Postgres(_) = connection {
        let encoding: String = connection.row("SELECT current_setting('server_encoding')", &[]).await?.get(0)?;
        if encoding != "UTF8" && encoding != "SQL_ASCII" {
            return Err(Error::StoreUrl(format!("names a database in {encoding}, and events need one in UTF8")));
        }
    }
    Ok(())
}

/// 0 for a database without a store.
async fn version(connection: &mut Connection) -> Result<i64, Error> {
    let table = match connection {
        Connection::Sqlite(_) => "SELECT 1 FROM sqlite_schema WHERE name = 'wahook_migrations'",
        // Not `to_regclass`, whose cache may not yet know of a table that was made while this waited for its turn.
        Connection::Postgres(_) => {
            "SELECT 1 FROM pg_tables WHERE tablename = 'wahook_migrations' AND schemaname = ANY (current_schemas(false))"
        }
    };
    if connection.script(table).await?.is_empty() {
        return Ok(0);
    }
    let found = connection.numbers("SELECT max(version) FROM wahook_migrations", &[]).await?.pop().unwrap_or(0);
    if found > LATEST { Err(Error::Newer { found, known: LATEST }) } else { Ok(found) }
}

async fn migrate(database: &Database) -> Result<(), Error> {
    let mut transaction = database.begin(Access::Migrate).await?;
    // Another receiver may have had its turn first.
    let found = version(&mut transaction).await?;
    if found == 0 {
        transaction.script("CREATE TABLE wahook_migrations (version BIGINT PRIMARY KEY)").await?;
    }
    for migration in MIGRATIONS.iter().filter(|migration| migration.version > found) {
        let sql = match database.address {
            Address::Sqlite(_) => migration.sqlite,
            Address::Postgres(_) => migration.postgres,
        };
        transaction.script(sql).await?;
        transaction.execute("INSERT INTO wahook_migrations VALUES ($1)", &[Value::Number(migration.version)]).await?;
    }
    transaction.commit().await
}

//! Where a database is, and how to connect to it.

use std::fmt;
use std::path::{self, PathBuf};
use std::time::Duration;

use sqlx::ConnectOptions;
use sqlx::postgres::PgConnectOptions;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous};
use url::Url;

use super::connection::{Connection, PATIENCE};
use crate::error::{Error, within};

pub(crate) enum Address {
    Sqlite(PathBuf),
    Postgres(Box<PgConnectOptions>),
}

impl Address {
    pub(crate) fn parse(url: &str) -> Result<Self, Error> {
        let address = match url.split_once(':') {
            Some(("sqlite", path)) => Self::sqlite(path.strip_prefix("//").unwrap_or(path)),
            Some(("postgres" | "postgresql", rest)) if rest.starts_with("//") => Self::postgres(url),
            _ => Err("must be sqlite:PATH, or start with postgres://".to_owned()),
        };
        address.map_err(Error::StoreUrl)
    }

    fn sqlite(path: &str) -> Result<Self, String> {
        // Users of sqlx add this by habit, and it asks for what happens anyway.
        let path = path.strip_suffix("?mode=rwc").unwrap_or(path);
        if path.is_empty() || path == ":memory:" {
            return Err("must name a file, as in sqlite:events.db".to_owned());
        }
        if path.split_once('?').is_some_and(|(_, options)| options.contains('=')) {
            return Err("takes no options after the path of a SQLite file".to_owned());
        }
        // So that SQLite takes no name for a URI, and a later connection finds the same file.
        path::absolute(path).map(Self::Sqlite).map_err(|error| format!("has no usable path: {error}"))
    }

    fn postgres(url: &str) -> Result<Self, String> {
        const HINT: &str = "percent-encode any /, ?, # or @ in the password";
        let url = Url::parse(url).map_err(|error| format!("is malformed ({error}); {HINT}"))?;
        // Parts of the password would be taken for a host or an option, and be logged.
        if url.path().contains('@') || url.fragment().is_some() || url.query_pairs().any(|(key, _)| key.contains('@')) {
            return Err(format!("is malformed; {HINT}"));
        }
        // The driver would log it, as an option that it does not know.
        if url.query_pairs().any(|(key, _)| key == "sslpassword") {
            return Err("has sslpassword, but an encrypted key is not supported".to_owned());
        }
        let mut options = PgConnectOptions::from_url(&url).map_err(|error| format!("has a bad option: {error}"))?;
        if options.get_application_name().is_none() {
            options = options.application_name("wahook");
        }
        Ok(Self::Postgres(Box::new(options.disable_statement_logging())))
    }

    /// Only the first connection may `create` the file: one that vanishes later is not replaced by an empty one.
    pub(super) async fn connect(&self, create: bool) -> Result<Connection, Error> {
        match self {
            Self::Sqlite(path) => {
                let options = SqliteConnectOptions::new()
                    .filename(path)
                    .create_if_missing(create)
                    .synchronous(SqliteSynchronous::Full)
                    .busy_timeout(PATIENCE - Duration::from_secs(2))
                    // On macOS a plain sync stops at the drive's cache.
                    .pragma("fullfsync", "ON")
                    // Or a statement that changes many rows would keep its undo log in a temporary file.
                    .pragma("temp_store", "MEMORY")
                    .pragma("cache_size", "-16384")
                    // Ids are random, so commits touch pages all over their index. A longer log writes each back less often.
                    .pragma("wal_autocheckpoint", "8192")
                    .pragma("journal_size_limit", "67108864")
                    .statement_cache_capacity(128)
                    .disable_statement_logging();
                // The file remembers its mode.
                let options = if create { options.journal_mode(SqliteJournalMode::Wal) } else { options };
                within(PATIENCE, options.connect()).await.map(Connection::Sqlite)
            }
            Self::Postgres(options) => within(PATIENCE, options.connect()).await.map(Connection::Postgres),
        }
        .map_err(|error| match error {
            Error::Refused(cause) | Error::Unavailable(cause) => Error::Unavailable(format!("{self}: {cause}")),
            other => other,
        })
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sqlite(path) => write!(f, "sqlite:{}", path.display()),
            Self::Postgres(options) => {
                let database = options.get_database().unwrap_or_default();
                write!(f, "postgres://{}:{}/{database}", options.get_host(), options.get_port())
            }
        }
    }
}

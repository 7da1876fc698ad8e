//! What can go wrong.

use std::time::Duration;

/// Why the store or a forwarder failed. Its text holds no password, secret or payload value.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The store's URL cannot be used.
    #[error("the store's URL {0}")]
    StoreUrl(String),
    /// The application's URL cannot be used.
    #[error("the URL to forward to {0}")]
    ForwardUrl(String),
    /// A signing secret cannot be used.
    #[error("the forwarding secret {0}")]
    Secret(String),
    /// The database named here does not exist, or has no store in it.
    #[error("there is no store in {0}")]
    Missing(String),
    /// A later release has migrated the database.
    #[error("the store's tables have version {found}, and this release knows them up to {known}: upgrade wahook")]
    Newer {
        /// The database's version.
        found: i64,
        /// The latest that this release knows.
        known: i64,
    },
    /// The database could not be reached, or did not answer in time.
    #[error("the store is unavailable: {0}")]
    Unavailable(String),
    /// The database answered with an error, as it does when it is full.
    #[error("the store failed: {0}")]
    Refused(String),
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        match error {
            // The message alone, since PostgreSQL's detail quotes the row.
            sqlx::Error::Database(error) => Self::Refused(error.message().to_owned()),
            sqlx::Error::Io(error) => Self::Unavailable(error.to_string()),
            other => Self::Unavailable(other.to_string()),
        }
    }
}

/// Gives up on `work` after `limit`.
pub(crate) async fn within<T, E: Into<Error>>(
    limit: Duration,
    work: impl Future<Output = Result<T, E>>,
) -> Result<T, Error> {
    match tokio::time::timeout(limit, work).await {
        Ok(result) => result.map_err(Into::into),
        Err(_) => Err(Error::Unavailable(format!("no answer within {limit:?}"))),
    }
}

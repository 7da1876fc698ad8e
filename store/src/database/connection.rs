//! One connection, to either database.

use std::time::Duration;

use sqlx::postgres::{PgArguments, PgRow};
use sqlx::query::Query;
use sqlx::sqlite::{SqliteArguments, SqliteRow};
use sqlx::{
    AssertSqlSafe, Connection as _, Decode, Executor, PgConnection, Postgres, Row as _, Sqlite, SqliteConnection, Type,
};

use crate::error::{Error, within};

/// How long a statement may take. After that its connection counts as dead.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);

/// A statement's parameter.
#[derive(Clone, Copy)]
pub(crate) enum Value<'a> {
    Number(i64),
    Text(&'a str),
    Bytes(&'a [u8]),
    /// For [`Connection::table_of`] and [`Connection::is_among`].
    Numbers(&'a [i64]),
}

pub(crate) enum Row {
    Sqlite(SqliteRow),
    Postgres(PgRow),
}

impl Row {
    pub(crate) fn get<'r, T>(&'r self, column: usize) -> Result<T, Error>
    where
        T: Decode<'r, Sqlite> + Type<Sqlite> + Decode<'r, Postgres> + Type<Postgres>,
    {
        Ok(match self {
            Self::Sqlite(row) => row.try_get(column)?,
            Self::Postgres(row) => row.try_get(column)?,
        })
    }
}

/// The SQL given to it is this crate's own text: all that comes from outside is a [`Value`].
pub(crate) enum Connection {
    Sqlite(SqliteConnection),
    Postgres(PgConnection),
}

impl Connection {
    /// Runs statements without parameters, and gives the rows of all.
    pub(super) async fn script(&mut self, sql: &str) -> Result<Vec<Row>, Error> {
        let script = sqlx::raw_sql(AssertSqlSafe(sql));
        match self {
            Self::Sqlite(to) => fetched(to.fetch_all(script), Row::Sqlite).await,
            Self::Postgres(to) => fetched(to.fetch_all(script), Row::Postgres).await,
        }
    }

    /// Gives the number of changed rows.
    pub(crate) async fn execute(&mut self, sql: &str, values: &[Value<'_>]) -> Result<u64, Error> {
        Ok(match self {
            Self::Sqlite(to) => within(PATIENCE, to.execute(for_sqlite(sql, values))).await?.rows_affected(),
            Self::Postgres(to) => within(PATIENCE, to.execute(for_postgres(sql, values))).await?.rows_affected(),
        })
    }

    pub(crate) async fn rows(&mut self, sql: &str, values: &[Value<'_>]) -> Result<Vec<Row>, Error> {
        match self {
            Self::Sqlite(to) => fetched(to.fetch_all(for_sqlite(sql, values)), Row::Sqlite).await,
            Self::Postgres(to) => fetched(to.fetch_all(for_postgres(sql, values)), Row::Postgres).await,
        }
    }

    pub(crate) async fn row(&mut self, sql: &str, values: &[Value<'_>]) -> Result<Row, Error> {
        self.rows(sql, values).await?.pop().ok_or_else(|| sqlx::Error::RowNotFound.into())
    }

    /// The first column of each row, where it is not null.
    pub(crate) async fn numbers(&mut self, sql: &str, values: &[Value<'_>]) -> Result<Vec<i64>, Error> {
        self.rows(sql, values).await?.iter().filter_map(|row| row.get::<Option<i64>>(0).transpose()).collect()
    }

    /// A table of the [`Value::Numbers`] in `$1`, whose column is `list.value`.
    pub(crate) fn table_of(&self) -> &'static str {
        match self {
            Self::Sqlite(_) => "json_each($1) AS list",
            Self::Postgres(_) => "unnest($1) AS list (value)",
        }
    }

    /// What follows a column to compare it with the [`Value::Numbers`] in `$1`.
    pub(crate) fn is_among(&self) -> &'static str {
        match self {
            Self::Sqlite(_) => "IN (SELECT value FROM json_each($1))",
            Self::Postgres(_) => "= ANY ($1)",
        }
    }

    /// Starts an insert whose failure ends the transaction, so SQLite need not copy each page to undo only that.
    pub(crate) fn insert_into(&self) -> &'static str {
        match self {
            Self::Sqlite(_) => "INSERT OR FAIL INTO",
            Self::Postgres(_) => "INSERT INTO",
        }
    }

    /// What follows `VALUES` for so many rows and columns.
    pub(crate) fn placeholders(&self, rows: usize, columns: usize) -> String {
        let row = |row: usize| match self {
            // SQLite finds a numbered one by linear search.
            Self::Sqlite(_) => format!("({}?)", "?,".repeat(columns - 1)),
            Self::Postgres(_) => {
                let cells: Vec<_> = (1..=columns).map(|column| format!("${}", row * columns + column)).collect();
                format!("({})", cells.join(","))
            }
        };
        (0..rows).map(row).collect::<Vec<_>>().join(",")
    }

    pub(super) async fn close(self) -> Result<(), Error> {
        match self {
            Self::Sqlite(to) => within(PATIENCE, to.close()).await,
            Self::Postgres(to) => within(PATIENCE, to.close()).await,
        }
    }
}

async fn fetched<R>(rows: impl Future<Output = sqlx::Result<Vec<R>>>, wrap: fn(R) -> Row) -> Result<Vec<Row>, Error> {
    Ok(within(PATIENCE, rows).await?.into_iter().map(wrap).collect())
}

fn for_sqlite(sql: &str, values: &[Value<'_>]) -> Query<'static, Sqlite, SqliteArguments> {
    values.iter().fold(sqlx::query(AssertSqlSafe(sql)), |query, value| match *value {
        Value::Number(number) => query.bind(number),
        Value::Text(text) => query.bind(text),
        Value::Bytes(bytes) => query.bind(bytes),
        Value::Numbers(numbers) => query.bind(serde_json::Value::from(numbers).to_string()),
    })
}

fn for_postgres(sql: &str, values: &[Value<'_>]) -> Query<'static, Postgres, PgArguments> {
    values.iter().fold(sqlx::query(AssertSqlSafe(sql)), |query, value| match *value {
        Value::Number(number) => query.bind(number),
        Value::Text(text) => query.bind(text),
        Value::Bytes(bytes) => query.bind(bytes),
        Value::Numbers(numbers) => query.bind(numbers),
    })
}

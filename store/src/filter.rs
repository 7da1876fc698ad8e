//! Chooses events, and walks through the chosen in short transactions.

use std::fmt;
use std::str::FromStr;
use std::time::SystemTime;

use wahook_runtime::model::EventId;

use crate::columns;
use crate::database::Value::{Bytes, Number, Numbers, Text};
use crate::database::{Access, Database, Row, Transaction, Value};
use crate::error::Error;

/// The most rows of a page.
const PAGE: usize = 256;
/// The most events that one page looks at, however few match.
const WINDOW: i64 = 5000;

/// How far an event has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum State {
    /// The application has not taken it yet.
    Pending,
    /// The application answered with a 2xx status.
    Delivered,
    /// It failed too often, and waits for a [replay](crate::Store::replay).
    Parked,
}

impl State {
    /// Every state.
    pub const ALL: &[Self] = &[Self::Pending, Self::Delivered, Self::Parked];

    /// Its name, in lower case.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Pending => "pending",
            Self::Delivered => "delivered",
            Self::Parked => "parked",
        }
    }

    /// The name of an event's state, in a [`Scan`].
    pub(crate) const SQL: &str = "CASE WHEN state IN ('delivered', 'parked') THEN state ELSE 'pending' END";
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl FromStr for State {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let state = Self::ALL.iter().copied().find(|state| state.as_str() == name);
        state.ok_or_else(|| "a state is pending, delivered or parked".to_owned())
    }
}

/// Chooses the events that meet all its fields. A list is met by any of its items, and an empty one by every event.
///
/// ```
/// let mut filter = wahook_store::Filter::default();
/// filter.states = vec![wahook_store::State::Parked];
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Filter {
    /// The event's state.
    pub states: Vec<State>,
    /// Its provider's name.
    pub providers: Vec<String>,
    /// Its whole type, such as `message.received`.
    pub types: Vec<String>,
    /// Its id.
    pub ids: Vec<EventId>,
    /// Its [conversation key](wahook_runtime::Event::conversation_key).
    pub conversations: Vec<String>,
    /// It was received at or after this millisecond.
    pub since: Option<SystemTime>,
    /// It was received before this millisecond.
    pub until: Option<SystemTime>,
}

/// The events that are left to look at.
enum Remaining {
    NotBegun,
    Range { after: i64, last: i64 },
    Chosen(Vec<i64>),
}

pub(crate) struct Scan {
    filter: Filter,
    remaining: Remaining,
}

impl Scan {
    pub(crate) fn new(filter: Filter) -> Self {
        Self { filter, remaining: Remaining::NotBegun }
    }

    /// The next rows, which may be none; `None` at the end. Each has `seq`, and then `columns`.
    pub(crate) async fn page(&mut self, database: &Database, columns: &str) -> Result<Option<Vec<Row>>, Error> {
        let mut transaction = match &self.remaining {
            Remaining::Range { after, last } if after >= last => return Ok(None),
            Remaining::Chosen(seqs) if seqs.is_empty() => return Ok(None),
            _ => database.begin(Access::Read).await?,
        };
        let (rows, remaining) = match &self.remaining {
            Remaining::NotBegun => (Vec::new(), self.extent(&mut transaction).await?),
            Remaining::Chosen(seqs) => {
                let (page, rest) = seqs.split_at(seqs.len().min(PAGE));
                let scope = transaction.is_among();
                (
                    self.select(&mut transaction, columns, scope, vec![Numbers(page)]).await?,
                    Remaining::Chosen(rest.into()),
                )
            }
            &Remaining::Range { after, last } => {
                let first =
                    transaction.numbers("SELECT min(seq) FROM wahook_events WHERE seq > $1", &[Number(after)]).await?;
                let end = first.first().map_or(last, |first| last.min(first + WINDOW));
                let scope = vec![Number(after + 1), Number(end)];
                let rows = self.select(&mut transaction, columns, "BETWEEN $1 AND $2", scope).await?;
                let after = rows.get(PAGE - 1).map_or(Ok(end), |row| row.get(0))?;
                (rows, Remaining::Range { after, last })
            }
        };
        transaction.commit().await?;
        self.remaining = remaining;
        Ok(Some(rows))
    }

    async fn extent(&self, transaction: &mut Transaction<'_>) -> Result<Remaining, Error> {
        if self.filter.ids.is_empty() {
            let last = transaction.row("SELECT last_seq FROM wahook_intake", &[]).await?.get(0)?;
            return Ok(Remaining::Range { after: 0, last });
        }
        let mut seqs = Vec::new();
        for id in &self.filter.ids {
            seqs.extend(
                transaction.numbers("SELECT seq FROM wahook_events WHERE id = $1", &[Bytes(id.as_bytes())]).await?,
            );
        }
        seqs.sort_unstable();
        seqs.dedup();
        Ok(Remaining::Chosen(seqs))
    }

    /// `scope` is a condition on `seq`, and `scope_values` are its parameters.
    async fn select(
        &self,
        transaction: &mut Transaction<'_>,
        columns: &str,
        scope: &str,
        scope_values: Vec<Value<'_>>,
    ) -> Result<Vec<Row>, Error> {
        let Filter { states, providers, types, conversations, since, until, ids: _ } = &self.filter;
        let providers: Vec<_> = providers.iter().map(|provider| columns::name(provider)).collect();
        let types: Vec<_> = types.iter().map(|name| columns::name(name)).collect();
        let time = |time: &Option<SystemTime>| time.iter().map(|time| Number(columns::unix_millis(*time))).collect();
        let conditions: [(&str, &str, Vec<_>); 6] = [
            (State::SQL, "IN", states.iter().map(|state| Text(state.as_str())).collect()),
            ("provider", "IN", providers.iter().map(|provider| Text(provider)).collect()),
            ("type", "IN", types.iter().map(|name| Text(name)).collect()),
            ("e.conversation", "IN", conversations.iter().map(|key| Number(columns::conversation(key))).collect()),
            ("received_at", ">=", time(since)),
            ("received_at", "<", time(until)),
        ];

        let mut sql = format!(
            "SELECT e.seq, {columns} FROM wahook_events e LEFT JOIN wahook_deliveries d ON d.seq = e.seq WHERE e.seq {scope}"
        );
        let mut values = scope_values;
        for (column, operator, wanted) in conditions.into_iter().filter(|(_, _, wanted)| !wanted.is_empty()) {
            let places: Vec<_> = (1..=wanted.len()).map(|place| format!("${}", values.len() + place)).collect();
            sql += &format!(" AND {column} {operator} ({})", places.join(", "));
            values.extend(wanted);
        }
        transaction.rows(&format!("{sql} ORDER BY e.seq LIMIT {PAGE}"), &values).await
    }
}

//! Adds events, with one commit for all the requests that are waiting.
//!
//! This is the hot path, so it writes one table with one index. Forwarding sorts the events into queues later.

use std::sync::Arc;

use tokio::sync::{Notify, mpsc, oneshot};
use wahook_runtime::Event;
use wahook_runtime::model::EventId;

use crate::columns;
use crate::database::Value::{Bytes, Number, Text};
use crate::database::{Access, Database, Transaction};
use crate::error::Error;

/// Further requests wait to join the line.
const MOST_WAITING: usize = 1024;
/// A commit takes no further request once it has so many bytes, nor a statement a further event.
const MOST_BYTES: usize = 2 << 20;
/// Each number of rows is a prepared statement of its own.
const MOST_ROWS: usize = 64;

/// What became of the events given to [`Store::save`](crate::Store::save).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Saved {
    /// How many were stored.
    pub new: usize,
    /// How many were dropped, since their `id` was known.
    pub duplicates: usize,
}

struct Record {
    id: EventId,
    conversation: i64,
    provider: String,
    type_name: &'static str,
    body: String,
}

impl Record {
    fn of(event: &Event) -> Result<Self, Error> {
        let unwritable = |_| Error::Refused(format!("the event {} cannot be written as JSON", event.id));
        Ok(Self {
            id: event.id,
            conversation: columns::conversation_of(event),
            provider: columns::name(&event.provider).into_owned(),
            type_name: event.data.type_name(),
            body: serde_json::to_string(event).map_err(unwritable)?,
        })
    }
}

struct Request {
    records: Vec<Record>,
    answer: oneshot::Sender<Result<Saved, Error>>,
}

/// The line of requests. Its task ends with the last clone.
#[derive(Clone)]
pub(crate) struct Intake {
    line: mpsc::Sender<Request>,
    /// Told of each commit that added an event.
    pub(crate) arrivals: Arc<Notify>,
}

impl Intake {
    pub(crate) fn start(database: Arc<Database>) -> Self {
        let (line, requests) = mpsc::channel(MOST_WAITING);
        let arrivals = Arc::new(Notify::new());
        tokio::spawn(serve(database, requests, Arc::clone(&arrivals)));
        Self { line, arrivals }
    }

    pub(crate) async fn save(&self, events: &[Event]) -> Result<Saved, Error> {
        if events.is_empty() {
            return Ok(Saved::default());
        }
        let stopped = || Error::Unavailable("the runtime that opened it has stopped".to_owned());
        let records = events.iter().map(Record::of).collect::<Result<_, _>>()?;
        let (answer, answered) = oneshot::channel();
        self.line.send(Request { records, answer }).await.map_err(|_| stopped())?;
        answered.await.map_err(|_| stopped())?
    }
}

async fn serve(database: Arc<Database>, mut requests: mpsc::Receiver<Request>, arrivals: Arc<Notify>) {
    let answer = |request: Request, result: Result<Saved, Error>| {
        if result.as_ref().is_ok_and(|saved| saved.new > 0) {
            arrivals.notify_one();
        }
        // The caller may have given up.
        let _ = request.answer.send(result);
    };
    while let Some(first) = requests.recv().await {
        // Gathered after the wait for the lock, so that those who came meanwhile share the commit.
        let begun = database.begin(Access::Intake).await;
        let group = gather(first, &mut requests);
        let may_be_one_request = begun.is_ok() && group.len() > 1;
        match commit(begun, &group).await {
            Ok(saved) => group.into_iter().zip(saved).for_each(|(request, saved)| answer(request, Ok(saved))),
            Err(Error::Refused(_)) if may_be_one_request => {
                for request in group.into_iter().filter(|request| !request.answer.is_closed()) {
                    let alone = commit(database.begin(Access::Intake).await, std::slice::from_ref(&request)).await;
                    answer(request, alone.map(|saved| saved[0]));
                }
            }
            Err(error) => group.into_iter().for_each(|request| answer(request, Err(error.clone()))),
        }
    }
}

/// The waiting requests whose callers have not given up.
fn gather(first: Request, requests: &mut mpsc::Receiver<Request>) -> Vec<Request> {
    let (mut group, mut bytes) = (Vec::new(), 0);
    let waiting = std::iter::once(first).chain(std::iter::from_fn(|| requests.try_recv().ok()));
    for request in waiting.filter(|request| !request.answer.is_closed()) {
        bytes += request.records.iter().map(|record| record.body.len()).sum::<usize>();
        group.push(request);
        if bytes >= MOST_BYTES {
            break;
        }
    }
    group
}

async fn commit(begun: Result<Transaction<'_>, Error>, group: &[Request]) -> Result<Vec<Saved>, Error> {
    let mut transaction = begun?;
    let records: Vec<_> = group.iter().flat_map(|request| &request.records).collect();
    // Counts all as new, which they mostly are, and so saves a statement.
    let sql = "UPDATE wahook_intake SET last_seq = last_seq + $1, stored = stored + $1 RETURNING last_seq - $1";
    let offered = records.len() as i64;
    let last_seq: i64 = transaction.row(sql, &[Number(offered)]).await?.get(0)?;
    let (mut seq, mut stored, mut rest) = (last_seq, 0, records.as_slice());
    while !rest.is_empty() {
        let mut bytes = 0;
        let fitting = rest.iter().take(MOST_ROWS).take_while(|record| {
            let has_room = bytes < MOST_BYTES;
            bytes += record.body.len();
            has_room
        });
        let rows;
        (rows, rest) = rest.split_at(fitting.count());
        stored += insert(&mut transaction, seq + 1, rows).await?;
        seq += rows.len() as i64;
    }
    let new_seqs = if stored == offered {
        (last_seq + 1..=seq).collect()
    } else {
        transaction.execute("UPDATE wahook_intake SET stored = stored - $1", &[Number(offered - stored)]).await?;
        transaction.numbers("SELECT seq FROM wahook_events WHERE seq > $1 ORDER BY seq", &[Number(last_seq)]).await?
    };
    transaction.commit().await?;

    let (mut end, mut new_seqs) = (last_seq, new_seqs.as_slice());
    let saved = group.iter().map(|request| {
        end += request.records.len() as i64;
        let new = new_seqs.partition_point(|seq| *seq <= end);
        new_seqs = &new_seqs[new..];
        Saved { new, duplicates: request.records.len() - new }
    });
    Ok(saved.collect())
}

/// Gives the number of new events.
async fn insert(transaction: &mut Transaction<'_>, first_seq: i64, records: &[&Record]) -> Result<i64, Error> {
    let mut values = Vec::with_capacity(records.len() * 7);
    for (seq, record) in (first_seq..).zip(records) {
        values.extend([Number(seq), Bytes(record.id.as_bytes()), Number(record.conversation), Number(transaction.now)]);
        values.extend([Text(&record.provider), Text(record.type_name), Text(&record.body)]);
    }
    let sql = format!(
        "{} wahook_events (seq, id, conversation, received_at, provider, type, body) VALUES {} \
         ON CONFLICT (id) DO NOTHING",
        transaction.insert_into(),
        transaction.placeholders(records.len(), 7)
    );
    Ok(transaction.execute(&sql, &values).await?.cast_signed())
}

/// Commits a change of no consequence: it skips a number.
pub(crate) async fn probe(database: &Database) -> Result<(), Error> {
    let mut transaction = database.begin(Access::Intake).await?;
    transaction.execute("UPDATE wahook_intake SET last_seq = last_seq + 1", &[]).await?;
    transaction.commit().await
}

//! The queues: one for each conversation, in `wahook_deliveries`.
//!
//! Of a conversation's pending events exactly one is `next`, and the others are `waiting`. Only a `next` has a due time,
//! so finding work costs the same whatever waits behind it. A lease is an owner and a due time a little ahead: if the
//! owner dies, the event simply falls due again.

use std::time::Duration;

use wahook_runtime::model::EventId;

use crate::columns::{self, SMALL_BODY, millis};
use crate::database::Value::{Number, Numbers, Text};
use crate::database::{Access, Database, Transaction};
use crate::error::Error;

/// The most events that one transaction admits or prunes.
pub(crate) const BATCH: usize = 512;

/// How many events the whole database holds, by state.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Not yet taken by the application.
    pub pending: u64,
    /// Taken, and not yet pruned.
    pub delivered: u64,
    /// Given up on.
    pub parked: u64,
}

pub(crate) async fn counts(database: &Database) -> Result<Counts, Error> {
    let mut transaction = database.begin(Access::Read).await?;
    let sql = "SELECT stored - pruned - delivered - parked, delivered, parked FROM wahook_intake, wahook_progress";
    let row = transaction.row(sql, &[]).await?;
    transaction.commit().await?;
    let count = |column| row.get::<i64>(column).map(|count| count.try_into().unwrap_or(0));
    Ok(Counts { pending: count(0)?, delivered: count(1)?, parked: count(2)? })
}

/// An event that is leased for one attempt.
pub(crate) struct Claim {
    pub(crate) seq: i64,
    pub(crate) id: EventId,
    /// Counted from 1.
    pub(crate) attempt: u32,
    pub(crate) size: usize,
    /// `None` if it is large.
    pub(crate) body: Option<String>,
}

/// Which of the due events are claimed first.
#[derive(Clone, Copy)]
pub(crate) enum Due {
    Longest,
    /// Those that were just admitted are among them.
    Latest,
}

/// What an attempt means for its event.
pub(crate) enum Outcome {
    Delivered,
    Retry { after: Duration, error: String },
    Parked { error: String },
}

/// One turn at changing the queues.
pub(crate) struct Queue<'a> {
    transaction: Transaction<'a>,
    /// The conversations that may lack a `next`.
    stirred: Vec<i64>,
    /// The changes to the counts.
    delivered: i64,
    parked: i64,
    pruned: i64,
}

impl<'a> Queue<'a> {
    pub(crate) async fn lock(database: &'a Database) -> Result<Self, Error> {
        let transaction = database.begin(Access::Queue).await?;
        Ok(Self { transaction, stirred: Vec::new(), delivered: 0, parked: 0, pruned: 0 })
    }

    pub(crate) async fn commit(mut self) -> Result<(), Error> {
        self.promote().await?;
        let changes = [self.delivered, self.parked, self.pruned];
        if changes != [0; 3] {
            let sql =
                "UPDATE wahook_progress SET delivered = delivered + $1, parked = parked + $2, pruned = pruned + $3";
            self.transaction.execute(sql, &changes.map(Number)).await?;
        }
        self.transaction.commit().await
    }

    /// Puts a batch of new events at the end of their queues, and gives their number.
    pub(crate) async fn admit(&mut self) -> Result<usize, Error> {
        // Events are numbered in the order of their commits, so none can turn up behind `queued_seq`.
        let sql = format!(
            "INSERT INTO wahook_deliveries (seq, conversation, state) \
             SELECT seq, conversation, 'waiting' FROM wahook_events WHERE seq > (SELECT queued_seq FROM wahook_progress) \
             ORDER BY seq LIMIT {BATCH} RETURNING conversation"
        );
        let conversations = self.transaction.numbers(&sql, &[]).await?;
        if !conversations.is_empty() {
            let sql = "UPDATE wahook_progress SET queued_seq = (SELECT max(seq) FROM wahook_deliveries)";
            self.transaction.execute(sql, &[]).await?;
        }
        self.stirred.extend(&conversations);
        self.promote().await?;
        Ok(conversations.len())
    }

    /// Makes the oldest waiting event the `next` of each conversation that has none.
    async fn promote(&mut self) -> Result<(), Error> {
        let mut conversations = std::mem::take(&mut self.stirred);
        if conversations.is_empty() {
            return Ok(());
        }
        conversations.sort_unstable();
        conversations.dedup();
        // `next` sorts before `waiting`.
        let sql = format!(
            "SELECT (SELECT CASE WHEN state = 'waiting' THEN seq END FROM wahook_deliveries \
             WHERE conversation = list.value AND (state = 'next' OR state = 'waiting') ORDER BY state, seq LIMIT 1) FROM {}",
            self.transaction.table_of()
        );
        let seqs = self.transaction.numbers(&sql, &[Numbers(&conversations)]).await?;
        self.update(&seqs, "state = 'next', due_at = $2", &[self.transaction.now]).await
    }

    /// Makes the `changes` to some deliveries. Their parameters begin at `$2`.
    async fn update(&mut self, seqs: &[i64], changes: &str, numbers: &[i64]) -> Result<(), Error> {
        if !seqs.is_empty() {
            let sql = format!("UPDATE wahook_deliveries SET {changes} WHERE seq {}", self.transaction.is_among());
            let values: Vec<_> = [Numbers(seqs)].into_iter().chain(numbers.iter().copied().map(Number)).collect();
            self.transaction.execute(&sql, &values).await?;
        }
        Ok(())
    }

    fn time_in(&self, delay: Duration) -> i64 {
        self.transaction.now.saturating_add(millis(delay))
    }

    /// Leases events that are due.
    pub(crate) async fn claim(
        &mut self,
        owner: i64,
        due: Due,
        most: usize,
        lease: Duration,
    ) -> Result<Vec<Claim>, Error> {
        if most == 0 {
            return Ok(Vec::new());
        }
        self.promote().await?;
        let order = match due {
            Due::Longest => "due_at, d.seq",
            Due::Latest => "due_at DESC, d.seq DESC",
        };
        let sql = format!(
            "SELECT d.seq, id, attempts, CAST(octet_length(body) AS BIGINT), {SMALL_BODY} \
             FROM wahook_deliveries d LEFT JOIN wahook_events e ON e.seq = d.seq \
             WHERE state = 'next' AND due_at <= $1 ORDER BY {order} LIMIT $2"
        );
        let values = [Number(self.transaction.now), Number(most.min(BATCH) as i64)];
        let mut claims = Vec::new();
        for row in self.transaction.rows(&sql, &values).await? {
            claims.push(Claim {
                seq: row.get(0)?,
                id: columns::event_id(row.get(1)?)?,
                attempt: (row.get::<i64>(2)? + 1).try_into().unwrap_or(u32::MAX),
                size: row.get::<i64>(3)?.try_into().unwrap_or(usize::MAX),
                body: row.get(4)?,
            });
        }
        let seqs: Vec<_> = claims.iter().map(|claim| claim.seq).collect();
        self.update(&seqs, "owner = $2, due_at = $3", &[owner, self.time_in(lease)]).await?;
        Ok(claims)
    }

    /// Lets the leases that `owner` still has run for `lease` from now.
    pub(crate) async fn renew(&mut self, owner: i64, seqs: &[i64], lease: Duration) -> Result<(), Error> {
        self.update(seqs, "due_at = CASE WHEN owner = $2 THEN $3 ELSE due_at END", &[owner, self.time_in(lease)]).await
    }

    /// Records attempts. One whose lease another has taken counts for nothing, and so does one recorded before.
    pub(crate) async fn record(&mut self, owner: i64, outcomes: &[(i64, Outcome)]) -> Result<(), Error> {
        const ENDED: &str = "UPDATE wahook_deliveries SET attempts = attempts + 1, owner = NULL";
        let mut delivered = Vec::new();
        for (seq, outcome) in outcomes {
            match outcome {
                Outcome::Delivered => delivered.push(*seq),
                Outcome::Retry { after, error } => {
                    let sql = format!("{ENDED}, last_error = $3, due_at = $4 WHERE seq = $1 AND owner = $2");
                    let values = [Number(*seq), Number(owner), Text(error), Number(self.time_in(*after))];
                    self.transaction.execute(&sql, &values).await?;
                }
                Outcome::Parked { error } => {
                    let sql = format!(
                        "{ENDED}, last_error = $3, due_at = NULL, state = 'parked' \
                         WHERE seq = $1 AND owner = $2 RETURNING conversation"
                    );
                    let parked = self.transaction.numbers(&sql, &[Number(*seq), Number(owner), Text(error)]).await?;
                    self.parked += parked.len() as i64;
                    self.stirred.extend(parked);
                }
            }
        }
        if !delivered.is_empty() {
            let sql = format!(
                "{ENDED}, delivered_at = $3, due_at = NULL, state = 'delivered' \
                 WHERE seq {} AND owner = $2 RETURNING conversation",
                self.transaction.is_among()
            );
            let values = [Numbers(&delivered), Number(owner), Number(self.transaction.now)];
            let delivered = self.transaction.numbers(&sql, &values).await?;
            self.delivered += delivered.len() as i64;
            self.stirred.extend(delivered);
        }
        Ok(())
    }

    /// Queues again those of the events that are delivered or parked, and gives their number.
    pub(crate) async fn replay(&mut self, seqs: &[i64]) -> Result<usize, Error> {
        let among = self.transaction.is_among();
        let sql = format!("SELECT seq, conversation, state FROM wahook_deliveries WHERE seq {among}");
        let mut settled = Vec::new();
        for row in self.transaction.rows(&sql, &[Numbers(seqs)]).await? {
            match row.get(2)? {
                "delivered" => self.delivered -= 1,
                "parked" => self.parked -= 1,
                _ => continue,
            }
            settled.push(row.get(0)?);
            self.stirred.push(row.get(1)?);
        }
        self.update(&settled, "state = 'waiting', attempts = 0, delivered_at = NULL, last_error = NULL", &[]).await?;
        Ok(settled.len())
    }

    /// Deletes a batch of the events that were delivered at least `retention` ago, and gives their number.
    pub(crate) async fn prune(&mut self, retention: Duration) -> Result<usize, Error> {
        let sql = format!(
            "SELECT seq FROM wahook_deliveries WHERE state = 'delivered' AND delivered_at <= $1 \
             ORDER BY delivered_at LIMIT {BATCH}"
        );
        let latest = self.transaction.now.saturating_sub(millis(retention));
        let seqs = self.transaction.numbers(&sql, &[Number(latest)]).await?;
        for table in ["wahook_deliveries", "wahook_events"] {
            let sql = format!("DELETE FROM {table} WHERE seq {}", self.transaction.is_among());
            self.transaction.execute(&sql, &[Numbers(&seqs)]).await?;
        }
        self.delivered -= seqs.len() as i64;
        self.pruned += seqs.len() as i64;
        Ok(seqs.len())
    }
}

//! How many requests the application gets at a time.

use std::time::{Duration, Instant};

use super::endpoint::Failure;

/// A request that takes longer is stalled, and gives its place to another conversation.
const STALL: Duration = Duration::from_secs(1);
/// With the stalled ones, there may be so many times the concurrency.
const OVERDRAFT: usize = 8;
/// After so many signs of an outage with no success between them, a backlog is no longer run through.
const OUTAGE: u32 = 256;
/// How often a round of requests then looks for the application.
const PROBE_INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Pace {
    concurrency: usize,
    outage_signs: u32,
    next_probe: Instant,
    /// Until then the application counts as slow for all events, and more requests would only make it slower.
    slow_until: Instant,
}

impl Pace {
    pub(super) fn new(concurrency: usize, now: Instant) -> Self {
        Self { concurrency, outage_signs: 0, next_probe: now, slow_until: now }
    }

    /// Learns from a request that has ended.
    pub(super) fn note(&mut self, result: &Result<(), Failure>, attempt: u32, took: Duration, now: Instant) {
        match result {
            Ok(()) => {
                self.outage_signs = 0;
                self.slow_until = if took > STALL { now + took } else { now };
            }
            // It may be this event's fault, and those that were never tried deserve their attempt.
            Err(failure) if attempt == 1 && !failure.is_outage => {}
            Err(_) => self.outage_signs = self.outage_signs.saturating_add(1),
        }
    }

    pub(super) fn suspects_outage(&self) -> bool {
        self.outage_signs >= OUTAGE
    }

    /// Whether the events that wait may be sent now. In an outage they get a turn once in a while.
    pub(super) fn take_turn(&mut self, now: Instant) -> bool {
        if self.suspects_outage() {
            if now < self.next_probe {
                return false;
            }
            self.next_probe = now + PROBE_INTERVAL;
        }
        true
    }

    /// How many requests may start, given when those under way did.
    pub(super) fn room(&self, starts: impl ExactSizeIterator<Item = Instant>, now: Instant) -> usize {
        let overdraft = self.concurrency.saturating_mul(OVERDRAFT).saturating_sub(starts.len());
        let counted = starts.filter(|start| now < self.slow_until || now - *start < STALL).count();
        self.concurrency.saturating_sub(counted).min(overdraft)
    }
}

#[cfg(test)]
mod tests {
    use std::iter::repeat_n;

    use super::*;

    #[test]
    fn stalled_requests_make_room_up_to_a_limit_unless_all_are_slow() {
        let start = Instant::now();
        let (mut pace, later) = (Pace::new(4, start), start + 2 * STALL);
        assert_eq!(pace.room(repeat_n(start, 3), start), 1);
        assert_eq!(pace.room(repeat_n(start, 4), later), 4);
        assert_eq!(pace.room(repeat_n(start, 31), later), 1);
        pace.note(&Ok(()), 1, 2 * STALL, later);
        assert_eq!(pace.room(repeat_n(start, 4), later), 0);
    }

    #[test]
    fn an_outage_is_probed_until_a_success() {
        let now = Instant::now();
        for (is_outage, attempt, is_probed) in [(true, 1, true), (false, 2, true), (false, 1, false)] {
            let failure = Err(Failure { reason: String::new(), is_outage, retry_after: None });
            let mut pace = Pace::new(4, now);
            (0..OUTAGE).for_each(|_| pace.note(&failure, attempt, Duration::ZERO, now));
            assert_eq!([now, now, now + PROBE_INTERVAL].map(|at| pace.take_turn(at)), [true, !is_probed, true]);
            pace.note(&Ok(()), 1, Duration::ZERO, now);
            assert!(pace.take_turn(now));
        }
    }
}

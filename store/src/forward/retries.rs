//! When a failed event is sent again.

use std::time::Duration;

#[derive(Debug, Clone, Copy)]
pub(super) struct Retries {
    pub(super) first_delay: Duration,
    pub(super) longest_delay: Duration,
    pub(super) max_attempts: u32,
}

impl Retries {
    /// The delay after the failure of an attempt, counted from 1; `None` after the last. The application may have
    /// `asked` for a longer one.
    pub(super) fn delay(&self, attempt: u32, asked: Option<Duration>) -> Option<Duration> {
        let doubled = self.first_delay.saturating_mul(2u32.saturating_pow(attempt.saturating_sub(1)));
        // Jitter, so that events that failed together do not come back together.
        let jittered = (doubled.min(self.longest_delay) / 1000).saturating_mul(fastrand::u32(800..=1200));
        (attempt < self.max_attempts).then(|| jittered.max(asked.unwrap_or_default().min(self.longest_delay)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RETRIES: Retries =
        Retries { first_delay: Duration::from_secs(1), longest_delay: Duration::from_secs(300), max_attempts: 300 };

    #[test]
    fn delays_double_up_to_the_longest_with_jitter() {
        fastrand::seed(1);
        for (attempt, seconds) in [(1, 1), (2, 2), (3, 4), (9, 256), (10, 300), (299, 300)] {
            let delays: Vec<_> = (0..50).map(|_| RETRIES.delay(attempt, None).unwrap().as_millis()).collect();
            assert!(delays.iter().all(|delay| (seconds * 800..=seconds * 1200).contains(delay)), "{delays:?}");
            assert!(delays.iter().any(|delay| *delay != delays[0]));
        }
        assert_eq!(RETRIES.delay(300, None), None);
    }

    #[test]
    fn an_application_can_ask_for_no_more_than_the_longest_delay() {
        assert_eq!(RETRIES.delay(1, Some(Duration::from_secs(20))), Some(Duration::from_secs(20)));
        assert_eq!(RETRIES.delay(1, Some(Duration::MAX)), Some(RETRIES.longest_delay));
    }
}

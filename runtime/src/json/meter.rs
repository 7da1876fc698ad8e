//! Counts the work of mapping a payload, which would grow with its square if each item read much of what is around it.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// The bytes that may still be read. It is atomic only to keep a document `Sync`: one thread counts.
#[derive(Default)]
pub(crate) struct Meter(AtomicUsize);

impl Meter {
    #[inline]
    pub(crate) fn left(&self) -> usize {
        self.0.load(Relaxed)
    }

    #[inline]
    pub(crate) fn set(&self, bytes: usize) {
        self.0.store(bytes, Relaxed);
    }

    #[inline]
    pub(crate) fn spend(&self, bytes: usize) {
        self.set(self.left().saturating_sub(bytes));
    }

    #[inline]
    pub(crate) fn is_used_up(&self) -> bool {
        self.left() == 0
    }
}

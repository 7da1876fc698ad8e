//! Spreads the work on a catalog's providers over the processor's cores.

extern crate proc_macro;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::{panic, thread};

/// The stages recurse as deeply as a schema is nested, so a worker needs as much as the main thread has.
const STACK_BYTES: usize = 8 << 20;
/// Each worker has its own `state`, which more of them would not repay.
const MOST_WORKERS: usize = 8;

/// The result of `work` for each item, in the items' order.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    map_with(items, || (), |(), item| work(item))
}

/// As [`map`], with a `state` for each worker, for what threads cannot share.
pub(crate) fn map_with<T: Sync, S, R: Send>(
    items: &[T],
    state: impl Fn() -> S + Sync,
    work: impl Fn(&S, &T) -> R + Sync,
) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let (state, mut results) = (state(), Vec::new());
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && let Some(item) = items.get(index)
        {
            results.push((index, work(&state, item)));
        }
        results
    };
    // Within a macro, only the compiler's own thread can make tokens.
    let cores = if proc_macro::is_available() { 1 } else { thread::available_parallelism().map_or(1, usize::from) };
    let mut results = thread::scope(|scope| {
        // A thread that cannot start leaves its share to the others.
        let start = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker).ok();
        let others: Vec<_> = (1..cores.min(items.len()).min(MOST_WORKERS)).filter_map(start).collect();
        let mut results = worker();
        for other in others {
            results.extend(other.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        results
    });
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_item_gives_one_result_in_its_place() {
        for count in [0, 1, 2, 1000] {
            let items = Vec::from_iter(0..count);
            let doubled = |item: &usize| {
                thread::yield_now();
                item * 2
            };
            assert_eq!(map(&items, doubled), Vec::from_iter(items.iter().map(doubled)));
        }
    }
}

//! Exact results from their images modulo primes, which are taken on all cores.

pub mod lifting;
pub mod residues;
pub mod sites;
mod sparse;

use crate::limits::{Outcome, TryVec, map_in_parallel};

/// Work from this cost on, about a millisecond, goes to all cores.
const PARALLEL_COST: u64 = 1 << 20;

/// Maps the items in order, on all cores if the whole costs enough. The cost is in about nanoseconds.
pub fn map_all<T: Send, U: Send>(items: Vec<T>, cost: u64, work: impl Fn(T) -> Outcome<U> + Sync) -> Outcome<Vec<U>> {
    if items.len() < 2 || cost < 2 * PARALLEL_COST {
        return items.into_iter().map(work).try_vec();
    }
    map_in_parallel(items, &work)
}

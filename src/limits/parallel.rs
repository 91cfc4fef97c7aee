//! Work on all cores, under the caller's watch. Rayon's machinery is compiled once.

use super::watch::lock;
use super::{Outcome, Watch};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Mutex;

/// The results of `work` on `0..size`, cut into ranges of `part` numbers. They do not depend on the number of threads.
pub fn in_parallel<T: Send>(
    size: usize,
    part: usize,
    work: &(dyn Fn(Range<usize>) -> Outcome<T> + Sync),
) -> Outcome<Vec<T>> {
    map_in_parallel((0..size).step_by(part).map(|start| start..size.min(start + part)).collect(), work)
}

/// The results of `work` on the items, in their order.
pub fn map_in_parallel<T: Send, U: Send>(items: Vec<T>, work: &(dyn Fn(T) -> Outcome<U> + Sync)) -> Outcome<Vec<U>> {
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    run_all(slots.len(), &|task| {
        let (item, result) = &mut *lock(&slots[task]);
        *result = item.take().map(work).transpose()?;
        Ok(())
    })?;
    Ok(slots.iter().filter_map(|slot| lock(slot).1.take()).collect())
}

#[inline(never)]
fn run_all(tasks: usize, work: &(dyn Fn(usize) -> Outcome<()> + Sync)) -> Outcome<()> {
    let watch = Watch::current();
    (0..tasks).into_par_iter().try_for_each(|task| watch.run(|| watch.poll().and_then(|()| work(task))))
}

//! What stops a computation: the interrupt flag, deadlines, size guards and the memory count.
//! Every layer also takes its growing stack, its sorting, its collecting and its work on all cores from here.

mod arrange;
mod fault;
mod forecast;
mod gather;
mod memory;
mod notes;
mod parallel;
mod progress;
mod stack;
mod watch;

pub use arrange::Arrange;
pub use fault::{Fault, Outcome};
pub use forecast::{Forecast, TRUSTED_GROWTH};
pub use gather::TryVec;
pub use memory::{
    CountingAllocator, bytes_ever_taken, bytes_in_use, record_permanent, renew_allowance, report_when_thread_ends,
    reserve, set_memory_limit,
};
pub use notes::{note, with_listener};
pub use parallel::{in_parallel, map_in_parallel};
pub use progress::{Progress, ProgressSink};
pub use stack::{deep, on_new_stack};
pub use watch::{Watch, poll};

/// The most bits that an integer may have.
pub const MAX_INTEGER_BITS: u64 = 1 << 31;
/// The most items of a sequence, list, set or array, and the most terms of a polynomial.
pub const MAX_ITEMS: usize = 1 << 29;
/// The largest value of `Digits`.
pub const MAX_DIGITS: usize = 10_000_000;
/// The most procedure calls that may be open at once.
pub const MAX_CALL_DEPTH: usize = 100_000;

/// Refuses `count` items of `bytes_each` bytes before they are made. `what` names them, as in "the sequence".
pub fn check_items(what: &str, count: u128, bytes_each: usize) -> Outcome<()> {
    if count > MAX_ITEMS as u128 {
        return Err(Fault::too_large(format!("{what} is too large: more than {MAX_ITEMS} items")));
    }
    reserve((count as usize).saturating_mul(bytes_each))
}

/// Refuses an integer of about `bits` bits before it is computed.
pub fn check_bits(bits: f64) -> Outcome<()> {
    if bits > MAX_INTEGER_BITS as f64 {
        return Err(Fault::too_large(format!("integer too large: more than {MAX_INTEGER_BITS} bits")));
    }
    // A product needs several times the room of its result.
    reserve(bits as usize)
}

/// Refuses a text made of pieces of these lengths before it is made. A growing text is copied, so it counts twice.
pub fn check_text(lengths: impl IntoIterator<Item = usize>) -> Outcome<()> {
    reserve(lengths.into_iter().fold(0, usize::saturating_add).saturating_mul(2))
}

//! The interrupt flag and the deadline of one session.

use super::{Fault, Outcome, ProgressSink, reserve};
use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

const INTERRUPTED: u8 = 1;
const HAS_DEADLINE: u8 = 2;

/// Until some watch has had a flag, a poll need not look for its thread's watch.
static EVER_FLAGGED: AtomicBool = AtomicBool::new(false);

#[derive(Default)]
struct Shared {
    flags: AtomicU8,
    deadline: Mutex<Option<Instant>>,
    progress: Mutex<Option<Arc<dyn ProgressSink>>>,
}

/// A handle on a session's flag. Each thread has a current one, which [`poll`] reads. Work on other threads takes
/// [`Watch::current`] along, and either polls it or runs under it.
#[derive(Clone, Default)]
pub struct Watch(Arc<Shared>);

thread_local! {
    static CURRENT: RefCell<Watch> = RefCell::default();
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Fails once the user has interrupted, time has expired or memory has run out. It costs a nanosecond or two.
#[inline(never)]
pub fn poll() -> Outcome<()> {
    if EVER_FLAGGED.load(Relaxed) { poll_current() } else { reserve(0) }
}

#[inline(never)]
fn poll_current() -> Outcome<()> {
    CURRENT.with_borrow(Watch::poll)
}

impl Watch {
    pub fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    /// Runs `work` with this watch as the thread's current one.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Watch);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0.clone());
            }
        }
        let _restore = Restore(CURRENT.replace(self.clone()));
        work()
    }

    #[inline(always)]
    pub fn poll(&self) -> Outcome<()> {
        if self.0.flags.load(Relaxed) != 0 {
            self.examine_flags()?;
        }
        reserve(0)
    }

    #[cold]
    fn examine_flags(&self) -> Outcome<()> {
        if self.0.flags.load(Relaxed) & INTERRUPTED != 0 {
            return Err(Fault::Interrupted);
        }
        match self.deadline() {
            Some(deadline) if Instant::now() >= deadline => Err(Fault::TimeExpired),
            _ => Ok(()),
        }
    }

    fn raise(&self, flag: u8) {
        EVER_FLAGGED.store(true, Relaxed);
        self.0.flags.fetch_or(flag, Relaxed);
    }

    pub fn interrupt(&self) {
        self.raise(INTERRUPTED);
    }

    pub fn clear_interrupt(&self) {
        self.0.flags.fetch_and(!INTERRUPTED, Relaxed);
    }

    pub fn deadline(&self) -> Option<Instant> {
        *lock(&self.0.deadline)
    }

    pub fn set_deadline(&self, deadline: Option<Instant>) {
        *lock(&self.0.deadline) = deadline;
        if deadline.is_some() {
            self.raise(HAS_DEADLINE);
        } else {
            self.0.flags.fetch_and(!HAS_DEADLINE, Relaxed);
        }
    }

    pub fn set_progress_sink(&self, sink: Arc<dyn ProgressSink>) {
        *lock(&self.0.progress) = Some(sink);
    }

    pub(super) fn progress_sink(&self) -> Option<Arc<dyn ProgressSink>> {
        lock(&self.0.progress).clone()
    }
}

//! A stack that grows in pieces, which count as memory.

use super::memory::{exhaust, record};

/// No code needs more stack than this between two calls of [`deep`].
const RED_ZONE: usize = 1 << 20;
const USUAL_PIECE: usize = 16 << 20;
const LEAST_PIECE: usize = 2 * RED_ZONE;
/// Address space that is kept for the way back from an error.
const KEPT_FREE: usize = 8 << 20;

/// Runs one level of a recursion on depth, on a fresh piece of stack if this one is nearly used up.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    if stacker::remaining_stack().is_some_and(|left| left >= RED_ZONE) { level() } else { on_next_piece(level) }
}

#[cold]
#[inline(never)]
fn on_next_piece<T>(level: impl FnOnce() -> T) -> T {
    let mut pending = Pending { level: Some(level), result: None };
    run_on_next_piece(&mut pending);
    pending.result.expect("the level has run")
}

/// In place of `dyn FnMut`, whose table would hold a second copy of each level, for `call_once`.
trait Level {
    fn run(&mut self);
}

struct Pending<F, T> {
    level: Option<F>,
    result: Option<T>,
}

impl<F: FnOnce() -> T, T> Level for Pending<F, T> {
    fn run(&mut self) {
        self.result = self.level.take().map(|level| level());
    }
}

/// Not generic, so that it is compiled once.
#[inline(never)]
fn run_on_next_piece(level: &mut dyn Level) {
    let piece = Piece::take();
    stacker::grow(piece.0, || level.run());
}

/// Runs `work` on a stack of `bytes`, or on a smaller one if the system has too little.
pub fn on_new_stack<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    stacker::grow(affordable(bytes).unwrap_or(LEAST_PIECE), work)
}

/// The bytes of a piece, which are in the count for as long as it lives.
struct Piece(usize);

impl Piece {
    fn take() -> Self {
        let bytes = affordable(USUAL_PIECE).unwrap_or_else(|| {
            exhaust();
            LEAST_PIECE
        });
        record(bytes as isize);
        Self(bytes)
    }
}

impl Drop for Piece {
    fn drop(&mut self) {
        record(-(self.0 as isize));
    }
}

/// `stacker` panics if the system refuses it a stack, as under `ulimit -v`, so we ask first.
fn affordable(wanted: usize) -> Option<usize> {
    let sizes = std::iter::successors(Some(wanted), |bytes| Some(bytes / 2));
    sizes.take_while(|&bytes| bytes >= LEAST_PIECE).find(|&bytes| can_map(2 * bytes + KEPT_FREE))
}

#[cfg(unix)]
fn can_map(bytes: usize) -> bool {
    let (access, flags) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: the mapping is new, is never touched, and is the only one removed.
    unsafe {
        let start = libc::mmap(std::ptr::null_mut(), bytes, access, flags, -1, 0);
        start != libc::MAP_FAILED && libc::munmap(start, bytes) == 0
    }
}

#[cfg(not(unix))]
fn can_map(_: usize) -> bool {
    true
}

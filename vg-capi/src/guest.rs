//! What keeps the library from disturbing the program that it lives in, and the program from disturbing it.

mod floats;
#[cfg_attr(not(unix), path = "guest/no_posix.rs")]
mod posix;

pub(crate) use posix::{Uncancelled, after_fork, at_thread_end, cancellation_point, without_signals, without_sigpipe};

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering, compiler_fence};

thread_local! {
    /// Whether this thread is in a call into the library.
    static IS_INSIDE: Cell<bool> = const { Cell::new(false) };
}

static IS_SHUT: AtomicBool = AtomicBool::new(false);

/// Runs the body of an entry point, which must not unwind, in the default floating-point environment.
///
/// It gives `None` at once if the thread is in the library already. That is so in a signal handler or an X error
/// handler, and in the exit handlers that those run. The interrupted call may hold any lock, even the allocator's.
#[inline(always)]
pub(crate) fn enter<T>(body: impl FnOnce() -> T) -> Option<T> {
    if IS_INSIDE.get() || IS_SHUT.load(Ordering::Relaxed) {
        return None;
    }
    IS_INSIDE.set(true);
    // A handler must see the flag set for as long as the body has effects.
    compiler_fence(Ordering::SeqCst);
    let result = floats::in_default_environment(body);
    compiler_fence(Ordering::SeqCst);
    IS_INSIDE.set(false);
    Some(result)
}

/// Makes [`enter`] give `None` for good. It is for a forked child, if a thread that it lacks held a lock.
pub(crate) fn shut() {
    IS_SHUT.store(true, Ordering::Relaxed);
}

/// Runs `body` with cancellation put off.
pub(crate) fn uncancelled<T>(body: impl FnOnce() -> T) -> T {
    let _shield = Uncancelled::begin();
    body()
}

//! What every layer needs so that no failure reaches C unhandled or unexplained.

use crate::guest::{uncancelled, without_sigpipe};
use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError};
use vg_api::geom::memory::{SMALL, probe};

/// Runs `body`, and turns a panic into `None` so that it never reaches C.
#[inline(always)]
pub(crate) fn guarded<T>(body: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(body)).ok()
}

/// Locks a mutex, even after a panic: every change under one leaves its data usable.
#[inline]
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Says on standard error what an error code cannot, but never the same thing twice in a row.
pub(crate) fn explain(cause: impl std::fmt::Display) {
    static LAST: Mutex<String> = Mutex::new(String::new());
    // The message needs memory too.
    if probe(SMALL).is_err() {
        return;
    }
    let line = format!("libOpenVG: {cause}\n");
    let previous = std::mem::replace(&mut *lock(&LAST), line.clone());
    if previous != line {
        // Unlike `eprint!`, this does not panic if standard error is closed.
        let _ = uncancelled(|| without_sigpipe(|| std::io::stderr().write_all(line.as_bytes())));
    }
}

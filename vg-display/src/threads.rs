//! What the crate's threads have in common.

use crate::error::{Result, failure_of};
use nix::sys::signal::{SigSet, SigmaskHow};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};

/// Locks a mutex, even after a panic: every change under one leaves its data usable.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts a thread that takes none of the program's signals, and so none for a broken connection either.
pub(crate) fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>> {
    // A thread starts with its parent's mask. Setting its own would leave it a moment without.
    let own = SigSet::all().thread_swap_mask(SigmaskHow::SIG_SETMASK).map_err(failure_of(name))?;
    let thread = Builder::new().name(name.into()).spawn(work);
    own.thread_set_mask().map_err(failure_of(name))?;
    thread.map_err(failure_of(name))
}

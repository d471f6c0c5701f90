//! Cancellation, signals, and the ends of threads.

use nix::sys::signal::{SigSet, SigmaskHow, Signal};
use std::ffi::{c_int, c_void};
use std::sync::OnceLock;

/// `PTHREAD_CANCEL_DISABLE`.
const CANCEL_DISABLE: c_int = if cfg!(target_vendor = "apple") { 0 } else { 1 };

unsafe extern "C" {
    fn pthread_setcancelstate(state: c_int, old_state: *mut c_int) -> c_int;
}

unsafe extern "C-unwind" {
    fn pthread_testcancel();
}

/// Puts cancellation off while it lives. A request that took effect in a system call would unwind through Rust's
/// frames, which aborts.
pub(crate) struct Uncancelled {
    state: c_int,
}

impl Uncancelled {
    pub(crate) fn begin() -> Self {
        let mut state = 0;
        // SAFETY: `state` is valid for writing.
        unsafe { pthread_setcancelstate(CANCEL_DISABLE, &mut state) };
        Self { state }
    }
}

impl Drop for Uncancelled {
    fn drop(&mut self) {
        // SAFETY: as above.
        unsafe { pthread_setcancelstate(self.state, &mut 0) };
    }
}

/// Ends the thread here if it has been cancelled, so that a loop that only draws and waits can be.
///
/// # Safety
/// It must be called first in an entry point, where no frame of Rust's has anything to drop.
#[inline(always)]
pub(crate) unsafe fn cancellation_point() {
    unsafe { pthread_testcancel() }
}

/// Runs `body` with all signals blocked, which threads that it starts inherit.
pub(crate) fn without_signals<T>(body: impl FnOnce() -> T) -> T {
    let own = SigSet::all().thread_swap_mask(SigmaskHow::SIG_SETMASK);
    let result = body();
    let _ = own.map(|own| own.thread_set_mask());
    result
}

/// Runs `body`, in which writing to a broken connection then fails and does not end the program.
pub(crate) fn without_sigpipe<T>(body: impl FnOnce() -> T) -> T {
    let pipe = SigSet::from(Signal::SIGPIPE);
    let own = pipe.thread_swap_mask(SigmaskHow::SIG_BLOCK);
    // One that is pending already is the program's.
    let was_pending = is_sigpipe_pending();
    let result = body();
    if !was_pending && is_sigpipe_pending() {
        let _ = pipe.wait();
    }
    let _ = own.map(|own| own.thread_set_mask());
    result
}

fn is_sigpipe_pending() -> bool {
    let mut pending = *SigSet::empty().as_ref();
    // SAFETY: `pending` is an initialised set.
    unsafe { libc::sigpending(&mut pending) == 0 && libc::sigismember(&pending, libc::SIGPIPE) == 1 }
}

/// Has `hook`, which must be the same in every call, run when this thread ends.
///
/// Unlike the destructor of a Rust thread-local, it does not run in `exit`. So exit handlers still have their context,
/// and nothing is drawn or locked on behalf of a program that is going.
pub(crate) fn at_thread_end(hook: unsafe extern "C" fn(*mut c_void)) {
    static KEY: OnceLock<Option<libc::pthread_key_t>> = OnceLock::new();
    let create = || {
        let mut key = 0;
        // SAFETY: `key` is valid for writing, and the library is never unloaded.
        (unsafe { libc::pthread_key_create(&mut key, Some(hook)) } == 0).then_some(key)
    };
    if let Some(key) = *KEY.get_or_init(create) {
        // SAFETY: the key exists. Any value but null has its destructor run.
        unsafe { libc::pthread_setspecific(key, std::ptr::dangling()) };
    }
}

/// Has `hook` run in the child of every `fork` from now on.
pub(crate) fn after_fork(hook: unsafe extern "C" fn()) {
    // SAFETY: the library is never unloaded.
    unsafe { libc::pthread_atfork(None, None, Some(hook)) };
}

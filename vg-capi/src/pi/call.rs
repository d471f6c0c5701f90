//! The way in from C, and the way out for callbacks.

use crate::guest::{enter, uncancelled};
use crate::resources::fork;
use crate::resources::host::{Handle, Result};
use crate::support::{explain, guarded};
use std::ffi::{c_int, c_void};

/// `DISPMANX_NO_HANDLE`.
pub(super) const NO_HANDLE: Handle = 0;

/// `DISPMANX_SUCCESS` and `DISPMANX_INVALID`.
pub(super) const SUCCESS: c_int = 0;
const INVALID: c_int = -1;

/// The body of a function, whose failure is explained and gives `failed`. `None` if it interrupted another call.
fn attempt<T>(failed: T, body: impl FnOnce() -> Result<T>) -> Option<T> {
    let explained = || {
        fork::watch();
        body().map_err(explain).ok()
    };
    enter(|| uncancelled(|| guarded(explained).flatten().unwrap_or(failed)))
}

/// The body of a function that returns a value.
pub(super) fn call<T: Copy>(failed: T, body: impl FnOnce() -> Result<T>) -> T {
    attempt(failed, body).unwrap_or(failed)
}

/// The body of a function that only says whether it worked.
pub(super) fn status_call(body: impl FnOnce() -> Result) -> c_int {
    call(INVALID, || body().map(|()| SUCCESS))
}

/// As [`call`], for a function that programs use to tidy up. They assert that it works even in a signal handler, just
/// before they exit. So if it interrupted another call, and can do nothing, it still gives `done`.
pub(super) fn tidying_call<T>(failed: T, done: T, body: impl FnOnce() -> Result<T>) -> T {
    attempt(failed, body).unwrap_or(done)
}

/// As [`tidying_call`], for a function that only says whether it worked.
pub(super) fn tidying_status_call(body: impl FnOnce() -> Result) -> c_int {
    tidying_call(INVALID, SUCCESS, || body().map(|()| SUCCESS))
}

/// `DISPMANX_CALLBACK_FUNC_T`.
pub(super) type Callback = unsafe extern "C" fn(Handle, *mut c_void);

/// A program's callback with its arguments, for another thread to call.
///
/// # Safety
/// It must be safe to call so from any thread.
pub(super) unsafe fn bind(callback: Callback, update: Handle, argument: *mut c_void) -> impl Fn() + Send + Sync {
    let address = argument.expose_provenance();
    move || unsafe { callback(update, std::ptr::with_exposed_provenance_mut(address)) }
}

//! Each thread's error, which every EGL function sets, even to success (section 3.1 of the EGL specification).

use super::constants::*;
use crate::guest::{enter, uncancelled};
use crate::resources::fault::{Fault, Result};
use crate::support::guarded;
use std::cell::Cell;

thread_local! {
    static ERROR: Cell<EGLint> = const { Cell::new(EGL_SUCCESS) };
}

/// Runs the body of an EGL function. `None` if it interrupted another call.
fn attempt<T>(body: impl FnOnce() -> Result<T>) -> Option<Result<T>> {
    enter(|| uncancelled(|| guarded(body).unwrap_or(Err(Fault::Alloc))))
}

/// Makes an outcome the thread's error.
fn note<T>(result: Result<T>) -> Option<T> {
    ERROR.set(result.as_ref().map_or_else(|&fault| fault as EGLint, |_| EGL_SUCCESS));
    result.ok()
}

/// The body of an EGL function. Its outcome becomes the thread's error, and a failure gives `failed`.
pub(super) fn call<T>(failed: T, body: impl FnOnce() -> Result<T>) -> T {
    note(attempt(body).unwrap_or(Err(Fault::Access))).unwrap_or(failed)
}

/// As [`call`], for a function that only says whether it worked.
pub(super) fn boolean_call(body: impl FnOnce() -> Result) -> EGLBoolean {
    call(EGL_FALSE, || body().map(|()| EGL_TRUE))
}

/// As [`boolean_call`], for a function that programs use to tidy up. They assert that it works even in a signal
/// handler, just before they exit. So if it interrupted another call, and can do nothing, it still succeeds.
pub(super) fn tidying_call(body: impl FnOnce() -> Result) -> EGLBoolean {
    note(attempt(body).unwrap_or(Ok(()))).map_or(EGL_FALSE, |()| EGL_TRUE)
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetError() -> EGLint {
    ERROR.replace(EGL_SUCCESS)
}

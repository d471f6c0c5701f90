//! Each thread's error, which every EGL function sets, even to success (section 3.1 of the EGL specification).

use super::constants::*;
use crate::resources::fault::{Fault, Result};
use crate::support::guarded;
use std::cell::Cell;

thread_local! {
    static ERROR: Cell<EGLint> = const { Cell::new(EGL_SUCCESS) };
}

/// The body of an EGL function. Its outcome becomes the thread's error, and a failure gives `failed`.
pub(super) fn call<T>(failed: T, body: impl FnOnce() -> Result<T>) -> T {
    let result = guarded(body).unwrap_or(Err(Fault::Alloc));
    ERROR.set(match result {
        Ok(_) => EGL_SUCCESS,
        Err(fault) => fault as EGLint,
    });
    result.unwrap_or(failed)
}

/// As [`call`], for a function that only says whether it worked.
pub(super) fn boolean_call(body: impl FnOnce() -> Result) -> EGLBoolean {
    call(EGL_FALSE, || {
        body()?;
        Ok(EGL_TRUE)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetError() -> EGLint {
    ERROR.replace(EGL_SUCCESS)
}

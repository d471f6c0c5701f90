//! The functions of `EGL/egl.h`: EGL 1.4 with OpenVG as its only client API.

mod binding;
mod config;
mod constants;
mod display;
mod procedures;
mod surface;
mod surface_calls;
#[cfg_attr(not(unix), path = "egl/no_window.rs")]
mod window;

pub use {binding::*, config::*, constants::*, display::*, procedures::*, surface_calls::*};
pub(crate) use {
    binding::{Names, put_back},
    surface::Surface,
};

use std::cell::Cell;

/// The errors of EGL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub(crate) enum Fault {
    NotInitialized = EGL_NOT_INITIALIZED,
    Access = EGL_BAD_ACCESS,
    Alloc = EGL_BAD_ALLOC,
    Attribute = EGL_BAD_ATTRIBUTE,
    Config = EGL_BAD_CONFIG,
    Context = EGL_BAD_CONTEXT,
    CurrentSurface = EGL_BAD_CURRENT_SURFACE,
    Display = EGL_BAD_DISPLAY,
    Match = EGL_BAD_MATCH,
    NativePixmap = EGL_BAD_NATIVE_PIXMAP,
    NativeWindow = EGL_BAD_NATIVE_WINDOW,
    Parameter = EGL_BAD_PARAMETER,
    Surface = EGL_BAD_SURFACE,
    ContextLost = EGL_CONTEXT_LOST,
}

type Result<T = ()> = std::result::Result<T, Fault>;

thread_local! {
    static ERROR: Cell<EGLint> = const { Cell::new(EGL_SUCCESS) };
}

/// The body of an EGL function. Its outcome becomes the thread's error, and a failure gives `failed`.
fn call<T>(failed: T, body: impl FnOnce() -> Result<T>) -> T {
    let result = crate::guarded(body).unwrap_or(Err(Fault::Alloc));
    ERROR.set(result.as_ref().map_or_else(|&fault| fault as EGLint, |_| EGL_SUCCESS));
    result.unwrap_or(failed)
}

/// As [`call`], for a function that only says whether it worked.
fn attempt(body: impl FnOnce() -> Result) -> EGLBoolean {
    call(EGL_FALSE, || body().map(|()| EGL_TRUE))
}

fn ensure(condition: bool, fault: Fault) -> Result {
    if condition { Ok(()) } else { Err(fault) }
}

/// # Safety
/// `out` must be null, misaligned or valid for writing.
unsafe fn answer(out: *mut EGLint, value: EGLint) -> Result {
    unsafe { crate::memory::write(out, [value]) }.map_err(|_| Fault::Parameter)
}

/// The pairs of name and value in a list that ends with `EGL_NONE`. Null is an empty list.
///
/// # Safety
/// `list` must be null, misaligned or such a list.
unsafe fn attributes(list: *const EGLint) -> Result<Vec<(EGLint, EGLint)>> {
    ensure(list.is_aligned(), Fault::Parameter)?;
    let pair = |i: usize| unsafe { (*list.add(2 * i) != EGL_NONE).then(|| (*list.add(2 * i), *list.add(2 * i + 1))) };
    Ok(if list.is_null() { Vec::new() } else { (0..).map_while(pair).collect() })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetError() -> EGLint {
    ERROR.replace(EGL_SUCCESS)
}

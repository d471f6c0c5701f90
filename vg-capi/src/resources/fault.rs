//! EGL's errors (section 3.1 of the EGL specification).

use crate::egl::constants::*;
use crate::support::explain;
use vg_api::Error;
use vg_api::geom::memory::{OutOfMemory, probe};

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

pub(crate) type Result<T = ()> = std::result::Result<T, Fault>;

pub(crate) fn ensure(condition: bool, fault: Fault) -> Result {
    if condition { Ok(()) } else { Err(fault) }
}

/// Fails unless there is memory for the boxes of a context, a surface or a window, which cannot be made fallibly.
pub(crate) fn ensure_room_for_an_object() -> Result {
    Ok(probe(16 << 10)?)
}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Self::Alloc
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        explain(&error);
        if let Error::NoGpu(_) | Error::DeviceLost = error { Self::ContextLost } else { Self::Alloc }
    }
}

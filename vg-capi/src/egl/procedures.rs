//! Finds functions by name. A test checks the list against the headers.

use super::{binding::*, config::*, constants::*, display::*, surface_calls::*, thread_error::*};
use crate::{vg::*, vgu::*};
use std::ffi::{CStr, c_char};

/// The address of the listed function whose name is `$wanted`, or null.
macro_rules! by_name {
    ($wanted:expr, $($function:ident)*) => {
        match $wanted {
            $(stringify!($function) => $function as *const (),)*
            _ => std::ptr::null(),
        }
    };
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetProcAddress(procname: *const c_char) -> __eglMustCastToProperFunctionPointerType {
    call(None, || {
        let name = if procname.is_null() { "" } else { unsafe { CStr::from_ptr(procname) }.to_str().unwrap_or("") };
        let address = by_name! {
            name,
            eglBindAPI eglBindTexImage eglChooseConfig eglCopyBuffers eglCreateContext eglCreateMemorySurfaceVG
            eglCreatePbufferFromClientBuffer eglCreatePbufferSurface eglCreatePixmapSurface eglCreateWindowSurface
            eglDestroyContext eglDestroySurface eglGetConfigAttrib eglGetConfigs eglGetCurrentContext
            eglGetCurrentDisplay eglGetCurrentSurface eglGetDisplay eglGetError eglGetProcAddress eglInitialize
            eglMakeCurrent eglQueryAPI eglQueryContext eglQueryString eglQuerySurface eglReleaseTexImage
            eglReleaseThread eglSurfaceAttrib eglSwapBuffers eglSwapInterval eglTerminate eglWaitClient eglWaitGL
            eglWaitNative vgAppendPath vgAppendPathData vgChildImage vgClear vgClearGlyph vgClearImage vgClearPath
            vgColorMatrix vgConvolve vgCopyImage vgCopyMask vgCopyPixels vgCreateFont vgCreateImage vgCreateMaskLayer
            vgCreatePaint vgCreatePath vgDestroyFont vgDestroyImage vgDestroyMaskLayer vgDestroyPaint vgDestroyPath
            vgDrawGlyph vgDrawGlyphs vgDrawImage vgDrawPath vgFillMaskLayer vgFinish vgFlush vgGaussianBlur vgGetColor
            vgGetError vgGetImageSubData vgGetMatrix vgGetPaint vgGetParameterVectorSize vgGetParameterf
            vgGetParameterfv vgGetParameteri vgGetParameteriv vgGetParent vgGetPathCapabilities vgGetPixels
            vgGetString vgGetVectorSize vgGetf vgGetfv vgGeti vgGetiv vgHardwareQuery vgImageSubData vgInterpolatePath
            vgLoadIdentity vgLoadMatrix vgLookup vgLookupSingle vgMask vgModifyPathCoords vgMultMatrix vgPaintPattern
            vgPathBounds vgPathLength vgPathTransformedBounds vgPointAlongPath vgReadPixels vgRemovePathCapabilities
            vgRenderToMask vgRotate vgScale vgSeparableConvolve vgSetColor vgSetGlyphToImage vgSetGlyphToPath
            vgSetPaint vgSetParameterf vgSetParameterfv vgSetParameteri vgSetParameteriv vgSetPixels vgSetf vgSetfv
            vgSeti vgSetiv vgShear vgTransformPath vgTranslate vgWritePixels vguArc vguComputeWarpQuadToQuad
            vguComputeWarpQuadToSquare vguComputeWarpSquareToQuad vguEllipse vguLine vguPolygon vguRect vguRoundRect
        };
        // SAFETY: it is null or a function's address, which the caller casts to the right type before calling it.
        Ok(unsafe { std::mem::transmute::<*const (), __eglMustCastToProperFunctionPointerType>(address) })
    })
}

//! Getting, initialising and terminating displays (sections 3.2 and 3.3 of the EGL specification).

use super::arguments::write_out;
use super::constants::*;
use super::thread_error::{boolean_call, call, tidying_call};
use crate::guest::without_signals;
use crate::resources::display::{DISPLAYS, find, find_or_add, with_display};
use crate::resources::fault::{Fault, Result, ensure};
use crate::resources::fork;
use crate::support::{explain, lock};
use std::ffi::c_char;
use vg_api::{Context, EdgeBlend, Options, PixelFormat};

const MAJOR_VERSION: EGLint = 1;
const MINOR_VERSION: EGLint = 4;

fn not_initialized(cause: impl std::fmt::Display) -> Fault {
    explain(cause);
    Fault::NotInitialized
}

/// What the environment asks for, if it can be had.
fn engine_options() -> Result<Options> {
    let options = Options::from_env().map_err(not_initialized)?;
    // EGL's box filter weighs the samples' values, which is also what graphics hardware averages.
    let options = options.with_resolve(EdgeBlend::Surface);
    // A first small surface shows now, and not at the first draw, whether the executor can be had.
    // It also starts the threads of a graphics driver, which must take none of the program's signals.
    without_signals(|| Context::new(1, 1, PixelFormat::RGBA, &options)).map_err(not_initialized)?;
    Ok(options)
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetDisplay(display_id: EGLNativeDisplayType) -> EGLDisplay {
    call(EGL_NO_DISPLAY, || {
        fork::watch();
        Ok(find_or_add(display_id.expose_provenance()))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglInitialize(dpy: EGLDisplay, major: *mut EGLint, minor: *mut EGLint) -> EGLBoolean {
    boolean_call(|| {
        let mut displays = lock(&DISPLAYS);
        let display = find(&mut displays, dpy)?;
        ensure(major.is_aligned() && minor.is_aligned(), Fault::Parameter)?;
        if display.options.is_none() {
            display.options = Some(engine_options()?);
        }
        if !major.is_null() {
            unsafe { write_out(major, MAJOR_VERSION)? };
        }
        if !minor.is_null() {
            unsafe { write_out(minor, MINOR_VERSION)? };
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglTerminate(dpy: EGLDisplay) -> EGLBoolean {
    tidying_call(|| {
        let mut displays = lock(&DISPLAYS);
        let display = find(&mut displays, dpy)?;
        // What is current lives on with its thread, and is dropped when that finds no slot to put it back in.
        display.surfaces.clear();
        display.contexts.clear();
        display.options = None;
        display.visual.take();
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglQueryString(dpy: EGLDisplay, name: EGLint) -> *const c_char {
    call(std::ptr::null(), || {
        with_display(dpy, |_| match name {
            EGL_VENDOR => Ok(c"vg".as_ptr()),
            EGL_VERSION => Ok(c"1.4 vg".as_ptr()),
            EGL_CLIENT_APIS => Ok(c"OpenVG".as_ptr()),
            EGL_EXTENSIONS => {
                Ok(c"EGL_KHR_config_attribs EGL_KHR_get_all_proc_addresses EGL_VG_memory_surface".as_ptr())
            }
            _ => Err(Fault::Parameter),
        })
    })
}

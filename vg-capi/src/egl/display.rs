//! Displays, and the contexts and surfaces that each has handed out.

use super::config::Config;
use super::constants::*;
use super::surface::{Description, Surface};
use super::{Fault, Result, answer, attempt, call, ensure};
use crate::context::Context;
use crate::objects::Group;
use crate::{explain, lock};
use std::collections::BTreeMap;
use std::ffi::{c_char, c_void};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use vg_api::Options;

/// The number behind an EGL handle. No two contexts or surfaces ever have the same.
pub(super) type Name = usize;

pub(super) fn handle(name: Name) -> *mut c_void {
    std::ptr::without_provenance_mut(name)
}

/// A context or surface, and what can be asked about it while a thread has taken it.
pub(super) struct Slot<T, Facts> {
    pub(super) facts: Facts,
    /// `None` while it is current.
    pub(super) idle: Option<Box<T>>,
}

pub(super) struct ContextFacts {
    pub(super) config: &'static Config,
    pub(super) group: Group,
    /// The buffer that it draws to while it is current.
    pub(super) render_buffer: EGLint,
}

pub(super) struct Display {
    /// The address of the application's Xlib display, or 0.
    pub(super) native: usize,
    /// What the environment asked for; `None` unless initialised.
    options: Option<Options>,
    pub(super) contexts: BTreeMap<Name, Slot<Context, ContextFacts>>,
    pub(super) surfaces: BTreeMap<Name, Slot<Surface, Description>>,
}

pub(super) static DISPLAYS: Mutex<Vec<Display>> = Mutex::new(Vec::new());

/// Adds a context or surface under a new handle.
pub(super) fn register<T, Facts>(slots: &mut BTreeMap<Name, Slot<T, Facts>>, object: T, facts: Facts) -> *mut c_void {
    // Above the numbers that stand for displays and configs.
    static NEXT: AtomicUsize = AtomicUsize::new(0x1_0000);
    let name = NEXT.fetch_add(1, Relaxed);
    slots.insert(name, Slot { facts, idle: Some(Box::new(object)) });
    handle(name)
}

pub(super) fn find(displays: &mut [Display], display: EGLDisplay) -> Result<&mut Display> {
    displays.get_mut(display.addr().wrapping_sub(1)).ok_or(Fault::Display)
}

impl Display {
    pub(super) fn options(&self) -> Result<&Options> {
        self.options.as_ref().ok_or(Fault::NotInitialized)
    }

    pub(super) fn surface(&mut self, surface: EGLSurface) -> Result<&mut Slot<Surface, Description>> {
        self.surfaces.get_mut(&surface.addr()).ok_or(Fault::Surface)
    }
}

/// Runs `body` on a display that is initialised.
pub(super) fn with_display<T>(display: EGLDisplay, body: impl FnOnce(&mut Display) -> Result<T>) -> Result<T> {
    let mut displays = lock(&DISPLAYS);
    let display = find(&mut displays, display)?;
    display.options()?;
    body(display)
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetDisplay(display_id: EGLNativeDisplayType) -> EGLDisplay {
    call(EGL_NO_DISPLAY, || {
        let (mut displays, native) = (lock(&DISPLAYS), display_id.expose_provenance());
        let index = displays.iter().position(|display| display.native == native).unwrap_or(displays.len());
        if index == displays.len() {
            displays.push(Display { native, options: None, contexts: BTreeMap::new(), surfaces: BTreeMap::new() });
        }
        Ok(handle(index + 1))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglInitialize(dpy: EGLDisplay, major: *mut EGLint, minor: *mut EGLint) -> EGLBoolean {
    attempt(|| {
        let mut displays = lock(&DISPLAYS);
        let display = find(&mut displays, dpy)?;
        ensure(major.is_aligned() && minor.is_aligned(), Fault::Parameter)?;
        if display.options.is_none() {
            // A first small surface shows now, and not at the first draw, whether the executor can be had.
            let probe =
                |options: Options| vg_api::Context::new(1, 1, vg_api::PixelFormat::RGBA, &options).map(|_| options);
            // EGL's box filter weighs the samples' values, which is also what graphics hardware averages.
            let options = Options::from_env().map(|options| options.with_resolve(vg_api::EdgeBlend::Surface));
            display.options = Some(options.and_then(probe).map_err(explain).or(Err(Fault::NotInitialized))?);
        }
        [(major, 1), (minor, 4)]
            .into_iter()
            .filter(|(out, _)| !out.is_null())
            .try_for_each(|(out, value)| unsafe { answer(out, value) })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglTerminate(dpy: EGLDisplay) -> EGLBoolean {
    attempt(|| {
        let mut displays = lock(&DISPLAYS);
        let display = find(&mut displays, dpy)?;
        // What is current lives on with its thread, and is dropped when that finds no slot to put it back in.
        display.surfaces.clear();
        display.contexts.clear();
        display.options = None;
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

//! Displays, and the contexts and surfaces that each has handed out.

use super::config::Config;
use super::fault::{Fault, Result};
use super::surface::{Surface, SurfaceAttributes};
use super::window::default_visual;
use crate::context::Context;
use crate::egl::constants::*;
use crate::objects::Group;
use crate::support::lock;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ffi::c_void;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use vg_api::Options;

/// The number behind an EGL handle. No two contexts or surfaces ever have the same.
pub(crate) type Id = usize;

pub(crate) fn handle(id: Id) -> *mut c_void {
    std::ptr::without_provenance_mut(id)
}

/// A context or surface, and what can be asked about it while a thread has taken it.
pub(crate) struct Slot<T, Attributes> {
    pub(crate) attributes: Attributes,
    /// `None` while it is current.
    pub(crate) idle: Option<Box<T>>,
}

pub(crate) struct ContextAttributes {
    pub(crate) config: &'static Config,
    pub(crate) group: Group,
    /// The buffer that it draws to while it is current.
    pub(crate) render_buffer: EGLint,
}

pub(crate) struct Display {
    /// The address of the application's Xlib display, or 0.
    pub(crate) native: usize,
    /// What the environment asked for; `None` unless initialised.
    pub(crate) options: Option<Options>,
    /// See [`Self::visual`].
    pub(crate) visual: OnceCell<Option<(EGLint, EGLint)>>,
    pub(crate) contexts: BTreeMap<Id, Slot<Context, ContextAttributes>>,
    pub(crate) surfaces: BTreeMap<Id, Slot<Surface, SurfaceAttributes>>,
}

/// Displays are never removed, so the id of each is its index plus one, which leaves 0 for `EGL_NO_DISPLAY`.
pub(crate) static DISPLAYS: Mutex<Vec<Display>> = Mutex::new(Vec::new());

/// Adds a context or surface under a new handle.
pub(crate) fn register<T, Attributes>(
    slots: &mut BTreeMap<Id, Slot<T, Attributes>>,
    object: T,
    attributes: Attributes,
) -> *mut c_void {
    // Above the numbers that stand for displays and configs.
    static NEXT: AtomicUsize = AtomicUsize::new(0x1_0000);
    let id = NEXT.fetch_add(1, Relaxed);
    slots.insert(id, Slot { attributes, idle: Some(Box::new(object)) });
    handle(id)
}

/// Where a display is in [`DISPLAYS`]. `EGL_NO_DISPLAY` is past any end.
pub(crate) fn index_of(display: Id) -> usize {
    display.wrapping_sub(1)
}

/// The display for a native one, which is added if it is new.
pub(crate) fn find_or_add(native: usize) -> EGLDisplay {
    let mut displays = lock(&DISPLAYS);
    let index = displays.iter().position(|display| display.native == native).unwrap_or(displays.len());
    if index == displays.len() {
        displays.push(Display {
            native,
            options: None,
            visual: OnceCell::new(),
            contexts: BTreeMap::new(),
            surfaces: BTreeMap::new(),
        });
    }
    handle(index + 1)
}

pub(crate) fn find(displays: &mut [Display], display: EGLDisplay) -> Result<&mut Display> {
    displays.get_mut(index_of(display.addr())).ok_or(Fault::Display)
}

impl Display {
    pub(crate) fn options(&self) -> Result<&Options> {
        self.options.as_ref().ok_or(Fault::NotInitialized)
    }

    /// The number and class of the X11 visual for windows, if there is a server. It is asked only when needed, once.
    pub(crate) fn visual(&self) -> Option<(EGLint, EGLint)> {
        *self.visual.get_or_init(|| default_visual(self.native))
    }

    /// An attribute of a config on this display, which decides its visual.
    pub(crate) fn attribute(&self, config: &Config, name: EGLint) -> Result<EGLint> {
        let asks_for_visual = matches!(name, EGL_NATIVE_VISUAL_ID | EGL_NATIVE_VISUAL_TYPE);
        match (asks_for_visual && config.suits_windows()).then(|| self.visual()).flatten() {
            Some((id, _)) if name == EGL_NATIVE_VISUAL_ID => Ok(id),
            Some((_, class)) => Ok(class),
            None => config.attribute(name),
        }
    }

    pub(crate) fn surface(&mut self, surface: EGLSurface) -> Result<&mut Slot<Surface, SurfaceAttributes>> {
        self.surfaces.get_mut(&surface.addr()).ok_or(Fault::Surface)
    }
}

/// Runs `body` on a display that is initialised.
pub(crate) fn with_display<T>(display: EGLDisplay, body: impl FnOnce(&mut Display) -> Result<T>) -> Result<T> {
    let mut displays = lock(&DISPLAYS);
    let display = find(&mut displays, display)?;
    display.options()?;
    body(display)
}

//! Contexts, and which is current on each thread (sections 3.7 and 3.8 of the EGL specification).

use super::config::Config;
use super::constants::*;
use super::display::{ContextFacts, DISPLAYS, Display, Name, find, handle, register, with_display};
use super::{Fault, Result, answer, attempt, attributes, call, ensure};
use crate::context::{CURRENT, Context, Current, current};
use crate::lock;
use std::cell::Cell;
use vg_api::Error;

/// The handles of what is current.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Names {
    display: Name,
    pub(super) surface: Name,
    context: Name,
}

thread_local! {
    static API: Cell<EGLint> = const { Cell::new(EGL_NONE) };
}

impl Current {
    /// Runs the recorded draws. One that passes a limit is OpenVG's error, and only a lost device is EGL's.
    pub(super) fn finish(&mut self) -> Result {
        let outcome = self.surface.finish();
        self.note(outcome)
    }

    fn note(&mut self, outcome: std::result::Result<(), Error>) -> Result {
        let lost = outcome == Err(Error::DeviceLost);
        self.context.error = self.context.error.or(crate::context::drawn(outcome).err());
        ensure(!lost, Fault::ContextLost)
    }

    fn release(&mut self) {
        let outcome = self.surface.release();
        // A context must be possible to let go of even after its device is lost.
        let _ = self.note(outcome);
    }

    /// Returns the context and surface to their slots, or drops those that were destroyed meanwhile.
    fn shelve(self, displays: &mut [Display]) {
        let display = &mut displays[self.names.display - 1];
        if let Some(slot) = display.surfaces.get_mut(&self.names.surface) {
            slot.idle = Some(self.surface);
        }
        if let Some(slot) = display.contexts.get_mut(&self.names.context) {
            slot.idle = Some(self.context);
        }
    }
}

/// Ends a thread's use of its context and surface.
pub(crate) fn put_back(mut current: Current) {
    current.release();
    current.shelve(&mut lock(&DISPLAYS));
}

fn release_current() {
    CURRENT.try_with(|slot| slot.0.take()).ok().flatten().into_iter().for_each(put_back);
}

/// Whether `wanted` can become current on a thread that now has `old`.
fn check(display: &Display, wanted: Names, old: Option<Names>) -> Result {
    display.options()?;
    let context = display.contexts.get(&wanted.context).ok_or(Fault::Context)?;
    let surface = display.surfaces.get(&wanted.surface).ok_or(Fault::Surface)?;
    ensure(context.idle.is_some() || old.is_some_and(|old| old.context == wanted.context), Fault::Access)?;
    ensure(surface.idle.is_some() || old.is_some_and(|old| old.surface == wanted.surface), Fault::Access)?;
    ensure(context.facts.config.fits(surface.facts.config.format(surface.facts.encoding)), Fault::Match)
}

fn make_current(wanted: Names, slot: &mut Option<Current>) -> Result {
    // Finishing first keeps the displays from being locked while a frame is drawn.
    let _ = slot.as_mut().map(Current::finish);
    let (old, mut displays) = (slot.as_ref().map(|current| current.names), lock(&DISPLAYS));
    let display = find(&mut displays, handle(wanted.display))?;
    check(display, wanted, old)?;
    match &mut display.surface(handle(wanted.surface))?.idle {
        Some(surface) => surface.acquire()?,
        None => slot.iter_mut().try_for_each(|current| current.surface.follow_window())?,
    }
    if let Some(mut old) = slot.take() {
        if old.names.surface != wanted.surface {
            old.release();
        }
        old.shelve(&mut displays);
    }
    let display = &mut displays[wanted.display - 1];
    let target = display.surfaces.get_mut(&wanted.surface).ok_or(Fault::Surface)?;
    let source = display.contexts.get_mut(&wanted.context).ok_or(Fault::Context)?;
    let (surface, mut context) = target.idle.take().zip(source.idle.take()).ok_or(Fault::Access)?;
    (target.facts.width, target.facts.height) = surface.bounds.size().to_tuple();
    source.facts.render_buffer = target.facts.actual_buffer();
    context.settings.stale = true;
    *slot = Some(Current { context, surface, names: wanted });
    Ok(())
}

#[unsafe(no_mangle)]
pub extern "C" fn eglBindAPI(api: EGLenum) -> EGLBoolean {
    attempt(|| ensure(api == EGL_OPENVG_API as EGLenum, Fault::Parameter).map(|()| API.set(EGL_OPENVG_API)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglQueryAPI() -> EGLenum {
    call(0, || Ok(API.get() as EGLenum))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreateContext(
    dpy: EGLDisplay,
    config: EGLConfig,
    share_context: EGLContext,
    attrib_list: *const EGLint,
) -> EGLContext {
    call(EGL_NO_CONTEXT, || {
        let known = lock(&DISPLAYS).iter().any(|display| display.contexts.contains_key(&share_context.addr()));
        let not_here = if known { Fault::Match } else { Fault::Context };
        with_display(dpy, |display| {
            let config = Config::find(config)?;
            ensure(API.get() == EGL_OPENVG_API, Fault::Match)?;
            ensure(unsafe { attributes(attrib_list)? }.is_empty(), Fault::Attribute)?;
            let group = match share_context {
                EGL_NO_CONTEXT => crate::objects::Group::default(),
                other => display.contexts.get(&other.addr()).ok_or(not_here)?.facts.group.clone(),
            };
            let facts = ContextFacts { config, group: group.clone(), render_buffer: EGL_NONE };
            Ok(register(&mut display.contexts, Context::new(group), facts))
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroyContext(dpy: EGLDisplay, ctx: EGLContext) -> EGLBoolean {
    attempt(|| with_display(dpy, |display| display.contexts.remove(&ctx.addr()).map(drop).ok_or(Fault::Context)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglMakeCurrent(dpy: EGLDisplay, draw: EGLSurface, read: EGLSurface, ctx: EGLContext) -> EGLBoolean {
    attempt(|| {
        find(&mut lock(&DISPLAYS), dpy)?;
        match [draw, read, ctx].map(|handle| handle.is_null()) {
            [true, true, true] => release_current(),
            [false, false, false] => {
                with_display(dpy, |display| display.surface(draw).map(drop).and(display.surface(read).map(drop)))?;
                ensure(draw == read, Fault::Match)?;
                let wanted = Names { display: dpy.addr(), surface: draw.addr(), context: ctx.addr() };
                CURRENT
                    .try_with(|slot| make_current(wanted, &mut slot.0.borrow_mut()))
                    .unwrap_or(Err(Fault::Access))?;
            }
            _ => return with_display(dpy, |_| Err(Fault::Match)),
        }
        Ok(())
    })
}

/// What is current for the bound API, which is nothing before `eglBindAPI`.
fn current_name(pick: fn(Names) -> Name) -> Result<*mut std::ffi::c_void> {
    Ok(handle(current(|current| pick(current.names)).filter(|_| API.get() == EGL_OPENVG_API).unwrap_or(0)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetCurrentContext() -> EGLContext {
    call(EGL_NO_CONTEXT, || current_name(|names| names.context))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetCurrentSurface(readdraw: EGLint) -> EGLSurface {
    call(EGL_NO_SURFACE, || {
        ensure(matches!(readdraw, EGL_READ | EGL_DRAW), Fault::Parameter).and(current_name(|names| names.surface))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetCurrentDisplay() -> EGLDisplay {
    call(EGL_NO_DISPLAY, || current_name(|names| names.display))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglQueryContext(
    dpy: EGLDisplay,
    ctx: EGLContext,
    attribute: EGLint,
    value: *mut EGLint,
) -> EGLBoolean {
    attempt(|| {
        with_display(dpy, |display| {
            let slot = display.contexts.get(&ctx.addr()).ok_or(Fault::Context)?;
            let found = match attribute {
                EGL_CONFIG_ID => slot.facts.config.id,
                EGL_CONTEXT_CLIENT_TYPE => EGL_OPENVG_API,
                EGL_CONTEXT_CLIENT_VERSION => 1,
                EGL_RENDER_BUFFER if slot.idle.is_some() => EGL_NONE,
                EGL_RENDER_BUFFER => slot.facts.render_buffer,
                _ => return Err(Fault::Attribute),
            };
            unsafe { answer(value, found) }
        })
    })
}

fn ensure_surface_lives(names: Names) -> Result {
    ensure(lock(&DISPLAYS)[names.display - 1].surfaces.contains_key(&names.surface), Fault::CurrentSurface)
}

#[unsafe(no_mangle)]
pub extern "C" fn eglWaitClient() -> EGLBoolean {
    attempt(|| current(|current| current.finish().and(ensure_surface_lives(current.names))).unwrap_or(Ok(())))
}

/// OpenGL ES cannot be bound, so by its definition this waits for OpenVG.
#[unsafe(no_mangle)]
pub extern "C" fn eglWaitGL() -> EGLBoolean {
    eglWaitClient()
}

/// Native drawing never touches a surface's own pixels, so there is nothing to wait for.
#[unsafe(no_mangle)]
pub extern "C" fn eglWaitNative(engine: EGLint) -> EGLBoolean {
    attempt(|| {
        ensure(engine == EGL_CORE_NATIVE_ENGINE, Fault::Parameter)?;
        current(|current| current.names).map_or(Ok(()), ensure_surface_lives)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglReleaseThread() -> EGLBoolean {
    attempt(|| {
        release_current();
        API.set(EGL_NONE);
        Ok(())
    })
}

//! Contexts, and which is current on each thread (sections 3.7 and 3.8 of the EGL specification).

use super::arguments::{attribute_list, write_out};
use super::constants::*;
use super::thread_error::{boolean_call, call, tidying_call};
use crate::context::Context;
use crate::current::{Binding, Current, current, rebind, release};
use crate::objects::Group;
use crate::resources::config::Config;
use crate::resources::display::{
    ContextAttributes, DISPLAYS, Display, Id, find, handle, index_of, register, with_display,
};
use crate::resources::fault::{Fault, Result, ensure, ensure_room_for_an_object};
use crate::support::lock;
use std::cell::Cell;
use std::ffi::c_void;

thread_local! {
    /// What `eglBindAPI` chose. Without OpenGL ES it starts as none (section 3.7).
    static API: Cell<EGLint> = const { Cell::new(EGL_NONE) };
}

/// Whether `wanted` can become current on a thread that now has `old` (section 3.7.3).
fn check(display: &Display, wanted: Binding, old: Option<Binding>) -> Result {
    display.options()?;
    let context = display.contexts.get(&wanted.context).ok_or(Fault::Context)?;
    let surface = display.surfaces.get(&wanted.surface).ok_or(Fault::Surface)?;
    // Neither may be current on another thread.
    let has_context = old.is_some_and(|old| old.context == wanted.context);
    let has_surface = old.is_some_and(|old| old.surface == wanted.surface);
    ensure(context.idle.is_some() || has_context, Fault::Access)?;
    ensure(surface.idle.is_some() || has_surface, Fault::Access)?;
    ensure(context.attributes.config.fits(surface.attributes.format()), Fault::Match)
}

/// Takes a context and a surface, both idle, out of their slots.
fn take(display: &mut Display, binding: Binding) -> Result<Current> {
    let surface_slot = display.surfaces.get_mut(&binding.surface).ok_or(Fault::Surface)?;
    let context_slot = display.contexts.get_mut(&binding.context).ok_or(Fault::Context)?;
    let surface = surface_slot.idle.take().ok_or(Fault::Access)?;
    let mut context = context_slot.idle.take().ok_or(Fault::Access)?;
    surface_slot.attributes.set_size(surface.bounds);
    context_slot.attributes.render_buffer = surface_slot.attributes.actual_buffer();
    // The canvas has the state of whichever context drew on it last.
    context.settings.stale = true;
    Ok(Current { context, surface, binding })
}

/// All that can fail comes before the old binding ends, so that a failure leaves it current.
fn make_current(wanted: Binding, slot: &mut Option<Current>) -> Result {
    if let Some(old) = slot {
        // Finishing first keeps the displays from being locked while a frame is drawn.
        let _ = old.finish();
    }
    let mut displays = lock(&DISPLAYS);
    let display = find(&mut displays, handle(wanted.display))?;
    check(display, wanted, slot.as_ref().map(|old| old.binding))?;
    if let Some(surface) = &mut display.surface(handle(wanted.surface))?.idle {
        surface.acquire()?;
    } else if let Some(old) = slot {
        debug_assert_eq!(old.binding.surface, wanted.surface);
        old.surface.follow_window()?;
    }

    if let Some(mut old) = slot.take() {
        if old.binding.surface != wanted.surface {
            old.release_surface();
        }
        old.return_to_display(&mut displays);
    }
    *slot = Some(take(&mut displays[index_of(wanted.display)], wanted)?);
    Ok(())
}

#[unsafe(no_mangle)]
pub extern "C" fn eglBindAPI(api: EGLenum) -> EGLBoolean {
    tidying_call(|| {
        // Programs put back what `eglQueryAPI` gave them, which on a fresh thread is none.
        ensure(matches!(api as EGLint, EGL_OPENVG_API | EGL_NONE), Fault::Parameter)?;
        API.set(api as EGLint);
        Ok(())
    })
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
        // Sharing with another display's context is a different error from sharing with no context at all.
        let known = lock(&DISPLAYS).iter().any(|display| display.contexts.contains_key(&share_context.addr()));
        let not_here = if known { Fault::Match } else { Fault::Context };
        with_display(dpy, |display| {
            let config = Config::find(config)?;
            ensure(API.get() == EGL_OPENVG_API, Fault::Match)?;
            ensure(unsafe { attribute_list(attrib_list)? }.is_empty(), Fault::Attribute)?;
            ensure_room_for_an_object()?;
            let group = match share_context {
                EGL_NO_CONTEXT => Group::default(),
                other => display.contexts.get(&other.addr()).ok_or(not_here)?.attributes.group.clone(),
            };
            let attributes = ContextAttributes { config, group: group.clone(), render_buffer: EGL_NONE };
            Ok(register(&mut display.contexts, Context::new(group), attributes))
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroyContext(dpy: EGLDisplay, ctx: EGLContext) -> EGLBoolean {
    tidying_call(|| {
        with_display(dpy, |display| {
            display.contexts.remove(&ctx.addr()).ok_or(Fault::Context)?;
            Ok(())
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglMakeCurrent(dpy: EGLDisplay, draw: EGLSurface, read: EGLSurface, ctx: EGLContext) -> EGLBoolean {
    tidying_call(|| {
        // Releasing needs a display, but not an initialised one.
        find(&mut lock(&DISPLAYS), dpy)?;
        let handles = [draw, read, ctx];
        if handles.iter().all(|handle| handle.is_null()) {
            release();
            return Ok(());
        }
        with_display(dpy, |display| {
            ensure(handles.iter().all(|handle| !handle.is_null()), Fault::Match)?;
            display.surface(draw)?;
            display.surface(read)?;
            // OpenVG reads from the surface that it draws on.
            ensure(draw == read, Fault::Match)
        })?;
        let wanted = Binding { display: dpy.addr(), surface: draw.addr(), context: ctx.addr() };
        rebind(|slot| make_current(wanted, slot))
    })
}

/// What is current for the bound API, which is nothing before `eglBindAPI`.
fn current_handle(pick: fn(Binding) -> Id) -> *mut c_void {
    match current(|current| current.binding) {
        Some(binding) if API.get() == EGL_OPENVG_API => handle(pick(binding)),
        _ => std::ptr::null_mut(),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetCurrentContext() -> EGLContext {
    call(EGL_NO_CONTEXT, || Ok(current_handle(|binding| binding.context)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetCurrentSurface(readdraw: EGLint) -> EGLSurface {
    call(EGL_NO_SURFACE, || {
        ensure(matches!(readdraw, EGL_READ | EGL_DRAW), Fault::Parameter)?;
        Ok(current_handle(|binding| binding.surface))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetCurrentDisplay() -> EGLDisplay {
    call(EGL_NO_DISPLAY, || Ok(current_handle(|binding| binding.display)))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglQueryContext(
    dpy: EGLDisplay,
    ctx: EGLContext,
    attribute: EGLint,
    value: *mut EGLint,
) -> EGLBoolean {
    boolean_call(|| {
        with_display(dpy, |display| {
            let slot = display.contexts.get(&ctx.addr()).ok_or(Fault::Context)?;
            let found = match attribute {
                EGL_CONFIG_ID => slot.attributes.config.id,
                EGL_CONTEXT_CLIENT_TYPE => EGL_OPENVG_API,
                EGL_CONTEXT_CLIENT_VERSION => 1,
                EGL_RENDER_BUFFER if slot.idle.is_some() => EGL_NONE,
                EGL_RENDER_BUFFER => slot.attributes.render_buffer,
                _ => return Err(Fault::Attribute),
            };
            unsafe { write_out(value, found) }
        })
    })
}

/// A surface that is destroyed while it is current has lost its slot.
fn ensure_surface_lives(binding: Binding) -> Result {
    let displays = lock(&DISPLAYS);
    let display = &displays[index_of(binding.display)];
    ensure(display.surfaces.contains_key(&binding.surface), Fault::CurrentSurface)
}

#[unsafe(no_mangle)]
pub extern "C" fn eglWaitClient() -> EGLBoolean {
    tidying_call(|| {
        let outcome = current(|current| {
            current.finish()?;
            ensure_surface_lives(current.binding)
        });
        // With no current context this does nothing, and succeeds (section 3.8).
        outcome.unwrap_or(Ok(()))
    })
}

/// OpenGL ES cannot be bound, so by its definition this waits for OpenVG.
#[unsafe(no_mangle)]
pub extern "C" fn eglWaitGL() -> EGLBoolean {
    eglWaitClient()
}

/// Native drawing never touches a surface's own pixels, so there is nothing to wait for.
#[unsafe(no_mangle)]
pub extern "C" fn eglWaitNative(engine: EGLint) -> EGLBoolean {
    boolean_call(|| {
        ensure(engine == EGL_CORE_NATIVE_ENGINE, Fault::Parameter)?;
        current(|current| current.binding).map_or(Ok(()), ensure_surface_lives)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglReleaseThread() -> EGLBoolean {
    tidying_call(|| {
        release();
        API.set(EGL_NONE);
        Ok(())
    })
}

//! The context and surface that are current on the calling thread, and the way in to them from C.
//!
//! `eglMakeCurrent` moves both out of their display and into the thread, which returns them when it releases them or
//! ends. Meanwhile no other thread can reach them, so a call locks only the objects that contexts share.

use crate::context::Context;
use crate::fault::{Fault, Result, drawn};
use crate::guest::{Uncancelled, at_thread_end, enter, uncancelled};
use crate::objects::Objects;
use crate::resources::display::{DISPLAYS, Display, Id, index_of};
use crate::resources::fault as egl;
use crate::resources::surface::Surface;
use crate::settings::Settings;
use crate::support::{guarded, lock};
use std::cell::RefCell;
use std::ffi::c_void;
use std::mem::ManuallyDrop;
use vg_api::geom::Command;
use vg_api::{Error, ExecutorKind};

/// The handles of what is current.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Binding {
    pub(crate) display: Id,
    pub(crate) surface: Id,
    pub(crate) context: Id,
}

/// What a thread has made current.
pub(crate) struct Current {
    pub(crate) context: Box<Context>,
    pub(crate) surface: Box<Surface>,
    pub(crate) binding: Binding,
}

impl Current {
    /// Runs the recorded draws.
    pub(crate) fn finish(&mut self) -> egl::Result {
        let outcome = self.surface.finish();
        self.report(outcome)
    }

    /// A draw that passes a limit is OpenVG's error, and only a lost device is EGL's.
    fn report(&mut self, outcome: std::result::Result<(), Error>) -> egl::Result {
        let is_lost = outcome == Err(Error::DeviceLost);
        if let Err(fault) = drawn(outcome) {
            self.context.record_error(fault);
        }
        egl::ensure(!is_lost, egl::Fault::ContextLost)
    }

    /// Ends the surface's time as current.
    pub(crate) fn release_surface(&mut self) {
        let outcome = self.surface.release();
        // A context must be possible to let go of even after its device is lost.
        let _ = self.report(outcome);
    }

    /// Returns the context and surface to their slots, or drops those that were destroyed meanwhile.
    pub(crate) fn return_to_display(self, displays: &mut [Display]) {
        let display = &mut displays[index_of(self.binding.display)];
        if let Some(slot) = display.surfaces.get_mut(&self.binding.surface) {
            debug_assert!(slot.idle.is_none(), "a current surface is not in its slot");
            slot.idle = Some(self.surface);
        }
        if let Some(slot) = display.contexts.get_mut(&self.binding.context) {
            debug_assert!(slot.idle.is_none(), "a current context is not in its slot");
            slot.idle = Some(self.context);
        }
    }
}

thread_local! {
    /// It has no destructor, which `exit` would run before the program's exit handlers. See [`rebind`].
    static CURRENT: ManuallyDrop<RefCell<Option<Current>>> = const { ManuallyDrop::new(RefCell::new(None)) };
}

/// Lends this thread's place for its context and surface. What is left there is released when the thread ends.
pub(crate) fn rebind<T>(body: impl FnOnce(&mut Option<Current>) -> T) -> T {
    extern "C" fn at_end(_: *mut c_void) {
        enter(|| uncancelled(|| guarded(release)));
    }
    at_thread_end(at_end);
    CURRENT.with(|slot| body(&mut slot.borrow_mut()))
}

/// Ends the thread's use of its context and surface, if it has them.
pub(crate) fn release() {
    if let Some(mut current) = CURRENT.with(|slot| slot.take()) {
        current.release_surface();
        current.return_to_display(&mut lock(&DISPLAYS));
    }
}

/// Runs `body` on this thread's context, if it has one. It is for use within an entry point.
#[inline(always)]
pub(crate) fn current<T>(body: impl FnOnce(&mut Current) -> T) -> Option<T> {
    CURRENT.with(|slot| slot.try_borrow_mut().ok()?.as_mut().map(body))
}

/// The body of an entry point that works on this thread's context, if it has one. `body` must not unwind.
#[inline(always)]
pub(crate) fn enter_current<T>(body: impl FnOnce(&mut Current) -> T) -> Option<T> {
    let shielded = |current: &mut Current| {
        // A graphics driver waits in system calls. Nothing on the CPU does, so there the cost is spared.
        let _shield = (current.surface.canvas.options().executor != ExecutorKind::Cpu).then(Uncancelled::begin);
        body(current)
    };
    enter(|| current(shielded))?
}

/// The body of an OpenVG function. An error is noted and gives `failed`, as does having no context.
#[inline(always)]
pub(crate) fn call<T>(failed: T, body: impl FnOnce(&mut Current) -> Result<T>) -> T {
    let outcome = enter_current(|current| {
        // Any function may report that it is out of memory (section 4.1), so that stands for a panic too.
        let result = guarded(|| body(current)).unwrap_or(Err(Fault::OutOfMemory));
        if let Err(fault) = result {
            current.context.record_error(fault);
        }
        result.ok()
    });
    outcome.flatten().unwrap_or(failed)
}

/// What a function that uses handles works on.
pub(crate) struct Call<'a> {
    pub(crate) objects: &'a mut Objects,
    pub(crate) settings: &'a mut Settings,
    pub(crate) surface: &'a mut Surface,
    pub(crate) commands: &'a mut Vec<Command>,
}

/// As [`call`], with the shared objects locked.
#[inline(always)]
pub(crate) fn with_objects<T>(failed: T, body: impl FnOnce(Call<'_>) -> Result<T>) -> T {
    call(failed, |Current { context, surface, .. }| {
        let Context { group, settings, commands, .. } = &mut **context;
        body(Call { objects: &mut lock(group), settings, surface, commands })
    })
}

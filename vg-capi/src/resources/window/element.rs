//! A dispmanx element as a native window.

use crate::resources::damage::damage;
use crate::resources::fault::{Fault, Result};
use crate::resources::host::{Blending, Edit, Handle, Refusal, host};
use crate::support::explain;
use std::io::Read;
use std::os::fd::AsRawFd;
use vg_api::Context;
use vg_api::image::MAX_SIDE;
use vg_display::{Alpha, Clock, Series, Ticket};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// What an `EGL_DISPMANX_WINDOW_T` held.
    Element { handle: Handle, width: i32, height: i32 },
    /// The window 0, which on a Raspberry Pi is an opaque layer over the whole screen.
    WholeScreen,
}

impl Target {
    /// Programs fill in one structure for several elements in turn, so its address tells nothing.
    pub(super) fn is_same_element(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Element { handle: own, .. }, Self::Element { handle: other, .. }) => own == other,
            _ => self == other,
        }
    }
}

/// What a native window handle names, unless it is left to be an X11 window's number.
pub(super) fn identify(window: usize) -> Option<Target> {
    let host = host();
    if window == 0 {
        return host.is_initialised.then_some(Target::WholeScreen);
    }
    if !host.has_elements() {
        return None;
    }
    let [handle, width, height] = read_if_readable(window)?;
    let handle = handle.cast_unsigned();
    host.blending(handle).is_ok().then_some(Target::Element { handle, width, height })
}

/// An X11 window's number can look like an address. Sent through a pipe, a bad one is an error and not a fault.
fn read_if_readable(address: usize) -> Option<[i32; 3]> {
    let (mut reader, writer) = std::io::pipe().ok()?;
    let mut fields = [[0; 4]; 3];
    let length = size_of_val(&fields);
    // SAFETY: the kernel checks the address.
    let written = unsafe { libc::write(writer.as_raw_fd(), std::ptr::with_exposed_provenance(address), length) };
    if written != length as isize {
        return None;
    }
    reader.read_exact(fields.as_flattened_mut()).ok()?;
    Some(fields.map(i32::from_ne_bytes))
}

impl From<Refusal> for Fault {
    fn from(refusal: Refusal) -> Self {
        explain(&refusal);
        if let Refusal::Display(vg_display::Error::OutOfMemory) = refusal { Self::Alloc } else { Self::NativeWindow }
    }
}

pub(super) struct ElementWindow {
    handle: Handle,
    /// Whether the element was made for this window, and goes with it.
    is_owned: bool,
    pub(super) size: (u32, u32),
    series: Series,
    last_frame: Ticket,
    clock: Clock,
}

impl ElementWindow {
    pub(super) fn open(target: Target) -> Result<Self> {
        let (handle, size) = match target {
            Target::Element { handle, width, height } => {
                let side = |length: i32| u32::try_from(length).ok().filter(|length| (1..=MAX_SIDE).contains(length));
                (handle, side(width).zip(side(height)).ok_or(vg_display::Error::Side)?)
            }
            Target::WholeScreen => {
                let mut host = host();
                let mode = host.screen()?.mode();
                let update = host.start_update()?;
                let blending = Blending { alpha: Alpha::Opaque, heeds_opacity: false, discards_lower_layers: false };
                let handle = host.add(update, blending, [])?;
                host.submit(update)?;
                (handle, (mode.width, mode.height))
            }
        };
        let is_owned = target == Target::WholeScreen;
        Ok(Self {
            handle,
            is_owned,
            size,
            series: Series::new(),
            last_frame: Ticket::default(),
            clock: Clock::default(),
        })
    }

    /// Waits for the frame before, and not for this one, so that the next is drawn while this waits for its blank.
    pub(super) fn present(&mut self, canvas: &mut Context<'_>, interval: u32) -> Result {
        damage(canvas).for_each(|part| self.series.note_change(part));
        let (screen, blending) = {
            let mut host = host();
            (host.screen()?, host.blending(self.handle)?)
        };
        let format = canvas.format();
        let alpha = if format.has_alpha() { blending.alpha } else { Alpha::Opaque };
        let size = (canvas.width(), canvas.height());
        let frame = screen.next_frame(&mut self.series, size, alpha, format.encoding(), |part, pixels| {
            canvas.read_pixels(part.min, pixels).map_err(Fault::from)
        })?;

        if interval > 1 {
            self.clock.tick(screen.mode().period * interval);
        }
        let awaited = if interval == 0 { Ticket::default() } else { self.last_frame };
        // This frame is tried even if the last could not be shown, since the cause may have passed.
        let outcome = screen.wait_until_shown(awaited);
        self.last_frame = host().swap(self.handle, frame)?;
        Ok(outcome?)
    }
}

impl Drop for ElementWindow {
    fn drop(&mut self) {
        let mut host = host();
        if self.is_owned
            && let Ok(update) = host.start_update()
        {
            let _ = host.edit(update, self.handle, [Edit::Remove]);
            let _ = host.submit(update);
        } else {
            let _ = host.withdraw_frame(self.handle);
        }
    }
}

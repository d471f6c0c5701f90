//! What a Wayland compositor says.

use crate::error::{Result, failure_of};
use crate::frame::Frame;
use crate::screen::interface::Mode;
use std::sync::Arc;
use wayland_client::globals::GlobalListContents;
use wayland_client::protocol::{wl_buffer, wl_callback, wl_compositor, wl_output, wl_registry};
use wayland_client::protocol::{wl_shm, wl_shm_pool, wl_surface};
use wayland_client::{Connection, Dispatch, QueueHandle, WEnum, delegate_noop};
use wayland_protocols::xdg::shell::client::{xdg_surface, xdg_toplevel, xdg_wm_base};

pub(super) const NAME: &str = "Wayland";

#[derive(Default)]
pub(super) struct Events {
    /// The first output's pixels, in its own orientation.
    output_size: (i32, i32),
    is_output_turned: bool,
    millihertz: i32,
    pub(super) scale: i32,
    /// The size that the window is to have, before scaling, or zeros.
    window_size: (i32, i32),
    pub(super) is_configured: bool,
    pub(super) is_closed: bool,
    pub(super) awaits_frame: bool,
    /// The frames that it may be reading.
    pub(super) held: Vec<(wl_buffer::WlBuffer, Arc<Frame>)>,
}

impl Events {
    pub(super) fn new() -> Self {
        Self { scale: 1, ..Self::default() }
    }

    pub(super) fn mode(&self) -> Result<Mode> {
        let (width, height) = match (self.window_size, self.output_size) {
            ((width @ 1.., height @ 1..), _) => (width.saturating_mul(self.scale), height.saturating_mul(self.scale)),
            (_, (width, height)) if self.is_output_turned => (height, width),
            (_, size) => size,
        };
        // A buffer must be a whole number of scaled pixels.
        let whole = |side: i32| (side - side % self.scale).max(0) as u32;
        Mode::new(whole(width), whole(height), self.millihertz.max(0) as u32).map_err(failure_of(NAME))
    }
}

/// Implements [`Dispatch`] for an interface, with the events' state, the object and the event under the given names.
macro_rules! on_event {
    ($interface:ty, $data:ty, |$events:pat_param, $object:pat_param, $event:pat_param| $body:block) => {
        impl Dispatch<$interface, $data> for Events {
            fn event(
                $events: &mut Self,
                $object: &$interface,
                $event: <$interface as wayland_client::Proxy>::Event,
                _: &$data,
                _: &Connection,
                _: &QueueHandle<Self>,
            ) $body
        }
    };
}

on_event!(wl_output::WlOutput, (), |events, _, event| {
    match event {
        wl_output::Event::Mode { flags: WEnum::Value(flags), width, height, refresh }
            if flags.contains(wl_output::Mode::Current) =>
        {
            events.output_size = (width, height);
            events.millihertz = refresh;
        }
        // The odd transforms are those with a quarter turn.
        wl_output::Event::Geometry { transform, .. } => events.is_output_turned = u32::from(transform) % 2 == 1,
        wl_output::Event::Scale { factor } => events.scale = factor.max(1),
        _ => {}
    }
});

on_event!(xdg_wm_base::XdgWmBase, (), |_, shell, event| {
    if let xdg_wm_base::Event::Ping { serial } = event {
        shell.pong(serial);
    }
});

on_event!(xdg_surface::XdgSurface, (), |events, surface, event| {
    if let xdg_surface::Event::Configure { serial } = event {
        surface.ack_configure(serial);
        events.is_configured = true;
    }
});

on_event!(xdg_toplevel::XdgToplevel, (), |events, _, event| {
    match event {
        xdg_toplevel::Event::Configure { width, height, .. } => events.window_size = (width, height),
        xdg_toplevel::Event::Close => events.is_closed = true,
        _ => {}
    }
});

// A buffer's only event is its release, and a callback's that it is time for the next frame.
on_event!(wl_buffer::WlBuffer, (), |events, buffer, _| {
    events.held.retain(|(held, _)| held != buffer);
});

on_event!(wl_callback::WlCallback, (), |events, _, _| {
    events.awaits_frame = false;
});

on_event!(wl_registry::WlRegistry, GlobalListContents, |_, _, _| {});
delegate_noop!(Events: wl_compositor::WlCompositor);
delegate_noop!(Events: wl_shm_pool::WlShmPool);
delegate_noop!(Events: ignore wl_shm::WlShm);
delegate_noop!(Events: ignore wl_surface::WlSurface);

//! A full-screen window of a Wayland compositor, which is handed frames in shared memory.

use super::interface::{Mode, Pacing, Screen};
use crate::buffer::{Allocator, Attachments, Buffer, Pool};
use crate::compose;
use crate::error::{Error, Result, failure_of};
use crate::frame::Frame;
use crate::picture::Picture;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use std::fs::File;
use std::os::fd::AsFd;
use std::sync::Arc;
use std::time::{Duration, Instant};
use wayland_client::backend::WaylandError;
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::{wl_buffer, wl_callback, wl_compositor, wl_output, wl_registry};
use wayland_client::protocol::{wl_shm, wl_shm_pool, wl_surface};
use wayland_client::{Connection, Dispatch, EventQueue, QueueHandle, WEnum, delegate_noop};
use wayland_protocols::xdg::shell::client::{xdg_surface, xdg_toplevel, xdg_wm_base};

const NAME: &str = "Wayland";

/// A compositor asks for no frames while the window is hidden. The program then goes on at this pace.
const HIDDEN_PERIOD: Duration = Duration::from_millis(100);

/// A compositor that holds this many frames has stalled, and gets no more.
const MOST_HELD: usize = 4;

/// What the compositor has said.
#[derive(Default)]
struct Events {
    /// The first output's pixels, in its own orientation.
    output_size: (i32, i32),
    is_output_turned: bool,
    millihertz: i32,
    scale: i32,
    /// The size that the window is to have, before scaling, or zeros.
    window_size: (i32, i32),
    is_configured: bool,
    is_closed: bool,
    awaits_frame: bool,
    /// The frames that it may be reading.
    held: Vec<(wl_buffer::WlBuffer, Arc<Frame>)>,
}

impl Events {
    fn mode(&self) -> Result<Mode> {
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

pub(super) struct Wayland {
    queue: EventQueue<Events>,
    events: Events,
    shm: wl_shm::WlShm,
    surface: wl_surface::WlSurface,
    mode: Mode,
    buffers: Attachments<wl_buffer::WlBuffer>,
    is_mapped: bool,
    /// Why the connection is of no more use.
    loss: Option<Error>,
}

impl Wayland {
    pub(super) fn open() -> Result<Self> {
        let connection =
            Connection::connect_to_env().map_err(|_| failure_of(NAME)("no compositor at WAYLAND_DISPLAY"))?;
        let (globals, mut queue) = registry_queue_init::<Events>(&connection).map_err(failure_of(NAME))?;
        let handle = queue.handle();
        let compositor: wl_compositor::WlCompositor = globals.bind(&handle, 3..=4, ()).map_err(failure_of(NAME))?;
        let shm = globals.bind(&handle, 1..=1, ()).map_err(failure_of(NAME))?;
        let shell: xdg_wm_base::XdgWmBase = globals.bind(&handle, 1..=1, ()).map_err(failure_of(NAME))?;
        let output: wl_output::WlOutput = globals.bind(&handle, 1..=2, ()).map_err(failure_of(NAME))?;

        let surface = compositor.create_surface(&handle, ());
        let window = shell.get_xdg_surface(&surface, &handle, ()).get_toplevel(&handle, ());
        window.set_title("OpenVG".into());
        window.set_fullscreen(Some(&output));
        // With no buffer, this only asks for a size. The window appears with its first frame.
        surface.commit();

        let mut events = Events { scale: 1, ..Events::default() };
        queue.roundtrip(&mut events).map_err(failure_of(NAME))?;
        while !events.is_configured {
            queue.blocking_dispatch(&mut events).map_err(failure_of(NAME))?;
        }
        surface.set_buffer_scale(events.scale);
        let mode = events.mode()?;
        Ok(Self { queue, events, shm, surface, mode, buffers: Attachments::default(), is_mapped: false, loss: None })
    }

    /// Sends requests, and handles the events that come within `patience`.
    fn exchange(&mut self, patience: Duration) -> Result {
        if self.loss.is_none() {
            self.loss = self.try_exchange(patience).err();
        }
        self.loss.clone().map_or(Ok(()), Err)
    }

    fn try_exchange(&mut self, patience: Duration) -> Result {
        let unless_busy = |error| match error {
            WaylandError::Io(error) if error.kind() == std::io::ErrorKind::WouldBlock => Ok(()),
            error => Err(failure_of(NAME)(error)),
        };
        self.queue.flush().or_else(unless_busy)?;
        if let Some(reading) = self.queue.prepare_read() {
            let timeout = PollTimeout::try_from(patience).unwrap_or(PollTimeout::MAX);
            // Whatever ended the wait, reading tells what there is.
            let _ = poll(&mut [PollFd::new(reading.connection_fd(), PollFlags::POLLIN)], timeout);
            reading.read().map(drop).or_else(unless_busy)?;
        }
        self.queue.dispatch_pending(&mut self.events).map_err(failure_of(NAME))?;
        if self.events.is_closed {
            self.surface.attach(None, 0, 0);
            self.surface.commit();
        }
        self.queue.flush().or_else(unless_busy)?;
        if self.events.is_closed { Err(failure_of(NAME)("the window was closed")) } else { Ok(()) }
    }

    /// The compositor's name for a frame's memory.
    fn buffer_of(&mut self, frame: &Frame) -> Result<wl_buffer::WlBuffer> {
        self.buffers.take_orphans().for_each(|buffer| buffer.destroy());
        let token = frame.buffer().token().ok_or(Error::OutOfMemory)?;
        let file: &File = token.downcast_ref().ok_or(Error::OutOfMemory)?;
        let handle = self.queue.handle();
        let width = self.mode.width as i32;
        let height = self.mode.height as i32;
        let attach = || {
            let pool = self.shm.create_pool(file.as_fd(), 4 * width * height, &handle, ());
            let buffer = pool.create_buffer(0, width, height, 4 * width, wl_shm::Format::Xrgb8888, &handle, ());
            pool.destroy();
            Ok(buffer)
        };
        self.buffers.get_or_attach(token, attach).cloned()
    }
}

impl Screen for Wayland {
    fn mode(&self) -> Mode {
        self.mode
    }

    fn allocator(&self) -> Allocator {
        let screen = self.mode.size();
        Box::new(move |size| if size == screen { Buffer::shared(size) } else { None })
    }

    fn present(&mut self, picture: &Picture, pool: &Arc<Pool>) -> Result<Pacing> {
        self.exchange(Duration::ZERO)?;
        if (picture.is_empty() && !self.is_mapped) || self.events.held.len() >= MOST_HELD {
            return Ok(Pacing::Unpaced);
        }
        let frame = compose::flatten(picture, pool, false)?;
        let buffer = self.buffer_of(&frame)?;
        self.surface.attach(Some(&buffer), 0, 0);
        self.surface.damage(0, 0, i32::MAX, i32::MAX);
        if !self.events.awaits_frame {
            self.surface.frame(&self.queue.handle(), ());
            self.events.awaits_frame = true;
        }
        self.surface.commit();
        self.is_mapped = true;
        self.events.held.retain(|(held, _)| *held != buffer);
        self.events.held.push((buffer, frame));

        let deadline = Instant::now() + HIDDEN_PERIOD;
        while self.events.awaits_frame && Instant::now() < deadline {
            self.exchange(deadline.saturating_duration_since(Instant::now()))?;
        }
        Ok(Pacing::AtBlank)
    }

    fn answer_events(&mut self) {
        let _ = self.exchange(Duration::ZERO);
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

//! A full-screen window of a Wayland compositor, which is handed frames in shared memory.

mod events;

use super::interface::{Mode, Pacing, Screen};
use crate::buffer::{Allocator, Attachments, Buffer, Pool};
use crate::changes::Changes;
use crate::compose::Composer;
use crate::error::{Error, Result, failure_of};
use crate::frame::Frame;
use crate::picture::Picture;
use events::{Events, NAME};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use std::fs::File;
use std::os::fd::AsFd;
use std::sync::Arc;
use std::time::{Duration, Instant};
use wayland_client::backend::WaylandError;
use wayland_client::globals::registry_queue_init;
use wayland_client::protocol::{wl_buffer, wl_compositor, wl_output, wl_shm, wl_surface};
use wayland_client::{Connection, EventQueue};
use wayland_protocols::xdg::shell::client::{xdg_surface, xdg_toplevel, xdg_wm_base};

/// A compositor asks for no frames while the window is hidden. The program then goes on at this pace.
const HIDDEN_PERIOD: Duration = Duration::from_millis(100);

/// A compositor that holds this many frames has stalled, and gets no more until it lets one go.
const MOST_HELD: usize = 4;

struct Globals {
    compositor: wl_compositor::WlCompositor,
    shm: wl_shm::WlShm,
    shell: xdg_wm_base::XdgWmBase,
    output: wl_output::WlOutput,
}

/// It appears with its first frame, and goes when it is dropped.
struct Window {
    surface: wl_surface::WlSurface,
    shell_surface: xdg_surface::XdgSurface,
    toplevel: xdg_toplevel::XdgToplevel,
}

impl Window {
    /// Waits until the compositor has given it a size.
    fn open(globals: &Globals, queue: &mut EventQueue<Events>, events: &mut Events) -> Result<Self> {
        let handle = queue.handle();
        let surface = globals.compositor.create_surface(&handle, ());
        let shell_surface = globals.shell.get_xdg_surface(&surface, &handle, ());
        let toplevel = shell_surface.get_toplevel(&handle, ());
        toplevel.set_title("OpenVG".into());
        toplevel.set_fullscreen(Some(&globals.output));
        surface.commit();

        events.is_configured = false;
        events.awaits_frame = false;
        queue.roundtrip(events).map_err(failure_of(NAME))?;
        while !events.is_configured {
            queue.blocking_dispatch(events).map_err(failure_of(NAME))?;
        }
        Ok(Self { surface, shell_surface, toplevel })
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.toplevel.destroy();
        self.shell_surface.destroy();
        self.surface.destroy();
    }
}

pub(super) struct Wayland {
    globals: Globals,
    /// There is none while there is nothing to show.
    window: Option<Window>,
    queue: EventQueue<Events>,
    events: Events,
    mode: Mode,
    /// The pixels of a frame for each of the compositor's units, by which the mode was worked out.
    scale: i32,
    buffers: Attachments<wl_buffer::WlBuffer>,
    composer: Composer,
    /// The newest frame, until the compositor can take it.
    unsent: Option<Arc<Frame>>,
    /// Why the connection is of no more use.
    loss: Option<Error>,
}

impl Wayland {
    pub(super) fn open() -> Result<Self> {
        let connection =
            Connection::connect_to_env().map_err(|_| failure_of(NAME)("no compositor at WAYLAND_DISPLAY"))?;
        let (list, mut queue) = registry_queue_init::<Events>(&connection).map_err(failure_of(NAME))?;
        let handle = queue.handle();
        let globals = Globals {
            compositor: list.bind(&handle, 3..=4, ()).map_err(failure_of(NAME))?,
            shm: list.bind(&handle, 1..=1, ()).map_err(failure_of(NAME))?,
            shell: list.bind(&handle, 1..=1, ()).map_err(failure_of(NAME))?,
            output: list.bind(&handle, 1..=2, ()).map_err(failure_of(NAME))?,
        };
        let mut events = Events::new();
        let window = Some(Window::open(&globals, &mut queue, &mut events)?);
        let mode = events.mode()?;
        let scale = events.scale;
        Ok(Self {
            globals,
            window,
            queue,
            events,
            mode,
            scale,
            buffers: Attachments::default(),
            composer: Composer::default(),
            unsent: None,
            loss: None,
        })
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
            self.window = None;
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
            let pool = self.globals.shm.create_pool(file.as_fd(), 4 * width * height, &handle, ());
            let buffer = pool.create_buffer(0, width, height, 4 * width, wl_shm::Format::Xrgb8888, &handle, ());
            pool.destroy();
            Ok(buffer)
        };
        self.buffers.get_or_attach(token, attach).cloned()
    }

    /// Hands over the unsent frame, unless the compositor has stalled. It has these `changes` from the last that was.
    fn send(&mut self, changes: &Changes) -> Result {
        let Some(frame) = self.unsent.take_if(|_| self.events.held.len() < MOST_HELD) else { return Ok(()) };
        let buffer = self.buffer_of(&frame)?;
        let Window { surface, .. } = match &self.window {
            Some(window) => window,
            None => self.window.insert(Window::open(&self.globals, &mut self.queue, &mut self.events)?),
        };
        surface.set_buffer_scale(self.scale);
        surface.attach(Some(&buffer), 0, 0);
        // In the compositor's units, rounded out.
        let scale = self.scale.max(1) as usize;
        for area in changes.areas(self.mode.size()) {
            let [x, y] = area.map(|pixels| (pixels.start / scale) as i32..pixels.end.div_ceil(scale) as i32);
            surface.damage(x.start, y.start, x.len() as i32, y.len() as i32);
        }
        if !self.events.awaits_frame {
            surface.frame(&self.queue.handle(), ());
            self.events.awaits_frame = true;
        }
        surface.commit();
        self.events.held.retain(|(held, _)| *held != buffer);
        self.events.held.push((buffer, frame));
        self.exchange(Duration::ZERO)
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

    fn present(&mut self, picture: &Picture, changes: &Changes, pool: &Arc<Pool>) -> Result<Pacing> {
        if picture.is_empty() {
            self.window = None;
            self.unsent = None;
            return self.exchange(Duration::ZERO).map(|()| Pacing::Unpaced);
        }
        self.exchange(Duration::ZERO)?;
        let skipped = self.unsent.replace(self.composer.flatten_for_device(picture, changes, pool)?);
        self.send(if skipped.is_some() { &Changes::All } else { changes })?;

        let deadline = Instant::now() + HIDDEN_PERIOD;
        while self.events.awaits_frame && Instant::now() < deadline {
            self.exchange(deadline.saturating_duration_since(Instant::now()))?;
        }
        Ok(if self.unsent.is_none() { Pacing::AtBlank } else { Pacing::Unpaced })
    }

    fn answer_events(&mut self) {
        let _ = self.exchange(Duration::ZERO).and_then(|()| self.send(&Changes::All));
    }
}

//! An X11 window as a native window.
//!
//! Frames go over the program's own connection if it can be shared. They then come after its other requests, and go
//! through while it holds the server. Otherwise the library opens a connection of its own.

use super::xlib::Xlib;
use crate::egl::constants::EGLint;
use crate::guest::without_sigpipe;
use crate::resources::damage::damage;
use crate::resources::fault::{Fault, Result};
use crate::support::explain;
use std::os::fd::AsRawFd;
use std::thread::ThreadId;
use std::time::Duration;
use vg_api::Context;
use vg_display::{Clock, X11Window};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::Setup;
use x11rb::rust_connection::RustConnection;
use x11rb::xcb_ffi::XCBConnection;

/// The core protocol cannot tell when the display refreshes, so the swap interval counts these.
const REFRESH: Duration = Duration::from_micros(16_667);

enum Link {
    Shared(Box<X11Window<XCBConnection>>),
    Own(Box<X11Window<RustConnection>>),
}

pub(super) struct XWindow {
    /// `None` once the program's connection has been closed.
    link: Option<Link>,
    xlib: Option<Xlib>,
    /// Where the surface was made. That thread is taken to be the one that may use Xlib.
    thread: ThreadId,
    process: u32,
    clock: Clock,
    /// Whether the buffer holds the last frame.
    is_in_step: bool,
}

/// The number and class of the root window's visual, for programs that make their windows with the config's.
pub(crate) fn default_visual(native: usize) -> Option<(EGLint, EGLint)> {
    let xlib = Xlib::find(native);
    if let Some((connection, _, screen)) = xlib.as_ref().and_then(Xlib::connection) {
        return root_visual(connection.setup(), screen);
    }
    let name = xlib.and_then(|xlib| xlib.name());
    let (connection, screen) = without_sigpipe(|| RustConnection::connect(name.as_deref())).ok()?;
    root_visual(connection.setup(), screen)
}

fn root_visual(setup: &Setup, screen: usize) -> Option<(EGLint, EGLint)> {
    let screen = setup.roots.get(screen)?;
    let mut visuals = screen.allowed_depths.iter().flat_map(|depth| &depth.visuals);
    let class = visuals.find(|visual| visual.visual_id == screen.root_visual)?.class;
    Some((screen.root_visual as EGLint, u8::from(class).into()))
}

fn refused(cause: impl std::fmt::Display) -> Fault {
    explain(format_args!("X11: {cause}"));
    Fault::NativeWindow
}

fn connect(xlib: Option<&Xlib>, id: u32) -> Result<Link> {
    if let Some((connection, socket, _)) = xlib.and_then(Xlib::connection) {
        return Ok(Link::Shared(Box::new(X11Window::new(connection, socket, id)?)));
    }
    // The window's creation may still be in Xlib's queue.
    xlib.inspect(|xlib| xlib.sync());
    let (connection, _) = RustConnection::connect(xlib.and_then(Xlib::name).as_deref()).map_err(refused)?;
    let socket = connection.stream().as_raw_fd();
    Ok(Link::Own(Box::new(X11Window::new(connection, socket, id)?)))
}

impl XWindow {
    pub(super) fn open(native: usize, id: u32) -> Result<Self> {
        let xlib = Xlib::find(native);
        let link = Some(without_sigpipe(|| connect(xlib.as_ref(), id))?);
        Ok(Self {
            link,
            xlib,
            thread: std::thread::current().id(),
            process: std::process::id(),
            clock: Clock::default(),
            is_in_step: false,
        })
    }

    pub(super) fn size(&mut self) -> Result<(u32, u32)> {
        self.forget_closed_connection();
        without_sigpipe(|| match &mut self.link {
            Some(Link::Shared(window)) => Ok(window.size()?),
            Some(Link::Own(window)) => {
                if let Some(xlib) = self.xlib.as_ref().filter(|_| self.thread == std::thread::current().id()) {
                    xlib.sync();
                }
                // A few events go to every client, and would pile up.
                while let Ok(Some(_)) = window.connection().poll_for_event() {}
                Ok(window.size()?)
            }
            None => Err(refused("the display has been closed")),
        })
    }

    pub(super) fn present(&mut self, canvas: &mut Context<'_>, interval: u32) -> Result {
        self.forget_closed_connection();
        let pause = || self.clock.tick(REFRESH * interval);
        without_sigpipe(|| match &mut self.link {
            Some(Link::Shared(window)) => present(window, canvas, &mut self.is_in_step, pause),
            Some(Link::Own(window)) => {
                present(window, canvas, &mut self.is_in_step, pause)?;
                // What the program sends next must come after the frame, so the server is waited for.
                Ok(window.size().map(drop)?)
            }
            None => Err(refused("the display has been closed")),
        })
    }

    fn forget_closed_connection(&mut self) {
        if matches!(self.link, Some(Link::Shared(_))) && self.xlib.as_ref().is_some_and(Xlib::is_closed) {
            self.abandon();
        }
    }

    fn abandon(&mut self) {
        match self.link.take() {
            Some(Link::Shared(window)) => window.abandon(),
            Some(Link::Own(window)) => window.abandon(),
            None => {}
        }
    }
}

/// Only what has changed is converted, if the window's buffer `is_in_step` with the canvas. All of it is shown, though:
/// the program may be answering an exposure, of which the library hears nothing.
fn present(
    window: &mut X11Window<impl Connection>,
    canvas: &mut Context<'_>,
    is_in_step: &mut bool,
    pause: impl FnOnce(),
) -> Result {
    let whole = (!std::mem::take(is_in_step)).then(|| canvas.bounds());
    let mut pixels = window.pixels_for((canvas.width(), canvas.height()), canvas.format().encoding())?;
    for part in damage(canvas).filter(|_| whole.is_none()).chain(whole) {
        canvas.read_pixels(part.min, pixels.view_mut().crop(part).expect("the buffer has the canvas's size"))?;
    }
    *is_in_step = true;
    pause();
    Ok(window.present()?)
}

impl Drop for XWindow {
    fn drop(&mut self) {
        self.forget_closed_connection();
        // A forked child that tidies up must not write into its parent's conversation with the server.
        if self.process != std::process::id() {
            self.abandon();
        }
        without_sigpipe(|| drop(self.link.take()));
    }
}

//! The native windows that a surface can show in: an X11 window, or a dispmanx element.

mod element;
mod x11;
mod xlib;

pub(crate) use x11::default_visual;

use super::fault::{Fault, Result};
use crate::egl::constants::EGLNativeWindowType;
use crate::support::explain;
use element::ElementWindow;
use vg_api::Context;
use x11::XWindow;

/// What a native window handle turned out to name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Native {
    X11(u32),
    Element(element::Target),
}

impl Native {
    /// `display` is the address of the program's Xlib display, or a small number.
    pub(crate) fn identify(display: usize, window: EGLNativeWindowType) -> Result<Self> {
        if let Some(target) = (!xlib::is_address(display)).then(|| element::identify(window as usize)).flatten() {
            return Ok(Self::Element(target));
        }
        u32::try_from(window).ok().filter(|&id| id != 0).map(Self::X11).ok_or(Fault::NativeWindow)
    }

    pub(crate) fn is_same_window(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Element(own), Self::Element(other)) => own.is_same_element(other),
            _ => self == other,
        }
    }
}

enum Kind {
    X11(XWindow),
    Element(ElementWindow),
}

pub(crate) struct Window {
    kind: Kind,
    /// The least number of refreshes between two frames.
    pub(crate) interval: u32,
}

impl Window {
    pub(crate) fn open(display: usize, native: Native) -> Result<Self> {
        let kind = match native {
            Native::X11(id) => Kind::X11(XWindow::open(display, id)?),
            Native::Element(target) => Kind::Element(ElementWindow::open(target)?),
        };
        Ok(Self { kind, interval: 1 })
    }

    pub(crate) fn size(&mut self) -> Result<(u32, u32)> {
        match &mut self.kind {
            Kind::X11(window) => window.size(),
            Kind::Element(window) => Ok(window.size),
        }
    }

    /// Shows the canvas.
    pub(crate) fn present(&mut self, canvas: &mut Context<'_>) -> Result {
        match &mut self.kind {
            Kind::X11(window) => window.present(canvas, self.interval),
            Kind::Element(window) => window.present(canvas, self.interval),
        }
    }
}

impl From<vg_display::Error> for Fault {
    fn from(error: vg_display::Error) -> Self {
        explain(&error);
        match error {
            vg_display::Error::OutOfMemory => Self::Alloc,
            vg_display::Error::Visual => Self::Match,
            _ => Self::NativeWindow,
        }
    }
}

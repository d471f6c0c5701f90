//! A window over the whole of an X11 screen.
//!
//! Like a hardware layer, it is not managed and takes no input, so the terminal that started the program keeps the
//! keyboard. It is cut to the shape of the layers. Where a compositing manager runs, it is translucent too.

use super::interface::{Mode, Pacing, Screen};
use crate::buffer::{Allocator, Buffer, Pool};
use crate::changes::Changes;
use crate::compose::Composer;
use crate::error::{Result, failure_of};
use crate::frame::Frame;
use crate::picture::Picture;
use crate::x11_window::X11Window;
use std::os::fd::AsRawFd;
use std::sync::Arc;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::errors::{ConnectionError, ReplyOrIdError};
use x11rb::protocol::Event;
use x11rb::protocol::shape::{self, ConnectionExt as _, SK, SO};
use x11rb::protocol::xproto::{ClipOrdering, ColormapAlloc, ConnectionExt as _, CreateWindowAux, EventMask};
use x11rb::protocol::xproto::{Rectangle, VisualClass, WindowClass};
use x11rb::rust_connection::RustConnection;

const NAME: &str = "X11";

/// With more layers than this the window is not cut, which bounds the request and the server's work.
const MOST_RECTANGLES: usize = 128;

pub(super) struct X11 {
    window: X11Window<RustConnection>,
    id: u32,
    mode: Mode,
    /// The rectangles that the window is cut to, as x, y, width and height. With none it is unmapped.
    shape: Vec<[u16; 4]>,
    composer: Composer,
    /// Kept for when a part of the window is uncovered.
    shown: Option<Arc<Frame>>,
}

impl X11 {
    pub(super) fn open() -> Result<Self> {
        if std::env::var_os("DISPLAY").is_none_or(|name| name.is_empty()) {
            return Err(failure_of(NAME)("DISPLAY is not set"));
        }
        let (connection, screen) = RustConnection::connect(None).map_err(failure_of(NAME))?;
        let root = &connection.setup().roots[screen];
        let mode = Mode::new(root.width_in_pixels.into(), root.height_in_pixels.into(), 0)?;
        let id = create_window(&connection, screen).map_err(failure_of(NAME))?;
        let socket = connection.stream().as_raw_fd();
        Ok(Self {
            window: X11Window::new(connection, socket, id)?,
            id,
            mode,
            shape: Vec::new(),
            composer: Composer::default(),
            shown: None,
        })
    }

    fn reshape(&mut self, picture: &Picture) -> std::result::Result<(), ConnectionError> {
        let shape: Vec<_> = if picture.is_opaque() || picture.layers.len() > MOST_RECTANGLES {
            vec![[0, 0, self.mode.width as u16, self.mode.height as u16]]
        } else {
            let spans = picture.layers.iter().map(|layer| layer.destination.within(picture.size));
            spans.map(|[x, y]| [x.start, y.start, x.len(), y.len()].map(|pixels| pixels as u16)).collect()
        };
        if shape == self.shape {
            return Ok(());
        }
        let connection = self.window.connection();
        set_shape(connection, self.id, SK::BOUNDING, &shape)?;
        if shape.is_empty() { connection.unmap_window(self.id)? } else { connection.map_window(self.id)? }
            .ignore_error();
        self.shape = shape;
        Ok(())
    }
}

fn create_window(connection: &RustConnection, screen: usize) -> std::result::Result<u32, ReplyOrIdError> {
    let root = &connection.setup().roots[screen];
    let manager = connection.intern_atom(false, format!("_NET_WM_CM_S{screen}").as_bytes())?.reply()?.atom;
    let is_composited = connection.get_selection_owner(manager)?.reply()?.owner != x11rb::NONE;
    let mut deep_visuals =
        root.allowed_depths.iter().filter(|depth| depth.depth == 32).flat_map(|depth| &depth.visuals);
    let (depth, visual) = match deep_visuals.find(|visual| visual.class == VisualClass::TRUE_COLOR) {
        Some(visual) if is_composited => (32, visual.visual_id),
        _ => (root.root_depth, root.root_visual),
    };

    let colormap = connection.generate_id()?;
    connection.create_colormap(ColormapAlloc::NONE, colormap, root.root, visual)?.check()?;
    let id = connection.generate_id()?;
    let settings =
        CreateWindowAux::new().override_redirect(1).border_pixel(0).colormap(colormap).event_mask(EventMask::EXPOSURE);
    let (width, height) = (root.width_in_pixels, root.height_in_pixels);
    let class = WindowClass::INPUT_OUTPUT;
    connection.create_window(depth, id, root.root, 0, 0, width, height, 0, class, visual, &settings)?.check()?;
    set_shape(connection, id, SK::INPUT, &[])?;
    Ok(id)
}

/// Does nothing on a server that has no shapes.
fn set_shape(
    connection: &RustConnection,
    window: u32,
    kind: SK,
    shape: &[[u16; 4]],
) -> std::result::Result<(), ConnectionError> {
    if connection.extension_information(shape::X11_EXTENSION_NAME)?.is_some() {
        let rectangle = |&[x, y, width, height]: &[u16; 4]| Rectangle { x: x as i16, y: y as i16, width, height };
        let rectangles: Vec<_> = shape.iter().map(rectangle).collect();
        connection.shape_rectangles(SO::SET, kind, ClipOrdering::UNSORTED, window, 0, 0, &rectangles)?.ignore_error();
    }
    Ok(())
}

impl Screen for X11 {
    fn mode(&self) -> Mode {
        self.mode
    }

    fn allocator(&self) -> Allocator {
        let screen = self.mode.size();
        Box::new(move |size| if size == screen { Buffer::shared(size) } else { None })
    }

    fn present(&mut self, picture: &Picture, changes: &Changes, pool: &Arc<Pool>) -> Result<Pacing> {
        let frame = self.composer.flatten(picture, changes, pool, self.window.has_alpha())?;
        self.reshape(picture).map_err(failure_of(NAME))?;
        self.window.put_frame(self.shown.insert(frame), changes)?;
        Ok(Pacing::Unpaced)
    }

    fn answer_events(&mut self) {
        let mut is_exposed = false;
        while let Ok(Some(event)) = self.window.connection().poll_for_event() {
            is_exposed |= matches!(event, Event::Expose(_));
        }
        if let Some(frame) = self.shown.as_ref().filter(|_| is_exposed) {
            let _ = self.window.put_frame(frame, &Changes::All);
        }
    }
}

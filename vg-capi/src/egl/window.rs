//! Shows frames in an X11 window. The library speaks the protocol on a connection of its own, so it links to no X
//! library and the application's connection need not be thread-safe.

use super::constants::{EGLNativeWindowType, EGLint};
use super::{Fault, Result};
use crate::explain;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::time::{Duration, Instant};
use vg_api::{Context, ImageMut, PixelFormat, PixelPoint, image::MAX_SIDE};
use x11rb::connection::{Connection, RequestConnection};
use x11rb::errors::ReplyError;
use x11rb::protocol::xproto::{ConnectionExt, CreateGCAux, ImageFormat, ImageOrder};
use x11rb::rust_connection::RustConnection;

/// The core protocol cannot tell when the display refreshes, so the swap interval counts these.
const REFRESH: Duration = Duration::from_micros(16_667);

pub(super) struct Window {
    connection: RustConnection,
    id: u32,
    graphics: u32,
    depth: u8,
    format: PixelFormat,
    frame: Vec<u8>,
    pub(super) interval: u32,
    last_swap: Instant,
}

/// Sends what the application has queued on its Xlib display, such as the window's creation, and returns the
/// display's name. `None` if there is no such display or the application has not loaded Xlib.
fn settle(native: usize) -> Option<String> {
    let display = std::ptr::with_exposed_provenance_mut::<c_void>(native);
    // SAFETY: the two symbols have these signatures in Xlib. Where Xlib is loaded, EGL has a native display that is
    // not null be a live `Display *`. Displays that old drivers numbered from 1 are told apart by their low address.
    unsafe {
        let library = libc::dlopen(c"libX11.so.6".as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        let symbol = |name: &CStr| Some(libc::dlsym(library, name.as_ptr())).filter(|address| !address.is_null());
        if native < 0x1000 || library.is_null() {
            return None;
        }
        let sync = std::mem::transmute::<*mut c_void, extern "C" fn(*mut c_void, c_int) -> c_int>(symbol(c"XSync")?);
        let name =
            std::mem::transmute::<*mut c_void, extern "C" fn(*mut c_void) -> *const c_char>(symbol(c"XDisplayString")?);
        sync(display, 0);
        Some(CStr::from_ptr(name(display)).to_string_lossy().into_owned())
    }
}

/// The number and class of the root window's visual, for applications that make theirs with the config's.
pub(super) fn default_visual(native: usize) -> Option<(EGLint, EGLint)> {
    let (connection, screen) = RustConnection::connect(Some(&settle(native)?)).ok()?;
    let screen = connection.setup().roots.get(screen)?;
    let mut visuals = screen.allowed_depths.iter().flat_map(|depth| &depth.visuals);
    let class = visuals.find(|visual| visual.visual_id == screen.root_visual)?.class;
    Some((screen.root_visual as EGLint, u8::from(class).into()))
}

fn refused(cause: impl std::fmt::Display) -> Fault {
    explain(format_args!("X11 window: {cause}"));
    Fault::NativeWindow
}

/// The server's refusal of a question about a window, in the application's terms.
fn unanswered(error: ReplyError) -> Fault {
    match error {
        ReplyError::X11Error(error) => refused(format_args!("the server has no window {:#x}", error.bad_value)),
        ReplyError::ConnectionError(error) => refused(error),
    }
}

impl Window {
    /// The window and its size.
    pub(super) fn open(native: usize, window: EGLNativeWindowType) -> Result<(Self, (u32, u32))> {
        let id = u32::try_from(window).ok().filter(|&id| id != 0).ok_or(Fault::NativeWindow)?;
        let (connection, _) = RustConnection::connect(settle(native).as_deref()).map_err(refused)?;
        let visual = connection.get_window_attributes(id).map_err(refused)?.reply().map_err(unanswered)?.visual;
        let setup = connection.setup();
        let mut visuals = setup
            .roots
            .iter()
            .flat_map(|screen| &screen.allowed_depths)
            .flat_map(|d| d.visuals.iter().map(|v| (d.depth, v)));
        let (depth, visual) = visuals.find(|(_, candidate)| candidate.visual_id == visual).ok_or(Fault::Match)?;
        let storage = setup.pixmap_formats.iter().find(|format| format.depth == depth).ok_or(Fault::Match)?;
        let native_order = (setup.image_byte_order == ImageOrder::LSB_FIRST) == cfg!(target_endian = "little");
        let format = match (depth, storage.bits_per_pixel, visual.red_mask, native_order && storage.scanline_pad == 32)
        {
            (24, 32, 0xff_0000, true) => PixelFormat::Sxrgb8888,
            (24, 32, 0xff, true) => PixelFormat::Sxbgr8888,
            (32, 32, 0xff_0000, true) => PixelFormat::Sargb8888Pre,
            (16, 16, 0xf800, true) => PixelFormat::Srgb565,
            _ => {
                explain("the X11 window needs a true-colour visual of depth 16, 24 or 32 in this machine's byte order");
                return Err(Fault::Match);
            }
        };
        let graphics = connection.generate_id().map_err(refused)?;
        connection.create_gc(graphics, id, &CreateGCAux::new()).map_err(refused)?;
        let window =
            Self { connection, id, graphics, depth, format, frame: Vec::new(), interval: 1, last_swap: Instant::now() };
        window.size().map(|size| (window, size))
    }

    /// Asking also waits until the server has taken everything that was sent before.
    pub(super) fn size(&self) -> Result<(u32, u32)> {
        let geometry = self.connection.get_geometry(self.id).map_err(refused)?.reply();
        // Errors from requests that have no reply arrive as events, and would pile up.
        while let Ok(Some(_)) = self.connection.poll_for_event() {}
        geometry.map(|g| (u32::from(g.width).min(MAX_SIDE), u32::from(g.height).min(MAX_SIDE))).map_err(unanswered)
    }

    /// Shows the canvas, and waits for the server so that frames never queue up.
    pub(super) fn present(&mut self, canvas: &mut Context<'_>) -> Result {
        let (width, height) = (canvas.width(), canvas.height());
        let stride = self.format.row_bytes(width).next_multiple_of(4);
        if self.frame.len() != stride * height as usize {
            self.frame = vg_api::image::zeroed(stride * height as usize).or(Err(Fault::Alloc))?;
        }
        let frame =
            ImageMut::new(&mut self.frame, width, height, -(stride as isize), self.format).or(Err(Fault::Alloc))?;
        canvas.read_pixels(PixelPoint::zero(), frame)?;

        let due = (self.last_swap + REFRESH * self.interval).max(Instant::now());
        std::thread::sleep(due.saturating_duration_since(Instant::now()));
        self.last_swap = due;
        let rows = ((self.connection.maximum_request_bytes() - 64) / stride).max(1);
        for (index, part) in self.frame.chunks(rows * stride).enumerate() {
            let (top, count) = ((index * rows) as i16, (part.len() / stride) as u16);
            self.connection
                .put_image(
                    ImageFormat::Z_PIXMAP,
                    self.id,
                    self.graphics,
                    width as u16,
                    count,
                    0,
                    top,
                    0,
                    self.depth,
                    part,
                )
                .map_err(refused)?;
        }
        self.size().map(drop)
    }
}

//! Shows frames in an X11 window. The library speaks the protocol on a connection of its own, so it links to no X
//! library and the application's connection need not be thread-safe.

use super::fault::{Fault, Result};
use crate::egl::constants::{EGLNativeWindowType, EGLint};
use crate::support::explain;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::time::{Duration, Instant};
use vg_api::{Context, ImageMut, PixelFormat, PixelPoint, image::MAX_SIDE};
use x11rb::connection::{Connection, RequestConnection};
use x11rb::errors::ReplyError;
use x11rb::protocol::xproto::{ConnectionExt, CreateGCAux, ImageFormat, ImageOrder, Setup, Visualid};
use x11rb::rust_connection::RustConnection;

/// The core protocol cannot tell when the display refreshes, so the swap interval counts these.
const REFRESH: Duration = Duration::from_micros(16_667);

/// No `Display *` points into the first page. Old drivers numbered their displays from 1.
const LOWEST_DISPLAY_ADDRESS: usize = 0x1000;

/// The multiple of bytes to which the server must want rows padded.
const ROW_ALIGNMENT: usize = 4;

/// More than the bytes of a `PutImage` request that are not pixels.
const REQUEST_HEADER_BYTES: usize = 64;

type XSync = extern "C" fn(*mut c_void, c_int) -> c_int;
type XDisplayString = extern "C" fn(*mut c_void) -> *const c_char;

pub(crate) struct Window {
    connection: RustConnection,
    id: u32,
    graphics_context: u32,
    depth: u8,
    format: PixelFormat,
    /// The pixels as the server takes them, top row first.
    frame: Vec<u8>,
    /// The least number of refreshes between two frames.
    pub(crate) interval: u32,
    last_swap: Instant,
}

/// Sends what the application has queued on its Xlib display, such as the window's creation, and returns the
/// display's name. `None` if there is no such display or the application has not loaded Xlib.
fn sync_xlib(native: usize) -> Option<String> {
    let display = std::ptr::with_exposed_provenance_mut::<c_void>(native);
    // SAFETY: the two symbols have these signatures in Xlib. Where Xlib is loaded, EGL has a native display that is
    // not null be a live `Display *`.
    unsafe {
        let library = libc::dlopen(c"libX11.so.6".as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        let symbol = |name: &CStr| Some(libc::dlsym(library, name.as_ptr())).filter(|address| !address.is_null());
        if native < LOWEST_DISPLAY_ADDRESS || library.is_null() {
            return None;
        }
        let sync = std::mem::transmute::<*mut c_void, XSync>(symbol(c"XSync")?);
        let name = std::mem::transmute::<*mut c_void, XDisplayString>(symbol(c"XDisplayString")?);
        sync(display, 0);
        Some(CStr::from_ptr(name(display)).to_string_lossy().into_owned())
    }
}

/// The number and class of the root window's visual, for applications that make theirs with the config's.
pub(crate) fn default_visual(native: usize) -> Option<(EGLint, EGLint)> {
    let (connection, screen) = RustConnection::connect(Some(&sync_xlib(native)?)).ok()?;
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

/// The depth of a visual, and the format in which the server takes pixels for it.
fn visual_format(setup: &Setup, id: Visualid) -> Result<(u8, PixelFormat)> {
    let depths = setup.roots.iter().flat_map(|screen| &screen.allowed_depths);
    let mut visuals = depths.flat_map(|depth| depth.visuals.iter().map(|visual| (depth.depth, visual)));
    let (depth, visual) = visuals.find(|(_, visual)| visual.visual_id == id).ok_or(Fault::Match)?;
    let storage = setup.pixmap_formats.iter().find(|format| format.depth == depth).ok_or(Fault::Match)?;
    let native_order = (setup.image_byte_order == ImageOrder::LSB_FIRST) == cfg!(target_endian = "little");
    let is_usable = native_order && usize::from(storage.scanline_pad) == 8 * ROW_ALIGNMENT;
    let format = match (depth, storage.bits_per_pixel, visual.red_mask, is_usable) {
        (24, 32, 0xff_0000, true) => PixelFormat::Sxrgb8888,
        (24, 32, 0xff, true) => PixelFormat::Sxbgr8888,
        (32, 32, 0xff_0000, true) => PixelFormat::Sargb8888Pre,
        (16, 16, 0xf800, true) => PixelFormat::Srgb565,
        _ => {
            explain("the X11 window needs a true-colour visual of depth 16, 24 or 32 in this machine's byte order");
            return Err(Fault::Match);
        }
    };
    Ok((depth, format))
}

impl Window {
    /// The window and its size.
    pub(crate) fn open(native: usize, window: EGLNativeWindowType) -> Result<(Self, (u32, u32))> {
        let id = u32::try_from(window).ok().filter(|&id| id != 0).ok_or(Fault::NativeWindow)?;
        let (connection, _) = RustConnection::connect(sync_xlib(native).as_deref()).map_err(refused)?;
        let pending = connection.get_window_attributes(id).map_err(refused)?;
        let visual = pending.reply().map_err(unanswered)?.visual;
        let (depth, format) = visual_format(connection.setup(), visual)?;
        let graphics_context = connection.generate_id().map_err(refused)?;
        connection.create_gc(graphics_context, id, &CreateGCAux::new()).map_err(refused)?;
        let window = Self {
            connection,
            id,
            graphics_context,
            depth,
            format,
            frame: Vec::new(),
            interval: 1,
            last_swap: Instant::now(),
        };
        let size = window.size()?;
        Ok((window, size))
    }

    /// Asking also waits until the server has taken everything that was sent before.
    pub(crate) fn size(&self) -> Result<(u32, u32)> {
        let geometry = self.connection.get_geometry(self.id).map_err(refused)?.reply();
        // Errors from requests that have no reply arrive as events, and would pile up.
        while let Ok(Some(_)) = self.connection.poll_for_event() {}
        let geometry = geometry.map_err(unanswered)?;
        Ok((u32::from(geometry.width).min(MAX_SIDE), u32::from(geometry.height).min(MAX_SIDE)))
    }

    /// Shows the canvas, and waits for the server so that frames never queue up.
    pub(crate) fn present(&mut self, canvas: &mut Context<'_>) -> Result {
        self.read_frame(canvas)?;
        self.wait_for_interval();
        self.send_frame(canvas.width())?;
        self.size()?;
        Ok(())
    }

    fn stride(&self, width: u32) -> usize {
        self.format.row_bytes(width).next_multiple_of(ROW_ALIGNMENT)
    }

    fn read_frame(&mut self, canvas: &mut Context<'_>) -> Result {
        let (width, height) = (canvas.width(), canvas.height());
        let stride = self.stride(width);
        let length = stride * height as usize;
        if self.frame.len() != length {
            self.frame = vg_api::image::zeroed(length).or(Err(Fault::Alloc))?;
        }
        // X11's rows go down and OpenVG's go up.
        let frame =
            ImageMut::new(&mut self.frame, width, height, -(stride as isize), self.format).or(Err(Fault::Alloc))?;
        canvas.read_pixels(PixelPoint::zero(), frame)?;
        Ok(())
    }

    /// Counts from when the last frame was due, so that sleeping too long does not slow the rate.
    fn wait_for_interval(&mut self) {
        let due = (self.last_swap + REFRESH * self.interval).max(Instant::now());
        std::thread::sleep(due.saturating_duration_since(Instant::now()));
        self.last_swap = due;
    }

    /// Sends the frame in strips of as many rows as one request can hold.
    fn send_frame(&self, width: u32) -> Result {
        let Self { connection, id, graphics_context, depth, .. } = self;
        let stride = self.stride(width);
        let rows = ((connection.maximum_request_bytes() - REQUEST_HEADER_BYTES) / stride).max(1);
        for (index, strip) in self.frame.chunks(rows * stride).enumerate() {
            let top = (index * rows) as i16;
            let height = (strip.len() / stride) as u16;
            connection
                .put_image(
                    ImageFormat::Z_PIXMAP,
                    *id,
                    *graphics_context,
                    width as u16,
                    height,
                    0,
                    top,
                    0,
                    *depth,
                    strip,
                )
                .map_err(refused)?;
        }
        Ok(())
    }
}

//! Pixels into an X11 window: through shared memory where the server has that, and otherwise through the connection.

use crate::buffer::{Attachments, Buffer};
use crate::changes::{Area, Changes};
use crate::error::{Error, Result, check_sides, failure_of};
use crate::frame::Frame;
use nix::sys::socket::{AddressFamily, SockaddrLike, SockaddrStorage, getsockname};
use std::fs::File;
use std::os::fd::RawFd;
use vg_image::{Encoding, ImageMut, ImageRef, MAX_SIDE, PixelFormat};
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::shm::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{ConnectionExt as _, CreateGCAux, ImageFormat, ImageOrder, Setup, Visualid};

const NAME: &str = "X11";

/// More than the bytes of a `PutImage` request that are not pixels.
const REQUEST_HEADER_BYTES: usize = 64;

/// The layouts of the visuals that can be drawn in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Visual {
    Xrgb,
    Xbgr,
    Argb,
    Rgb565,
}

impl Visual {
    /// With its depth.
    fn find(setup: &Setup, id: Visualid) -> Option<(Self, u8)> {
        let depths = setup.roots.iter().flat_map(|screen| &screen.allowed_depths);
        let mut visuals = depths.flat_map(|depth| depth.visuals.iter().map(|visual| (depth.depth, visual)));
        let (depth, visual) = visuals.find(|(_, visual)| visual.visual_id == id)?;
        let storage = setup.pixmap_formats.iter().find(|format| format.depth == depth)?;
        let is_native_order = (setup.image_byte_order == ImageOrder::LSB_FIRST) == cfg!(target_endian = "little");
        let has_rows_of_words = storage.scanline_pad == 32;
        let layout = match (depth, storage.bits_per_pixel, visual.red_mask) {
            (24, 32, 0xff_0000) => Self::Xrgb,
            (24, 32, 0xff) => Self::Xbgr,
            (32, 32, 0xff_0000) => Self::Argb,
            (16, 16, 0xf800) => Self::Rgb565,
            _ => return None,
        };
        (is_native_order && has_rows_of_words).then_some((layout, depth))
    }

    /// Without alpha, colour is shown as its source stores it.
    fn format_for(self, source: Encoding) -> PixelFormat {
        match (self, source.premultiplied) {
            (Self::Argb, _) | (Self::Xrgb, true) => PixelFormat::Sargb8888Pre,
            (Self::Xrgb, false) => PixelFormat::Sxrgb8888,
            (Self::Xbgr, true) => PixelFormat::Sabgr8888Pre,
            (Self::Xbgr, false) => PixelFormat::Sxbgr8888,
            (Self::Rgb565, true) => PixelFormat::Srgb565Pre,
            (Self::Rgb565, false) => PixelFormat::Srgb565,
        }
    }
}

/// Shows frames in a window that the program has made. It reads no events, so the connection can be the program's own.
///
/// For each frame, ask for the [`size`](Self::size), fill the [`pixels_for`](Self::pixels_for) that size, and
/// [`present`](Self::present) them.
pub struct X11Window<C: Connection> {
    connection: C,
    id: u32,
    graphics_context: u32,
    visual: Visual,
    depth: u8,
    can_share: bool,
    segments: Attachments<shm::Seg>,
    /// The next frame, and its width in pixels.
    back: Option<(Buffer, u32)>,
    /// Whether the server may still be reading a buffer.
    is_being_read: bool,
    is_abandoned: bool,
}

/// The server's refusal of a question about a window, in the program's terms.
fn unanswered(error: ReplyError) -> Error {
    match error {
        ReplyError::X11Error(error) => failure_of(NAME)(format!("the server has no window {:#x}", error.bad_value)),
        ReplyError::ConnectionError(error) => failure_of(NAME)(error),
    }
}

fn is_local(socket: RawFd) -> bool {
    getsockname::<SockaddrStorage>(socket).is_ok_and(|address| address.family() == Some(AddressFamily::Unix))
}

/// Whether the server takes memory by its file descriptor, which came with version 1.2 of the extension.
fn can_share(connection: &impl Connection) -> bool {
    let version = connection.shm_query_version().ok().and_then(|pending| pending.reply().ok());
    version.is_some_and(|version| (version.major_version, version.minor_version) >= (1, 2))
}

impl<C: Connection> X11Window<C> {
    /// Takes the window with the number `id`. `socket` is the connection's: memory can be shared only over a local one.
    pub fn new(connection: C, socket: RawFd, id: u32) -> Result<Self> {
        let attributes = connection.get_window_attributes(id).map_err(failure_of(NAME))?.reply().map_err(unanswered)?;
        let (visual, depth) = Visual::find(connection.setup(), attributes.visual).ok_or(Error::Visual)?;
        let graphics_context = connection.generate_id().map_err(failure_of(NAME))?;
        let settings = CreateGCAux::new().graphics_exposures(0);
        connection.create_gc(graphics_context, id, &settings).map_err(failure_of(NAME))?.check().map_err(unanswered)?;
        Ok(Self {
            can_share: is_local(socket) && can_share(&connection),
            connection,
            id,
            graphics_context,
            visual,
            depth,
            segments: Attachments::default(),
            back: None,
            is_being_read: false,
            is_abandoned: false,
        })
    }

    /// The connection that it was made with.
    pub fn connection(&self) -> &C {
        &self.connection
    }

    /// Drops the window without a word to the server, for when the connection has been closed under it.
    pub fn abandon(mut self) {
        self.is_abandoned = true;
    }

    /// Pixels across and down, up to the largest image. Asking waits until the server has done all that it was sent.
    pub fn size(&mut self) -> Result<(u32, u32)> {
        let geometry = self.connection.get_geometry(self.id).map_err(failure_of(NAME))?.reply().map_err(unanswered)?;
        self.is_being_read = false;
        Ok((u32::from(geometry.width).min(MAX_SIDE), u32::from(geometry.height).min(MAX_SIDE)))
    }

    /// The next frame, as an image into which one whose encoding is `source` is to be copied. It still holds the
    /// last frame if that had the same size and encoding, and otherwise all of it must be filled.
    pub fn pixels_for(&mut self, (width, height): (u32, u32), source: Encoding) -> Result<ImageMut<'_>> {
        check_sides(width, height)?;
        if self.is_being_read {
            self.size()?;
        }
        let format = self.visual.format_for(source);
        let size = (format.row_bytes(width).div_ceil(4) as u32, height);
        let buffer = match self.back.take().filter(|(buffer, _)| buffer.size == size) {
            Some((buffer, _)) => buffer,
            None => self.can_share.then(|| Buffer::shared(size)).flatten().map_or_else(|| Buffer::on_heap(size), Ok)?,
        };
        let (buffer, _) = self.back.insert((buffer, width));
        // An image's rows go up.
        let stride = -4 * buffer.stride as isize;
        Ok(ImageMut::new(bytemuck::cast_slice_mut(buffer.words_mut()), width, height, stride, format)?)
    }

    /// Sends the frame. It does not wait for the server, which reads it while the next is drawn.
    pub fn present(&mut self) -> Result {
        let Some((buffer, width)) = self.back.take() else { return Ok(()) };
        let outcome = self.put(&buffer, width, &Changes::All);
        self.back = Some((buffer, width));
        outcome
    }

    pub(crate) fn has_alpha(&self) -> bool {
        self.visual == Visual::Argb
    }

    /// Shows the `changes` of a frame, without a copy if the visual has its layout, and waits until the server has read
    /// them.
    pub(crate) fn put_frame(&mut self, frame: &Frame, changes: &Changes) -> Result {
        let buffer = frame.buffer();
        let (width, height) = buffer.size;
        if matches!(self.visual, Visual::Xrgb | Visual::Argb) {
            self.put(buffer, width, changes)?;
        } else {
            let bytes = bytemuck::cast_slice(buffer.words());
            let image = ImageRef::new(bytes, width, height, -4 * buffer.stride as isize, PixelFormat::Sxrgb8888)?;
            self.pixels_for(buffer.size, Encoding::SRGB)?.copy_from(image);
            self.present()?;
        }
        self.size().map(drop)
    }

    fn put(&mut self, buffer: &Buffer, width: u32, changes: &Changes) -> Result {
        debug_assert_eq!(buffer.stride, buffer.size.0 as usize, "rows are padded to words and no further");
        let size = (width, buffer.size.1);
        let segment = self.segment(buffer);
        for area in changes.areas(size) {
            match segment {
                Some(segment) => self.put_shared(segment, size, area)?,
                None => self.put_rows(buffer, width, area)?,
            }
        }
        self.connection.flush().map_err(failure_of(NAME))
    }

    /// Has the server copy an `area` of the image of this `size` in `segment`.
    fn put_shared(&mut self, segment: shm::Seg, size: (u32, u32), [columns, rows]: Area) -> Result {
        let request = shm::PutImageRequest {
            drawable: self.id,
            gc: self.graphics_context,
            total_width: size.0 as u16,
            total_height: size.1 as u16,
            src_x: columns.start as u16,
            src_y: rows.start as u16,
            src_width: columns.len() as u16,
            src_height: rows.len() as u16,
            dst_x: columns.start as i16,
            dst_y: rows.start as i16,
            depth: self.depth,
            format: ImageFormat::Z_PIXMAP.into(),
            send_event: false,
            shmseg: segment,
            offset: 0,
        };
        self.connection.send_trait_request_without_reply(request).map_err(failure_of(NAME))?.ignore_error();
        self.is_being_read = true;
        Ok(())
    }

    /// Sends the whole rows of an area through the connection, in strips of as many as one request can hold.
    fn put_rows(&mut self, buffer: &Buffer, width: u32, [_, rows]: Area) -> Result {
        let Self { id, graphics_context, depth, .. } = *self;
        let stride = 4 * buffer.stride;
        let step = ((self.connection.maximum_request_bytes() - REQUEST_HEADER_BYTES) / stride).max(1);
        let bytes = &bytemuck::cast_slice::<_, u8>(buffer.words())[rows.start * stride..rows.end * stride];
        for (top, strip) in rows.step_by(step).zip(bytes.chunks(step * stride)) {
            let height = (strip.len() / stride) as u16;
            let format = ImageFormat::Z_PIXMAP;
            let request = self.connection.put_image(
                format,
                id,
                graphics_context,
                width as u16,
                height,
                0,
                top as i16,
                0,
                depth,
                strip,
            );
            request.map_err(failure_of(NAME))?.ignore_error();
        }
        Ok(())
    }

    /// The server's name for a buffer's memory, if it can have that.
    fn segment(&mut self, buffer: &Buffer) -> Option<shm::Seg> {
        self.segments.take_orphans().for_each(|segment| detach(&self.connection, segment));
        let token = buffer.token().filter(|_| self.can_share)?;
        let file: &File = token.downcast_ref()?;
        let attach = || {
            let segment = self.connection.generate_id().map_err(failure_of(NAME))?;
            let file = file.try_clone().map_err(failure_of(NAME))?;
            let request = self.connection.shm_attach_fd(segment, file, true).map_err(failure_of(NAME))?;
            request.check().map_err(failure_of(NAME))?;
            Ok(segment)
        };
        let segment = self.segments.get_or_attach(token, attach).ok().copied();
        // A server that refuses once is not asked again.
        self.can_share = segment.is_some();
        segment
    }
}

fn detach(connection: &impl Connection, segment: shm::Seg) {
    if let Ok(request) = connection.shm_detach(segment) {
        request.ignore_error();
    }
}

impl<C: Connection> Drop for X11Window<C> {
    fn drop(&mut self) {
        if self.is_abandoned {
            return;
        }
        self.segments.take_all().for_each(|segment| detach(&self.connection, segment));
        if let Ok(request) = self.connection.free_gc(self.graphics_context) {
            request.ignore_error();
        }
        let _ = self.connection.flush();
    }
}

impl<C: Connection> std::fmt::Debug for X11Window<C> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "X11Window({:#x}, {:?})", self.id, self.visual)
    }
}

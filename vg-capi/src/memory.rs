//! The one place where a caller's pointers become slices.

use crate::arguments::{area, pixel_format};
use crate::fault::{Result, require};
use crate::platform::VGint;
use crate::vg::constants::VGImageFormat;
use std::ffi::c_void;
use vg_api::{ImageMut, ImageRef, PixelFormat, PixelPoint, PixelRect, pixel_rect};

/// A pointer that is null or misaligned is an illegal argument.
pub(crate) fn usable<T>(pointer: *const T) -> Result {
    require(!pointer.is_null() && pointer.is_aligned())
}

/// # Safety
/// A pointer that is neither null nor misaligned must be valid for reading `count` elements during `'a`.
#[inline]
pub(crate) unsafe fn slice<'a, T>(pointer: *const T, count: usize) -> Result<&'a [T]> {
    usable(pointer)?;
    Ok(unsafe { std::slice::from_raw_parts(pointer, count) })
}

/// # Safety
/// As for [`slice`], with `N` elements.
#[inline]
pub(crate) unsafe fn array<'a, T, const N: usize>(pointer: *const T) -> Result<&'a [T; N]> {
    usable(pointer)?;
    Ok(unsafe { &*pointer.cast() })
}

/// Writes `values` one after another. What was there need not be initialised.
///
/// # Safety
/// A pointer that is neither null nor misaligned must be valid for writing that many elements.
pub(crate) unsafe fn write<T>(pointer: *mut T, values: impl IntoIterator<Item = T>) -> Result {
    usable(pointer)?;
    for (index, value) in values.into_iter().enumerate() {
        unsafe { pointer.add(index).write(value) };
    }
    Ok(())
}

/// Pixels in the caller's memory, of any size and with any stride.
pub(crate) struct ClientPixels {
    data: *mut u8,
    stride: isize,
    format: PixelFormat,
    bounds: PixelRect,
}

/// The most columns of a [`Piece`]: half the largest image, which leaves room for a start inside a byte.
const PIECE_WIDTH: i32 = vg_api::image::MAX_SIDE as i32 / 2;

/// A part of [`ClientPixels`] that an image can describe.
struct Piece {
    /// The lowest address.
    start: *mut u8,
    /// In bytes.
    length: usize,
    /// Counted from the start of the byte that holds the first pixel.
    width: u32,
    height: u32,
    stride: isize,
    /// Leaves out the pixels of that byte that come before the first.
    crop: PixelRect,
    /// Where it lands.
    target: PixelRect,
}

impl ClientPixels {
    pub(crate) fn new(
        data: *const c_void,
        stride: VGint,
        format: VGImageFormat,
        width: VGint,
        height: VGint,
    ) -> Result<Self> {
        let format = pixel_format(format)?;
        require(!data.is_null() && data.addr().is_multiple_of(format.row_bytes(1)))?;
        let bounds = area(0, 0, width, height)?;
        Ok(Self { data: data.cast_mut().cast(), stride: stride as isize, format, bounds })
    }

    /// The parts that fall within `target` when the lower left corner is put `at` a pixel. Only they are ever touched.
    fn pieces(&self, at: PixelPoint, target: PixelRect) -> impl Iterator<Item = Piece> {
        let (own, landed) = vg_api::geom::overlap(self.bounds, self.bounds, at, target).unwrap_or_default();
        own.x_range().step_by(PIECE_WIDTH as usize).flat_map(move |x| {
            let width = PIECE_WIDTH.min(own.max.x - x);
            let strip = pixel_rect(x, own.min.y, width, own.height());
            let lands_at = PixelPoint::new(landed.min.x + (x - own.min.x), landed.min.y);
            self.pieces_of_strip(strip, lands_at)
        })
    }

    /// The pieces of a `strip` of at most [`PIECE_WIDTH`] columns, whose lower left corner lands `at` a pixel.
    fn pieces_of_strip(&self, strip: PixelRect, at: PixelPoint) -> impl Iterator<Item = Piece> {
        debug_assert!(!strip.is_empty() && strip.width() <= PIECE_WIDTH);
        let bits_per_pixel = self.format.bits_per_pixel() as isize;
        let first_bit = strip.min.x as isize * bits_per_pixel;
        let skipped = (first_bit % 8 / bits_per_pixel) as i32;
        let width = (skipped + strip.width()) as u32;
        let row_bytes = self.format.row_bytes(width);

        // An image's rows cannot overlap in memory, so rows that do are taken one at a time.
        let rows_overlap = self.stride.unsigned_abs() < row_bytes;
        let rows = if rows_overlap { 1 } else { strip.height() };
        let stride = if rows_overlap { row_bytes as isize } else { self.stride };

        strip.y_range().step_by(rows as usize).map(move |y| {
            let first_row_in_memory = if stride < 0 { y + rows - 1 } else { y };
            let offset = self.stride.wrapping_mul(first_row_in_memory as isize).wrapping_add(first_bit / 8);
            Piece {
                start: self.data.wrapping_offset(offset),
                length: stride.unsigned_abs() * (rows as usize - 1) + row_bytes,
                width,
                height: rows as u32,
                stride,
                crop: pixel_rect(skipped, 0, strip.width(), rows),
                target: pixel_rect(at.x, at.y + (y - strip.min.y), strip.width(), rows),
            }
        })
    }

    /// Calls `visit` with each piece and where it lands.
    ///
    /// # Safety
    /// The pixels that land within `target` must be valid for reading.
    pub(crate) unsafe fn read(
        &self,
        at: PixelPoint,
        target: PixelRect,
        mut visit: impl FnMut(ImageRef<'_>, PixelRect) -> Result,
    ) -> Result {
        for piece in self.pieces(at, target) {
            let bytes = unsafe { std::slice::from_raw_parts(piece.start, piece.length) };
            let image = ImageRef::new(bytes, piece.width, piece.height, piece.stride, self.format)?;
            if let Some(image) = image.crop(piece.crop) {
                visit(image, piece.target)?;
            }
        }
        Ok(())
    }

    /// Calls `visit` with each piece and where it lands.
    ///
    /// # Safety
    /// The pixels that land within `target` must be valid for writing.
    pub(crate) unsafe fn write(
        &self,
        at: PixelPoint,
        target: PixelRect,
        mut visit: impl FnMut(ImageMut<'_>, PixelRect) -> Result,
    ) -> Result {
        for piece in self.pieces(at, target) {
            let bytes = unsafe { std::slice::from_raw_parts_mut(piece.start, piece.length) };
            let image = ImageMut::new(bytes, piece.width, piece.height, piece.stride, self.format)?;
            if let Some(image) = image.crop(piece.crop) {
                visit(image, piece.target)?;
            }
        }
        Ok(())
    }
}

/// A whole surface in the caller's memory, with its top row at `pixels` and each next one down `stride` bytes later.
///
/// # Safety
/// All rows must stay valid, and untouched by others during a call into the library, for as long as the image is used.
pub(crate) unsafe fn framebuffer(
    pixels: *mut c_void,
    width: u32,
    height: u32,
    stride: isize,
    format: PixelFormat,
) -> Option<ImageMut<'static>> {
    let top_to_bottom = stride.checked_mul(height.checked_sub(1)? as isize)?;
    let length = top_to_bottom.unsigned_abs().checked_add(format.row_bytes(width))?;
    if pixels.is_null() || length > isize::MAX as usize {
        return None;
    }
    let lowest_address = pixels.cast::<u8>().wrapping_offset(top_to_bottom.min(0));
    let bytes = unsafe { std::slice::from_raw_parts_mut(lowest_address, length) };
    // An image's stride leads upwards, as OpenVG's y does.
    ImageMut::new(bytes, width, height, stride.checked_neg()?, format).ok()
}

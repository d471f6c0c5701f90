//! The one place where a caller's pointers become slices.

use crate::context::{Fault, Result, require};
use crate::platform::VGint;
use crate::vg::VGImageFormat;
use std::ffi::c_void;
use vg_api::{ImageMut, ImageRef, PixelFormat, PixelPoint, PixelRect, pixel_rect};

pub(crate) fn usable<T>(pointer: *const T) -> Result {
    require(!pointer.is_null() && pointer.is_aligned())
}

/// # Safety
/// A pointer that is neither null nor misaligned must be valid for reading `count` elements during `'a`.
#[inline]
pub(crate) unsafe fn slice<'a, T>(pointer: *const T, count: usize) -> Result<&'a [T]> {
    usable(pointer).map(|()| unsafe { std::slice::from_raw_parts(pointer, count) })
}

/// # Safety
/// As for [`slice`], with `N` elements.
#[inline]
pub(crate) unsafe fn array<'a, T, const N: usize>(pointer: *const T) -> Result<&'a [T; N]> {
    usable(pointer).map(|()| unsafe { &*pointer.cast() })
}

/// Writes `values` one after another. What was there need not be initialised.
///
/// # Safety
/// A pointer that is neither null nor misaligned must be valid for writing that many elements.
pub(crate) unsafe fn write<T>(pointer: *mut T, values: impl IntoIterator<Item = T>) -> Result {
    usable(pointer)
        .map(|()| values.into_iter().enumerate().for_each(|(i, value)| unsafe { pointer.add(i).write(value) }))
}

pub(crate) fn pixel_format(code: VGImageFormat) -> Result<PixelFormat> {
    PixelFormat::from_code(code as u32).ok_or(Fault::UnsupportedImageFormat)
}

/// A rectangle that must have a positive size.
pub(crate) fn area(x: VGint, y: VGint, width: VGint, height: VGint) -> Result<PixelRect> {
    require(width > 0 && height > 0).map(|()| pixel_rect(x, y, width, height))
}

/// Pixels in the caller's memory, of any size and with any stride.
pub(crate) struct ClientPixels {
    data: *mut u8,
    stride: isize,
    format: PixelFormat,
    bounds: PixelRect,
}

/// A part of [`ClientPixels`] that an image can describe.
struct Piece {
    start: *mut u8,
    length: usize,
    /// From the byte that holds the first pixel.
    size: (u32, u32),
    stride: isize,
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
        Ok(Self { data: data.cast_mut().cast(), stride: stride as isize, format, bounds: area(0, 0, width, height)? })
    }

    /// The parts that fall within `target` when the lower left corner is put `at` a pixel. Only they are ever touched.
    fn pieces(&self, at: PixelPoint, target: PixelRect) -> impl Iterator<Item = Piece> {
        // Half the largest image, which leaves room for a start inside a byte.
        const WIDEST: i32 = vg_api::image::MAX_SIDE as i32 / 2;
        let (own, landed) = vg_api::geom::overlap(self.bounds, self.bounds, at, target).unwrap_or_default();
        let bits = self.format.bits_per_pixel() as isize;
        own.x_range().step_by(WIDEST as usize).flat_map(move |x| {
            let (width, skip) = (WIDEST.min(own.max.x - x), (x as isize * bits % 8 / bits) as i32);
            let row = self.format.row_bytes((skip + width) as u32);
            // Rows that overlap in memory are taken one at a time.
            let (rows, stride) =
                if self.stride.unsigned_abs() < row { (1, row as isize) } else { (own.height(), self.stride) };
            own.y_range().step_by(rows as usize).map(move |y| {
                let first = if stride < 0 { y + rows - 1 } else { y };
                Piece {
                    start: self
                        .data
                        .wrapping_offset(self.stride.wrapping_mul(first as isize).wrapping_add(x as isize * bits / 8)),
                    length: stride.unsigned_abs() * (rows as usize - 1) + row,
                    size: ((skip + width) as u32, rows as u32),
                    stride,
                    crop: pixel_rect(skip, 0, width, rows),
                    target: pixel_rect(landed.min.x + (x - own.min.x), landed.min.y + (y - own.min.y), width, rows),
                }
            })
        })
    }

    /// # Safety
    /// The pixels that land within `target` must be valid for reading.
    pub(crate) unsafe fn read(
        &self,
        at: PixelPoint,
        target: PixelRect,
        mut visit: impl FnMut(ImageRef<'_>, PixelRect) -> Result,
    ) -> Result {
        self.pieces(at, target).try_for_each(|piece| {
            let bytes = unsafe { std::slice::from_raw_parts(piece.start, piece.length) };
            let image = ImageRef::new(bytes, piece.size.0, piece.size.1, piece.stride, self.format)?;
            image.crop(piece.crop).map_or(Ok(()), |image| visit(image, piece.target))
        })
    }

    /// # Safety
    /// The pixels that land within `target` must be valid for writing.
    pub(crate) unsafe fn write(
        &self,
        at: PixelPoint,
        target: PixelRect,
        mut visit: impl FnMut(ImageMut<'_>, PixelRect) -> Result,
    ) -> Result {
        self.pieces(at, target).try_for_each(|piece| {
            let bytes = unsafe { std::slice::from_raw_parts_mut(piece.start, piece.length) };
            let image = ImageMut::new(bytes, piece.size.0, piece.size.1, piece.stride, self.format)?;
            image.crop(piece.crop).map_or(Ok(()), |image| visit(image, piece.target))
        })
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
    let span = stride.checked_mul(height.checked_sub(1)? as isize)?;
    let length = span
        .unsigned_abs()
        .checked_add(format.row_bytes(width))
        .filter(|&n| n <= isize::MAX as usize && !pixels.is_null())?;
    let bytes = unsafe { std::slice::from_raw_parts_mut(pixels.cast::<u8>().wrapping_offset(span.min(0)), length) };
    ImageMut::new(bytes, width, height, stride.checked_neg()?, format).ok()
}

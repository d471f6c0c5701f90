//! Checks and decodes the enumerations, bit fields and rectangles that several kinds of function take.

use crate::fault::{Fault, Result, require};
use crate::platform::{VGbitfield, VGenum, VGfloat, VGint};
use crate::vg::constants::*;
use vg_api::{PixelFormat, PixelRect, Tiling, pixel_rect};

/// The entry of `table` for an enumeration whose values count up from `first`.
#[inline]
pub(crate) fn choose<T: Copy>(value: VGenum, first: VGenum, table: &[T]) -> Result<T> {
    table.get(value.wrapping_sub(first) as usize).copied().ok_or(Fault::IllegalArgument)
}

/// The inverse of [`choose`].
pub(crate) fn code<T: PartialEq>(entry: T, first: VGenum, table: &[T]) -> Option<VGenum> {
    let index = table.iter().position(|other| *other == entry)?;
    Some(first + index as VGenum)
}

pub(crate) fn pixel_format(code: VGImageFormat) -> Result<PixelFormat> {
    PixelFormat::from_code(code as u32).ok_or(Fault::UnsupportedImageFormat)
}

/// A rectangle that must have a positive size.
pub(crate) fn area(x: VGint, y: VGint, width: VGint, height: VGint) -> Result<PixelRect> {
    require(width > 0 && height > 0)?;
    Ok(pixel_rect(x, y, width, height))
}

/// A set of `VGPaintMode`s.
#[derive(Clone, Copy)]
pub(crate) struct PaintModes {
    pub(crate) fill: bool,
    pub(crate) stroke: bool,
}

impl PaintModes {
    pub(crate) const NONE: Self = Self { fill: false, stroke: false };

    /// At least one mode must be asked for, and no other bit be set.
    #[inline]
    pub(crate) fn from_bits(bits: VGbitfield) -> Result<Self> {
        const FILL: VGbitfield = VG_FILL_PATH as VGbitfield;
        const STROKE: VGbitfield = VG_STROKE_PATH as VGbitfield;
        require((1..=FILL | STROKE).contains(&bits))?;
        Ok(Self { fill: bits & FILL != 0, stroke: bits & STROKE != 0 })
    }
}

/// `fill` is the colour for `VG_TILE_FILL`.
pub(crate) fn tiling(mode: VGTilingMode, fill: [VGfloat; 4]) -> Result<Tiling> {
    choose(mode, VG_TILE_FILL, &[Tiling::Fill(fill.into()), Tiling::Pad, Tiling::Repeat, Tiling::Reflect])
}

//! The part of the surface that is rasterized at one time, and the units in which places in it are counted.

use core::ops::Range;
use fearless_simd::{i32x8, prelude::*};
use vg_geom::PixelRect;

/// The fraction bits of a fixed-point coordinate. Twelve keep rounding far below the 8 bits of coverage, leave an
/// `i32` 20 bits for the winding number, and make the product of two fractions exact in an `f32`.
pub(crate) const FRACTION_BITS: u32 = 12;

/// The side of a pixel in fixed point, and so also one whole step of winding.
pub(crate) const ONE: i32 = 1 << FRACTION_BITS;

/// The blocks that a window should not exceed, so that its cells stay in the second-level cache.
const MOST_BLOCKS: u32 = 1 << 12;

/// The least height of a window, in blocks. Each window reads the whole outline, so they must not be too many.
const LEAST_ROWS: u32 = 8;

/// An outline of this many points is worth sharing among threads, and is given up to this many windows for that.
const MANY_POINTS: usize = 1 << 15;
const WINDOWS_TO_SHARE: u32 = 16;

/// A rectangle of pixels whose lower left corner is a block's.
///
/// Its pixels are called cells, and are numbered block by block: 16 times the block's number, plus the lane. Unlike
/// a tile's, the lanes run up the columns, so that a sum along the rows is a sum of whole vectors.
///
/// ```text
///  lanes of a block      blocks of a window
///     3  7 11 15        │ stride │   …    │
///     2  6 10 14        ├────────┼────────┼─ … ─┬───────┐
///     1  5  9 13        │   0    │   1    │     │ spare │
///     0  4  8 12        └────────┴────────┴─ … ─┴───────┘
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Window {
    pub(crate) area: PixelRect,
    /// Blocks from one row to the next.
    pub(crate) stride: u32,
}

/// An area cut across into windows. The cuts follow from the area and the outline alone, since they affect rounding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Windows {
    area: PixelRect,
    stride: u32,
    /// The rows of pixels in each window but the last.
    height: u32,
}

impl Windows {
    /// The windows for an outline of so many `points` that touches `area`.
    #[inline]
    pub(crate) fn covering(mut area: PixelRect, points: usize) -> Self {
        area.min.x &= !3;
        area.min.y &= !3;
        // One more block than the width needs takes the edges on the right border. An odd number puts the blocks of
        // a column into different cache sets.
        let stride = (area.width() as u32 / 4 + 1) | 1;
        let mut rows = (area.height() as u32).div_ceil(4);
        if points >= MANY_POINTS {
            rows = rows.div_ceil(WINDOWS_TO_SHARE).max(LEAST_ROWS / 2);
        }
        if stride * rows > MOST_BLOCKS {
            rows = (MOST_BLOCKS / stride).max(LEAST_ROWS);
        }
        Self { area, stride, height: rows * 4 }
    }

    #[inline]
    pub(crate) fn count(&self) -> u32 {
        let total = self.area.height() as u32;
        if total <= self.height { 1 } else { total.div_ceil(self.height) }
    }

    /// The indices of the windows that hold `part`, which lies within the area.
    pub(crate) fn holding(&self, part: PixelRect) -> Range<u32> {
        let above = |y: i32| (y - self.area.min.y) as u32;
        above(part.min.y) / self.height..above(part.max.y).div_ceil(self.height)
    }

    /// The window that is `index` from the lowest.
    #[inline]
    pub(crate) fn get(&self, index: u32) -> Window {
        let mut area = self.area;
        area.min.y += (index * self.height) as i32;
        area.max.y = area.max.y.min(area.min.y + self.height as i32);
        Window { area, stride: self.stride }
    }
}

impl Window {
    /// The number of blocks, spare ones included.
    #[inline]
    pub(crate) fn blocks(&self) -> usize {
        self.stride as usize * (self.area.height() as usize).div_ceil(4)
    }

    /// The cells of eight pixels, whose `columns` and `rows` count from the window's corner.
    #[inline(always)]
    pub(crate) fn cells<S: Simd>(&self, columns: i32x8<S>, rows: i32x8<S>) -> i32x8<S> {
        (rows >> 2) * (16 * self.stride as i32) + ((columns << 2) | (rows & 3))
    }
}

//! Pieces: the steps of a walked polyline, each of which lies in one pixel, and what they add to its cell.
//!
//! ```text
//!    ┌───────────┐
//!    │      ● end│    cover = end.y − start.y
//!    │░░░░░╱     │    area  = cover · (start.x + end.x)/2, which is shaded
//!    │░░░░● start│
//!    └───────────┘
//! ```
//!
//! A piece on a border belongs to the pixel above it or to its right.

use crate::buffer::{Fallible, lengthen};
use crate::walk::{BREAK, Points};
use crate::window::{FRACTION_BITS, ONE, Window};
use alloc::vec::Vec;
use fearless_simd::{i32x8, mask32x8, prelude::*};

/// Eight pieces, in fixed point from the corners of their pixels.
pub(crate) struct Pieces<S: Simd> {
    pub(crate) cells: i32x8<S>,
    /// The lanes that hold no piece, but the gap between two polylines.
    is_break: mask32x8<S>,
    pub(crate) start: (i32x8<S>, i32x8<S>),
    pub(crate) end: (i32x8<S>, i32x8<S>),
}

impl<S: Simd> Pieces<S> {
    /// The steps of `points` from `first` on. A break gives a piece of no length, which adds nothing.
    #[inline(always)]
    pub(crate) fn new(simd: S, points: &Points, first: usize, window: &Window) -> Self {
        let (x0, flagged_y0) = points.load(simd, first + 1);
        let (x1, flagged_y1) = points.load(simd, first + 2);
        let is_break = flagged_y0.simd_lt(0);
        let y0 = flagged_y0 & !BREAK;
        let x1 = is_break.select(x0, x1);
        let y1 = is_break.select(y0, flagged_y1 & !BREAK);

        // The window has a spare column, but no spare row.
        let left = x0.min(x1) & -ONE;
        let bottom = y0.min(y1).min(window.area.height() * ONE - 1) & -ONE;
        let cells = window.cells(left >> FRACTION_BITS, bottom >> FRACTION_BITS);
        Self { cells, is_break, start: (x0 - left, y0 - bottom), end: (x1 - left, y1 - bottom) }
    }

    /// The lanes that divide no pixel: breaks, and pieces that run along a border. All that lies beside the window
    /// is pressed onto one.
    #[inline(always)]
    pub(crate) fn are_idle(&self) -> mask32x8<S> {
        let along_left = (self.start.0 | self.end.0).simd_eq(0);
        let along_floor_or_top = (self.covers() | (self.start.1 & (ONE - 1))).simd_eq(0);
        self.is_break | along_left | along_floor_or_top
    }

    #[inline(always)]
    pub(crate) fn covers(&self) -> i32x8<S> {
        self.end.1 - self.start.1
    }

    #[inline(always)]
    pub(crate) fn areas(&self) -> i32x8<S> {
        // The area is taken as the difference of two rectangles that stand on the pixel's floor. Their rounding then
        // cancels along a run of tiny pieces, where that of the product itself would add up.
        let twice_x = self.start.0 + self.end.0;
        ((self.end.1 * twice_x) >> (FRACTION_BITS + 1)) - ((self.start.1 * twice_x) >> (FRACTION_BITS + 1))
    }
}

/// A point of a pixel in one word: x in the lower half and y in the upper, each from 0 to [`ONE`].
pub(crate) type PackedPoint = i32;

/// The x and y of a [`PackedPoint`], or of a vector of them.
#[inline(always)]
pub(crate) fn unpack<T>(point: T) -> (T, T)
where
    T: Copy + core::ops::BitAnd<i32, Output = T> + core::ops::Shr<u32, Output = T>,
{
    (point & 0xffff, point >> 16)
}

/// Pieces that are kept for a second look.
#[derive(Clone, Debug, Default)]
pub(crate) struct PieceList {
    cells: Vec<i32>,
    starts: Vec<PackedPoint>,
    ends: Vec<PackedPoint>,
    len: usize,
}

impl PieceList {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    /// Makes room for `count` more pieces, and for the rest of the last vector.
    #[inline]
    pub(crate) fn reserve(&mut self, count: usize) -> Fallible {
        for column in [&mut self.cells, &mut self.starts, &mut self.ends] {
            lengthen(column, self.len + count + 8)?;
        }
        Ok(())
    }

    /// Appends the first `count` of `pieces`, for which there is room. One that is idle gets the cell `nowhere`.
    #[inline(always)]
    pub(crate) fn extend<S: Simd>(&mut self, pieces: &Pieces<S>, count: usize, nowhere: i32) {
        let slots = self.len..self.len + 8;
        let cells = pieces.are_idle().select(i32x8::splat(pieces.cells.token(), nowhere), pieces.cells);
        cells.store_slice(&mut self.cells[slots.clone()]);
        (pieces.start.0 | (pieces.start.1 << 16)).store_slice(&mut self.starts[slots.clone()]);
        (pieces.end.0 | (pieces.end.1 << 16)).store_slice(&mut self.ends[slots]);
        self.len += count;
    }

    /// The cell, the start and the end of each piece.
    #[inline(always)]
    pub(crate) fn columns(&self) -> (&[i32], &[PackedPoint], &[PackedPoint]) {
        (&self.cells[..self.len], &self.starts[..self.len], &self.ends[..self.len])
    }
}

//! Rectangles on the axes, whose coverage is the product of a row's share and a column's.
//!
//! Each row of blocks takes two tiles: the left side with the run that follows it, and the right side.

use crate::points::{Samples, first_center};
use crate::{Coverage, Job, Tile, Tiles};
use core::ops::RangeInclusive;
use vg_geom::Rect;

/// The side of a pixel, in the units of an [`Interval`].
const PIXEL: i32 = 256;
const BLOCK: i32 = 4 * PIXEL;

/// A rectangle's extent along one axis, in fixed point.
#[derive(Clone, Copy)]
struct Interval {
    start: i32,
    end: i32,
}

impl Interval {
    /// The part of `from` to `to` that lies within `size` pixels.
    #[inline]
    fn exact(from: f64, to: f64, size: i32) -> Self {
        let fix = |value: f64| ((value * f64::from(PIXEL) + 0.5) as i32).clamp(0, size * PIXEL);
        Self { start: fix(from), end: fix(to) }
    }

    /// The whole pixels whose point, at `offset` from the centre, lies from `from` to `to`.
    #[inline]
    fn of_points(from: f64, to: f64, offset: f64, size: i32) -> Self {
        // Outlines hold single precision; rounding the same way keeps ties with other shapes watertight.
        let fix = |value: f64| first_center(f64::from(value as f32) - offset, 0, size) * PIXEL;
        Self { start: fix(from), end: fix(to) }
    }

    #[inline]
    fn hull(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// The blocks that it touches, if any.
    #[inline]
    fn blocks(self) -> Option<RangeInclusive<i32>> {
        (self.start < self.end).then(|| self.start / BLOCK..=(self.end - 1) / BLOCK)
    }

    /// How much of each of a block's four pixels is inside, out of [`PIXEL`].
    #[inline]
    fn shares(self, block: i32) -> [u16; 4] {
        // Within a block all fits 16 bits, in which every processor can clamp whole vectors.
        let from_block = |value: i32| (value - block * BLOCK).clamp(0, BLOCK) as i16;
        let below = |limit: i16| [0, 1, 2, 3].map(|pixel| (limit - pixel * PIXEL as i16).clamp(0, PIXEL as i16) as u16);
        let (before, through) = (below(from_block(self.start)), below(from_block(self.end)));
        core::array::from_fn(|pixel| through[pixel].saturating_sub(before[pixel]))
    }
}

/// Scales the coverage of four rows by the shares of four columns.
#[inline]
fn scaled(columns: [u16; 4], rows: [u8; 4]) -> [u8; 16] {
    // The two halves of a word are multiplied at once. No product exceeds 255·256 + 128, so none carries.
    let even = u32::from(columns[0]) | u32::from(columns[2]) << 16;
    let odd = u32::from(columns[1]) | u32::from(columns[3]) << 16;
    let times = |pair: u32, row: u8| (pair * u32::from(row) + 0x0080_0080) & 0xff00_ff00;
    bytemuck::cast(rows.map(|row| (times(even, row) >> 8 | times(odd, row)).to_le_bytes()))
}

/// The sample masks of a block's four rows or columns, from the interval of each sample.
#[inline]
fn sample_masks(intervals: &[Interval; 4], block: i32) -> [u8; 4] {
    let mut masks = [0; 4];
    for (sample, interval) in intervals.iter().enumerate() {
        for (mask, share) in masks.iter_mut().zip(interval.shares(block)) {
            *mask |= u8::from(share > 0) << sample;
        }
    }
    masks
}

impl Tiles {
    /// Appends the coverage of `rect`, which is in pixels: the job's transform is not applied.
    pub fn push_rect(&mut self, rect: Rect, job: &Job) {
        let size = job.area().max;
        let interval = |from, to, size| match job.coverage {
            Coverage::PixelCenter => Interval::of_points(from, to, 0.0, size),
            _ => Interval::exact(from, to, size),
        };
        let across = interval(rect.x0, rect.x1, size.x);
        let up = interval(rect.y0, rect.y1, size.y);
        // From 256ths to 255ths.
        let row_coverage = |row| up.shares(row).map(|share| (share - (share >> 8)) as u8);
        self.push_sides(across, up, |column| across.shares(column), row_coverage, scaled);
    }

    /// The same as sample masks; see [`Rasterizer::rasterize_samples`](crate::Rasterizer::rasterize_samples).
    pub fn push_rect_samples(&mut self, rect: Rect, job: &Job, samples: &Samples) {
        let size = job.area().max;
        let offsets = [0, 1, 2, 3].map(|sample| samples.offset(sample));
        let across = offsets.map(|offset| Interval::of_points(rect.x0, rect.x1, offset.x, size.x));
        let up = offsets.map(|offset| Interval::of_points(rect.y0, rect.y1, offset.y, size.y));
        // The samples differ by at most one pixel at each end, so only the outer blocks can be partly covered.
        let hull = |intervals: [Interval; 4]| intervals.into_iter().fold(intervals[0], Interval::hull);
        self.push_sides(
            hull(across),
            hull(up),
            |column| sample_masks(&across, column),
            |row| sample_masks(&up, row),
            |columns, rows| core::array::from_fn(|lane| columns[lane % 4] & rows[lane / 4]),
        );
    }

    /// Appends the tiles of a rectangle. A block's values are the `product` of those of its `column` and its `row`.
    #[inline(always)]
    fn push_sides<C: Copy>(
        &mut self,
        across: Interval,
        up: Interval,
        column: impl Fn(i32) -> C,
        row: impl Fn(i32) -> [u8; 4],
        product: impl Fn(C, [u8; 4]) -> [u8; 16],
    ) {
        let Some((columns, rows)) = across.blocks().zip(up.blocks()) else { return };
        let (left, right) = columns.into_inner();
        let (bottom, top) = rows.into_inner();
        let (left_values, right_values) = (column(left), column(right));
        let per_row = 1 + usize::from(right > left);
        let count = (top - bottom + 1) as usize * per_row;
        let Ok(out) = self.spare(count) else { return };

        let mut sides = [Tile::default(); 2];
        for (y, tiles) in (bottom..).zip(out.chunks_exact_mut(per_row)) {
            // The rows between the lowest and the highest are all alike.
            if y <= bottom + 1 || y == top {
                let fill = row(y);
                let run = (right - left - 1).max(0) as u16;
                sides[0] = Tile { alpha: product(left_values, fill), fill, x: left as u16, y: 0, run };
                sides[1] = Tile { alpha: product(right_values, fill), x: right as u16, ..Tile::default() };
            }
            // If there is one tile, the left side overwrites the right.
            tiles[per_row - 1] = Tile { y: y as u16, ..sides[1] };
            tiles[0] = Tile { y: y as u16, ..sides[0] };
        }
        self.commit(count);
    }
}

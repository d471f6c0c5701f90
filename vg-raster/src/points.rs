//! Coverage at points: each pixel's centre, or four samples of it.
//!
//! Wherever an edge crosses a row of points, a step of winding is added to the first point to its right. A sweep then
//! sums the steps along each row, as it does for [area](crate::cells).
//!
//! A point that lies exactly on an edge belongs to the side above it or to its right. Each crossing is worked out
//! from the edge's lower end, so two shapes that share the edge agree on it whichever way they run. For
//! centres it is exact. Samples have four times the rows, and step from one to the next in fixed point.

use crate::buffer::{Fallible, lengthen};
use crate::cells::{Lanes, Touched, by_cell, by_rows, sum_along_rows};
use crate::window::Window;
use crate::{FillRule, Job, MAX_SIDE, Tiles};
use alloc::vec::Vec;
use fearless_simd::{Level, dispatch, i8x16, i32x4, prelude::*};
use vg_geom::{Coordinates, Point, Vec2, ceiling_within};

/// `N` points of each pixel, whose rows are evenly spaced. Point i is bit i of a sample mask.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Samples<const N: usize = 4> {
    /// The x of each point, from the pixel's centre.
    pub xs: [f64; N],
    /// The y of the first point, from the pixel's centre. Each of the others lies 1/N above the one before.
    pub lowest_y: f64,
}

impl<const N: usize> Samples<N> {
    /// Where point `index` lies from the pixel's centre.
    pub fn offset(&self, index: usize) -> Vec2 {
        Vec2::new(self.xs[index], self.lowest_y + index as f64 / N as f64)
    }
}

/// The first pixel from `min` to `max` whose centre is not below `value`.
#[inline(always)]
pub(crate) fn first_center(value: f64, min: i32, max: i32) -> i32 {
    ceiling_within(value - 0.5, min, max)
}

/// The fraction bits of an x that is stepped from row to row. Over all rows of a surface it errs by under 2⁻¹⁶.
const FIXED_BITS: u32 = 32;

/// The farthest from the origin that such an x is used.
const FARTHEST_STEPPED: f64 = 1e9;

#[inline(always)]
fn to_fixed(value: f64) -> i64 {
    (value * (1u64 << FIXED_BITS) as f64) as i64
}

/// The steps of winding at the points of one window. All are zero between shapes.
#[derive(Clone, Debug, Default)]
pub(crate) struct PointCells {
    touched: Touched,
    /// For each block, one entry for each of a pixel's points.
    steps: Vec<Lanes>,
}

impl PointCells {
    /// Appends tiles whose coverage is 255 where a pixel's centre is inside.
    pub(crate) fn centers(
        &mut self,
        level: Level,
        outline: Coordinates<'_>,
        job: &Job,
        window: Window,
        tiles: &mut Tiles,
    ) -> Fallible {
        self.add_crossings(outline, job, &Samples { xs: [0.0], lowest_y: 0.0 }, &window)?;
        dispatch!(level, simd => self.sweep(simd, [u8::MAX], job.rule, window, tiles))
    }

    /// Appends tiles of sample masks.
    pub(crate) fn sample(
        &mut self,
        level: Level,
        outline: Coordinates<'_>,
        job: &Job,
        samples: &Samples,
        window: Window,
        tiles: &mut Tiles,
    ) -> Fallible {
        self.add_crossings(outline, job, samples, &window)?;
        dispatch!(level, simd => self.sweep(simd, [1, 2, 4, 8], job.rule, window, tiles))
    }

    fn add_crossings<const N: usize>(
        &mut self,
        outline: Coordinates<'_>,
        job: &Job,
        samples: &Samples<N>,
        window: &Window,
    ) -> Fallible {
        self.touched.reserve(window)?;
        lengthen(&mut self.steps, window.blocks() * N)?;
        let steps = by_cell(&mut self.steps);
        let (min, max) = (window.area.min, window.area.max);
        let mut add = |column: i32, row: u32, step: i32| {
            let cell = window.cell((column - min.x) as u32, row / N as u32 - min.y as u32) as usize;
            self.touched.flags[cell / 16] = 1;
            steps[(cell / 16 * N + row as usize % N) * 16 + cell % 16] += step;
        };

        // Rows of points are numbered up the surface, N to a pixel. All these values are exact in binary.
        let first_y = 0.5 + samples.lowest_y;
        let height = |row: u32| f64::from(row) / N as f64 + first_y;
        let first_row = |y: f64| ceiling_within((y - first_y) * N as f64, 0, (MAX_SIDE as usize * N) as i32) as u32;
        let window_rows = min.y as u32 * N as u32..max.y as u32 * N as u32;
        // What takes the x of a crossing to the first pixel whose point is not to its left, once the fraction is cut.
        let round_up = samples.xs.map(|x| to_fixed(0.5 - x) - 1);

        let mut last = None::<(Point, u32)>;
        for (&x, &y) in outline.xs[..outline.len].iter().zip(outline.ys) {
            if x.is_nan() {
                last = None;
                continue;
            }
            let point = job.transform * Point::new(x.into(), y.into());
            let to = (point, first_row(point.y));
            let Some(from) = last.replace(to) else { continue };
            let ((low, bottom), (high, top), step) = if from.1 < to.1 { (from, to, 1) } else { (to, from, -1) };
            let rows = bottom.max(window_rows.start)..top.min(window_rows.end);
            if rows.is_empty() {
                continue;
            }
            let span = high - low;
            if N > 1 && low.x.abs() + high.x.abs() < FARTHEST_STEPPED {
                // Steps count from the line's first row on the surface, so they do not depend on the window.
                let slope = span.x / span.y;
                let advance = to_fixed(slope / N as f64);
                let first = to_fixed(low.x + (height(bottom) - low.y) * slope);
                let mut x = first.wrapping_add(advance.wrapping_mul((rows.start - bottom).into()));
                for row in rows {
                    let column = (x.wrapping_add(round_up[row as usize % N]) >> FIXED_BITS) as i32;
                    add(column.max(min.x).min(max.x), row, step);
                    x = x.wrapping_add(advance);
                }
            } else {
                for row in rows {
                    // Dividing last keeps a crossing exact whenever it falls on a point.
                    let x = low.x + (height(row) - low.y) * span.x / span.y;
                    add(first_center(x - samples.xs[row as usize % N], min.x, max.x), row, step);
                }
            }
        }
        Ok(())
    }

    /// Appends the window's tiles and zeroes the cells. A pixel's value is the union of the `bits` of its points that
    /// are inside.
    #[inline(always)]
    fn sweep<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        bits: [u8; N],
        rule: FillRule,
        window: Window,
        tiles: &mut Tiles,
    ) -> Fallible {
        let visits = self.touched.take(simd, window);
        let out = tiles.spare(visits.len())?;
        let steps = self.steps.as_chunks_mut::<N>().0;
        let mut carries = [i32x4::splat(simd, 0); N];
        let mut kept = 0;
        for visit in visits {
            let mut masks = i8x16::splat(simd, 0);
            for sample in 0..N {
                let [a, b, c, d] = sum_along_rows(steps[visit.block][sample].take(simd), &mut carries[sample]);
                // Narrowing with saturation keeps a winding that is not zero so.
                let significant = rule.significant_bits();
                let left = (a & significant).saturating_narrow(b & significant);
                let right = (c & significant).saturating_narrow(d & significant);
                masks |= !left.saturating_narrow(right).simd_eq(0).to_vector() & bits[sample].cast_signed();
            }
            // The run carries on as the last column is.
            let fill = masks.bitcast::<i32x4<S>>()[3].to_ne_bytes();
            out[kept] = visit.tile(by_rows(masks.cast_unsigned()), fill);
            kept += usize::from(visit.is_inside() & !masks.simd_eq(0).all_true());
        }
        tiles.commit(kept);
        Ok(())
    }
}

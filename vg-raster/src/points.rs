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

/// `N` points within each pixel, whose rows are evenly spaced. Point i is bit i of a sample mask.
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
    /// Each column of a block has four steps for each of a pixel's points, one for each row.
    steps: Vec<Lanes>,
    rows: Vec<Row>,
}

/// A row of points across a window.
#[derive(Clone, Copy, Debug, Default)]
struct Row {
    /// The index of its step in the first column.
    first_step: usize,
    /// Added to the x of a crossing, it gives the first column whose point is not to the left, and a fraction.
    round_up: i64,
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
        self.find_rows(samples, window)?;
        let steps = by_cell(&mut self.steps);
        let flags = &mut self.touched.flags[..];
        let (min, max) = (window.area.min, window.area.max);
        let last_column = i64::from(max.x - min.x);
        let mut add = |row: &Row, column: usize, step: i32| {
            let index = row.first_step + column * 4 * N;
            steps[index] += step;
            flags[index / (16 * N)] = 1;
        };

        // Rows of points are numbered up the surface, N to a pixel. All these values are exact in binary.
        let first_y = 0.5 + samples.lowest_y;
        let height = |row: u32| f64::from(row) / N as f64 + first_y;
        let first_row = |y: f64| ceiling_within((y - first_y) * N as f64, 0, (MAX_SIDE as usize * N) as i32) as u32;
        let window_rows = min.y as u32 * N as u32..max.y as u32 * N as u32;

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
            let crossed = &self.rows[(rows.start - window_rows.start) as usize..][..rows.len()];
            if N > 1 && low.x.abs() + high.x.abs() < FARTHEST_STEPPED {
                // Steps count from the line's first row on the surface, so they do not depend on the window.
                let slope = span.x / span.y;
                let advance = to_fixed(slope / N as f64);
                let first = to_fixed(low.x + (height(bottom) - low.y) * slope);
                let mut x = first.wrapping_add(advance.wrapping_mul((rows.start - bottom).into()));
                for row in crossed {
                    add(row, (x.wrapping_add(row.round_up) >> FIXED_BITS).max(0).min(last_column) as usize, step);
                    x = x.wrapping_add(advance);
                }
            } else {
                for (number, row) in rows.zip(crossed) {
                    // Dividing last keeps a crossing exact whenever it falls on a point.
                    let x = low.x + (height(number) - low.y) * span.x / span.y;
                    let column = first_center(x - samples.xs[number as usize % N], min.x, max.x);
                    add(row, (column - min.x) as usize, step);
                }
            }
        }
        Ok(())
    }

    fn find_rows<const N: usize>(&mut self, samples: &Samples<N>, window: &Window) -> Fallible {
        let count = window.area.height() as usize * N;
        lengthen(&mut self.rows, count)?;
        let round_up = samples.xs.map(|x| to_fixed(0.5 - x - f64::from(window.area.min.x)).wrapping_sub(1));
        for (y, rows) in self.rows[..count].as_chunks_mut::<N>().0.iter_mut().enumerate() {
            let first_step = y / 4 * window.stride as usize * 16 * N + y % 4;
            *rows =
                core::array::from_fn(|sample| Row { first_step: first_step + 4 * sample, round_up: round_up[sample] });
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
            let block = steps[visit.block].each_mut().map(
                #[inline(always)]
                |lanes| lanes.take(simd),
            );
            let column = |x: usize, sample: usize| block.as_flattened()[x * N + sample];
            for sample in 0..N {
                let columns = [column(0, sample), column(1, sample), column(2, sample), column(3, sample)];
                let [a, b, c, d] = sum_along_rows(columns, &mut carries[sample]);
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

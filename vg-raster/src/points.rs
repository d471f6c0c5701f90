//! Coverage at points: each pixel's centre, or four samples of it.
//!
//! Wherever an edge crosses a row of points, a step of winding is added to the first point to its right. A sweep then
//! sums the steps along each row, as it does for [area](crate::cells).
//!
//! A point that lies exactly on an edge belongs to the side above it or to its right. Each crossing is worked out
//! from the edge's lower end, so two shapes that share the edge agree on it whichever way they run.

use crate::buffer::{Fallible, lengthen};
use crate::cells::{Lanes, Touched, sum_along_rows};
use crate::window::Window;
use crate::{FillRule, Job, Tiles};
use alloc::vec::Vec;
use fearless_simd::{Level, dispatch, i32x16, prelude::*};
use vg_geom::{Coordinates, Point, Vec2};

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

/// The least whole number from `min` to `max` that is not below `value`.
#[inline(always)]
fn ceiling_within(value: f64, min: i32, max: i32) -> i32 {
    // Comparisons compile to single instructions, which `f64::clamp` does not. They also turn NaN into a number.
    let value = if value > min.into() { value } else { min.into() };
    let value = if value < max.into() { value } else { max.into() };
    value as i32 + i32::from(f64::from(value as i32) < value)
}

/// The first pixel from `min` to `max` whose centre is not below `value`.
#[inline(always)]
pub(crate) fn first_center(value: f64, min: i32, max: i32) -> i32 {
    ceiling_within(value - 0.5, min, max)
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
        dispatch!(level, simd => self.sweep(simd, [255], job.rule, window, tiles))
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
        let steps = self.steps.as_chunks_mut::<N>().0;
        let (min, max) = (window.area.min, window.area.max);

        // Rows of points are numbered up the surface, N to a pixel. All these values are exact in binary.
        let first_y = 0.5 + samples.lowest_y;
        let first_row = |y: f64| ceiling_within((y - first_y) * N as f64, min.y * N as i32, max.y * N as i32) as u32;

        let mut last = None::<(Point, u32)>;
        for (&x, &y) in outline.xs[..outline.len].iter().zip(outline.ys) {
            if x.is_nan() {
                last = None;
                continue;
            }
            let point = job.transform * Point::new(x.into(), y.into());
            let to = (point, first_row(point.y));
            let Some(from) = last.replace(to).filter(|from| from.1 != to.1) else { continue };
            let ((low, bottom), (high, top), step) = if from.1 < to.1 { (from, to, 1) } else { (to, from, -1) };
            let span = high - low;
            for row in bottom..top {
                let sample = row as usize % N;
                // Dividing last keeps a crossing exact whenever it falls on a point.
                let x = low.x + (f64::from(row) / N as f64 + first_y - low.y) * span.x / span.y;
                let column = first_center(x - samples.xs[sample], min.x, max.x);
                let cell = window.cell((column - min.x) as u32, row / N as u32 - min.y as u32) as usize;
                self.touched.flags[cell / 16] = 1;
                steps[cell / 16][sample].0[cell % 16] += step;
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
        bits: [i32; N],
        rule: FillRule,
        window: Window,
        tiles: &mut Tiles,
    ) -> Fallible {
        let visits = self.touched.take(simd, window);
        let out = tiles.spare(visits.len())?;
        let steps = self.steps.as_chunks_mut::<N>().0;
        let zero = i32x16::splat(simd, 0);
        let mut carries = [zero; N];
        let mut kept = 0;
        for visit in visits {
            let mut masks = zero;
            for sample in 0..N {
                let winding = sum_along_rows(steps[visit.block][sample].take(simd), &mut carries[sample]);
                masks |= !(winding & rule.significant_bits()).simd_eq(0).to_vector() & bits[sample];
            }
            // The run carries on as the last pixel of each row is.
            let alpha = to_bytes(masks);
            let (tile, is_needed) = visit.tile(alpha, [alpha[3], alpha[7], alpha[11], alpha[15]]);
            out[kept] = tile;
            kept += usize::from(is_needed);
        }
        tiles.commit(kept);
        Ok(())
    }
}

/// Narrows values from 0 to 255.
#[inline(always)]
fn to_bytes<S: Simd>(values: i32x16<S>) -> [u8; 16] {
    let (low, high) = values.cast_unsigned().split();
    let (low, high) = low.relaxed_narrow(high).split();
    low.relaxed_narrow(high).to_array()
}

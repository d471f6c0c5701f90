//! Convolution on images of floats.
//!
//! Each row is first copied into a line that reaches as far past both ends as the kernel does, by the tiling mode. The
//! inner loops then have no edge cases: each tap adds a shifted line, times its weight, to the whole row.
//!
//! A separable kernel takes two passes. Each filters along rows and writes them as columns, so both read memory in
//! order, and the second leaves the image upright again:
//!
//! ```text
//! ┌───────┐  across  ┌───┐   up   ┌───────┐
//! │ ────► │  ─────►  │ │ │  ───►  │       │
//! └───────┘          │ ▼ │        └───────┘
//!                    └───┘
//! ```

use crate::color::{Pixel, add_scaled, scaled};
use crate::gaussian::{self, RecursiveGaussian};
use crate::{Encoding, ImageError, ImageRef, Tiling, zeroed};
use vg_geom::memory::{Fallible, collect};

/// The rows that are filtered before they are written as columns, so that a column's stores fill whole cache lines.
const ROWS_AT_ONCE: usize = 8;

/// The largest standard deviation, in pixels, for which a Gaussian is sampled. It then has 17 taps.
const MAX_SAMPLED_DEVIATION: f32 = 2.0;

/// An image of floats that goes on for ever, by its tiling.
pub(crate) struct Plane {
    width: usize,
    pixels: Vec<Pixel>,
    tiling: Tiling,
    /// What [`Tiling::Fill`] puts outside.
    outside: Pixel,
}

impl Plane {
    pub(crate) fn new(source: ImageRef<'_>, encoding: Encoding, tiling: Tiling) -> Result<Self, ImageError> {
        let width = source.width() as usize;
        let outside = if let Tiling::Fill(color) = tiling { color.encoded(encoding) } else { [0.0; 4] };
        let mut plane = Self { width, pixels: zeroed(width * source.height() as usize)?, tiling, outside };
        let mut words = zeroed(width)?;
        (0..).zip(plane.rows_mut()).for_each(|(y, row)| source.read_normalized(y, encoding, &mut words, row));
        Ok(plane)
    }

    pub(crate) fn rows_mut(&mut self) -> impl Iterator<Item = &mut [Pixel]> {
        self.pixels.chunks_mut(self.width)
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    fn blank(&self, width: usize, height: usize) -> Result<Self, ImageError> {
        Ok(Self { width, pixels: zeroed(width * height)?, ..*self })
    }

    /// The pixel that stands for `index` on an axis of `size`, or `None` for the fill colour.
    fn wrap(&self, index: i64, size: usize) -> Option<usize> {
        let size = size as i64;
        let wrapped = match self.tiling {
            _ if (0..size).contains(&index) => index,
            Tiling::Fill(_) => return None,
            Tiling::Pad => index.clamp(0, size - 1),
            Tiling::Repeat => index.rem_euclid(size),
            Tiling::Reflect => {
                let phase = index.rem_euclid(2 * size);
                phase.min(2 * size - 1 - phase)
            }
        };
        Some(wrapped as usize)
    }

    /// Fills `line` with row `y` from column `first` on.
    fn read_line(&self, first: i64, y: i64, line: &mut [Pixel]) {
        let Some(y) = self.wrap(y, self.height()) else { return line.fill(self.outside) };
        let row = &self.pixels[y * self.width..][..self.width];
        for (x, pixel) in (first..).zip(line) {
            *pixel = self.wrap(x, self.width).map_or(self.outside, |x| row[x]);
        }
    }

    /// The lower left `size` pixels under a kernel that is given in columns of `height`.
    pub(crate) fn convolve(
        &self,
        weights: &[f32],
        height: usize,
        shift: (i32, i32),
        size: (usize, usize),
    ) -> Result<Self, ImageError> {
        debug_assert!(weights.len().is_multiple_of(height));
        let mut out = self.blank(size.0, size.1)?;
        let mut line = zeroed(size.0 + weights.len() / height - 1)?;
        for (y, row) in (0..).zip(out.rows_mut()) {
            for j in 0..height {
                self.read_line(-i64::from(shift.0), y + j as i64 - i64::from(shift.1), &mut line);
                // Reversing the weights flips the kernel on both axes. This is row j of the result.
                accumulate(row, &line, weights.iter().rev().skip(j).step_by(height));
            }
        }
        Ok(out)
    }

    /// The lower left `size` pixels under a filter for each axis.
    pub(crate) fn separable(self, [across, up]: [LineFilter; 2], size: (usize, usize)) -> Result<Self, ImageError> {
        self.filter_and_transpose(&across, size.0)?.filter_and_transpose(&up, size.1)
    }

    /// Filters the first `length` pixels of each row and writes them as a column. Twice over, that covers both axes.
    fn filter_and_transpose(self, filter: &LineFilter, length: usize) -> Result<Self, ImageError> {
        let mut out = self.blank(self.height(), length)?;
        // Outside the plane lie whole rows of the fill colour, which the next pass must see filtered too.
        out.outside = scaled(self.outside, filter.gain());
        let mut line = zeroed(length + filter.support() - 1)?;
        let mut rows = zeroed(length * ROWS_AT_ONCE)?;
        for bottom in (0..self.height()).step_by(ROWS_AT_ONCE) {
            rows.fill([0.0; 4]);
            for (y, row) in (bottom..self.height()).zip(rows.chunks_mut(length)) {
                self.read_line(filter.first(), y as i64, &mut line);
                filter.apply(&line, row);
            }
            for (x, column) in out.rows_mut().enumerate() {
                column[bottom..].iter_mut().zip(rows.chunks(length)).for_each(|(pixel, row)| *pixel = row[x]);
            }
        }
        Ok(out)
    }
}

/// Adds to pixel x of `row` the weighted sum of `line` from x on.
fn accumulate<'a>(row: &mut [Pixel], line: &[Pixel], weights: impl Iterator<Item = &'a f32>) {
    for (i, &weight) in weights.enumerate() {
        debug_assert!(i + row.len() <= line.len());
        row.iter_mut().zip(&line[i..]).for_each(|(sum, &pixel)| *sum = add_scaled(*sum, pixel, weight));
    }
}

/// A filter along one axis.
pub(crate) enum LineFilter {
    /// Pixel x becomes the weighted sum of the pixels from x + `first` on.
    Taps {
        weights: Vec<f32>,
        first: i64,
    },
    Recursive(RecursiveGaussian),
}

impl LineFilter {
    /// A kernel as OpenVG gives it, with the last weight for the first pixel.
    pub(crate) fn flipped(weights: &[f32], shift: i32) -> Fallible<Self> {
        Ok(Self::Taps { weights: collect(weights.iter().rev().copied())?, first: -i64::from(shift) })
    }

    pub(crate) fn gaussian(deviation: f32) -> Fallible<Self> {
        Ok(if deviation <= MAX_SAMPLED_DEVIATION {
            Self::Taps { weights: gaussian::sampled(deviation)?, first: -(gaussian::radius(deviation) as i64) }
        } else {
            Self::Recursive(RecursiveGaussian::new(deviation))
        })
    }

    /// From a pixel to the first that it is made from.
    fn first(&self) -> i64 {
        match self {
            Self::Taps { first, .. } => *first,
            Self::Recursive(gaussian) => -(gaussian.radius as i64),
        }
    }

    /// How many pixels each is made from.
    fn support(&self) -> usize {
        match self {
            Self::Taps { weights, .. } => weights.len(),
            Self::Recursive(gaussian) => 2 * gaussian.radius + 1,
        }
    }

    /// The factor by which a constant line changes.
    fn gain(&self) -> f32 {
        match self {
            Self::Taps { weights, .. } => weights.iter().sum(),
            Self::Recursive(_) => 1.0,
        }
    }

    /// Filters `line`, which starts at [`Self::first`], into a `row` of zeros.
    fn apply(&self, line: &[Pixel], row: &mut [Pixel]) {
        match self {
            Self::Taps { weights, .. } => accumulate(row, line, weights.iter()),
            Self::Recursive(gaussian) => gaussian.apply(line, row),
        }
    }
}

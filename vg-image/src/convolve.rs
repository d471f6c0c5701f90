//! Convolution on images of floats.
//!
//! Each row is first copied into a line that reaches as far past both ends as the kernel does, by the tiling mode. The
//! inner loops then have no edge cases: each tap adds a shifted line, times its weight, to the whole row.
//!
//! A separable kernel takes two passes. The second reads columns and writes them as rows, and its result is read by
//! columns again. So each pass writes whole rows, which threads can share out:
//!
//! ```text
//! ┌───────┐  across  ┌───────┐   up   ┌───┐
//! │ ────► │  ─────►  │ │     │  ───►  │─► │
//! └───────┘          └─▼─────┘        │   │
//!                                     └───┘
//! ```

use crate::color::{Pixel, add_scaled, scaled};
use crate::gaussian::{self, RecursiveGaussian};
use crate::rows::{ROWS_AT_ONCE, Share, each_part};
use crate::{Encoding, ImageError, ImageRef, Tiling, zeroed};
use vg_geom::memory::{Fallible, collect};
use vg_geom::pixel_rect;

/// The largest standard deviation, in pixels, for which a Gaussian is sampled. It then has 17 taps.
const MAX_SAMPLED_DEVIATION: f32 = 2.0;

/// What lies beyond the ends of a row.
#[derive(Clone, Copy)]
struct Border {
    tiling: Tiling,
    /// What [`Tiling::Fill`] puts there.
    outside: Pixel,
}

impl Border {
    /// Fills `line` with `row` from pixel `first` on.
    fn extend(&self, row: &[Pixel], first: i64, line: &mut [Pixel]) {
        for (x, pixel) in (first..).zip(line) {
            *pixel = self.tiling.wrap(x, row.len()).map_or(self.outside, |x| row[x]);
        }
    }
}

/// The columns or the rows of an image that a filter reads. Tiled as the image is, they give the same pixels.
#[derive(Clone, Copy)]
struct Stretch {
    /// They may run past the image's end, and on from its start.
    start: u32,
    length: usize,
    /// Where reading begins, counted from `start`.
    first: i64,
}

impl Stretch {
    /// One that holds `count` pixels from `first` on, of an image whose side is `whole`.
    fn holding(first: i64, count: usize, whole: u32, tiling: Tiling) -> Self {
        if tiling == Tiling::Repeat {
            return Self { start: first.rem_euclid(whole.into()) as u32, length: count.min(whole as usize), first: 0 };
        }
        // What lies before the image is no more than a mirror image.
        let end = (first + count as i64).max(-first);
        Self { start: 0, length: end.clamp(1, whole.into()) as usize, first }
    }
}

/// An image that goes on for ever, by its tiling, and is read as floats.
pub(crate) struct Source<'a> {
    image: ImageRef<'a>,
    encoding: Encoding,
    border: Border,
}

impl<'a> Source<'a> {
    pub(crate) fn new(image: ImageRef<'a>, encoding: Encoding, tiling: Tiling) -> Self {
        let outside = if let Tiling::Fill(color) = tiling { color.encoded(encoding) } else { [0.0; 4] };
        Self { image, encoding, border: Border { tiling, outside } }
    }

    /// The columns and the rows that are read for the lower left `size` pixels. Along each axis, each of those is made
    /// from `support` pixels, starting at `first` from itself.
    fn needed_for(&self, size: (usize, usize), first: [i64; 2], support: [usize; 2]) -> [Stretch; 2] {
        let tiling = self.border.tiling;
        [
            Stretch::holding(first[0], size.0 + support[0], self.image.width(), tiling),
            Stretch::holding(first[1], size.1 + support[1], self.image.height(), tiling),
        ]
    }

    /// Makes a plane with a row for each of `rows`. `filter` gets its `columns` as floats, and a line of `line_length`.
    fn map_rows(
        &self,
        share: Share<'_>,
        [columns, rows]: [Stretch; 2],
        width: usize,
        line_length: usize,
        filter: impl Fn(&[Pixel], &mut [Pixel], &mut [Pixel]) + Sync,
    ) -> Result<Plane, ImageError> {
        let mut plane = Plane::blank(width, rows.length)?;
        let scratch = || Ok((zeroed(columns.length)?, zeroed(columns.length)?, zeroed(line_length)?));
        each_part(
            share,
            plane.parts(),
            scratch,
            |(words, given, line): &mut (Vec<_>, Vec<_>, Vec<_>), first, part| {
                for (y, row) in (rows.start + first as u32..).zip(part.chunks_mut(width)) {
                    self.read_round(columns.start, y % self.image.height(), words, given);
                    filter(given, line, row);
                }
            },
        )?;
        Ok(plane)
    }

    /// Reads a row from (`x`, `y`) on, and past its end from its start again. `words` is scratch.
    fn read_round(&self, x: u32, y: u32, words: &mut [u32], row: &mut [Pixel]) {
        let (near, far) = row.split_at_mut(row.len().min((self.image.width() - x) as usize));
        let from_x = self.image.crop(pixel_rect(x as i32, y as i32, near.len() as i32, 1)).expect("x is in the image");
        from_x.read_normalized(0, self.encoding, &mut words[..near.len()], near);
        self.image.read_normalized(y, self.encoding, &mut words[..far.len()], far);
    }

    /// The lower left `size` pixels under a kernel that is given in columns of `height`.
    pub(crate) fn convolve(
        self,
        share: Share<'_>,
        weights: &[f32],
        height: usize,
        shift: (i32, i32),
        size: (usize, usize),
    ) -> Result<Plane, ImageError> {
        debug_assert!(weights.len().is_multiple_of(height));
        let width = weights.len() / height;
        let needed = self.needed_for(size, [shift.0, shift.1].map(|shift| -i64::from(shift)), [width, height]);
        let [left, bottom] = needed.map(|stretch| stretch.first);
        let length = size.0 + width - 1;
        let lines = self.map_rows(share, needed, length, 0, |given, _, line| self.border.extend(given, left, line))?;
        let outside = collect(std::iter::repeat_n(self.border.outside, length))?;

        let mut out = Plane::blank(size.0, size.1)?;
        each_part(
            share,
            out.parts(),
            || Ok(()),
            |(), first, rows| {
                for (y, row) in (first as i64..).zip(rows.chunks_mut(size.0)) {
                    for j in 0..height {
                        let line = self.border.tiling.wrap(bottom + y + j as i64, lines.height()).map(|y| lines.row(y));
                        // Reversing the weights flips the kernel on both axes. This is row j of the result.
                        accumulate(row, line.unwrap_or(&outside), weights.iter().rev().skip(j).step_by(height));
                    }
                }
            },
        )?;
        Ok(out)
    }

    /// The lower left `size` pixels under a filter for each axis, with their columns as rows.
    pub(crate) fn separable(
        self,
        share: Share<'_>,
        [across, up]: [LineFilter; 2],
        size: (usize, usize),
    ) -> Result<Plane, ImageError> {
        let needed = self.needed_for(size, [across.first(), up.first()], [across.support(), up.support()]);
        let [left, bottom] = needed.map(|stretch| stretch.first);
        let rows = self.map_rows(share, needed, size.0, size.0 + across.support() - 1, |given, line, row| {
            self.border.extend(given, left, line);
            across.apply(line, row);
        })?;

        // Outside lie whole rows of the fill colour, which this pass must see filtered too.
        let border = Border { outside: scaled(self.border.outside, across.gain()), ..self.border };
        let mut out = Plane::blank(size.1, size.0)?;
        let scratch = || Ok((zeroed(rows.height() * ROWS_AT_ONCE)?, zeroed(size.1 + up.support() - 1)?));
        each_part(share, out.parts(), scratch, |(columns, line): &mut (Vec<_>, Vec<_>), first, filtered| {
            rows.read_columns(first, columns);
            for (column, filtered) in columns.chunks(rows.height()).zip(filtered.chunks_mut(size.1)) {
                border.extend(column, bottom, line);
                up.apply(line, filtered);
            }
        })?;
        Ok(out)
    }
}

/// An image of floats.
pub(crate) struct Plane {
    width: usize,
    pixels: Vec<Pixel>,
}

impl Plane {
    fn blank(width: usize, height: usize) -> Result<Self, ImageError> {
        Ok(Self { width, pixels: zeroed(width * height)? })
    }

    fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    fn row(&self, y: usize) -> &[Pixel] {
        &self.pixels[y * self.width..][..self.width]
    }

    /// The rows that threads take.
    fn parts(&mut self) -> impl Iterator<Item = &mut [Pixel]> {
        self.pixels.chunks_mut(self.width * ROWS_AT_ONCE)
    }

    /// Fills `out` with the rows from `first` on, as far as there are any.
    pub(crate) fn read_rows(&self, first: usize, out: &mut [Pixel]) {
        out.iter_mut().zip(&self.pixels[first * self.width..]).for_each(|(out, &pixel)| *out = pixel);
    }

    /// The same with columns.
    pub(crate) fn read_columns(&self, first: usize, out: &mut [Pixel]) {
        let height = self.height();
        for (y, row) in self.pixels.chunks(self.width).enumerate() {
            out.chunks_mut(height).zip(&row[first..]).for_each(|(column, &pixel)| column[y] = pixel);
        }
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

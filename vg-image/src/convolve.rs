//! Convolution on images of floats.

use crate::{Encoding, ImageError, ImageRef, Tiling, zeroed};
use std::array::from_fn;

type Pixel = [f32; 4];

#[inline]
fn add_scaled(sum: Pixel, pixel: Pixel, weight: f32) -> Pixel {
    from_fn(|c| sum[c] + pixel[c] * weight)
}

/// Not `array::map`, which is left out of line here.
#[inline]
fn scaled(pixel: Pixel, factor: f32) -> Pixel {
    from_fn(|c| pixel[c] * factor)
}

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
        let mut words = vec![0; width];
        (0..).zip(plane.rows_mut()).for_each(|(y, row)| source.read_normalized(y, encoding, &mut words, row));
        Ok(plane)
    }

    pub(crate) fn rows_mut(&mut self) -> impl Iterator<Item = &mut [Pixel]> {
        self.pixels.chunks_mut(self.width)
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
            Tiling::Reflect => index.rem_euclid(2 * size).min(2 * size - 1 - index.rem_euclid(2 * size)),
        };
        Some(wrapped as usize)
    }

    /// Fills `line` with row `y` from column `first` on.
    fn read_line(&self, first: i64, y: i64, line: &mut [Pixel]) {
        let Some(y) = self.wrap(y, self.height()) else { return line.fill(self.outside) };
        let row = &self.pixels[y * self.width..][..self.width];
        (first..).zip(line).for_each(|(x, pixel)| *pixel = self.wrap(x, self.width).map_or(self.outside, |x| row[x]));
    }

    pub(crate) fn convolve(
        &self,
        weights: &[f32],
        height: usize,
        shift: (i32, i32),
        size: (usize, usize),
    ) -> Result<Self, ImageError> {
        let mut out = self.blank(size.0, size.1)?;
        let mut line = vec![[0.0; 4]; size.0 + weights.len() / height - 1];
        for (y, row) in (0..).zip(out.rows_mut()) {
            for j in 0..height {
                self.read_line(-i64::from(shift.0), y + j as i64 - i64::from(shift.1), &mut line);
                accumulate(row, &line, weights.iter().rev().skip(j).step_by(height));
            }
        }
        Ok(out)
    }

    pub(crate) fn separable(self, [across, up]: [LineFilter; 2], size: (usize, usize)) -> Result<Self, ImageError> {
        self.filter_and_transpose(&across, size.0)?.filter_and_transpose(&up, size.1)
    }

    /// Filters the first `length` pixels of each row and writes them as a column. Twice over, that covers both axes.
    fn filter_and_transpose(self, filter: &LineFilter, length: usize) -> Result<Self, ImageError> {
        let mut out = self.blank(self.height(), length)?;
        let (first, extra, gain) = match filter {
            LineFilter::Taps { weights, first } => (*first, weights.len() - 1, weights.iter().sum()),
            LineFilter::Recursive { margin, .. } => (-(*margin as i64), 2 * margin, 1.0),
        };
        out.outside = scaled(self.outside, gain);
        // Several rows are written together, so that a column's stores share cache lines.
        let (mut line, mut rows) = (vec![[0.0; 4]; length + extra], vec![[0.0; 4]; length * 8]);
        for bottom in (0..self.height()).step_by(8) {
            rows.fill([0.0; 4]);
            for (y, row) in (bottom..self.height()).zip(rows.chunks_mut(length)) {
                self.read_line(first, y as i64, &mut line);
                match filter {
                    LineFilter::Taps { weights, .. } => accumulate(row, &line, weights.iter()),
                    LineFilter::Recursive { poles, margin } => recurse(poles, &line, *margin, row),
                }
            }
            for (x, column) in out.rows_mut().enumerate() {
                column[bottom..].iter_mut().zip(rows.chunks(length)).for_each(|(pixel, row)| *pixel = row[x]);
            }
        }
        Ok(out)
    }
}

fn accumulate<'a>(row: &mut [Pixel], line: &[Pixel], weights: impl Iterator<Item = &'a f32>) {
    for (i, &weight) in weights.enumerate() {
        row.iter_mut().zip(&line[i..]).for_each(|(sum, &pixel)| *sum = add_scaled(*sum, pixel, weight));
    }
}

/// A complex number.
type Complex = [f32; 2];

/// One term of a response that is the real part of `weight`·`decay`^|n|.
pub(crate) struct Pole {
    decay: Complex,
    weight: Complex,
    /// 1/(1 − `decay`): the state after an endless run of ones.
    settled: Complex,
}

pub(crate) enum LineFilter {
    /// Pixel x becomes the weighted sum of the pixels from x + `first` on.
    Taps { weights: Vec<f32>, first: i64 },
    /// Deriche's fourth-order fit to a Gaussian, off by under 0.1% of its peak, at a fixed cost for each pixel.
    Recursive { poles: [Pole; 2], margin: usize },
}

impl LineFilter {
    pub(crate) fn flipped(weights: &[f32], shift: i32) -> Self {
        Self::Taps { weights: weights.iter().rev().copied().collect(), first: -i64::from(shift) }
    }

    pub(crate) fn gaussian(deviation: f32) -> Self {
        let margin = (deviation * 4.0).ceil() as usize;
        if deviation <= 2.0 {
            let bell = |i: usize| (-0.5 * ((i as f32 - margin as f32) / deviation.max(1e-3)).powi(2)).exp();
            let total: f32 = (0..=2 * margin).map(bell).sum();
            return Self::Taps {
                weights: (0..=2 * margin).map(|i| bell(i) / total).collect(),
                first: -(margin as i64),
            };
        }
        // Each term is (a·cos ωx + b·sin ωx)·e^(−λx), with x in standard deviations.
        let mut poles =
            [[1.68, 3.735, 0.6318, 1.783], [-0.6803, -0.2598, 1.997, 1.723]].map(|[a, b, turn, fade]: [f32; 4]| {
                let ((sine, cosine), size) = ((turn / deviation).sin_cos(), (-fade / deviation).exp());
                let decay = [size * cosine, size * sine];
                let square = (1.0 - decay[0]).powi(2) + decay[1].powi(2);
                Pole { decay, weight: [a, -b], settled: [(1.0 - decay[0]) / square, decay[1] / square] }
            });
        let total: f32 =
            poles.iter().map(|p| p.weight[0] * (2.0 * p.settled[0] - 1.0) - 2.0 * p.weight[1] * p.settled[1]).sum();
        poles.iter_mut().for_each(|pole| pole.weight = pole.weight.map(|w| w / total));
        Self::Recursive { poles, margin }
    }
}

/// Runs the poles along `line` both ways. Both runs count the centre pixel, so it is taken out once.
fn recurse(poles: &[Pole; 2], line: &[Pixel], margin: usize, row: &mut [Pixel]) {
    let centre = poles[0].weight[0] + poles[1].weight[0];
    row.iter_mut().zip(&line[margin..]).for_each(|(sum, pixel)| *sum = scaled(*pixel, -centre));
    run(poles, line.iter(), margin, row.iter_mut());
    run(poles, line.iter().rev(), margin, row.iter_mut().rev());
}

fn run<'a>(
    poles: &[Pole; 2],
    line: impl Iterator<Item = &'a Pixel>,
    margin: usize,
    row: impl Iterator<Item = &'a mut Pixel>,
) {
    // The offset keeps a fading tail from sinking into subnormal numbers, which are slow.
    let mut line = line.map(|pixel| add_scaled(*pixel, [1.0; 4], 1e-20)).peekable();
    let first = line.peek().copied().unwrap_or_default();
    let mut states = poles.each_ref().map(|pole| pole.settled.map(|part| scaled(first, part)));
    let mut step = |pixel: Pixel| {
        let mut sum = [0.0; 4];
        for (Pole { decay, weight, .. }, [real, imaginary]) in poles.iter().zip(&mut states) {
            (*real, *imaginary) = (
                add_scaled(add_scaled(pixel, *imaginary, -decay[1]), *real, decay[0]),
                add_scaled(scaled(*real, decay[1]), *imaginary, decay[0]),
            );
            sum = add_scaled(add_scaled(sum, *real, weight[0]), *imaginary, -weight[1]);
        }
        sum
    };
    line.by_ref().take(margin).for_each(|pixel| _ = step(pixel));
    row.zip(line).for_each(|(sum, pixel)| *sum = add_scaled(*sum, step(pixel), 1.0));
}

//! The image filters of chapter 12 of the specification.

use crate::convolve::{LineFilter, Plane};
use crate::{Encoding, ImageError, ImageMut, ImageRef, Layout, Model, Tiling};

/// The longest side of a [`Filter::Convolve`] kernel.
pub const MAX_KERNEL_SIZE: usize = 63;
/// The longest [`Filter::SeparableConvolve`] kernel.
pub const MAX_SEPARABLE_KERNEL_SIZE: usize = 1023;
/// The largest standard deviation of a blur, in pixels.
pub const MAX_STD_DEVIATION: f32 = 4096.0;

/// One of a pixel's four numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
}

/// What both kinds of convolution share. With a kernel k of w × h, pixel (x, y) becomes
/// scale · Σ k(w−1−i, h−1−j) · source(x + i − shift.0, y + j − shift.1) + bias.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct KernelOptions {
    pub shift: (i32, i32),
    pub scale: f32,
    pub bias: f32,
    pub tiling: Tiling,
}

/// An operation from one image to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Filter<'a> {
    /// A row for each of red, green, blue and alpha: four factors and a constant.
    ColorMatrix([[f32; 5]; 4]),
    /// A kernel of any shape.
    Convolve {
        /// Column by column.
        weights: &'a [f32],
        /// The length of a column.
        height: usize,
        /// Where the kernel sits and what becomes of its sum.
        kernel: KernelOptions,
    },
    /// A kernel that is the product of a row and a column.
    SeparableConvolve {
        /// The row.
        across: &'a [f32],
        /// The column.
        up: &'a [f32],
        /// Where the kernel sits and what becomes of its sum.
        kernel: KernelOptions,
    },
    /// A Gaussian blur. Its cost for each pixel hardly depends on its size.
    GaussianBlur {
        /// Standard deviations across and up, in pixels.
        std_deviation: (f32, f32),
        /// What lies outside the source.
        tiling: Tiling,
    },
    /// A table for each channel.
    Lookup {
        /// For red, green, blue and alpha.
        tables: [&'a [u8; 256]; 4],
        /// What the tables' values mean.
        output: Encoding,
    },
    /// A table from one channel to whole pixels.
    LookupSingle {
        /// Red, green, blue and alpha for each value.
        table: &'a [[u8; 4]; 256],
        /// The index. It is ignored if the source has only one channel.
        channel: Channel,
        /// What the table's values mean.
        output: Encoding,
    },
}

/// The form in which a filter sees its source, and the channels that it may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FilterOptions {
    /// The source is converted to this first.
    pub encoding: Encoding,
    /// Whether red, green, blue and alpha are written. A grey destination ignores this.
    pub channels: [bool; 4],
}

impl FilterOptions {
    /// Works in `encoding` and writes every channel.
    pub fn new(encoding: Encoding) -> Self {
        Self { encoding, channels: [true; 4] }
    }
}

impl ImageMut<'_> {
    /// Writes `source`, filtered, where the two overlap with their lower left corners together.
    pub fn filter_from(
        &mut self,
        source: ImageRef<'_>,
        filter: &Filter<'_>,
        options: FilterOptions,
    ) -> Result<(), ImageError> {
        let size = (self.width().min(source.width()) as usize, self.height().min(source.height()) as usize);
        let index = |value: f32| (value * 255.0 + 0.5) as u8 as usize;
        let from_byte = |byte: u8| f32::from(byte) / 255.0;
        let fits = |length: usize, most: usize| (1..=most).contains(&length);
        let (mut plane, KernelOptions { scale, bias, .. }) = match *filter {
            Filter::ColorMatrix(rows) => {
                let apply = |p: [f32; 4]| rows.map(|[r, g, b, a, one]| r * p[0] + g * p[1] + b * p[2] + a * p[3] + one);
                self.map_from(source, options, options.encoding, apply);
                return Ok(());
            }
            Filter::Lookup { tables, output } => {
                let apply = |p: [f32; 4]| std::array::from_fn(|c| from_byte(tables[c][index(p[c])]));
                self.map_from(source, options, output, apply);
                return Ok(());
            }
            Filter::LookupSingle { table, channel, output } => {
                let channel = match source.format().layout().model {
                    Model::Color => channel,
                    Model::Luminance => Channel::Red,
                    Model::Alpha => Channel::Alpha,
                };
                self.map_from(source, options, output, |p| table[index(p[channel as usize])].map(from_byte));
                return Ok(());
            }
            Filter::Convolve { weights, height, kernel } => {
                if !(fits(height, MAX_KERNEL_SIZE)
                    && weights.len() % height == 0
                    && fits(weights.len() / height, MAX_KERNEL_SIZE))
                {
                    return Err(ImageError::Kernel);
                }
                (
                    Plane::new(source, options.encoding, kernel.tiling)?.convolve(
                        weights,
                        height,
                        kernel.shift,
                        size,
                    )?,
                    kernel,
                )
            }
            Filter::SeparableConvolve { across, up, kernel } => {
                if !(fits(across.len(), MAX_SEPARABLE_KERNEL_SIZE) && fits(up.len(), MAX_SEPARABLE_KERNEL_SIZE)) {
                    return Err(ImageError::Kernel);
                }
                let passes = [LineFilter::flipped(across, kernel.shift.0), LineFilter::flipped(up, kernel.shift.1)];
                (Plane::new(source, options.encoding, kernel.tiling)?.separable(passes, size)?, kernel)
            }
            Filter::GaussianBlur { std_deviation: (x, y), tiling } => {
                if ![x, y].iter().all(|deviation| (0.0..=MAX_STD_DEVIATION).contains(deviation)) {
                    return Err(ImageError::StdDeviation);
                }
                let plane =
                    Plane::new(source, options.encoding, tiling)?.separable([x, y].map(LineFilter::gaussian), size)?;
                (plane, KernelOptions { shift: (0, 0), scale: 1.0, bias: 0.0, tiling })
            }
        };
        let mut words = vec![0; size.0];
        for (y, row) in (0..).zip(plane.rows_mut()) {
            row.as_flattened_mut().iter_mut().for_each(|v| *v = *v * scale + bias);
            self.write_filtered(y, row, options.encoding, options.channels, &mut words);
        }
        Ok(())
    }

    fn map_from(
        &mut self,
        source: ImageRef<'_>,
        options: FilterOptions,
        output: Encoding,
        apply: impl Fn([f32; 4]) -> [f32; 4],
    ) {
        let mut words = vec![0; self.width().min(source.width()) as usize];
        let mut row = vec![[0.0; 4]; words.len()];
        for y in 0..self.height().min(source.height()) {
            source.read_normalized(y, options.encoding, &mut words, &mut row);
            row.iter_mut().for_each(|pixel| *pixel = apply(*pixel));
            self.write_filtered(y, &row, output, options.channels, &mut words);
        }
    }

    fn write_filtered(&mut self, y: u32, row: &[[f32; 4]], encoding: Encoding, channels: [bool; 4], words: &mut [u32]) {
        let layout: &Layout = self.format().layout();
        if channels == [true; 4] || layout.model == Model::Luminance {
            words.iter_mut().zip(row).for_each(|(word, &pixel)| *word = layout.encode(pixel, encoding, 0.5));
        } else {
            let straight = Encoding { premultiplied: false, ..layout.encoding };
            self.view().read_words(0, y, words);
            for (word, &pixel) in words.iter_mut().zip(row) {
                let (old, new) =
                    (layout.encoding.convert(layout.decode(*word), straight), encoding.convert(pixel, straight));
                *word =
                    layout.encode(std::array::from_fn(|c| if channels[c] { new[c] } else { old[c] }), straight, 0.5);
            }
        }
        self.write_words(0, y, words);
    }
}

impl ImageRef<'_> {
    pub(crate) fn read_normalized(self, y: u32, encoding: Encoding, words: &mut [u32], row: &mut [[f32; 4]]) {
        let layout = self.format().layout();
        self.read_words(0, y, words);
        row.iter_mut()
            .zip(words)
            .for_each(|(pixel, word)| *pixel = layout.encoding.convert(layout.decode(*word), encoding));
    }
}

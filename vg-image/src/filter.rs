//! The image filters of chapter 12 of the specification.
//!
//! Every filter has the same three steps. The source is normalized: converted to floats in the encoding that the
//! options ask for. The filter works on those. Its result is converted to the destination's format, and written to the
//! channels that the options allow.
//!
//! Colour matrices and lookups need only the pixel itself, so they go row by row. Convolutions first make a plane of
//! floats.

use crate::color::Pixel;
use crate::convolve::{LineFilter, Source};
use crate::format::NEAREST;
use crate::rows::{ROWS_AT_ONCE, Share, each_part};
use crate::{Encoding, ImageError, ImageMut, ImageRef, Model, Tiling, zeroed};
use std::array::from_fn;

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
        self.filter_from_shared(source, filter, options, &mut |work| work())
    }

    /// As [`Self::filter_from`], with the same result, on threads of the caller's.
    ///
    /// For each of the filter's passes, `share` is given a function. It calls that on each thread that is to take part,
    /// and returns when all those calls have.
    pub fn filter_from_shared(
        &mut self,
        source: ImageRef<'_>,
        filter: &Filter<'_>,
        options: FilterOptions,
        share: &mut dyn FnMut(&(dyn Fn() + Sync)),
    ) -> Result<(), ImageError> {
        let area = self.bounds().intersection_unchecked(&source.bounds());
        let size = area.size().to_usize().to_tuple();
        let out =
            Output { image: self.view_mut().crop(area).expect("images are not empty"), channels: options.channels };
        let encoding = options.encoding;
        let endless = |tiling| Source::new(source, encoding, tiling);
        match *filter {
            Filter::ColorMatrix(rows) => {
                let apply = |p: Pixel| rows.map(|[r, g, b, a, one]| r * p[0] + g * p[1] + b * p[2] + a * p[3] + one);
                out.map_from(share, source, [encoding; 2], apply)
            }
            Filter::Lookup { tables, output } => out
                .map_from(share, source, [encoding, output], |p| from_fn(|c| from_byte(tables[c][table_index(p[c])]))),
            Filter::LookupSingle { table, channel, output } => {
                let channel = match source.format().layout().model {
                    Model::Color => channel,
                    Model::Luminance => Channel::Red,
                    Model::Alpha => Channel::Alpha,
                };
                out.map_from(share, source, [encoding, output], |p| {
                    table[table_index(p[channel as usize])].map(from_byte)
                })
            }
            Filter::Convolve { weights, height, kernel } => {
                check_kernel(weights, height)?;
                let sums = endless(kernel.tiling).convolve(share, weights, height, kernel.shift, size)?;
                out.write(share, encoding, |first, rows, _| {
                    sums.read_rows(first, rows);
                    kernel.finish(rows);
                })
            }
            Filter::SeparableConvolve { across, up, kernel } => {
                check_side(across.len(), MAX_SEPARABLE_KERNEL_SIZE)?;
                check_side(up.len(), MAX_SEPARABLE_KERNEL_SIZE)?;
                let passes = [LineFilter::flipped(across, kernel.shift.0)?, LineFilter::flipped(up, kernel.shift.1)?];
                let sums = endless(kernel.tiling).separable(share, passes, size)?;
                out.write(share, encoding, |first, rows, _| {
                    sums.read_columns(first, rows);
                    kernel.finish(rows);
                })
            }
            Filter::GaussianBlur { std_deviation: (x, y), tiling } => {
                if ![x, y].iter().all(|deviation| (0.0..=MAX_STD_DEVIATION).contains(deviation)) {
                    return Err(ImageError::StdDeviation);
                }
                let passes = [LineFilter::gaussian(x)?, LineFilter::gaussian(y)?];
                let blurred = endless(tiling).separable(share, passes, size)?;
                out.write(share, encoding, |first, rows, _| blurred.read_columns(first, rows))
            }
        }
    }

    /// Writes the chosen `channels` to the start of row `y`. `words` is scratch.
    fn write_row(&mut self, y: u32, row: &[Pixel], encoding: Encoding, channels: [bool; 4], words: &mut [u32]) {
        debug_assert_eq!(words.len(), row.len());
        let layout = self.format().layout();
        if channels == [true; 4] || layout.model == Model::Luminance {
            words.iter_mut().zip(row).for_each(|(word, &pixel)| *word = layout.encode(pixel, encoding, NEAREST));
        } else {
            // Channels are chosen with alpha divided out, so that a new alpha leaves an old colour as it was.
            let straight = Encoding { premultiplied: false, ..layout.encoding };
            self.view().read_words(0, y, words);
            for (word, &pixel) in words.iter_mut().zip(row) {
                let old = layout.decode_as(*word, straight);
                let new = encoding.convert(pixel, straight);
                let chosen = from_fn(|c| if channels[c] { new[c] } else { old[c] });
                *word = layout.encode(chosen, straight, NEAREST);
            }
        }
        self.write_words(0, y, words);
    }
}

impl KernelOptions {
    /// Scales and biases the sums of a convolution.
    fn finish(&self, sums: &mut [Pixel]) {
        sums.as_flattened_mut().iter_mut().for_each(|sum| *sum = *sum * self.scale + self.bias);
    }
}

/// The pixels that a filter writes, and which of their channels.
struct Output<'a> {
    image: ImageMut<'a>,
    channels: [bool; 4],
}

impl Output<'_> {
    /// Runs a filter of single pixels, which takes them in one encoding and gives them in another.
    fn map_from(
        self,
        share: Share<'_>,
        source: ImageRef<'_>,
        [input, output]: [Encoding; 2],
        apply: impl Fn(Pixel) -> Pixel + Sync,
    ) -> Result<(), ImageError> {
        self.write(share, output, |first, rows, words| {
            for (y, row) in (first as u32..).zip(rows.chunks_mut(words.len())) {
                source.read_normalized(y, input, words, row);
                row.iter_mut().for_each(|pixel| *pixel = apply(*pixel));
            }
        })
    }

    /// Writes what `make` gives in `encoding`. That gets the number of a row, room for it and the next few, and a row
    /// of words as scratch.
    fn write(
        self,
        share: Share<'_>,
        encoding: Encoding,
        make: impl Fn(usize, &mut [Pixel], &mut [u32]) + Sync,
    ) -> Result<(), ImageError> {
        let Self { image, channels } = self;
        let width = image.width() as usize;
        let scratch = || Ok((zeroed(width * ROWS_AT_ONCE)?, zeroed(width)?));
        each_part(
            share,
            image.bands(ROWS_AT_ONCE as u32),
            scratch,
            |(rows, words): &mut (Vec<_>, Vec<_>), first, mut band| {
                let rows = &mut rows[..width * band.height() as usize];
                make(first, rows, words);
                (0..).zip(rows.chunks(width)).for_each(|(y, row)| band.write_row(y, row, encoding, channels, words));
            },
        )
    }
}

#[inline]
fn table_index(value: f32) -> usize {
    usize::from((value * 255.0 + NEAREST) as u8)
}

#[inline]
fn from_byte(byte: u8) -> f32 {
    f32::from(byte) / 255.0
}

fn check_side(length: usize, max: usize) -> Result<(), ImageError> {
    if (1..=max).contains(&length) { Ok(()) } else { Err(ImageError::Kernel) }
}

fn check_kernel(weights: &[f32], height: usize) -> Result<(), ImageError> {
    check_side(height, MAX_KERNEL_SIZE)?;
    if !weights.len().is_multiple_of(height) {
        return Err(ImageError::Kernel);
    }
    check_side(weights.len() / height, MAX_KERNEL_SIZE)
}

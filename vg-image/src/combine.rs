//! Operations that make each pixel from the same pixel of several images.
//!
//! All work on premultiplied colour, in which a transparent pixel adds nothing to a sum.

use crate::format::{ALPHA, NEAREST};
use crate::spaces::ColorSpaces;
use crate::{Encoding, ImageMut, ImageRef, Layout, PixelFormat};
use fearless_simd::dispatch;
use std::array::from_fn;
use vg_block::{Colors, LANES, SimdLevel};

/// The pixels that are combined at a time. As floats, two such runs take 8 KiB of the first-level cache.
const RUN: usize = 16 * LANES;

/// The layout whose bytes need only be scaled to be premultiplied sRGB.
const SRGB_BYTES: &Layout = PixelFormat::canonical(Encoding::SRGB_PRE).layout();

impl ImageMut<'_> {
    /// Lets `combine` change these pixels, given those of `source`, where the two overlap with their lower left corners
    /// together. That is how to blend one image onto another.
    ///
    /// `combine` gets equally long runs of the source's colours and of this image's, with the last lanes perhaps
    /// unused. They are premultiplied, and `linear` or else sRGB, and so must be those that it leaves.
    ///
    /// ```
    /// use vg_image::{Image, ImageRef, PixelFormat};
    ///
    /// let source = ImageRef::new(&[10, 20, 30, 255], 1, 1, 4, PixelFormat::RGBA)?;
    /// let mut image = Image::new(1, 1, PixelFormat::RGBA_PRE)?;
    /// image.view_mut().combine_from(source, false, |source, own| own.copy_from_slice(source));
    /// assert_eq!(image.bytes(), [10, 20, 30, 255]);
    /// # Ok::<(), vg_image::ImageError>(())
    /// ```
    pub fn combine_from(
        &mut self,
        source: ImageRef<'_>,
        linear: bool,
        mut combine: impl FnMut(&[Colors], &mut [Colors]),
    ) {
        let space = Encoding { linear, premultiplied: true };
        let width = self.width().min(source.width());
        let mut source_run = Run::new(space);
        let mut own_run = Run::new(space);
        for y in 0..self.height().min(source.height()) {
            for x in (0..width).step_by(RUN) {
                let length = RUN.min((width - x) as usize);
                combine(source_run.load(source, x, y, length), own_run.load(self.view(), x, y, length));
                own_run.store(self, x, y, length);
            }
        }
    }

    /// The `arithmetic` operator of SVG's `feComposite`: each channel becomes k₁·s·d + k₂·s + k₃·d + k₄, where s is
    /// that of `source` and d is its own. The result is clamped to a valid colour. See [`Self::combine_from`].
    ///
    /// ```
    /// use vg_image::{Color, Image, ImageRef, PixelFormat};
    ///
    /// let red = ImageRef::new(&[200, 0, 0, 255], 1, 1, 4, PixelFormat::RGBA)?;
    /// let mut image = Image::new(1, 1, PixelFormat::RGBA_PRE)?;
    /// image.view_mut().fill(Color::rgb8(0, 0, 100));
    /// image.view_mut().arithmetic_from(red, false, [0.0, 0.5, 0.5, 0.0]);
    /// assert_eq!(image.bytes(), [100, 0, 50, 255]);
    /// # Ok::<(), vg_image::ImageError>(())
    /// ```
    pub fn arithmetic_from(&mut self, source: ImageRef<'_>, linear: bool, factors: [f32; 4]) {
        self.combine_from(source, linear, |source, own| {
            for (source, own) in source.iter().zip(own) {
                *own = Colors::from_fn(|lane| arithmetic(factors, source.lane(lane), own.lane(lane)));
            }
        });
    }
}

#[inline]
fn arithmetic([k1, k2, k3, k4]: [f32; 4], s: [f32; 4], d: [f32; 4]) -> [f32; 4] {
    let sum: [f32; 4] = from_fn(|c| (k1 * s[c] * d[c] + k2 * s[c] + k3 * d[c] + k4).clamp(0.0, 1.0));
    sum.map(|value| value.min(sum[ALPHA]))
}

/// A part of a row, as floats.
struct Run {
    /// The encoding of `colors` between loading and storing.
    space: Encoding,
    level: SimdLevel,
    words: [u32; RUN],
    colors: [Colors; RUN / LANES],
}

impl Run {
    fn new(space: Encoding) -> Self {
        Self { space, level: SimdLevel::best(), words: [0; RUN], colors: [Colors::default(); RUN / LANES] }
    }

    fn load(&mut self, image: ImageRef<'_>, x: u32, y: u32, length: usize) -> &mut [Colors] {
        image.read_words(x, y, &mut self.words[..length]);
        let layout = image.format().layout();
        let colors = &mut self.colors[..length.div_ceil(LANES)];
        let blocks = colors.iter_mut().zip(self.words.as_chunks::<LANES>().0);
        if layout == SRGB_BYTES {
            for (colors, words) in blocks {
                *colors = Colors::from_fn(|lane| words[lane].to_le_bytes().map(|byte| f32::from(byte) / 255.0));
            }
            convert(self.level, colors, Encoding::SRGB_PRE, self.space);
        } else {
            for (colors, words) in blocks {
                *colors = Colors::from_fn(|lane| layout.decode_as(words[lane], self.space));
            }
        }
        colors
    }

    fn store(&mut self, image: &mut ImageMut<'_>, x: u32, y: u32, length: usize) {
        let layout = image.format().layout();
        let colors = &mut self.colors[..length.div_ceil(LANES)];
        let words = &mut self.words[..length];
        if layout == SRGB_BYTES {
            convert(self.level, colors, self.space, Encoding::SRGB_PRE);
            for (index, word) in words.iter_mut().enumerate() {
                let color = colors[index / LANES].lane(index % LANES);
                *word = u32::from_le_bytes(color.map(|value| (value * 255.0 + NEAREST) as u8));
            }
        } else {
            for (index, word) in words.iter_mut().enumerate() {
                *word = layout.encode(colors[index / LANES].lane(index % LANES), self.space, NEAREST);
            }
        }
        image.write_words(x, y, words);
    }
}

fn convert(level: SimdLevel, colors: &mut [Colors], from: Encoding, to: Encoding) {
    if from != to {
        dispatch!(level.level(), simd => for colors in colors {
            colors.store(colors.load(simd).convert(from, to));
        });
    }
}

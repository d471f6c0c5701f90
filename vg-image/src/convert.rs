//! Copies between images of any two formats.
//!
//! Most copies between colour formats go on [vectors](vector). Some others go through [tables]. In the rest,
//! pixels are read as words, a run at a time, and each run takes the cheapest way that is exact for it:
//!
//! 1. If the layouts are the same, the words are kept.
//! 2. If each channel keeps its meaning, it is moved and rescaled in integers.
//! 3. Otherwise each pixel is decoded to floats, converted by section 3.4 of the specification, and encoded.

mod tables;
mod vector;

use crate::format::{ALPHA, NEAREST};
use crate::repack::{FACTOR_BITS, HALF, depth_factor};
use crate::{Encoding, ImageMut, ImageRef, Layout, Model, SimdLevel};

/// Pixels converted at a time, on the stack.
const CHUNK: usize = 256;

/// The order in which the pixels of a 4×4 tile round up. Being fixed, it does not shimmer in an animation.
const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

impl ImageMut<'_> {
    /// Copies `source`, converting it, with the lower left corners together. What does not overlap is left out.
    pub fn copy_from(&mut self, source: ImageRef<'_>) {
        let (from, to) = (source.format().layout(), self.format().layout());
        if let Some(step) = vector::Step::between(from, to) {
            return vector::copy(SimdLevel::best(), step, source, self);
        }
        let count = self.width().min(source.width()) as usize * self.height().min(source.height()) as usize;
        if let Some(table) = tables::Table::between(from, to, count) {
            return table.copy(source, self);
        }
        let premultiplied = from.encoding.premultiplied;
        let can_rescale = can_rescale(from, to);
        self.map_rows(source, |words, _, _| {
            if premultiplied && from.widths[ALPHA] == 8 {
                words.iter_mut().for_each(|word| *word = clamp_to_alpha(*word, from.shifts[ALPHA]));
            }
            if from == to {
                return;
            }
            // Opaque pixels are the same whether premultiplied or not.
            let is_opaque = |&word: &u32| from.channel(word, ALPHA) == from.max(ALPHA);
            let keeps_meaning =
                can_rescale && (premultiplied == to.encoding.premultiplied || words.iter().all(is_opaque));
            if keeps_meaning || to.model == Model::Alpha {
                rescale(words, from, to);
            } else {
                words.iter_mut().for_each(|word| *word = convert_word(*word, from, to));
            }
        });
    }

    /// As [`Self::copy_from`], but a loss of depth is hidden by an ordered dither.
    pub fn dither_from(&mut self, source: ImageRef<'_>) {
        let (from, to) = (source.format().layout(), self.format().layout());
        if (0..4).all(|c| to.widths[c] == 0 || to.widths[c] >= from.widths[c]) {
            return self.copy_from(source);
        }
        self.map_rows(source, |words, x, y| {
            for (word, x) in words.iter_mut().zip(x..) {
                // The middles of sixteen equal parts of a step, so that the mean bias is that of rounding to nearest.
                let bias = (f32::from(BAYER[y as usize % 4][x as usize % 4]) + 0.5) / 16.0;
                *word = to.encode(from.decode(*word), from.encoding, bias);
            }
        });
    }

    /// Copies the overlap with `source` in runs, which `convert` gets with the x and y of their first pixel.
    fn map_rows(&mut self, source: ImageRef<'_>, mut convert: impl FnMut(&mut [u32], u32, u32)) {
        let width = self.width().min(source.width());
        let mut buffer = [0; CHUNK];
        for y in 0..self.height().min(source.height()) {
            for x in (0..width).step_by(CHUNK) {
                let words = &mut buffer[..CHUNK.min((width - x) as usize)];
                source.read_words(x, y, words);
                convert(words, x, y);
                self.write_words(x, y, words);
            }
        }
    }
}

impl ImageRef<'_> {
    /// Reads the start of row `y` as floats in `encoding`. `words` is scratch.
    pub(crate) fn read_normalized(self, y: u32, encoding: Encoding, words: &mut [u32], row: &mut [[f32; 4]]) {
        debug_assert_eq!(words.len(), row.len());
        let layout = self.format().layout();
        self.read_words(0, y, words);
        for (pixel, word) in row.iter_mut().zip(words) {
            *pixel = layout.decode_as(*word, encoding);
        }
    }
}

/// The general formula, for one pixel.
#[inline]
fn convert_word(word: u32, from: &Layout, to: &Layout) -> u32 {
    to.encode(from.decode(word), from.encoding, NEAREST)
}

/// Whether channels can be converted one by one, leaving aside any change of premultiplication.
fn can_rescale(from: &Layout, to: &Layout) -> bool {
    let same_space = from.encoding.linear == to.encoding.linear;
    // Premultiplied colour must be clamped to alpha, which `clamp_to_alpha` can do only for bytes.
    let can_clamp = from.bits == 32 || !from.encoding.premultiplied;
    let needs_luminance = to.model == Model::Luminance && from.model != Model::Luminance;
    same_space && can_clamp && !needs_luminance
}

/// Makes a pixel of four bytes a valid premultiplied one.
#[inline]
fn clamp_to_alpha(word: u32, alpha_shift: u32) -> u32 {
    let alpha = (word >> alpha_shift) as u8;
    u32::from_ne_bytes(word.to_ne_bytes().map(|byte| byte.min(alpha)))
}

/// Moves channels and changes their depth.
fn rescale(words: &mut [u32], from: &Layout, to: &Layout) {
    // A channel that the source lacks is all ones, like the padding.
    let missing = (0..4).filter(|&c| from.widths[c] == 0);
    let ones = missing.fold(to.padding(), |word, c| word | to.max(c) << to.shifts[c]);
    let factors: [u32; 4] = std::array::from_fn(|c| depth_factor(from.max(c), to.max(c)));
    for word in words {
        let channel = |c: usize| {
            let value = (from.channel(*word, c) * factors[c] + HALF) >> FACTOR_BITS;
            value << to.shifts[c]
        };
        *word = ones | channel(0) | channel(1) | channel(2) | channel(3);
    }
}

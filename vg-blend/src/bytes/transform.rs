//! The colour transform on premultiplied bytes.
//!
//! It is defined on straight colour. If alpha is only scaled, by k, then multiplying through by alpha needs no
//! division:
//!
//! ```text
//!    c′ = k · clamp(scale·c + bias·α, 0, α)        α′ = k · α
//! ```

use crate::ColorFilter;
use fearless_simd::{dispatch, i16x32, prelude::*, u32x16};
use vg_block::simd::{bytes, q15};
use vg_block::{Pixels, SimdLevel};

/// The fraction bits that channels get on the way. The sum of two then still fits an `i16`.
const FRACTION_BITS: u32 = 6;

/// A colour filter that can be applied to bytes.
#[derive(Clone, Copy, Debug)]
pub struct ByteTransform {
    /// For red, green, blue and alpha, in Q15. Those of alpha leave it as it is.
    scale: [i16; 4],
    bias: [i16; 4],
    alpha_scale: i16,
}

impl ByteTransform {
    /// `None` if `filter` mixes channels, adds to alpha, or would magnify the rounding of its input.
    pub fn new(filter: &ColorFilter) -> Option<Self> {
        let ColorFilter::Matrix(rows) = filter else { return None };
        let mixes = (0..4).any(|row| (0..4).any(|column| row != column && rows[row][column] != 0.0));
        let [red, green, blue, alpha_scale] = [0, 1, 2, 3].map(|channel| rows[channel][channel]);
        let bias = rows.map(|row| row[4]);
        let is_mild = [red, green, blue].iter().chain(&bias).all(|value| value.abs() <= 1.0);
        // The cast takes 1 to the largest Q15 number.
        let fixed = |value: f32| (value * 32768.0).round() as i16;
        (!mixes && is_mild && bias[3] == 0.0 && (0.0..=1.0).contains(&alpha_scale)).then(|| Self {
            scale: [red, green, blue, 1.0].map(fixed),
            bias: bias.map(fixed),
            alpha_scale: fixed(alpha_scale),
        })
    }

    /// The factor by which alpha changes.
    pub fn alpha_scale(&self) -> f32 {
        f32::from(self.alpha_scale) / f32::from(q15::ONE)
    }

    /// Transforms premultiplied pixels.
    pub fn apply(&self, level: SimdLevel, blocks: &mut [Pixels]) {
        dispatch!(level.level(), simd => self.apply_with(simd, blocks));
    }

    #[inline(always)]
    fn apply_with<S: Simd>(&self, simd: S, blocks: &mut [Pixels]) {
        let scales = spread_constant(simd, self.scale);
        let biases = spread_constant(simd, self.bias);
        let alpha_scale = i16x32::splat(simd, self.alpha_scale);
        for block in blocks {
            let words = block.load(simd);
            let alphas: i16x32<S> = (bytes::broadcast_byte(words, 3) & 0x00ff_00ff).bitcast();
            let alphas = alphas << FRACTION_BITS;
            let mut channels = bytes::spread(words);
            for half in 0..2 {
                let sum =
                    q15::product(channels[half] << FRACTION_BITS, scales[half]) + q15::product(alphas, biases[half]);
                let faded = q15::product(sum.max(0).min(alphas), alpha_scale);
                channels[half] = (faded + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS;
            }
            block.store(bytes::join(channels));
        }
    }
}

/// A value for each channel, for every pixel of a block.
#[inline(always)]
fn spread_constant<S: Simd>(simd: S, values: [i16; 4]) -> bytes::Spread<S> {
    let [even, odd] = bytes::spread_words(values);
    [u32x16::splat(simd, even).bitcast(), u32x16::splat(simd, odd).bitcast()]
}

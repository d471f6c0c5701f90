//! Turns words of one layout into words of another with the same encoding.
//!
//! Each channel is shifted down, rescaled to its new depth by a fixed-point product, and shifted into place. Between
//! two 32-bit layouts every channel is a byte already, and one shuffle does it all.

use crate::{Layout, PixelFormat};
use fearless_simd::{prelude::*, u8x64, u32x16};
use vg_block::simd::bytes;

/// The layout of a block's words.
pub(crate) const CANONICAL: &Layout = PixelFormat::Sabgr8888.layout();

/// The fraction bits of a [`depth_factor`].
pub(crate) const FACTOR_BITS: u32 = 16;
pub(crate) const HALF: u32 = 1 << (FACTOR_BITS - 1);

/// A factor f for which (v·f + 2¹⁵) >> 16 is v·`to`/`from` rounded to nearest, for maxima of up to 255.
///
/// f is off by at most 2⁻¹⁷, and so v·f by at most 255·2⁻¹⁷ < 1/510. Since `from` is odd, the exact quotient is at
/// least 1/(2·`from`) ≥ 1/510 from a tie, so both round the same way.
pub(crate) fn depth_factor(from: u32, to: u32) -> u32 {
    debug_assert!(from <= 255 && to <= 255);
    ((to << FACTOR_BITS) + from / 2).checked_div(from).unwrap_or(0)
}

/// A caller's [`CANONICAL`] pixels may have more colour than alpha, which the kernels do not expect.
#[inline(always)]
pub(crate) fn clamp_to_alpha<S: Simd>(words: u32x16<S>) -> u32x16<S> {
    let alphas = bytes::broadcast_byte(words, 3);
    words.to_bytes().min(alphas.to_bytes()).bitcast()
}

#[derive(Clone, Copy)]
pub(crate) struct Repacker<'a, S: Simd> {
    from: &'a Layout,
    to: &'a Layout,
    factors: [u32; 4],
    /// The bits that are always set: padding, and the channels that `from` lacks.
    constant: u32,
    shuffle: Option<u8x64<S>>,
}

impl<'a, S: Simd> Repacker<'a, S> {
    #[inline(always)]
    pub(crate) fn new(simd: S, from: &'a Layout, to: &'a Layout) -> Self {
        let mut factors = [0; 4];
        let mut constant = to.padding();
        // For each byte of a new word, the byte of the old word that it comes from.
        let mut order = 0;
        for (c, factor) in factors.iter_mut().enumerate() {
            *factor = depth_factor(from.max(c), to.max(c));
            constant |= if from.widths[c] == 0 { to.max(c) << to.shifts[c] } else { 0 };
            order |= (from.shifts[c] / 8) << to.shifts[c];
        }
        let shuffle = (bytes::own_bytes(simd) + order).to_bytes();
        Self { from, to, factors, constant, shuffle: (from.bits == 32 && to.bits == 32).then_some(shuffle) }
    }

    #[inline(always)]
    pub(crate) fn apply(&self, words: u32x16<S>) -> u32x16<S> {
        if let Some(shuffle) = self.shuffle {
            return words.swizzle_dyn_within_blocks(shuffle) | self.constant;
        }
        let mut out = u32x16::splat(words.token(), self.constant);
        for c in 0..4 {
            let channel = (words >> self.from.shifts[c]) & self.from.max(c);
            let rescaled = (channel * self.factors[c] + HALF) >> FACTOR_BITS;
            out |= rescaled << self.to.shifts[c];
        }
        out
    }
}

//! Turns words of one layout into words of another with the same encoding.
//!
//! Each channel is shifted down, rescaled to its new depth by a fixed-point product, and shifted into place. Between
//! two 32-bit layouts every channel is a byte already, and one shuffle does it all.

use crate::{Layout, convert::depth_factor};
use fearless_simd::{prelude::*, u8x64, u32x16};
use vg_block::simd::bytes;

/// The fraction bits of a [`depth_factor`].
const FACTOR_BITS: u32 = 16;
const HALF: u32 = 1 << (FACTOR_BITS - 1);

#[derive(Clone, Copy)]
pub(super) struct Repacker<'a, S: Simd> {
    from: &'a Layout,
    to: &'a Layout,
    factors: [u32; 4],
    /// The bits that are always set: padding, and the channels that `from` lacks.
    constant: u32,
    shuffle: Option<u8x64<S>>,
}

impl<'a, S: Simd> Repacker<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, from: &'a Layout, to: &'a Layout) -> Self {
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
    pub(super) fn apply(&self, words: u32x16<S>) -> u32x16<S> {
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

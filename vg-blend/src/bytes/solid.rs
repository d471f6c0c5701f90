//! Source-over of one colour.
//!
//! Source-over with alpha α is the lerp by α towards the opaque colour k, so coverage only scales α. Under full
//! coverage all but one product is known beforehand. With α in 256ths, the sum fits 16 bits and its upper byte is the
//! result:
//!
//! ```text
//!    d·(256 − α) + (k·α + 128)  ≤  255·256 + 128
//! ```

use super::target::Target;
use super::translucent::{self, OPAQUE, Source};
use crate::coverage::{FULL_WORD, as_shares, broadcast};
use fearless_simd::{prelude::*, u16x32, u32x16};
use vg_block::simd::bytes::{self, Shares, Spread, join_high, spread};
use vg_block::{Alpha, Pixels, simd::q15};

/// Alpha has this many fraction bits: with a byte's eight, they fill a lane.
const ALPHA_BITS: u32 = 8;
const ALPHA_ONE: i16 = 1 << ALPHA_BITS;

/// The shift that takes such an alpha to Q15.
const ALPHA_TO_Q15: u32 = 15 - ALPHA_BITS;

/// One straight colour in the destination's colour space.
#[derive(Clone, Copy, Debug)]
pub struct SolidColor {
    /// As a pixel, but for its alpha.
    opaque: u32,
    alpha: f32,
}

impl SolidColor {
    /// Takes red, green, blue and alpha from 0 to 1.
    #[inline]
    pub fn new([red, green, blue, alpha]: [f32; 4]) -> Self {
        let byte = |channel: f32| (channel * 255.0 + 0.5) as u8;
        Self { opaque: u32::from_le_bytes([byte(red), byte(green), byte(blue), 255]), alpha }
    }
}

/// A [`SolidColor`] in registers. See [the parent module](super) for the constants.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Solid<S: Simd, const STRAIGHT: bool, const LIGHT: bool> {
    simd: S,
    color: SolidColor,
    opaque: u32x16<S>,
    /// From 0 to [`ALPHA_ONE`].
    alpha: i16,
    /// What the colour adds to a pixel that it covers, with the half that rounds the sum.
    added: Spread<S>,
}

impl<S: Simd, const STRAIGHT: bool, const LIGHT: bool> Solid<S, STRAIGHT, LIGHT> {
    #[inline(always)]
    pub(crate) fn new(simd: S, color: SolidColor) -> Self {
        const HALF: i16 = ALPHA_ONE / 2;
        let opaque = u32x16::splat(simd, color.opaque);
        let alpha = (color.alpha * f32::from(ALPHA_ONE) + 0.5) as i16;
        debug_assert!((0..=ALPHA_ONE).contains(&alpha));
        let [even, odd] = spread(opaque);
        Self { simd, color, opaque, alpha, added: [even * alpha + HALF, odd * alpha + HALF] }
    }

    /// Blends onto blocks that are wholly covered.
    #[inline(always)]
    pub(crate) fn cover(&self, blocks: &mut [Pixels]) {
        if self.alpha == ALPHA_ONE {
            for block in blocks {
                block.store(self.opaque);
            }
            return;
        }
        for block in blocks {
            let old = block.load(self.simd);
            let mut new = self.over(old);
            if STRAIGHT && translucent::any(old) {
                let alpha = as_shares(u32x16::splat(self.simd, FULL_WORD)) * self.color.alpha;
                new = old.simd_ge(OPAQUE).select(new, translucent::color_over_straight(self.opaque, alpha, old));
            }
            block.store(new);
        }
    }

    /// Blends onto the pixels whose sample mask has the bit of `sample`.
    #[inline(always)]
    pub(crate) fn cover_sample(&self, block: &mut Pixels, masks: &Alpha, sample: usize) {
        let old = block.load(self.simd);
        let bit = 1 << sample;
        let is_covered = (broadcast(self.simd, masks) & bit).simd_eq(bit);
        block.store(is_covered.select(self.over(old), old));
        if STRAIGHT && translucent::any(old) {
            self.blend_translucent(false, old, is_covered.to_vector().cast_unsigned(), block);
        }
    }

    /// Blends onto the block at `place`, under any coverage.
    #[inline(always)]
    pub(crate) fn blend(&self, target: &mut Target<'_>, place: usize, coverage: &Alpha) {
        let block = &mut target.blocks[place];
        let old = block.load(self.simd);
        let coverage = broadcast(self.simd, coverage);
        let new = if LIGHT { self.over(old) } else { bytes::lerp(old, self.opaque, self.shares(coverage)) };
        block.store(new);
        if (STRAIGHT || LIGHT) && translucent::any(old) {
            self.blend_translucent(LIGHT, old, coverage, block);
        } else if LIGHT {
            target.lerp_in_light(place, old, new, coverage);
        }
    }

    /// The pixels under full coverage.
    #[inline(always)]
    fn over(&self, old: u32x16<S>) -> u32x16<S> {
        let [even, odd] = spread(old);
        let kept = ALPHA_ONE - self.alpha;
        join_high([even * kept + self.added[0], odd * kept + self.added[1]])
    }

    /// Alpha times coverage. Under full coverage it is just alpha, so the lerp then gives what [`Self::over`] does.
    #[inline(always)]
    fn shares(&self, coverage: u32x16<S>) -> Shares<S> {
        let alpha = (self.alpha.cast_unsigned() << ALPHA_TO_Q15).min(q15::ONE.cast_unsigned());
        // Full coverage is 2¹⁶ − 1, and the product is rounded down, which takes away the 1 that is added here.
        let factor = u16x32::splat(self.simd, alpha + 1);
        q15::high_product(coverage.bitcast(), factor).cast_signed()
    }

    #[inline(always)]
    fn blend_translucent(&self, in_light: bool, old: u32x16<S>, coverage: u32x16<S>, block: &mut Pixels) {
        // An alpha that `cover` takes for opaque must be so here too.
        let alpha = if self.alpha == ALPHA_ONE { 1.0 } else { self.color.alpha };
        let source = Source::Color { opaque: self.color.opaque, alpha };
        translucent::blend(STRAIGHT, in_light, &source, [old, coverage], block);
    }
}

//! Source-over on 8-bit pixels, within 2 of 255 of the general pipeline.
//!
//! A pixel's result never depends on its neighbours in a block: where a cheaper way is taken for a whole block, it
//! gives the same bits as the dearer one.

use crate::blender::mix;
use fearless_simd::{f32x16, prelude::*, u8x16, u8x64, u16x32, u32x16};
use vg_image::kernels::{self, gather, spread, to_256ths};
use vg_image::{LANES, Pixels, Rgba};

const OPAQUE: u32 = 0xff00_0000;

/// Each pixel's coverage in all four bytes of its word.
#[inline(always)]
fn broadcast<S: Simd>(simd: S, coverage: &[u8; LANES]) -> u32x16<S> {
    let own = u32x16::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]) * 0x0101_0101;
    u8x64::block_splat(u8x16::load_array_ref(simd, coverage)).swizzle_dyn_within_blocks(own.to_bytes()).bitcast()
}

#[inline(always)]
fn in_256ths<S: Simd>(broadcast: u32x16<S>) -> u16x32<S> {
    to_256ths(broadcast.bitcast::<u16x32<S>>() >> 8)
}

#[inline(always)]
fn as_share<S: Simd>(broadcast: u32x16<S>) -> f32x16<S> {
    (broadcast >> 24).cast_signed().to_float::<f32x16<S>>() * (1.0 / 255.0)
}

/// Coverage from 0 to 1.
#[inline(always)]
pub(crate) fn shares<S: Simd>(simd: S, coverage: &[u8; LANES]) -> f32x16<S> {
    as_share(broadcast(simd, coverage))
}

/// Coverage under a mask, rounded to nearest.
#[inline(always)]
pub(crate) fn coverage_product<S: Simd>(simd: S, coverage: &[u8; LANES], mask: &[u8; LANES]) -> [u8; LANES] {
    let (low, high) = u8x16::load_array_ref(simd, coverage).widening_mul(u8x16::load_array_ref(simd, mask));
    let product = low.combine(high) + 128;
    let (low, high) = ((product + (product >> 8)) >> 8).split();
    low.relaxed_narrow(high).to_array()
}

/// Sets the pixels that have any coverage to `word`.
#[inline(always)]
pub(crate) fn replace<S: Simd>(simd: S, block: &mut Pixels, word: u32, coverage: &[u8; LANES]) {
    block.store(broadcast(simd, coverage).simd_eq(0).select(block.load(simd), u32x16::splat(simd, word)));
}

/// Multiplies two premultiplied pixels channel by channel, rounding to nearest.
#[inline(always)]
pub(crate) fn modulate<S: Simd>(a: u32x16<S>, b: u32x16<S>) -> u32x16<S> {
    let ([a0, a1], [b0, b1]) = (spread(a), spread(b));
    let (even, odd) = (a0 * b0 + 128, a1 * b1 + 128);
    gather([even + (even >> 8), odd + (odd >> 8)])
}

#[inline(always)]
fn source_over<S: Simd>(source: u32x16<S>, old: u32x16<S>) -> u32x16<S> {
    let kept = kernels::scale(old, u16x32::splat(old.token(), 256) - kernels::alpha(source));
    source.to_bytes().saturating_add(kept.to_bytes()).bitcast()
}

/// The lerp by coverage in linear light, for opaque pixels. `blended` is linear already.
#[inline(always)]
fn mix_opaque<S: Simd>(old: u32x16<S>, blended: Rgba<S>, share: f32x16<S>) -> u32x16<S> {
    let mut mixed = Rgba::unpack(old).transfer(true).lerp(blended, share).transfer(false);
    mixed.0[3] = f32x16::splat(old.token(), 1.0);
    mixed.pack()
}

/// How a source is laid over blocks. The constants pick the loop, so that the common one carries no dead weight:
/// `STRAIGHT` if the blocks have straight alpha, and `LIGHT` if they are sRGB but edges are mixed in linear light.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Over<const STRAIGHT: bool, const LIGHT: bool>;

impl<const STRAIGHT: bool, const LIGHT: bool> Over<STRAIGHT, LIGHT> {
    /// Lays premultiplied pixels over a block.
    #[inline(always)]
    pub(crate) fn pixels<S: Simd>(simd: S, block: &mut Pixels, source: u32x16<S>, coverage: &[u8; LANES]) {
        let (old, coverage_words) = (block.load(simd), broadcast(simd, coverage));
        let partial = *coverage != [255; LANES];
        let mut new = source_over(
            if partial && !LIGHT { kernels::scale(source, in_256ths(coverage_words)) } else { source },
            old,
        );
        if partial && LIGHT {
            new = keep_ends(
                old,
                mix_opaque(old, Rgba::unpack(new).transfer(true), as_share(coverage_words)),
                new,
                coverage_words,
            );
        }
        block.store(new);
        if (STRAIGHT || LIGHT && partial) && old.simd_lt(OPAQUE).any_true() {
            translucent(STRAIGHT, LIGHT, &Source::Pixels(source), [old, coverage_words], block);
        }
    }
}

#[inline(always)]
fn keep_ends<S: Simd>(none: u32x16<S>, some: u32x16<S>, full: u32x16<S>, coverage: u32x16<S>) -> u32x16<S> {
    coverage.simd_eq(0).select(none, coverage.simd_eq(u32::MAX).select(full, some))
}

/// Redoes in floats the pixels of `block` that are wrong because they were not opaque. It is kept out of line: it is
/// long, and every loop has a call to it.
#[inline(never)]
fn translucent<S: Simd>(
    straight: bool,
    light: bool,
    source: &Source<S>,
    [old, coverage]: [u32x16<S>; 2],
    block: &mut Pixels,
) {
    old.token().vectorize(
        #[inline(always)]
        || {
            let source = match *source {
                Source::Pixels(words) => Rgba::unpack(words),
                Source::Color(color) => Rgba::splat(old.token(), color).premultiply(),
            };
            let below = if straight { Rgba::unpack(old).premultiply() } else { Rgba::unpack(old) };
            let mut blended = below.scale(-source.0[3] + 1.0);
            for (channel, source) in blended.0.iter_mut().zip(source.0) {
                *channel += source;
            }
            let mixed = mix(light && coverage.simd_ne(u32::MAX).any_true(), below, blended, as_share(coverage));
            let exact = if straight { mixed.unpremultiply() } else { mixed }.pack();
            let quick = block.load(old.token());
            let redone = keep_ends(old, exact, if straight { exact } else { quick }, coverage);
            block.store(old.simd_ge(OPAQUE).select(quick, redone));
        },
    );
}

enum Source<S: Simd> {
    /// Premultiplied.
    Pixels(u32x16<S>),
    /// Straight.
    Color([f32; 4]),
}

/// One colour, ready to be laid over blocks; see [`Over`] for the constants.
///
/// Source-over with alpha a is the lerp by a towards the opaque colour, so coverage only scales a.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Solid<S: Simd, const STRAIGHT: bool, const LIGHT: bool> {
    simd: S,
    /// Straight, in the destination's colour space.
    color: [f32; 4],
    opaque: u32x16<S>,
    /// The same in linear light.
    light: Rgba<S>,
    /// In 256ths.
    alpha: u16,
}

impl<S: Simd, const STRAIGHT: bool, const LIGHT: bool> Solid<S, STRAIGHT, LIGHT> {
    /// Takes straight colour from 0 to 1, in the destination's colour space.
    #[inline(always)]
    pub(crate) fn new(simd: S, color: [f32; 4]) -> Self {
        let [r, g, b, _] = std::array::from_fn(|c| (color[c] * 255.0 + 0.5) as u8);
        let opaque = u32x16::splat(simd, u32::from_le_bytes([r, g, b, 255]));
        Self { simd, color, opaque, light: Rgba::unpack(opaque).transfer(true), alpha: (color[3] * 256.0 + 0.5) as u16 }
    }

    /// Covers whole blocks.
    #[inline(always)]
    pub(crate) fn cover(&self, blocks: &mut [Pixels]) {
        if self.alpha == 256 {
            for block in blocks {
                block.store(self.opaque);
            }
            return;
        }
        let [even, odd] = spread(self.opaque);
        let (even, odd, kept) = (even * self.alpha + 128, odd * self.alpha + 128, 256 - self.alpha);
        for block in blocks {
            let old = block.load(self.simd);
            let [a, b] = spread(old);
            block.store(gather([a * kept + even, b * kept + odd]));
            if STRAIGHT && old.simd_lt(OPAQUE).any_true() {
                self.translucent(old, u32x16::splat(self.simd, u32::MAX), block);
            }
        }
    }

    /// Covers part of a block.
    #[inline(always)]
    pub(crate) fn touch(&self, block: &mut Pixels, coverage: &[u8; LANES]) {
        let (old, coverage) = (block.load(self.simd), broadcast(self.simd, coverage));
        let new = if LIGHT && self.alpha == 256 {
            keep_ends(old, mix_opaque(old, self.light, as_share(coverage)), self.opaque, coverage)
        } else if LIGHT {
            let full = kernels::lerp(old, self.opaque, u16x32::splat(self.simd, self.alpha));
            let some = mix_opaque(old, Rgba::unpack(full).transfer(true), as_share(coverage));
            keep_ends(old, some, full, coverage)
        } else {
            // The factor is alpha times 256/255, so that full coverage gives just alpha. At 256 it would overflow.
            let bytes = coverage.bitcast::<u16x32<S>>() >> 8;
            let share = if self.alpha == 256 {
                to_256ths(bytes)
            } else {
                (bytes * (self.alpha + (self.alpha >> 7)) + 128) >> 8
            };
            kernels::lerp(old, self.opaque, share)
        };
        block.store(new);
        if (STRAIGHT || LIGHT) && old.simd_lt(OPAQUE).any_true() {
            self.translucent(old, coverage, block);
        }
    }

    #[inline(always)]
    fn translucent(&self, old: u32x16<S>, coverage: u32x16<S>, block: &mut Pixels) {
        let [r, g, b, alpha] = self.color;
        let source = Source::Color([r, g, b, if self.alpha == 256 { 1.0 } else { alpha }]);
        translucent(STRAIGHT, LIGHT, &source, [old, coverage], block);
    }
}

//! Source-over on 8-bit pixels, within 2 of 255 of the general pipeline.
//!
//! A pixel's result never depends on its neighbours in a block: where a cheaper way is taken for a whole block, it
//! gives the same bits as the dearer one.

use crate::blender::mix;
use crate::light::{self, Edges};
use fearless_simd::{f32x16, prelude::*, u8x16, u8x64, u16x32, u32x16};
use vg_block::simd::bytes::{self, Shares, Spread, byte_shares, join_high, spread};
use vg_block::simd::{Rgba, q15};
use vg_image::{LANES, Pixels};

const OPAQUE: u32 = 0xff00_0000;

/// Each pixel's coverage in all four bytes of its word.
#[inline(always)]
fn broadcast<S: Simd>(simd: S, coverage: &[u8; LANES]) -> u32x16<S> {
    let own = u32x16::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]) * 0x0101_0101;
    u8x64::block_splat(u8x16::load_array_ref(simd, coverage)).swizzle_dyn_within_blocks(own.to_bytes()).bitcast()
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

/// Sets the pixels that have any coverage to `word`.
#[inline(always)]
pub(crate) fn replace<S: Simd>(simd: S, block: &mut Pixels, word: u32, coverage: &[u8; LANES]) {
    block.store(broadcast(simd, coverage).simd_eq(0).select(block.load(simd), u32x16::splat(simd, word)));
}

/// Multiplies two premultiplied pixels channel by channel, rounding to nearest.
#[inline(always)]
pub(crate) fn modulate<S: Simd>(a: u32x16<S>, b: u32x16<S>) -> u32x16<S> {
    let ([a0, a1], [b0, b1]) = (spread(a), spread(b));
    let (even, odd) = ((a0 * b0 + 128).cast_unsigned(), (a1 * b1 + 128).cast_unsigned());
    // Adding a 256th of itself makes the division by 256 one by 255.
    join_high([(even + (even >> 8)).cast_signed(), (odd + (odd >> 8)).cast_signed()])
}

#[inline(always)]
fn source_over<S: Simd>(source: u32x16<S>, old: u32x16<S>) -> u32x16<S> {
    let kept = bytes::scale(old, bytes::alpha(!source));
    source.to_bytes().saturating_add(kept.to_bytes()).bitcast()
}

/// How a source is blended onto blocks. The constants pick the loop, so that the common one carries no dead weight:
/// `STRAIGHT` if the blocks have straight alpha, and `LIGHT` if they are sRGB but edges are mixed in linear light.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Over<const STRAIGHT: bool, const LIGHT: bool>;

impl<const STRAIGHT: bool, const LIGHT: bool> Over<STRAIGHT, LIGHT> {
    /// Blends premultiplied pixels onto a block that they cover.
    #[inline(always)]
    pub(crate) fn cover<S: Simd>(block: &mut Pixels, source: u32x16<S>) {
        let old = block.load(source.token());
        block.store(source_over(source, old));
        if STRAIGHT && any_translucent(old) {
            translucent(STRAIGHT, false, &Source::Pixels(source), [old, u32x16::splat(old.token(), u32::MAX)], block);
        }
    }

    /// Blends premultiplied pixels onto the block at `place`.
    #[inline(always)]
    pub(crate) fn pixels<S: Simd>(target: &mut Target<'_>, place: usize, source: u32x16<S>, coverage: &[u8; LANES]) {
        let simd = source.token();
        let block = &mut target.blocks[place];
        if *coverage == [255; LANES] {
            return Self::cover(block, source);
        }
        let old = block.load(simd);
        let coverage = broadcast(simd, coverage);
        let new = source_over(if LIGHT { source } else { bytes::scale(source, byte_shares(coverage)) }, old);
        block.store(new);
        if (STRAIGHT || LIGHT) && any_translucent(old) {
            translucent(STRAIGHT, LIGHT, &Source::Pixels(source), [old, coverage], block);
        } else if LIGHT {
            target.lerp_in_light(place, old, new, coverage);
        }
    }
}

/// The blocks that are blended onto. Their edges are not complete until [`Self::finish`].
pub(crate) struct Target<'a> {
    pub(crate) blocks: &'a mut [Pixels],
    pub(crate) edges: &'a mut Edges,
}

impl Target<'_> {
    #[inline(always)]
    fn lerp_in_light<S: Simd>(&mut self, place: usize, old: u32x16<S>, new: u32x16<S>, coverage: u32x16<S>) {
        self.edges.begin(place, old, new, coverage);
        if self.edges.is_full() {
            self.edges.finish(old.token(), self.blocks);
        }
    }

    #[inline(always)]
    pub(crate) fn finish<S: Simd, const LIGHT: bool>(self, simd: S) {
        if LIGHT {
            self.edges.finish(simd, self.blocks);
        }
    }
}

#[inline(always)]
fn any_translucent<S: Simd>(pixels: u32x16<S>) -> bool {
    let (low, high) = pixels.split();
    !(low & high & OPAQUE).simd_eq(OPAQUE).all_true()
}

#[inline(always)]
fn keep_ends<S: Simd>(none: u32x16<S>, some: u32x16<S>, full: u32x16<S>, coverage: u32x16<S>) -> u32x16<S> {
    coverage.simd_eq(0).select(none, coverage.simd_eq(u32::MAX).select(full, some))
}

/// Redoes in floats the pixels of `block` that are wrong because they were not opaque. If edges are mixed in `light`,
/// the block is still as under full coverage. This is kept out of line: it is long, and every loop has a call to it.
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
            let mut quick = block.load(old.token());
            if light {
                quick = light::lerp(old, quick, coverage);
            }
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

/// A [`SolidColor`] in registers; see [`Over`] for the constants.
///
/// Source-over with alpha a is the lerp by a towards the opaque colour, so coverage only scales a.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Solid<S: Simd, const STRAIGHT: bool, const LIGHT: bool> {
    simd: S,
    color: SolidColor,
    opaque: u32x16<S>,
    /// In 256ths.
    alpha: i16,
    /// What the colour adds to a pixel that it covers, in 256ths and with the half that rounds the sum.
    added: Spread<S>,
}

impl<S: Simd, const STRAIGHT: bool, const LIGHT: bool> Solid<S, STRAIGHT, LIGHT> {
    #[inline(always)]
    pub(crate) fn new(simd: S, color: SolidColor) -> Self {
        let opaque = u32x16::splat(simd, color.opaque);
        let alpha = (color.alpha * 256.0 + 0.5) as i16;
        let [even, odd] = spread(opaque);
        Self { simd, color, opaque, alpha, added: [even * alpha + 128, odd * alpha + 128] }
    }

    /// The pixels under full coverage.
    #[inline(always)]
    fn over(&self, old: u32x16<S>) -> u32x16<S> {
        let [even, odd] = spread(old);
        let kept = 256 - self.alpha;
        join_high([even * kept + self.added[0], odd * kept + self.added[1]])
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
        for block in blocks {
            let old = block.load(self.simd);
            block.store(self.over(old));
            if STRAIGHT && any_translucent(old) {
                self.translucent(false, old, u32x16::splat(self.simd, u32::MAX), block);
            }
        }
    }

    /// Covers the pixels whose sample mask has the bit of `sample`.
    #[inline(always)]
    pub(crate) fn cover_sample(&self, block: &mut Pixels, masks: &[u8; LANES], sample: usize) {
        let old = block.load(self.simd);
        let bit = 1 << sample;
        let is_covered = (broadcast(self.simd, masks) & bit).simd_eq(bit);
        block.store(is_covered.select(self.over(old), old));
        if STRAIGHT && any_translucent(old) {
            self.translucent(false, old, is_covered.to_vector().cast_unsigned(), block);
        }
    }

    /// Covers part of the block at `place`.
    #[inline(always)]
    pub(crate) fn touch(&self, target: &mut Target<'_>, place: usize, coverage: &[u8; LANES]) {
        let block = &mut target.blocks[place];
        let old = block.load(self.simd);
        let coverage = broadcast(self.simd, coverage);
        let new = if LIGHT { self.over(old) } else { bytes::lerp(old, self.opaque, self.shares(coverage)) };
        block.store(new);
        if (STRAIGHT || LIGHT) && any_translucent(old) {
            self.translucent(LIGHT, old, coverage, block);
        } else if LIGHT {
            target.lerp_in_light(place, old, new, coverage);
        }
    }

    /// Alpha times coverage. Under full coverage it is just alpha, so the lerp then gives what [`Self::over`] does.
    #[inline(always)]
    fn shares(&self, coverage: u32x16<S>) -> Shares<S> {
        // Full coverage is 2¹⁶ − 1, and the product is rounded down, which takes away the 1 that is added here.
        let alpha = (self.alpha.cast_unsigned() << 7).min(q15::ONE.cast_unsigned()) + 1;
        q15::high_product(coverage.bitcast(), u16x32::splat(self.simd, alpha)).cast_signed()
    }

    #[inline(always)]
    fn translucent(&self, light: bool, old: u32x16<S>, coverage: u32x16<S>, block: &mut Pixels) {
        let [red, green, blue, _] = self.color.opaque.to_le_bytes();
        let channel = |byte: u8| f32::from(byte) / 255.0;
        let alpha = if self.alpha == 256 { 1.0 } else { self.color.alpha };
        let source = Source::Color([channel(red), channel(green), channel(blue), alpha]);
        translucent(STRAIGHT, light, &source, [old, coverage], block);
    }
}

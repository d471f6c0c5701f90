//! Source-over of a source that differs from pixel to pixel: a gradient, an image or a layer.

use super::target::Target;
use super::translucent::{self, Source};
use crate::coverage::{FULL, FULL_WORD, broadcast};
use fearless_simd::{prelude::*, u32x16};
use vg_block::simd::bytes::{self, Shares, byte_shares};
use vg_block::simd::fine::{Fine, FinePixels};
use vg_block::{Alpha, Pixels};

/// How premultiplied pixels are blended onto blocks. See [the parent module](super) for the constants.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Over<const STRAIGHT: bool, const LIGHT: bool>;

impl<const STRAIGHT: bool, const LIGHT: bool> Over<STRAIGHT, LIGHT> {
    /// Blends onto a block that is wholly covered.
    #[inline(always)]
    pub(crate) fn cover<S: Simd>(simd: S, block: &mut Pixels, source: &impl SourceBlock) {
        let old = block.load(simd);
        block.store(source.over(old, None));
        if STRAIGHT && translucent::any(old) {
            let coverage = u32x16::splat(simd, FULL_WORD);
            translucent::blend(STRAIGHT, false, &source.to_source(simd), [old, coverage], block);
        }
    }

    /// Blends onto the block at `place`, under any coverage.
    #[inline(always)]
    pub(crate) fn blend<S: Simd>(
        simd: S,
        target: &mut Target<'_>,
        place: usize,
        source: &impl SourceBlock,
        coverage: &Alpha,
    ) {
        let block = &mut target.blocks[place];
        if *coverage == FULL {
            return Self::cover(simd, block, source);
        }
        let old = block.load(simd);
        let coverage = broadcast(simd, coverage);
        let new = source.over(old, if LIGHT { None } else { Some(byte_shares(coverage)) });
        block.store(new);
        if (STRAIGHT || LIGHT) && translucent::any(old) {
            translucent::blend(STRAIGHT, LIGHT, &source.to_source(simd), [old, coverage], block);
        } else if LIGHT {
            target.lerp_in_light(place, old, new, coverage);
        }
    }
}

/// A block of premultiplied pixels, in bytes or fine.
pub trait SourceBlock {
    /// s + (1 − α)·d, where the source is first scaled by any `shares`.
    fn over<S: Simd>(&self, old: u32x16<S>, shares: Option<Shares<S>>) -> u32x16<S>;

    /// The pixels, for a destination that is not opaque.
    fn to_source<S: Simd>(&self, simd: S) -> Source<S>;
}

impl SourceBlock for Pixels {
    #[inline(always)]
    fn over<S: Simd>(&self, old: u32x16<S>, shares: Option<Shares<S>>) -> u32x16<S> {
        let mut source = self.load(old.token());
        if let Some(shares) = shares {
            source = bytes::scale(source, shares);
        }
        // The complement of a byte is 255 less it.
        let kept = bytes::scale(old, bytes::alpha(!source));
        // The sum can pass 255 only if the source has more colour than alpha.
        source.to_bytes().saturating_add(kept.to_bytes()).bitcast()
    }

    #[inline(always)]
    fn to_source<S: Simd>(&self, simd: S) -> Source<S> {
        Source::Pixels(self.load(simd))
    }
}

impl SourceBlock for FinePixels {
    #[inline(always)]
    fn over<S: Simd>(&self, old: u32x16<S>, shares: Option<Shares<S>>) -> u32x16<S> {
        let mut source = Fine::load(old.token(), self);
        if let Some(shares) = shares {
            source = source.scale(shares);
        }
        source.over(old)
    }

    #[inline(always)]
    fn to_source<S: Simd>(&self, simd: S) -> Source<S> {
        Source::Fine(Fine::load(simd, self))
    }
}

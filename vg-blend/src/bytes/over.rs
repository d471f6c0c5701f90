//! Source-over of a source that differs from pixel to pixel: a gradient, an image or a layer.

use super::target::Target;
use super::translucent::{self, Source};
use crate::coverage::{FULL, FULL_WORD, broadcast};
use fearless_simd::{prelude::*, u32x16};
use vg_block::simd::bytes::{self, byte_shares};
use vg_block::{Alpha, Pixels};

/// How premultiplied pixels are blended onto blocks. See [the parent module](super) for the constants.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Over<const STRAIGHT: bool, const LIGHT: bool>;

impl<const STRAIGHT: bool, const LIGHT: bool> Over<STRAIGHT, LIGHT> {
    /// Blends onto a block that is wholly covered.
    #[inline(always)]
    pub(crate) fn cover<S: Simd>(block: &mut Pixels, source: u32x16<S>) {
        let simd = source.token();
        let old = block.load(simd);
        block.store(source_over(source, old));
        if STRAIGHT && translucent::any(old) {
            let coverage = u32x16::splat(simd, FULL_WORD);
            translucent::blend(STRAIGHT, false, &Source::Pixels(source), [old, coverage], block);
        }
    }

    /// Blends onto the block at `place`, under any coverage.
    #[inline(always)]
    pub(crate) fn blend<S: Simd>(target: &mut Target<'_>, place: usize, source: u32x16<S>, coverage: &Alpha) {
        let simd = source.token();
        let block = &mut target.blocks[place];
        if *coverage == FULL {
            return Self::cover(block, source);
        }
        let old = block.load(simd);
        let coverage = broadcast(simd, coverage);
        let scaled = if LIGHT { source } else { bytes::scale(source, byte_shares(coverage)) };
        let new = source_over(scaled, old);
        block.store(new);
        if (STRAIGHT || LIGHT) && translucent::any(old) {
            translucent::blend(STRAIGHT, LIGHT, &Source::Pixels(source), [old, coverage], block);
        } else if LIGHT {
            target.lerp_in_light(place, old, new, coverage);
        }
    }
}

/// s + (1 − α)·d.
#[inline(always)]
fn source_over<S: Simd>(source: u32x16<S>, old: u32x16<S>) -> u32x16<S> {
    // The complement of a byte is 255 less it.
    let kept = bytes::scale(old, bytes::alpha(!source));
    // The sum can pass 255 only if the source has more colour than alpha.
    source.to_bytes().saturating_add(kept.to_bytes()).bitcast()
}

//! Source-over in floats, for the pixels that the 8-bit kernels get wrong because they were not opaque.
//!
//! Straight alpha and the lerp in linear light both divide by alpha, for which bytes have too few digits. Most
//! surfaces are opaque, so a kernel blends as if the block were, and calls [`blend`] afterwards if it was not.

use crate::coverage::{FULL_WORD, as_shares, mix};
use crate::light;
use fearless_simd::{prelude::*, u32x16};
use vg_block::{Pixels, simd::Rgba};

/// The alpha bits of a word. They are its highest, so this is also the least word that is opaque.
const OPAQUE: u32 = 0xff00_0000;

/// What is blended.
pub(super) enum Source<S: Simd> {
    /// Premultiplied.
    Pixels(u32x16<S>),
    /// Straight.
    Color([f32; 4]),
}

impl<S: Simd> Source<S> {
    #[inline(always)]
    fn premultiplied(&self, simd: S) -> Rgba<S> {
        match *self {
            Self::Pixels(words) => Rgba::unpack(words),
            Self::Color(color) => Rgba::splat(simd, color).premultiply(),
        }
    }
}

/// Whether any pixel is not opaque.
#[inline(always)]
pub(super) fn any<S: Simd>(pixels: u32x16<S>) -> bool {
    let (low, high) = pixels.split();
    !(low & high & OPAQUE).simd_eq(OPAQUE).all_true()
}

/// Completes a `block` that held `old` before an 8-bit kernel blended `source` onto it. If edges are mixed `in_light`,
/// the kernel has left the block as under full coverage.
///
/// This is kept out of line: it is long, and every loop has a call to it.
#[inline(never)]
pub(super) fn blend<S: Simd>(
    straight: bool,
    in_light: bool,
    source: &Source<S>,
    [old, coverage]: [u32x16<S>; 2],
    block: &mut Pixels,
) {
    debug_assert!(straight || in_light, "otherwise the 8-bit result is right already");
    let simd = old.token();
    simd.vectorize(
        #[inline(always)]
        || {
            let from_floats = in_floats(straight, in_light, source.premultiplied(simd), old, coverage);
            let mut from_bytes = block.load(simd);
            if in_light {
                from_bytes = light::lerp(old, from_bytes, coverage);
            }

            // Each pixel gets what it would in a block of pixels like itself, so that its neighbours do not matter.
            let if_covered = if straight { from_floats } else { from_bytes };
            let if_touched = coverage.simd_eq(FULL_WORD).select(if_covered, from_floats);
            let if_translucent = coverage.simd_eq(0).select(old, if_touched);
            block.store(old.simd_ge(OPAQUE).select(from_bytes, if_translucent));
        },
    );
}

/// Source-over and the lerp by coverage, as the general pipeline does them.
#[inline(always)]
fn in_floats<S: Simd>(
    straight: bool,
    in_light: bool,
    source: Rgba<S>,
    old: u32x16<S>,
    coverage: u32x16<S>,
) -> u32x16<S> {
    let below = if straight { Rgba::unpack(old).premultiply() } else { Rgba::unpack(old) };
    let mut blended = below.scale(-source.alpha() + 1.0);
    for (channel, source) in blended.0.iter_mut().zip(source.0) {
        *channel += source;
    }
    let through_light = in_light && coverage.simd_ne(FULL_WORD).any_true();
    let mixed = mix(through_light, below, blended, as_shares(coverage));
    if straight { mixed.unpremultiply() } else { mixed }.pack()
}

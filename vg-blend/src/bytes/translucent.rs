//! Source-over for the pixels that the 8-bit kernels get wrong because they were not opaque.
//!
//! Straight alpha and the lerp in linear light both divide by alpha, for which bytes have too few digits. Most
//! surfaces are opaque, so a kernel blends as if the block were, and calls [`blend`] afterwards if it was not.

use crate::coverage::{FULL_WORD, as_shares, mix};
use crate::light;
use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*, u32x16};
use vg_block::Pixels;
use vg_block::simd::{Rgba, bytes, fine::Fine, q15};

/// The alpha bits of a word. They are its highest, so this is also the least word that is opaque.
pub(super) const OPAQUE: u32 = 0xff00_0000;

/// What is blended.
pub enum Source<S: Simd> {
    /// Premultiplied.
    Pixels(u32x16<S>),
    /// Premultiplied too.
    Fine(Fine<S>),
    /// One colour, as an opaque pixel and an alpha.
    Color { opaque: u32, alpha: f32 },
}

impl<S: Simd> Source<S> {
    #[inline(always)]
    fn premultiplied(&self, simd: S) -> Rgba<S> {
        match *self {
            Self::Pixels(words) => Rgba::unpack(words),
            Self::Fine(pixels) => pixels.to_floats(),
            Self::Color { opaque, alpha } => {
                Rgba::unpack(u32x16::splat(simd, opaque)).scale(f32x16::splat(simd, alpha))
            }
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
            // Each pixel gets what it would in a block of pixels like itself, so that its neighbours do not matter.
            let covered = block.load(simd);
            let is_opaque = old.simd_ge(OPAQUE);
            let is_untouched = coverage.simd_eq(0);
            let (mut new, is_done) = without_floats(straight, in_light, source, [old, covered, coverage]);
            if !(is_done | is_opaque | is_untouched).all_true() {
                new = is_done.select(new, in_floats(straight, in_light, source.premultiplied(simd), old, coverage));
            }
            let if_opaque =
                if in_light && is_opaque.any_true() { light::lerp(old, covered, coverage) } else { covered };
            block.store(is_opaque.select(if_opaque, is_untouched.select(old, new)));
        },
    );
}

/// The result for those translucent pixels that need no floats, and which they are. `covered` is what the 8-bit kernel
/// left.
#[inline(always)]
fn without_floats<S: Simd>(
    straight: bool,
    in_light: bool,
    source: &Source<S>,
    [old, covered, coverage]: [u32x16<S>; 3],
) -> (u32x16<S>, mask32x16<S>) {
    let simd = old.token();
    // With nothing behind it, an edge only scales alpha, in whichever space it is mixed.
    let is_unmixed = coverage.simd_eq(FULL_WORD) | (old >> 24).simd_eq(0);
    match (straight, source) {
        (false, _) => (bytes::scale(covered, bytes::byte_shares(coverage)), is_unmixed),
        (true, &Source::Color { opaque, alpha }) => {
            let new = color_over_straight(u32x16::splat(simd, opaque), as_shares(coverage) * alpha, old);
            (new, if in_light { is_unmixed } else { mask32x16::splat(simd, true) })
        }
        (true, Source::Pixels(_) | Source::Fine(_)) => (covered, mask32x16::splat(simd, false)),
    }
}

/// Source-over of a colour, which is `opaque` but for its `alpha`, on straight pixels.
///
/// The new alpha is α + (1 − α)·αd. The new colour is the mean of the two, weighted by those two terms, and so one
/// lerp.
#[inline(always)]
pub(super) fn color_over_straight<S: Simd>(opaque: u32x16<S>, alpha: f32x16<S>, old: u32x16<S>) -> u32x16<S> {
    const LEAST_ALPHA: f32 = 1e-9;
    let old_alpha: f32x16<S> = (old >> 24).cast_signed().to_float();
    let new_alpha = (-old_alpha + 255.0).mul_add(alpha, old_alpha);
    let share = (alpha * 255.0 / new_alpha.max(LEAST_ALPHA)).min(1.0);
    let color = bytes::lerp(old, opaque, bytes::shares(share, f32x16::splat(old.token(), q15::ONE.into())));
    (color & !OPAQUE) | ((new_alpha + 0.5).to_int::<i32x16<S>>().cast_unsigned() << 24)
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

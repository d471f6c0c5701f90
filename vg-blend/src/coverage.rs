//! A block's coverage in the forms that the kernels take, and the lerp by it in floats.
//!
//! The 8-bit kernels take coverage *broadcast*: each pixel's byte fills its word, and so lines up with every channel.
//!
//! ```text
//!    │ … │ c₁ │ c₀ │   ──▶   │ … │ c₁ c₁ c₁ c₁ │ c₀ c₀ c₀ c₀ │
//! ```

use fearless_simd::{f32x16, prelude::*, u8x16, u8x64, u32x16};
use vg_block::{Alpha, LANES, simd::Rgba};
use vg_image::{ColorSpaces, Encoding};

/// A block that is wholly covered.
pub(crate) const FULL: Alpha = [255; LANES];

/// Full coverage of one pixel, broadcast.
pub(crate) const FULL_WORD: u32 = u32::MAX;

/// A byte times this fills a word.
pub(crate) const EVERY_BYTE: u32 = 0x0101_0101;

/// Each pixel's coverage in all four bytes of its word.
#[inline(always)]
pub(crate) fn broadcast<S: Simd>(simd: S, coverage: &Alpha) -> u32x16<S> {
    let lanes = u32x16::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
    // A shuffle reaches only within 16 bytes, so each 16 get a copy of the whole coverage.
    let copies = u8x64::block_splat(u8x16::load_array_ref(simd, coverage));
    copies.swizzle_dyn_within_blocks((lanes * EVERY_BYTE).to_bytes()).bitcast()
}

/// Broadcast coverage, from 0 to 1.
#[inline(always)]
pub(crate) fn as_shares<S: Simd>(broadcast: u32x16<S>) -> f32x16<S> {
    (broadcast >> 24).cast_signed().to_float::<f32x16<S>>() * (1.0 / 255.0)
}

/// Coverage from 0 to 1.
#[inline(always)]
pub(crate) fn shares<S: Simd>(simd: S, coverage: &Alpha) -> f32x16<S> {
    as_shares(broadcast(simd, coverage))
}

/// Moves premultiplied colours `share` of the way from `old` to `blended`. Full coverage gives exactly `blended`.
///
/// With `through_light` the colours are sRGB, and are taken to linear light and back for it.
#[inline(always)]
pub(crate) fn mix<S: Simd>(through_light: bool, old: Rgba<S>, blended: Rgba<S>, share: f32x16<S>) -> Rgba<S> {
    const SRGB: Encoding = Encoding::SRGB_PRE;
    const LIGHT: Encoding = Encoding { linear: true, premultiplied: true };
    let mut mixed = if through_light {
        let old = old.convert(SRGB, LIGHT);
        let blended = blended.convert(SRGB, LIGHT);
        old.lerp(blended, share).convert(LIGHT, SRGB)
    } else {
        old.lerp(blended, share)
    };
    for (mixed, blended) in mixed.0.iter_mut().zip(blended.0) {
        *mixed = share.simd_ge(1.0).select(blended, *mixed);
    }
    mixed
}

//! The kernels on 8-bit pixels. Source-over is within 2 of 255 of the general pipeline.
//!
//! For a premultiplied source s with alpha α, on a premultiplied pixel d with coverage c:
//!
//! ```text
//!    lerp(d, s + (1 − α)·d, c)  =  c·s + (1 − c·α)·d
//! ```
//!
//! So the lerp by coverage costs only a scaling of the source. Two things spoil that, and each is a constant of the
//! kernels, so that the common loop has no code for them:
//!
//! - `STRAIGHT`: the blocks have straight alpha. An opaque pixel is the same either way, and stays opaque.
//! - `LIGHT`: the blocks are sRGB, but the lerp is in linear light. The source is blended as under full coverage, and
//!   [`crate::light`] then does the lerp for opaque pixels.
//!
//! Under either, the pixels that were not opaque are done again by [`translucent`].
//!
//! A pixel's result never depends on its neighbours in a block: where a cheaper way is taken for a whole block, it
//! gives the same bits as the dearer one.

mod faint;
mod over;
mod solid;
pub(crate) mod source;
mod target;
mod transform;
mod translucent;

pub use faint::Faintness;
pub(crate) use over::{Over, SourceBlock};
pub(crate) use solid::Solid;
pub use solid::SolidColor;
pub(crate) use target::Target;
pub use transform::ByteTransform;

use crate::coverage::broadcast;
use fearless_simd::{i16x32, prelude::*, u32x16};
use vg_block::simd::bytes::{join_high, spread};
use vg_block::{Alpha, Pixels};

/// Sets the pixels that have any coverage to `word`.
#[inline(always)]
pub(crate) fn replace<S: Simd>(simd: S, block: &mut Pixels, word: u32, coverage: &Alpha) {
    let is_uncovered = broadcast(simd, coverage).simd_eq(0);
    block.store(is_uncovered.select(block.load(simd), u32x16::splat(simd, word)));
}

/// Multiplies two premultiplied pixels channel by channel, rounding to nearest.
#[inline(always)]
pub(crate) fn modulate<S: Simd>(a: u32x16<S>, b: u32x16<S>) -> u32x16<S> {
    let [a_even, a_odd] = spread(a);
    let [b_even, b_odd] = spread(b);
    join_high([byte_product(a_even, b_even), byte_product(a_odd, b_odd)])
}

/// a·b/255 rounded to nearest, in the upper byte of each lane.
#[inline(always)]
fn byte_product<S: Simd>(a: i16x32<S>, b: i16x32<S>) -> i16x32<S> {
    const HALF: i16 = 128;
    let product = (a * b + HALF).cast_unsigned();
    // 1/255 = (1 + 1/256 + …)/256, and for a product of bytes two terms are enough.
    (product + (product >> 8)).cast_signed()
}

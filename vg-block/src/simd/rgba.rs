//! Colours in floats, a vector for each channel.
//!
//! ```text
//!    Pixels   │ A B G R │ A B G R │ …     ⇄     Rgba   │ R R … │ G G … │ B B … │ A A … │
//! ```
//!
//! With the channels apart, a formula for one pixel is also the code for sixteen, and needs no shuffles.

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};

/// An alpha up to this counts as none. Above it the reciprocal is far from overflowing.
const LEAST_ALPHA: f32 = 1e-12;

/// [`Colors`](crate::Colors) in registers.
#[derive(Clone, Copy, Debug)]
pub struct Rgba<S: Simd>(pub [f32x16<S>; 4]);

impl<S: Simd> Rgba<S> {
    /// One colour in every lane.
    #[inline(always)]
    pub fn splat(simd: S, [r, g, b, a]: [f32; 4]) -> Self {
        Self([r.simd_into(simd), g.simd_into(simd), b.simd_into(simd), a.simd_into(simd)])
    }

    /// The channels of [`Pixels`](crate::Pixels).
    #[inline(always)]
    pub fn unpack(words: u32x16<S>) -> Self {
        let bytes = [words & 255, (words >> 8) & 255, (words >> 16) & 255, words >> 24];
        let mut out = Self::splat(words.token(), [1.0 / 255.0; 4]);
        for (out, byte) in out.0.iter_mut().zip(bytes) {
            *out *= byte.cast_signed().to_float::<f32x16<S>>();
        }
        out
    }

    /// The nearest [`Pixels`](crate::Pixels) to channels that are within range.
    #[inline(always)]
    pub fn pack(self) -> u32x16<S> {
        let mut words = i32x16::splat(self.0[0].token(), 0);
        for (c, channel) in (0..).zip(self.0) {
            // The conversion truncates, so a half is added first.
            let byte: i32x16<S> = channel.mul_add(255.0, 0.5).to_int();
            words |= byte << (8 * c);
        }
        words.cast_unsigned()
    }

    /// The last channel.
    #[inline(always)]
    pub fn alpha(self) -> f32x16<S> {
        self.0[3]
    }

    /// Every channel times `factor`.
    #[inline(always)]
    pub fn scale(self, factor: f32x16<S>) -> Self {
        let [r, g, b, a] = self.0;
        Self([r * factor, g * factor, b * factor, a * factor])
    }

    /// `share` of the way to `other`.
    #[inline(always)]
    pub fn lerp(mut self, other: Self, share: f32x16<S>) -> Self {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = (other - *own).mul_add(share, *own);
        }
        self
    }

    /// Alpha clamped to 0 to 1, and colour to 0 to alpha if `premultiplied` or else to 1. NaN becomes 0.
    #[inline(always)]
    pub fn clamp(self, premultiplied: bool) -> Self {
        let [r, g, b, a] = self.0;
        let a = a.max_precise(0.0).min(1.0);
        let top = if premultiplied { a } else { f32x16::splat(a.token(), 1.0) };
        Self([r.max_precise(0.0).min(top), g.max_precise(0.0).min(top), b.max_precise(0.0).min(top), a])
    }

    /// Colour times alpha.
    #[inline(always)]
    pub fn premultiply(self) -> Self {
        let [r, g, b, a] = self.0;
        Self([r * a, g * a, b * a, a])
    }

    /// Colour over alpha, or black where there is no alpha.
    #[inline(always)]
    pub fn unpremultiply(self) -> Self {
        let [r, g, b, a] = self.0;
        let inverse = a.simd_gt(LEAST_ALPHA).select(a.recip(), f32x16::splat(a.token(), 0.0));
        Self([(r * inverse).min(1.0), (g * inverse).min(1.0), (b * inverse).min(1.0), a])
    }
}

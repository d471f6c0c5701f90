//! Between colour spaces, on vectors.
//!
//! The sRGB transfer function (section 3.4.2 of the specification) is a straight *toe* near black and a power curve
//! above it. Vectors have neither powers nor quick table look-ups, so the curve is a polynomial. The way back from
//! linear light is very steep near black, and is fitted in √x, where it is nearly straight.
//!
//! [`Encoding::convert`] is the same for one pixel.

use crate::{Encoding, color::LUMINANCE};
use fearless_simd::{f32x16, prelude::*};
use vg_block::simd::{Rgba, polynomial};

/// sRGB for each unit of light, along the toe.
const TOE_SLOPE: f32 = 12.92;

/// Where the toe ends, in sRGB and in linear light.
const SRGB_TOE_END: f32 = 0.039_28;
const LINEAR_TOE_END: f32 = 0.003_04;

/// What takes colours from one space to another.
pub trait ColorSpaces {
    /// Straight colour, taken from sRGB to linear light or back.
    fn transfer(self, to_linear: bool) -> Self;

    /// The same colours in another encoding.
    fn convert(self, from: Encoding, to: Encoding) -> Self;

    /// Each colour channel replaced by the three's weighted sum, which is luminance if they are linear.
    fn grey(self) -> Self;
}

impl<S: Simd> ColorSpaces for Rgba<S> {
    #[inline(always)]
    fn transfer(mut self, to_linear: bool) -> Self {
        for channel in &mut self.0[..3] {
            *channel = if to_linear { linear_from_srgb(*channel) } else { srgb_from_linear(*channel) };
        }
        self
    }

    #[inline(always)]
    fn convert(mut self, from: Encoding, to: Encoding) -> Self {
        if from == to {
            return self;
        }
        if from.premultiplied {
            self = self.unpremultiply();
        }
        if from.linear != to.linear {
            self = self.transfer(to.linear);
        }
        if to.premultiplied { self.premultiply() } else { self }
    }

    #[inline(always)]
    fn grey(self) -> Self {
        let [r, g, b, a] = self.0;
        let sum = r.mul_add(LUMINANCE[0], g.mul_add(LUMINANCE[1], b * LUMINANCE[2]));
        Self([sum, sum, sum, a])
    }
}

/// sRGB to linear: a minimax fit that is off by at most what 0.07 of an sRGB byte would change.
#[inline(always)]
fn linear_from_srgb<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    const FIT: [f32; 5] = [0.001_073, 0.028_658_3, 0.563_690_3, 0.517_759, -0.111_180_5];
    let curve = polynomial(x, FIT);
    x.simd_le(SRGB_TOE_END).select(x * (1.0 / TOE_SLOPE), curve)
}

/// Linear to sRGB: a minimax fit in √x that is off by at most 0.22 of a byte.
#[inline(always)]
fn srgb_from_linear<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    const FIT: [f32; 5] = [-0.037_414_9, 1.444_724_4, -0.923_900_3, 0.804_418_5, -0.287_827_7];
    let curve = polynomial(x.sqrt(), FIT);
    x.simd_le(LINEAR_TOE_END).select(x * TOE_SLOPE, curve)
}

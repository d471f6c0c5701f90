//! Spread modes, which *fold* a gradient's values into its ramp.

use fearless_simd::{f32x16, prelude::*};

/// The greatest float below 1.
const BELOW_ONE: f32 = 1.0f32.next_down();

/// What a ramp does outside 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Spread {
    /// Keeps its end colours.
    #[default]
    Pad,
    /// Starts again.
    Repeat,
    /// Runs back and forth.
    Reflect,
}

impl Spread {
    /// Brings values into the ramp. Padding needs no work, since the ramp's outer intervals are of constant colour.
    #[inline(always)]
    pub(crate) fn fold<S: Simd>(self, value: f32x16<S>) -> f32x16<S> {
        match self {
            Self::Pad => value,
            // A tiny negative value would round up to 1, which is past a hard stop there.
            Self::Repeat => (value - value.floor()).min(BELOW_ONE),
            // The distance from the nearest even number.
            Self::Reflect => (value * 0.5).round_ties_even().mul_add(-2.0, value).abs(),
        }
    }
}

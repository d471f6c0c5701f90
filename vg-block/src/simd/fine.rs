//! Pixels with more digits than bytes have, for paint that is faint.
//!
//! A *fine* channel is a byte with seven fraction bits, which is as much as a signed 16-bit lane holds. A block of
//! them is kept [spread](bytes::spread), and so takes the room of two blocks of bytes. Kernels that serve both depths
//! take a block as `[Pixels; N]`, where `N` is 1 for bytes and 2 for fine pixels.

use super::bytes::{self, Shares, Spread};
use super::{Rgba, q15};
use crate::Pixels;
use fearless_simd::{f32x16, i16x32, prelude::*, u32x16};

const FRACTION_BITS: u32 = 7;

/// The channel that stands for 1.
pub const ONE: u32 = 255 << FRACTION_BITS;

/// A block of fine pixels.
pub type FinePixels = [Pixels; 2];

/// The two words of one pixel, whose channels are from 0 to 1.
pub fn words(color: [f32; 4]) -> [u32; 2] {
    bytes::spread_words(color.map(to_fine))
}

/// The words for the far end of a [lerp](bytes::Lerp) from one colour to another.
///
/// The largest share is 2⁻¹⁵ short of 1, which would leave a way of 2¹⁴ or more one short of its end. So such an end is
/// set one further.
pub fn end_words(from: [f32; 4], to: [f32; 4]) -> [u32; 2] {
    let [from, to] = [from, to].map(|color| color.map(to_fine));
    bytes::spread_words(core::array::from_fn(|channel| to[channel] + (to[channel] - from[channel]) / (1 << 14)))
}

fn to_fine(channel: f32) -> i16 {
    (channel * ONE as f32 + 0.5) as i16
}

/// The channels of the words of a block, at either depth.
#[inline(always)]
pub fn channels<S: Simd, const N: usize>(words: [u32x16<S>; N]) -> Spread<S> {
    if N == 1 { bytes::spread(words[0]) } else { [words[0].bitcast(), words[N - 1].bitcast()] }
}

/// Stores the channels of a block, at either depth.
#[inline(always)]
pub fn store<S: Simd, const N: usize>(channels: Spread<S>, block: &mut [Pixels; N]) {
    if N == 1 {
        return block[0].store(bytes::join(channels));
    }
    block[0].store(channels[0].bitcast());
    block[N - 1].store(channels[1].bitcast());
}

/// A block of fine pixels in registers.
#[derive(Clone, Copy, Debug)]
pub struct Fine<S: Simd>(pub Spread<S>);

impl<S: Simd> Fine<S> {
    /// Reads a block.
    #[inline(always)]
    pub fn load(simd: S, [even, odd]: &FinePixels) -> Self {
        Self(channels([even.load(simd), odd.load(simd)]))
    }

    /// Each pixel's alpha.
    #[inline(always)]
    fn alpha(self) -> Shares<S> {
        let upper_halves = bytes::own_bytes(self.0[1].token()) + 0x0302_0302;
        let alpha = self.0[1].swizzle_dyn_within_blocks(upper_halves.to_bytes());
        // A 256th more takes 255·128 to the largest Q15 number.
        alpha + (alpha >> 8)
    }

    /// Colour times alpha.
    #[inline(always)]
    pub fn premultiply(self) -> Self {
        let [even, odd] = self.0;
        let alpha = self.alpha();
        let green: u32x16<S> = q15::product(odd, alpha).bitcast();
        Self([q15::product(even, alpha), ((green & 0xffff) | (odd.bitcast::<u32x16<S>>() & 0xffff_0000)).bitcast()])
    }

    /// A share of every channel. It is found as what the rest leaves, so that the whole share changes nothing.
    #[inline(always)]
    pub fn scale(self, shares: Shares<S>) -> Self {
        let [even, odd] = self.0;
        let rest = shares ^ q15::ONE;
        Self([even - q15::product(even, rest), odd - q15::product(odd, rest)])
    }

    /// s + (1 − α)·d on pixels of bytes, rounded only once.
    #[inline(always)]
    pub fn over(self, old: u32x16<S>) -> u32x16<S> {
        let kept = self.alpha() ^ q15::ONE;
        // A product with this drops the fraction, and rounds to nearest.
        let to_byte = i16x32::splat(old.token(), 1 << (15 - FRACTION_BITS));
        let mut channels = bytes::spread(old);
        for (channel, source) in channels.iter_mut().zip(self.0) {
            *channel = q15::product(source + q15::product(*channel << FRACTION_BITS, kept), to_byte);
        }
        bytes::join(channels)
    }

    /// The channels from 0 to 1.
    #[inline(always)]
    pub fn to_floats(self) -> Rgba<S> {
        let even: u32x16<S> = self.0[0].bitcast();
        let odd: u32x16<S> = self.0[1].bitcast();
        let mut out = Rgba::splat(even.token(), [1.0 / ONE as f32; 4]);
        for (out, channel) in out.0.iter_mut().zip([even & 0xffff, odd & 0xffff, even >> 16, odd >> 16]) {
            *out *= channel.cast_signed().to_float::<f32x16<S>>();
        }
        out
    }
}

//! Arithmetic on blocks of 8-bit pixels.
//!
//! No processor multiplies bytes, so the channels are [`spread`] over two vectors of 16-bit lanes and joined again:
//!
//! ```text
//!    │ A │ B │ G │ R │   ⇄   │ 0 B │ 0 R │  and  │ 0 A │ 0 G │
//! ```

use super::q15;
use crate::Alpha;
use fearless_simd::{f32x16, i16x32, i32x16, prelude::*, u8x16, u8x64, u16x32, u32x16};

/// Shuffle indices that give every byte the lowest byte of its own word.
#[inline(always)]
pub fn own_bytes<S: Simd>(simd: S) -> u32x16<S> {
    u32x16::block_splat([0, 0x0404_0404, 0x0808_0808, 0x0c0c_0c0c].simd_into(simd))
}

/// One byte of each word, copied to its other three.
#[inline(always)]
pub fn broadcast_byte<S: Simd>(words: u32x16<S>, byte: u32) -> u32x16<S> {
    words.swizzle_dyn_within_blocks((own_bytes(words.token()) + byte * 0x0101_0101).to_bytes())
}

/// Red and blue, then green and alpha, each widened to 16 bits.
pub type Spread<S> = [i16x32<S>; 2];

/// For each pixel, a number from 0 to 1 in [Q15](q15). It is in both halves of the word, to go with [`Spread`].
pub type Shares<S> = i16x32<S>;

/// Widens the channels of pixels.
#[inline(always)]
pub fn spread<S: Simd>(words: u32x16<S>) -> Spread<S> {
    let halves: u16x32<S> = words.bitcast();
    [(halves & 255).cast_signed(), (halves >> 8).cast_signed()]
}

/// The two words that hold a value for each channel of one pixel, in the lanes that [`spread`] puts that channel in.
#[inline]
pub fn spread_words(channels: [i16; 4]) -> [u32; 2] {
    let [red, green, blue, alpha] = channels.map(|channel| u32::from(channel.cast_unsigned()));
    [red | blue << 16, green | alpha << 16]
}

/// Undoes [`spread`].
#[inline(always)]
pub fn join<S: Simd>([even, odd]: Spread<S>) -> u32x16<S> {
    (even | (odd << 8)).bitcast()
}

/// Undoes [`spread`] for unsigned values that are 256 times too large.
#[inline(always)]
pub fn join_high<S: Simd>([even, odd]: Spread<S>) -> u32x16<S> {
    ((even.cast_unsigned() >> 8) | (odd.cast_unsigned() & 0xff00)).bitcast()
}

/// `value` times `rate`, which is from 0 to [`q15::ONE`].
#[inline(always)]
pub fn shares<S: Simd>(value: f32x16<S>, rate: f32x16<S>) -> Shares<S> {
    // Adding 2²³ leaves it rounded in the low bits of the float, from where it is copied to the upper half.
    let bits = value.mul_add(rate, 8_388_608.0).to_bits();
    ((bits & 0xffff) | (bits << 16)).bitcast()
}

/// Bytes from 0 to 255, each of which fills its word.
#[inline(always)]
pub fn byte_shares<S: Simd>(bytes: u32x16<S>) -> Shares<S> {
    // A byte twice over is 257 times itself, and 255·257 is the largest 16-bit number.
    (bytes.bitcast::<u16x32<S>>() >> 1).cast_signed()
}

/// The way from one pixel to another.
#[derive(Clone, Copy, Debug)]
pub struct Lerp<S: Simd> {
    from: Spread<S>,
    slope: Spread<S>,
}

impl<S: Simd> Lerp<S> {
    /// Does the part of the work that does not depend on the share.
    #[inline(always)]
    pub fn new(from: Spread<S>, to: Spread<S>) -> Self {
        Self { from, slope: [to[0] - from[0], to[1] - from[1]] }
    }

    /// The lerps of other pixels, which `bytes` picks within each four.
    #[inline(always)]
    pub fn shuffled(&self, bytes: u8x64<S>) -> Self {
        let ([a, b], [c, d]) = (self.from, self.slope);
        Self {
            from: [a.swizzle_dyn_within_blocks(bytes), b.swizzle_dyn_within_blocks(bytes)],
            slope: [c.swizzle_dyn_within_blocks(bytes), d.swizzle_dyn_within_blocks(bytes)],
        }
    }

    /// That share of the way, rounded to nearest.
    #[inline(always)]
    pub fn at(&self, shares: Shares<S>) -> Spread<S> {
        [self.from[0] + q15::product(self.slope[0], shares), self.from[1] + q15::product(self.slope[1], shares)]
    }
}

/// A share of the way from one pixel to another.
#[inline(always)]
pub fn lerp<S: Simd>(from: u32x16<S>, to: u32x16<S>, shares: Shares<S>) -> u32x16<S> {
    join(Lerp::new(spread(from), spread(to)).at(shares))
}

/// A share of every channel, rounded to nearest.
#[inline(always)]
pub fn scale<S: Simd>(words: u32x16<S>, shares: Shares<S>) -> u32x16<S> {
    let [even, odd] = spread(words);
    join([q15::product(even, shares), q15::product(odd, shares)])
}

/// Each pixel's alpha.
#[inline(always)]
pub fn alpha<S: Simd>(words: u32x16<S>) -> Shares<S> {
    byte_shares(broadcast_byte(words, 3))
}

/// Colour times alpha.
#[inline(always)]
pub fn premultiply<S: Simd>(words: u32x16<S>) -> u32x16<S> {
    scale(words | 0xff00_0000, alpha(words))
}

/// Colour times 255 over alpha, rounded to nearest and halves up. Colour above alpha counts as alpha.
#[inline(always)]
pub fn unpremultiply<S: Simd>(words: u32x16<S>) -> u32x16<S> {
    // A quotient that is not a half is at least 1/510 from one, which is far more than the floats' error.
    const ROUNDING: f32 = 0.5 + 1.0 / 1024.0;
    let words: u32x16<S> = words.to_bytes().min(broadcast_byte(words, 3).to_bytes()).bitcast();
    let alphas = (words >> 24).cast_signed().to_float::<f32x16<S>>();
    let factors = f32x16::splat(words.token(), 255.0) / alphas.max(1.0);
    let mut quotients = words & 0xff00_0000;
    for shift in [0, 8, 16] {
        let channel = ((words >> shift) & 255).cast_signed().to_float::<f32x16<S>>();
        quotients |= channel.mul_add(factors, ROUNDING).to_int::<i32x16<S>>().cast_unsigned() << shift;
    }
    quotients
}

/// Coverage under a mask, rounded to nearest.
#[inline(always)]
pub fn coverage_product<S: Simd>(simd: S, coverage: &Alpha, mask: &Alpha) -> Alpha {
    let (low, high) = u8x16::load_array_ref(simd, coverage).widening_mul(u8x16::load_array_ref(simd, mask));
    let product = low.combine(high) + 128;
    // Adding a 256th of itself makes the division by 256 one by 255.
    let (low, high) = ((product + (product >> 8)) >> 8).split();
    low.relaxed_narrow(high).to_array()
}

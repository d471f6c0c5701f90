//! The lerp by coverage in linear light, for opaque sRGB pixels of 8 bits.
//!
//! Each channel of the two pixels is paired in one word, so that both go to linear light together in 16-bit
//! arithmetic, and one dot product with the two weights mixes them:
//!
//! ```text
//!    │ new │ old │  ──to linear──▶  │ L(new) │ L(old) │  · │ c │ 255 − c │  ──√, polynomial──▶  byte
//! ```
//!
//! Before rounding, the result is within 0.43 of a byte of the exact one. So no coverage gives the old pixel, and full
//! coverage the new, with no need to test for either.
//!
//! Each step waits for the one before, and a processor cannot look far enough ahead to find other work meanwhile. So
//! the lerp comes in two halves, and [`Edges`] does the first for many blocks before it does the second.

use fearless_simd::{f32x16, i16x32, prelude::*, u16x32, u32x16};
use vg_block::simd::{polynomial, q15::high_product};
use vg_image::{LANES, Pixels};

/// The slope of the transfer function's straight part, for a byte in the upper half of 16 bits and with 16 fraction
/// bits. It is the largest round number that keeps white within an `i16`.
const TOE_SLOPE: u16 = 2540;

/// What white is in linear light at that slope, which for the true function is 1/12.92.
const WHITE: f32 = TOE_SLOPE as f32 / 256.0 * 255.0 * 12.92;

/// The byte at which the straight part ends: 0.03928·255, rounded.
const TOE_END: f32 = 10.0;

/// Floats from here to twice this are whole numbers, and have what they exceed it by in their lowest bits.
const WHOLE: f32 = 8_388_608.0;

/// Red, green and blue of a block, in 255ths of [`to_linear`]'s unit.
type Light<S> = [f32x16<S>; 3];

/// Moves the colour of `old` towards that of `new` by `coverage`, which each word holds in all four of its bytes.
/// The alpha is that of `new`.
#[inline(always)]
pub(crate) fn lerp<S: Simd>(old: u32x16<S>, new: u32x16<S>, coverage: u32x16<S>) -> u32x16<S> {
    encode(mix(old, new, coverage), new)
}

#[inline(always)]
fn mix<S: Simd>(old: u32x16<S>, new: u32x16<S>, coverage: u32x16<S>) -> Light<S> {
    let weights: i16x32<S> = ((coverage & 0x00ff_00ff) ^ 0xff).bitcast();
    let red_green: u16x32<S> = ((old & 0xffff) | (new << 16)).bitcast();
    let blue_alpha: u16x32<S> = ((old >> 16) | (new & 0xffff_0000)).bitcast();
    [
        mix_channel(red_green << 8, weights),
        mix_channel(red_green & 0xff00, weights),
        mix_channel(blue_alpha << 8, weights),
    ]
}

/// Takes pairs of bytes, each in the upper half of 16 bits.
#[inline(always)]
fn mix_channel<S: Simd>(pairs: u16x32<S>, weights: i16x32<S>) -> f32x16<S> {
    to_linear(pairs).cast_signed().pairwise_dot_product(weights).to_float()
}

/// Pixels with the colour of `light` and the alpha of `pixels`.
#[inline(always)]
fn encode<S: Simd>([red, green, blue]: Light<S>, pixels: u32x16<S>) -> u32x16<S> {
    // The shifts drop the exponents of green and blue.
    (to_srgb(red) & 0xff) | (to_srgb(green) << 8) | (to_srgb(blue) << 16) | (pixels & 0xff00_0000)
}

/// The most blocks whose lerp is under way.
const MOST_PENDING: usize = 16;

/// Blocks whose lerp is half done. It is empty between draws.
#[derive(Clone, Debug, Default)]
#[repr(C, align(64))]
pub struct Edges {
    lights: [[[f32; LANES]; 3]; MOST_PENDING],
    places: [u32; MOST_PENDING],
    count: usize,
}

impl Edges {
    /// Begins the lerp of the block at `place`, which must hold `new` by the time that it is finished.
    #[inline(always)]
    pub(crate) fn begin<S: Simd>(&mut self, place: usize, old: u32x16<S>, new: u32x16<S>, coverage: u32x16<S>) {
        debug_assert!(!self.is_full());
        let slot = self.count % MOST_PENDING;
        for (channel, light) in self.lights[slot].iter_mut().zip(mix(old, new, coverage)) {
            light.store_array(channel);
        }
        self.places[slot] = place as u32;
        self.count += 1;
    }

    #[inline(always)]
    pub(crate) fn is_full(&self) -> bool {
        self.count == MOST_PENDING
    }

    /// Finishes every lerp that was begun. Several loops call it, so it is kept out of line.
    #[inline(never)]
    pub(crate) fn finish<S: Simd>(&mut self, simd: S, blocks: &mut [Pixels]) {
        let count = std::mem::take(&mut self.count);
        simd.vectorize(
            #[inline(always)]
            || {
                for ([red, green, blue], &place) in self.lights.iter().zip(&self.places).take(count) {
                    let block = &mut blocks[place as usize];
                    let light = [(*red).simd_into(simd), (*green).simd_into(simd), (*blue).simd_into(simd)];
                    block.store(encode(light, block.load(simd)));
                }
            },
        );
    }
}

/// The straight part, plus a minimax fit of what the curve adds to it from 9½ on.
#[inline(always)]
fn to_linear<S: Simd>(bytes: u16x32<S>) -> u16x32<S> {
    let constant = |value: u16| u16x32::splat(bytes.token(), value);
    let past_toe = bytes.saturating_sub(constant(9 * 256 + 128));
    let cubic_term = constant(17_760) - high_product(past_toe, constant(4108));
    let square_term = constant(19_601) + high_product(past_toe, cubic_term);
    high_product(bytes, constant(TOE_SLOPE)) + high_product(high_product(past_toe, past_toe), square_term)
}

/// Takes a channel of [`Light`], and gives the bits of [`WHOLE`] plus the byte.
#[inline(always)]
fn to_srgb<S: Simd>(light: f32x16<S>) -> u32x16<S> {
    // A minimax fit in the root of light from 0 to 1. Its constant was held to a whole number, so that adding `WHOLE`
    // to it loses nothing.
    const FIT: [f32; 5] = [-10.0, 374.536_96, -259.328_04, 239.519_91, -89.970_01];
    const SQUARE: f32 = 1.0 / (255.0 * WHITE);
    const ROOT: f32 = 3.463_631e-4;
    const _: () = assert!((ROOT * ROOT / SQUARE - 1.0).abs() < 1e-6);
    let scaled = [FIT[0] + WHOLE, FIT[1] * ROOT, FIT[2] * SQUARE, FIT[3] * SQUARE * ROOT, FIT[4] * SQUARE * SQUARE];
    let curve = polynomial(light.sqrt(), scaled);
    let toe = light.mul_add(255.0 * 12.92 * SQUARE, WHOLE);

    // The fit lies below the straight part, so the greater of the two is right once that part is cut off at its end.
    // Positive floats order as their bits do, and more of a processor's units can compare those.
    toe.to_bits().min((WHOLE + TOE_END).to_bits()).max(curve.to_bits())
}

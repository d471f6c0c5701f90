//! Ramps of up to four intervals, which are most. Each value of an interval is a table of four words, so it fits the
//! 16 bytes within which every processor can shuffle, and each pixel looks up its own with no search and no branch.
//!
//! ```text
//!    table     │ interval 0 │ interval 1 │ interval 2 │ interval 3 │
//!    places    │  0  1  2  3│  4  5  6  7│  8  9 10 11│ 12 13 14 15│
//! ```
//!
//! One comparison for each start gives a pixel the places of its interval. The same places then pick its start, its
//! rate and its colours.
//!
//! The colours are those of any other ramp, bit for bit.

use super::interval::{self, Depths, Interval, of_depth};
use fearless_simd::{f32x16, prelude::*, u8x64, u32x16};
use std::array::from_fn;
use vg_block::simd::{bytes, fine};
use vg_image::Pixels;

const MOST_INTERVALS: usize = 4;

/// The places of the first word of a table, and what takes them to the next word.
const FIRST_WORD: u32 = 0x0302_0100;
const NEXT_WORD: u32 = 0x0404_0404;

/// An interval with this rate is only a few floats long, and its end may not give the whole share.
const STEEP_RATE: f32 = 1e6;

/// One word for each interval.
type Table = [u32; MOST_INTERVALS];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ShortRamp {
    count: usize,
    /// Values are clamped to these.
    least: f32,
    most: f32,
    /// Infinite where there is no interval.
    starts: [f32; MOST_INTERVALS],
    /// In Q15 for each unit of value.
    rates: [f32; MOST_INTERVALS],
    /// The colours at the intervals' two ends.
    from: Depths<Table>,
    to: Depths<Table>,
}

impl ShortRamp {
    /// `None` if there are too many. The first and the last of `all` are of constant colour.
    pub(super) fn new(mut all: &[Interval]) -> Option<Self> {
        debug_assert!(all.len() >= 2 && all[0].rate == 0.0 && all[all.len() - 1].rate == 0.0);
        // Unless there is a hard stop at an end, clamping the value does what the interval beyond it does.
        let mut least = all[0].start;
        let mut most = interval::HIGHEST;
        if let [before, first, ..] = all
            && before.colors[1] == first.colors[0]
        {
            least = first.start;
            all = &all[1..];
        }
        if let [.., last, after] = all
            && last.colors[1] == after.colors[0]
            && last.rate < STEEP_RATE
        {
            most = after.start;
            all = &all[..all.len() - 1];
        }
        let column = |value: fn(&Interval) -> u32, unused: u32| from_fn(|i| all.get(i).map_or(unused, value));
        let colors = |end: usize| from_fn(|word| from_fn(|i| all.get(i).map_or(0, |one| one.words[end][word])));
        (all.len() <= MOST_INTERVALS).then(|| Self {
            count: all.len(),
            least,
            most,
            starts: column(|interval| interval.start.to_bits(), f32::INFINITY.to_bits()).map(f32::from_bits),
            rates: column(|interval| interval.q15_rate().to_bits(), 0).map(f32::from_bits),
            from: colors(0),
            to: colors(1),
        })
    }

    /// Replaces the bits of folded values with their colours.
    #[inline(always)]
    pub(super) fn values_to_pixels<S: Simd, const N: usize>(&self, simd: S, blocks: &mut [[Pixels; N]]) {
        match self.count {
            ..=2 => self.with_intervals::<S, N, 2>(simd, blocks),
            _ => self.with_intervals::<S, N, MOST_INTERVALS>(simd, blocks),
        }
    }

    /// The loop for at most `COUNT` intervals.
    #[inline(always)]
    fn with_intervals<S: Simd, const N: usize, const COUNT: usize>(&self, simd: S, blocks: &mut [[Pixels; N]]) {
        debug_assert!(self.count <= COUNT);
        let starts = f32x16::block_splat(self.starts.simd_into(simd));
        let rates = f32x16::block_splat(self.rates.simd_into(simd));
        let lerps = bytes::Lerp::new(channels::<S, N>(simd, &self.from), channels::<S, N>(simd, &self.to));
        for block in blocks {
            let value = clamp(block[0].load(simd).bitcast(), self.least, self.most);
            let own = self.interval_bytes::<S, COUNT>(value);
            let offset = value - starts.swizzle_dyn_within_blocks(own);
            let shares = bytes::shares(offset, rates.swizzle_dyn_within_blocks(own));
            fine::store(lerps.shuffled(own).at(shares), block);
        }
    }

    /// For each value, the places of the four bytes of its interval's word in a table.
    #[inline(always)]
    fn interval_bytes<S: Simd, const COUNT: usize>(&self, value: f32x16<S>) -> u8x64<S> {
        let places = |interval: usize| u32x16::splat(value.token(), FIRST_WORD + NEXT_WORD * interval as u32);
        let mut own = places(0);
        for interval in 1..COUNT {
            own = value.simd_ge(self.starts[interval]).select(places(interval), own);
        }
        own.to_bytes()
    }
}

/// The channels of a table of colours, in every 16 bytes.
#[inline(always)]
fn channels<S: Simd, const N: usize>(simd: S, tables: &Depths<Table>) -> bytes::Spread<S> {
    let mut words = [u32x16::splat(simd, 0); N];
    for (words, table) in words.iter_mut().zip(of_depth::<_, N>(tables)) {
        *words = u32x16::block_splat(table.simd_into(simd));
    }
    fine::channels(words)
}

/// Clamps values, and makes NaN the least.
#[inline(always)]
fn clamp<S: Simd>(value: f32x16<S>, least: f32, most: f32) -> f32x16<S> {
    // On x86 the plain maximum gives its second operand for NaN, and the precise one takes three instructions.
    let is_x86 = cfg!(any(target_arch = "x86", target_arch = "x86_64"));
    if is_x86 { value.max(least) } else { value.max_precise(least) }.min(most)
}

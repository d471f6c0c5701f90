//! Ramps of up to four intervals, which are most. Each value of an interval is a table of four words, so it fits the
//! 16 bytes within which every processor can shuffle, and each pixel looks up its own with no search and no branch.
//!
//! The colours are those of any other ramp, bit for bit.

use super::Interval;
use fearless_simd::{f32x16, prelude::*, u8x64, u32x16};
use vg_block::simd::{bytes, q15};
use vg_image::Pixels;

const MOST_INTERVALS: usize = 4;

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
    from: Table,
    to: Table,
}

impl ShortRamp {
    /// `None` if there are too many. The first and the last of `all` are of constant colour.
    pub(super) fn new(mut all: &[Interval]) -> Option<Self> {
        // Unless there is a hard stop at an end, clamping the value does what the interval beyond it does.
        let mut least = all[0].start;
        let mut most = 2.0;
        if let [before, first, ..] = all
            && before.words[1] == first.words[0]
        {
            least = first.start;
            all = &all[1..];
        }
        // In an interval that is far shorter than any ramp needs, the end may not give the whole share.
        if let [.., last, after] = all
            && last.words[1] == after.words[0]
            && last.rate < 1e6
        {
            most = after.start;
            all = &all[..all.len() - 1];
        }
        let column =
            |value: fn(&Interval) -> u32, unused: u32| std::array::from_fn(|i| all.get(i).map_or(unused, value));
        (all.len() <= MOST_INTERVALS).then(|| Self {
            count: all.len(),
            least,
            most,
            starts: column(|interval| interval.start.to_bits(), f32::INFINITY.to_bits()).map(f32::from_bits),
            rates: column(|interval| (interval.rate * f32::from(q15::ONE)).to_bits(), 0).map(f32::from_bits),
            from: column(|interval| interval.words[0], 0),
            to: column(|interval| interval.words[1], 0),
        })
    }

    /// As [`super::Ramp::values_to_pixels`].
    #[inline(always)]
    pub(super) fn values_to_pixels<S: Simd>(&self, simd: S, blocks: &mut [Pixels]) {
        match self.count {
            ..=2 => self.with_intervals::<S, 2>(simd, blocks),
            _ => self.with_intervals::<S, MOST_INTERVALS>(simd, blocks),
        }
    }

    #[inline(always)]
    fn with_intervals<S: Simd, const N: usize>(&self, simd: S, blocks: &mut [Pixels]) {
        let starts = f32x16::block_splat(self.starts.simd_into(simd));
        let rates = f32x16::block_splat(self.rates.simd_into(simd));
        let from = u32x16::block_splat(self.from.simd_into(simd));
        let to = u32x16::block_splat(self.to.simd_into(simd));
        let lerps = bytes::Lerp::new(bytes::spread(from), bytes::spread(to));
        for block in blocks {
            let value = clamp(block.load(simd).bitcast(), self.least, self.most);
            let own = self.interval_bytes::<S, N>(value);
            let offset = value - starts.swizzle_dyn_within_blocks(own);
            let shares = bytes::shares(offset, rates.swizzle_dyn_within_blocks(own));
            block.store(bytes::join(lerps.shuffled(own).at(shares)));
        }
    }

    /// For each value, the places of the four bytes of its interval's word in a table.
    #[inline(always)]
    fn interval_bytes<S: Simd, const N: usize>(&self, value: f32x16<S>) -> u8x64<S> {
        let places = |interval: usize| u32x16::splat(value.token(), 0x0302_0100 + 0x0404_0404 * interval as u32);
        let mut own = places(0);
        for interval in 1..N {
            own = value.simd_ge(self.starts[interval]).select(places(interval), own);
        }
        own.to_bytes()
    }
}

/// Clamps values, and makes NaN the least.
#[inline(always)]
fn clamp<S: Simd>(value: f32x16<S>, least: f32, most: f32) -> f32x16<S> {
    // On x86 the plain maximum gives its second operand for NaN, and the precise one takes three instructions.
    let is_x86 = cfg!(any(target_arch = "x86", target_arch = "x86_64"));
    if is_x86 { value.max(least) } else { value.max_precise(least) }.min(most)
}

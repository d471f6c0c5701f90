//! Ramps of up to four intervals, which are most. Each value of an interval is a table of four words, so it fits the
//! 16 bytes within which every processor can shuffle, and each pixel looks up its own with no search and no branch.
//!
//! The colours are those of any other ramp, bit for bit.

use super::Interval;
use fearless_simd::{f32x16, prelude::*, u8x64, u32x16};
use vg_image::{Pixels, kernels};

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
    /// In 256ths for each unit of value.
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
            rates: column(|interval| (interval.rate * 256.0).to_bits(), 0).map(f32::from_bits),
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
        let lerps = kernels::Lerp::new(from, to);
        for block in blocks {
            // A value that is NaN fails the comparison.
            let value: f32x16<S> = block.load(simd).bitcast();
            let value = value.simd_gt(self.least).select(value, f32x16::splat(simd, self.least)).min(self.most);
            let own = self.interval_bytes::<S, N>(value);
            let offset = value - starts.swizzle_dyn_within_blocks(own);
            block.store(lerps.shuffled(own).at(kernels::share(offset, rates.swizzle_dyn_within_blocks(own))));
        }
    }

    /// For each value, the places of the four bytes of its interval's word in a table.
    #[inline(always)]
    fn interval_bytes<S: Simd, const N: usize>(&self, value: f32x16<S>) -> u8x64<S> {
        let mut places = u32x16::splat(value.token(), 0x0302_0100);
        for &start in &self.starts[1..N] {
            places += value.simd_ge(start).to_vector().cast_unsigned() & 0x0404_0404;
        }
        places.to_bytes()
    }
}

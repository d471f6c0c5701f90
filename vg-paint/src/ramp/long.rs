//! Ramps of any number of intervals, in integers.
//!
//! Neighbouring blocks mostly fall in one interval, so that one is kept in registers, and a block that lies wholly in
//! it costs one lerp. In any other block, each pixel takes the start, rate and colours of every interval that it
//! reaches, in order, and so ends with its own. Both ways then do the same arithmetic, and give the same bits.

use super::interval::{self, Interval, splat};
use fearless_simd::{f32x16, prelude::*};
use vg_block::simd::bytes::{self, Spread};
use vg_block::simd::{fine, q15};
use vg_image::{LANES, Pixels};

/// Trying each of so many intervals is quicker than finding out which are needed.
const FEW_INTERVALS: usize = 8;

/// One interval, ready for pixels that all fall in it.
struct Current<S: Simd> {
    /// The values that it holds: from `low` up to, but not including, `high`.
    low: f32x16<S>,
    high: f32x16<S>,
    start: f32x16<S>,
    /// In Q15 for each unit of value.
    rate: f32x16<S>,
    lerp: bytes::Lerp<S>,
}

impl<S: Simd> Current<S> {
    #[inline(always)]
    fn new<const N: usize>(simd: S, intervals: &[Interval], index: usize) -> Self {
        let interval = &intervals[index];
        let low = if index == 0 { f32::MIN } else { interval.start };
        let high = intervals.get(index + 1).map_or(f32::MAX, |next| next.start);
        let from = fine::channels(splat::<S, N>(simd, &interval.words[0]));
        let to = fine::channels(splat::<S, N>(simd, &interval.words[1]));
        Self {
            low: f32x16::splat(simd, low),
            high: f32x16::splat(simd, high),
            start: f32x16::splat(simd, interval.start),
            rate: f32x16::splat(simd, interval.q15_rate()),
            lerp: bytes::Lerp::new(from, to),
        }
    }

    /// It holds no NaN, so its values need no clamping.
    #[inline(always)]
    fn holds(&self, value: f32x16<S>) -> bool {
        (value.simd_ge(self.low) & value.simd_lt(self.high)).all_true()
    }

    #[inline(always)]
    fn channels(&self, value: f32x16<S>) -> Spread<S> {
        self.lerp.at(bytes::shares(value - self.start, self.rate))
    }
}

/// Replaces the bits of folded values with their colours.
#[inline(always)]
pub(super) fn values_to_pixels<S: Simd, const N: usize>(simd: S, intervals: &[Interval], blocks: &mut [[Pixels; N]]) {
    let mut current = Current::new::<N>(simd, intervals, 0);
    for block in blocks {
        let value: f32x16<S> = block[0].load(simd).bitcast();
        let channels =
            if current.holds(value) { current.channels(value) } else { search::<S, N>(intervals, value, &mut current) };
        fine::store(channels, block);
    }
}

/// The colours of any values. The last pixel's interval becomes `current`, since the next block lies beside it.
#[inline(always)]
fn search<S: Simd, const N: usize>(intervals: &[Interval], value: f32x16<S>, current: &mut Current<S>) -> Spread<S> {
    let simd = value.token();
    let value = interval::clamp(value);
    let candidates =
        if intervals.len() <= FEW_INTERVALS { 0..intervals.len() } else { interval::spanned(intervals, value) };

    // Every pixel reaches the first candidate, so what these begin as does not matter.
    debug_assert!(value.simd_ge(intervals[candidates.start].start).all_true());
    let mut ends = [[value.to_bits(); N]; 2];
    let mut start = value;
    let mut rate = value;
    let mut reached_by_last = candidates.start;
    for interval in &intervals[candidates] {
        let reached = value.simd_ge(interval.start);
        for (end, own) in ends.iter_mut().zip(&interval.words) {
            for (words, own) in end.iter_mut().zip(splat::<S, N>(simd, own)) {
                *words = reached.select(own, *words);
            }
        }
        start = reached.select(f32x16::splat(simd, interval.start), start);
        rate = reached.select(f32x16::splat(simd, interval.rate), rate);
        reached_by_last += (reached.to_bitmask() >> (LANES - 1)) as usize;
    }
    *current = Current::new::<N>(simd, intervals, reached_by_last - 1);
    let lerp = bytes::Lerp::new(fine::channels(ends[0]), fine::channels(ends[1]));
    lerp.at(bytes::shares(value - start, rate * f32::from(q15::ONE)))
}

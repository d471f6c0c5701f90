//! A ramp as intervals of value, which lie end to end from [`LOWEST`] on.
//!
//! ```text
//!    stops              A          B C         D
//!    values    −1       0.1        0.5         0.8       2
//!    intervals  ├─ A ───┼─ A to B ──┼─ C to D ──┼─── D ───┤
//! ```
//!
//! The first and the last are of constant colour. Two stops at one offset, a *hard stop*, have no interval between
//! them. A value belongs to the last interval whose start it has reached.

use fearless_simd::{f32x16, prelude::*, u32x16};
use std::ops::Range;
use vg_block::simd::{Rgba, fine, q15};
use vg_geom::memory::{Fallible, room_for};
use vg_image::{Color, Encoding};

/// Values are clamped to these, which are well clear of every stop.
const LOWEST: f32 = -1.0;
pub(super) const HIGHEST: f32 = 2.0;

/// Keeps the rate of the shortest interval finite, even in Q15.
const HIGHEST_RATE: f32 = 1e30;

/// The part of a ramp from one stop to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The first value that it holds. The first interval also holds all that are lower.
    pub start: f32,
    /// One over its length, or zero if its colour is constant.
    pub rate: f32,
    /// The colours at its ends, premultiplied if the ramp is.
    pub colors: [[f32; 4]; 2],
    /// The same as pixels.
    pub(super) words: [Depths<u32>; 2],
}

/// Something for each word of a pixel at both depths: the one of bytes, and then the two of a [fine] pixel.
pub(super) type Depths<T> = [T; 3];

/// Those of the depth whose pixels have `N` words.
#[inline(always)]
pub(super) fn of_depth<T: Copy, const N: usize>(all: &Depths<T>) -> [T; N] {
    *all[N - 1..].first_chunk().expect("a pixel has one word or two")
}

/// The words of one pixel, for all of a block.
#[inline(always)]
pub(super) fn splat<S: Simd, const N: usize>(simd: S, all: &Depths<u32>) -> [u32x16<S>; N] {
    let mut vectors = [u32x16::splat(simd, 0); N];
    for (vector, word) in vectors.iter_mut().zip(of_depth::<_, N>(all)) {
        *vector = u32x16::splat(simd, word);
    }
    vectors
}

impl Interval {
    fn new(start: f32, rate: f32, ends: [Color; 2], premultiplied: bool) -> Self {
        let colors = ends.map(|color| color.encoded(Encoding { linear: false, premultiplied }));
        let [from, to] = colors;
        let words = [(from, fine::words(from)), (to, fine::end_words(from, to))]
            .map(|(color, [even, odd])| [u32::from_le_bytes(color.map(|v| (v * 255.0 + 0.5) as u8)), even, odd]);
        Self { start, rate, colors, words }
    }

    /// The share of the way across, in Q15, for each unit of value.
    #[inline(always)]
    pub(super) fn q15_rate(&self) -> f32 {
        self.rate * f32::from(q15::ONE)
    }

    /// The colours of values. Those outside the interval get that of its nearer end.
    #[inline(always)]
    pub(super) fn color_at<S: Simd>(&self, value: f32x16<S>) -> Rgba<S> {
        let share = ((value - self.start) * self.rate).max_precise(0.0).min(1.0);
        let from = Rgba::splat(value.token(), self.colors[0]);
        let to = Rgba::splat(value.token(), self.colors[1]);
        from.lerp(to, share)
    }
}

/// The intervals of one or more stops, which are in order and within 0 to 1.
pub(super) fn between(stops: &[(f32, Color)], premultiplied: bool) -> Fallible<Vec<Interval>> {
    let (_, first_color) = stops[0];
    let mut intervals = room_for(stops.len() + 1)?;
    intervals.push(Interval::new(LOWEST, 0.0, [first_color; 2], premultiplied));
    for (&(start, from), &(end, to)) in stops.iter().zip(&stops[1..]) {
        if start < end {
            let rate = (end - start).recip().min(HIGHEST_RATE);
            intervals.push(Interval::new(start, rate, [from, to], premultiplied));
        }
    }
    let (last_offset, last_color) = stops[stops.len() - 1];
    intervals.push(Interval::new(last_offset, 0.0, [last_color; 2], premultiplied));
    debug_assert!(intervals.is_sorted_by(|a, b| a.start < b.start));
    Ok(intervals)
}

/// Brings infinities in, and makes NaN the lowest value.
#[inline(always)]
pub(super) fn clamp<S: Simd>(value: f32x16<S>) -> f32x16<S> {
    value.max_precise(LOWEST).min(HIGHEST)
}

/// The intervals from that of the least of some [clamped](clamp) values to that of the greatest.
#[inline(always)]
pub(super) fn spanned<S: Simd>(intervals: &[Interval], value: f32x16<S>) -> Range<usize> {
    let low = value.reduce_min();
    let high = value.reduce_max();
    debug_assert!(LOWEST <= low && high <= HIGHEST);
    let first = intervals[1..].partition_point(|interval| interval.start <= low);
    let more = intervals[first + 1..].iter().take_while(|interval| interval.start <= high).count();
    first..first + 1 + more
}

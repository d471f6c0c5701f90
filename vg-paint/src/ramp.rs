//! Colour ramps. There is no table: each pixel finds its own pair of stops, so a hard stop is sharp at any scale.

mod short;

use fearless_simd::{f32x16, prelude::*, u32x16};
use short::ShortRamp;
use std::{ops::Range, sync::Arc};
use vg_block::simd::{Rgba, bytes, q15};
use vg_image::{Color, Encoding, Pixels};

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
    /// Brings values into the ramp.
    #[inline(always)]
    pub(crate) fn fold<S: Simd>(self, value: f32x16<S>) -> f32x16<S> {
        match self {
            Self::Pad => value,
            // A tiny negative value would round up to 1, which is past a hard stop there.
            Self::Repeat => (value - value.floor()).min(0.999_999_94),
            Self::Reflect => ((value * 0.5).round_ties_even().mul_add(-2.0, value)).abs(),
        }
    }
}

/// The part of a ramp from one stop to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The first value that it holds. The first interval also holds all that are lower.
    pub start: f32,
    /// One over its length, or zero if its colour is constant.
    pub rate: f32,
    /// The colours at its ends, premultiplied if the ramp is.
    pub colors: [[f32; 4]; 2],
    words: [u32; 2],
}

/// Maps a gradient's value to a colour (section 9.3.3 of the specification). Clones share their stops.
#[derive(Clone, Debug, PartialEq)]
pub struct Ramp {
    intervals: Arc<[Interval]>,
    /// The same again, if there are few.
    short: Option<ShortRamp>,
    spread: Spread,
    premultiplied: bool,
}

const FEW_INTERVALS: usize = 8;

/// One interval, ready for pixels that all fall in it. Neighbouring blocks mostly do.
struct Current<S: Simd> {
    /// The values that it holds: from `low` up to, but not including, `high`.
    low: f32x16<S>,
    high: f32x16<S>,
    start: f32x16<S>,
    /// In Q15 for each unit of value.
    rate: f32x16<S>,
    lerp: bytes::Lerp<S>,
}

impl Ramp {
    /// A ramp through stops of offset and colour, interpolated with premultiplied alpha, as in OpenVG.
    ///
    /// Stops outside 0 to 1 are ignored. If none is left, or any is out of order, it runs from black to white.
    pub fn new(stops: impl IntoIterator<Item = (f32, Color)>) -> Self {
        Self::build(stops.into_iter(), true)
    }

    /// As [`Self::new`], but colour and alpha are interpolated apart, as in SVG.
    pub fn straight(stops: impl IntoIterator<Item = (f32, Color)>) -> Self {
        Self::build(stops.into_iter(), false)
    }

    /// Sets what happens outside 0 to 1.
    pub fn with_spread(self, spread: Spread) -> Self {
        Self { spread, ..self }
    }

    fn build(stops: impl Iterator<Item = (f32, Color)>, premultiplied: bool) -> Self {
        let mut stops: Vec<_> = stops.filter(|(offset, _)| !offset.is_nan()).collect();
        let in_order = stops.is_sorted_by_key(|&(offset, _)| offset);
        stops.retain(|(offset, _)| (0.0..=1.0).contains(offset));
        if stops.is_empty() || !in_order {
            stops = vec![(0.0, Color::BLACK), (1.0, Color::WHITE)];
        }
        // With one alpha throughout, the two ways agree and the premultiplied one is cheaper.
        let premultiplied = premultiplied || stops.iter().all(|(_, color)| color.alpha == stops[0].1.alpha);
        let interval = |start: f32, rate: f32, ends: [Color; 2]| {
            let colors = ends.map(|color| color.encoded(Encoding { linear: false, premultiplied }));
            Interval {
                start,
                rate,
                colors,
                words: colors.map(|c| u32::from_le_bytes(c.map(|v| (v * 255.0 + 0.5) as u8))),
            }
        };
        let (first, last) = (stops[0], stops[stops.len() - 1]);
        let mut intervals = vec![interval(-1.0, 0.0, [first.1; 2])];
        for pair in stops.windows(2).filter(|pair| pair[0].0 < pair[1].0) {
            intervals.push(interval(pair[0].0, (pair[1].0 - pair[0].0).recip().min(1e30), [pair[0].1, pair[1].1]));
        }
        intervals.push(interval(last.0, 0.0, [last.1; 2]));
        Self { short: ShortRamp::new(&intervals), intervals: intervals.into(), spread: Spread::Pad, premultiplied }
    }

    /// The intervals in order, the spread, and whether the intervals' colours are premultiplied.
    #[doc(hidden)]
    pub fn parts(&self) -> (&Arc<[Interval]>, Spread, bool) {
        (&self.intervals, self.spread, self.premultiplied)
    }

    /// The values, with infinities and NaN brought in, and the intervals that they may fall in.
    #[inline(always)]
    fn reach<S: Simd>(&self, value: f32x16<S>) -> (f32x16<S>, Range<usize>) {
        let value = value.max_precise(-1.0).min(2.0);
        let (low, high) = (value.reduce_min(), value.reduce_max());
        let first = self.intervals[1..].partition_point(|interval| interval.start <= low);
        (value, first..first + 1 + self.intervals[first + 1..].iter().take_while(|i| i.start <= high).count())
    }

    #[inline(always)]
    pub(crate) fn colors<S: Simd>(&self, value: f32x16<S>) -> Rgba<S> {
        let (simd, (value, reach)) = (value.token(), self.reach(self.spread.fold(value)));
        let mut color = Rgba::splat(simd, [0.0; 4]);
        for (i, interval) in self.intervals[reach].iter().enumerate() {
            let share = ((value - interval.start) * interval.rate).max_precise(0.0).min(1.0);
            let own = Rgba::splat(simd, interval.colors[0]).lerp(Rgba::splat(simd, interval.colors[1]), share);
            let reached = value.simd_ge(interval.start);
            for (channel, own) in color.0.iter_mut().zip(own.0) {
                *channel = if i == 0 { own } else { reached.select(own, *channel) };
            }
        }
        if self.premultiplied { color } else { color.premultiply() }
    }

    #[inline(always)]
    fn current<S: Simd>(&self, simd: S, index: usize) -> Current<S> {
        let Interval { start, rate, words: [from, to], .. } = self.intervals[index];
        Current {
            low: f32x16::splat(simd, if index == 0 { f32::MIN } else { start }),
            high: f32x16::splat(simd, self.intervals.get(index + 1).map_or(f32::MAX, |next| next.start)),
            start: f32x16::splat(simd, start),
            rate: f32x16::splat(simd, rate * f32::from(q15::ONE)),
            lerp: bytes::Lerp::new(bytes::spread(u32x16::splat(simd, from)), bytes::spread(u32x16::splat(simd, to))),
        }
    }

    /// Replaces the bits of folded values with their colours, to within 2 of 255, and straight if the ramp is.
    #[inline(always)]
    pub(crate) fn values_to_pixels<S: Simd>(&self, simd: S, blocks: &mut [Pixels]) {
        if let Some(short) = &self.short {
            return short.values_to_pixels(simd, blocks);
        }
        let mut current = self.current(simd, 0);
        for block in blocks {
            block.store(self.pixels(block.load(simd).bitcast(), &mut current));
        }
    }

    /// `current` saves time and has no effect on the result.
    #[inline(always)]
    fn pixels<S: Simd>(&self, value: f32x16<S>, current: &mut Current<S>) -> u32x16<S> {
        let simd = value.token();
        if (value.simd_ge(current.low) & value.simd_lt(current.high)).all_true() {
            bytes::join(current.lerp.at(bytes::shares(value - current.start, current.rate)))
        } else {
            // Trying every interval of a short ramp is quicker than finding out which are needed.
            let (value, reach) = match self.intervals.len() {
                count @ ..=FEW_INTERVALS => (value.max_precise(-1.0).min(2.0), 0..count),
                _ => self.reach(value),
            };
            let (mut from, mut to, mut start, mut rate) = (value.to_bits(), value.to_bits(), value, value);
            let mut passed = reach.start;
            for interval in &self.intervals[reach] {
                let reached = value.simd_ge(interval.start);
                from = reached.select(u32x16::splat(simd, interval.words[0]), from);
                to = reached.select(u32x16::splat(simd, interval.words[1]), to);
                start = reached.select(f32x16::splat(simd, interval.start), start);
                rate = reached.select(f32x16::splat(simd, interval.rate), rate);
                passed += (reached.to_bitmask() >> 15) as usize;
            }
            // The next block lies beside this one's last pixel.
            *current = self.current(simd, passed - 1);
            let (offset, rate) = (value - start, rate * f32::from(q15::ONE));
            bytes::lerp(from, to, bytes::shares(offset, rate))
        }
    }
}

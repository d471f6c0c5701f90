//! Lengths along curves and paths.

use crate::{Element, Point, Segment, Step, Vec2, steps};
use alloc::vec::Vec;

/// The length of a curve up to each of `N` equal steps of its parameter.
#[derive(Clone, Debug)]
pub struct ArcLength<const N: usize> {
    segment: Segment,
    lengths: [f64; N],
}

/// Three-point Gauss–Legendre quadrature of the speed.
#[inline]
fn length_between(segment: &Segment, from: f64, to: f64) -> f64 {
    let (middle, half) = ((from + to) / 2.0, (to - from) / 2.0);
    let speed = |x: f64| segment.velocity(middle + half * x).hypot();
    half * (5.0 * (speed(-0.774_596_669_241_483_4) + speed(0.774_596_669_241_483_4)) + 8.0 * speed(0.0)) / 9.0
}

impl<const N: usize> ArcLength<N> {
    const STEP: f64 = 1.0 / N as f64;

    /// Measures `segment`.
    pub fn new(segment: Segment) -> Self {
        let mut lengths = [(segment.end() - segment.start()).hypot(); N];
        if !matches!(segment, Segment::Line(_)) {
            let mut sum = 0.0;
            for (i, length) in lengths.iter_mut().enumerate() {
                sum += length_between(&segment, i as f64 * Self::STEP, (i + 1) as f64 * Self::STEP);
                *length = sum;
            }
        }
        Self { segment, lengths }
    }

    /// The whole length.
    pub fn total(&self) -> f64 {
        self.lengths[N - 1]
    }

    /// The parameter at `distance` from the start.
    pub fn parameter(&self, distance: f64) -> f64 {
        if distance <= 0.0 {
            return 0.0;
        } else if distance >= self.total() {
            return 1.0;
        } else if let Segment::Line(_) = self.segment {
            return distance / self.total();
        }
        let i = self.lengths.partition_point(|&length| length < distance).min(N - 1);
        let before = if i == 0 { 0.0 } else { self.lengths[i - 1] };
        let (from, wanted, span) = (i as f64 * Self::STEP, distance - before, self.lengths[i] - before);
        // Newton's method, falling back on bisection where the curve nearly stops.
        let (mut low, mut high, mut t) = (from, from + Self::STEP, from + Self::STEP * wanted / span);
        for _ in 0..16 {
            let excess = length_between(&self.segment, from, t) - wanted;
            (low, high) = if excess > 0.0 { (low, t) } else { (t, high) };
            let next = t - excess / self.segment.velocity(t).hypot();
            t = if (low..=high).contains(&next) { next } else { (low + high) / 2.0 };
            if t == next && excess.abs() < span * 2e-3 {
                break;
            }
        }
        t
    }
}

/// A point on a path and the direction of travel there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Station {
    /// The position.
    pub point: Point,
    /// The direction, of unit length. At a corner it is the one in which the path arrives.
    pub tangent: Vec2,
}

/// Answers how long a path is and where it is after a given distance. Moves add no length.
#[derive(Clone, Debug, Default)]
pub struct Measure {
    /// Segments that have a length, each with the distance to its end.
    segments: Vec<(Segment, f64)>,
    /// Where a path of no length lies. One of nothing but moves lies at (0, 0).
    origin: Point,
}

/// Enough steps for a relative error of 10⁻⁵ on a curve with a cusp; smooth curves do far better.
type Precise = ArcLength<64>;

impl Measure {
    /// Measures `path`.
    pub fn new(path: impl IntoIterator<Item: Into<Element>>) -> Self {
        let (mut measure, mut drawn) = (Self::default(), false);
        steps(path, |step| {
            if let Step::Segment(segment) = step {
                if !core::mem::replace(&mut drawn, true) {
                    measure.origin = segment.start();
                }
                measure.push(segment);
            }
        });
        measure
    }

    pub(crate) fn push(&mut self, segment: Segment) {
        let length = Precise::new(segment).total();
        if length != 0.0 {
            self.segments.push((segment, self.length() + length));
        }
    }

    /// The length of the path.
    pub fn length(&self) -> f64 {
        self.segments.last().map_or(0.0, |&(_, end)| end)
    }

    /// The place at `distance`, which is clamped to the path. A path of no length points along x.
    pub fn at(&self, distance: f64) -> Station {
        let index = self.segments.partition_point(|&(_, end)| end < distance);
        let Some(&(segment, end)) = self.segments.get(index).or(self.segments.last()) else {
            return Station { point: self.origin, tangent: Vec2::new(1.0, 0.0) };
        };
        let table = Precise::new(segment);
        let t = if distance <= 0.0 { 0.0 } else { table.parameter(table.total() - (end - distance)) };
        Station { point: segment.at(t), tangent: segment.tangent(t).unwrap_or(Vec2::new(1.0, 0.0)) }
    }
}

//! Lengths along curves and paths.
//!
//! A curve's length is the integral of its speed, which has no closed form. It is summed over equal steps of the
//! parameter by Gauss–Legendre quadrature, and the running sums are kept. To go back from a distance to a parameter, a
//! binary search of the sums finds the step, and Newton's method the place within it.

use crate::memory::{Fallible, room_for};
use crate::{Element, Point, Segment, Step, Vec2, steps};
use alloc::vec::Vec;

/// The outer nodes of three-point Gauss–Legendre quadrature lie at ±√(3/5). Their weight is 5/9, the middle one's 8/9.
const GAUSS_NODE: f64 = 0.774_596_669_241_483_4;

/// Newton's method stops once it starts a round within this share of a step's length. The round squares the error.
const NEWTON_TOLERANCE: f64 = 2e-3;

/// Even by bisection alone, this many rounds come within 2⁻¹⁶ of a step.
const MOST_ROUNDS: usize = 16;

/// The direction of a path that has none.
const ALONG_X: Vec2 = Vec2::new(1.0, 0.0);

/// Converts distances along one segment to values of its parameter. For a whole path, see [`Measure`].
///
/// It holds the length up to each of `N` equal steps of the parameter. More steps are more precise and take longer;
/// there must be at least one.
#[derive(Clone, Debug)]
pub struct ArcLength<const N: usize> {
    segment: Segment,
    /// For a line, each is the whole length.
    lengths: [f64; N],
}

/// The length between two parameters, by three-point Gauss–Legendre quadrature of the speed.
#[inline]
fn length_between(segment: &Segment, from: f64, to: f64) -> f64 {
    let middle = (from + to) / 2.0;
    let half = (to - from) / 2.0;
    let speed = |x: f64| segment.velocity(middle + half * x).hypot();
    half * (5.0 * (speed(-GAUSS_NODE) + speed(GAUSS_NODE)) + 8.0 * speed(0.0)) / 9.0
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

    /// The parameter at `distance` from the start, which is clamped to the segment.
    pub fn parameter(&self, distance: f64) -> f64 {
        if distance <= 0.0 {
            return 0.0;
        } else if distance >= self.total() {
            return 1.0;
        } else if let Segment::Line(_) = self.segment {
            return distance / self.total();
        }
        let step = self.lengths.partition_point(|&length| length < distance).min(N - 1);
        let before = if step == 0 { 0.0 } else { self.lengths[step - 1] };
        self.parameter_in_step(step as f64 * Self::STEP, distance - before, self.lengths[step] - before)
    }

    /// The parameter at `distance` into the step that starts at the parameter `from` and is `step_length` long.
    #[inline]
    fn parameter_in_step(&self, from: f64, distance: f64, step_length: f64) -> f64 {
        // Newton's method, falling back on bisection where the curve nearly stops. The answer stays in `low..=high`.
        let mut low = from;
        let mut high = from + Self::STEP;
        let mut t = from + Self::STEP * distance / step_length;
        for _ in 0..MOST_ROUNDS {
            let excess = length_between(&self.segment, from, t) - distance;
            if excess > 0.0 {
                high = t;
            } else {
                low = t;
            }
            let newton = t - excess / self.segment.velocity(t).hypot();
            t = if (low..=high).contains(&newton) { newton } else { (low + high) / 2.0 };
            if t == newton && excess.abs() < step_length * NEWTON_TOLERANCE {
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
        Self::default().along(path)
    }

    /// An empty measure that needs no more memory for a path of so many `elements`.
    pub(crate) fn with_room(elements: usize) -> Fallible<Self> {
        Ok(Self { segments: room_for(elements)?, origin: Point::ZERO })
    }

    /// The bytes that it has allocated.
    pub(crate) fn memory(&self) -> usize {
        self.segments.capacity() * size_of::<(Segment, f64)>()
    }

    /// Fills an empty measure.
    pub(crate) fn along(mut self, path: impl IntoIterator<Item: Into<Element>>) -> Self {
        debug_assert!(self.segments.is_empty());
        let mut is_first = true;
        steps(path, |step| {
            if let Step::Segment(segment) = step {
                if is_first {
                    self.origin = segment.start();
                    is_first = false;
                }
                self.push(segment);
            }
        });
        self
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
            return Station { point: self.origin, tangent: ALONG_X };
        };
        let table = Precise::new(segment);
        // Counted back from the segment's end, so that the path's own length gives a parameter of exactly 1.
        let t = if distance <= 0.0 { 0.0 } else { table.parameter(table.total() - (end - distance)) };
        Station { point: segment.at(t), tangent: segment.tangent(t).unwrap_or(ALONG_X) }
    }
}

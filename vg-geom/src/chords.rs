//! The chords of a curve over equal steps of its parameter.
//!
//! Over a step h a chord sags by up to h²/8 times the curve's second derivative P″, and on average by h²/12 times it.
//! If the chords' ends lie on the curve, all of that is on one side, and a round shape loses area. *Balanced* chords
//! move each inner vertex the other way, by δ·P″:
//!
//! ```text
//!         ..●..               ____●____
//!      .·  ╱ ╲  ·.           ╱ .·   ·. ╲
//!     ·  ╱     ╲  ·         ╱·         ·╲
//!    ●╱           ╲●       ●             ●
//!      on the curve           balanced
//! ```
//!
//! The two ends stay, so n chords have n − 1 vertices to make up for them all: δ = h²/12 · n/(n − 1). The area is then
//! right, and the largest error is smaller too. The moved vertices are still within the hull of the control points.
//!
//! Every sum pairs a term with its mirror image, so a curve and its reverse give the same points bit for bit.

#[cfg(not(feature = "std"))]
use crate::Float;
use crate::{Point, Rect, Segment, path::hull};

/// The most chords that are made at once.
pub(crate) const MOST_CHORDS: usize = 32;

/// A cubic Bézier curve that is to be replaced by chords.
#[derive(Clone, Copy, Debug)]
pub struct Chords {
    controls: [Point; 4],
    /// From 1 to [`MOST_CHORDS`].
    count: usize,
    balanced: bool,
}

impl Chords {
    /// The fewest chords that stay within `tolerance`, unless that is more than [`MOST_CHORDS`].
    #[inline(always)]
    pub(crate) fn new(controls: [Point; 4], tolerance: f64, balanced: bool) -> Option<Self> {
        // With one chord the sag is this. With n it is n² times smaller.
        let sag = Segment::Cubic(controls).sag();
        let ratio = sag / tolerance;
        let bound = if balanced {
            // A vertex is off by ⅔·sag/(n(n − 1)), and the chord next to an end by a little more. Solve for n.
            let bound = 0.5 + (0.25 + 0.7 * ratio).sqrt();
            // One chord cannot be balanced, so it must be so flat that the area it loses does not count.
            let is_flat = (ratio <= 1.0) & (1024.0 * sag * sag <= (controls[3] - controls[0]).hypot2());
            if is_flat { 0.0 } else { bound }
        } else {
            ratio.sqrt()
        };
        (bound < MOST_CHORDS as f64).then_some(Self { controls, count: bound as u8 as usize + 1, balanced })
    }

    /// The last point.
    #[inline(always)]
    pub(crate) fn end(&self) -> Point {
        self.controls[3]
    }

    /// A rectangle around all points.
    #[inline(always)]
    pub(crate) fn hull(&self) -> Rect {
        hull(self.controls[0], &self.controls[1..])
    }

    /// The number of points between the two ends.
    #[inline(always)]
    pub(crate) fn inner_count(&self) -> usize {
        self.count - 1
    }

    /// The points between the two ends.
    pub(crate) fn inner_points(&self) -> impl Iterator<Item = Point> {
        let (middle, [half_span, first, second]) = self.about_middle();
        (1..self.count).map(move |step| {
            let [along, toward_first, toward_second] = weights(step, self.count, self.balanced);
            middle + (half_span * along + (first * toward_first + second * toward_second))
        })
    }

    /// The x and y of [`Self::inner_points`] in single precision, from the `8·group`-th on. Where a point is not a
    /// number it is infinite.
    #[inline(always)]
    pub(crate) fn inner_eight(&self, group: usize) -> ([f32; 8], [f32; 8]) {
        let [along, toward_first, toward_second] =
            &WEIGHTS[usize::from(self.balanced)][group % GROUPS][self.inner_count() % MOST_CHORDS];
        let (middle, [half_span, first, second]) = self.about_middle();
        // Plain arrays, which the baseline vectors of any processor serve without a call. They give the same bits on
        // all, and nothing is fused, which would round the two mirrored terms differently.
        let axis = |middle: f64, half_span: f64, first: f64, second: f64| {
            core::array::from_fn(|i| {
                let bend = toward_first[i] * first as f32 + toward_second[i] * second as f32;
                no_nan(along[i] * half_span as f32 + bend + middle as f32)
            })
        };
        (axis(middle.x, half_span.x, first.x, second.x), axis(middle.y, half_span.y, first.y, second.y))
    }

    /// The point halfway between the ends, and from there the end and the two control points. In this form rounding
    /// follows the curve's size and not its place, and a coordinate that does not vary stays exact.
    #[inline(always)]
    fn about_middle(&self) -> (Point, [crate::Vec2; 3]) {
        let [start, first, second, end] = self.controls;
        let middle = start.midpoint(end);
        (middle, [(end - start) * 0.5, first - middle, second - middle])
    }
}

/// The factors of the three vectors of [`Chords::about_middle`] after `step` of `count` steps.
#[inline(always)]
const fn weights(step: usize, count: usize, balanced: bool) -> [f64; 3] {
    let n = count as f64;
    let t = step as f64 / n;
    let s = (count - step) as f64 / n;
    // The Bernstein polynomials, each less δ times its second derivative.
    let six_delta = if balanced { 0.5 / (n * (n - 1.0)) } else { 0.0 };
    let start = s * s * s - six_delta * s;
    let end = t * t * t - six_delta * t;
    let first = 3.0 * (s * t) * s - six_delta * (t - 2.0 * s);
    let second = 3.0 * (s * t) * t - six_delta * (s - 2.0 * t);
    [end - start, first, second]
}

const GROUPS: usize = MOST_CHORDS / 8;

/// The three [`weights`] of eight steps.
type WeightVectors = [[f32; 8]; 3];

/// By whether they are balanced, by group of eight steps, and by the number of inner points.
static WEIGHTS: [[[WeightVectors; MOST_CHORDS]; GROUPS]; 2] = [weight_table(false), weight_table(true)];

const fn weight_table(balanced: bool) -> [[WeightVectors; MOST_CHORDS]; GROUPS] {
    let mut table = [[[[0.0; 8]; 3]; MOST_CHORDS]; GROUPS];
    let mut entry = 0;
    while entry < MOST_CHORDS * MOST_CHORDS {
        let (inner_count, index) = (entry / MOST_CHORDS, entry % MOST_CHORDS);
        if index < inner_count {
            let [along, first, second] = weights(index + 1, inner_count + 1, balanced);
            let vectors = &mut table[index / 8][inner_count];
            vectors[0][index % 8] = along as f32;
            vectors[1][index % 8] = first as f32;
            vectors[2][index % 8] = second as f32;
        }
        entry += 1;
    }
    table
}

/// NaN would pass for the end of an outline's polygon, so it becomes infinity.
#[inline(always)]
pub(crate) fn no_nan(value: f32) -> f32 {
    if value < f32::INFINITY { value } else { f32::INFINITY }
}

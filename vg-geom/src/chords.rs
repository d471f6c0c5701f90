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

use crate::{Point, Rect, path::hull, segment::cubic_sag_squared};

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
    /// About the fewest chords that stay within `tolerance`, unless that is more than [`MOST_CHORDS`].
    #[inline(always)]
    pub(crate) fn new(controls: [Point; 4], tolerance: f64, balanced: bool) -> Option<Self> {
        // With one chord the sag is this. With n it is n² times smaller.
        let sag_squared = cubic_sag_squared(controls);
        let ratio_squared = sag_squared * (1.0 / (tolerance * tolerance));
        // NaN has higher bits than any number, and so falls past the table's end.
        let entry = ratio_squared.to_bits().saturating_sub(1f64.to_bits()) >> (52 - STEP_BITS);
        let count = usize::from(*COUNTS[usize::from(balanced)].get(entry as usize)?);

        // One chord cannot be balanced, so it must be so flat that the area it loses does not count.
        let is_flat = !balanced | (1024.0 * sag_squared <= (controls[3] - controls[0]).hypot2());
        let count = count - usize::from(is_flat & (ratio_squared <= 1.0));
        (count <= MOST_CHORDS).then_some(Self { controls, count, balanced })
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

    /// Writes the x and y of [`Self::inner_points`] in single precision, [`LANES`] at a time.
    #[inline(always)]
    pub(crate) fn write_inner_points(&self, xs: &mut [[f32; LANES]], ys: &mut [[f32; LANES]]) {
        let (middle, [half_span, first, second]) = self.about_middle();
        let across = [middle.x, half_span.x, first.x, second.x].map(|value| value as f32);
        let up = [middle.y, half_span.y, first.y, second.y].map(|value| value as f32);
        let table = &WEIGHTS[usize::from(self.balanced)][self.inner_count() % MOST_CHORDS];
        for (group, ((x, y), [along, toward_first, toward_second])) in xs.iter_mut().zip(ys).zip(table).enumerate() {
            // Plain arrays, which the baseline vectors of any processor serve without a call. They give the same bits
            // on all, and nothing is fused, which would round the two mirrored terms differently.
            let axis = |[middle, half_span, first, second]: [f32; 4]| {
                core::array::from_fn(|i| {
                    along[i] * half_span + (toward_first[i] * first + toward_second[i] * second) + middle
                })
            };
            *x = axis(across);
            *y = axis(up);
            if (group + 1) * LANES >= self.inner_count() {
                break;
            }
        }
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

/// The points that are worked out together.
const LANES: usize = 4;
const GROUPS: usize = MOST_CHORDS / LANES;

/// The three [`weights`] of a group of steps.
type WeightVectors = [[f32; LANES]; 3];

/// By whether they are balanced, by the number of inner points, and by group.
static WEIGHTS: [[[WeightVectors; GROUPS]; MOST_CHORDS]; 2] = [weight_table(false), weight_table(true)];

const fn weight_table(balanced: bool) -> [[WeightVectors; GROUPS]; MOST_CHORDS] {
    let mut table = [[[[0.0; LANES]; 3]; GROUPS]; MOST_CHORDS];
    let mut entry = 0;
    while entry < MOST_CHORDS * MOST_CHORDS {
        let (inner_count, index) = (entry / MOST_CHORDS, entry % MOST_CHORDS);
        if index < inner_count {
            let [along, first, second] = weights(index + 1, inner_count + 1, balanced);
            let vectors = &mut table[inner_count][index / LANES];
            vectors[0][index % LANES] = along as f32;
            vectors[1][index % LANES] = first as f32;
            vectors[2][index % LANES] = second as f32;
        }
        entry += 1;
    }
    table
}

/// The entries of [`COUNTS`] for each doubling. A count goes with the fourth root, so it is at most 2% too large.
const STEP_BITS: u32 = 4;

/// The doublings that [`COUNTS`] spans from 1 on, which is more than [`MOST_CHORDS`] can serve.
const DOUBLINGS: usize = 23;

/// The chords that a curve needs whose (sag/tolerance)² is at least 1, by the leading bits of that number. A table
/// spares two square roots, for which all that follows would have to wait. The second is for balanced chords.
static COUNTS: [[u8; DOUBLINGS << STEP_BITS]; 2] = [count_table(false), count_table(true)];

const fn count_table(balanced: bool) -> [u8; DOUBLINGS << STEP_BITS] {
    let mut table = [0; _];
    let mut count = 2;
    let mut index = 0;
    while index < table.len() {
        // The most that falls in this entry.
        let square = f64::from_bits(1f64.to_bits() + ((index as u64 + 1) << (52 - STEP_BITS)));
        // The sag, in tolerances, that so many chords can serve. A balanced vertex is off by ⅔·sag/(n(n − 1)), and the
        // chord next to an end by a little more.
        let n = count as f64;
        let served = if balanced { n * (n - 1.0) / 0.7 } else { n * n };
        if square > served * served {
            count += 1;
        } else {
            table[index] = count;
            index += 1;
        }
    }
    table
}

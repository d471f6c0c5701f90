//! Quick proofs that an outline does not overlap itself, so that its signed area is its true area.
//!
//! Each costs less than looking for contested pixels would. Convex shapes are star-shaped, area charts monotone, and
//! most others [`disjoint`]. A proof that is wrong through rounding overlooks only a sliver as thin as that rounding.

mod disjoint;

pub(crate) use disjoint::Prover;

use fearless_simd::{Level, dispatch, f32x8, i32x8, prelude::*};
use vg_geom::{Coordinates, Point, Rect};

/// Whether `outline`, which has these `bounds`, is known to hold only one step of winding.
#[inline]
pub(crate) fn is_simple(level: Level, mut outline: Coordinates<'_>, bounds: Rect, prover: &mut Prover) -> bool {
    // Some programs end every path with a move, which leaves a polygon of one point.
    if outline.len > 3 && outline.xs[outline.len - 3].is_nan() {
        outline.len -= 2;
    }
    dispatch!(level, simd => is_star_shaped(simd, outline, bounds.center()))
        || dispatch!(level, simd => prover.is_disjoint(simd, outline, bounds))
        || is_monotone(outline)
}

/// Whether the outline goes round some point exactly once, and never turns back. Every ray from that point then meets
/// it once.
#[inline(always)]
fn is_star_shaped<S: Simd>(simd: S, Coordinates { xs, ys, len, .. }: Coordinates<'_>, middle: Point) -> bool {
    // The middle of the bounds lies on a right triangle's edge, so it is moved towards three vertices.
    let lines = len.saturating_sub(2);
    let pick = |values: &[f32], middle: f64| {
        (values[0] + values[lines / 3] + values[2 * lines / 3]) * (1.0 / 6.0) + middle as f32 * 0.5
    };
    let centre = (pick(xs, middle.x), pick(ys, middle.y));

    // A mask's lanes are −1 where it holds, so these count down.
    let mut laps = i32x8::splat(simd, 0);
    let (mut all_left, mut all_right) = (true, true);
    for first in (0..lines).step_by(8) {
        let x0 = f32x8::from_slice(simd, &xs[first..][..8]) - centre.0;
        let y0 = f32x8::from_slice(simd, &ys[first..][..8]) - centre.1;
        let x1 = f32x8::from_slice(simd, &xs[first + 1..][..8]) - centre.0;
        let y1 = f32x8::from_slice(simd, &ys[first + 1..][..8]) - centre.1;
        let turn = x0 * y1 - y0 * x1;
        // The NaN between two polygons passes none of these tests.
        let is_padding = i32x8::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7]).simd_ge((lines - first) as i32);
        let is_neutral = is_padding | (turn.simd_eq(0.0) & (x0 * x1 + y0 * y1).simd_gt(0.0));
        all_left &= (is_neutral | turn.simd_gt(0.0)).all_true();
        all_right &= (is_neutral | turn.simd_lt(0.0)).all_true();
        if !(all_left || all_right) {
            return false;
        }
        laps += (y0.simd_le(0.0) & y1.simd_gt(0.0)).to_vector();
    }
    laps.reduce_sum() == -1
}

/// The least number of lines for which [`is_monotone`] saves more than it costs.
const LONG: usize = 64;

/// Whether the outline runs along x one way and then back, with one of the two chains nowhere above the other.
fn is_monotone(Coordinates { xs, ys, len, .. }: Coordinates<'_>) -> bool {
    if len < LONG {
        return false;
    }
    // The NaN between two polygons ends a chain early, and so fails the proof.
    let points = len - 1;
    let direction = if xs[..points].iter().find(|&&x| x != xs[0]).is_some_and(|&x| x < xs[0]) { -1.0 } else { 1.0 };
    let chain_end = |start: usize, direction: f32| {
        start + xs[start..points].windows(2).take_while(|x| x[0] * direction <= x[1] * direction).count()
    };
    let turn = chain_end(0, direction);
    if chain_end(turn, -direction) != points - 1 {
        return false;
    }

    // Between two vertices the gap is linear, so it is enough to look at each vertex of either chain.
    let vertex = |index: usize| (xs[index] * direction, ys[index]);
    let (mut is_above, mut is_below) = (false, false);
    let (mut out, mut back) = (0, points - 1);
    while out + 1 < back {
        let takes_outward = out < turn && (back == turn || vertex(out + 1).0 <= vertex(back - 1).0);
        let height = if takes_outward {
            out += 1;
            height_over(vertex(out), vertex(back), vertex(back.saturating_sub(1).max(turn)))
        } else {
            back -= 1;
            -height_over(vertex(back), vertex(out), vertex((out + 1).min(turn)))
        };
        is_above |= height > 0.0;
        is_below |= height < 0.0;
    }
    !(is_above && is_below)
}

/// A number with the sign of how far `point` lies above the line from `left` to `right`. Over an upright line it is
/// that of the height above `left`, where the other chain has got to.
#[inline(always)]
fn height_over(point: (f32, f32), left: (f32, f32), right: (f32, f32)) -> f32 {
    if left.0 == right.0 {
        return point.1 - left.1;
    }
    (point.1 - left.1) * (right.0 - left.0) - (right.1 - left.1) * (point.0 - left.0)
}

//! The cells of each kind of patch, as `shaders/patches.wgsl` reads them. Each holds two pairs of floats.
//!
//! ```text
//!                    cell 0          cell 1                     cell 2                         cell 3
//!    fill triangle   a, b            c
//!    fill curve      start, end      first leg, last leg        middle leg, (weight, reversed)
//!    stroke line     start, end      tangent
//!    stroke curve    start, end      first leg, last leg        middle leg, (weight, 0)        end tangents
//!    wedge           centre, from    to, (turn, 1 + cos turn)
//! ```
//!
//! A *leg* is a side of the control polygon. Legs keep the direction of a short curve where points would lose it.

use super::frame::Frame;
use crate::device::arena::{Cell, floats};
use vg_geom::{Point, Segment, Vec2};

fn pair(a: Vec2, b: Vec2) -> Cell {
    floats([a.x, a.y, b.x, b.y].map(|v| v as f32))
}

pub(super) fn fill_triangle(frame: &Frame, corners: [Point; 3]) -> [Cell; 2] {
    let [a, b, c] = corners.map(|corner| frame.point(corner));
    [pair(a, b), pair(c, Vec2::ZERO)]
}

/// `reversed` tells that the path runs along `curve` backwards. A weight of zero stands for a cubic.
pub(super) fn fill_curve(frame: &Frame, curve: &Segment, reversed: bool) -> [Cell; 3] {
    debug_assert!(!matches!(curve, Segment::Line(_)));
    let points = curve.points();
    let leg = |index: usize| (points[index + 1] - points[index]) / frame.unit;
    let (middle_leg, weight) = match *curve {
        Segment::Conic(_, weight) => (Vec2::ZERO, weight),
        _ => (leg(1), 0.0),
    };
    [
        pair(frame.point(curve.start()), frame.point(curve.end())),
        pair(leg(0), leg(points.len() - 2)),
        pair(middle_leg, Vec2::new(weight, f64::from(u8::from(reversed)))),
    ]
}

pub(super) fn stroke_line(frame: &Frame, [start, end]: [Point; 2], tangent: Vec2) -> [Cell; 2] {
    [pair(frame.point(start), frame.point(end)), pair(tangent, Vec2::ZERO)]
}

pub(super) fn stroke_curve(frame: &Frame, curve: &Segment, [first, last]: [Vec2; 2]) -> [Cell; 4] {
    let [ends, legs, rest] = fill_curve(frame, curve, false);
    [ends, legs, rest, pair(first, last)]
}

/// What lies between two radii of the pen, given as unit vectors that are `turn` radians apart.
pub(super) fn wedge(frame: &Frame, center: Point, [from, to]: [Vec2; 2], turn: f64) -> [Cell; 2] {
    // This sets a miter's length. Taken from the sum, it stays precise where the cosine is nearly −1.
    let one_plus_cos = (from + to).hypot2() / 2.0;
    [pair(frame.point(center), from), pair(to, Vec2::new(turn, one_plus_cos))]
}

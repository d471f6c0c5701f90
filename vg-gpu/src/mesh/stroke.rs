//! A stroke's patches: a body for each segment, and a *wedge* of the pen for each join, cap and cusp.
//!
//! ```text
//!         ╭─┬───────────────┬─╮
//!     cap │ ●━━━━ body ━━━━━●─┤ join      A wedge lies between two radii of the pen.
//!         ╰─┴─────────────┬─╂─┤
//!                         │ ┃ │
//! ```
//!
//! The stroke is the area that the pen sweeps, which is the union of these patches; they may overlap. Neighbours hold
//! the same point and the same tangent bit for bit, so no sample falls between them.
//!
//! The shader takes equal steps of a curve's parameter. They suit a pen of any width only if the tangent turns at an
//! even rate, so a curve is halved until it does. Towards a cusp it never does, and there the pen turns on the spot.

use super::frame::Frame;
use super::patch;
use super::runs::{Kind, Mesh, RunSorter, sag};
use crate::device::arena::Arena;
use crate::error::Result;
use std::f64::consts::PI;
use vg_geom::{Point, Segment, Vec2};
use vg_stroke::Piece;

/// How often a curve is halved on the way to a cusp.
const MOST_HALVINGS: u32 = 16;

/// A curve that is smaller than this share of its distance from the origin has too few bits left to be halved.
const LEAST_RELATIVE_SIZE: f64 = 1e-12;

/// A smaller change of tangent than this, in radians, is rounding noise.
const NOISE: f64 = 1e-6;

/// The equal steps of the parameter over which a curve's turning is measured.
const PROBES: u8 = 8;

/// A curve turns evenly if its fastest rate is at most this many times its mean.
const MOST_UNEVENNESS: f64 = 2.5;

/// It also does if it turns by less than this, in radians, in every probe.
const NEARLY_STRAIGHT: f64 = 0.005;

/// The tangent of the angle by which two legs of a control polygon may be more than a right angle apart.
const PAST_RIGHT_ANGLE: f64 = 0.1;

pub(crate) struct StrokeBuilder {
    sorter: RunSorter,
    /// Where the subpath began, and its tangent there.
    start: Option<(Point, Vec2)>,
    at: Point,
    /// A unit vector.
    tangent: Vec2,
    longest_miter: f64,
}

impl StrokeBuilder {
    pub(crate) fn new(frame: Frame, arena: &Arena) -> Self {
        let sorter = RunSorter::new(frame, arena);
        Self { sorter, start: None, at: Point::ZERO, tangent: Vec2::ZERO, longest_miter: 1.0 }
    }

    pub(crate) fn piece(&mut self, piece: Piece) {
        if self.sorter.has_overflowed() {
            return;
        }
        match piece {
            Piece::Segment(segment, tangents) => self.segment(&segment, tangents),
            Piece::End { closed } => self.end_subpath(closed),
            Piece::Dot(at, tangent) => {
                self.cap(at, tangent);
                self.cap(at, -tangent);
            }
        }
    }

    fn segment(&mut self, segment: &Segment, [first, last]: [Vec2; 2]) {
        if self.start.is_none() {
            self.at = segment.start();
            self.tangent = first;
            self.start = Some((self.at, first));
        }
        self.turn_unless_noise(Kind::Join, first);
        match *segment {
            Segment::Line([_, to]) => self.line(to),
            _ => self.curve(segment, last, MOST_HALVINGS),
        }
    }

    fn end_subpath(&mut self, closed: bool) {
        let Some((start, first)) = self.start.take() else { return };
        if closed {
            self.turn_unless_noise(Kind::Join, first);
            // The first body is already made, and cannot take over this tangent. So even noise needs its wedges.
            self.turn(Kind::Cusp, first);
        } else {
            self.cap(self.at, self.tangent);
            self.cap(start, -first);
        }
    }

    /// After noise, the next body simply starts with the old tangent.
    fn turn_unless_noise(&mut self, kind: Kind, tangent: Vec2) {
        if (tangent - self.tangent).hypot2() > NOISE * NOISE {
            self.turn(kind, tangent);
        }
    }

    /// Turns the pen on the spot. A join has a wedge on the outer side, and a cusp on both.
    fn turn(&mut self, kind: Kind, after: Vec2) {
        debug_assert!(matches!(kind, Kind::Join | Kind::Cusp));
        let before = std::mem::replace(&mut self.tangent, after);
        if before == after {
            return;
        }
        let turn = angle(before, after);
        let outer = [before, after].map(|tangent| tangent.turn_90() * -turn.signum());
        self.wedge(kind, self.at, outer, turn);
        if kind == Kind::Join {
            // A miter is 1 / cos(turn / 2) radii long, and the sum of the tangents is 2·cos(turn / 2).
            self.longest_miter = self.longest_miter.max(2.0 / (before + after).hypot());
        } else {
            self.wedge(kind, self.at, outer.map(|radius| -radius), turn);
        }
    }

    fn cap(&mut self, at: Point, outwards: Vec2) {
        let left = outwards.turn_90();
        self.wedge(Kind::Cap, at, [-left, left], PI);
    }

    fn wedge(&mut self, kind: Kind, at: Point, radii: [Vec2; 2], turn: f64) {
        let patch = patch::wedge(&self.sorter.frame, at, radii, turn);
        self.sorter.add(kind, 0.0, turn.abs(), &patch);
    }

    fn line(&mut self, to: Point) {
        let patch = patch::stroke_line(&self.sorter.frame, [self.at, to], self.tangent);
        self.sorter.add(Kind::StrokeLine, 0.0, 0.0, &patch);
        self.at = to;
    }

    /// `last` is the tangent at the curve's end.
    fn curve(&mut self, curve: &Segment, last: Vec2, halvings_left: u32) {
        let tangents = [self.tangent, last];
        if let Some(turn) = even_turn(curve, tangents) {
            let patch = patch::stroke_curve(&self.sorter.frame, curve, tangents);
            self.sorter.add(Kind::StrokeCurve, sag(curve), turn, &patch);
            self.at = curve.end();
            self.tangent = last;
        } else if halvings_left > 0 && can_be_halved(curve) {
            let [early, late] = curve.halves();
            let arriving = early.end_tangents().map_or(self.tangent, |[_, end]| end);
            let leaving = late.end_tangents().map_or(last, |[start, _]| start);
            self.curve(&early, arriving, halvings_left - 1);
            self.turn_unless_noise(Kind::Cusp, leaving);
            self.curve(&late, last, halvings_left - 1);
        } else {
            self.turn_unless_noise(Kind::Cusp, last);
            self.line(curve.end());
        }
    }

    pub(crate) fn finish(self, arena: &mut Arena) -> Result<Mesh> {
        Ok(Mesh { runs: self.sorter.finish(arena)?, may_overflow_stencil: false, longest_miter: self.longest_miter })
    }
}

/// In radians, anticlockwise.
fn angle(from: Vec2, to: Vec2) -> f64 {
    from.cross(to).atan2(from.dot(to))
}

fn can_be_halved(curve: &Segment) -> bool {
    let hull = curve.control_bounds();
    hull.size().max_side() > hull.origin().to_vec2().hypot() * LEAST_RELATIVE_SIZE
}

/// Every tangent lies among the legs of the control polygon. While those span little more than a right angle, no loop
/// or reversal can hide between two probes.
fn may_turn_back(curve: &Segment) -> bool {
    let legs = || curve.points().windows(2).map(|leg| leg[1] - leg[0]);
    let far_apart = |a: Vec2, b: Vec2| a.dot(b) < 0.0 && a.dot(b) < -PAST_RIGHT_ANGLE * a.cross(b).abs();
    legs().any(|a| legs().any(|b| far_apart(a, b)))
}

/// The fastest that a curve turns, in radians for all of its parameter, if that is not far above its mean.
fn even_turn(curve: &Segment, [first, last]: [Vec2; 2]) -> Option<f64> {
    if !sag(curve).is_finite() || may_turn_back(curve) {
        return None;
    }
    let inner = (1..PROBES).map(|probe| curve.velocity(f64::from(probe) / f64::from(PROBES)));
    let mut previous = first;
    let mut largest = 0f64;
    let mut total = 0.0;
    for direction in inner.chain([last]) {
        let turn = angle(previous, direction).abs();
        largest = largest.max(turn);
        total += turn;
        previous = direction;
    }
    let fastest = largest * f64::from(PROBES);
    (largest < NEARLY_STRAIGHT || fastest <= MOST_UNEVENNESS * total).then_some(fastest)
}

//! A stroke's patches: bodies, joins, caps and cusps.
//!
//! Neighbouring patches hold the same point and the same heading bit for bit, so no sample falls between them.

use super::{Frame, Kind, Mesh, Sorter, bend, pair};
use crate::{Result, heap::Tape};
use std::f64::consts::PI;
use vg_geom::{Point, Segment, Vec2};
use vg_stroke::Piece;

/// How often a curve is halved on the way to a cusp. What is left then is a pen that turns on the spot.
const DEEPEST: u32 = 16;

/// A smaller change of heading than this, in radians, is rounding noise.
const SMOOTH: f64 = 1e-6;

pub(crate) struct StrokeBuilder {
    sorter: Sorter,
    /// Where the subpath began, and its heading there.
    start: Option<(Point, Vec2)>,
    at: Point,
    heading: Vec2,
    longest_miter: f64,
}

fn angle(from: Vec2, to: Vec2) -> f64 {
    from.cross(to).atan2(from.dot(to))
}

impl StrokeBuilder {
    pub(crate) fn new(frame: Frame, tape: &Tape) -> Self {
        let sorter = Sorter::new(frame, tape);
        Self { sorter, start: None, at: Point::ZERO, heading: Vec2::ZERO, longest_miter: 1.0 }
    }

    pub(crate) fn piece(&mut self, piece: Piece) {
        match piece {
            _ if self.sorter.room.is_none() => {}
            Piece::Segment(segment, [first, last]) => {
                if self.start.is_none() {
                    (self.at, self.heading) = *self.start.insert((segment.start(), first));
                }
                self.turn(Kind::Join, first);
                match segment {
                    Segment::Line([_, to]) => self.line(to),
                    _ => self.curve(&segment, last, DEEPEST),
                }
            }
            Piece::End { closed } => match self.start.take() {
                Some((_, first)) if closed => {
                    self.turn(Kind::Join, first);
                    self.corner(Kind::Cusp, first);
                }
                Some((start, first)) => {
                    self.cap(self.at, self.heading);
                    self.cap(start, -first);
                }
                None => {}
            },
            Piece::Dot(at, heading) => [heading, -heading].into_iter().for_each(|heading| self.cap(at, heading)),
        }
    }

    /// Turns to `heading`, unless that would only be noise.
    fn turn(&mut self, kind: Kind, heading: Vec2) {
        if (heading - self.heading).hypot2() > SMOOTH * SMOOTH {
            self.corner(kind, heading);
        }
    }

    fn corner(&mut self, kind: Kind, heading: Vec2) {
        let before = std::mem::replace(&mut self.heading, heading);
        if before == heading {
            return;
        }
        let turn = angle(before, heading);
        let outer = [before, heading].map(|heading| heading.turn_90() * -turn.signum());
        self.wedge(kind, self.at, outer, turn);
        match kind {
            Kind::Join => self.longest_miter = self.longest_miter.max(2.0 / (before + heading).hypot()),
            _ => self.wedge(kind, self.at, outer.map(|side| -side), turn),
        }
    }

    fn cap(&mut self, at: Point, heading: Vec2) {
        self.wedge(Kind::Cap, at, [-heading.turn_90(), heading.turn_90()], PI);
    }

    /// What lies between two radii of the pen. The last number is 1 + cos `turn`, which sets a miter's length.
    fn wedge(&mut self, kind: Kind, at: Point, [from, to]: [Vec2; 2], turn: f64) {
        let patch = [pair(self.sorter.frame.point(at), from), pair(to, Vec2::new(turn, (from + to).hypot2() / 2.0))];
        self.sorter.add(kind, 0.0, turn.abs(), &patch);
    }

    fn line(&mut self, to: Point) {
        let frame = self.sorter.frame;
        let patch = [pair(frame.point(self.at), frame.point(to)), pair(self.heading, Vec2::ZERO)];
        self.sorter.add(Kind::Line, 0.0, 0.0, &patch);
        self.at = to;
    }

    /// Halves a curve until equal steps of the parameter suit each part, for a pen of any width.
    fn curve(&mut self, curve: &Segment, last: Vec2, depth: u32) {
        let hull = curve.control_bounds();
        if let Some(turn) = even_turn(curve, [self.heading, last]) {
            let [ends, legs, middle] = self.sorter.curve(curve, false);
            self.sorter.add(Kind::Curve, bend(curve), turn, &[ends, legs, middle, pair(self.heading, last)]);
            (self.at, self.heading) = (curve.end(), last);
        } else if depth > 0 && hull.size().max_side() > hull.origin().to_vec2().hypot() * 1e-12 {
            let [early, late] = curve.halves();
            self.curve(&early, early.end_tangents().map_or(self.heading, |[_, end]| end), depth - 1);
            self.turn(Kind::Cusp, late.end_tangents().map_or(last, |[start, _]| start));
            self.curve(&late, last, depth - 1);
        } else {
            self.turn(Kind::Cusp, last);
            self.line(curve.end());
        }
    }

    pub(crate) fn finish(self, tape: &mut Tape) -> Result<Mesh> {
        Ok(Mesh { runs: self.sorter.finish(tape)?, winds_deep: false, longest_miter: self.longest_miter })
    }
}

/// The fastest that a curve turns, in radians for all of its parameter, if that is not far above its mean.
fn even_turn(curve: &Segment, [first, last]: [Vec2; 2]) -> Option<f64> {
    const PROBES: u8 = 8;
    // Every tangent lies among the legs of the control polygon. While those span little more than a right angle,
    // no loop or reversal can hide between two probes.
    let legs = || curve.points().windows(2).map(|leg| leg[1] - leg[0]);
    let apart = |a: Vec2, b: Vec2| a.dot(b) < 0.0 && a.dot(b) < -0.1 * a.cross(b).abs();
    if !bend(curve).is_finite() || legs().any(|a| legs().any(|b| apart(a, b))) {
        return None;
    }
    let (mut heading, mut most, mut sum) = (first, 0f64, 0.0);
    for next in (1..PROBES).map(|i| curve.velocity(f64::from(i) / f64::from(PROBES))).chain([last]) {
        let turn = angle(std::mem::replace(&mut heading, next), next).abs();
        (most, sum) = (most.max(turn), sum + turn);
    }
    let rate = most * f64::from(PROBES);
    (most < 0.005 || rate <= 2.5 * sum).then_some(rate)
}

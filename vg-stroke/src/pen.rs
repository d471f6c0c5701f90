//! The two edges that the pen's ends trace, and the joins and caps between them.
//!
//! Each small move of the pen covers a quadrilateral. Their outlines all wind the same way and cancel where they
//! touch, which leaves the two edges. Where two positions of the pen cross, the quadrilateral is a bow tie whose
//! inner triangle winds backwards; going round that triangle twice more, the right way, mends it. Over a run of
//! such moves these detours merge into the curve of the crossing points, which is the evolute.
//!
//! A detour's first and last legs lie along the pen. A butt end or an inner corner that runs along the same line is
//! given the crossing point as a vertex, so that the two cancel exactly and rounding opens no crack between them.

use crate::{Cap, Join, Stroke};
use alloc::vec::Vec;
#[cfg(not(feature = "std"))]
use vg_geom::Float;
use vg_geom::{LineSink, Point, Rect, Vec2, kurbo::Affine};

const LEFT: usize = 0;
const RIGHT: usize = 1;

/// Buffers that outlive a stroke.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edges {
    sides: [Vec<Point>; 2],
    /// For the current run of crossed moves: where the pen's positions crossed, and where its inner end went.
    crossings: Vec<Point>,
    retreat: Vec<Point>,
}

/// How a subpath began.
#[derive(Clone, Copy)]
struct Start {
    at: Point,
    heading: Vec2,
    straight: f64,
    /// Where the pen's first move crossed it, if it did.
    crossing: Option<Point>,
}

pub(crate) struct Pen<'a> {
    edges: &'a mut Edges,
    stroke: &'a Stroke,
    pub(crate) radius: f64,
    pub(crate) tolerance: f64,
    /// What can be seen of the path's space.
    pub(crate) window: Option<Rect>,
    pub(crate) at: Point,
    pub(crate) heading: Vec2,
    /// The length of the line that ended here, or zero after a curve.
    straight: f64,
    start: Option<Start>,
    crossed_side: usize,
    /// The unit vector at the largest angle that one chord of the pen's rim may span.
    rim_step: Vec2,
}

/// A chord over θ lies r·(1 − cos θ/2) inside its arc.
fn rim_step(radius: f64, tolerance: f64) -> Vec2 {
    let half_cosine = (1.0 - tolerance / radius).max(core::f64::consts::FRAC_1_SQRT_2);
    let cosine = 2.0 * half_cosine * half_cosine - 1.0;
    Vec2::new(cosine, (1.0 - cosine * cosine).sqrt())
}

impl<'a> Pen<'a> {
    pub(crate) fn new(edges: &'a mut Edges, stroke: &'a Stroke, tolerance: f64, window: Option<Rect>) -> Self {
        let radius = stroke.width / 2.0;
        // The floor keeps a full turn under 71,000 chords.
        let tolerance = tolerance.max(radius * 1e-9);
        edges.sides.iter_mut().chain([&mut edges.crossings, &mut edges.retreat]).for_each(Vec::clear);
        let (at, heading, rim_step) = (Point::ZERO, Vec2::ZERO, rim_step(radius, tolerance));
        Self {
            edges,
            stroke,
            radius,
            tolerance,
            window,
            at,
            heading,
            straight: 0.0,
            start: None,
            crossed_side: LEFT,
            rim_step,
        }
    }

    /// How far the pen's ends may stray: more than the tolerance while they are far out of sight.
    #[inline]
    pub(crate) fn rim_tolerance(&self) -> f64 {
        match self.window {
            Some(window) if self.radius > 1e4 * self.tolerance => {
                let distance = self.at.distance(window.center());
                let clearance = (self.radius - distance).abs() - window.size().to_vec2().hypot();
                self.tolerance.max(clearance / 8.0)
            }
            _ => self.tolerance,
        }
    }

    /// Makes room for any one segment's points, unless the outline is already too long.
    pub(crate) fn reserve(&mut self) -> bool {
        let room = |side: &mut Vec<Point>| side.len() < 1 << 14 || side.try_reserve(1 << 20).is_ok();
        self.held() < vg_geom::Outline::MAX_POINTS && self.edges.sides.iter_mut().all(room)
    }

    /// The number of points that wait for the subpath's end.
    fn held(&self) -> usize {
        self.edges.sides[LEFT].len() + self.edges.sides[RIGHT].len()
    }

    #[inline]
    fn offset(&self, side: usize, heading: Vec2) -> Vec2 {
        heading.turn_90() * if side == LEFT { self.radius } else { -self.radius }
    }

    /// Puts the pen down across `heading` at `at`, whatever lies between.
    #[inline]
    pub(crate) fn place(&mut self, at: Point, heading: Vec2) {
        self.untangle();
        let offset = self.offset(LEFT, heading);
        self.edges.sides[LEFT].push(at + offset);
        self.edges.sides[RIGHT].push(at - offset);
        (self.at, self.heading) = (at, heading);
    }

    /// Sweeps the pen a short way to `to`.
    #[inline]
    pub(crate) fn sweep(&mut self, to: Point, heading: Vec2) {
        let (chord, turn) = (to - self.at, self.heading.cross(heading));
        let reach = self.radius * turn.abs();
        if chord.dot(heading).abs() >= reach || chord.dot(self.heading).abs() >= reach {
            return self.place(to, heading);
        }
        let inner = if turn > 0.0 { LEFT } else { RIGHT };
        if inner != self.crossed_side {
            self.untangle();
            self.crossed_side = inner;
        }
        let offset = self.offset(inner, heading);
        let crossing = self.at + self.heading.turn_90() * (chord.dot(heading) / turn);
        if self.edges.crossings.is_empty() {
            let side = &mut self.edges.sides[inner];
            match (side.len(), &mut self.start) {
                (1, Some(start)) => start.crossing = Some(crossing),
                (length @ 2.., _) if side[length - 2] == self.at => side.insert(length - 1, crossing),
                _ => {}
            }
        }
        self.edges.crossings.push(crossing);
        self.edges.retreat.push(to + offset);
        self.edges.sides[1 - inner].push(to - offset);
        (self.at, self.heading) = (to, heading);
    }

    /// Ends a run of crossed moves.
    #[inline]
    fn untangle(&mut self) {
        if !self.edges.retreat.is_empty() {
            let Edges { sides, crossings, retreat } = &mut *self.edges;
            let side = &mut sides[self.crossed_side];
            let (first, last) = (side[side.len() - 1], retreat[retreat.len() - 1]);
            crossings.dedup();
            side.extend(crossings.iter().chain(retreat.iter().rev()).chain([&first]).chain(&*crossings).chain([&last]));
            crossings.clear();
            retreat.clear();
        }
    }

    /// The directions strictly between two unit vectors, at most half a turn apart, that make an arc smooth enough.
    fn fan(&self, from: Vec2, to: Vec2, counter_clockwise: bool) -> impl Iterator<Item = Vec2> + use<> {
        let loose = self.rim_tolerance();
        let step = if loose > self.tolerance { rim_step(self.radius, loose) } else { self.rim_step };
        let sine = if counter_clockwise { step.y } else { -step.y };
        let mut direction = from;
        core::iter::from_fn(move || {
            (direction.dot(to) < step.x - 1e-12).then(|| {
                direction = direction * step.x + direction.turn_90() * sine;
                direction
            })
        })
        .take(1 << 16)
    }

    /// Turns the whole pen on the spot, as at a cusp.
    pub(crate) fn spin(&mut self, heading: Vec2) {
        for direction in self.fan(self.heading, heading, self.heading.cross(heading) >= 0.0).chain([heading]) {
            self.sweep(self.at, direction);
        }
    }

    /// Gets the pen ready to leave `at` along `heading`. `straight` is the length of the line ahead, if it is one.
    #[inline]
    pub(crate) fn lead_in(&mut self, at: Point, heading: Vec2, straight: f64) {
        if self.start.is_none() {
            self.start = Some(Start { at, heading, straight, crossing: None });
            self.place(at, heading);
        } else {
            self.join(heading, straight);
        }
        self.straight = straight;
    }

    /// Returns the inner side if its two edges were cut back to where they meet.
    fn join(&mut self, heading: Vec2, straight: f64) -> Option<usize> {
        let (at, before) = (self.at, core::mem::replace(&mut self.heading, heading));
        let (turn, cosine) = (before.cross(heading), before.dot(heading));
        if cosine > 0.0 && turn.abs() * self.radius < self.tolerance / 16.0 && turn.abs() < 0.05 {
            return None;
        }
        let (inner, outer) = if turn >= 0.0 { (LEFT, RIGHT) } else { (RIGHT, LEFT) };
        let crossing = self.edges.crossings.last().copied().filter(|_| self.crossed_side == inner);
        self.untangle();
        let (arrive, leave) = (self.offset(outer, before), self.offset(outer, heading));
        let miter = (arrive + leave) / (1.0 + cosine);

        // Two lines overlap in a kite on the inner side. If each has room for it, the edges can simply meet.
        let overlap = self.radius * turn.abs() / (1.0 + cosine).min(1.0);
        let trimmed = cosine > -0.99 && 2.0 * overlap <= self.straight.min(straight);
        let side = &mut self.edges.sides[inner];
        if trimmed {
            side.pop();
            side.push(at - miter);
        } else {
            side.extend(crossing);
            side.extend([at, at - leave]);
        }

        // The miter's length over the width is 1/cos(θ/2), and cos²(θ/2) = (1 + cos θ)/2.
        let limit = self.stroke.miter_limit.clamp(1.0, 1e7);
        let pointed = self.stroke.join == Join::Miter && (1.0 + cosine) * limit * limit >= 2.0;
        let slight = cosine > 0.0 && self.radius * (1.0 - cosine) < self.tolerance;
        if pointed || slight {
            let side = &mut self.edges.sides[outer];
            if self.straight > 0.0 {
                side.pop();
            }
            side.push(at + miter);
            if straight == 0.0 {
                side.push(at + leave);
            }
        } else {
            if self.stroke.join == Join::Round {
                for direction in self.fan(before, heading, inner == LEFT) {
                    let point = at + self.offset(outer, direction);
                    self.edges.sides[outer].push(point);
                }
            }
            self.edges.sides[outer].push(at + leave);
        }
        trimmed.then_some(inner)
    }

    /// Reports the points of a cap at `at` that faces `heading`, from the left edge to the right, without those two,
    /// and counts them.
    fn cap(&mut self, at: Point, heading: Vec2, crossing: Option<Point>, mut emit: impl FnMut(Point)) -> usize {
        let (ahead, left) = (heading * self.radius, self.offset(LEFT, heading));
        self.at = at;
        match self.stroke.cap {
            Cap::Butt => crossing.into_iter().map(emit).count(),
            Cap::Square => [left, -left].into_iter().map(|side| emit(at + ahead + side)).count(),
            Cap::Round => self.fan(heading, -heading, false).map(|d| emit(at + self.offset(LEFT, d))).count(),
        }
    }

    /// Ends the subpath, sends its outline on and returns the number of points in it.
    pub(crate) fn finish(&mut self, closed: bool, transform: Affine, sink: &mut impl LineSink) -> usize {
        let Some(start) = self.start.take() else { return 0 };
        if closed && let Some(inner) = self.join(start.heading, start.straight) {
            let side = &mut self.edges.sides[inner];
            side[0] = side[side.len() - 1];
        }
        let crossing = self.edges.crossings.last().copied();
        self.untangle();
        let (left, right) = (self.edges.sides[LEFT][0], self.edges.sides[RIGHT][self.edges.sides[RIGHT].len() - 1]);
        let mut count = self.held();
        sink.move_to(transform * left);
        self.edges.sides[LEFT].drain(..).skip(1).for_each(|p| sink.line_to(transform * p));
        if closed {
            sink.close();
            sink.move_to(transform * right);
        } else {
            count += self.cap(self.at, self.heading, crossing, |p| sink.line_to(transform * p));
            sink.line_to(transform * right);
        }
        self.edges.sides[RIGHT].drain(..).rev().skip(1).for_each(|p| sink.line_to(transform * p));
        if !closed {
            count += self.cap(start.at, -start.heading, start.crossing, |p| sink.line_to(transform * p));
        }
        sink.close();
        count
    }
}

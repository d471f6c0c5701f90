//! Paths as dense lists of points, each with the curve's true tangent.

use crate::figure::{Figure, Verb};
use std::f64::consts::TAU;
use vg_api::geom::{Arc, Element, kurbo::Affine};
use vg_api::{Point, Vec2};

/// The most that the tangent turns between two stations, in radians. An arc of radius r, or the rim of a pen that
/// reaches it, then strays by r·θ²/8: a 200th of a pixel at r = 64.
pub(crate) const TURN: f64 = 0.025;

/// The most that a curve strays from the chord between two stations, in its own units.
const SAG: f64 = 0.001;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Station {
    pub(crate) point: Point,
    /// Of unit length.
    pub(crate) tangent: Vec2,
}

/// One segment. A line has two stations, and a curve more.
pub(crate) type Run = Vec<Station>;

/// A subpath. One of no length is a single run of a single station.
#[derive(Clone, Debug, Default)]
pub(crate) struct Contour {
    pub(crate) runs: Vec<Run>,
    pub(crate) closed: bool,
}

pub(crate) fn run_length(run: &[Station]) -> f64 {
    run.windows(2).map(|pair| pair[0].point.distance(pair[1].point)).sum()
}

/// The station at `distance` along a run, and the index of the first of the run's own that lies after it.
pub(crate) fn locate(run: &[Station], mut distance: f64) -> (Station, usize) {
    for (index, pair) in run.windows(2).enumerate() {
        let step = pair[0].point.distance(pair[1].point);
        if distance < step {
            let share = distance.max(0.0) / step;
            let tangent = pair[0].tangent.lerp(pair[1].tangent, share).normalize();
            return (Station { point: pair[0].point.lerp(pair[1].point, share), tangent }, index + 1);
        }
        distance -= step;
    }
    (run[run.len() - 1], run.len() - 1)
}

impl Contour {
    pub(crate) fn polyline(points: &[Point], closed: bool) -> Self {
        let ends = points.iter().zip(points.iter().cycle().skip(1)).take(points.len() - usize::from(!closed));
        Self { runs: ends.filter_map(|(&from, &to)| line(from, to)).collect(), closed }
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Point> {
        self.runs.iter().flatten().map(|station| station.point)
    }

    /// Wherever two runs meet, the last station of the one and the first of the next.
    pub(crate) fn corners(&self) -> impl Iterator<Item = [Station; 2]> {
        let next_runs = self.runs.iter().skip(1).chain(self.runs.first().filter(|_| self.closed));
        self.runs.iter().zip(next_runs).map(|(run, next)| [run[run.len() - 1], next[0]])
    }

    /// The two ends of an open contour, each heading away from it.
    pub(crate) fn ends(&self) -> Option<[Station; 2]> {
        let first = *self.runs.first()?.first()?;
        let last = *self.runs.last()?.last()?;
        (!self.closed).then_some([Station { tangent: -first.tangent, ..first }, last])
    }

    pub(crate) fn length(&self) -> f64 {
        self.runs.iter().map(|run| run_length(run)).sum()
    }

    /// The station at `distance`, which is clamped to the contour.
    pub(crate) fn at(&self, mut distance: f64) -> Station {
        let (last, others) = self.runs.split_last().expect("a contour has a run");
        for run in others {
            if distance <= run_length(run) {
                return locate(run, distance).0;
            }
            distance -= run_length(run);
        }
        locate(last, distance).0
    }
}

pub(crate) fn line(from: Point, to: Point) -> Option<Run> {
    (from != to).then(|| [from, to].map(|point| Station { point, tangent: (to - from).normalize() }).to_vec())
}

/// Samples a curve, given as its point and velocity at each t from 0 to 1.
fn sample(curve: impl Fn(f64) -> (Point, Vec2)) -> Option<Run> {
    let station = |t: f64| {
        // Where the curve stands still, it heads the way that it does a moment nearer its middle.
        let velocities = [t, t + if t < 0.5 { 1e-6 } else { -1e-6 }].map(|t| curve(t).1);
        let tangent = velocities.into_iter().find(|v| v.hypot() > 1e-14)?.normalize();
        Some(Station { point: curve(t).0, tangent })
    };
    let (mut run, mut t) = (vec![station(0.0)?], 0.0);
    let mut goals: Vec<f64> = (1..=8).rev().map(|i| f64::from(i) / 8.0).collect();
    while let Some(&goal) = goals.last() {
        let (from, to) = (run[run.len() - 1], station(goal)?);
        let middle = station((t + goal) / 2.0)?;
        let turn = (middle.tangent - from.tangent).hypot() + (to.tangent - middle.tangent).hypot();
        if (turn > TURN || turn * from.point.distance(to.point) / 8.0 > SAG) && goal - t > 1e-7 {
            goals.push((t + goal) / 2.0);
        } else {
            run.push(to);
            t = goal;
            goals.pop();
        }
    }
    Some(run)
}

pub(crate) fn conic([a, b, c]: [Point; 3], weight: f64) -> Option<Run> {
    let (to_b, to_c) = (b - a, c - a);
    sample(|t| {
        let s = 1.0 - t;
        let (top, bottom) = (to_b * (2.0 * weight * s * t) + to_c * (t * t), s * s + 2.0 * weight * s * t + t * t);
        let (top_rate, bottom_rate) =
            (to_b * (2.0 * weight * (s - t)) + to_c * (2.0 * t), 2.0 * (weight - 1.0) * (s - t));
        (a + top / bottom, top_rate * bottom - top * bottom_rate)
    })
}

fn cubic([a, b, c, d]: [Point; 4]) -> Option<Run> {
    sample(|t| {
        let s = 1.0 - t;
        let point = a + (b - a) * (3.0 * s * s * t) + (c - a) * (3.0 * s * t * t) + (d - a) * (t * t * t);
        (point, (b - a) * (s * s) + (c - b) * (2.0 * s * t) + (d - c) * (t * t))
    })
}

/// By the centre form of appendix A of the specification.
fn arc(from: Point, arc: Arc, to: Point) -> Option<Run> {
    if arc.radii.x * arc.radii.y == 0.0 || from == to {
        return line(from, to);
    }
    let ellipse = Affine::rotate(arc.rotation) * Affine::scale_non_uniform(arc.radii.x.abs(), arc.radii.y.abs());
    let (start, end) = (ellipse.inverse() * from, ellipse.inverse() * to);
    let (chord, radius) = (end - start, (start.distance(end) / 2.0).max(1.0));
    let height = (radius * radius - chord.hypot2() / 4.0).max(0.0).sqrt();
    let side = if arc.large == arc.counter_clockwise { -1.0 } else { 1.0 };
    let center = start.midpoint(end) + chord.normalize().turn_90() * (height * side);
    let first = (start - center).atan2();
    let sweep = ((end - center).atan2() - first).rem_euclid(TAU) - if arc.counter_clockwise { 0.0 } else { TAU };
    sample(|t| {
        let spoke = Vec2::from_angle(first + sweep * t);
        (ellipse * (center + spoke * radius), (ellipse * (spoke.turn_90() * sweep).to_point()).to_vec2())
    })
}

/// The subpaths of a figure, by section 8.7.4 of the specification.
pub(crate) fn contours(figure: &Figure) -> Vec<Contour> {
    let (mut all, mut runs, mut drawn) = (Vec::new(), Vec::new(), false);
    let (mut start, mut at) = (Point::ZERO, Point::ZERO);
    for verb in figure.0.iter().chain([&Verb::Plain(Element::MoveTo(Point::ZERO))]) {
        let (run, to) = match *verb {
            Verb::Plain(Element::MoveTo(to)) => (None, to),
            Verb::Plain(Element::LineTo(to)) => (line(at, to), to),
            Verb::Plain(Element::ConicTo(control, to, weight)) => (conic([at, control, to], weight), to),
            Verb::Plain(Element::CubicTo(first, second, to)) => (cubic([at, first, second, to]), to),
            Verb::Plain(Element::Close) => (line(at, start), start),
            Verb::Arc(form, to) => (arc(at, form, to), to),
        };
        runs.extend(run);
        let (moved, closed) =
            (matches!(verb, Verb::Plain(Element::MoveTo(_))), matches!(verb, Verb::Plain(Element::Close)));
        drawn |= !moved;
        if moved || closed {
            if !runs.is_empty() {
                all.push(Contour { runs: std::mem::take(&mut runs), closed });
            } else if drawn {
                all.push(Contour {
                    runs: vec![vec![Station { point: at, tangent: Vec2::new(1.0, 0.0) }]],
                    closed: false,
                });
            }
            (start, drawn) = (to, false);
        }
        at = to;
    }
    all
}

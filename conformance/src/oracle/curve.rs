//! Paths as dense lists of points, each with the curve's true tangent.
//!
//! A curve is a function from t to its point and velocity. Its parameter is bisected until the tangent turns so little
//! from one *station* to the next that both the curve and the rim of a pen on it are close to their chords.

use crate::figure::{Figure, Verb};
use std::f64::consts::TAU;
use vg_api::geom::{Arc, Element, kurbo::Affine};
use vg_api::{Point, Vec2};

/// The most that the tangent turns between two stations, in radians. An arc of radius r, or the rim of a pen that
/// reaches it, then strays by r·θ²/8: a 200th of a pixel at r = 64.
pub(super) const TURN: f64 = 0.025;

/// The most that a curve strays from the chord between two stations, in its own units.
const SAG: f64 = 0.001;

/// The equal steps from which bisection starts, so that no loop or inflection hides between three stations.
const FIRST_STEPS: u32 = 8;

/// The step in t at which bisection gives up, as it must at a cusp.
const LEAST_STEP: f64 = 1e-7;

/// A curve that is slower than this stands still, and its velocity has no direction.
const LEAST_SPEED: f64 = 1e-14;

/// How much of t later or earlier the direction of a curve that stands still is taken.
const MOMENT: f64 = 1e-6;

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
        let count = points.len() - usize::from(!closed);
        let ends = points.iter().zip(points.iter().cycle().skip(1)).take(count);
        Self { runs: ends.filter_map(|(&from, &to)| line(from, to)).collect(), closed }
    }

    /// A subpath of no length, which heads along the x axis.
    fn dot(point: Point) -> Self {
        Self { runs: vec![vec![Station { point, tangent: Vec2::new(1.0, 0.0) }]], closed: false }
    }

    pub(crate) fn is_curved(&self) -> bool {
        self.runs.iter().any(|run| run.len() > 2)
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

/// `None` if it has no length, as for the curves below.
pub(crate) fn line(from: Point, to: Point) -> Option<Run> {
    (from != to).then(|| [from, to].map(|point| Station { point, tangent: (to - from).normalize() }).to_vec())
}

/// Samples a curve, given as its point and velocity at each t from 0 to 1.
fn sample(curve: impl Fn(f64) -> (Point, Vec2)) -> Option<Run> {
    let station = |t: f64| {
        // Where the curve stands still, it heads the way that it does a moment nearer its middle.
        let velocities = [t, t + if t < 0.5 { MOMENT } else { -MOMENT }].map(|t| curve(t).1);
        let tangent = velocities.into_iter().find(|v| v.hypot() > LEAST_SPEED)?.normalize();
        Some(Station { point: curve(t).0, tangent })
    };
    let mut run = vec![station(0.0)?];
    let mut t = 0.0;
    // The parameters that are still to be reached, with the nearest last.
    let mut goals: Vec<f64> = (1..=FIRST_STEPS).rev().map(|i| f64::from(i) / f64::from(FIRST_STEPS)).collect();
    while let Some(&goal) = goals.last() {
        let from = run[run.len() - 1];
        let middle = station((t + goal) / 2.0)?;
        let to = station(goal)?;
        let turn = (middle.tangent - from.tangent).hypot() + (to.tangent - middle.tangent).hypot();
        // That of a circular arc with this turn and chord.
        let sag = turn * from.point.distance(to.point) / 8.0;
        if (turn > TURN || sag > SAG) && goal - t > LEAST_STEP {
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
    let [to_b, to_c] = [b - a, c - a];
    sample(|t| {
        let s = 1.0 - t;
        let numerator = to_b * (2.0 * weight * s * t) + to_c * (t * t);
        let denominator = s * s + 2.0 * weight * s * t + t * t;
        let numerator_rate = to_b * (2.0 * weight * (s - t)) + to_c * (2.0 * t);
        let denominator_rate = 2.0 * (weight - 1.0) * (s - t);
        // The quotient rule, without its positive divisor: only the direction is used.
        let velocity = numerator_rate * denominator - numerator * denominator_rate;
        (a + numerator / denominator, velocity)
    })
}

fn cubic([a, b, c, d]: [Point; 4]) -> Option<Run> {
    sample(|t| {
        let s = 1.0 - t;
        let point = a + (b - a) * (3.0 * s * s * t) + (c - a) * (3.0 * s * t * t) + (d - a) * (t * t * t);
        let velocity = (b - a) * (s * s) + (c - b) * (2.0 * s * t) + (d - c) * (t * t);
        (point, velocity)
    })
}

/// By the centre form of appendix A of the specification.
fn arc(from: Point, arc: Arc, to: Point) -> Option<Run> {
    if arc.radii.x * arc.radii.y == 0.0 || from == to {
        return line(from, to);
    }
    let ellipse = Affine::rotate(arc.rotation) * Affine::scale_non_uniform(arc.radii.x.abs(), arc.radii.y.abs());
    // In the ellipse's own space the arc is of a unit circle, or of the least circle that spans its ends.
    let [start, end] = [from, to].map(|point| ellipse.inverse() * point);
    let chord = end - start;
    let radius = (start.distance(end) / 2.0).max(1.0);
    let height = (radius * radius - chord.hypot2() / 4.0).max(0.0).sqrt();
    let side = if arc.large == arc.counter_clockwise { -1.0 } else { 1.0 };
    let center = start.midpoint(end) + chord.normalize().turn_90() * (height * side);
    let first = (start - center).atan2();
    let sweep = ((end - center).atan2() - first).rem_euclid(TAU) - if arc.counter_clockwise { 0.0 } else { TAU };
    sample(|t| {
        let spoke = Vec2::from_angle(first + sweep * t);
        let velocity = ellipse * (spoke.turn_90() * sweep).to_point();
        (ellipse * (center + spoke * radius), velocity.to_vec2())
    })
}

/// The subpaths of a figure, by section 8.7.4 of the specification.
pub(crate) fn contours(figure: &Figure) -> Vec<Contour> {
    let mut reader = Reader::default();
    for &verb in &figure.0 {
        reader.read(verb);
    }
    reader.end_subpath(false);
    reader.contours
}

/// Gathers verbs into subpaths.
#[derive(Default)]
struct Reader {
    contours: Vec<Contour>,
    /// Those of the current subpath.
    runs: Vec<Run>,
    /// Whether the current subpath has a segment, even one of no length.
    has_segment: bool,
    start: Point,
    at: Point,
}

impl Reader {
    fn read(&mut self, verb: Verb) {
        let at = self.at;
        match verb {
            Verb::Plain(Element::MoveTo(to)) => {
                self.end_subpath(false);
                self.start = to;
                self.at = to;
            }
            Verb::Plain(Element::LineTo(to)) => self.add(line(at, to), to),
            Verb::Plain(Element::ConicTo(control, to, weight)) => self.add(conic([at, control, to], weight), to),
            Verb::Plain(Element::CubicTo(first, second, to)) => self.add(cubic([at, first, second, to]), to),
            Verb::Arc(form, to) => self.add(arc(at, form, to), to),
            Verb::Plain(Element::Close) => {
                self.add(line(at, self.start), self.start);
                self.end_subpath(true);
            }
        }
    }

    fn add(&mut self, run: Option<Run>, end: Point) {
        self.runs.extend(run);
        self.has_segment = true;
        self.at = end;
    }

    fn end_subpath(&mut self, closed: bool) {
        if !self.runs.is_empty() {
            self.contours.push(Contour { runs: std::mem::take(&mut self.runs), closed });
        } else if self.has_segment {
            self.contours.push(Contour::dot(self.at));
        }
        self.has_segment = false;
    }
}

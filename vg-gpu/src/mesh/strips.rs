//! Finds the long, thin parts of a path, which can slip between the rows of a pixel's samples.
//!
//! A *strip* is a whole subpath, measured across its longest direction, or the space between two edges that run side
//! by side. That space may as well be a slit as ink; both vanish alike.
//!
//! ```text
//!     ◄─────── length ───────►                  ┌──────┐
//!                  ___...---━━  ▲               │      └──────────────┐  ▲
//!     ━━━━━━━━━━━━━━━━━━━━━━━━  ▼ thickness     │      ┌──────────────┘  ▼ thickness
//!                                               └──────┘◄── length ──►
//! ```
//!
//! Edges are sorted by direction. Those of one direction are swept from end to end, and each is measured against its
//! nearest neighbour on either side, so n edges take n log n steps. A curve stands in by the legs of its control
//! polygon, which lie close to it wherever it is nearly straight.

use std::collections::BTreeSet;
use vg_geom::{Path, Point, Rect, Step, Vec2, steps};

/// The classes of direction in a quarter turn. Edges of one class are within a quarter of a degree.
const DIRECTIONS: f64 = 512.0;

/// In the path's own units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strip {
    pub(crate) thickness: f64,
    pub(crate) length: f64,
}

/// For each power of two in thickness, the least thickness and the greatest length among a path's strips.
#[derive(Debug, Default)]
pub(crate) struct Strips(Vec<(i32, Strip)>);

impl Strips {
    pub(crate) fn of_fill(path: &Path) -> Self {
        let mut strips = Self::default();
        let mut edges = Vec::new();
        for_each_control_polygon(path, |points| {
            strips.add(across_subpath(points));
            let ends = points.iter().cycle().skip(1);
            edges.extend(points.iter().zip(ends).filter_map(|(&from, &to)| Edge::new(from, to)));
        });
        edges.sort_unstable_by(|a, b| a.direction.cmp(&b.direction).then(a.offset.total_cmp(&b.offset)));
        for parallel in edges.chunk_by(|a, b| a.direction == b.direction).filter(|parallel| parallel.len() > 1) {
            strips.sweep(parallel);
        }
        strips
    }

    /// With butt caps, a short subpath is a strip that lies across the path. It is as long as the pen is wide, which
    /// is not known here.
    pub(crate) fn of_butt_stroke(path: &Path) -> Self {
        let mut strips = Self::default();
        for_each_control_polygon(path, |points| {
            let bounds = points.iter().fold(Rect::from_points(points[0], points[0]), |rect, &p| rect.union_pt(p));
            strips.add(Some(Strip { thickness: bounds.size().max_side(), length: f64::INFINITY }));
        });
        strips
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Strip> {
        self.0.iter().map(|&(_, strip)| strip)
    }

    fn add(&mut self, strip: Option<Strip>) {
        let Some(strip) = strip.filter(|strip| strip.thickness > 0.0) else { return };
        let class = strip.thickness.log2().floor() as i32;
        match self.0.binary_search_by_key(&class, |&(class, _)| class) {
            Ok(index) => {
                let (_, known) = &mut self.0[index];
                known.thickness = known.thickness.min(strip.thickness);
                known.length = known.length.max(strip.length);
            }
            Err(index) => self.0.insert(index, (class, strip)),
        }
    }

    /// `edges` have one direction, and are in order of their offsets.
    fn sweep(&mut self, edges: &[Edge]) {
        let mut by_start: Vec<usize> = (0..edges.len()).collect();
        by_start.sort_unstable_by(|&a, &b| edges[a].start.x.total_cmp(&edges[b].start.x));
        // An edge that has ended stays here until it is next met as a neighbour.
        let mut begun = BTreeSet::new();
        for index in by_start {
            let edge = &edges[index];
            let below = |begun: &BTreeSet<usize>| begun.range(..index).next_back().copied();
            let above = |begun: &BTreeSet<usize>| begun.range(index..).next().copied();
            for nearest in [&below as &dyn Fn(&BTreeSet<usize>) -> Option<usize>, &above] {
                while let Some(ended) = nearest(&begun).filter(|&other| edges[other].end.x <= edge.start.x) {
                    begun.remove(&ended);
                }
                self.add(nearest(&begun).map(|other| edge.strip_to(&edges[other])));
            }
            begun.insert(index);
        }
    }
}

/// Visits the control points of each subpath. There is at least one.
fn for_each_control_polygon(path: &Path, mut visit: impl FnMut(&[Point])) {
    let mut points = Vec::new();
    steps(path, |step| match step {
        Step::Begin(at) => {
            points.clear();
            points.push(at);
        }
        Step::Segment(segment) => points.extend(&segment.points()[1..]),
        Step::End { .. } => visit(&points),
    });
}

/// `None` if all points coincide.
fn across_subpath(points: &[Point]) -> Option<Strip> {
    let farthest = |from: Point| {
        points.iter().copied().max_by(|a, b| a.distance_squared(from).total_cmp(&b.distance_squared(from)))
    };
    // In a long shape, what is farthest from any point is one of its two ends.
    let start = farthest(points[0])?;
    let axis = farthest(start)? - start;
    let length = Some(axis.hypot()).filter(|&length| length > 0.0)?;
    let offsets = || points.iter().map(|&point| axis.cross(point - start) / length);
    let thickness = offsets().fold(0.0, f64::max) - offsets().fold(0.0, f64::min);
    Some(Strip { thickness, length })
}

/// An edge, turned so that its class of direction runs along x.
struct Edge {
    direction: i32,
    /// The end with the lesser x.
    start: Point,
    end: Point,
    /// The y of its middle.
    offset: f64,
}

impl Edge {
    /// `None` if it has no length.
    fn new(from: Point, to: Point) -> Option<Self> {
        let direction = direction_class(to - from)?;
        let rise = f64::from(direction) / DIRECTIONS;
        let axis = Vec2::new(1.0 - rise.abs(), rise).normalize();
        let [a, b] = [from, to].map(|point| Point::new(axis.dot(point.to_vec2()), axis.cross(point.to_vec2())));
        let (start, end) = if a.x < b.x { (a, b) } else { (b, a) };
        (start.x < end.x).then_some(Self { direction, start, end, offset: start.midpoint(end).y })
    }

    fn y_at(&self, x: f64) -> f64 {
        self.start.lerp(self.end, (x - self.start.x) / (self.end.x - self.start.x)).y
    }

    /// What lies between this edge and one that has begun, and not ended, where this one starts.
    fn strip_to(&self, other: &Self) -> Strip {
        debug_assert!(other.start.x <= self.start.x && self.start.x < other.end.x);
        let end = self.end.x.min(other.end.x);
        let [first, last] = [self.start.x, end].map(|x| (self.y_at(x) - other.y_at(x)).abs());
        Strip { thickness: first.midpoint(last), length: end - self.start.x }
    }
}

/// Measures a direction by y / (|x| + |y|), which grows with the angle and needs no arc tangent. Opposite directions
/// share a class. Level, upright and diagonal ones lie in the middle of theirs, so rounding does not split them.
fn direction_class(vector: Vec2) -> Option<i32> {
    let size = Some(vector.x.abs() + vector.y.abs()).filter(|&size| size > 0.0)?;
    let rightwards = if vector.x < 0.0 { -vector } else { vector };
    let class = (rightwards.y / size * DIRECTIONS).round();
    // Straight down is straight up.
    Some(if class == -DIRECTIONS { DIRECTIONS } else { class } as i32)
}

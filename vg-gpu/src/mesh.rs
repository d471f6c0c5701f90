//! Paths as patches. Nothing here depends on the transform, the pen's width or its caps and joins.
//!
//! The layouts of the cells are those that `shaders/patches.wgsl` reads.

mod fill;
mod stroke;

pub(crate) use {fill::FillBuilder, stroke::StrokeBuilder};

use crate::Result;
use crate::heap::{Cell, Tape, floats};
use vg_geom::{Point, Rect, Segment, Vec2, kurbo::Affine};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Part of the polygon through the ends of a fill's segments.
    Triangle,
    /// What lies between a filled curve and its chord.
    Bulge,
    /// The body of a stroked line.
    Line,
    /// The body of a stroked curve that turns evenly.
    Curve,
    /// The outer side of a corner.
    Join,
    Cap,
    /// One half of a pen that turns on the spot.
    Cusp,
}

/// Patches of one kind that need about the same number of steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) kind: Kind,
    pub(crate) address: u32,
    pub(crate) count: u32,
    /// With n equal steps, no chord strays further than this over n², in the path's own units.
    pub(crate) bend: f64,
    /// With n equal steps, none turns by more than this over n, in radians.
    pub(crate) turn: f64,
}

#[derive(Debug)]
pub(crate) struct Mesh {
    pub(crate) runs: Vec<Run>,
    /// Whether a fill could wind often enough to wrap an 8-bit stencil round to zero.
    pub(crate) winds_deep: bool,
    /// Of the sharpest corner, in radii of the pen.
    pub(crate) longest_miter: f64,
}

/// The space in which patches are stored, chosen so that single precision neither overflows nor underflows.
///
/// The unit is a power of two and the origin is usually the path's own, so paths that share a point round it alike.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    origin: Point,
    /// No point is further than this from the origin along an axis.
    pub(crate) unit: f64,
}

impl Frame {
    pub(crate) fn around(hull: Rect) -> Self {
        let reach = |from: Point| (hull - from.to_vec2()).union_pt(Point::ZERO).size().max_side();
        let origin = if reach(Point::ZERO) <= 16_384.0 { Point::ZERO } else { hull.center() };
        let Rect { x0, y0, x1, y1 } = hull - origin.to_vec2();
        let largest = [x0, y0, x1, y1].into_iter().map(f64::abs).fold(1e-150, f64::max);
        Self { origin, unit: largest.log2().ceil().exp2() }
    }

    pub(crate) fn to_path(self) -> Affine {
        Affine::scale(self.unit).then_translate(self.origin.to_vec2())
    }

    fn point(&self, point: Point) -> Vec2 {
        (point - self.origin) / self.unit
    }
}

fn pair(a: Vec2, b: Vec2) -> Cell {
    floats([a.x, a.y, b.x, b.y].map(|v| v as f32))
}

/// Sorts patches into runs.
struct Sorter {
    frame: Frame,
    runs: Vec<(Run, i32, Vec<Cell>)>,
    /// The cells that may still be added; `None` once there were too many.
    room: Option<usize>,
}

impl Sorter {
    fn new(frame: Frame, tape: &Tape) -> Self {
        Self { frame, runs: Vec::new(), room: Some(tape.capacity()) }
    }

    fn add(&mut self, kind: Kind, bend: f64, turn: f64, patch: &[Cell]) {
        // A class spans a factor of two in steps. Its bend depends on nothing but the curve, so paths that share a
        // curve tessellate it alike. Below the floor, one step is enough at any zoom that single precision allows.
        let (class, bend) = match kind {
            Kind::Triangle | Kind::Line | Kind::Cap => (0, 0.0),
            Kind::Join | Kind::Cusp => ((turn.max(1e-3).log2() / 2.0).ceil() as i32, 0.0),
            Kind::Bulge | Kind::Curve => {
                let class = (bend.max(self.frame.unit * 1e-8).log2() / 2.0).ceil() as i32;
                (class, 4f64.powi(class))
            }
        };
        let index = self.runs.iter().position(|(run, own, _)| (run.kind, *own) == (kind, class)).unwrap_or_else(|| {
            self.runs.push((Run { kind, address: 0, count: 0, bend, turn }, class, Vec::new()));
            self.runs.len() - 1
        });
        let (run, _, cells) = &mut self.runs[index];
        self.room = self.room.and_then(|room| room.checked_sub(patch.len()));
        self.room = self.room.filter(|_| cells.try_reserve(patch.len()).is_ok());
        if self.room.is_some() {
            (run.count, run.turn) = (run.count + 1, run.turn.max(turn));
            cells.extend_from_slice(patch);
        }
    }

    /// A curve's ends, the legs of its control polygon, and its weight, which is zero for a cubic. Legs keep the
    /// direction of a short curve where points would lose it.
    fn curve(&self, segment: &Segment, reversed: bool) -> [Cell; 3] {
        let (points, frame) = (segment.points(), &self.frame);
        let leg = |index: usize| (points[index + 1] - points[index]) / frame.unit;
        let (middle, weight) = match *segment {
            Segment::Conic(_, weight) => (Vec2::ZERO, weight),
            _ => (leg(1), 0.0),
        };
        [
            pair(frame.point(segment.start()), frame.point(segment.end())),
            pair(leg(0), leg(points.len() - 2)),
            pair(middle, Vec2::new(weight, f64::from(u8::from(reversed)))),
        ]
    }

    fn finish(self, tape: &mut Tape) -> Result<Vec<Run>> {
        self.room.ok_or_else(|| tape.overflow())?;
        self.runs.into_iter().map(|(run, _, cells)| Ok(Run { address: tape.push(&cells)?, ..run })).collect()
    }
}

/// See [`Run::bend`]. It is infinite for a conic that must be halved first.
fn bend(segment: &Segment) -> f64 {
    segment.steps_for(1.0).powi(2)
}

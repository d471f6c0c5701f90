//! A fill's patches: triangles for the polygon through the segments' ends, and one between each curve and its chord.
//!
//! Winding numbers add. Count each triangle as +1 or −1 by the way it faces: every edge that is not part of the
//! outline is then run along once in each direction and cancels, so the sum at any point is the path's winding number.
//!
//! # The nested fan
//!
//! Any triangulation will do, even one that overlaps itself. Here every other corner is cut off, then every other one
//! that is left, and so on. That counts the same as a fan from one point, but most of its triangles are tiny.
//!
//! ```text
//!    corner    0   1   2   3   4   5   6      Corner i is the tip of the triangle (i − r, i, i + r), where r is
//!    r = 1     └───▲───┴───▲───┴───▲───┘      the lowest set bit of i. The last corner stands in for any beyond it.
//!    r = 2     └───────▲───────┘
//!    r = 4     └───────────────▲───────┘
//! ```

use super::frame::Frame;
use super::patch;
use super::runs::{Kind, Mesh, RunSorter, sag};
use crate::device::arena::Arena;
use crate::error::Result;
use vg_geom::{LineSink, Point, Segment, Step};

/// How often a conic is halved to find parts whose sag has a bound. What is left then is taken for its chord.
const MOST_HALVINGS: u32 = 12;

/// The winding number that 8 bits of stencil take for zero.
const STENCIL_WRAP: usize = 1 << 8;

/// Each corner of a polygon makes about one triangle, which has two cells.
const CELLS_FOR_A_CORNER: usize = 2;

pub(crate) struct FillBuilder {
    sorter: RunSorter,
    /// Of the open subpath's polygon.
    corners: Vec<Point>,
    x_rises: Rises,
    y_rises: Rises,
}

impl FillBuilder {
    pub(crate) fn new(frame: Frame, arena: &Arena) -> Self {
        let sorter = RunSorter::new(frame, arena);
        Self { sorter, corners: Vec::new(), x_rises: Rises::default(), y_rises: Rises::default() }
    }

    pub(crate) fn step(&mut self, step: Step) {
        match step {
            Step::Begin(at) => self.move_to(at),
            Step::Segment(Segment::Line([_, to])) => self.line_to(to),
            Step::Segment(curve) => self.curve(&curve, MOST_HALVINGS),
            Step::End { .. } => self.close(),
        }
    }

    fn curve(&mut self, curve: &Segment, halvings_left: u32) {
        if sag(curve).is_finite() {
            self.curve_patch(curve);
            self.line_to(curve.end());
        } else if halvings_left > 0 {
            curve.halves().iter().for_each(|half| self.curve(half, halvings_left - 1));
        } else {
            self.line_to(curve.end());
        }
    }

    fn curve_patch(&mut self, curve: &Segment) {
        // A curve is stored from its lesser end, so that its reverse has the same points.
        let (start, end) = (curve.start(), curve.end());
        let reversed = (end.x, end.y) < (start.x, start.y);
        let stored = match *curve {
            Segment::Conic([a, b, c], weight) if reversed => Segment::Conic([c, b, a], weight),
            Segment::Cubic([a, b, c, d]) if reversed => Segment::Cubic([d, c, b, a]),
            same => same,
        };
        let patch = patch::fill_curve(&self.sorter.frame, &stored, reversed);
        self.sorter.add(Kind::FillCurve, sag(&stored), 0.0, &patch);
        curve.points()[1..].iter().for_each(|&point| self.track_rises(point));
    }

    fn nested_fan(&mut self) {
        let last = self.corners.len().saturating_sub(1);
        for tip in 1..last {
            let reach = 1 << tip.trailing_zeros();
            let corners = [tip - reach, tip, last.min(tip + reach)].map(|index| self.corners[index]);
            let patch = patch::fill_triangle(&self.sorter.frame, corners);
            self.sorter.add(Kind::FillTriangle, 0.0, 0.0, &patch);
        }
    }

    fn track_rises(&mut self, to: Point) {
        self.x_rises.line_to(to.x);
        self.y_rises.line_to(to.y);
    }

    pub(crate) fn finish(mut self, arena: &mut Arena) -> Result<Mesh> {
        self.close();
        // Each axis gives a bound on the winding number, and the lower one holds.
        let may_overflow_stencil = self.x_rises.overlap(STENCIL_WRAP) && self.y_rises.overlap(STENCIL_WRAP);
        Ok(Mesh { runs: self.sorter.finish(arena)?, may_overflow_stencil, longest_miter: 0.0 })
    }
}

impl LineSink for FillBuilder {
    fn move_to(&mut self, to: Point) {
        self.close();
        self.x_rises.move_to(to.x);
        self.y_rises.move_to(to.y);
        self.corners.push(to);
    }

    fn line_to(&mut self, to: Point) {
        if self.corners.last() != Some(&to) && !self.sorter.has_overflowed() {
            self.track_rises(to);
            self.corners.push(to);
        }
        self.sorter.expect(self.corners.len() * CELLS_FOR_A_CORNER);
    }

    fn close(&mut self) {
        let Some(&first) = self.corners.first() else { return };
        self.track_rises(first);
        self.corners.pop_if(|last| *last == first);
        self.nested_fan();
        self.corners.clear();
    }
}

/// The stretches over which one coordinate of the control polygon rises.
///
/// A winding number is at most the number of times that the path rises through a level, and a curve crosses a line
/// no more often than its control polygon does.
#[derive(Default)]
struct Rises {
    starts: Vec<f64>,
    ends: Vec<f64>,
    at: f64,
    /// Whether the last stretch ends at `at`, and may go on.
    rising: bool,
}

impl Rises {
    fn move_to(&mut self, to: f64) {
        self.at = to;
        self.rising = false;
    }

    fn line_to(&mut self, to: f64) {
        if to == self.at {
            return;
        }
        let rises = to > self.at;
        if rises {
            match self.ends.last_mut() {
                Some(end) if self.rising => *end = to,
                _ => {
                    self.starts.push(self.at);
                    self.ends.push(to);
                }
            }
        }
        self.rising = rises;
        self.at = to;
    }

    /// Whether some level lies in `count` stretches.
    fn overlap(mut self, count: usize) -> bool {
        debug_assert_eq!(self.starts.len(), self.ends.len());
        if self.starts.len() < count {
            return false;
        }
        // In order, `count` are open at once if stretch i + count − 1 starts before the i-th of the ends.
        self.starts.sort_unstable_by(f64::total_cmp);
        self.ends.sort_unstable_by(f64::total_cmp);
        self.starts[count - 1..].iter().zip(&self.ends).any(|(start, end)| start <= end)
    }
}

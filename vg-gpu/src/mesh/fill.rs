//! A fill's patches: triangles whose signed sum is the polygon through the segments' ends, and the curves' bulges.

use super::{Frame, Kind, Mesh, Sorter, bend, pair};
use crate::{Result, heap::Tape};
use vg_geom::{LineSink, Point, Segment, Step, Vec2};

pub(crate) struct FillBuilder {
    sorter: Sorter,
    corners: Vec<Point>,
    rises: [Rises; 2],
}

impl FillBuilder {
    pub(crate) fn new(frame: Frame, tape: &Tape) -> Self {
        Self { sorter: Sorter::new(frame, tape), corners: Vec::new(), rises: Default::default() }
    }

    pub(crate) fn step(&mut self, step: Step) {
        match step {
            Step::Begin(at) => self.move_to(at),
            Step::Segment(Segment::Line([_, to])) => self.line_to(to),
            Step::Segment(curve) => self.curve(&curve, 12),
            Step::End { .. } => self.close(),
        }
    }

    fn curve(&mut self, curve: &Segment, depth: u32) {
        let (start, end, points) = (curve.start(), curve.end(), curve.points());
        if bend(curve).is_finite() {
            // A curve is stored from its lesser end, so that its reverse has the same points.
            let reversed = (end.x, end.y) < (start.x, start.y);
            let stored = match *curve {
                Segment::Conic([a, b, c], weight) if reversed => Segment::Conic([c, b, a], weight),
                Segment::Cubic([a, b, c, d]) if reversed => Segment::Cubic([d, c, b, a]),
                same => same,
            };
            let patch = self.sorter.curve(&stored, reversed);
            self.sorter.add(Kind::Bulge, bend(&stored), 0.0, &patch);
            points[1..].iter().for_each(|&point| self.visit(point));
        } else if depth > 0 {
            return curve.halves().iter().for_each(|half| self.curve(half, depth - 1));
        }
        self.line_to(end);
    }

    fn visit(&mut self, point: Point) {
        self.rises[0].go(point.x);
        self.rises[1].go(point.y);
    }

    pub(crate) fn finish(mut self, tape: &mut Tape) -> Result<Mesh> {
        self.close();
        let winds_deep = self.rises.into_iter().all(|rises| rises.may_overlap(256));
        Ok(Mesh { runs: self.sorter.finish(tape)?, winds_deep, longest_miter: 0.0 })
    }
}

impl LineSink for FillBuilder {
    fn move_to(&mut self, to: Point) {
        self.close();
        self.rises[0].jump(to.x);
        self.rises[1].jump(to.y);
        self.corners.push(to);
    }

    fn line_to(&mut self, to: Point) {
        if self.corners.last() != Some(&to) && self.sorter.room.is_some() {
            self.visit(to);
            self.corners.push(to);
        }
        // A polygon has about two cells for each corner.
        self.sorter.room = self.sorter.room.filter(|&room| self.corners.len() <= room / 2);
    }

    /// The fan is nested: every other corner is cut off, then every other one that is left, and so on. It counts the
    /// same as a fan from one point, but most of its triangles are tiny.
    fn close(&mut self) {
        let Some(&first) = self.corners.first() else { return };
        self.visit(first);
        self.corners.pop_if(|last| *last == first);
        let (frame, last) = (self.sorter.frame, self.corners.len().saturating_sub(1));
        for index in 1..last {
            let reach = 1 << index.trailing_zeros();
            let [a, b, c] = [index - reach, index, last.min(index + reach)].map(|i| frame.point(self.corners[i]));
            self.sorter.add(Kind::Triangle, 0.0, 0.0, &[pair(a, b), pair(c, Vec2::ZERO)]);
        }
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
    rising: bool,
}

impl Rises {
    fn jump(&mut self, to: f64) {
        (self.at, self.rising) = (to, false);
    }

    fn go(&mut self, to: f64) {
        match self.ends.last_mut() {
            _ if to == self.at => return,
            _ if to < self.at => {}
            Some(end) if self.rising => *end = to,
            _ => {
                self.starts.push(self.at);
                self.ends.push(to);
            }
        }
        (self.rising, self.at) = (to > self.at, to);
    }

    /// Whether some level lies in `count` stretches.
    fn may_overlap(mut self, count: usize) -> bool {
        if self.starts.len() < count {
            return false;
        }
        self.starts.sort_unstable_by(f64::total_cmp);
        self.ends.sort_unstable_by(f64::total_cmp);
        self.starts[count - 1..].iter().zip(&self.ends).any(|(start, end)| start <= end)
    }
}

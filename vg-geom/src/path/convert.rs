//! Paths to and from kurbo's form, and from polylines.

use super::Path;
use crate::{Element, LineSink, Point, Segment, Step, steps};
use kurbo::BezPath;

/// How often an arc may be halved. Each halving divides the bound on a cubic's error by about 32, so twelve of them
/// take it below the precision of an `f64`.
const MOST_HALVINGS: u32 = 12;

impl Path {
    /// The path in kurbo's form, where arcs become cubics that stay within `tolerance` of them.
    pub fn to_kurbo(&self, tolerance: f64) -> BezPath {
        let mut out = BezPath::new();
        steps(self, |step| match step {
            Step::Begin(p) => out.move_to(p),
            Step::Segment(Segment::Line([_, b])) => out.line_to(b),
            Step::Segment(Segment::Conic([_, b, c], 1.0)) => out.quad_to(b, c),
            Step::Segment(curve) => curve.cubics(tolerance, MOST_HALVINGS, &mut |[_, b, c, d]| out.curve_to(b, c, d)),
            Step::End { closed: true } => out.close_path(),
            Step::End { closed: false } => {}
        });
        out
    }
}

impl From<&BezPath> for Path {
    fn from(path: &BezPath) -> Self {
        path.iter().collect()
    }
}

impl From<BezPath> for Path {
    fn from(path: BezPath) -> Self {
        Self::from(&path)
    }
}

impl LineSink for Path {
    fn move_to(&mut self, to: Point) {
        self.push(Element::MoveTo(to));
    }

    fn line_to(&mut self, to: Point) {
        self.push(Element::LineTo(to));
    }

    fn close(&mut self) {
        self.push(Element::Close);
    }
}

//! The drawing commands in which every stage takes a path.

use crate::Point;
use kurbo::PathEl;

/// One drawing command of a path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Element {
    /// Starts a subpath.
    MoveTo(Point),
    /// A straight line.
    LineTo(Point),
    /// A rational quadratic: control point, end point and the control point's weight, which is positive.
    /// A weight of 1 gives a quadratic Bézier curve and a smaller one an exact arc of an ellipse.
    ConicTo(Point, Point, f64),
    /// A cubic Bézier curve.
    CubicTo(Point, Point, Point),
    /// Returns to the subpath's start and ends it.
    Close,
}

impl Element {
    /// The element with each of its points mapped.
    #[inline]
    pub fn map(self, mut f: impl FnMut(Point) -> Point) -> Self {
        match self {
            Self::MoveTo(a) => Self::MoveTo(f(a)),
            Self::LineTo(a) => Self::LineTo(f(a)),
            Self::ConicTo(a, b, weight) => Self::ConicTo(f(a), f(b), weight),
            Self::CubicTo(a, b, c) => Self::CubicTo(f(a), f(b), f(c)),
            Self::Close => Self::Close,
        }
    }
}

impl From<PathEl> for Element {
    #[inline]
    fn from(element: PathEl) -> Self {
        match element {
            PathEl::MoveTo(a) => Self::MoveTo(a),
            PathEl::LineTo(a) => Self::LineTo(a),
            PathEl::QuadTo(a, b) => Self::ConicTo(a, b, 1.0),
            PathEl::CurveTo(a, b, c) => Self::CubicTo(a, b, c),
            PathEl::ClosePath => Self::Close,
        }
    }
}

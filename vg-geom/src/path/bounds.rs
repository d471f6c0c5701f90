//! Where a path lies, and whether its numbers can be used.

use super::{Path, Verb, hull};
use crate::{Element, Point, Rect, Step, Transform, Vec2, in_range, steps, to_affine};

fn bounds(elements: impl Iterator<Item = Element>) -> Option<Rect> {
    let mut all: Option<Rect> = None;
    steps(elements, |step| {
        let bounds = match step {
            Step::Begin(p) => Rect::from_points(p, p),
            Step::Segment(segment) => segment.bounds(),
            Step::End { .. } => return,
        };
        all = Some(all.map_or(bounds, |all| all.union(bounds)));
    });
    all
}

impl Path {
    /// The smallest rectangle around the path, lone moves included, or `None` if it is empty.
    pub fn bounds(&self) -> Option<Rect> {
        bounds(self.elements())
    }

    /// The bounds of [`Self::transformed`], without its copy.
    #[doc(hidden)]
    pub fn bounds_under<A, B>(&self, transform: &Transform<A, B>) -> Option<Rect> {
        let affine = to_affine(transform);
        bounds(self.elements().map(|element| element.map(|p| affine * p)))
    }

    /// A rectangle around all control points: looser than [`Self::bounds`], but quicker.
    #[inline]
    pub fn control_bounds(&self) -> Option<Rect> {
        self.points.split_first().map(|(&first, rest)| hull(first, rest))
    }

    /// Whether every number is finite and within the range of `f32`, and every weight positive.
    pub fn is_finite(&self) -> bool {
        // With no early exit the loop is vectorised.
        let has_finite_points = self.points.iter().fold(true, |ok, p| ok & in_range(p.x) & in_range(p.y));
        has_finite_points && self.has_finite_weights()
    }

    /// [`Self::control_bounds`] if the path [is finite](Self::is_finite), for less than the two calls cost.
    #[inline]
    pub fn finite_control_bounds(&self) -> Option<Rect> {
        // A comparison passes over NaN, but a sum does not.
        let sum = self.points.iter().fold(Vec2::ZERO, |sum, point| sum + point.to_vec2());
        let Rect { x0, y0, x1, y1 } = self.control_bounds()?;
        let is_finite = in_range(x0) & in_range(y0) & in_range(x1) & in_range(y1) & !sum.is_nan();
        (is_finite && self.has_finite_weights()).then_some(Rect { x0, y0, x1, y1 })
    }

    #[inline]
    fn has_finite_weights(&self) -> bool {
        self.weights.iter().all(|&weight| weight > 0.0 && in_range(weight))
    }

    /// The rectangle that a fill of this path covers, if the path is one with its sides on the axes.
    #[inline]
    pub fn as_rect(&self) -> Option<Rect> {
        use Verb::{Close, Line, Move};
        let [Move, Line, Line, Line, ref rest @ ..] = self.verbs[..] else { return None };
        let &[a, b, c, d] = self.points.first_chunk()?;
        // A fill closes the path anyway, so the fourth side may be missing.
        let has_four_sides = match rest {
            [] | [Close] => true,
            [Line] | [Line, Close] => self.points[4] == a,
            _ => false,
        };
        // With `a` and `c` opposite, the other two corners may come in either order.
        let is_upright = |b: Point, d: Point| b == Point::new(c.x, a.y) && d == Point::new(a.x, c.y);
        let is_rect = has_four_sides && (is_upright(b, d) || is_upright(d, b));
        is_rect.then(|| Rect::from_points(a, c))
    }
}

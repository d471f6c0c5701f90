//! The space in which patches are stored, chosen so that single precision neither overflows nor underflows.
//!
//! The unit is a power of two and the origin is usually the path's own, so paths that share a point round it alike.

use vg_geom::{Point, Rect, Vec2, kurbo::Affine};

/// A path that stays this near its origin keeps it. Single precision there still holds 2⁻¹⁰ of a unit.
const NEAR_ORIGIN: f64 = 16_384.0;

/// Keeps the unit of a path that is a single point, and its square, above zero.
const LEAST_UNIT: f64 = 1e-150;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    origin: Point,
    /// No point is further than this from the origin along an axis.
    pub(crate) unit: f64,
}

impl Frame {
    pub(crate) fn around(hull: Rect) -> Self {
        let reach = hull.union_pt(Point::ZERO).size().max_side();
        let origin = if reach <= NEAR_ORIGIN { Point::ZERO } else { hull.center() };
        let Rect { x0, y0, x1, y1 } = hull - origin.to_vec2();
        let largest = [x0, y0, x1, y1].into_iter().map(f64::abs).fold(LEAST_UNIT, f64::max);
        Self { origin, unit: largest.log2().ceil().exp2() }
    }

    pub(crate) fn to_path(self) -> Affine {
        Affine::scale(self.unit).then_translate(self.origin.to_vec2())
    }

    /// A point of the path, in the frame.
    pub(super) fn point(&self, point: Point) -> Vec2 {
        (point - self.origin) / self.unit
    }
}

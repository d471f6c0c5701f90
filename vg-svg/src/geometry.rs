//! Transforms and rectangles, between usvg's types, kurbo's and the engine's.

use vg_api::geom::kurbo::Affine;
use vg_api::{Point, Rect, Transform, Vec2};

pub(crate) fn point(x: f32, y: f32) -> Point {
    Point::new(x.into(), y.into())
}

pub(crate) fn rect(rect: usvg::NonZeroRect) -> Rect {
    Rect::new(rect.left().into(), rect.top().into(), rect.right().into(), rect.bottom().into())
}

pub(crate) fn affine(t: usvg::Transform) -> Affine {
    Affine::new([t.sx, t.ky, t.kx, t.sy, t.tx, t.ty].map(f64::from))
}

pub(crate) fn transform<From, To>(affine: Affine) -> Transform<From, To> {
    Transform::from_array(affine.as_coeffs())
}

/// How much a transform stretches each axis.
pub(crate) fn axis_scales(affine: Affine) -> Vec2 {
    let [a, b, c, d, ..] = affine.as_coeffs();
    Vec2::new(a.hypot(b), c.hypot(d))
}

//! Matrices as OpenVG passes them (section 6.6 of the specification), and their forms in the engine.

use crate::platform::VGfloat;
use vg_api::{Projective, Transform};

/// Column by column: `sx, shy, w0, shx, sy, w1, tx, ty, w2`.
pub(crate) type Matrix = [VGfloat; 9];

pub(crate) const IDENTITY: Matrix = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];

/// The matrix with (0, 0, 1) as its last row.
#[inline]
pub(crate) fn without_perspective([sx, shy, _, shx, sy, _, tx, ty, _]: Matrix) -> Matrix {
    [sx, shy, 0.0, shx, sy, 0.0, tx, ty, 1.0]
}

#[inline]
pub(crate) fn to_affine<A, B>(matrix: &Matrix) -> Transform<A, B> {
    let [sx, shy, _, shx, sy, _, tx, ty, _] = matrix.map(f64::from);
    Transform::new(sx, shy, shx, sy, tx, ty)
}

pub(crate) fn to_projective<A, B>(matrix: &Matrix) -> Projective<A, B> {
    Projective::new(std::array::from_fn(|row| std::array::from_fn(|column| matrix[column * 3 + row].into())))
}

pub(crate) fn from_projective<A, B>(map: &Projective<A, B>) -> Matrix {
    std::array::from_fn(|i| map.rows[i % 3][i / 3] as VGfloat)
}

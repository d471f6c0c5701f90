//! A gradient's value at each pixel, before the ramp gives it a colour.
//!
//! Whatever can be done once is folded into one affine map, from the surface to a space of the gradient's own. There a
//! linear gradient runs along the u axis, and a radial one has its focus at the origin and a radius of 1. What is left
//! for each pixel is that map and a short formula, its [`Form`].
//!
//! ```text
//!            ╭───────╮
//!          ╱           ╲ q      The value at p is |p|/|q|, where the ray from the focus through p meets
//!         │    −f    p ╱│       the circle at q. So the value t solves |p/t + f| = 1, which is
//!         │     ·    ╱  │
//!         │        0    │           (1 − |f|²)·t² − 2(p·f)·t − |p|² = 0
//!          ╲           ╱
//!            ╰───────╯          Its positive root is the formula of section 9.3.2 of the specification.
//! ```

use crate::{GradientKind, Placement, Spread};
use fearless_simd::{f32x16, mask32x16, prelude::*};
use std::f64::consts::TAU;
use vg_block::simd::polynomial;
use vg_geom::{Point, Vec2};
use vg_image::Points;

/// How the value follows from a point p = (u, v) of the gradient's own space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// u.
    Linear,
    /// |p|.
    Circular,
    /// With the focus at the origin, the centre at −f and a radius of 1: (p·f + √(|p|² − (p×f)²))/(1 − |f|²).
    Focal([f32; 2]),
    /// The angle of p in turns from 0 to 1, times `rate`, plus `offset`.
    Sweep {
        /// Value for each turn.
        rate: f32,
        /// Value on the u axis.
        offset: f32,
    },
    /// The largest t with |p − t·`shift`| = `radius` + t·`growth` ≥ 0. Where there is none, nothing is painted.
    Conical {
        /// From the first centre, which is the origin, to the second.
        shift: [f32; 2],
        /// The first radius.
        radius: f32,
        /// The second radius less the first.
        growth: f32,
    },
}

/// A gradient's geometry as seen from the surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field {
    /// u and v, each as a·x + b·y + c of a surface position.
    pub rows: [[f32; 3]; 2],
    /// What is done with them.
    pub form: Form,
}

/// How near the circle a focus may be. On it, the value would be infinite over half of the plane.
const FARTHEST_FOCUS: f64 = 0.999;

/// A cone whose quadratic term is smaller than this has one circle touching the other, and only one root.
const LEAST_QUADRATIC: f32 = 1e-6;

/// After two units, a ramp that repeats or reflects is back where it began.
const PERIOD: f64 = 2.0;

impl Field {
    /// The specification gives a gradient of no extent the value 1.
    const DEGENERATE: Self = Self { rows: [[0.0, 0.0, 1.0], [0.0; 3]], form: Form::Linear };

    /// Works out the geometry in double precision. Numbers that are not finite count as no extent.
    pub fn new(kind: &GradientKind, spread: Spread, placement: &Placement) -> Self {
        let Some((rows, form)) = own_space(kind, spread, placement) else { return Self::DEGENERATE };
        let rows = rows.map(|row| row.map(|v| v as f32));
        if rows.as_flattened().iter().all(|v| v.is_finite()) { Self { rows, form } } else { Self::DEGENERATE }
    }

    /// The value at each point and, if it may be missing, where it is not.
    #[inline(always)]
    pub(crate) fn at<S: Simd>(&self, simd: S, points: &Points) -> (f32x16<S>, Option<mask32x16<S>>) {
        let u = points.project(simd, self.rows[0]);
        if let Form::Linear = self.form {
            return (u, None);
        }
        let v = points.project(simd, self.rows[1]);
        let square = u.mul_add(u, v * v);
        let value = match self.form {
            Form::Linear | Form::Circular => square.sqrt(),
            Form::Focal(focus) => focal([u, v], square, focus),
            Form::Sweep { rate, offset } => turns(u, v).mul_add(rate, offset),
            Form::Conical { shift, radius, growth } => {
                let value = conical([u, v], square, shift, radius, growth);
                return (value, Some(value.is_finite()));
            }
        };
        (value, None)
    }
}

/// The map to the gradient's own space, and its form there. `None` if it plainly has no extent.
#[inline]
fn own_space(kind: &GradientKind, spread: Spread, placement: &Placement) -> Option<([[f64; 3]; 2], Form)> {
    let m = placement.to_paint();
    // The row for the dot product of `axis` with the way from `origin` to a position.
    let along = |origin: Point, axis: Vec2| {
        let columns = [Vec2::new(m.m11, m.m12), Vec2::new(m.m21, m.m22), Point::new(m.m31, m.m32) - origin];
        columns.map(|column| column.dot(axis))
    };
    // The rows for paint space with another origin and unit.
    let around =
        |origin: Point, unit: f64| [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)].map(|axis| along(origin, axis / unit));
    let single = |v: Vec2| [v.x as f32, v.y as f32];
    match *kind {
        GradientKind::Linear { from, to } => {
            let [a, b, c] = along(from, (to - from) / (to - from).hypot2());
            // Whole periods are taken out while there are still digits to spare.
            let c = if spread == Spread::Pad { c } else { c % PERIOD };
            Some(([[a, b, c], [0.0; 3]], Form::Linear))
        }
        GradientKind::Radial { center, focus, radius } if radius > 0.0 => {
            let offset = (focus - center) / radius;
            let offset = offset * (FARTHEST_FOCUS / offset.hypot()).min(1.0);
            let form = if offset == Vec2::ZERO { Form::Circular } else { Form::Focal(single(offset)) };
            Some((around(center + offset * radius, radius), form))
        }
        GradientKind::Sweep { center, start, end } if (end - start).is_normal() => {
            let rate = (TAU / (end - start)) as f32;
            let offset = (start / (start - end)) as f32;
            Some((around(center, 1.0), Form::Sweep { rate, offset }))
        }
        GradientKind::Conical { from, from_radius, to, to_radius } if (from_radius + to_radius).is_finite() => {
            // In this unit the quadratic term is at most 1, whatever the gradient's size.
            let unit = (to - from).hypot().max((to_radius - from_radius).abs());
            let shift = single((to - from) / unit);
            let radius = (from_radius / unit) as f32;
            let growth = ((to_radius - from_radius) / unit) as f32;
            Some((around(from, unit), Form::Conical { shift, radius, growth }))
        }
        _ => None,
    }
}

/// The value of [`Form::Focal`] at p = (`u`, `v`), where `square` is |p|².
#[inline(always)]
fn focal<S: Simd>([u, v]: [f32x16<S>; 2], square: f32x16<S>, [fx, fy]: [f32; 2]) -> f32x16<S> {
    let cross = u.mul_sub(fy, v * fx);
    let root = (-cross).mul_add(cross, square).sqrt();
    u.mul_add(fx, v.mul_add(fy, root)) * (1.0 / (1.0 - fx * fx - fy * fy))
}

/// The value of [`Form::Conical`] at p = (`u`, `v`), where `square` is |p|². It is −∞ where there is none.
#[inline(always)]
fn conical<S: Simd>(
    [u, v]: [f32x16<S>; 2],
    square: f32x16<S>,
    [sx, sy]: [f32; 2],
    radius: f32,
    growth: f32,
) -> f32x16<S> {
    // Squaring both sides gives a·t² − 2b·t + c = 0.
    let a = sx * sx + sy * sy - growth * growth;
    let b = u.mul_add(sx, v.mul_add(sy, radius * growth));
    let c = square - radius * radius;

    // Taking the roots as q/a and c/q avoids cancellation, and survives a = 0.
    let q = b + b.mul_sub(b, c * a).sqrt().copysign(b);
    let a = if a.abs() < LEAST_QUADRATIC { 0.0 } else { a };
    let mut best = f32x16::splat(u.token(), f32::NEG_INFINITY);
    for root in [q / a, c / q] {
        let has_circle = root.is_finite() & root.mul_add(growth, radius).simd_ge(0.0);
        best = (has_circle & root.simd_gt(best)).select(root, best);
    }
    best
}

/// The angle of (`x`, `y`) in turns from 0 to 1, to within 10⁻⁶.
#[inline(always)]
fn turns<S: Simd>(x: f32x16<S>, y: f32x16<S>) -> f32x16<S> {
    /// atan(s)/(2π·s) for s from 0 to 1, as a polynomial in s².
    const FIT: [f32; 6] = [0.159_151_76, -0.052_949_81, 0.030_878_19, -0.018_728_96, 0.008_604_26, -0.001_956_2];
    /// Gives the origin the angle 0, and not NaN.
    const LEAST_DIVISOR: f32 = 1e-30;

    // The point is mirrored into the first octant.
    let slope = x.abs().min(y.abs()) / x.abs().max(y.abs()).max(LEAST_DIVISOR);
    let angle = polynomial(slope * slope, FIT) * slope;

    // Its angle is mirrored back: in the diagonal, the y axis and the x axis.
    let angle = y.abs().simd_gt(x.abs()).select(-angle + 0.25, angle);
    let angle = x.simd_lt(0.0).select(-angle + 0.5, angle);
    y.simd_lt(0.0).select(-angle + 1.0, angle)
}

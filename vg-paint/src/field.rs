//! A gradient's value at each pixel, before the ramp gives it a colour.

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

impl Field {
    /// The specification gives a gradient of no extent the value 1.
    const DEGENERATE: Self = Self { rows: [[0.0, 0.0, 1.0], [0.0; 3]], form: Form::Linear };

    /// Works out the geometry in double precision. Numbers that are not finite count as no extent.
    pub fn new(kind: &GradientKind, spread: Spread, placement: &Placement) -> Self {
        let m = placement.to_paint();
        let along = |origin: Point, axis: Vec2| {
            [Vec2::new(m.m11, m.m12), Vec2::new(m.m21, m.m22), Point::new(m.m31, m.m32) - origin].map(|v| v.dot(axis))
        };
        let around = |origin: Point, unit: f64| {
            [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)].map(|axis| along(origin, axis / unit))
        };
        let single = |v: Vec2| [v.x as f32, v.y as f32];
        let (rows, form) = match *kind {
            GradientKind::Linear { from, to } => {
                let [a, b, c] = along(from, (to - from) / (to - from).hypot2());
                ([[a, b, if spread == Spread::Pad { c } else { c % 2.0 }], [0.0; 3]], Form::Linear)
            }
            GradientKind::Radial { center, focus, radius } if radius > 0.0 => {
                let offset = (focus - center) / radius;
                let offset = offset * (FARTHEST_FOCUS / offset.hypot()).min(1.0);
                let form = if offset == Vec2::ZERO { Form::Circular } else { Form::Focal(single(offset)) };
                (around(center + offset * radius, radius), form)
            }
            GradientKind::Sweep { center, start, end } if (end - start).is_normal() => (
                around(center, 1.0),
                Form::Sweep { rate: (TAU / (end - start)) as f32, offset: (start / (start - end)) as f32 },
            ),
            GradientKind::Conical { from, from_radius, to, to_radius } if (from_radius + to_radius).is_finite() => {
                let unit = (to - from).hypot().max((to_radius - from_radius).abs());
                let (radius, growth) = ((from_radius / unit) as f32, ((to_radius - from_radius) / unit) as f32);
                (around(from, unit), Form::Conical { shift: single((to - from) / unit), radius, growth })
            }
            _ => return Self::DEGENERATE,
        };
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
            Form::Focal([fx, fy]) => {
                let cross = u.mul_sub(fy, v * fx);
                let root = (-cross).mul_add(cross, square).sqrt();
                u.mul_add(fx, v.mul_add(fy, root)) * (1.0 / (1.0 - fx * fx - fy * fy))
            }
            Form::Sweep { rate, offset } => turns(u, v).mul_add(rate, offset),
            Form::Conical { shift: [sx, sy], radius, growth } => {
                // a·t² − 2b·t + c = 0. Taking the roots as q/a and c/q avoids cancellation, and survives a = 0.
                let a = sx * sx + sy * sy - growth * growth;
                let (b, c) = (u.mul_add(sx, v.mul_add(sy, radius * growth)), square - radius * radius);
                let q = b + b.mul_sub(b, c * a).sqrt().copysign(b);
                let mut best = f32x16::splat(simd, f32::NEG_INFINITY);
                for root in [q / if a.abs() < 1e-6 { 0.0 } else { a }, c / q] {
                    let usable = root.is_finite() & root.mul_add(growth, radius).simd_ge(0.0) & root.simd_gt(best);
                    best = usable.select(root, best);
                }
                return (best, Some(best.is_finite()));
            }
        };
        (value, None)
    }
}

/// The angle of (`x`, `y`) in turns from 0 to 1, to within 10⁻⁶.
#[inline(always)]
fn turns<S: Simd>(x: f32x16<S>, y: f32x16<S>) -> f32x16<S> {
    let slope = x.abs().min(y.abs()) / x.abs().max(y.abs()).max(1e-30);
    let fit = [0.159_151_76, -0.052_949_81, 0.030_878_19, -0.018_728_96, 0.008_604_26, -0.001_956_2];
    let angle = polynomial(slope * slope, fit) * slope;
    let angle = y.abs().simd_gt(x.abs()).select(-angle + 0.25, angle);
    let angle = x.simd_lt(0.0).select(-angle + 0.5, angle);
    y.simd_lt(0.0).select(-angle + 1.0, angle)
}

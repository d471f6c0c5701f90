use crate::{Field, Form, PaintSource, Placement, Ramp, Spread};
use fearless_simd::{dispatch, f32x16, prelude::*, u32x16};
use vg_block::simd::bytes;
use vg_geom::Point;
use vg_image::{Colors, Pixels, Points, Site};

/// Where a gradient has the values 0 and 1. One with no extent, or with a number that is not finite, is 1 everywhere.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum GradientKind {
    /// 0 at `from`, 1 at `to`, and constant across the line between them.
    Linear { from: Point, to: Point },
    /// 0 at `focus` and 1 on the circle. A focus outside the circle is moved just inside it.
    Radial { center: Point, focus: Point, radius: f64 },
    /// 0 at the angle `start` and 1 at `end`. Angles are in radians, from 0 on the x axis towards y, up to a turn.
    Sweep { center: Point, start: f64, end: f64 },
    /// 0 on one circle and 1 on another, as in HTML's canvas. Points outside their cone stay unpainted.
    Conical { from: Point, from_radius: f64, to: Point, to_radius: f64 },
}

/// A smooth change of colour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradient {
    /// The geometry.
    pub kind: GradientKind,
    /// The colours.
    pub ramp: Ramp,
}

impl Gradient {
    /// A gradient of any kind.
    pub fn new(kind: GradientKind, ramp: Ramp) -> Self {
        Self { kind, ramp }
    }

    /// A gradient along a line.
    pub fn linear<P: Into<Point>>(from: P, to: P, ramp: Ramp) -> Self {
        Self::new(GradientKind::Linear { from: from.into(), to: to.into() }, ramp)
    }

    /// A gradient from the centre of a circle to its edge.
    pub fn radial(center: impl Into<Point>, radius: f64, ramp: Ramp) -> Self {
        let center = center.into();
        Self::new(GradientKind::Radial { center, focus: center, radius }, ramp)
    }

    #[doc(hidden)]
    pub fn field(&self, placement: &Placement) -> Field {
        Field::new(&self.kind, self.ramp.parts().1, placement)
    }
}

impl PaintSource for Gradient {
    fn shade(&self, placement: &Placement, points: &[Points], out: &mut [Colors]) {
        let field = self.field(placement);
        dispatch!(placement.level.level(), simd => colors(simd, field, &self.ramp, points, out));
    }

    fn shade_pixels(&self, placement: &Placement, sites: &[Site], out: &mut [Pixels]) -> bool {
        let field = self.field(placement);
        dispatch!(placement.level.level(), simd => pixels(simd, field, &self.ramp, sites, out));
        true
    }
}

#[inline(always)]
fn colors<S: Simd>(simd: S, field: Field, ramp: &Ramp, points: &[Points], out: &mut [Colors]) {
    for (points, out) in points.iter().zip(out) {
        let (value, painted) = field.at(simd, points);
        let mut color = ramp.colors(value);
        if let Some(painted) = painted {
            color = color.scale(painted.select(f32x16::splat(simd, 1.0), f32x16::splat(simd, 0.0)));
        }
        out.store(color);
    }
}

#[inline(always)]
fn pixels<S: Simd>(simd: S, field: Field, ramp: &Ramp, sites: &[Site], out: &mut [Pixels]) {
    let (_, spread, premultiplied) = ramp.parts();
    let count = sites.len().min(out.len());
    let out = &mut out[..count];
    // The commonest gradients get a loop of their own, in which no choice is left to make.
    match (field.form, spread) {
        (Form::Linear, Spread::Pad) => values(simd, Field { form: Form::Linear, ..field }, Spread::Pad, sites, out),
        (Form::Circular, Spread::Pad) => values(simd, Field { form: Form::Circular, ..field }, Spread::Pad, sites, out),
        _ => values(simd, field, spread, sites, out),
    }
    ramp.values_to_pixels(simd, out);
    if let Form::Conical { .. } = field.form {
        for (site, block) in sites.iter().zip(&mut *out) {
            if let (_, Some(painted)) = field.at(simd, &site.points(simd)) {
                block.store(painted.select(block.load(simd), u32x16::splat(simd, 0)));
            }
        }
    }
    if !premultiplied {
        for block in out {
            block.store(bytes::premultiply(block.load(simd)));
        }
    }
}

/// Leaves the bits of each pixel's folded value in its word. Values and colours each have a loop, since in one loop
/// the colour would wait for the value's square root.
#[inline(always)]
fn values<S: Simd>(simd: S, field: Field, spread: Spread, sites: &[Site], out: &mut [Pixels]) {
    for (site, out) in sites.iter().zip(out) {
        out.store(spread.fold(field.at(simd, &site.points(simd)).0).to_bits());
    }
}

//! Gradient paint: a [`Field`] gives each pixel a value, and a [`Ramp`] gives the value a colour.

use crate::field::{Field, Form};
use crate::{GradientKind, PaintSource, Placement, Ramp, Spread};
use fearless_simd::{dispatch, f32x16, prelude::*, u32x16};
use vg_block::simd::bytes;
use vg_block::simd::fine::{self, Fine, FinePixels};
use vg_geom::Point;
use vg_image::{Colors, Pixels, Points, Site};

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

    /// The geometry as seen from the surface. The GPU's shaders start from it.
    #[doc(hidden)]
    pub fn field(&self, placement: &Placement) -> Field {
        Field::new(&self.kind, self.ramp.spread(), placement)
    }

    /// As [`PaintSource::shade_pixels`], with digits enough for faint colours.
    #[doc(hidden)]
    pub fn shade_fine(&self, placement: &Placement, sites: &[Site], out: &mut [FinePixels]) {
        let field = self.field(placement);
        dispatch!(placement.level.level(), simd => {
            let out = pixels(simd, field, &self.ramp, sites, out);
            if !self.ramp.is_premultiplied() {
                for block in out {
                    fine::store(Fine::load(simd, block).premultiply().0, block);
                }
            }
        });
    }
}

impl PaintSource for Gradient {
    fn shade(&self, placement: &Placement, points: &[Points], out: &mut [Colors]) {
        let field = self.field(placement);
        dispatch!(placement.level.level(), simd => colors(simd, field, &self.ramp, points, out));
    }

    fn least_alpha(&self) -> f32 {
        if let GradientKind::Conical { .. } = self.kind { 0.0 } else { self.ramp.least_alpha() }
    }

    fn shade_pixels(&self, placement: &Placement, sites: &[Site], out: &mut [Pixels]) -> bool {
        let field = self.field(placement);
        dispatch!(placement.level.level(), simd => {
            let out = pixels(simd, field, &self.ramp, sites, out.as_chunks_mut::<1>().0);
            if !self.ramp.is_premultiplied() {
                for [block] in out {
                    block.store(bytes::premultiply(block.load(simd)));
                }
            }
        });
        true
    }
}

#[inline(always)]
fn colors<S: Simd>(simd: S, field: Field, ramp: &Ramp, points: &[Points], out: &mut [Colors]) {
    for (points, out) in points.iter().zip(out) {
        let (value, painted) = field.at(simd, points);
        let mut color = ramp.colors(value);
        if let Some(painted) = painted {
            let opacity = painted.select(f32x16::splat(simd, 1.0), f32x16::splat(simd, 0.0));
            color = color.scale(opacity);
        }
        out.store(color);
    }
}

/// Writes the ramp's colours at either [depth](fine), and returns the blocks that have them.
///
/// Each step is a loop over all the blocks. In one loop, the colour would wait for the value's square root.
#[inline(always)]
fn pixels<'a, S: Simd, const N: usize>(
    simd: S,
    field: Field,
    ramp: &Ramp,
    sites: &[Site],
    out: &'a mut [[Pixels; N]],
) -> &'a mut [[Pixels; N]] {
    let count = sites.len().min(out.len());
    let out = &mut out[..count];
    // The commonest gradients get a loop of their own, in which no choice is left to make.
    match (field.form, ramp.spread()) {
        (Form::Linear, Spread::Pad) => values(simd, Field { form: Form::Linear, ..field }, Spread::Pad, sites, out),
        (Form::Circular, Spread::Pad) => values(simd, Field { form: Form::Circular, ..field }, Spread::Pad, sites, out),
        (_, spread) => values(simd, field, spread, sites, out),
    }
    ramp.values_to_pixels(simd, out);
    if let Form::Conical { .. } = field.form {
        clear_unpainted(simd, field, sites, out);
    }
    out
}

/// Leaves the bits of each pixel's folded value in its word, so that the values need no buffer of their own.
#[inline(always)]
fn values<S: Simd, const N: usize>(simd: S, field: Field, spread: Spread, sites: &[Site], out: &mut [[Pixels; N]]) {
    for (site, out) in sites.iter().zip(out) {
        let (value, _) = field.at(simd, &site.points(simd));
        out[0].store(spread.fold(value).to_bits());
    }
}

/// Makes the pixels that have no value transparent.
#[inline(always)]
fn clear_unpainted<S: Simd, const N: usize>(simd: S, field: Field, sites: &[Site], out: &mut [[Pixels; N]]) {
    for (site, block) in sites.iter().zip(out) {
        if let (_, Some(painted)) = field.at(simd, &site.points(simd)) {
            for words in block {
                words.store(painted.select(words.load(simd), u32x16::splat(simd, 0)));
            }
        }
    }
}

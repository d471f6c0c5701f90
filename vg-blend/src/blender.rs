//! The general pipeline: each step of the blending stage as a loop over blocks of floats.
//!
//! A draw takes them in the specification's order: the colour transform ([`StandardBlender::filter`]), the change to
//! the destination's colour space ([`StandardBlender::convert`]), the blend equation ([`Blender::blend`]) and the lerp
//! by coverage ([`StandardBlender::mix`]). Each step stops at the end of its shortest slice.

use crate::coverage::{FULL, mix, shares};
use crate::{BlendMode, ColorFilter, EdgeBlend, bytes, equations};
use fearless_simd::{dispatch, f32x16, prelude::*};
use vg_block::SimdLevel;
use vg_block::simd::Rgba;
use vg_image::{ColorSpaces, Colors, Encoding, LANES, Pixels};

/// Combines runs of source colours with the destination's.
///
/// It is called from several threads, in no set order.
pub trait Blender: Send + Sync + std::fmt::Debug {
    /// Replaces each colour of `destination` with its blend, as if fully covered. All colours are premultiplied and
    /// in the destination's colour space.
    ///
    /// For a stencilled image, `alphas` gives each channel of the source an alpha of its own.
    fn blend(&self, mode: BlendMode, source: &[Colors], alphas: Option<&[Colors]>, destination: &mut [Colors]);
}

/// Every step of the blending stage, in floats.
#[derive(Clone, Copy, Debug)]
pub struct StandardBlender {
    pub(crate) level: SimdLevel,
}

impl Default for StandardBlender {
    fn default() -> Self {
        Self::with_simd(SimdLevel::best())
    }
}

const fn premultiplied(linear: bool) -> Encoding {
    Encoding { linear, premultiplied: true }
}

impl StandardBlender {
    /// A blender that uses the best vector instructions at hand.
    pub fn new() -> Self {
        Self::default()
    }

    /// A blender that uses these vector instructions.
    pub fn with_simd(level: SimdLevel) -> Self {
        Self { level }
    }

    /// Applies `filter` to colours that are `linear` or else sRGB.
    pub fn filter(&self, filter: &ColorFilter, linear: bool, colors: &mut [Colors]) {
        match filter {
            ColorFilter::Matrix(rows) => dispatch!(self.level.level(), simd => apply_matrix(simd, rows, colors)),
            ColorFilter::Blend(color, mode) => {
                let source = [Colors(color.encoded(premultiplied(linear)).map(|v| [v; LANES]))];
                colors.chunks_mut(1).for_each(|colors| self.blend(*mode, &source, None, colors));
            }
        }
    }

    /// Takes premultiplied colours from sRGB to linear light or back, to within a quarter of an sRGB byte.
    pub fn convert(&self, from_linear: bool, to_linear: bool, colors: &mut [Colors]) {
        if from_linear != to_linear {
            dispatch!(self.level.level(), simd => for colors in colors {
                let converted = colors.load(simd).convert(premultiplied(from_linear), premultiplied(to_linear));
                colors.store(converted);
            });
        }
    }

    /// Moves each colour of `destination`, which is `linear` or else sRGB, towards `blended` by its coverage.
    pub fn mix(
        &self,
        edge: EdgeBlend,
        linear: bool,
        blended: &[Colors],
        coverage: &[[u8; LANES]],
        destination: &mut [Colors],
    ) {
        let through_light = edge == EdgeBlend::Linear && !linear;
        let blocks = destination.iter_mut().zip(blended).zip(coverage);
        dispatch!(self.level.level(), simd => for ((out, blended), coverage) in blocks {
            if *coverage == FULL {
                *out = *blended;
            } else {
                out.store(mix(through_light, out.load(simd), blended.load(simd), shares(simd, coverage)));
            }
        });
    }

    /// Applies an opacity to premultiplied colours: multiplies every channel by `factor`.
    pub fn fade(&self, factor: f32, colors: &mut [Colors]) {
        dispatch!(self.level.level(), simd => for colors in colors {
            colors.store(colors.load(simd).scale(f32x16::splat(simd, factor)));
        });
    }

    /// Multiplies premultiplied pixels by `factors` channel by channel, rounding to nearest. This is
    /// [`ImageMode::Multiply`](crate::ImageMode::Multiply) in bytes.
    pub fn modulate(&self, pixels: &mut [Pixels], factors: &[Pixels]) {
        dispatch!(self.level.level(), simd => for (pixels, factors) in pixels.iter_mut().zip(factors) {
            pixels.store(bytes::modulate(pixels.load(simd), factors.load(simd)));
        });
    }

    /// Turns `paint` into the source of a stencilled `image`, and `image` into the source's alphas.
    pub fn stencil(&self, paint: &mut [Colors], image: &mut [Colors]) {
        dispatch!(self.level.level(), simd => for (paint, image) in paint.iter_mut().zip(image) {
            let mut source = paint.load(simd);
            let stencil = image.load(simd);
            image.store(stencil.scale(source.alpha()));
            for (channel, factor) in source.0.iter_mut().zip(stencil.0) {
                *channel *= factor;
            }
            paint.store(source);
        });
    }
}

impl Blender for StandardBlender {
    fn blend(&self, mode: BlendMode, source: &[Colors], alphas: Option<&[Colors]>, destination: &mut [Colors]) {
        let blocks = destination.iter_mut().zip(source).enumerate();
        dispatch!(self.level.level(), simd => for (i, (out, source)) in blocks {
            let source = source.load(simd);
            let alphas = match alphas.and_then(|alphas| alphas.get(i)) {
                Some(alphas) => alphas.load(simd),
                None => Rgba([source.alpha(); 4]),
            };
            out.store(equations::blend(mode, source, alphas, out.load(simd)));
        });
    }
}

/// The matrix works on straight colour, so alpha is divided out before it and multiplied in after.
#[inline(always)]
fn apply_matrix<S: Simd>(simd: S, rows: &[[f32; 5]; 4], colors: &mut [Colors]) {
    for colors in colors {
        let mut out = colors.load(simd).unpremultiply();
        let [r, g, b, a] = out.0;
        for (channel, row) in out.0.iter_mut().zip(rows) {
            *channel = r.mul_add(row[0], g.mul_add(row[1], b.mul_add(row[2], a.mul_add(row[3], row[4]))));
        }
        colors.store(out.clamp(false).premultiply());
    }
}

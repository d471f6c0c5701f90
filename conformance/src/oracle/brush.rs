//! The coverage of a path under a brush: its path effect, then its layers or its style, then its blur.
//!
//! Each step is monotonic in the coverage that it is given, so it takes the ends of a range to the ends of a range.

use super::blend::blend_evenly;
use super::coverage::Area;
use super::curve::Contour;
use super::grid::{self, center, pixels};
use super::precision::Precision;
use super::range::{EMPTY, Range, combine};
use super::{effects, paint};
use crate::rgba::ALPHA;
use crate::scene::Brush;
use vg_api::geom::kurbo::Affine;
use vg_api::{BlendMode, BlurStyle, PixelRect};

/// The standard deviations at which a Gaussian is cut off. Its two tails then hold 7 millionths of its weight.
const BLUR_REACH: f64 = 4.5;

/// A range for each pixel of `window`.
pub(super) fn cover(
    path: &[Contour],
    brush: &Brush,
    transform: Affine,
    window: PixelRect,
    precision: &Precision,
) -> Vec<Range> {
    // Every executor leaves layers and blurs to the CPU's stages, which compute areas.
    let is_plain = brush.layers.is_empty() && brush.blur.is_none();
    let precision = &Precision { edge_samples: precision.edge_samples.filter(|_| is_plain), ..*precision };

    let Some((deviation, style)) = brush.blur else { return cover_sharply(path, brush, transform, window, precision) };
    let deviation = deviation * transform.determinant().abs().sqrt();
    let margin = (deviation * BLUR_REACH).ceil() as i32;
    let wide = window.inflate(margin, margin);
    let sharp = cover_sharply(path, brush, transform, wide, precision);

    let kernel = gaussian(deviation, margin as usize);
    let columns = convolve_and_transpose(&sharp, wide.width() as usize, &kernel);
    let blurred = convolve_and_transpose(&columns, wide.height() as usize, &kernel);

    let sharp = pixels(window).map(|pixel| sharp[grid::index(wide, pixel)]);
    blurred.into_iter().zip(sharp).map(|(blurred, sharp)| apply_style(style, blurred, sharp)).collect()
}

/// As [`cover`], without the brush's own blur.
fn cover_sharply(
    path: &[Contour],
    brush: &Brush,
    transform: Affine,
    window: PixelRect,
    precision: &Precision,
) -> Vec<Range> {
    let changed = brush.effect.as_ref().map(|effect| effects::apply(effect, path));
    let path = changed.as_deref().unwrap_or(path);
    if brush.layers.is_empty() {
        let mut area = Area::new(path, &brush.style, transform);
        // An effect may bend lines, which its result here does not show.
        area.curved |= changed.is_some();
        return area.cover(window, precision);
    }

    let mut ranges = vec![EMPTY; window.area() as usize];
    for (layer, offset, mode) in &brush.layers {
        let to_surface = transform * Affine::translate(*offset);
        let to_user = to_surface.inverse();
        let coverage = cover(path, layer, to_surface, window, precision);
        for ((range, coverage), pixel) in ranges.iter_mut().zip(coverage).zip(pixels(window)) {
            let alpha = paint::shade(&layer.ink, to_user, center(pixel)).color[ALPHA];
            *range = combine(*range, coverage, |old, coverage| old + (blend_alpha(*mode, alpha, old) - old) * coverage);
        }
    }
    ranges
}

fn blend_alpha(mode: BlendMode, source: f64, destination: f64) -> f64 {
    blend_evenly(mode, [0.0, 0.0, 0.0, source], [0.0, 0.0, 0.0, destination])[ALPHA]
}

/// Weights, not normalised, from `margin` pixels before the centre to as many after it.
fn gaussian(deviation: f64, margin: usize) -> Vec<f64> {
    let weight = |distance: usize| (-0.5 * (distance as f64 / deviation).powi(2)).exp();
    (0..=2 * margin).map(|index| weight(index.abs_diff(margin))).collect()
}

/// Convolves rows, which takes the kernel's margin off each end, and returns them as columns.
fn convolve_and_transpose(values: &[Range], width: usize, kernel: &[f64]) -> Vec<Range> {
    debug_assert!(values.len().is_multiple_of(width) && kernel.len() <= width);
    let total: f64 = kernel.iter().sum();
    let weighted_sum = |row: &[Range], end: usize| row.iter().zip(kernel).map(|(v, w)| v[end] * w).sum::<f64>();
    let mean = |row: &[Range]| [0, 1].map(|end| weighted_sum(row, end) / total);
    (0..=width - kernel.len()).flat_map(|x| values.chunks(width).map(move |row| mean(&row[x..]))).collect()
}

fn apply_style(style: BlurStyle, blurred: Range, sharp: Range) -> Range {
    combine(blurred, sharp, |blurred, sharp| match style {
        BlurStyle::Normal => blurred,
        BlurStyle::Solid => sharp + blurred * (1.0 - sharp),
        BlurStyle::Outer => blurred * (1.0 - sharp),
        BlurStyle::Inner => blurred * sharp,
    })
}

//! The coverage that a quality allows each pixel, as a range. The README derives it.

use super::curve::Contour;
use super::pen::{self, Polygon};
use super::region::{ROWS, Windings};
use super::{blend, effects, paint};
use crate::scene::Brush;
use vg_api::geom::kurbo::Affine;
use vg_api::{BlurStyle, Cap, Coverage, EdgeBlend, FillRule, Join, PixelRect, Point, Quality, Style, Vec2};

/// The least and the most that a value may be.
pub(crate) type Range = [f64; 2];

/// The range of a function that is monotonic in each of its arguments.
pub(crate) fn combine(a: Range, b: Range, function: impl Fn(f64, f64) -> f64) -> Range {
    let corners = [function(a[0], b[0]), function(a[0], b[1]), function(a[1], b[0]), function(a[1], b[1])];
    [corners.into_iter().fold(1.0, f64::min), corners.into_iter().fold(0.0, f64::max)]
}

/// Widens a range by `amount`, unless it is certainly empty or certainly full.
pub(crate) fn loosen([low, high]: Range, amount: f64) -> Range {
    if high < 1e-9 || low > 1.0 - 1e-9 { [low.round(); 2] } else { [(low - amount).max(0.0), (high + amount).min(1.0)] }
}

/// What an executor promises about its edges.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    pub(crate) coverage: Coverage,
    pub(crate) edge_blend: EdgeBlend,
    /// Whether anything but the true value is allowed.
    pub(crate) tolerant: bool,
    /// How far coverage that is counted from samples may be from the area.
    pub(crate) sampling_error: f64,
    /// Where in a pixel coverage is found, from its centre.
    pub(crate) offset: Vec2,
}

impl Precision {
    pub(crate) const EXACT: Self = Self {
        coverage: Coverage::TrueArea,
        edge_blend: EdgeBlend::Linear,
        tolerant: false,
        sampling_error: 0.0,
        offset: Vec2::ZERO,
    };

    pub(crate) fn of(quality: Quality, edge_samples: Option<u32>) -> Self {
        let sampling_error = edge_samples.map_or(0.0, |count| f64::from(count).sqrt().recip());
        Self {
            coverage: quality.coverage,
            edge_blend: quality.edge_blend,
            tolerant: true,
            sampling_error,
            ..Self::EXACT
        }
    }

    /// How far a flattened curve may stray, in pixels.
    fn geometry(&self) -> f64 {
        match self.coverage {
            Coverage::PixelCenter => 0.25,
            Coverage::SignedArea => 0.2,
            _ => 0.05,
        }
    }
}

/// Polygons on the surface, and how to fill them.
pub(crate) struct Area {
    pub(crate) polygons: Vec<Polygon>,
    pub(crate) rule: FillRule,
    /// Whether the polygons stand for curves.
    pub(crate) curved: bool,
}

impl Area {
    pub(crate) fn new(path: &[Contour], style: &Style, transform: Affine) -> Self {
        let mut curved = path.iter().flat_map(|contour| &contour.runs).any(|run| run.len() > 2);
        let (mut polygons, rule) = match style {
            Style::Fill(rule) => (path.iter().map(|contour| contour.points().collect()).collect(), *rule),
            Style::Stroke(stroke) => {
                curved |= stroke.cap == Cap::Round || stroke.join == Join::Round;
                let dashed = stroke.dash.as_ref().map(|dash| effects::dash(path, dash));
                (pen::sweep(dashed.as_deref().unwrap_or(path), stroke), FillRule::NonZero)
            }
        };
        polygons.iter_mut().flatten().for_each(|point| *point = transform * *point);
        Self { polygons, rule, curved }
    }

    /// A range for each pixel of `window`, in rows from the lowest.
    pub(crate) fn cover(&self, window: PixelRect, precision: &Precision) -> Vec<Range> {
        let shift = |polygon: &Polygon| polygon.iter().map(|&point| point - precision.offset).collect();
        let polygons: Vec<Polygon> = self.polygons.iter().map(shift).collect();
        // Only the pixels near the polygons are worked out, with one more all round for what grows into the window.
        let corners = polygons.iter().flatten().map(|p| (p.x.clamp(-1e6, 1e6) as i32, p.y.clamp(-1e6, 1e6) as i32));
        let hull = PixelRect::from_points(corners.map(vg_api::PixelPoint::from)).inflate(2, 2);
        let Some(near) = hull.intersection(&window.inflate(1, 1)) else {
            return vec![[0.0; 2]; window.area() as usize];
        };
        let ranges = self.ranges(&Windings::new(&polygons, near), precision);
        let index = |x: i32, y: i32| ((y - near.min.y) * near.width() + x - near.min.x) as usize;
        pixels(window).map(|(x, y)| if near.contains((x, y).into()) { ranges[index(x, y)] } else { [0.0; 2] }).collect()
    }

    fn ranges(&self, windings: &Windings, precision: &Precision) -> Vec<Range> {
        // Half a line more makes up for the oracle's own sampling.
        let distance = if self.curved { precision.geometry() } else { 0.0 };
        let reach = if precision.tolerant { (distance * ROWS as f64 + 0.5).ceil() as usize } else { 0 };
        let aliased = precision.coverage == Coverage::PixelCenter;
        let [inside, outside] = [true, false].map(|inside| {
            let region = windings.region(self.rule, inside).grown(reach);
            if aliased { region.centers() } else { region.areas() }
        });
        let error = if aliased { 0.0 } else { precision.sampling_error };
        let range = |(&high, outside): (&f64, f64)| loosen([high.min(1.0 - outside), high], error);
        let mut ranges: Vec<_> = inside.iter().zip(outside).map(range).collect();
        if precision.coverage == Coverage::SignedArea {
            for (range, [least, most]) in ranges.iter_mut().zip(windings.extremes(reach as f64 / ROWS as f64)) {
                if most - least > 1 {
                    let only_heavy = self.rule == FillRule::NonZero && least * most >= 0;
                    *range = [if only_heavy { range[0] } else { 0.0 }, 1.0];
                }
            }
        }
        ranges
    }
}

pub(crate) fn pixels(window: PixelRect) -> impl Iterator<Item = (i32, i32)> {
    window.y_range().flat_map(move |y| window.x_range().map(move |x| (x, y)))
}

pub(crate) fn center((x, y): (i32, i32)) -> Point {
    Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)
}

/// The coverage of a path under a brush: path effect, then layers or style, then blur.
pub(crate) fn brush(
    path: &[Contour],
    brush: &Brush,
    transform: Affine,
    window: PixelRect,
    precision: &Precision,
) -> Vec<Range> {
    let changed = brush.effect.as_ref().map(|effect| effects::apply(effect, path));
    let path = changed.as_deref().unwrap_or(path);
    let deviation = brush.blur.map_or(0.0, |(deviation, _)| deviation * transform.determinant().abs().sqrt());
    let margin = (deviation * 4.5).ceil() as i32;
    let wide = window.inflate(margin, margin);

    let mut sharp = vec![[0.0; 2]; wide.area() as usize];
    if brush.layers.is_empty() {
        let area = Area::new(path, &brush.style, transform);
        // An effect may bend lines, which its result here does not show.
        sharp = Area { curved: area.curved || changed.is_some(), ..area }.cover(wide, precision);
    }
    for (layer, offset, mode) in &brush.layers {
        let moved = transform * Affine::translate(*offset);
        let (coverage, to_user) = (self::brush(path, layer, moved, wide, precision), moved.inverse());
        for ((old, coverage), pixel) in sharp.iter_mut().zip(coverage).zip(pixels(wide)) {
            let alpha = paint::shade(&layer.ink, to_user, center(pixel)).color[3];
            let blended = |old: f64| blend::blend(*mode, [0.0, 0.0, 0.0, alpha], [alpha; 3], [0.0, 0.0, 0.0, old])[3];
            *old = combine(*old, coverage, |old, coverage| old + (blended(old) - old) * coverage);
        }
    }

    let Some((_, style)) = brush.blur else { return sharp };
    let (width, margin) = (wide.width() as usize, margin as usize);
    let blurred = blur_and_transpose(&sharp, width, deviation, margin);
    let blurred = blur_and_transpose(&blurred, wide.height() as usize, deviation, margin);
    let sharp = sharp.chunks(width).skip(margin).flat_map(|row| &row[margin..width - margin]);
    let styled = |blurred: f64, sharp: f64| match style {
        BlurStyle::Normal => blurred,
        BlurStyle::Solid => sharp + blurred * (1.0 - sharp),
        BlurStyle::Outer => blurred * (1.0 - sharp),
        BlurStyle::Inner => blurred * sharp,
    };
    blurred.into_iter().zip(sharp).map(|(blurred, &sharp)| combine(blurred, sharp, styled)).collect()
}

/// Convolves rows with a Gaussian, which takes `margin` off each end, and returns them as columns.
fn blur_and_transpose(values: &[Range], width: usize, deviation: f64, margin: usize) -> Vec<Range> {
    let bell: Vec<_> =
        (0..=2 * margin).map(|i| (-0.5 * (i.abs_diff(margin) as f64 / deviation).powi(2)).exp()).collect();
    let total: f64 = bell.iter().sum();
    let mean = |row: &[Range]| [0, 1].map(|end| row.iter().zip(&bell).map(|(v, w)| v[end] * w).sum::<f64>() / total);
    (0..width - 2 * margin).flat_map(|x| values.chunks(width).map(move |row| mean(&row[x..]))).collect()
}

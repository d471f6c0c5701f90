//! The coverage that a quality allows each pixel, as a range. The README derives it.

use super::curve::Contour;
use super::edges::{self, Edge};
use super::pen::{self, Polygon};
use super::region::{ROWS, Windings};
use super::{blend, effects, paint};
use crate::scene::Brush;
use vg_api::geom::kurbo::Affine;
use vg_api::{BlurStyle, Cap, Coverage, EdgeBlend, FillRule, Join, PixelRect, Point, Quality, Style, Vec2};

/// The most edges in a pixel that must have its true area whatever their windings.
const MOST_PLAIN_EDGES: u32 = 8;

/// The fewest samples that may stand in for the true area of a busy pixel.
const BUSY_SAMPLES: f64 = 32.0;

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
            _ => 1.0 / 32.0,
        }
    }
}

/// Polygons on the surface, and how to fill them.
pub(crate) struct Area {
    pub(crate) polygons: Vec<Polygon>,
    edges: Vec<Edge>,
    pub(crate) rule: FillRule,
    /// Whether the polygons stand for curves.
    pub(crate) curved: bool,
}

impl Area {
    pub(crate) fn new(path: &[Contour], style: &Style, transform: Affine) -> Self {
        let mut curved = path.iter().flat_map(|contour| &contour.runs).any(|run| run.len() > 2);
        let (mut polygons, mut edges, rule) = match style {
            Style::Fill(rule) => {
                (path.iter().map(|contour| contour.points().collect()).collect(), edges::of_fill(path), *rule)
            }
            Style::Stroke(stroke) => {
                curved |= stroke.cap == Cap::Round || stroke.join == Join::Round;
                let dashed = stroke.dash.as_ref().map(|dash| effects::dash(path, dash));
                let path = dashed.as_deref().unwrap_or(path);
                (pen::sweep(path, stroke), pen::edges(path, stroke), FillRule::NonZero)
            }
        };
        polygons.iter_mut().chain(&mut edges).flatten().for_each(|point| *point = transform * *point);
        Self { polygons, edges, rule, curved }
    }

    /// Polygons whose sides are straight in truth.
    pub(crate) fn of_polygons(polygons: Vec<Polygon>, rule: FillRule) -> Self {
        let sides = |polygon: &Polygon| edges::between(&[polygon, &polygon[..1]].concat());
        Self { edges: polygons.iter().flat_map(sides).collect(), polygons, rule, curved: false }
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
        let ranges = self.ranges(&Windings::new(&polygons, near), near, precision);
        let index = |x: i32, y: i32| ((y - near.min.y) * near.width() + x - near.min.x) as usize;
        pixels(window).map(|(x, y)| if near.contains((x, y).into()) { ranges[index(x, y)] } else { [0.0; 2] }).collect()
    }

    fn ranges(&self, windings: &Windings, window: PixelRect, precision: &Precision) -> Vec<Range> {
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
        if precision.tolerant && precision.coverage == Coverage::TrueArea && precision.sampling_error == 0.0 {
            let shift = |edge: &Edge| edge.iter().map(|&point| point - precision.offset).collect();
            let edges: Vec<Edge> = self.edges.iter().map(shift).collect();
            let passages = edges::passages(&edges, window, distance);
            let extremes = windings.extremes(reach as f64 / ROWS as f64);
            for ((range, passages), [least, most]) in ranges.iter_mut().zip(passages).zip(extremes) {
                if most - least > 1 && passages > MOST_PLAIN_EDGES {
                    *range = loosen(*range, BUSY_SAMPLES.sqrt().recip());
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::curve::contours;
    use std::f64::consts::PI;
    use vg_api::{Stroke, pixel_rect};

    /// Whether the pixel at the origin gets the allowance for 32 samples, which alone makes a range 2/√32 wide.
    fn may_be_sampled(path: &str, style: Style) -> bool {
        let area = Area::new(&contours(&path.into()), &style, Affine::IDENTITY);
        let [low, high] = area.cover(pixel_rect(0, 0, 1, 1), &Precision::of(Quality::BETTER, None))[0];
        high - low > 2.0 / 32f64.sqrt()
    }

    /// `count` shapes, each made from the ends of a line through that pixel's centre and a point far to its left.
    fn star(count: u32, shape: impl Fn([String; 3]) -> String) -> String {
        let ray = |index: u32| {
            let spoke = Vec2::from_angle(0.1 + PI * f64::from(index) / f64::from(count)) * 9.0;
            shape([-spoke, spoke, spoke.turn_90()].map(|end| format!("{} {}", 0.5 + end.x, 0.5 + end.y)))
        };
        (0..count).map(ray).collect()
    }

    #[test]
    fn up_to_eight_crossing_edges_keep_their_true_area() {
        for count in 1..=10 {
            let triangles = star(count, |[from, to, left]| format!("M {from} {to} {left} Z "));
            assert_eq!(may_be_sampled(&triangles, Style::Fill(FillRule::EvenOdd)), count > 8, "{count} edges");
        }
    }

    #[test]
    fn a_thin_stroke_is_two_edges() {
        for count in 1..=5 {
            let lines = star(count, |[from, to, _]| format!("M {from} {to} "));
            assert_eq!(may_be_sampled(&lines, Style::Stroke(Stroke::new(0.1))), count > 4, "{count} strokes");
        }
    }

    #[test]
    fn a_curve_counts_once_however_finely_it_is_cut() {
        let arc = contours(&"M 0.9 0.5 A 0.4 0.4 0 0 1 0.1 0.5".into());
        let count = |edges: Vec<Edge>| edges::passages(&edges, pixel_rect(0, 0, 1, 1), 0.0)[0];
        assert!(arc[0].runs[0].len() > 100);
        assert_eq!(count(edges::of_fill(&arc)), 2, "the arc and the line that closes it");
        assert_eq!(count(pen::edges(&arc, &Stroke::new(0.1))), 4, "two sides and two caps");
    }

    #[test]
    fn hatching_of_one_winding_keeps_its_true_area() {
        let bar = |x: f64| format!("M {x} -2 {} -2 {0} 3 {x} 3 Z ", x + 0.1);
        let bars: String = [0.05, 0.25, 0.45, 0.65, 0.85].map(bar).concat();
        // Ten edges, each allowed 1/64 px to either side, give a range of 20/64.
        assert!(!may_be_sampled(&bars, Style::Fill(FillRule::NonZero)));
    }
}

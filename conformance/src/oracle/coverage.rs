//! The coverage that a quality allows each pixel, as a range. The README derives it.
//!
//! An outline that stays within some distance of the true one encloses the true shape shrunk by that distance, and lies
//! within the true shape grown by it. The coverage of those two bounds the pixel's. The range is then widened only in
//! the pixels where the quality's method promises less: signed area where there are several steps of winding, and true
//! area where there are many edges too. For an executor that counts samples, it is stretched to what they count.

use super::curve::Contour;
use super::edges::{self, Edge};
use super::grid::{self, pixels};
use super::pen::{self, Polygon};
use super::precision::Precision;
use super::range::{EMPTY, Range, loosen, union};
use super::region::{LINES, Region, WindingRange, Windings};
use super::{effects, samples};
use vg_api::geom::kurbo::Affine;
use vg_api::{Cap, Coverage, FillRule, Join, PixelPoint, PixelRect, Point, Stroke, Style, Vec2};

/// The most edges in a pixel that must have its true area whatever their windings.
const MOST_PLAIN_EDGES: u32 = 8;

/// The fewest samples that may stand in for the true area of a busy pixel.
const BUSY_SAMPLES: u32 = 32;

/// In line spacings, how far a line may be from a point of the strip that it stands for.
const HALF_A_LINE: f64 = 0.5;

/// In line spacings, the most by which a disc that is drawn on the lines falls short of its radius r. That is between
/// its top and the next line, where the chord is √(r² − r/2) from the centre; at r = 1 it lacks 1 − √½.
const DISC_SHORTFALL: f64 = 0.3;

/// A coordinate that is beyond any window, and leaves room in an `i32`.
const FAR: f64 = 1e6;

/// Polygons on the surface, and how to fill them.
pub(crate) struct Area {
    pub(crate) polygons: Vec<Polygon>,
    edges: Vec<Edge>,
    rule: FillRule,
    /// Whether the polygons stand for curves.
    pub(super) curved: bool,
}

impl Area {
    pub(crate) fn new(path: &[Contour], style: &Style, transform: Affine) -> Self {
        let mut area = match style {
            Style::Fill(rule) => Self::of_fill(path, *rule),
            Style::Stroke(stroke) => Self::of_stroke(path, stroke),
        };
        for point in area.polygons.iter_mut().chain(&mut area.edges).flatten() {
            *point = transform * *point;
        }
        area
    }

    fn of_fill(path: &[Contour], rule: FillRule) -> Self {
        let polygons = path.iter().map(|contour| contour.points().collect()).collect();
        Self { polygons, edges: edges::of_fill(path), rule, curved: path.iter().any(Contour::is_curved) }
    }

    fn of_stroke(path: &[Contour], stroke: &Stroke) -> Self {
        let is_rounded = stroke.cap == Cap::Round || stroke.join == Join::Round;
        let curved = is_rounded || path.iter().any(Contour::is_curved);
        let dashes = stroke.dash.as_ref().map(|dash| effects::dash(path, dash));
        let path = dashes.as_deref().unwrap_or(path);
        Self { polygons: pen::sweep(path, stroke), edges: pen::edges(path, stroke), rule: FillRule::NonZero, curved }
    }

    /// Polygons whose sides are straight in truth.
    pub(crate) fn of_polygons(polygons: Vec<Polygon>, rule: FillRule) -> Self {
        let sides = |polygon: &Polygon| edges::between(&[polygon, &polygon[..1]].concat());
        Self { edges: polygons.iter().flat_map(sides).collect(), polygons, rule, curved: false }
    }

    /// A range for each pixel of `window`.
    pub(crate) fn cover(&self, window: PixelRect, precision: &Precision) -> Vec<Range> {
        let area = self.moved(-precision.offset);
        // Only the pixels near the polygons are worked out, with one more all round for what grows into the window.
        let Some(near) = hull(&area.polygons).intersection(&window.inflate(1, 1)) else {
            return vec![EMPTY; window.area() as usize];
        };
        let ranges = match precision.coverage {
            Coverage::PixelCenter => area.count_samples(&[Vec2::ZERO], near, precision),
            _ => area.antialias(near, precision),
        };
        let range = |pixel| if near.contains(pixel) { ranges[grid::index(near, pixel)] } else { EMPTY };
        pixels(window).map(range).collect()
    }

    /// The share of the points at `offsets` from each pixel's centre that are inside.
    fn count_samples(&self, offsets: &[Vec2], window: PixelRect, precision: &Precision) -> Vec<Range> {
        // Samples lie midway between two lines. A reference takes the one above, which settles ties. A tolerance must
        // hold at the sample itself, even in a sliver that passes between the two, so the shape is lifted as far.
        let lift = if precision.tolerant { HALF_A_LINE / LINES as f64 } else { 0.0 };
        let windings = Windings::new(&self.moved(Vec2::new(0.0, lift)).polygons, window);
        let bounds = Bounds::new(&windings, self.rule, self.reach(precision, DISC_SHORTFALL));
        bounds.measure(|region| region.samples(offsets))
    }

    fn antialias(&self, window: PixelRect, precision: &Precision) -> Vec<Range> {
        let windings = Windings::new(&self.polygons, window);
        let reach = self.reach(precision, HALF_A_LINE);
        let mut ranges = Bounds::new(&windings, self.rule, reach).measure(Region::areas);
        if !precision.tolerant {
            return ranges;
        }
        if let Some(offsets) = precision.edge_samples.and_then(samples::of_edges) {
            // The area stays in the range, since such an executor may compute it where that is easy.
            let counted = self.count_samples(&offsets, window, precision);
            return ranges.into_iter().zip(counted).map(|(area, counted)| union(area, counted)).collect();
        }
        if let Some(count) = precision.edge_samples {
            for range in &mut ranges {
                *range = loosen(*range, sampling_error(count));
            }
        }

        let extremes = windings.extremes(reach);
        if precision.coverage == Coverage::SignedArea {
            allow_signed_area(&mut ranges, &extremes, self.rule);
        } else if precision.edge_samples.is_none() {
            let passages = edges::passages(&self.edges, window, self.distance(precision));
            allow_sampling_where_busy(&mut ranges, &extremes, &passages);
        }
        ranges
    }

    /// How far the engine's outline may stray, in pixels.
    fn distance(&self, precision: &Precision) -> f64 {
        if self.curved { precision.curve_distance() } else { 0.0 }
    }

    /// That distance in whole line spacings, with the oracle's `own_error` in them added.
    fn reach(&self, precision: &Precision, own_error: f64) -> usize {
        if precision.tolerant { (self.distance(precision) * LINES as f64 + own_error).ceil() as usize } else { 0 }
    }

    fn moved(&self, by: Vec2) -> Self {
        let moved = |points: &Vec<Point>| points.iter().map(|&point| point + by).collect();
        Self {
            polygons: self.polygons.iter().map(moved).collect(),
            edges: self.edges.iter().map(moved).collect(),
            ..*self
        }
    }
}

/// A shape and its complement, each grown. What the complement leaves is the shape shrunk.
struct Bounds {
    inside: Region,
    outside: Region,
}

impl Bounds {
    fn new(windings: &Windings, rule: FillRule, reach: usize) -> Self {
        let is_inside = |winding: i32| if rule == FillRule::NonZero { winding != 0 } else { winding % 2 != 0 };
        Self {
            inside: windings.region(is_inside).grown(reach),
            outside: windings.region(|winding| !is_inside(winding)).grown(reach),
        }
    }

    /// `shares` gives the coverage of each pixel by a region.
    fn measure(&self, shares: impl Fn(&Region) -> Vec<f64>) -> Vec<Range> {
        let range = |(grown, outside): (f64, f64)| {
            let shrunk = grown.min(1.0 - outside);
            // Loosening by nothing clears the rounding from pixels that are empty or full.
            loosen([shrunk, grown], 0.0)
        };
        shares(&self.inside).into_iter().zip(shares(&self.outside)).map(range).collect()
    }
}

/// How far the share of `count` well-spread samples may be from the area.
fn sampling_error(count: u32) -> f64 {
    f64::from(count).sqrt().recip()
}

/// Signed area applies the fill rule to the mean winding, which says little once there are several steps.
fn allow_signed_area(ranges: &mut [Range], windings: &[WindingRange], rule: FillRule) {
    for (range, winding) in ranges.iter_mut().zip(windings) {
        if winding.has_several_steps() {
            // Windings of one sign cannot cancel, so under the non-zero rule they can only add up to too much.
            let is_only_heavy = rule == FillRule::NonZero && winding.has_one_sign();
            let least = if is_only_heavy { range[0] } else { 0.0 };
            *range = [least, 1.0];
        }
    }
}

fn allow_sampling_where_busy(ranges: &mut [Range], windings: &[WindingRange], passages: &[u32]) {
    for ((range, winding), &passages) in ranges.iter_mut().zip(windings).zip(passages) {
        if winding.has_several_steps() && passages > MOST_PLAIN_EDGES {
            *range = loosen(*range, sampling_error(BUSY_SAMPLES));
        }
    }
}

/// The pixels that the polygons may touch, with one pixel for rounding towards zero and one for growing.
fn hull(polygons: &[Polygon]) -> PixelRect {
    let pixel = |point: &Point| PixelPoint::new(point.x.clamp(-FAR, FAR) as i32, point.y.clamp(-FAR, FAR) as i32);
    PixelRect::from_points(polygons.iter().flatten().map(pixel)).inflate(2, 2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::curve::contours;
    use std::f64::consts::PI;
    use vg_api::{Quality, pixel_rect};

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

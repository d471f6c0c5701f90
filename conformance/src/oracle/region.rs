//! A set of points, sampled on [`ROWS`] lines in each row of pixels and known exactly along each line.

use super::pen::Polygon;
use std::collections::HashMap;
use vg_api::{FillRule, PixelRect};

pub(crate) const ROWS: usize = 64;

/// Anything narrower is the rounding between two pieces that abut.
const HAIR: f64 = 1e-7;

/// The winding number along each line of a window, as the places where it changes and its value after each.
pub(crate) struct Windings {
    window: PixelRect,
    lines: Vec<Vec<(f64, i32)>>,
}

impl Windings {
    pub(crate) fn new(polygons: &[Polygon], window: PixelRect) -> Self {
        // Most edges of a stroke's pieces come once each way. Dropping those changes no winding and saves time.
        let mut edges = HashMap::<[u64; 4], i32>::new();
        for polygon in polygons {
            for (a, b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let (low, high, direction) = if a.y < b.y { (a, b, -1) } else { (b, a, 1) };
                *edges.entry([low.x, low.y, high.x, high.y].map(f64::to_bits)).or_default() += direction;
            }
        }
        let mut lines = vec![Vec::new(); window.height() as usize * ROWS];
        let (bottom, count) = (f64::from(window.min.y), lines.len());
        let first_above = |y: f64| (((y - bottom) * ROWS as f64 - 0.5).ceil() as usize).min(count);
        for (edge, direction) in edges.into_iter().filter(|&(_, direction)| direction != 0) {
            let [x0, y0, x1, y1] = edge.map(f64::from_bits);
            for (index, line) in lines.iter_mut().enumerate().take(first_above(y1)).skip(first_above(y0)) {
                let y = bottom + (index as f64 + 0.5) / ROWS as f64;
                line.push((x0 + (x1 - x0) * (y - y0) / (y1 - y0), direction));
            }
        }
        for line in &mut lines {
            line.sort_by(|a, b| a.0.total_cmp(&b.0));
            (1..line.len()).for_each(|i| line[i].1 += line[i - 1].1);
        }
        Self { window, lines }
    }

    /// The stretches of a line with their windings, from one infinity to the other.
    fn stretches(line: &[(f64, i32)]) -> impl Iterator<Item = ([f64; 2], i32)> {
        let starts = [&(f64::NEG_INFINITY, 0)].into_iter().chain(line);
        let ends = line.iter().map(|change| change.0).chain([f64::INFINITY]);
        starts.zip(ends).map(|(&(from, winding), to)| ([from, to], winding)).filter(|([from, to], _)| to - from > HAIR)
    }

    /// The points that are inside by `rule`, or else those that are outside.
    pub(crate) fn region(&self, rule: FillRule, inside: bool) -> Region {
        let holds = |winding: i32| if rule == FillRule::NonZero { winding != 0 } else { winding % 2 != 0 };
        let spans = |line: &Vec<_>| {
            Self::stretches(line).filter(|&(_, winding)| holds(winding) == inside).map(|(span, _)| span).collect()
        };
        Region { window: self.window, lines: self.lines.iter().map(spans).collect() }
    }

    /// The least and the greatest winding within `margin` of each pixel.
    pub(crate) fn extremes(&self, margin: f64) -> Vec<[i32; 2]> {
        let (width, height) = (self.window.width() as usize, self.window.height() as usize);
        let near = |from: f64, to: f64, size: usize| (from - margin) as usize..size.min((to + margin).ceil() as usize);
        let (mut out, left) = (vec![[i32::MAX, i32::MIN]; width * height], f64::from(self.window.min.x));
        for (index, line) in self.lines.iter().enumerate() {
            let y = (index as f64 + 0.5) / ROWS as f64;
            for ([from, to], winding) in Self::stretches(line) {
                for row in near(y, y, height) {
                    for x in near(from - left, to - left, width) {
                        let [least, most] = out[row * width + x];
                        out[row * width + x] = [least.min(winding), most.max(winding)];
                    }
                }
            }
        }
        out
    }
}

/// Spans along each line that do not overlap.
pub(crate) struct Region {
    window: PixelRect,
    lines: Vec<Vec<[f64; 2]>>,
}

impl Region {
    /// The points within `reach` line spacings of the region.
    pub(crate) fn grown(&self, reach: usize) -> Self {
        let widths: Vec<_> = (0..=reach).map(|d| ((reach * reach - d * d) as f64).sqrt() / ROWS as f64).collect();
        let grow = |index: usize| {
            let mut union: Vec<[f64; 2]> = Vec::new();
            for near in index.saturating_sub(reach)..self.lines.len().min(index + reach + 1) {
                for span in &self.lines[near] {
                    let width = widths[near.abs_diff(index)];
                    let (mut from, mut to) = (span[0] - width, span[1] + width);
                    union.retain(|other| {
                        let apart = other[1] < from || to < other[0];
                        if !apart {
                            (from, to) = (from.min(other[0]), to.max(other[1]));
                        }
                        apart
                    });
                    union.push([from, to]);
                }
            }
            union
        };
        Self { window: self.window, lines: (0..self.lines.len()).map(grow).collect() }
    }

    /// The share of each pixel that is in the region.
    pub(crate) fn areas(&self) -> Vec<f64> {
        self.measure(|_| true, |from, to| (to.min(1.0) - from.max(0.0)) / ROWS as f64)
    }

    /// 1 for each pixel whose centre is in the region, judged on the line just above it.
    pub(crate) fn centers(&self) -> Vec<f64> {
        self.measure(|index| index % ROWS == ROWS / 2, |from, to| f64::from(from <= 0.5 && 0.5 < to))
    }

    /// Sums, for each pixel, the `worth` of the spans that touch it. Their ends are given from its left side.
    fn measure(&self, counts: impl Fn(usize) -> bool, worth: impl Fn(f64, f64) -> f64) -> Vec<f64> {
        let (width, left) = (self.window.width() as usize, f64::from(self.window.min.x));
        let mut out = vec![0.0; self.window.area() as usize];
        for (index, line) in self.lines.iter().enumerate().filter(|&(index, _)| counts(index)) {
            for [from, to] in line.iter().map(|span| span.map(|x| x - left)) {
                for x in from as usize..width.min(to.ceil() as usize) {
                    out[index / ROWS * width + x] += worth(from - x as f64, to - x as f64);
                }
            }
        }
        out
    }
}

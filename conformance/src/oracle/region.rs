//! Sets of points, sampled on [`LINES`] level lines in each row of pixels and known exactly along each line.
//!
//! ```text
//!    ┌──────╱──╲─────┐
//!    │─────●━━━━●────│    Each line keeps the places where edges cross it. Sorted and summed, they give the
//!    │───●━━━━━━━━●──│    winding between them, and a fill rule turns that into spans.
//!    └─╱────────────╲┘
//! ```
//!
//! A line stands for the strip around it, so a level edge is misplaced by at most half a line spacing.

use super::pen::Polygon;
use std::collections::HashMap;
use vg_api::{PixelRect, Vec2};

/// The lines in a row of pixels. Line k lies (k + ½)/`LINES` above the window's floor.
pub(super) const LINES: usize = 64;

/// In pixels. Anything narrower is the rounding between two pieces that abut.
const NARROWEST: f64 = 1e-7;

/// From one x to another.
type Span = [f64; 2];

/// A place where edges cross a line.
#[derive(Clone, Copy)]
struct Crossing {
    x: f64,
    /// The winding to its right. Until the line's crossings are summed, only the change.
    winding: i32,
}

/// The least and the greatest winding in a pixel.
#[derive(Clone, Copy)]
pub(super) struct WindingRange {
    least: i32,
    most: i32,
}

impl WindingRange {
    pub(super) fn has_several_steps(self) -> bool {
        self.most - self.least > 1
    }

    pub(super) fn has_one_sign(self) -> bool {
        self.least >= 0 || self.most <= 0
    }
}

/// The winding number along each line of a window.
pub(super) struct Windings {
    window: PixelRect,
    lines: Vec<Vec<Crossing>>,
}

impl Windings {
    pub(super) fn new(polygons: &[Polygon], window: PixelRect) -> Self {
        let count = window.height() as usize * LINES;
        let floor = f64::from(window.min.y);
        let first_above = |y: f64| (((y - floor) * LINES as f64 - 0.5).ceil() as usize).min(count);
        let mut lines = vec![Vec::new(); count];
        for ([x0, y0, x1, y1], winding) in net_sides(polygons) {
            for (index, line) in lines.iter_mut().enumerate().take(first_above(y1)).skip(first_above(y0)) {
                let y = floor + height_of(index);
                line.push(Crossing { x: x0 + (x1 - x0) * (y - y0) / (y1 - y0), winding });
            }
        }
        for line in &mut lines {
            line.sort_by(|a, b| a.x.total_cmp(&b.x));
            let mut winding = 0;
            for crossing in line {
                winding += crossing.winding;
                crossing.winding = winding;
            }
            debug_assert_eq!(winding, 0, "polygons are closed");
        }
        Self { window, lines }
    }

    /// The points whose winding passes a test.
    pub(super) fn region(&self, holds: impl Fn(i32) -> bool) -> Region {
        let spans = |line: &Vec<_>| spans(line).filter(|&(_, winding)| holds(winding)).map(|(span, _)| span).collect();
        Region { window: self.window, lines: self.lines.iter().map(spans).collect() }
    }

    /// The windings within `reach` line spacings of each pixel.
    pub(super) fn extremes(&self, reach: usize) -> Vec<WindingRange> {
        let (width, height) = (self.window.width() as usize, self.window.height() as usize);
        let left = f64::from(self.window.min.x);
        let margin = reach as f64 / LINES as f64;
        let near = |from: f64, to: f64, size: usize| (from - margin) as usize..size.min((to + margin).ceil() as usize);

        let mut ranges = vec![WindingRange { least: i32::MAX, most: i32::MIN }; width * height];
        for (index, line) in self.lines.iter().enumerate() {
            let y = height_of(index);
            for ([from, to], winding) in spans(line) {
                for row in near(y, y, height) {
                    for column in near(from - left, to - left, width) {
                        let range = &mut ranges[row * width + column];
                        range.least = range.least.min(winding);
                        range.most = range.most.max(winding);
                    }
                }
            }
        }
        ranges
    }
}

/// How far a line lies above its window's floor.
fn height_of(line: usize) -> f64 {
    (line as f64 + 0.5) / LINES as f64
}

/// Each side as the x and y of its lower end and of its upper, with the change of winding across it from left to right.
///
/// Most sides of a stroke's pieces come once each way. Dropping those changes no winding and saves time.
fn net_sides(polygons: &[Polygon]) -> impl Iterator<Item = ([f64; 4], i32)> {
    let mut sides = HashMap::<[u64; 4], i32>::new();
    for polygon in polygons {
        for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let rises = from.y < to.y;
            let (low, high) = if rises { (from, to) } else { (to, from) };
            let key = [low.x, low.y, high.x, high.y].map(f64::to_bits);
            *sides.entry(key).or_default() += if rises { -1 } else { 1 };
        }
    }
    sides.into_iter().filter(|&(_, change)| change != 0).map(|(key, change)| (key.map(f64::from_bits), change))
}

/// The spans of a line with their windings, from one infinity to the other.
fn spans(line: &[Crossing]) -> impl Iterator<Item = (Span, i32)> {
    let starts = [&Crossing { x: f64::NEG_INFINITY, winding: 0 }].into_iter().chain(line);
    let ends = line.iter().map(|crossing| crossing.x).chain([f64::INFINITY]);
    let all = starts.zip(ends).map(|(start, end)| ([start.x, end], start.winding));
    all.filter(|([from, to], _)| to - from > NARROWEST)
}

/// Spans along each line that do not overlap.
pub(super) struct Region {
    window: PixelRect,
    lines: Vec<Vec<Span>>,
}

impl Region {
    /// The points within `reach` line spacings of the region: its Minkowski sum with a disc.
    pub(super) fn grown(&self, reach: usize) -> Self {
        // Half the disc's width in pixels, at each number of lines from its centre.
        let half_width = |rise: usize| ((reach * reach - rise * rise) as f64).sqrt() / LINES as f64;
        let half_widths: Vec<_> = (0..=reach).map(half_width).collect();
        let grow = |index: usize| {
            let mut union = Vec::new();
            for near in index.saturating_sub(reach)..self.lines.len().min(index + reach + 1) {
                let half_width = half_widths[near.abs_diff(index)];
                for [from, to] in &self.lines[near] {
                    unite(&mut union, [from - half_width, to + half_width]);
                }
            }
            union
        };
        Self { window: self.window, lines: (0..self.lines.len()).map(grow).collect() }
    }

    /// The share of each pixel that is in the region.
    pub(super) fn areas(&self) -> Vec<f64> {
        self.sum_over_spans(|_, [from, to]| (to.min(1.0) - from.max(0.0)) / LINES as f64)
    }

    /// For each pixel, the share of the points at `offsets` from its centre that are in the region.
    ///
    /// Each is judged on the nearest line, which is the one just above if it lies midway between two.
    pub(super) fn samples(&self, offsets: &[Vec2]) -> Vec<f64> {
        self.sum_over_spans(|line, [from, to]| {
            let is_on_line = |offset: &&Vec2| ((0.5 + offset.y) * LINES as f64) as usize == line;
            let is_in_span = |offset: &&Vec2| (from..to).contains(&(0.5 + offset.x));
            offsets.iter().filter(is_on_line).filter(is_in_span).count() as f64 / offsets.len() as f64
        })
    }

    /// Sums the `worth` of the spans that touch each pixel. Their lines and ends are counted from its corner.
    fn sum_over_spans(&self, worth: impl Fn(usize, Span) -> f64) -> Vec<f64> {
        let width = self.window.width() as usize;
        let left = f64::from(self.window.min.x);
        let mut sums = vec![0.0; self.window.area() as usize];
        for (index, line) in self.lines.iter().enumerate() {
            let row = &mut sums[index / LINES * width..][..width];
            for [from, to] in line.iter().map(|span| span.map(|x| x - left)) {
                for (x, sum) in row.iter_mut().enumerate().take(to.ceil() as usize).skip(from as usize) {
                    *sum += worth(index % LINES, [from - x as f64, to - x as f64]);
                }
            }
        }
        sums
    }
}

/// Adds a span to some that do not overlap, in place of all those that it touches.
fn unite(spans: &mut Vec<Span>, [mut from, mut to]: Span) {
    spans.retain(|&[other_from, other_to]| {
        let is_apart = other_to < from || to < other_from;
        if !is_apart {
            from = from.min(other_from);
            to = to.max(other_to);
        }
        is_apart
    });
    spans.push([from, to]);
}

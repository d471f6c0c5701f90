//! Counts the edges that pass through each pixel, which tells a busy pixel from a plain one.
//!
//! An *edge* is one smooth stretch of a shape's outline: a segment of a filled path, the trace of one end of the pen
//! along a segment, or a side of a join or cap. It counts once each time that it comes into the pixel, so the count
//! depends on the path alone, and not on how many lines stand for a curve.
//!
//! ```text
//!    ┌───────┐   ┌───────┐   ┌╲─────╱┐
//!    │ ╭───╮ │   │   ╱╲  │   │  ╲ ╱  │
//!    │ │   │ │   │  ╱  ╲ │   ├───╳───┤
//!    └─┴───┴─┘   └─╱────╲┘   └─╱───╲─┘
//!        1           2           3
//! ```

use super::curve::Contour;
use super::grid::{self, center, pixels};
use vg_api::{PixelRect, Point, Rect};

/// Points along one edge.
pub(super) type Edge = Vec<Point>;

/// The edges of a filled path: its segments, and the lines that close its open subpaths.
pub(super) fn of_fill(path: &[Contour]) -> Vec<Edge> {
    let mut edges = Vec::new();
    for contour in path {
        edges.extend(contour.runs.iter().map(|run| run.iter().map(|station| station.point).collect()));
        let ends = contour.points().last().zip(contour.points().next());
        edges.extend(
            ends.filter(|(last, first)| !contour.closed && last != first).map(|(last, first)| vec![last, first]),
        );
    }
    edges
}

/// An edge from each of `corners` to the next.
pub(super) fn between(corners: &[Point]) -> Vec<Edge> {
    corners.windows(2).map(Edge::from).collect()
}

/// How often edges come within `margin` of each pixel of `window`, in rows from the lowest.
pub(super) fn passages(edges: &[Edge], window: PixelRect, margin: f64) -> Vec<u32> {
    let mut counts = vec![0; window.area() as usize];
    for edge in edges {
        for (index, line) in edge.windows(2).enumerate() {
            let bounds = Rect::from_points(line[0], line[1]).inflate(margin, margin);
            for pixel in pixels(pixels_under(bounds).intersection_unchecked(&window)) {
                let square = Rect::from_center_size(center(pixel), (1.0, 1.0)).inflate(margin, margin);
                let was_inside = index > 0 && square.contains(line[0]);
                counts[grid::index(window, pixel)] += u32::from(!was_inside && divides(line[0], line[1], square));
            }
        }
    }
    counts
}

fn pixels_under(rect: Rect) -> PixelRect {
    let min = (rect.x0.floor() as i32, rect.y0.floor() as i32);
    let max = (rect.x1.ceil() as i32, rect.y1.ceil() as i32);
    PixelRect::new(min.into(), max.into())
}

/// Whether `square` has corners on both sides of the line through two points. If it also meets their bounding box,
/// no axis separates it from the segment between them.
fn divides(from: Point, to: Point, square: Rect) -> bool {
    let corners = [(square.x0, square.y0), (square.x1, square.y0), (square.x1, square.y1), (square.x0, square.y1)];
    let sides = corners.map(|corner| (to - from).cross(Point::from(corner) - from));
    sides.iter().any(|&side| side < 0.0) && sides.iter().any(|&side| side > 0.0)
}

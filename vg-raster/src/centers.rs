//! Coverage by pixel centres.
//!
//! A centre that lies exactly on an edge belongs to the side above it or to its right. Each crossing is worked out
//! from the edge's lower end, so two shapes that share the edge agree on it whichever way they run.

use crate::cells::{Cells, ONE};
use vg_geom::{Outline, kurbo::Affine};

/// The first pixel from `min` to `max` whose centre is not below `value`.
#[inline]
pub(crate) fn first_center(value: f64, min: i32, max: i32) -> i32 {
    let limit = (value - 0.5).max(min.into()).min(max.into());
    limit as i32 + i32::from(f64::from(limit as i32) < limit)
}

/// Adds a full step of winding wherever an edge crosses a row of centres.
pub(crate) fn add_crossings(outline: &Outline, transform: Affine, cells: &mut Cells) {
    let (min, max) = (cells.window.min, cells.window.max);
    for [from, to] in outline.lines() {
        let (from, to) = (transform * from, transform * to);
        let (low, high, cover) = if from.y < to.y { (from, to, ONE) } else { (to, from, -ONE) };
        // Dividing last keeps a crossing exact whenever it falls on a centre.
        let span = high - low;
        for row in first_center(low.y, min.y, max.y)..first_center(high.y, min.y, max.y) {
            let x = low.x + (f64::from(row) + 0.5 - low.y) * span.x / span.y;
            cells.add_cover((first_center(x, min.x, max.x) - min.x) as usize, (row - min.y) as usize, cover);
        }
    }
}

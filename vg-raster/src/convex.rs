//! A quick way to see that an outline needs no untangling.

use vg_geom::Outline;

/// Whether `outline` is one closed polygon that always turns the same way, and only once around.
///
/// A line of no length, or one that doubles back, could hide a turn, so either makes the answer no.
pub(crate) fn is_convex(outline: &Outline) -> bool {
    let [[xs @ .., _], [ys @ .., end]] = outline.coordinates() else { return false };
    let Some(last) = xs.len().checked_sub(1).filter(|&last| last >= 3 && end.is_nan()) else { return false };
    if (xs[0], ys[0]) != (xs[last], ys[last]) {
        return false;
    }
    let line = |i: usize| (f64::from(xs[i + 1] - xs[i]), f64::from(ys[i + 1] - ys[i]));
    let (mut before, mut left, mut right, mut laps) = (line(last - 1), false, false, 0);
    for (dx, dy) in (0..last).map(line) {
        let turn = before.0 * dy - before.1 * dx;
        (left, right) = (left | (turn > 0.0), right | (turn < 0.0));
        // The NaN between two polygons fails both tests.
        let moves_on = turn.abs() > 0.0 || before.0 * dx + before.1 * dy > 0.0;
        if !moves_on || (left && right) {
            return false;
        }
        laps += u32::from((before.1 <= 0.0) & (dy > 0.0));
        before = (dx, dy);
    }
    laps == 1
}

//! Interval arithmetic on coverage.

/// The least and the most that a value from 0 to 1 may be.
pub(super) type Range = [f64; 2];

pub(super) const EMPTY: Range = [0.0; 2];
pub(super) const COVERED: Range = [1.0; 2];

/// Coverage that is this near to 0 or 1 is off only by the rounding of sums.
const NEGLIGIBLE: f64 = 1e-9;

/// The range of a function that is monotonic in each of its arguments, and so has its extremes at their ends.
pub(super) fn combine(a: Range, b: Range, function: impl Fn(f64, f64) -> f64) -> Range {
    let corners = [function(a[0], b[0]), function(a[0], b[1]), function(a[1], b[0]), function(a[1], b[1])];
    let least = corners.into_iter().fold(1.0, f64::min);
    let most = corners.into_iter().fold(0.0, f64::max);
    [least, most]
}

/// The least range that holds both.
pub(super) fn union(a: Range, b: Range) -> Range {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// Widens a range by `amount`, unless it is certainly empty or certainly full.
pub(super) fn loosen([low, high]: Range, amount: f64) -> Range {
    debug_assert!(low <= high && amount >= 0.0);
    if high < NEGLIGIBLE {
        EMPTY
    } else if low > 1.0 - NEGLIGIBLE {
        COVERED
    } else {
        [(low - amount).max(0.0), (high + amount).min(1.0)]
    }
}

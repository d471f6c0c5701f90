//! Where the engine puts its samples, as offsets from a pixel's centre.

use vg_api::Vec2;

/// The standard four samples of Vulkan, Direct3D and Metal, in eighths of a pixel from its centre.
const ROTATED_GRID: [(f64, f64); 4] = [(-1.0, -3.0), (3.0, -1.0), (-3.0, 1.0), (1.0, 3.0)];

/// The centres of a pixel's quarters, in quarters of a pixel from its own.
const QUARTERS: [(f64, f64); 4] = [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)];

/// Those with which a GPU antialiases: the standard four in the pixel, or in each quarter of it. `None` for any other
/// count.
pub(super) fn of_edges(count: u32) -> Option<Vec<Vec2>> {
    let four = ROTATED_GRID.map(|eighths| Vec2::from(eighths) / 8.0);
    let in_quarter = |center: (f64, f64)| four.map(|offset| Vec2::from(center) / 4.0 + offset / 2.0);
    match count {
        4 => Some(four.into()),
        16 => Some(QUARTERS.map(in_quarter).concat()),
        _ => None,
    }
}

/// Those of a multisampled surface: on a grid of `count` by `count`, one in each column and row.
pub(super) fn of_surface(count: u32) -> impl Iterator<Item = Vec2> {
    debug_assert!(matches!(count, 4 | 8 | 16));
    let row = move |column: u32| match count {
        4 => [1, 3, 0, 2][column as usize],
        8 => (1 + 3 * column) % 8,
        _ => (3 + 7 * column) % 16,
    };
    let place = move |step: u32| (f64::from(step) + 0.5) / f64::from(count) - 0.5;
    (0..count).map(move |column| Vec2::new(place(column), place(row(column))))
}

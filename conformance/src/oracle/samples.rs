//! Where the engine puts its samples, as offsets from a pixel's centre.

use vg_api::Vec2;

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

//! The pixels of a window. Every list of them is in rows from the lowest.

use vg_api::{PixelPoint, PixelRect, Point};

pub(super) fn pixels(window: PixelRect) -> impl Iterator<Item = PixelPoint> {
    window.y_range().flat_map(move |y| window.x_range().map(move |x| PixelPoint::new(x, y)))
}

/// The place of `pixel` in a list of the pixels of `window`.
pub(super) fn index(window: PixelRect, pixel: PixelPoint) -> usize {
    debug_assert!(window.contains(pixel));
    let from_corner = pixel - window.min;
    (from_corner.y * window.width() + from_corner.x) as usize
}

pub(super) fn center(pixel: PixelPoint) -> Point {
    Point::new(f64::from(pixel.x) + 0.5, f64::from(pixel.y) + 0.5)
}

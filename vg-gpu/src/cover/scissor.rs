//! The parts of a rectangle that a scissor lets through, and those that it does not.
//!
//! A region's rectangles come in bands from the lowest, and from the left in each. So what lies between one and the
//! next is a single gap within a band, or three from one band to another:
//!
//! ```text
//!    ┌───────┬──────┬─────────────┐
//!    │   3   │ next │             │
//!    ├───────┴──────┴─────────────┤
//!    │              2             │
//!    ├──────┬─────┬──────┬────────┤
//!    │      │ gap │ last │   1    │
//!    └──────┴─────┴──────┴────────┘
//! ```

use vg_geom::{PixelPoint, PixelRect};
use vg_raster::Region;

/// The parts of `area` that a scissor lets through, in the region's order.
pub(super) fn within(area: PixelRect, scissor: Option<&Region>) -> impl Iterator<Item = PixelRect> {
    let rects = scissor.map_or(&[][..], Region::rects);
    let first = rects.partition_point(|rect| rect.max.y <= area.min.y);
    let level_with_area = rects[first..].iter().take_while(move |rect| rect.min.y < area.max.y);
    let parts = level_with_area.filter_map(move |rect| rect.intersection(&area));
    parts.chain(scissor.is_none().then_some(area))
}

/// The parts of `bounds` that lie outside `reached` or outside the scissor.
pub(crate) fn uncovered(bounds: PixelRect, reached: Option<PixelRect>, scissor: Option<&Region>) -> Vec<PixelRect> {
    debug_assert!(reached.is_none_or(|area| bounds.contains_box(&area)));
    let rect = |x0, y0, x1, y1| PixelRect::new(PixelPoint::new(x0, y0), PixelPoint::new(x1, y1));
    let (left, right) = (bounds.min.x, bounds.max.x);
    // Empty bands at the bottom and the top make the first and the last gaps like any other.
    let empty_band = |y| rect(left, y, left, y);
    let covered = reached.into_iter().flat_map(|area| within(area, scissor));

    let mut gaps = Vec::new();
    let mut last = empty_band(bounds.min.y);
    for next in covered.chain([empty_band(bounds.max.y)]) {
        if next.y_range() == last.y_range() {
            debug_assert!(last.max.x <= next.min.x);
            gaps.push(rect(last.max.x, next.min.y, next.min.x, next.max.y));
        } else {
            debug_assert!(last.max.y <= next.min.y);
            gaps.push(rect(last.max.x, last.min.y, right, last.max.y));
            gaps.push(rect(left, last.max.y, right, next.min.y));
            gaps.push(rect(left, next.min.y, next.min.x, next.max.y));
        }
        last = next;
    }
    gaps.retain(|gap| !gap.is_empty());
    gaps
}

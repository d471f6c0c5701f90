//! Sorts draws into few passes.
//!
//! Only draws that overlap need to keep their order. Each gets the lowest *level* that keeps it after those, and all
//! draws of one level into one target share a pass, in the order in which they came. So a draw may share the level of
//! one below it, unless it has another target, or reads its own and so must wait for a new backdrop.
//!
//! ```text
//!    level 1        ├── C, reads ──┤
//!    level 0    ├── A ──┤ ├── B ──┤   ├── D, reads ──┤      D overlaps nothing, so it joins the first pass.
//! ```
//!
//! Overlaps are found on a coarse grid, whose squares list the *footprints* of the draws in them.

use crate::device::planes::Target;
use vg_geom::{PixelRect, pixel_rect};

/// The squares along the surface's longer side.
const GRID: i32 = 32;

/// The least side of a square, in pixels.
const LEAST_SIDE: i32 = 16;

/// A square with this many footprints merges them, which costs passes and never pixels.
const MOST_FOOTPRINTS: usize = 256;

#[derive(Clone, Copy)]
struct Footprint {
    area: PixelRect,
    level: u32,
    /// `None` stands for several.
    target: Option<Target>,
}

/// What has been drawn where.
pub(super) struct Order {
    /// Of a square, in pixels.
    side: i32,
    columns: i32,
    squares: Vec<Vec<Footprint>>,
    /// The indices of the squares that are not empty.
    touched: Vec<usize>,
}

impl Order {
    pub(super) fn new(surface: PixelRect) -> Self {
        let side = (surface.width().max(surface.height()) / GRID).max(LEAST_SIDE);
        let columns = surface.width() / side + 1;
        let rows = surface.height() / side + 1;
        Self { side, columns, squares: vec![Vec::new(); (columns * rows) as usize], touched: Vec::new() }
    }

    pub(super) fn clear(&mut self) {
        self.touched.drain(..).for_each(|index| self.squares[index].clear());
    }

    /// The level of the next draw. One that `reads` its target sees it as it was before the pass.
    pub(super) fn place(&mut self, area: PixelRect, target: Target, reads: bool) -> u32 {
        let near = self.squares_under(area).flat_map(|(index, _)| &self.squares[index]);
        let below = near.filter(|footprint| footprint.area.intersects(&area));
        let after = |earlier: &Footprint| earlier.level + u32::from(reads || earlier.target != Some(target));
        let level = below.map(after).max().unwrap_or(0);
        self.record(Footprint { area, level, target: Some(target) });
        level
    }

    fn record(&mut self, new: Footprint) {
        for (index, square) in self.squares_under(new.area) {
            let footprints = &mut self.squares[index];
            if footprints.is_empty() {
                self.touched.push(index);
            }
            // Whatever follows the new draw also follows those that it contains.
            footprints.retain(|old| !new.area.contains_box(&old.area));
            if footprints.len() >= MOST_FOOTPRINTS {
                let level = footprints.drain(..).map(|old| old.level).max().unwrap_or(0);
                footprints.push(Footprint { area: square, level, target: None });
            }
            footprints.push(Footprint { area: new.area.intersection_unchecked(&square), ..new });
        }
    }

    /// The index and the pixels of each square that `area` touches.
    fn squares_under(&self, area: PixelRect) -> impl Iterator<Item = (usize, PixelRect)> + use<> {
        let Self { side, columns, .. } = *self;
        debug_assert!(!area.is_empty() && area.min.x >= 0 && area.min.y >= 0 && area.max.x <= columns * side);
        let touched = move |from: i32, to: i32| from / side..=(to - 1) / side;
        let square = move |x: i32, y: i32| ((y * columns + x) as usize, pixel_rect(x * side, y * side, side, side));
        touched(area.min.y, area.max.y).flat_map(move |y| touched(area.min.x, area.max.x).map(move |x| square(x, y)))
    }
}

//! Shelf packing: slots go from left to right on shelves, and a new shelf is opened when none suits.
//!
//! ```text
//!    ┌────┐┌──┐┌──────┐
//!    │    │└──┘│      │ ◄ next     A slot takes a shelf that is at most about half as high again as itself,
//!    └────┘    └──────┘            so little is wasted.
//!    ┌─┐┌───┐ ◄ next
//!    └─┘└───┘
//! ```

use crate::device::capacity::LARGEST_ATLAS_SIDE;
use vg_geom::{PixelRect, pixel_rect};

/// The texels between slots, which absorb the rounding of vertices.
const GAP: i32 = 1;

/// What a shelf has above its first slot, since a shape of the same size may touch another row of pixels or two.
const HEADROOM: i32 = 2;

struct Shelf {
    /// Where the next slot goes.
    x: i32,
    y: i32,
    height: i32,
}

pub(super) struct Shelves {
    side: i32,
    shelves: Vec<Shelf>,
    /// Holds the origin and every slot.
    pub(super) used: PixelRect,
}

impl Shelves {
    pub(super) fn new(side: i32) -> Self {
        debug_assert!(side <= LARGEST_ATLAS_SIDE as i32);
        Self { side, shelves: Vec::new(), used: PixelRect::zero() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.shelves.is_empty()
    }

    pub(super) fn allocate(&mut self, width: i32, height: i32) -> Option<PixelRect> {
        let heights = height..=height * 3 / 2 + 2 * HEADROOM;
        let suits = |shelf: &Shelf| heights.contains(&shelf.height) && shelf.x + width <= self.side;
        let index = self.shelves.iter().rposition(suits).or_else(|| self.open_shelf(height))?;
        let shelf = &mut self.shelves[index];
        let slot = pixel_rect(shelf.x, shelf.y, width, height);
        debug_assert!(slot.max.x <= self.side && slot.max.y <= self.side);
        shelf.x += width + GAP;
        self.used.max = self.used.max.max(slot.max);
        Some(slot)
    }

    /// The index of a new shelf, if there is room for it.
    fn open_shelf(&mut self, height: i32) -> Option<usize> {
        let y = self.shelves.last().map_or(0, |last| last.y + last.height + GAP);
        let room = self.side - y;
        if height > room {
            return None;
        }
        self.shelves.push(Shelf { x: 0, y, height: (height + HEADROOM).min(room) });
        Some(self.shelves.len() - 1)
    }
}

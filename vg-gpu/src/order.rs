//! Sorts draws into few passes.
//!
//! Only draws that overlap need to keep their order. Each gets the lowest level that keeps it after those, and all
//! draws of one level into one target share a pass.

use vg_geom::{PixelRect, pixel_rect};

/// What a pass draws into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Target {
    /// The surface at depth 0, or else a layer.
    Color(u16),
    Mask,
}

#[derive(Clone, Copy)]
struct Mark {
    area: PixelRect,
    level: u32,
    /// `None` stands for several.
    target: Option<Target>,
}

/// A cell with more marks than this merges them, which costs passes and never pixels.
const MOST_MARKS: usize = 256;

/// What has been drawn where, on a coarse grid.
pub(crate) struct Order {
    /// The side of a cell, in pixels.
    side: i32,
    columns: i32,
    cells: Vec<Vec<Mark>>,
    touched: Vec<usize>,
}

impl Order {
    pub(crate) fn new(surface: PixelRect) -> Self {
        let side = (surface.width().max(surface.height()) / 32).max(16);
        let (columns, rows) = (surface.width() / side + 1, surface.height() / side + 1);
        Self { side, columns, cells: vec![Vec::new(); (columns * rows) as usize], touched: Vec::new() }
    }

    pub(crate) fn clear(&mut self) {
        self.touched.drain(..).for_each(|index| self.cells[index].clear());
    }

    /// The level of the next draw. One that `reads` its target sees it as it was before the pass.
    pub(crate) fn place(&mut self, area: PixelRect, target: Target, reads: bool) -> u32 {
        let (side, columns) = (self.side, self.columns);
        let span = |from: i32, to: i32| from / side..=(to - 1) / side;
        let cells = span(area.min.y, area.max.y).flat_map(|y| span(area.min.x, area.max.x).map(move |x| (x, y)));
        let index = |(x, y)| (y * columns + x) as usize;
        let below = cells.clone().flat_map(|cell| &self.cells[index(cell)]).filter(|mark| mark.area.intersects(&area));
        let level = below.map(|mark| mark.level + u32::from(reads || mark.target != Some(target))).max().unwrap_or(0);
        for (x, y) in cells {
            let (marks, cell) = (&mut self.cells[index((x, y))], pixel_rect(x * side, y * side, side, side));
            if marks.is_empty() {
                self.touched.push(index((x, y)));
            }
            marks.retain(|mark| !area.contains_box(&mark.area));
            if marks.len() >= MOST_MARKS {
                let level = marks.drain(..).map(|mark| mark.level).max().unwrap_or(0);
                marks.push(Mark { area: cell, level, target: None });
            }
            marks.push(Mark { area: area.intersection_unchecked(&cell), level, target: Some(target) });
        }
        level
    }
}

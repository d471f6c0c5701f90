//! A band's part of the surface's mask.
//!
//! Programs clip by filling or clearing the whole mask and then drawing a small shape into it. So a band holds blocks
//! only for a range of its columns, and one value for all the others:
//!
//! ```text
//!    │     outside     │▓▒░ dense ░▒▓│          outside          │
//! ```

use super::{hull, spanned};
use crate::cpu::slice::{block_columns, in_columns};
use crate::error::Result;
use crate::{MaskOp, PixelRect, pixel_rect};
use std::ops::Range;
use vg_block::Alpha;
use vg_block::band::{BAND_BLOCKS, place};
use vg_image::zeroed;
use vg_raster::Tile;

pub(super) struct BandMask {
    /// Laid out like the band's blocks, or empty until any column is dense.
    blocks: Vec<Alpha>,
    /// The columns in which `blocks` holds the mask.
    dense: Range<usize>,
    outside: u8,
}

impl Default for BandMask {
    fn default() -> Self {
        Self { blocks: Vec::new(), dense: 0..0, outside: u8::MAX }
    }
}

/// A band of coverage that is all zero between mask operations.
#[derive(Default)]
pub(super) struct MaskScratch(Vec<Alpha>);

impl BandMask {
    /// Blocks that hold the mask at least under `tiles`, or `None` if coverage is full everywhere.
    #[inline]
    pub(super) fn blocks_under(&mut self, tiles: &[Tile], columns: usize) -> Result<Option<&[Alpha]>> {
        if tiles.is_empty() || (self.dense.is_empty() && self.outside == u8::MAX) {
            return Ok(None);
        }
        if self.dense.len() < columns {
            self.make_dense(spanned(tiles), columns)?;
        }
        Ok(Some(&self.blocks))
    }

    /// Writes the outside value out in the `wanted` columns, and in those between them and the dense ones.
    fn make_dense(&mut self, wanted: Range<usize>, columns: usize) -> Result {
        if self.blocks.is_empty() {
            self.blocks = zeroed(columns * BAND_BLOCKS)?;
        }
        let dense = hull(self.dense.clone(), wanted);
        let kept = if self.dense.is_empty() { dense.start..dense.start } else { self.dense.clone() };
        if kept != dense {
            for row in self.blocks.chunks_mut(columns) {
                row[dense.start..kept.start].fill([self.outside; 16]);
                row[kept.end..dense.end].fill([self.outside; 16]);
            }
        }
        self.dense = dense;
        Ok(())
    }

    /// Copies a row out, from the pixel (`x`, `y`) on.
    pub(super) fn read(&self, x: usize, y: usize, columns: usize, row: &mut [u8]) {
        for (x, value) in (x..).zip(row) {
            let in_block = || self.blocks[y / 4 % BAND_BLOCKS * columns + x / 4][y % 4 * 4 + x % 4];
            *value = if self.dense.contains(&(x / 4)) { in_block() } else { self.outside };
        }
    }

    /// Combines the coverage of `tiles` into the mask, over all of these `parts` of the `band` and nowhere else.
    pub(super) fn combine(
        &mut self,
        op: MaskOp,
        tiles: &[Tile],
        parts: impl Iterator<Item = PixelRect>,
        band: PixelRect,
        MaskScratch(coverage): &mut MaskScratch,
    ) -> Result {
        let columns = block_columns(&band).len();
        if coverage.is_empty() {
            *coverage = zeroed(columns * BAND_BLOCKS)?;
        }
        let blocks_of = |tile: &Tile| place(tile, columns)..=place(tile, columns) + usize::from(tile.run);
        for tile in tiles {
            let blocks = &mut coverage[blocks_of(tile)];
            blocks.fill(tile.run_alpha());
            blocks[0] = tile.alpha;
        }
        let mut result = Ok(());
        for part in parts {
            let outcome = if part == band && !op.is_local() {
                self.combine_whole(op, coverage, spanned(tiles), band)
            } else {
                self.combine_part(op, coverage, part, columns)
            };
            result = result.and(outcome);
        }
        tiles.iter().for_each(|tile| coverage[blocks_of(tile)].fill([0; 16]));
        result
    }

    /// Combines over the whole `band`, by an operation that gives one value outside the `covered` columns.
    fn combine_whole(&mut self, op: MaskOp, coverage: &[Alpha], covered: Range<usize>, band: PixelRect) -> Result {
        let part = in_columns(band, &covered);
        // What lies outside is about to be replaced.
        self.dense = self.dense.start.max(covered.start)..self.dense.end.min(covered.end);
        let outcome = match part.to_non_empty() {
            Some(part) => self.combine_part(op, coverage, part, block_columns(&band).len()),
            None => Ok(()),
        };
        self.outside = if op == MaskOp::Fill { u8::MAX } else { 0 };
        outcome
    }

    fn combine_part(&mut self, op: MaskOp, coverage: &[Alpha], part: PixelRect, columns: usize) -> Result {
        self.make_dense(block_columns(&part), columns)?;
        for y in part.min.y / 4..(part.max.y + 3) / 4 {
            let start = y as usize % BAND_BLOCKS * columns;
            combine_row(op, &mut self.blocks[start..][..columns], &coverage[start..][..columns], y, part);
        }
        Ok(())
    }
}

/// Combines row `y` of blocks. Those that lie wholly in `area` go at once, and the others by rows of pixels.
fn combine_row(op: MaskOp, mask: &mut [Alpha], coverage: &[Alpha], y: i32, area: PixelRect) {
    let touched = block_columns(&area);
    let full_width = (area.min.x as usize).div_ceil(4)..area.max.x as usize / 4;
    let is_full_height = area.min.y <= y * 4 && y * 4 + 4 <= area.max.y;
    let whole = if is_full_height && !full_width.is_empty() { full_width } else { touched.start..touched.start };
    op.apply(mask[whole.clone()].as_flattened_mut(), coverage[whole.clone()].as_flattened());
    for x in (touched.start..whole.start).chain(whole.end..touched.end) {
        let part = pixel_rect(x as i32 * 4, y * 4, 4, 4).intersection_unchecked(&area);
        for first in part.y_range().map(|y| (y % 4 * 4 + part.min.x % 4) as usize) {
            op.apply(&mut mask[x][first..][..part.width() as usize], &coverage[x][first..]);
        }
    }
}

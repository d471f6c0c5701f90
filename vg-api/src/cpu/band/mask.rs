//! A band's part of the surface's mask.

use crate::cpu::slice::block_columns;
use crate::error::Result;
use crate::{MaskOp, PixelRect, pixel_rect};
use vg_block::Alpha;
use vg_block::band::{BAND_BLOCKS, place};
use vg_image::zeroed;
use vg_raster::Tile;

/// Laid out like the band's blocks. Empty until it is first changed, which stands for full coverage.
#[derive(Default)]
pub(super) struct BandMask(Vec<Alpha>);

/// A band of coverage that is all zero between mask operations.
#[derive(Default)]
pub(super) struct MaskScratch(Vec<Alpha>);

impl BandMask {
    /// `None` if coverage is full everywhere.
    #[inline]
    pub(super) fn blocks(&self) -> Option<&[Alpha]> {
        (!self.0.is_empty()).then_some(&self.0)
    }

    /// Copies a row out, from the pixel (`x`, `y`) on.
    pub(super) fn read(&self, x: usize, y: usize, columns: usize, row: &mut [u8]) {
        for (x, value) in (x..).zip(row) {
            let block = self.0.get(y / 4 % BAND_BLOCKS * columns + x / 4);
            *value = block.map_or(255, |block| block[y % 4 * 4 + x % 4]);
        }
    }

    /// Combines the coverage of `tiles` into the mask, over all of `area` and nowhere else.
    pub(super) fn combine(
        &mut self,
        op: MaskOp,
        tiles: &[Tile],
        area: PixelRect,
        columns: usize,
        MaskScratch(coverage): &mut MaskScratch,
    ) -> Result {
        if self.0.is_empty() {
            self.0 = zeroed(columns * BAND_BLOCKS)?;
            self.0.fill([255; 16]);
        }
        if coverage.is_empty() {
            *coverage = zeroed(columns * BAND_BLOCKS)?;
        }
        let blocks_of = |tile: &Tile| place(tile, columns)..=place(tile, columns) + usize::from(tile.run);
        for tile in tiles {
            let blocks = &mut coverage[blocks_of(tile)];
            blocks.fill(tile.run_alpha());
            blocks[0] = tile.alpha;
        }
        for y in area.min.y / 4..(area.max.y + 3) / 4 {
            let start = y as usize % BAND_BLOCKS * columns;
            combine_row(op, &mut self.0[start..][..columns], &coverage[start..][..columns], y, area);
        }
        tiles.iter().for_each(|tile| coverage[blocks_of(tile)].fill([0; 16]));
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

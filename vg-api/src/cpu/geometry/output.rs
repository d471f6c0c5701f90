//! What a geometry worker makes: tiles, and the slices of them that each band is to draw.

use super::task::Task;
use crate::Error;
use crate::cpu::setup::MOST_PLANES;
use crate::cpu::slice::{self, Slice, Target};
use crate::error::Result;
use std::ops::Range;
use vg_block::band::BAND_BLOCKS;
use vg_raster::{RasterError, Tile, Tiles};

const OUT_OF_MEMORY: Error = Error::Raster(RasterError::OutOfMemory);

pub(in crate::cpu) struct Output {
    /// Which of the workers this is.
    pub(in crate::cpu) worker: u16,
    pub(in crate::cpu) tiles: Tiles,
    pub(in crate::cpu) slices: Vec<Slice>,
    /// The tiles of the task at hand: one range for all planes, or one for each.
    pub(super) pending: Vec<(Target, Range<usize>)>,
    error: Option<Error>,
}

impl Output {
    pub(super) fn new(worker: usize) -> Self {
        let pending = Vec::with_capacity(MOST_PLANES);
        Self { worker: worker as u16, tiles: Tiles::new(), slices: Vec::new(), pending, error: None }
    }

    pub(in crate::cpu) fn clear(&mut self) {
        self.tiles.clear();
        self.slices.clear();
        self.pending.clear();
    }

    /// The first error since the last call.
    pub(in crate::cpu) fn take_result(&mut self) -> Result {
        self.error.take().map_or(Ok(()), Err)
    }

    #[cold]
    pub(in crate::cpu) fn fail(&mut self, error: Error) {
        self.error.get_or_insert(error);
    }

    /// Takes the tiles that `append` adds as the task's for `target`. If memory ran out there are none, but the
    /// command is kept, since it may have to act where it has no coverage.
    #[inline(always)]
    pub(super) fn add(&mut self, target: Target, append: impl FnOnce(&mut Tiles)) {
        let start = self.tiles.as_slice().len();
        append(&mut self.tiles);
        if self.tiles.overflowed() {
            self.tiles.truncate(start);
            self.fail(OUT_OF_MEMORY);
        }
        self.pending.push((target, start..self.tiles.as_slice().len()));
    }

    /// Ends a task, and makes a slice for each band in which it has tiles.
    #[inline(always)]
    pub(in crate::cpu) fn sort_into_bands(&mut self, &Task { index, command, shared, .. }: &Task<'_>) {
        let bands = slice::bands(&command.bounds);
        if self.slices.try_reserve(bands.len() * self.pending.len()).is_err() {
            self.pending.clear();
            return self.fail(OUT_OF_MEMORY);
        }
        let solid = slice::solid(command, shared.setup);
        let columns = slice::changed_columns(command, shared.setup);
        while let Some((target, range)) = self.pending.pop() {
            let tiles = &self.tiles.as_slice()[..range.end];
            let mut start = range.start + count_below(&tiles[range.start..], bands.start);
            for band in bands.clone() {
                let end = start + count_below(&tiles[start..], band + 1);
                if start < end || command.acts_on_bounds() {
                    self.slices.push(Slice {
                        command: index as u32,
                        band,
                        worker: self.worker,
                        tiles: start as u32..end as u32,
                        target,
                        columns: columns.clone(),
                        occludes: slice::occludes(command, band.into(), shared.work.list, shared.setup),
                        solid,
                    });
                }
                start = end;
            }
        }
    }
}

/// How many of a shape's tiles lie below `band`.
#[inline]
fn count_below(tiles: &[Tile], band: u16) -> usize {
    let is_below = |tile: &Tile| usize::from(tile.y) < usize::from(band) * BAND_BLOCKS;
    match tiles {
        [first, ..] if !is_below(first) => 0,
        [.., last] if is_below(last) => tiles.len(),
        _ => tiles.partition_point(is_below),
    }
}

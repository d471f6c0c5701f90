//! Dense cells that collect signed area, and the sweep that turns them into tiles.
//!
//! A piece of an edge changes the winding of all that lies to its right. Averaged over a pixel further right, that is
//! its height, the cover. In its own pixel it is the cover less the area to its left. So:
//!
//! ```text
//!    mean winding of a pixel = Σ covers, from the start of the row up to its own, − its own area
//! ```
//!
//! Covers are whole numbers, and an outline is closed, so each row sums to zero exactly. The sweep can therefore go
//! from one touched block to the next, across the ends of rows too, with one running sum for each of the four rows.
//! Between two touched blocks that sum is the winding, which makes a run of even coverage.

use crate::buffer::{Fallible, lengthen};
use crate::pieces::Pieces;
use crate::walk::Points;
use crate::window::{ONE, Window};
use crate::{FillRule, Tile, Tiles};
use alloc::vec::Vec;
use fearless_simd::{i16x32, i32x8, i32x16, prelude::*, u8x16, u8x64};

/// One value for each pixel of a block, on one cache line.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub(crate) [i32; 16]);

impl Lanes {
    /// Returns the values and leaves zeros.
    #[inline(always)]
    pub(crate) fn take<S: Simd>(&mut self, simd: S) -> i32x16<S> {
        let values = i32x16::load_array_ref(simd, &self.0);
        i32x16::splat(simd, 0).store_array(&mut self.0);
        values
    }
}

/// The values of many blocks, by cell.
#[inline(always)]
pub(crate) fn by_cell(blocks: &mut [Lanes]) -> &mut [i32] {
    bytemuck::cast_slice_mut(blocks)
}

/// Which blocks of a window an edge has touched.
#[derive(Clone, Debug, Default)]
pub(crate) struct Touched {
    /// One byte for each block. All are zero between shapes.
    pub(crate) flags: Vec<u8>,
    order: Vec<u32>,
}

/// A touched block, as the sweep meets it.
#[derive(Clone, Copy)]
pub(crate) struct Visit {
    /// Its number in the window.
    pub(crate) block: usize,
    /// Its column and row on the surface.
    x: u16,
    y: u16,
    /// The untouched blocks to its right, up to the next touched one or the window's border.
    gap: u16,
    /// Whether it lies in the window, and is not a spare.
    pub(crate) is_inside: bool,
}

impl Visit {
    /// The block's tile, and whether it has anything to show.
    #[inline(always)]
    pub(crate) fn tile(&self, alpha: [u8; 16], fill: [u8; 4]) -> (Tile, bool) {
        let is_filled = u32::from_ne_bytes(fill) != 0;
        let tile = Tile { alpha, fill, x: self.x, y: self.y, run: self.gap * u16::from(is_filled) };
        (tile, self.is_inside & (is_filled | (u128::from_ne_bytes(alpha) != 0)))
    }
}

impl Touched {
    #[inline]
    pub(crate) fn reserve(&mut self, window: &Window) -> Fallible {
        let blocks = window.blocks().next_multiple_of(64);
        lengthen(&mut self.flags, blocks)?;
        lengthen(&mut self.order, blocks + 16)
    }

    /// The touched blocks in order. It forgets that they were.
    #[inline(always)]
    pub(crate) fn take<S: Simd>(&mut self, simd: S, window: Window) -> impl ExactSizeIterator<Item = Visit> {
        let count = self.list(simd, window.blocks().next_multiple_of(64));
        self.order[count] = u32::MAX;
        let columns = (window.area.width() as u32).div_ceil(4);
        let corner = window.area.min.to_u32() / 4;
        // Multiplying by this and dropping 32 bits divides by the stride, exactly while block·stride < 2³².
        let reciprocal = u64::from(u32::MAX / window.stride) + 1;
        self.order[..=count].windows(2).map(
            #[inline(always)]
            move |pair| {
                let (block, next) = (pair[0], pair[1]);
                let row = ((u64::from(block) * reciprocal) >> 32) as u32;
                let column = block - row * window.stride;
                Visit {
                    block: block as usize,
                    x: (corner.x + column) as u16,
                    y: (corner.y + row) as u16,
                    gap: (next - block - 1).min(columns.saturating_sub(column + 1)) as u16,
                    is_inside: column < columns,
                }
            },
        )
    }

    /// Lists the touched blocks among the first `blocks`, and returns how many there are.
    #[inline(always)]
    fn list<S: Simd>(&mut self, simd: S, blocks: usize) -> usize {
        let mut count = 0;
        for (word, flags) in self.flags[..blocks].as_chunks_mut::<64>().0.iter_mut().enumerate() {
            let mut bits = u8x64::load_array_ref(simd, flags).simd_ne(0).to_bitmask();
            *flags = [0; 64];
            // Eight at a time, past the end if need be, which spares most of the branches.
            let mut next = count;
            count += bits.count_ones() as usize;
            while next < count {
                for slot in &mut self.order[next..next + 8] {
                    *slot = word as u32 * 64 + bits.trailing_zeros();
                    bits &= bits.wrapping_sub(1);
                }
                next += 8;
            }
        }
        count
    }
}

/// Adds to each cell of a block those to its left, and `carry`; then moves `carry` past the block.
#[inline(always)]
pub(crate) fn sum_along_rows<S: Simd>(mut covers: i32x16<S>, carry: &mut i32x16<S>) -> i32x16<S> {
    let simd = covers.token();
    let zero = i32x16::splat(simd, 0);
    covers += zero.slide_within_blocks::<3>(covers);
    covers += zero.slide_within_blocks::<2>(covers);
    let last_of_row = u8x16::simd_from(simd, [12, 13, 14, 15, 12, 13, 14, 15, 12, 13, 14, 15, 12, 13, 14, 15]);
    let sums = *carry + covers;
    *carry += covers.swizzle_dyn_within_blocks(u8x64::block_splat(last_of_row));
    sums
}

/// The coverage of a block's pixels and of the four rows of its run, from their mean windings.
#[inline(always)]
fn coverage<S: Simd>(own: i32x16<S>, run: i32x16<S>, rule: FillRule) -> ([u8; 16], [u8; 4]) {
    // The non-zero rule is |w| clamped to one. The even-odd rule is the same once w is wrapped to between −1 and 1.
    // Adding one first makes that wrap a mask.
    let period = if rule == FillRule::EvenOdd { 2 * ONE - 1 } else { -1 };
    let shifted: i16x32<S> = ((own + ONE) & period).saturating_narrow((run + ONE) & period);
    let fraction = (shifted.max(0).min(2 * ONE as i16) - ONE as i16).abs().cast_unsigned();

    // From 4,096ths to 255ths: f·255/4096 = (f − f/256)/16, and the 8 rounds it.
    let (own, run) = ((fraction - (fraction >> 8) + 8) >> 4).split();
    let (alpha, run) = own.relaxed_narrow(run).split();
    (alpha.to_array(), [run[0], run[4], run[8], run[12]])
}

/// The pieces whose amounts are worked out before any is added to its cell.
const CHUNK: usize = 128;

/// What looks at pieces and blocks on their way through the cells. Signed area needs nothing, which is `()`.
pub(crate) trait Observer {
    /// Whether each cell has a tally.
    const TALLIES: bool;

    /// Sees the first `count` of the pieces from step `first` of `points`, and gives what they add to the tallies.
    fn see_pieces<S: Simd>(&mut self, pieces: &Pieces<S>, count: usize, points: &Points, first: usize) -> i32x8<S>;

    /// Sees a block that would become tile number `tile`, with its tallies and the mean winding along the left
    /// border of each pixel. Returns whether it needs the tile.
    fn see_block<S: Simd>(&mut self, block: usize, tile: usize, tallies: i32x16<S>, entering: i32x16<S>) -> bool;
}

impl Observer for () {
    const TALLIES: bool = false;

    #[inline(always)]
    fn see_pieces<S: Simd>(&mut self, pieces: &Pieces<S>, _: usize, _: &Points, _: usize) -> i32x8<S> {
        pieces.cells
    }

    #[inline(always)]
    fn see_block<S: Simd>(&mut self, _: usize, _: usize, _: i32x16<S>, _: i32x16<S>) -> bool {
        false
    }
}

/// The cells of one window. All are zero between shapes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    window: Window,
    touched: Touched,
    covers: Vec<Lanes>,
    areas: Vec<Lanes>,
    /// For an [`Observer`] to count with.
    pub(crate) tallies: Vec<Lanes>,
}

impl Cells {
    #[inline]
    pub(crate) fn begin<O: Observer>(&mut self, window: Window) -> Fallible {
        self.window = window;
        self.touched.reserve(&window)?;
        lengthen(&mut self.covers, window.blocks())?;
        lengthen(&mut self.areas, window.blocks())?;
        lengthen(&mut self.tallies, if O::TALLIES { window.blocks() } else { 0 })
    }

    /// Adds the steps of `points` to their cells.
    #[inline(always)]
    pub(crate) fn add<S: Simd, O: Observer>(&mut self, simd: S, points: &Points, observer: &mut O) {
        let window = self.window;
        let blocks = window.blocks();
        let touched = &mut self.touched.flags[..blocks];
        let covers = &mut self.covers[..blocks];
        let areas = &mut self.areas[..blocks];
        let tallies = if O::TALLIES { &mut self.tallies[..blocks] } else { &mut [] };

        let mut amounts = [[0; CHUNK]; 4];
        for chunk in (0..points.steps()).step_by(CHUNK) {
            let count = CHUNK.min(points.steps() - chunk);
            for offset in (0..count).step_by(8) {
                let pieces = Pieces::new(simd, points, chunk + offset, &window);
                let slots = offset..offset + 8;
                pieces.cells.store_slice(&mut amounts[0][slots.clone()]);
                pieces.covers().store_slice(&mut amounts[1][slots.clone()]);
                pieces.areas().store_slice(&mut amounts[2][slots.clone()]);
                if O::TALLIES {
                    let tallies = observer.see_pieces(&pieces, (count - offset).min(8), points, chunk + offset);
                    tallies.store_slice(&mut amounts[3][slots]);
                }
            }
            for index in 0..count {
                let cell = amounts[0][index] as u32 as usize;
                debug_assert!(cell / 16 < blocks, "the walk stays in the window");
                if cell / 16 >= blocks {
                    continue;
                }
                touched[cell / 16] = 1;
                add_to_cell(covers, cell, amounts[1][index]);
                add_to_cell(areas, cell, amounts[2][index]);
                if O::TALLIES {
                    add_to_cell(tallies, cell, amounts[3][index]);
                }
            }
        }
    }

    /// Appends the window's coverage to `tiles` and zeroes the cells.
    #[inline(always)]
    pub(crate) fn sweep<S: Simd, O: Observer>(
        &mut self,
        simd: S,
        rule: FillRule,
        tiles: &mut Tiles,
        observer: &mut O,
    ) -> Fallible {
        let visits = self.touched.take(simd, self.window);
        let first_tile = tiles.as_slice().len();
        let out = tiles.spare(visits.len())?;
        let mut carry = i32x16::splat(simd, 0);
        let mut kept = 0;
        for visit in visits {
            let covers = self.covers[visit.block].take(simd);
            let leaving = sum_along_rows(covers, &mut carry);
            let winding = leaving - self.areas[visit.block].take(simd);
            let (alpha, fill) = coverage(winding, carry, rule);
            let (tile, mut is_needed) = visit.tile(alpha, fill);
            if O::TALLIES {
                let tallies = self.tallies[visit.block].take(simd);
                if visit.is_inside {
                    is_needed |= observer.see_block(visit.block, first_tile + kept, tallies, leaving - covers);
                }
            }
            // Storing a tile that is then overwritten is cheaper than a branch that cannot be predicted.
            out[kept] = tile;
            kept += usize::from(is_needed);
        }
        tiles.commit(kept);
        Ok(())
    }
}

/// Sums wrap, which counts windings modulo 2²⁰.
#[inline(always)]
fn add_to_cell(blocks: &mut [Lanes], cell: usize, amount: i32) {
    let value = &mut blocks[cell / 16].0[cell % 16];
    *value = value.wrapping_add(amount);
}

//! Dense cells that collect signed area, and the sweep that turns them into tiles.
//!
//! An edge adds to each pixel that it crosses its height there (the cover), and the part of that height times the
//! pixel's width that lies to its left (the area). A pixel's winding, averaged over it, is the sum of the covers up
//! to and including its own, less its area. Covers are whole numbers, so each row sums to zero exactly.

use crate::{FillRule, Tile, Tiles};
use alloc::vec::Vec;
use fearless_simd::{i16x32, i32x16, prelude::*, u8x16, u8x64};
use vg_geom::PixelRect;

/// One pixel's height in the units of a cover.
pub(crate) const ONE: i32 = 4096;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Block {
    pub(crate) cover: [i32; 16],
    pub(crate) area: [i32; 16],
}

/// The cells of one window of the surface. All are zero between shapes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    pub(crate) blocks: Vec<Block>,
    /// One byte for each block, set if an edge has touched it.
    pub(crate) touched: Vec<u8>,
    order: Vec<u32>,
    /// Its lower left corner lies on a block's.
    pub(crate) window: PixelRect,
    /// Blocks from one row to the next.
    pub(crate) stride: usize,
    /// Blocks in use, rounded up to a whole vector of `touched`.
    pub(crate) count: usize,
}

/// The most blocks in a window. Larger shapes are cut across into several.
const MOST_BLOCKS: i32 = 1 << 15;

/// Blocks in a row: one more than the width needs, for edges on the right border, and odd, so that the blocks of a
/// column fall into different cache sets.
fn stride(area: &PixelRect) -> i32 {
    (area.width() / 4 + 1) | 1
}

/// Cuts `area` into windows. A window's height in units of a cover is exact in an `f32`.
#[inline]
pub(crate) fn windows(mut area: PixelRect) -> impl Iterator<Item = PixelRect> {
    (area.min.x, area.min.y) = (area.min.x & !3, area.min.y & !3);
    let small = area.height() <= 2048 && stride(&area) * (area.height() / 4 + 1) <= MOST_BLOCKS;
    let height = if small { 2048 } else { (MOST_BLOCKS / stride(&area)).clamp(1, 512) * 4 };
    core::iter::from_fn(move || {
        let mut window = area;
        window.max.y = area.max.y.min(area.min.y + height);
        area.min.y = window.max.y;
        (window.min.y < window.max.y).then_some(window)
    })
}

impl Cells {
    #[inline]
    pub(crate) fn begin(&mut self, window: PixelRect) {
        (self.window, self.stride) = (window, stride(&window) as usize);
        self.count = (self.stride * (window.height() as usize).div_ceil(4)).next_multiple_of(64);
        if self.blocks.len() < self.count {
            self.blocks.resize(self.count, Block::default());
            self.touched.resize(self.count, 0);
            self.order.resize(self.count + 16, 0);
        }
    }

    /// Adds to the cover of a pixel, counted from the window's corner.
    #[inline]
    pub(crate) fn add_cover(&mut self, x: usize, y: usize, cover: i32) {
        let index = y / 4 * self.stride + x / 4;
        let cell = &mut self.blocks[index].cover[y % 4 * 4 + x % 4];
        *cell = cell.wrapping_add(cover);
        self.touched[index] = 1;
    }

    /// Lists the touched blocks in order and forgets that they were.
    #[inline(always)]
    fn list_touched<S: Simd>(&mut self, simd: S) -> usize {
        let mut listed = 0;
        for (word, flags) in self.touched[..self.count].as_chunks_mut::<64>().0.iter_mut().enumerate() {
            let mut bits = u8x64::load_array_ref(simd, flags).simd_ne(0).to_bitmask();
            *flags = [0; 64];
            // Eight at a time, past the end if need be, which spares most of the branches.
            let mut at = listed;
            listed += bits.count_ones() as usize;
            while at < listed {
                for slot in &mut self.order[at..at + 8] {
                    *slot = word as u32 * 64 + bits.trailing_zeros();
                    bits &= bits.wrapping_sub(1);
                }
                at += 8;
            }
        }
        listed
    }

    /// Appends the window's coverage to `tiles` and zeroes the cells.
    #[inline(always)]
    pub(crate) fn sweep<S: Simd>(&mut self, simd: S, rule: FillRule, tiles: &mut Tiles) {
        let listed = self.list_touched(simd);
        self.order[listed] = u32::MAX;
        let out = tiles.spare(listed);
        let (stride, columns) = (self.stride as u32, (self.window.width() as u32).div_ceil(4));
        let (left, bottom) = (self.window.min.x as u32 / 4, self.window.min.y as u32 / 4);
        let reciprocal = u64::from(u32::MAX / stride) + 1;

        let zero = i32x16::splat(simd, 0);
        let fold = i32x16::splat(simd, if rule == FillRule::EvenOdd { 2 * ONE - 1 } else { -1 });
        let last_of_row = u8x64::block_splat(u8x16::simd_from(
            simd,
            [12, 13, 14, 15, 12, 13, 14, 15, 12, 13, 14, 15, 12, 13, 14, 15],
        ));
        let (mut carry, mut kept) = (zero, 0);
        for pair in self.order[..=listed].windows(2) {
            let block = &mut self.blocks[pair[0] as usize];
            let mut sum = i32x16::load_array_ref(simd, &block.cover);
            let area = i32x16::load_array_ref(simd, &block.area);
            zero.store_array(&mut block.cover);
            zero.store_array(&mut block.area);
            sum += zero.slide_within_blocks::<3>(sum);
            sum += zero.slide_within_blocks::<2>(sum);
            let winding = carry + sum - area;
            carry += sum.swizzle_dyn_within_blocks(last_of_row);

            // The even-odd rule folds the winding into a triangle wave; the non-zero rule only clamps it.
            let both: i16x32<S> = ((winding + ONE) & fold).saturating_narrow((carry + ONE) & fold);
            let both = (both.max(0).min(2 * ONE as i16) - ONE as i16).abs().cast_unsigned();
            let (own, after) = ((both - (both >> 8) + 8) >> 4).split();
            let (alpha, after) = own.relaxed_narrow(after).split();

            let y = ((u64::from(pair[0]) * reciprocal) >> 32) as u32;
            let x = pair[0] - y * stride;
            let (alpha, fill) = (alpha.to_array(), [after[0], after[4], after[8], after[12]]);
            let filled = u32::from_ne_bytes(fill) != 0;
            let run = (pair[1] - pair[0] - 1).min(columns.saturating_sub(x + 1)) * u32::from(filled);
            out[kept] = Tile { alpha, fill, x: (left + x) as u16, y: (bottom + y) as u16, run: run as u16 };
            kept += usize::from((x < columns) & (filled | (u128::from_ne_bytes(alpha) != 0)));
        }
        tiles.commit(kept);
    }
}

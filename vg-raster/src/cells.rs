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
use fearless_simd::{f32x8, i32x4, i32x8, prelude::*, u8x16, u8x64, u16x8};

/// One value for each pixel of a block, on one cache line.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub(crate) [i32; 16]);

impl Lanes {
    /// Returns the values and leaves zeros.
    #[inline(always)]
    pub(crate) fn take<S: Simd>(&mut self, simd: S) -> Columns<S> {
        let [a, b, c, d]: [[i32; 4]; 4] = bytemuck::cast(core::mem::take(self));
        [a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)]
    }

    #[inline(always)]
    pub(crate) fn store<S: Simd>(&mut self, columns: Columns<S>) {
        for (lanes, column) in self.0.as_chunks_mut().0.iter_mut().zip(columns) {
            column.store_array(lanes);
        }
    }
}

/// [`Lanes`] in registers.
pub(crate) type Columns<S> = [i32x4<S>; 4];

/// Where a lane's pixel is in a tile, and the other way round.
pub(crate) const TRANSPOSED: [u8; 16] = [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15];

/// A block's bytes in the order of a tile's.
#[inline(always)]
pub(crate) fn by_rows<S: Simd>(bytes: u8x16<S>) -> u8x16<S> {
    bytes.swizzle_dyn_within_blocks(u8x16::simd_from(bytes.token(), TRANSPOSED))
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
    /// For each touched block in order: its number, and [`Visit::place`] and [`Visit::gap`].
    order: Vec<i32>,
    places: Vec<i32>,
    gaps: Vec<i32>,
}

/// A touched block, as the sweep meets it.
#[derive(Clone, Copy)]
pub(crate) struct Visit {
    /// Its number in the window.
    pub(crate) block: usize,
    /// Its column on the surface in the lower half, and its row in the upper.
    place: i32,
    /// The untouched blocks to its right, up to the next touched one or the window's border. Negative for a spare.
    gap: i32,
}

impl Visit {
    /// Whether it lies in the window, and is not a spare.
    #[inline(always)]
    pub(crate) fn is_inside(&self) -> bool {
        self.gap >= 0
    }

    #[inline(always)]
    pub(crate) fn tile<S: Simd>(&self, alpha: u8x16<S>, fill: [u8; 4]) -> Tile {
        let run = if u32::from_ne_bytes(fill) == 0 { 0 } else { self.gap as u16 };
        Tile { alpha: alpha.to_array(), fill, x: self.place as u16, y: (self.place >> 16) as u16, run }
    }
}

impl Touched {
    #[inline]
    pub(crate) fn reserve(&mut self, window: &Window) -> Fallible {
        let blocks = window.blocks().next_multiple_of(64);
        // The last to be lengthened, so the others are long enough if it is.
        if self.flags.len() < blocks {
            for list in [&mut self.order, &mut self.places, &mut self.gaps] {
                lengthen(list, 2 * blocks)?;
            }
            lengthen(&mut self.flags, blocks)?;
        }
        Ok(())
    }

    /// The touched blocks in order. It forgets that they were.
    #[inline(always)]
    pub(crate) fn take<S: Simd>(&mut self, simd: S, window: Window) -> impl ExactSizeIterator<Item = Visit> {
        let count = self.list(simd, window.blocks().next_multiple_of(64));
        self.order[count] = i32::MAX;
        self.locate(simd, count, window);
        let visits = self.order[..count].iter().zip(&self.places[..count]).zip(&self.gaps[..count]);
        visits.map(|((&block, &place), &gap)| Visit { block: block as u32 as usize, place, gap })
    }

    /// Lists the touched blocks among the first `blocks`, and returns how many there are.
    #[inline(always)]
    fn list<S: Simd>(&mut self, simd: S, blocks: usize) -> usize {
        let mut count = 0;
        for (word, flags) in self.flags[..blocks].as_chunks_mut::<64>().0.iter_mut().enumerate() {
            let mut bits = !u8x64::load_array_ref(simd, flags).simd_eq(0).to_bitmask();
            *flags = [0; 64];
            let slots = &mut self.order[count..][..64];
            count += bits.count_ones() as usize;
            // Several at a time, past the end if need be, which spares most of the branches.
            for slots in slots.as_chunks_mut::<LISTED_TOGETHER>().0 {
                if bits == 0 {
                    break;
                }
                for slot in slots {
                    *slot = word as i32 * 64 + bits.trailing_zeros() as i32;
                    bits &= bits.wrapping_sub(1);
                }
            }
        }
        count
    }

    /// Finds the place and the gap of each listed block.
    #[inline(always)]
    fn locate<S: Simd>(&mut self, simd: S, count: usize, window: Window) {
        let last_column = (window.area.width() - 1) / 4;
        let corner = window.area.min / 4;
        let reciprocal = 1.0 / window.stride as f32;
        for first in (0..count).step_by(8) {
            let listed = &self.order[first..][..9];
            let blocks = i32x8::from_slice(simd, &listed[..8]);
            let next = i32x8::from_slice(simd, &listed[1..]);
            // A window has far fewer than 2²² blocks, so the half outweighs the rounding of the quotient.
            let rows: i32x8<S> = blocks.to_float::<f32x8<S>>().mul_add(reciprocal, 0.5 * reciprocal).to_int();
            let columns = blocks - rows * window.stride as i32;
            ((columns + corner.x) | ((rows + corner.y) << 16)).store_slice(&mut self.places[first..][..8]);
            (next - blocks - 1).min(-columns + last_column).store_slice(&mut self.gaps[first..][..8]);
        }
    }
}

const LISTED_TOGETHER: usize = 4;

/// Adds to each cell of a block those to its left, and `carry`; then moves `carry` past the block.
#[inline(always)]
pub(crate) fn sum_along_rows<S: Simd>(mut columns: Columns<S>, carry: &mut i32x4<S>) -> Columns<S> {
    for column in &mut columns {
        *carry += *column;
        *column = *carry;
    }
    columns
}

/// What each column of `a` exceeds that of `b` by.
#[inline(always)]
fn difference<S: Simd>(a: Columns<S>, b: Columns<S>) -> Columns<S> {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]]
}

/// The coverage of two columns, from their mean windings plus [`ONE`]. Anything above 255 means full coverage.
#[inline(always)]
fn coverage<S: Simd>(first: i32x4<S>, second: i32x4<S>, rule: FillRule) -> u16x8<S> {
    // The non-zero rule is |w| clamped to one. The even-odd rule is the same once w is wrapped to between −1 and 1,
    // and the one that was added makes that wrap a mask.
    let period = if rule == FillRule::EvenOdd { 2 * ONE - 1 } else { !0 };
    let narrowed = (first & period).saturating_narrow(second & period);
    let fraction = narrowed.saturating_sub(ONE as i16).abs().cast_unsigned();
    // From 4,096ths to 255ths, which is 4,080 in 65,536. Half a step, which rounds it, is 8.03. With 8 added, a factor
    // of one more makes up for the rest by the middle, so that half a pixel is 128.
    let (low, high) = (fraction + 8).widening_mul(u16x8::splat(first.token(), 4081));
    low.bitcast::<u16x8<S>>().unzip_high(high.bitcast::<u16x8<S>>())
}

/// The pieces whose amounts are worked out before any is added to its cell.
const CHUNK: usize = 128;

/// What looks at pieces and blocks on their way through the cells. Signed area needs nothing, which is `()`.
pub(crate) trait Observer {
    /// Whether each cell has a tally.
    const TALLIES: bool;

    /// Sees the first `count` of the pieces from step `first` of `points`, and gives what they add to the tallies.
    fn see_pieces<S: Simd>(&mut self, pieces: &Pieces<S>, count: usize, points: &Points, first: usize) -> i32x8<S>;

    /// Gets ready to see so many blocks.
    fn expect_blocks(&mut self, count: usize) -> Fallible;

    /// Sees a block that would become tile number `tile`, with its tallies and the mean winding along the right
    /// border of each pixel, plus [`ONE`].
    fn see_block<S: Simd>(&mut self, visit: &Visit, tile: usize, tallies: Columns<S>, leaving: Columns<S>);
}

impl Observer for () {
    const TALLIES: bool = false;

    #[inline(always)]
    fn see_pieces<S: Simd>(&mut self, pieces: &Pieces<S>, _: usize, _: &Points, _: usize) -> i32x8<S> {
        pieces.cells
    }

    #[inline(always)]
    fn expect_blocks(&mut self, _: usize) -> Fallible {
        Ok(())
    }

    #[inline(always)]
    fn see_block<S: Simd>(&mut self, _: &Visit, _: usize, _: Columns<S>, _: Columns<S>) {}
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
        let covers = by_cell(&mut self.covers[..blocks]);
        let areas = by_cell(&mut self.areas[..blocks]);
        let tallies = if O::TALLIES { by_cell(&mut self.tallies[..blocks]) } else { &mut [] };
        assert!(areas.len() == covers.len() && (!O::TALLIES || tallies.len() == covers.len()));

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
            let mut add_piece = |index: usize| {
                // Sums wrap, which counts windings modulo 2²⁰.
                let cell = amounts[0][index] as u32 as usize;
                assert!(cell / 16 < blocks, "the walk stays in the window");
                touched[cell / 16] = 1;
                covers[cell] = covers[cell].wrapping_add(amounts[1][index]);
                areas[cell] = areas[cell].wrapping_add(amounts[2][index]);
                if O::TALLIES {
                    tallies[cell] = tallies[cell].wrapping_add(amounts[3][index]);
                }
            };
            // Four at a time, which spares most of the loop's own work.
            for four in 0..count / 4 {
                (0..4).for_each(|index| add_piece(4 * four + index));
            }
            (count / 4 * 4..count).for_each(add_piece);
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
        observer.expect_blocks(visits.len())?;
        let blocks = self.window.blocks();
        let all_covers = &mut self.covers[..blocks];
        let all_areas = &mut self.areas[..blocks];
        let mut carry = i32x4::splat(simd, ONE);
        let mut kept = 0;
        for visit in visits {
            let leaving = sum_along_rows(all_covers[visit.block].take(simd), &mut carry);
            let [a, b, c, d] = difference(leaving, all_areas[visit.block].take(simd));
            let alpha = by_rows(to_bytes(coverage(a, b, rule), coverage(c, d, rule)));
            let run = coverage(carry, carry, rule);
            let fill = to_bytes(run, run).bitcast::<i32x4<S>>()[0].to_ne_bytes();
            if O::TALLIES {
                let tallies = self.tallies[visit.block].take(simd);
                observer.see_block(&visit, first_tile + kept, tallies, leaving);
            }
            // Storing a tile that is then overwritten is cheaper than a branch that cannot be predicted.
            out[kept] = visit.tile(alpha, fill);
            kept += usize::from(visit.is_inside());
        }
        tiles.commit(kept);
        Ok(())
    }
}

/// Narrows values to bytes, of which 255 is the most.
#[inline(always)]
pub(crate) fn to_bytes<S: Simd>(first: u16x8<S>, second: u16x8<S>) -> u8x16<S> {
    // The signed minimum is the one that every processor has.
    first.cast_signed().min(255).cast_unsigned().relaxed_narrow(second.cast_signed().min(255).cast_unsigned())
}

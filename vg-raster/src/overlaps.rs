//! True area: mends signed area in the pixels where the outline may overlap itself.
//!
//! Signed area applies the fill rule to a pixel's mean winding. That is exact if the pixel holds only one step of
//! winding, say 0 and 1. It does whenever just one strand of the outline passes through it, and that strand does not
//! cross itself. All other pixels are *contested*, and only they are looked at again:
//!
//! ```text
//!    ┌───╱─┐   ┌─────┐     ┌╲───╱┐   ┌─╱─╱─┐   ┌─────┐
//!    │  ╱  │   │  ╱╲ │     │ ╲ ╱ │   │╱ ╱  │   │ ┌─┐ │
//!    │ ╱   │   │ ╱  ╲│     │  ╳  │   │ ╱   │   ├─┼─┘ │
//!    └╱────┘   └╱────┘     └─╱─╲─┘   └╱────┘   └─┴───┘
//!        one strand               contested
//! ```
//!
//! 1. While pieces are added to the cells, each cell keeps a tally of their number and of a weight. A piece weighs
//!    one for each end on the pixel's border, so a strand weighs two. It weighs one more for turning back in x, and one
//!    for turning back in y, since a strand that crosses itself must do both. A weight of four marks a contested pixel.
//! 2. The sweep lists the contested pixels by their number of pieces.
//! 3. A second pass over the pieces hands each contested pixel its own.
//! 4. A pixel of few pieces gets its [exact] area, and one of many is [sampled].
//!
//! Each step costs a bounded time for each piece, so the whole follows the length of the edges, however often they
//! cross.
//!
//! # The winding within a pixel
//!
//! A pixel's own pieces and one number from the sweep give the winding at any point p of it. Write [y] for 1 if p is
//! at or above the height y, and else 0. A piece from a to b adds [a.y] − [b.y] if p is to its right. The rest of the
//! outline matters only as far as it lies to the left, and only through the places where it is joined to a piece:
//! a piece that starts on the left border continues one that ended there, which added −[a.y], and one that ends there
//! is continued by one that adds [b.y]. What is left is a constant, the *base*. It is found from the mean winding along
//! the right border, which the sweep knows. For a piece that runs along a border all these terms cancel, so it is left
//! out.

mod exact;
mod sampled;

use crate::bits::ones;
use crate::buffer::{self, Fallible, OutOfMemory, lengthen};
use crate::cells::{Cells, Columns, Lanes, Observer, TRANSPOSED, Visit, by_cell};
use crate::pieces::{PieceList, Pieces};
use crate::walk::Points;
use crate::window::{ONE, Window};
use crate::{FillRule, Tiles};
use alloc::vec::Vec;
use exact::Row;
use fearless_simd::{Level, dispatch, i32x8, prelude::*};
use sampled::Samples;

/// The weight from which a pixel is contested.
const CONTESTED: i16 = 4;

/// A tally is the number of pieces times 2⁷, plus their weight. Sixteen pieces weigh at most 64, so the two stay apart
/// for as long as they matter.
const COUNT_SHIFT: u32 = 7;

/// The most pieces in a pixel that always gets its exact area.
const ALWAYS_EXACT: usize = 8;

/// The most pieces in a pixel that gets its exact area if such pixels are rare, as they are in all but busy paths.
const MOST_EXACT: usize = 16;

/// Rare means at most this many in a window, and one more for every [`PIECES_FOR_EACH_RARE`]. One costs about as much
/// time as 300 pieces.
const ALWAYS_RARE: usize = 32;
const PIECES_FOR_EACH_RARE: usize = 512;

/// In an outline of this many points they are never taken to be rare. A pixel then depends on nothing far from it, so
/// the outline may be [trimmed](crate::trim).
pub(crate) const LONG_OUTLINE: usize = 1 << 13;

/// The pieces that are kept for the second pass. If a window has more, its outline is walked again instead.
const MOST_KEPT: usize = 1 << 17;

/// A contested pixel.
#[derive(Clone, Copy, Debug, Default)]
struct Contested {
    cell: u32,
    /// The index of its block's tile.
    tile: u32,
    /// The mean winding along its right border, in fixed point.
    leaving: i32,
}

impl Contested {
    #[inline(always)]
    fn alpha<'a>(&self, tiles: &'a mut Tiles) -> &'a mut u8 {
        &mut tiles.as_mut_slice()[self.tile as usize].alpha[usize::from(TRANSPOSED[self.cell as usize % 16])]
    }
}

/// A block with contested pixels, as the sweep saw it.
#[derive(Clone, Copy, Debug, Default)]
struct ContestedBlock {
    /// Each is [`ONE`] too large.
    leaving: Lanes,
    tallies: [[i16; 8]; 2],
    block: u32,
    tile: u32,
    /// A bit for each contested pixel.
    lanes: u16,
}

impl ContestedBlock {
    /// The lane of each contested pixel, and its number of pieces. All above [`MOST_EXACT`] count as one more.
    #[inline(always)]
    fn pixels(&self) -> impl Iterator<Item = (usize, usize)> {
        ones(self.lanes.into()).map(|lane| {
            let count = usize::from(self.tallies.as_flattened()[lane % 16] as u16 >> COUNT_SHIFT);
            (lane % 16, count.min(MOST_EXACT + 1))
        })
    }
}

/// A number for each count of pieces that [`ContestedBlock::pixels`] gives.
type ByCount = [usize; MOST_EXACT + 2];

/// The contested pixels of one window, and their pieces.
///
/// During the second pass a contested pixel's tally says where its pieces go. It is the next free slot in `rows`, as
/// 16·row + lane, or an index into `samples`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Overlaps {
    /// See [`LONG_OUTLINE`].
    pub(crate) is_long: bool,
    pieces: PieceList,
    /// The pieces of the window, whether they were kept or not.
    piece_count: usize,
    /// The cell after the window's last, which is never marked.
    nowhere: i32,
    /// Only grows. The first `block_count` are in use.
    blocks: Vec<ContestedBlock>,
    block_count: usize,
    /// The contested pixels: first those that get their exact area, from the most pieces to the fewest, and then those
    /// that are sampled. Only grows.
    pixels: Vec<Contested>,
    solved_count: usize,
    /// Each eight pixels are solved together. These are the first row of each eight, and the end of the last.
    group_starts: Vec<u32>,
    rows: Vec<Row>,
    samples: Vec<Samples>,
    /// For each cell, [`SOLVED`], [`SAMPLED`] or zero. All are zero between windows.
    marks: Vec<[u8; 16]>,
}

const SOLVED: u8 = 1;
const SAMPLED: u8 = 2;

impl Observer for Overlaps {
    const TALLIES: bool = true;

    #[inline(always)]
    fn see_pieces<S: Simd>(&mut self, pieces: &Pieces<S>, count: usize, points: &Points, first: usize) -> i32x8<S> {
        self.pieces.extend(pieces, count, self.nowhere);
        (weights(pieces, points, first) + (1 << COUNT_SHIFT)) & !pieces.are_idle().to_vector()
    }

    #[inline(always)]
    fn expect_blocks(&mut self, count: usize) -> Fallible {
        self.block_count = 0;
        lengthen(&mut self.blocks, count)
    }

    #[inline(always)]
    fn see_block<S: Simd>(&mut self, visit: &Visit, tile: usize, tallies: Columns<S>, leaving: Columns<S>) {
        // The weight is below 2⁷ until there are 32 pieces, and from there on the count alone marks the pixel.
        const WEIGHT_OF_FOUR_OR_MORE: i16 = (1 << COUNT_SHIFT) - CONTESTED;
        const COUNT_OF_32_OR_MORE: i16 = -32 << COUNT_SHIFT;
        const MARKS: i16 = WEIGHT_OF_FOUR_OR_MORE | COUNT_OF_32_OR_MORE;
        let left = tallies[0].saturating_narrow(tallies[1]);
        let right = tallies[2].saturating_narrow(tallies[3]);
        let lanes = !(left & MARKS).saturating_narrow(right & MARKS).simd_eq(0).to_bitmask() as u16;

        // No branch could predict which blocks are contested, so all are written and the others overwritten.
        let seen = &mut self.blocks[self.block_count];
        seen.leaving.store(leaving);
        seen.tallies = [left.to_array(), right.to_array()];
        seen.block = visit.block as u32;
        seen.tile = tile as u32;
        seen.lanes = lanes;
        self.block_count += usize::from(visit.is_inside() & (lanes != 0));
    }
}

/// The weight of each piece. A mask's lanes are −1 where it holds, so the sum is negated.
#[inline(always)]
fn weights<S: Simd>(pieces: &Pieces<S>, points: &Points, first: usize) -> i32x8<S> {
    let simd = pieces.cells.token();
    let (last_x, last_y) = points.load(simd, first);
    let (x, y) = points.load(simd, first + 1);

    // The way in which a polyline arrives at its own start is not known here, so that counts as both turns.
    let is_first = last_y.simd_lt(0);
    let turns_in_x = (pieces.end.0.simd_gt(pieces.start.0) ^ x.simd_gt(last_x)) | is_first;
    let turns_in_y = (pieces.end.1.simd_gt(pieces.start.1) ^ y.simd_gt(last_y)) | is_first;
    let turns = turns_in_x.to_vector() + turns_in_y.to_vector();
    let ends = on_border(pieces.start) + on_border(pieces.end);
    -(turns + ends)
}

/// −1 for each point that lies on its pixel's border, and else 0.
#[inline(always)]
fn on_border<S: Simd>((x, y): (i32x8<S>, i32x8<S>)) -> i32x8<S> {
    (x & (ONE - 1)).min(y & (ONE - 1)).simd_eq(0).to_vector()
}

impl Overlaps {
    /// Gets ready for a window.
    #[inline]
    pub(crate) fn begin(&mut self, window: &Window) {
        self.nowhere = window.blocks() as i32 * 16;
        self.pieces.clear();
        self.piece_count = 0;
    }

    /// Gets ready to see the steps of `points`.
    #[inline]
    pub(crate) fn expect(&mut self, points: &Points) -> Fallible {
        self.piece_count += points.steps();
        if self.piece_count > MOST_KEPT {
            self.pieces.clear();
        }
        self.pieces.reserve(points.steps())
    }

    /// Whether the sweep found any contested pixel.
    pub(crate) fn any(&self) -> bool {
        self.block_count > 0
    }

    /// Whether all of the window's pieces were kept.
    pub(crate) fn has_all_pieces(&self) -> bool {
        self.pieces.len() == self.piece_count
    }

    /// Gives each contested pixel a place for its pieces, and notes it in the pixel's tally.
    pub(crate) fn make_room(&mut self, cells: &mut Cells) -> Fallible {
        // A counting sort. Pixels that are solved together should have about as many pieces.
        let mut histogram: ByCount = [0; _];
        for seen in &self.blocks[..self.block_count] {
            seen.pixels().for_each(|(_, count)| histogram[count] += 1);
        }
        let mut next = self.plan_groups(&histogram)?;
        let total = histogram.iter().sum();
        lengthen(&mut self.pixels, total)?;
        lengthen(&mut self.marks, cells.tallies.len() + 1)?;
        self.samples.clear();
        self.samples.try_reserve(total - self.solved_count).map_err(|_| OutOfMemory)?;
        self.samples.resize_with(total - self.solved_count, Samples::new);

        for seen in &self.blocks[..self.block_count] {
            let places = &mut cells.tallies[seen.block as usize].0;
            let marks = &mut self.marks[seen.block as usize];
            for (lane, count) in seen.pixels() {
                let index = next[count];
                next[count] += 1;
                let leaving = seen.leaving.0[lane].wrapping_sub(ONE);
                self.pixels[index] = Contested { cell: seen.block * 16 + lane as u32, tile: seen.tile, leaving };
                (marks[lane], places[lane]) = match index.checked_sub(self.solved_count) {
                    None => (SOLVED, (self.group_starts[index / 8] as usize * Row::SLOTS + index % 8) as i32),
                    Some(sampled) => (SAMPLED, sampled as i32),
                };
            }
        }
        Ok(())
    }

    /// Decides which pixels are solved, and gives their groups empty rows. Returns where in `pixels` those of each
    /// count begin.
    fn plan_groups(&mut self, histogram: &ByCount) -> Fallible<ByCount> {
        let above_always: usize = histogram[ALWAYS_EXACT + 1..=MOST_EXACT].iter().sum();
        let are_rare = !self.is_long && above_always <= ALWAYS_RARE + self.piece_count / PIECES_FOR_EACH_RARE;
        let most_exact = if are_rare { MOST_EXACT } else { ALWAYS_EXACT };

        let mut starts: ByCount = [0; _];
        let mut pixels = 0;
        let mut rows = 0;
        self.group_starts.clear();
        for count in (0..=most_exact).rev() {
            starts[count] = pixels;
            pixels += histogram[count];
            // A group has the rows that its first pixel needs.
            while self.group_starts.len() * 8 < pixels {
                buffer::push(&mut self.group_starts, rows as u32)?;
                rows += exact::rows_for(count);
            }
        }
        buffer::push(&mut self.group_starts, rows as u32)?;
        self.solved_count = pixels;
        for count in most_exact + 1..histogram.len() {
            starts[count] = pixels;
            pixels += histogram[count];
        }
        lengthen(&mut self.rows, rows)?;
        self.rows[..rows].fill(Row::default());
        Ok(starts)
    }

    /// Replaces the kept pieces with the steps of `points`.
    pub(crate) fn keep_only(&mut self, level: Level, points: &Points, window: &Window) -> Fallible {
        self.pieces.clear();
        self.pieces.reserve(points.steps())?;
        dispatch!(level, simd => for first in (0..points.steps()).step_by(8) {
            self.pieces.extend(&Pieces::new(simd, points, first, window), (points.steps() - first).min(8), self.nowhere);
        });
        Ok(())
    }

    /// Hands the kept pieces to their contested pixels.
    pub(crate) fn distribute(&mut self, level: Level, cells: &mut Cells) {
        dispatch!(level, simd => self.distribute_with(simd, by_cell(&mut cells.tallies)));
    }

    #[inline(always)]
    fn distribute_with<S: Simd>(&mut self, simd: S, places: &mut [i32]) {
        let (cells, starts, ends) = self.pieces.columns();
        let slots: &mut [i32] = bytemuck::cast_slice_mut(&mut self.rows);
        let marks = self.marks.as_flattened();
        // The mark of each of 32 pieces, in every other bit.
        const EVERY_PIECE: u64 = 0x5555_5555_5555_5555;
        for ((cells, starts), ends) in cells.chunks(32).zip(starts.chunks(32)).zip(ends.chunks(32)) {
            // No branch could predict which pieces are wanted or where, so they are sifted without one.
            let prepend = |later: u64, &cell: &i32| 4 * later + u64::from(marks[cell as u32 as usize]);
            // Four at a time, which spares most of the loop's own work.
            let (fours, rest) = cells.as_chunks::<4>();
            let marks_of_rest = rest.iter().rev().fold(0, prepend);
            let marks = fours.iter().rev().fold(marks_of_rest, |later, four| four.iter().rev().fold(later, prepend));
            for index in ones(marks & (EVERY_PIECE * u64::from(SOLVED))).map(|bit| bit / 2) {
                let place = &mut places[cells[index] as u32 as usize];
                let slot = &mut slots[*place as u32 as usize..][..=Row::END_OFFSET];
                slot[0] = starts[index];
                slot[Row::END_OFFSET] = ends[index];
                *place += Row::SLOTS as i32;
            }
            for index in ones(marks & (EVERY_PIECE * u64::from(SAMPLED))).map(|bit| bit / 2) {
                let place = places[cells[index] as u32 as usize];
                self.samples[place as u32 as usize].add(simd, starts[index], ends[index]);
            }
        }
    }

    /// Puts the true coverage of the contested pixels into their tiles, and zeroes their tallies.
    pub(crate) fn resolve(&mut self, level: Level, rule: FillRule, cells: &mut Cells, tiles: &mut Tiles) {
        for seen in &self.blocks[..self.block_count] {
            self.marks[seen.block as usize] = [0; 16];
            cells.tallies[seen.block as usize] = Lanes::default();
        }
        let (solved, sampled) = self.pixels.split_at(self.solved_count);
        for (pixels, rows) in solved.chunks(8).zip(self.group_starts.windows(2)) {
            let mut leaving = [0; 8];
            for (leaving, pixel) in leaving.iter_mut().zip(pixels) {
                *leaving = pixel.leaving;
            }
            let rows = &self.rows[rows[0] as usize..rows[1] as usize];
            for (pixel, coverage) in pixels.iter().zip(exact::coverage(level, rows, &leaving, rule)) {
                *pixel.alpha(tiles) = coverage as u8;
            }
        }
        if self.samples.is_empty() {
            return;
        }
        dispatch!(level, simd => for (pixel, samples) in sampled.iter().zip(&self.samples) {
            let alpha = pixel.alpha(tiles);
            *alpha = samples.coverage(simd, rule, pixel.leaving, *alpha);
        });
    }
}

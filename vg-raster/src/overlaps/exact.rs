//! The exact area of a pixel that holds few pieces, for eight pixels at once.
//!
//! The pixel is cut into slabs at every height where a piece ends or two cross. Within a slab the pieces keep their
//! order, so the covered width is linear in the height, and its value halfway up is its mean:
//!
//! ```text
//!    ┌──╲─────╱──┐
//!    │▒▒▒╲┄┄┄╱▒▒▒│ ← halfway up the upper slab
//!    ├────╲─╱────┤ ← the crossing
//!    │▒▒▒▒╱┄╲▒▒▒▒│ ← halfway up the lower slab
//!    └───╱───╲───┘
//! ```
//!
//! Each slab sorts its pieces afresh. A tie between pieces that coincide may fall either way, and costs only the
//! sliver between them.

use crate::FillRule;
use crate::pieces::{PackedPoint, unpack};
use crate::window::{FRACTION_BITS, ONE};
use fearless_simd::{Level, dispatch, f32x8, i32x8, prelude::*};

/// The top of a pixel.
const TOP: f32 = ONE as f32;

/// One piece of each of eight pixels. A pixel that has fewer has pieces of no length at its corner, which add nothing.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(super) struct Row {
    starts: [PackedPoint; 8],
    ends: [PackedPoint; 8],
}

impl Row {
    /// The words in a row.
    pub(super) const SLOTS: usize = 16;
    /// The words from a piece's start to its end.
    pub(super) const END_OFFSET: usize = 8;
}

/// How many rows [`coverage`] takes for pixels of up to `pieces` pieces. Each of these sizes has its own code.
pub(super) fn rows_for(pieces: usize) -> usize {
    match pieces {
        ..=2 => 2,
        3..=6 => pieces,
        7..=8 => 8,
        9..=12 => 12,
        _ => 16,
    }
}

/// The coverage of eight pixels, from 0 to 255. `leaving` is the mean winding along the right border of each.
pub(super) fn coverage(level: Level, rows: &[Row], leaving: &[i32; 8], rule: FillRule) -> [i32; 8] {
    // n pieces have 2n ends and n(n − 1)/2 crossings, and the top of the pixel is one more height.
    macro_rules! by_size {
        ($($n:literal),*) => {
            match rows.len() {
                $($n => dispatch!(level, simd => {
                    solve::<_, $n, { 2 * $n + $n * ($n - 1) / 2 + 1 }>(simd, rows, leaving, rule)
                }),)*
                _ => unreachable!("the size comes from `rows_for`"),
            }
        };
    }
    by_size!(2, 3, 4, 5, 6, 8, 12, 16)
}

/// A piece of each pixel, in fixed-point units.
#[derive(Clone, Copy)]
struct Piece<S: Simd> {
    start_y: f32x8<S>,
    end_y: f32x8<S>,
    /// x = `slope`·y + `intercept`.
    slope: f32x8<S>,
    intercept: f32x8<S>,
    /// The height of each end if it lies on the left border, and else the top, which no slab is above.
    enters_left: f32x8<S>,
    leaves_left: f32x8<S>,
}

#[inline(always)]
fn solve<S: Simd, const N: usize, const HEIGHTS: usize>(
    simd: S,
    rows: &[Row],
    leaving: &[i32; 8],
    rule: FillRule,
) -> [i32; 8] {
    let zero = f32x8::splat(simd, 0.0);
    let top = f32x8::splat(simd, TOP);
    let mut heights = Heights::<S, HEIGHTS> { sorted: [top; HEIGHTS], len: 0 };
    let mut pieces =
        [Piece { start_y: zero, end_y: zero, slope: zero, intercept: zero, enters_left: top, leaves_left: top }; N];

    // Along the right border a piece adds its cover on the mean, and the outline to the left adds
    // −[enters] + [leaves], whose mean is enters − leaves.
    let mut known_mean = zero;
    for (piece, row) in pieces.iter_mut().zip(rows) {
        *piece = read_piece(simd, row, &mut heights);
        known_mean += (piece.end_y - piece.start_y) + (piece.enters_left - piece.leaves_left);
    }
    let base = (i32x8::load_array_ref(simd, leaving) - known_mean.to_int::<i32x8<S>>() + ONE / 2) >> FRACTION_BITS;

    for later in 1..N {
        for earlier in 0..later {
            heights.insert(crossing(&pieces[earlier], &pieces[later]));
        }
    }

    let mut area = zero;
    let mut floor = zero;
    heights.sorted[heights.len] = top;
    for &ceiling in &heights.sorted[..=heights.len] {
        let width = covered_width(&pieces, (floor + ceiling) * 0.5, base, rule);
        area = width.mul_add(ceiling - floor, area);
        floor = ceiling;
    }
    area.mul_add(255.0 / (TOP * TOP), 0.5).max(0.0).min(255.0).to_int::<i32x8<S>>().to_array()
}

/// Reads a row, and cuts the pixels at the ends of its pieces.
#[inline(always)]
fn read_piece<S: Simd, const HEIGHTS: usize>(simd: S, row: &Row, heights: &mut Heights<S, HEIGHTS>) -> Piece<S> {
    let top = f32x8::splat(simd, TOP);
    let (start_x, start_y) = as_floats(i32x8::load_array_ref(simd, &row.starts));
    let (end_x, end_y) = as_floats(i32x8::load_array_ref(simd, &row.ends));

    // An end that is not on a side is on the floor or the top, or is the start of another piece.
    let ends_on_side = end_x.simd_eq(0.0) | end_x.simd_eq(TOP);
    heights.insert(start_y.simd_gt(0.0).select(start_y, top));
    heights.insert((ends_on_side & end_y.simd_gt(0.0)).select(end_y, top));

    // A level piece is in no slab, so any slope will do for it.
    let rise = end_y - start_y;
    let slope = (end_x - start_x) / rise.simd_eq(0.0).select(top, rise);
    Piece {
        start_y,
        end_y,
        slope,
        intercept: (-slope).mul_add(start_y, start_x),
        enters_left: start_x.simd_eq(0.0).select(start_y, top),
        leaves_left: end_x.simd_eq(0.0).select(end_y, top),
    }
}

#[inline(always)]
fn as_floats<S: Simd>(points: i32x8<S>) -> (f32x8<S>, f32x8<S>) {
    let (x, y) = unpack(points);
    (x.to_float(), y.to_float())
}

/// The height at which two pieces cross, or the top if they do not.
#[inline(always)]
fn crossing<S: Simd>(a: &Piece<S>, b: &Piece<S>) -> f32x8<S> {
    // The margin of half a unit keeps out the vertex that two pieces share. Parallel ones give no finite height.
    let low = a.start_y.min(a.end_y).max(b.start_y.min(b.end_y)) + 0.5;
    let high = a.start_y.max(a.end_y).min(b.start_y.max(b.end_y)) - 0.5;
    let height = (b.intercept - a.intercept) / (a.slope - b.slope);
    (height.simd_gt(low) & height.simd_lt(high)).select(height, f32x8::splat(low.token(), TOP))
}

/// The heights at which each pixel is cut, in order. A pixel with fewer than the others is filled up with the top.
struct Heights<S: Simd, const CAPACITY: usize> {
    sorted: [f32x8<S>; CAPACITY],
    len: usize,
}

impl<S: Simd, const CAPACITY: usize> Heights<S, CAPACITY> {
    /// One pass of an insertion sort. The list grows only if some pixel has no room left.
    #[inline(always)]
    fn insert(&mut self, mut height: f32x8<S>) {
        if !height.simd_lt(TOP).any_true() {
            return;
        }
        for slot in &mut self.sorted[..self.len] {
            (*slot, height) = (slot.min(height), slot.max(height));
        }
        self.sorted[self.len] = height;
        self.len += usize::from(height.simd_lt(TOP).any_true());
    }
}

/// How much of the line across each pixel at height `y` is inside.
#[inline(always)]
fn covered_width<S: Simd, const N: usize>(
    pieces: &[Piece<S>; N],
    y: f32x8<S>,
    base: i32x8<S>,
    rule: FillRule,
) -> f32x8<S> {
    // A key sorts as its piece's x, and has the piece's step of winding plus one in its lowest two bits. A piece that
    // does not reach this height has a step of zero, so its x, however wild, drops out of the sum below.
    const STEP_BITS: u32 = 2;
    let mut winding = base;
    let mut keys = [base; N];
    for (key, piece) in keys.iter_mut().zip(pieces) {
        // A mask's lanes are −1 where it holds, which swaps the signs.
        winding += y.simd_ge(piece.enters_left).to_vector() - y.simd_ge(piece.leaves_left).to_vector();
        let step = y.simd_ge(piece.end_y).to_vector() - y.simd_ge(piece.start_y).to_vector();
        let x = y.mul_add(piece.slope, piece.intercept).to_int::<i32x8<S>>();
        *key = (x << STEP_BITS) + step + 1;
    }
    for sorted in 1..N {
        for index in (0..sorted).rev() {
            (keys[index], keys[index + 1]) = (keys[index].min(keys[index + 1]), keys[index].max(keys[index + 1]));
        }
    }

    let significant = rule.significant_bits();
    let mut outside = i32x8::splat(y.token(), 0);
    let mut last_x = outside;
    for key in keys {
        let x = key >> STEP_BITS;
        outside += (x - last_x) & (winding & significant).simd_eq(0).to_vector();
        winding += (key & ((1 << STEP_BITS) - 1)) - 1;
        last_x = x;
    }
    outside += (-last_x + ONE) & (winding & significant).simd_eq(0).to_vector();
    (-outside + ONE).to_float()
}

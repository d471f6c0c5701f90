//! Bilinear sampling's shortcut. Unless an image is shrunk, all that a block needs lies within a *window* of 8×8
//! texels, and shuffling those is quicker than fetching each.
//!
//! The window is 256 bytes, so one byte names any place in it. A shuffle of two vectors reaches half of that, and the
//! place's highest bit chooses between the two halves:
//!
//! ```text
//!    bit    7   6   5   4   3   2   1   0         rows 6, 7  ┐ upper half
//!         │    row    │  column   │channel│       rows 4, 5  ┘
//!           ▲                                     rows 2, 3  ┐ lower half
//!           half                                  rows 0, 1  ┘
//! ```
//!
//! Where the window lies is estimated from the block's site alone, so its loads need not wait for the pixels'
//! coordinates. Those are then checked against it: a poor estimate costs time, but never gives a wrong texel.

use super::map::Map;
use super::modes::Tiling;
use super::reader::Squares;
use crate::{LANES, Mip, Site};
use fearless_simd::{f32x16, prelude::*, u32x8, u32x16};
use vg_block::simd::bytes;

/// Texels along each side of the window.
const SIDE: u32 = 8;

/// The last column or row in which a square can begin.
const LAST_CORNER: u32 = SIDE - 2;

/// From a block's first pixel to its last, along each side.
const BLOCK_SPAN: f32 = 3.0;

/// From the least position to the window: one half for the texel's centre, one to round down, and a little for error.
const MARGIN: f32 = 1.01;

/// 1.5·2²³. Adding it rounds a number of either sign, and leaves it in the low bits of the float.
const WHOLE: f32 = 12_582_912.0;

/// Beyond this many texels from the origin, the reader does not wrap exactly, so the two would differ.
const FARTHEST: u32 = 1 << 20;

// The fields of a place. A word holds the places of the four channels of one texel.
const COLUMN_SHIFT: u32 = 2;
const ROW_SHIFT: u32 = 5;
const CHANNELS: u32 = 0x0302_0100;
const NEXT_TEXEL: u32 = 0x0101_0101 << COLUMN_SHIFT;
const WITHIN_HALF: u32 = 0x7f7f_7f7f;

/// Follows blocks across a mip.
pub(super) struct Window<'a> {
    mip: &'a Mip,
    /// From a block's first pixel to where its window begins, before rounding.
    rows: [[f32; 3]; 2],
    /// Where the copy of the image that was last used begins, if the image repeats. It saves a division.
    copy: Option<[i32; 2]>,
}

/// Where a window begins along one axis.
struct Start {
    on_plane: f32,
    in_image: usize,
}

impl<'a> Window<'a> {
    /// Whether it is the quicker way. It is right at any level, but quick only if a register holds sixteen texels.
    #[inline(always)]
    pub(super) fn pays<S: Simd>() -> bool {
        S::u32s::LEN >= LANES
    }

    /// `None` if no block would fit, or if the map is not affine.
    #[inline(always)]
    pub(super) fn new(mip: &'a Mip, map: &Map, tiling: Tiling) -> Option<Self> {
        let rows = [map.rows[0], map.rows[1]];
        let fits = rows.iter().all(|[a, b, _]| BLOCK_SPAN * (a.abs() + b.abs()) < LAST_CORNER as f32);
        // An affine map is least at one of the block's corners.
        let rows = rows.map(|[a, b, c]| [a, b, c + BLOCK_SPAN * (a.min(0.0) + b.min(0.0)) - MARGIN]);
        let copy = (tiling == Tiling::Repeat).then_some([0; 2]);
        (fits && map.affine).then_some(Self { mip, rows, copy })
    }

    /// The squares whose lower left texels are at the whole coordinates `x` and `y`, if the window has them.
    #[inline(always)]
    pub(super) fn fetch<S: Simd>(&mut self, site: Site, [x, y]: [f32x16<S>; 2]) -> Option<Squares<S>> {
        let left = self.start(site, 0, self.mip.width)?;
        let low = self.start(site, 1, self.mip.height)?;
        let column = counted_from(left.on_plane, x);
        let row = counted_from(low.on_plane, y);
        if column.max(row).simd_gt(LAST_CORNER).any_true() {
            return None;
        }
        let texels = self.load(x.token(), left.in_image, low.in_image)?;
        Some(pick_squares(&texels, column, row))
    }

    /// Where the window of a block begins along one axis, if it lies wholly in the image.
    #[inline(always)]
    fn start(&mut self, site: Site, axis: usize, size: u32) -> Option<Start> {
        let [a, b, c] = self.rows[axis];
        let biased = a * site.x + (b * site.y + c) + WHOLE;
        let mut start = biased.to_bits().wrapping_sub(WHOLE.to_bits()).cast_signed();
        if start.unsigned_abs() > FARTHEST {
            return None;
        }
        // As unsigned, a negative number is too large, so one comparison checks both ends.
        if let Some(copy) = &mut self.copy {
            if (start - copy[axis]).cast_unsigned() >= size {
                copy[axis] = start - start.rem_euclid(size.cast_signed());
            }
            start -= copy[axis];
        }
        let is_inside = start.cast_unsigned() < size.saturating_sub(SIDE - 1);
        is_inside.then_some(Start { on_plane: biased - WHOLE, in_image: start as usize })
    }

    /// The window's texels, two rows to a vector.
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, left: usize, low: usize) -> Option<[u32x16<S>; 4]> {
        let side = SIDE as usize;
        let width = self.mip.width as usize;
        debug_assert!(left + side <= width);
        let window = &self.mip.texels[low * width + left..][..(side - 1) * width + side];
        let mut pairs = [u32x16::splat(simd, 0); 4];
        for (i, pair) in pairs.iter_mut().enumerate() {
            let lower = window[2 * i * width..].first_chunk()?;
            let upper = window[(2 * i + 1) * width..].first_chunk()?;
            *pair = u32x8::load_array_ref(simd, lower).combine(u32x8::load_array_ref(simd, upper));
        }
        Some(pairs)
    }
}

/// Whole coordinates less `start`. Those that lie before it come out huge.
#[inline(always)]
fn counted_from<S: Simd>(start: f32, whole: f32x16<S>) -> u32x16<S> {
    (whole + (WHOLE - start)).to_bits() - WHOLE.to_bits()
}

/// The squares of a window's `texels` that begin at `column` and `row`.
#[inline(always)]
fn pick_squares<S: Simd>(texels: &[u32x16<S>; 4], column: u32x16<S>, row: u32x16<S>) -> Squares<S> {
    let lower_left = bytes::broadcast_byte((row << ROW_SHIFT) | (column << COLUMN_SHIFT), 0) + CHANNELS;
    let mut squares = [lower_left; 4];
    for (corner, step) in squares.iter_mut().zip([0, 1, SIDE, SIDE + 1]) {
        let places = lower_left + step * NEXT_TEXEL;
        let in_half = (places & WITHIN_HALF).to_bytes();
        let lower = texels[0].concat_swizzle_dyn(texels[1], in_half);
        let upper = texels[2].concat_swizzle_dyn(texels[3], in_half);
        // The bit that names the half is the word's sign.
        *corner = places.cast_signed().simd_lt(0).select(upper, lower);
    }
    squares
}

/// A sampler uses the window only where it [pays](Window::pays), so this calls it directly, at every level.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::SimdLevel;
    use fearless_simd::dispatch;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    const SIZE: [i32; 2] = [37, 29];

    /// Texels that all differ, as do the channels of each.
    fn texel(x: i32, y: i32) -> u32 {
        let index = y.rem_euclid(SIZE[1]) * SIZE[0] + x.rem_euclid(SIZE[0]);
        (index as u32 + 1).wrapping_mul(0x9e37_79b9)
    }

    /// The lower left texel of each pixel of a block, along each axis.
    fn corners(rows: &[[f64; 3]; 3], site: Site) -> [[i32; LANES]; 2] {
        [rows[0], rows[1]].map(|[a, b, c]| {
            std::array::from_fn(|lane| {
                let x = f64::from(site.x) + (lane % 4) as f64;
                let y = f64::from(site.y) + (lane / 4) as f64;
                (a * x + b * y + c - 0.5).floor() as i32
            })
        })
    }

    fn fetch(
        level: SimdLevel,
        window: &mut Window<'_>,
        site: Site,
        at: [[i32; LANES]; 2],
    ) -> Option<[[u32; LANES]; 4]> {
        let [x, y] = at.map(|axis| axis.map(|whole| whole as f32));
        dispatch!(level.level(), simd => {
            let squares = window.fetch(site, [x.simd_into(simd), y.simd_into(simd)]);
            squares.map(|[a, b, c, d]| [a.to_array(), b.to_array(), c.to_array(), d.to_array()])
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_window_gives_the_right_texels_and_serves_inner_blocks(m in prop::array::uniform6(-0.98..0.98f64), repeats: bool) {
            let [width, height] = SIZE;
            let texels = (0..width * height).map(|i| texel(i % width, i / width)).collect();
            let mip = Mip { width: width as u32, height: height as u32, straight: false, texels };
            let rows = [[m[0], m[1], m[2] * 30.0], [m[3], m[4], m[5] * 30.0], [0.0, 0.0, 1.0]];
            let tiling = if repeats { Tiling::Repeat } else { Tiling::Pad };
            let wrap = |whole: i32, axis: usize| if repeats { whole.rem_euclid(SIZE[axis]) } else { whole };
            for level in SimdLevel::available() {
                let mut window = Window::new(&mip, &Map::new(&rows, true), tiling).unwrap();
                for site in (0..144).map(|i| Site::new(i % 12 - 4, i / 12 - 4)) {
                    let [x, y] = corners(&rows, site);
                    // Whether every corner is at least so far from the image's first and last texels.
                    let is_within = |before: i32, after: i32| {
                        let on = |whole: i32, axis: usize| (before..SIZE[axis] - after).contains(&wrap(whole, axis));
                        (0..LANES).all(|lane| on(x[lane], 0) && on(y[lane], 1))
                    };
                    match fetch(level, &mut window, site, [x, y]) {
                        Some(squares) => {
                            let expected = [(0, 0), (1, 0), (0, 1), (1, 1)]
                                .map(|(dx, dy)| std::array::from_fn(|lane| texel(x[lane] + dx, y[lane] + dy)));
                            prop_assert_eq!(squares, expected, "{}", level.name());
                            prop_assert!(is_within(0, 1));
                        }
                        None => prop_assert!(!is_within(1, 7), "{} refused {site:?}", level.name()),
                    }
                    // Coordinates that the site does not foretell are refused.
                    prop_assert_eq!(fetch(level, &mut window, site, [x.map(|x| x + 7), y]), None);
                    prop_assert_eq!(fetch(level, &mut window, site, [x, y.map(|y| y - 7)]), None);
                }
            }
        }
    }
}

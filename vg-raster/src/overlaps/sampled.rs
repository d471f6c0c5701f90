//! The coverage of a pixel that holds many pieces, from the winding at 32 points.
//!
//! Pieces are added one at a time and not kept, so a pixel takes the same memory however many it has.
//!
//! Many pieces need not mean several steps of winding: fine hatching has only one, and its signed area is exact. A
//! pixel therefore keeps its signed area unless a second step is seen, at a sample or at any of 256 points around its
//! border. The border finds what the samples miss, such as a hairline that is traced many times over.

use crate::FillRule;
use crate::pieces::{PackedPoint, unpack};
use crate::window::{FRACTION_BITS, ONE};
use fearless_simd::{f32x8, i32x8, prelude::*};

const SAMPLES: usize = 32;

/// The row of the sample in each column of a 32×32 grid. No two share a row, so upright and level edges are off by at
/// most half a sample. Simulated annealing chose the order to keep the error small for edges at any other angle.
const ROWS: [u8; SAMPLES] = [
    3, 11, 18, 27, 23, 0, 10, 16, 26, 6, 30, 21, 12, 1, 17, 8, 24, 29, 5, 15, 20, 9, 28, 2, 19, 13, 25, 4, 7, 22, 31,
    14,
];

/// The x and the y of each sample in fixed-point units, eight at a time.
const POSITIONS: [[[f32; 8]; 2]; SAMPLES / 8] = {
    let spacing = ONE as f32 / SAMPLES as f32;
    let mut positions = [[[0.0; 8]; 2]; SAMPLES / 8];
    let mut column = 0;
    while column < SAMPLES {
        positions[column / 8][0][column % 8] = (column as f32 + 0.5) * spacing;
        positions[column / 8][1][column % 8] = (ROWS[column] as f32 + 0.5) * spacing;
        column += 1;
    }
    positions
};

const BORDER_POINTS: usize = 256;

#[derive(Clone, Debug)]
#[repr(C, align(32))]
pub(super) struct Samples {
    /// The winding at each sample, less the base.
    windings: [[i32; 8]; SAMPLES / 8],
    /// The change of winding from each point of the border to the next, counter-clockwise and modulo 256.
    border_steps: [i8; BORDER_POINTS],
    /// What the base exceeds the mean winding along the right border by, in fixed point.
    base: i32,
}

impl Samples {
    pub(super) fn new() -> Self {
        Self { windings: [[0; 8]; _], border_steps: [0; _], base: 0 }
    }

    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, simd: S, start: PackedPoint, end: PackedPoint) {
        let (start_x, start_y) = unpack(start);
        let (end_x, end_y) = unpack(end);

        // The two ends of a vertex inside the pixel cancel, so ends need not be tested for lying on the border.
        for (point, step) in [((start_x, start_y), 1), ((end_x, end_y), -1)] {
            let steps = &mut self.border_steps[border_point(point)];
            *steps = steps.wrapping_add(step);
        }

        // −1 for an end on the left border, and else 0. The mean of [y] over the border is ONE − y.
        let enters_left = -i32::from(start_x == 0);
        let leaves_left = -i32::from(end_x == 0);
        let from_left = ((ONE - end_y) & leaves_left) - ((ONE - start_y) & enters_left);
        self.base = self.base.wrapping_sub(from_left + (end_y - start_y));

        // Both products of the cross product are exact, so pieces that coincide agree on every sample.
        let rise = (end_y - start_y).abs() as f32;
        let run = ((end_x - start_x) * (end_y - start_y).signum()) as f32;
        for (windings, [xs, ys]) in self.windings.iter_mut().zip(&POSITIONS) {
            let (xs, ys) = (f32x8::load_array_ref(simd, xs), f32x8::load_array_ref(simd, ys));
            let is_right = ((xs - start_x as f32) * rise).simd_gt((ys - start_y as f32) * run).to_vector();
            let from_start = ys.simd_ge(start_y as f32).to_vector() & (i32x8::splat(simd, enters_left) - is_right);
            let from_end = ys.simd_ge(end_y as f32).to_vector() & (i32x8::splat(simd, leaves_left) - is_right);
            (i32x8::load_array_ref(simd, windings) + from_start - from_end).store_array(windings);
        }
    }

    /// The pixel's coverage, given the mean winding that is `leaving` along its right border, and its `signed_area`.
    #[inline(always)]
    pub(super) fn coverage<S: Simd>(&self, simd: S, rule: FillRule, leaving: i32, signed_area: u8) -> u8 {
        let base = self.base.wrapping_add(leaving).wrapping_add(ONE / 2) >> FRACTION_BITS;
        let mut least = i32x8::splat(simd, i32::MAX);
        let mut most = i32x8::splat(simd, i32::MIN);
        let mut outside = i32x8::splat(simd, 0);
        for windings in &self.windings {
            let windings = i32x8::load_array_ref(simd, windings) + base;
            least = least.min(windings);
            most = most.max(windings);
            outside -= (windings & rule.significant_bits()).simd_eq(0).to_vector();
        }
        let inside = SAMPLES - outside.reduce_sum() as usize;
        let counted = ((inside * 255 + SAMPLES / 2) / SAMPLES) as u8;
        let samples_have_one_step = most.reduce_max() - least.reduce_min() <= 1;
        // A second step that only the border sees may be a mere sliver. Signed area is then the better value, if it
        // agrees with the samples to within the two by which they can miss a straight edge. Not so where they are
        // unanimous: the pixel is likely full or empty, and the sliver's signed area would show as a seam.
        let is_partial = !inside.is_multiple_of(SAMPLES);
        let agrees = is_partial && usize::from(counted.abs_diff(signed_area)) <= 2 * 256 / SAMPLES;
        if samples_have_one_step && (agrees || self.border_has_one_step()) { signed_area } else { counted }
    }

    #[inline(always)]
    fn border_has_one_step(&self) -> bool {
        let mut winding = 0i8;
        let (mut least, mut most) = (0, 0);
        for &step in &self.border_steps {
            winding = winding.wrapping_add(step);
            least = winding.min(least);
            most = winding.max(most);
        }
        most.abs_diff(least) <= 1
    }
}

/// The point of the border that a place on it comes after, counter-clockwise from the lower left corner.
#[inline(always)]
fn border_point((x, y): (i32, i32)) -> usize {
    // The floor and the right side lie below the diagonal, and the distance along them is x + y.
    let distance = if x > y { x + y } else { 4 * ONE - (x + y) };
    distance as usize / (4 * ONE as usize / BORDER_POINTS) % BORDER_POINTS
}

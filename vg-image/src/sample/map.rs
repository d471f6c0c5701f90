//! From the surface into the image: where a pixel's centre falls, and how many texels the pixel covers.

use crate::Points;
use fearless_simd::{f32x16, prelude::*};

/// The most taps along each side of a surface pixel.
const MOST_TAPS: f32 = 16.0;

/// A pixel that covers more texels than this along both its sides is read from a smaller mip. Halving then leaves it
/// more than two, so the mip's own blur stays small beside the pixel.
const MOST_TEXELS: f32 = 4.0;

/// More halvings than it takes to bring the largest image to one texel.
const LAST_MIP: usize = 15;

/// Rounds a side up to whole taps, unless it is over by no more than an error of rounding.
const ROUND_UP: f32 = 0.999;

/// Takes a surface position to image coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Map {
    /// The homogeneous coordinates u, v and w, each as a·x + b·y + c.
    pub(super) rows: [[f32; 3]; 3],
    /// Whether w is 1 everywhere.
    pub(super) affine: bool,
}

impl Map {
    #[inline]
    pub(super) fn new(rows: &[[f64; 3]; 3], affine: bool) -> Self {
        let rows = std::array::from_fn(|row| std::array::from_fn(|column| rows[row][column] as f32));
        Self { rows, affine }
    }

    /// The map for points that are moved by (`dx`, `dy`).
    #[inline(always)]
    pub(super) fn moved(&self, [dx, dy]: [f32; 2]) -> Self {
        Self { rows: self.rows.map(|[a, b, c]| [a, b, c + a * dx + b * dy]), ..*self }
    }

    /// The image coordinates of `points`.
    #[inline(always)]
    pub(super) fn locate<S: Simd>(&self, simd: S, points: &Points) -> [f32x16<S>; 2] {
        let u = points.project(simd, self.rows[0]);
        let v = points.project(simd, self.rows[1]);
        if self.affine {
            return [u, v];
        }
        let inverse = points.project(simd, self.rows[2]).recip();
        [u * inverse, v * inverse]
    }

    /// What covers the surface pixel at a position.
    pub(super) fn footprint(&self, x: f32, y: f32) -> Footprint {
        let mut sides = self.sides(x, y);
        let mut mip = 0;
        while mip < LAST_MIP && (sides[0].min(sides[1]) > MOST_TEXELS || sides[0].max(sides[1]) > MOST_TAPS) {
            sides = sides.map(|side| side / 2.0);
            mip += 1;
        }
        // NaN passes the clamp, and is cast to 0.
        let taps = sides.map(|side| ((side + ROUND_UP).clamp(1.0, MOST_TAPS) as u32).max(1));
        Footprint { mip, taps }
    }

    /// The lengths in the image of the two sides of the surface pixel at a position.
    fn sides(&self, x: f32, y: f32) -> [f32; 2] {
        let [u, v, w] = self.rows;
        let [at_u, at_v, at_w] = self.rows.map(|[a, b, c]| a * x + b * y + c);
        // By the quotient rule, (u/w)′ = (u′ − w′·u/w)/w.
        let side = |axis: usize| {
            let du = u[axis] - w[axis] * at_u / at_w;
            let dv = v[axis] - w[axis] * at_v / at_w;
            (du * du + dv * dv).sqrt() / at_w.abs()
        };
        [side(0), side(1)]
    }
}

/// A grid of taps across a surface pixel, and the mip that they read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Footprint {
    pub(super) mip: usize,
    /// Along x and y.
    pub(super) taps: [u32; 2],
}

impl Footprint {
    /// The pixel's centre alone.
    pub(super) const POINT: Self = Self { mip: 0, taps: [1; 2] };

    #[inline(always)]
    pub(super) fn tap_count(self) -> u32 {
        self.taps[0] * self.taps[1]
    }

    /// From the pixel's centre to a tap, which lies in the middle of its cell of the grid.
    #[inline(always)]
    pub(super) fn offset(self, tap: u32) -> [f32; 2] {
        debug_assert!(tap < self.tap_count());
        let [across, up] = self.taps;
        let middle = |index: u32, count: u32| (index as f32 + 0.5) / count as f32 - 0.5;
        [middle(tap % across, across), middle(tap / across, up)]
    }
}

//! From the surface into the image: where a pixel's centre falls, and how many texels the pixel covers.

use crate::Points;
use fearless_simd::{f32x16, prelude::*};

/// Which mip a pixel is read from. Both are in texels of that mip.
struct Limits {
    /// A pixel that is longer than this along both its sides is read from a smaller one. Halving leaves it more than
    /// half as long, so the mip's own blur and aliasing stay small beside the pixel.
    shorter_side: f32,
    /// So is one that takes more work than this. Only then does squeezing an image one way blur it the other.
    area: f32,
}

/// For a box, whose texels are each read once, and for a grid, whose taps each read four.
const BOX_LIMITS: Limits = Limits { shorter_side: 16.0, area: 1024.0 };
const GRID_LIMITS: Limits = Limits { shorter_side: 8.0, area: 256.0 };

/// Up to this length a side takes one tap, which weighs the texels nearly as the mean along it would.
const ONE_TAP: f32 = 1.25;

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

    /// Whether the sides of pixels run along those of texels, either way round.
    pub(super) fn is_upright(&self) -> bool {
        let [[a, b, _], [c, d, _], _] = self.rows;
        self.affine && ((b, c) == (0.0, 0.0) || (a, d) == (0.0, 0.0))
    }

    /// What covers the surface pixel at a position.
    pub(super) fn footprint(&self, x: f32, y: f32) -> Footprint {
        let limits = if self.is_upright() { BOX_LIMITS } else { GRID_LIMITS };
        // The maximum turns NaN into 1.
        let mut sides = self.sides(x, y).map(|side| side.max(1.0));
        let mut mip = 0;
        while mip < LAST_MIP && (sides[0].min(sides[1]) > limits.shorter_side || sides[0] * sides[1] > limits.area) {
            sides = sides.map(|side| (side / 2.0).max(1.0));
            mip += 1;
        }
        // The last mip has one texel, so any number of taps reads it alike.
        let count = |side: f32| if side <= ONE_TAP || mip == LAST_MIP { 1 } else { (side + ROUND_UP) as u32 };
        Footprint { mip, taps: sides.map(count) }
    }

    /// For an upright map: the sides of the box that a pixel covers, along u and v.
    pub(super) fn box_sides(&self) -> [f32; 2] {
        [self.rows[0], self.rows[1]].map(|[a, b, _]| a.abs() + b.abs())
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
#[derive(Clone, Copy, Debug, PartialEq)]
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

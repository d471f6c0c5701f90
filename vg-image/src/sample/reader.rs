//! Texels at whole coordinates, under a tiling.
//!
//! The general way wraps each coordinate and loads each texel by itself. It clamps last of all, so that any float,
//! NaN included, gives an index within the image. Two shortcuts load several texels at once:
//! [`Reader::copy_run`] and [`Reader::fetch_squares`].
//!
//! ```text
//!    coordinate   −3 −2 −1 │ 0  1  2 │ 3  4  5
//!    Pad           0  0  0 │ 0  1  2 │ 2  2  2
//!    Repeat        0  1  2 │ 0  1  2 │ 0  1  2
//!    Reflect       2  1  0 │ 0  1  2 │ 2  1  0
//! ```

use super::modes::Tiling;
use crate::{Encoding, LANES, Mip, Pixels, Site};
use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*, u32x4, u32x16};
use vg_block::simd::{Rgba, bytes};

/// For each pixel, a square of four texels: lower left, lower right, upper left, upper right.
pub(super) type Squares<S> = [u32x16<S>; 4];

/// Whole coordinates along one axis, brought into the image.
#[derive(Clone, Copy)]
struct Wrapped<S: Simd> {
    index: i32x16<S>,
    /// Which of them needed no clamping.
    is_inside: mask32x16<S>,
}

/// Fetches the texels of one mip.
pub(super) struct Reader<'a> {
    mip: &'a Mip,
    tiling: Tiling,
    /// The texel outside the image, under [`Tiling::Fill`].
    fill: u32,
    premultiplies: bool,
    /// Across and up, each with its reciprocal.
    sizes: [[f32; 2]; 2],
}

impl<'a> Reader<'a> {
    /// A reader of texels that are `linear` or else sRGB.
    #[inline]
    pub(super) fn new(mip: &'a Mip, linear: bool, tiling: Tiling) -> Self {
        debug_assert_eq!(mip.texels.len(), mip.width as usize * mip.height as usize);
        let encoding = Encoding { linear, premultiplied: !mip.straight };
        let fill = match tiling {
            Tiling::Fill(color) => u32::from_le_bytes(color.encoded(encoding).map(|v| (v * 255.0 + 0.5) as u8)),
            _ => 0,
        };
        let sizes = [mip.width, mip.height].map(|size| [size as f32, 1.0 / size as f32]);
        Self { mip, tiling, fill, premultiplies: mip.straight, sizes }
    }

    #[inline(always)]
    fn wrap<S: Simd>(&self, whole: f32x16<S>, axis: usize) -> Wrapped<S> {
        let [size, inverse] = self.sizes[axis];
        let tiled = match self.tiling {
            Tiling::Fill(_) | Tiling::Pad => whole,
            Tiling::Repeat => remainder(whole, size, inverse),
            Tiling::Reflect => {
                // The period is the image and its mirror image.
                let within = remainder(whole, 2.0 * size, 0.5 * inverse);
                within.min(-within + (2.0 * size - 1.0))
            }
        };
        let clamped = tiled.max_precise(0.0).min(size - 1.0);
        Wrapped { index: clamped.to_int(), is_inside: clamped.simd_eq(tiled) }
    }

    #[inline(always)]
    fn fetch<S: Simd>(&self, x: Wrapped<S>, y: Wrapped<S>) -> u32x16<S> {
        let simd = x.index.token();
        let texels = &self.mip.texels[..];
        let indices = y.index * self.mip.width as i32 + x.index;
        let mut words = [0; LANES];
        for (word, index) in words.iter_mut().zip(indices.to_array()) {
            *word = texels[index as u32 as usize];
        }
        let words = u32x16::simd_from(simd, words);
        if let Tiling::Fill(_) = self.tiling {
            (x.is_inside & y.is_inside).select(words, u32x16::splat(simd, self.fill))
        } else {
            words
        }
    }

    /// The index in the image of one whole coordinate, or `None` for the fill colour.
    #[inline(always)]
    fn wrap_one(&self, whole: i32, size: u32) -> Option<usize> {
        self.tiling.wrap(whole.into(), size as usize)
    }

    /// As many texels as `scratch` holds, from (`x`, `y`) rightwards.
    #[inline(always)]
    pub(super) fn row<'s>(&'s self, x: i32, y: i32, scratch: &'s mut [u32]) -> &'s [u32] {
        let Mip { width, height, ref texels, .. } = *self.mip;
        let Some(y) = self.wrap_one(y, height) else {
            scratch.fill(self.fill);
            return scratch;
        };
        let row = &texels[y * width as usize..][..width as usize];
        let x = if self.tiling == Tiling::Repeat { x.rem_euclid(width as i32) } else { x };
        if let Some(inside) = usize::try_from(x).ok().and_then(|x| row.get(x..x + scratch.len())) {
            return inside;
        }
        for (x, texel) in (x..).zip(&mut *scratch) {
            *texel = self.wrap_one(x, width).map_or(self.fill, |x| row[x]);
        }
        scratch
    }

    /// Whether alpha has still to be multiplied into the texels.
    #[inline(always)]
    pub(super) fn is_straight(&self) -> bool {
        self.mip.straight
    }

    /// The same reader, which leaves the [bytes](Self::bytes) of straight texels so.
    #[inline(always)]
    pub(super) fn unaltered(self) -> Self {
        Self { premultiplies: false, ..self }
    }

    /// For an aligned sampler: copies the first blocks, as far as they lie side by side in one copy of the image, and
    /// returns how many that was.
    #[inline(always)]
    pub(super) fn copy_run<S: Simd>(
        &self,
        simd: S,
        sites: &[Site],
        [u, v, _]: &[[f32; 3]; 3],
        out: &mut [Pixels],
    ) -> usize {
        debug_assert!(u[0] == 1.0 && v[1].abs() == 1.0);
        let width = self.mip.width as i32;
        let height = self.mip.height as i32;
        // −1 if the image is upside down.
        let step = v[1] as i32;
        let Site { x: mut left, y: low } = sites[0];
        let mut x = pixel_of(left).wrapping_add(u[2] as i32);
        // A centre lies at one half, so mirroring it takes it into the pixel below.
        let mut y = pixel_of(low).wrapping_mul(step).wrapping_add(step.min(0)).wrapping_add(v[2] as i32);
        if let Tiling::Repeat = self.tiling {
            x = x.rem_euclid(width);
            y = y.rem_euclid(height);
        }
        let is_inside = (0..width).contains(&x) && (0..height).contains(&y) && (0..height).contains(&(y + 3 * step));
        if !is_inside {
            return 0;
        }

        let most = ((width - x) as usize / 4).min(sites.len()).min(out.len());
        let row = |up: i32| &self.mip.texels[((y + up * step) * width + x) as usize..].as_chunks::<4>().0[..most];
        let rows = [row(0), row(1), row(2), row(3)];
        for i in 0..most {
            if (sites[i].x, sites[i].y) != (left, low) {
                return i;
            }
            let lower = u32x4::simd_from(simd, rows[0][i]).combine(rows[1][i]);
            let upper = u32x4::simd_from(simd, rows[2][i]).combine(rows[3][i]);
            out[i].store(self.bytes(lower.combine(upper)));
            left += 4.0;
        }
        most
    }

    /// Squares of four texels that lie wholly in the image, so that each of their rows is one load.
    #[inline(always)]
    pub(super) fn fetch_squares<S: Simd>(&self, simd: S, corners: &[i32; LANES]) -> Squares<S> {
        let above = &self.mip.texels[self.mip.width as usize..];
        // With the same length, one bounds check serves both rows.
        let below = &self.mip.texels[..above.len()];
        let mut pairs = [[0u64; LANES]; 2];
        for (lane, &corner) in corners.iter().enumerate() {
            let at = corner as u32 as usize;
            for (pairs, row) in pairs.iter_mut().zip([below, above]) {
                pairs[lane] = bytemuck::pod_read_unaligned(bytemuck::cast_slice(&row[at..at + 2]));
            }
        }
        // Left and right texels alternate, over two vectors for each row.
        let [lower, upper]: [[[u32; LANES]; 2]; 2] = bytemuck::cast(pairs);
        let (lower_left, lower_right) = u32x16::simd_from(simd, lower[0]).deinterleave(lower[1]);
        let (upper_left, upper_right) = u32x16::simd_from(simd, upper[0]).deinterleave(upper[1]);
        [lower_left, lower_right, upper_left, upper_right]
    }

    /// The texels that hold the positions.
    #[inline(always)]
    pub(super) fn nearest<S: Simd>(&self, u: f32x16<S>, v: f32x16<S>) -> u32x16<S> {
        self.fetch(self.wrap(u.floor(), 0), self.wrap(v.floor(), 1))
    }

    /// The index of each texel at the whole coordinates `x` and `y`, if [`Self::fetch_squares`] can serve them all.
    #[inline(always)]
    pub(super) fn inner_indices<S: Simd>(&self, [x, y]: [f32x16<S>; 2]) -> Option<[i32; LANES]> {
        let left = self.wrap(x, 0);
        let low = self.wrap(y, 1);
        let width = self.mip.width as i32;
        let height = self.mip.height as i32;
        let is_inner = left.is_inside & low.is_inside & left.index.simd_lt(width - 1) & low.index.simd_lt(height - 1);
        let indices = (low.index * width + left.index).to_array();
        // In a mirror image, the next texel is not the next in memory.
        (self.tiling != Tiling::Reflect && is_inner.all_true()).then_some(indices)
    }

    /// The squares whose lower left texels are at the whole coordinates `x` and `y`.
    #[inline(always)]
    pub(super) fn squares<S: Simd>(&self, [x, y]: [f32x16<S>; 2]) -> Squares<S> {
        if let Some(indices) = self.inner_indices([x, y]) {
            self.fetch_squares(x.token(), &indices)
        } else {
            let columns = [self.wrap(x, 0), self.wrap(x + 1.0, 0)];
            let rows = [self.wrap(y, 1), self.wrap(y + 1.0, 1)];
            let mut texels = [x.to_bits(); 4];
            for (corner, texel) in texels.iter_mut().enumerate() {
                *texel = self.fetch(columns[corner % 2], rows[corner / 2]);
            }
            texels
        }
    }

    /// Texels as premultiplied colours.
    #[inline(always)]
    pub(super) fn color<S: Simd>(&self, texels: u32x16<S>) -> Rgba<S> {
        if self.mip.straight { Rgba::unpack(texels).premultiply() } else { Rgba::unpack(texels) }
    }

    /// Texels as premultiplied pixels.
    #[inline(always)]
    pub(super) fn bytes<S: Simd>(&self, texels: u32x16<S>) -> u32x16<S> {
        if self.premultiplies { bytes::premultiply(texels) } else { texels }
    }
}

/// A whole number modulo `period`, whose reciprocal is `inverse`.
#[inline(always)]
fn remainder<S: Simd>(whole: f32x16<S>, period: f32, inverse: f32) -> f32x16<S> {
    // The half keeps the quotient away from whole numbers, where the reciprocal's error could tip it.
    let periods = ((whole + 0.5) * inverse).floor();
    periods.mul_add(-period, whole)
}

/// The pixel that has this centre.
#[inline(always)]
fn pixel_of(center: f32) -> i32 {
    // The cast rounds towards zero.
    (center as i32).wrapping_sub((center < 0.0).into())
}

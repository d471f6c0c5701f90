//! Texels at whole coordinates, under a tiling.

use super::{Sampler, Tiling};
use crate::{Encoding, Mip, Pixels, Site};
use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*, u32x4, u32x16};
use vg_block::simd::{Rgba, bytes};

/// Whole coordinates along one axis, brought into the image, and which of them were there already.
type Axis<S> = (i32x16<S>, mask32x16<S>);

/// Fetches the texels of one mip.
pub(super) struct Reader<'a> {
    mip: &'a Mip,
    tiling: Tiling,
    fill: u32,
    /// Across and up, each with its reciprocal.
    sizes: [[f32; 2]; 2],
}

impl<'a> Reader<'a> {
    #[inline]
    pub(super) fn new(sampler: &Sampler<'_>, mip: &'a Mip) -> Self {
        let encoding = Encoding { premultiplied: !mip.straight, ..sampler.texture.format().encoding() };
        let fill = match sampler.tiling {
            Tiling::Fill(color) => u32::from_le_bytes(color.encoded(encoding).map(|v| (v * 255.0 + 0.5) as u8)),
            _ => 0,
        };
        Self {
            mip,
            tiling: sampler.tiling,
            fill,
            sizes: [mip.width, mip.height].map(|size| [size as f32, 1.0 / size as f32]),
        }
    }

    #[inline(always)]
    fn wrap<S: Simd>(&self, whole: f32x16<S>, axis: usize) -> Axis<S> {
        let [size, inverse] = self.sizes[axis];
        let wrapped = match self.tiling {
            Tiling::Fill(_) | Tiling::Pad => whole,
            Tiling::Repeat => ((whole + 0.5) * inverse).floor().mul_add(-size, whole),
            Tiling::Reflect => {
                let within = ((whole + 0.5) * (0.5 * inverse)).floor().mul_add(-2.0 * size, whole);
                within.min(-within + (2.0 * size - 1.0))
            }
        };
        let held = wrapped.max_precise(0.0).min(size - 1.0);
        (held.to_int(), held.simd_eq(wrapped))
    }

    #[inline(always)]
    fn fetch<S: Simd>(&self, (x, in_x): Axis<S>, (y, in_y): Axis<S>) -> u32x16<S> {
        let (simd, width, texels) = (x.token(), self.mip.width as i32, &self.mip.texels[..]);
        let mut words = [0; 16];
        for (word, index) in words.iter_mut().zip((y * width + x).to_array()) {
            *word = texels[index as u32 as usize];
        }
        let words = u32x16::simd_from(simd, words);
        if let Tiling::Fill(_) = self.tiling {
            (in_x & in_y).select(words, u32x16::splat(simd, self.fill))
        } else {
            words
        }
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
        let (width, height, step) = (self.mip.width as i32, self.mip.height as i32, v[1] as i32);
        let Site { x: mut left, y: low } = sites[0];
        // A centre lies at one half, so mirroring it takes it into the pixel below.
        let mut x = (left as i32).wrapping_add(u[2] as i32);
        let mut y = (low as i32 * step + step.min(0)).wrapping_add(v[2] as i32);
        if let Tiling::Repeat = self.tiling {
            (x, y) = (x.rem_euclid(width), y.rem_euclid(height));
        }
        if !((0..width).contains(&x) && (0..height).contains(&y) && (0..height).contains(&(y + 3 * step))) {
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
    pub(super) fn fetch_squares<S: Simd>(&self, simd: S, corners: &[i32; 16]) -> [u32x16<S>; 4] {
        let above = &self.mip.texels[self.mip.width as usize..];
        let below = &self.mip.texels[..above.len()];
        let mut pairs = [[0u64; 16]; 2];
        for (lane, &corner) in corners.iter().enumerate() {
            let at = corner as u32 as usize;
            for (pairs, row) in pairs.iter_mut().zip([below, above]) {
                pairs[lane] = bytemuck::pod_read_unaligned(bytemuck::cast_slice(&row[at..at + 2]));
            }
        }
        let [a, b, c, d]: [[u32; 16]; 4] = bytemuck::cast(pairs);
        let (low, high) = (u32x16::simd_from(simd, a).deinterleave(b), u32x16::simd_from(simd, c).deinterleave(d));
        [low.0, low.1, high.0, high.1]
    }

    #[inline(always)]
    pub(super) fn nearest<S: Simd>(&self, u: f32x16<S>, v: f32x16<S>) -> u32x16<S> {
        self.fetch(self.wrap(u.floor(), 0), self.wrap(v.floor(), 1))
    }

    /// The index of each texel at the whole coordinates `x` and `y`, if [`Self::fetch_squares`] can serve them all.
    #[inline(always)]
    pub(super) fn inner_indices<S: Simd>(&self, [x, y]: [f32x16<S>; 2]) -> Option<[i32; 16]> {
        let (left, low) = (self.wrap(x, 0), self.wrap(y, 1));
        let (width, height) = (self.mip.width as i32, self.mip.height as i32);
        let inside = left.1 & low.1 & left.0.simd_lt(width - 1) & low.0.simd_lt(height - 1);
        let indices = (low.0 * width + left.0).to_array();
        (self.tiling != Tiling::Reflect && inside.all_true()).then_some(indices)
    }

    /// The squares of four texels from the whole coordinates `x` and `y` on, lower ones first.
    #[inline(always)]
    pub(super) fn squares<S: Simd>(&self, [x, y]: [f32x16<S>; 2]) -> [u32x16<S>; 4] {
        if let Some(indices) = self.inner_indices([x, y]) {
            self.fetch_squares(x.token(), &indices)
        } else {
            let (left, low) = (self.wrap(x, 0), self.wrap(y, 1));
            let (right, high) = (self.wrap(x + 1.0, 0), self.wrap(y + 1.0, 1));
            let mut texels = [x.to_bits(); 4];
            for (corner, texel) in texels.iter_mut().enumerate() {
                *texel = self.fetch([left, right][corner % 2], [low, high][corner / 2]);
            }
            texels
        }
    }

    #[inline(always)]
    pub(super) fn color<S: Simd>(&self, texels: u32x16<S>) -> Rgba<S> {
        if self.mip.straight { Rgba::unpack(texels).premultiply() } else { Rgba::unpack(texels) }
    }

    #[inline(always)]
    pub(super) fn bytes<S: Simd>(&self, texels: u32x16<S>) -> u32x16<S> {
        if self.mip.straight { bytes::premultiply(texels) } else { texels }
    }
}

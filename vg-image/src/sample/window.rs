//! Bilinear sampling's shortcut. Unless an image is shrunk, all that a block needs lies within 8×8 texels, and
//! shuffling those is quicker than fetching each.

use crate::{Mip, Site};
use fearless_simd::{f32x16, prelude::*, u32x8, u32x16};
use vg_block::simd::bytes;

/// Adding this rounds a number of either sign, and leaves it in the low bits of the float.
const WHOLE: f32 = 12_582_912.0;

/// Beyond this many texels from the origin, the usual way does not wrap exactly, so the two would differ.
const FARTHEST: u32 = 1 << 20;

/// Follows blocks across a mip.
pub(super) struct Window<'a> {
    mip: &'a Mip,
    /// From a block's first pixel to where its window begins, before rounding.
    rows: [[f32; 3]; 2],
    /// Where the copy of the image that was last used begins, if the image repeats.
    copy: Option<[i32; 2]>,
}

impl<'a> Window<'a> {
    /// Takes the rows of an affine map. `None` if no block would fit, or if a register does not hold sixteen texels.
    #[inline(always)]
    pub(super) fn new<S: Simd>(mip: &'a Mip, rows: [[f32; 3]; 2], repeats: bool) -> Option<Self> {
        let fits = rows.iter().all(|[a, b, _]| 3.0 * (a.abs() + b.abs()) < 6.0);
        // One half for the texel's centre, one to round down, and a little for error.
        let rows = rows.map(|[a, b, c]| [a, b, c + 3.0 * (a.min(0.0) + b.min(0.0)) - 1.01]);
        (fits && S::u32s::LEN >= 16).then_some(Self { mip, rows, copy: repeats.then_some([0; 2]) })
    }

    /// Where the window of a block begins along one axis: on the plane, and in the image if it lies wholly there.
    #[inline(always)]
    fn start(&mut self, site: Site, axis: usize, size: u32) -> Option<(f32, usize)> {
        let [a, b, c] = self.rows[axis];
        let biased = a * site.x + (b * site.y + c) + WHOLE;
        let mut start = biased.to_bits().wrapping_sub(WHOLE.to_bits()).cast_signed();
        if start.unsigned_abs() > FARTHEST {
            return None;
        }
        if let Some(copy) = &mut self.copy {
            if (start - copy[axis]).cast_unsigned() >= size {
                copy[axis] = start - start.rem_euclid(size.cast_signed());
            }
            start -= copy[axis];
        }
        (start.cast_unsigned() < size.saturating_sub(7)).then_some((biased - WHOLE, start as usize))
    }

    /// The squares of four texels from the whole coordinates `x` and `y` on, lower ones first, if the window has them.
    #[inline(always)]
    pub(super) fn fetch<S: Simd>(&mut self, site: Site, [x, y]: [f32x16<S>; 2]) -> Option<[u32x16<S>; 4]> {
        let ((from_x, left), (from_y, low)) =
            (self.start(site, 0, self.mip.width)?, self.start(site, 1, self.mip.height)?);
        let (simd, x, y) = (x.token(), (x + (WHOLE - from_x)).to_bits(), (y + (WHOLE - from_y)).to_bits());
        let (x, y) = (x - WHOLE.to_bits(), y - WHOLE.to_bits());
        if x.max(y).simd_gt(6).any_true() {
            return None;
        }
        let width = self.mip.width as usize;
        let window = &self.mip.texels[low * width + left..][..7 * width + 8];
        let mut pairs = [x; 4];
        for (i, pair) in pairs.iter_mut().enumerate() {
            let (lower, upper) = (window[2 * i * width..].first_chunk()?, window[(2 * i + 1) * width..].first_chunk()?);
            *pair = u32x8::load_array_ref(simd, lower).combine(u32x8::load_array_ref(simd, upper));
        }
        // The place in the window of each byte of the lower left texels.
        let first = bytes::broadcast_byte((y << 5) | (x << 2), 0) + 0x0302_0100;
        let mut texels = [first; 4];
        for (texel, step) in texels.iter_mut().zip([0, 1, 8, 9]) {
            let places = first + step * 0x0404_0404;
            let in_half = (places & 0x7f7f_7f7f).to_bytes();
            let (lower, upper) =
                (pairs[0].concat_swizzle_dyn(pairs[1], in_half), pairs[2].concat_swizzle_dyn(pairs[3], in_half));
            *texel = places.cast_signed().simd_lt(0).select(upper, lower);
        }
        Some(texels)
    }
}

//! Blocks in registers, and the arithmetic on them that several stages share.

pub mod bytes;
pub mod fine;
pub mod q15;
mod rgba;

pub use rgba::Rgba;

use crate::{Colors, Pixels, Points, SimdLevel, Site};
use fearless_simd::{dispatch, f32x16, prelude::*, u32x16};

/// A polynomial, with its coefficients from the constant up.
#[inline(always)]
pub fn polynomial<S: Simd, const N: usize>(x: f32x16<S>, coefficients: [f32; N]) -> f32x16<S> {
    let mut sum = f32x16::splat(x.token(), coefficients[N - 1]);
    for &coefficient in coefficients[..N - 1].iter().rev() {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}

#[doc(hidden)]
impl Points {
    /// a·x + b·y + c for each point.
    #[inline(always)]
    pub fn project<S: Simd>(&self, simd: S, [a, b, c]: [f32; 3]) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.x).mul_add(a, f32x16::load_array_ref(simd, &self.y).mul_add(b, c))
    }
}

#[doc(hidden)]
impl Site {
    /// This block and the seven to its right.
    #[inline(always)]
    pub fn onwards<S: Simd>(self, simd: S) -> [Self; 8] {
        let steps = [0.0, 0.0, 4.0, 0.0, 8.0, 0.0, 12.0, 0.0, 16.0, 0.0, 20.0, 0.0, 24.0, 0.0, 28.0, 0.0];
        let own = f32x16::block_splat([self.x, self.y, self.x, self.y].simd_into(simd));
        bytemuck::cast((own + f32x16::simd_from(simd, steps)).to_array())
    }

    /// The centres of its pixels, row by row.
    #[inline(always)]
    pub fn points<S: Simd>(self, simd: S) -> Points {
        let across = f32x16::block_splat([0.0, 1.0, 2.0, 3.0].simd_into(simd));
        let up =
            f32x16::simd_from(simd, [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0, 3.0, 3.0, 3.0, 3.0]);
        Points { x: (across + self.x).to_array(), y: (up + self.y).to_array() }
    }

    /// The same for many.
    pub fn expand(level: SimdLevel, sites: &[Self], out: &mut [Points]) {
        dispatch!(level.level(), simd => for (site, out) in sites.iter().zip(out) {
            *out = site.points(simd);
        });
    }
}

#[doc(hidden)]
impl Colors {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Rgba<S> {
        let [r, g, b, a] = self.0;
        Rgba([r.simd_into(simd), g.simd_into(simd), b.simd_into(simd), a.simd_into(simd)])
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, Rgba([r, g, b, a]): Rgba<S>) {
        self.0 = [r.to_array(), g.to_array(), b.to_array(), a.to_array()];
    }
}

#[doc(hidden)]
impl Pixels {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> u32x16<S> {
        u32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, words: u32x16<S>) {
        words.store_array(&mut self.0);
    }
}

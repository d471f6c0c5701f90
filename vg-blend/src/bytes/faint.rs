//! Finds the source blocks for which premultiplied bytes have too few digits.
//!
//! At an alpha of n 255ths, a byte holds colour only to one part in n. One draw hides that, but it shows where many
//! add up, which then drift in hue, and where alpha is divided out again.

use fearless_simd::{dispatch, prelude::*, u32x16};
use vg_block::{Pixels, SimdLevel};

/// Which blocks are too faint. Only a block's source decides, so no scissor or mask can change how a pixel is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Faintness {
    /// For source-over: those whose alphas are all low. Above that, repeated draws settle within 4 of 255 of where
    /// floats would take them.
    Throughout,
    /// For storing straight colour: those that have any pixel whose error would be more than doubled.
    Anywhere,
}

impl Faintness {
    /// The least alpha that is not faint, in 255ths.
    pub const fn threshold(self) -> u32 {
        match self {
            Self::Throughout => 32,
            Self::Anywhere => 128,
        }
    }

    /// A bit for each of up to 64 `blocks` that is faint. Pixels with no alpha at all do not count.
    pub fn find(self, level: SimdLevel, blocks: &[Pixels]) -> u64 {
        debug_assert!(blocks.len() <= u64::BITS as usize);
        match self {
            Self::Throughout => dispatch!(level.level(), simd => flag_each(simd, blocks, is_faint_throughout)),
            Self::Anywhere => dispatch!(level.level(), simd => flag_each(simd, blocks, is_faint_anywhere)),
        }
    }
}

#[inline(always)]
fn flag_each<S: Simd>(simd: S, blocks: &[Pixels], test: impl Fn(u32x16<S>) -> bool) -> u64 {
    let mut found = 0;
    for block in blocks.iter().rev() {
        found = 2 * found + u64::from(test(block.load(simd)));
    }
    found
}

#[inline(always)]
fn is_faint_throughout<S: Simd>(pixels: u32x16<S>) -> bool {
    // The threshold is a power of two, so the union of the alphas' bits is below it just if they all are.
    const _: () = assert!(Faintness::Throughout.threshold().is_power_of_two());
    let (low, high) = pixels.split();
    let (low, high) = (low | high).split();
    let union = (low | high).to_array().into_iter().fold(0, |all, word| all | word) >> 24;
    (1..Faintness::Throughout.threshold()).contains(&union)
}

#[inline(always)]
fn is_faint_anywhere<S: Simd>(pixels: u32x16<S>) -> bool {
    let alphas = (pixels >> 24).cast_signed();
    (alphas.simd_gt(0) & alphas.simd_lt(Faintness::Anywhere.threshold() as i32)).any_true()
}

//! Finds the source blocks for which premultiplied bytes have too few digits.
//!
//! At an alpha of n 255ths, a byte holds colour only to one part in n. One draw hides that, but it shows where many
//! add up, which then drift in hue, and where alpha is divided out again.

use fearless_simd::{dispatch, prelude::*};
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
    pub fn threshold(self) -> u32 {
        match self {
            Self::Throughout => 32,
            Self::Anywhere => 128,
        }
    }

    /// A bit for each of up to 64 `blocks` that is faint. Pixels with no alpha at all do not count.
    pub fn find(self, level: SimdLevel, blocks: &[Pixels]) -> u64 {
        debug_assert!(blocks.len() <= u64::BITS as usize);
        let mut found = 0;
        dispatch!(level.level(), simd => for (index, block) in blocks.iter().enumerate() {
            let alphas = (block.load(simd) >> 24).cast_signed();
            let is_low = alphas.simd_lt(self.threshold() as i32);
            let is_faint = match self {
                Self::Throughout => is_low.all_true() && alphas.simd_gt(0).any_true(),
                Self::Anywhere => (is_low & alphas.simd_gt(0)).any_true(),
            };
            found |= u64::from(is_faint) << index;
        });
        found
    }
}

//! The blocks that a draw blends onto, with the lerps in linear light that are under way on them.

use crate::light::Edges;
use fearless_simd::{prelude::*, u32x16};
use vg_block::Pixels;

/// The blocks that are blended onto. Their edges are not complete until [`Self::finish`], so a draw may visit each
/// only once.
pub(crate) struct Target<'a> {
    pub(crate) blocks: &'a mut [Pixels],
    pub(crate) edges: &'a mut Edges,
}

impl Target<'_> {
    /// Takes the block at `place`, which holds `new`, back towards `old` where `coverage` is not full.
    #[inline(always)]
    pub(super) fn lerp_in_light<S: Simd>(&mut self, place: usize, old: u32x16<S>, new: u32x16<S>, coverage: u32x16<S>) {
        debug_assert!(self.blocks[place].0 == new.to_array());
        self.edges.begin(place, old, new, coverage);
        if self.edges.is_full() {
            self.edges.finish(old.token(), self.blocks);
        }
    }

    /// Ends the draw.
    #[inline(always)]
    pub(crate) fn finish<S: Simd, const LIGHT: bool>(self, simd: S) {
        if LIGHT {
            self.edges.finish(simd, self.blocks);
        }
    }
}

//! The blend mode that stores its source, on blocks that have alpha.

use crate::coverage::{FULL, FULL_WORD, as_shares, broadcast, mix};
use fearless_simd::{prelude::*, u32x16};
use vg_block::simd::Rgba;
use vg_block::{Alpha, Pixels};

/// Stores `source`, which is encoded as the blocks are, under any coverage. See [the parent module](super) for the
/// constants.
#[inline(always)]
pub(crate) fn store<S: Simd, const STRAIGHT: bool, const LIGHT: bool>(
    block: &mut Pixels,
    source: u32x16<S>,
    coverage: &Alpha,
) {
    if *coverage == FULL { block.store(source) } else { store_edge(STRAIGHT, LIGHT, block, source, coverage) }
}

/// Both sides may be translucent, so an edge is mixed in floats.
#[inline(never)]
fn store_edge<S: Simd>(straight: bool, in_light: bool, block: &mut Pixels, source: u32x16<S>, coverage: &Alpha) {
    let simd = source.token();
    simd.vectorize(
        #[inline(always)]
        || {
            let old = block.load(simd);
            let coverage = broadcast(simd, coverage);
            let is_full = coverage.simd_eq(FULL_WORD);
            let is_whole = is_full | coverage.simd_eq(0);
            let whole = is_full.select(source, old);
            if is_whole.all_true() {
                return block.store(whole);
            }
            let (mut below, mut above) = (Rgba::unpack(old), Rgba::unpack(source));
            if straight {
                (below, above) = (below.premultiply(), above.premultiply());
            }
            let mixed = mix(in_light, below, above, as_shares(coverage));
            let mixed = if straight { mixed.unpremultiply() } else { mixed.clamp(true) };
            block.store(is_whole.select(whole, mixed.pack()));
        },
    );
}

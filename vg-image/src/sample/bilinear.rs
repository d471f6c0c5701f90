//! Bilinear sampling: two lerps across and one up, between the centres of the four texels around a position.
//!
//! ```text
//!    c ●───────┬───● d
//!      │       ×   │    ┬
//!      │       │   │    │ up
//!    a ●───────┴───● b  ┴
//!      ├───────┤ across
//! ```
//!
//! Texels are premultiplied first, so a transparent one lends no colour. In bytes, that and each of the two rounds of
//! lerps are rounded to nearest.

use super::map::Map;
use super::reader::{Reader, Squares};
use super::window::Window;
use crate::{Pixels, Site};
use fearless_simd::{f32x16, i16x32, prelude::*, u32x16};
use vg_block::simd::bytes::{self, Lerp, Shares, spread};
use vg_block::simd::{Rgba, q15};

/// Blocks that take each step together.
const GROUP: usize = 8;

/// The colours at image coordinates.
#[inline(always)]
pub(super) fn colors<S: Simd>(reader: &Reader<'_>, u: f32x16<S>, v: f32x16<S>) -> Rgba<S> {
    let (corner, [across, up]) = lower_left(u, v);
    let [a, b, c, d] = reader.squares(corner);
    let low = reader.color(a).lerp(reader.color(b), across);
    let high = reader.color(c).lerp(reader.color(d), across);
    low.lerp(high, up)
}

/// The pixels of the blocks at `sites`. A `window` saves time and has no effect on the result.
///
/// Locating, fetching and mixing each have a loop over a group of blocks. In one loop, each would wait for the one
/// before.
#[inline(always)]
pub(super) fn pixels<S: Simd>(
    simd: S,
    map: &Map,
    reader: &Reader<'_>,
    mut window: Option<Window<'_>>,
    sites: &[Site],
    out: &mut [Pixels],
) {
    let one = f32x16::splat(simd, q15::ONE.into());
    let mut corners = [[f32x16::splat(simd, 0.0); 2]; GROUP];
    let mut shares = [[i16x32::splat(simd, 0); 2]; GROUP];
    let mut indices = [None; GROUP];
    let mut squares = [[u32x16::splat(simd, 0); 4]; GROUP];
    for (sites, out) in sites.chunks(GROUP).zip(out.chunks_mut(GROUP)) {
        // Locate.
        for (i, site) in sites.iter().enumerate() {
            let [u, v] = map.locate(simd, &site.points(simd));
            let (corner, [across, up]) = lower_left(u, v);
            corners[i] = corner;
            shares[i] = [bytes::shares(across, one), bytes::shares(up, one)];
        }
        if window.is_none() {
            for i in 0..sites.len() {
                indices[i] = reader.inner_indices(corners[i]);
            }
        }

        // Fetch, in the quickest way that serves the block.
        for (i, &site) in sites.iter().enumerate() {
            squares[i] = if let Some(indices) = &indices[i] {
                reader.fetch_squares(simd, indices)
            } else if let Some(window) = &mut window
                && let Some(texels) = window.fetch(site, corners[i])
            {
                texels
            } else {
                reader.squares(corners[i])
            };
        }

        // Mix.
        for (out, (squares, shares)) in out.iter_mut().zip(squares.iter().zip(&shares)).take(sites.len()) {
            out.store(mix(reader, squares, shares));
        }
    }
}

/// The lower left of the four texels around each position, and how far the position lies towards the upper right.
#[inline(always)]
fn lower_left<S: Simd>(u: f32x16<S>, v: f32x16<S>) -> ([f32x16<S>; 2], [f32x16<S>; 2]) {
    // Counted from the first texel's centre.
    let u = u - 0.5;
    let v = v - 0.5;
    let x = u.floor();
    let y = v.floor();
    // The maximum turns NaN into 0.
    ([x, y], [(u - x).max_precise(0.0), (v - y).max_precise(0.0)])
}

#[inline(always)]
fn mix<S: Simd>(reader: &Reader<'_>, [a, b, c, d]: &Squares<S>, [across, up]: &[Shares<S>; 2]) -> u32x16<S> {
    let low = Lerp::new(spread(reader.bytes(*a)), spread(reader.bytes(*b))).at(*across);
    let high = Lerp::new(spread(reader.bytes(*c)), spread(reader.bytes(*d))).at(*across);
    bytes::join(Lerp::new(low, high).at(*up))
}

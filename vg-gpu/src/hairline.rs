//! Exact coverage for *hairlines*: strokes and parts of fills that are too thin to be sampled.
//!
//! Every texel has its samples in the same places, so they line up in rows, columns and diagonals. A line that is
//! thinner than the lanes between those can run along one for its whole length, and not meet a sample:
//!
//! ```text
//!    │  •      │  •      │  •      │
//!    │        •│        •│        •│
//!    ━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━  a hairline
//!    │•        │•        │•        │
//!    │      •  │      •  │      •  │
//! ```
//!
//! More samples would only narrow the lanes, at a cost that follows the area of the draw's bounds. So a draw that has
//! a hairline gets its true area from the CPU's rasterizer instead, and only the pixels near its edges are uploaded.

mod host;

pub(crate) use host::{HostRasterizer, Piece};

use crate::heap::{Heap, MeshKey};
use crate::lowered::PlacedPath;
use crate::mesh::{Strip, Strips};
use vg_geom::largest_scale;
use vg_stroke::Cap;

/// In pixels. A strip that is shorter than this is a speck, and no line.
const LEAST_LENGTH: f64 = 1.0;

/// In pixels. All strips in a class of [`Strips`] that starts below this cover less than half of a byte's step. Edges
/// that coincide but for rounding are among them.
const LEAST_THICKNESS: f64 = 1.0 / 1024.0;

/// Whether a part of the draw could lie in a lane between samples that is `lane` pixels wide.
pub(crate) fn has_hairline(path: &PlacedPath<'_>, lane: f64, heap: &mut Heap) -> bool {
    // A strip may lie in any direction, so each bound takes the scale that is worst for it.
    let most_scale = largest_scale(&path.transform);
    let least_scale = path.transform.determinant().abs() / most_scale;
    let is_thin = |thickness: f64| thickness * least_scale < lane;
    let is_hairline = |Strip { thickness, length }| {
        is_thin(thickness) && thickness * most_scale >= LEAST_THICKNESS && length * most_scale >= LEAST_LENGTH
    };
    let key = MeshKey { path: path.id, stroked: path.stroke.is_some() };
    let Some(stroke) = path.stroke else {
        return heap.strips(key, || Strips::of_fill(path.path)).iter().any(is_hairline);
    };
    if is_thin(stroke.width) {
        return true;
    }
    // Without caps to lengthen them, dashes and short subpaths are strips across the path, and so are the gaps.
    let across = |thickness| is_hairline(Strip { thickness, length: stroke.width });
    let has_short_dash = || stroke.dash.iter().flat_map(|dash| dash.pattern.iter().copied()).any(across);
    let mut has_short_subpath =
        || heap.strips(key, || Strips::of_butt_stroke(path.path)).iter().any(|strip| across(strip.thickness));
    stroke.cap == Cap::Butt && (has_short_dash() || has_short_subpath())
}

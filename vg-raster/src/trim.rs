//! Shortens an outline where it runs outside a job's focus.
//!
//! If three points in a row lie beyond one side of the focus, so does their triangle. Leaving out the middle one then
//! changes no winding number within the focus, and no line that passes through it:
//!
//! ```text
//!    ╲╱╲ ╱╲  ┌─────┐                ╲       ┌─────┐
//!       V  ╲╱┼╲╱╲╱─┼╲╱╲     ──►      ╲─────╱┼╲╱╲╱─┼──╲
//!            └─────┘                        └─────┘
//! ```

use fearless_simd::{f32x8, i32x8, prelude::*};
use vg_geom::{Coordinates, LineSink, Outline, PixelRect, Point, kurbo::Affine};

/// How far beyond a side, in pixels, a point must lie. A line's end bears on the pixel that it lies in, and the
/// rasterizer may round it otherwise than is done here.
const MARGIN: i32 = 2;

/// A bit for each side of the focus that a point lies beyond: Cohen and Sutherland's outcode. NaN has none.
type Sides = i32;

/// The end of the polygon that is being written.
#[derive(Default)]
struct Tail {
    /// Those of the last point that was written.
    written: Sides,
    /// The point after that, which a later one may yet replace.
    pending: Option<Point>,
    pending_sides: Sides,
}

impl Tail {
    /// The sides that the last two points both lie beyond.
    #[inline(always)]
    fn shared(&self) -> Sides {
        self.written & self.pending_sides
    }

    #[inline(always)]
    fn push(&mut self, x: f32, y: f32, sides: Sides, out: &mut Outline) {
        if self.shared() & sides == 0 {
            self.pending.into_iter().for_each(|point| out.line_to(point));
            self.written = self.pending_sides;
        }
        self.pending = (!x.is_nan()).then(|| Point::new(x.into(), y.into()));
        self.pending_sides = sides;
        if x.is_nan() {
            out.close();
        }
    }
}

/// Replaces `out` with an outline that is the same as `outline` within `focus`, once `transform` is applied.
#[inline(always)]
pub(crate) fn trim<S: Simd>(simd: S, outline: Coordinates<'_>, transform: Affine, focus: PixelRect, out: &mut Outline) {
    let [a, b, c, d, e, f] = transform.as_coeffs().map(|value| value as f32);
    let kept = focus.inflate(MARGIN, MARGIN).to_f32();
    let mut tail = Tail::default();
    out.clear();
    let vectors = outline.xs.as_chunks::<8>().0.iter().zip(outline.ys.as_chunks::<8>().0);
    for (xs, ys) in vectors.take(outline.len.div_ceil(8)) {
        let (given_x, given_y) = (f32x8::load_array_ref(simd, xs), f32x8::load_array_ref(simd, ys));
        let x = given_x.mul_add(a, given_y.mul_add(c, e));
        let y = given_x.mul_add(b, given_y.mul_add(d, f));
        let sides: i32x8<S> = (x.simd_lt(kept.min.x).to_vector() & 1)
            | (x.simd_gt(kept.max.x).to_vector() & 2)
            | (y.simd_lt(kept.min.y).to_vector() & 4)
            | (y.simd_gt(kept.max.y).to_vector() & 8);

        // If each would replace the one before, only the last matters.
        let one_side = tail.shared() & -tail.shared();
        let first = if (sides & one_side).simd_gt(0).all_true() { 7 } else { 0 };
        let sides = sides.to_array();
        for lane in first..8 {
            tail.push(xs[lane], ys[lane], sides[lane], out);
        }
    }
}

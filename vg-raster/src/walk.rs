//! The edge walk: puts a point on each line wherever it passes from one pixel into the next.
//!
//! The result is the same polyline in fixed point, with every step inside one pixel. Steps share their ends, so
//! rounding cannot open a gap, and the heights within a row of pixels sum to zero exactly.
//!
//! # Finding the crossings without stepping
//!
//! Take a line from its lower end, mirrored if need be, so that both u (across) and v (up) grow along it. Each
//! crossing adds one to the column or to the row, so after k crossings column + row = k. The line is in that pixel
//! where it meets the diagonal u + v = k + 1, whose height is linear in k. That gives the row, and so the column, of
//! any pixel on the way, with no need for the ones before:
//!
//! ```text
//!    ┌───┬───╲───┬───┐
//!    │   │ 2 │╲3 ┿━4 │     The numbers are k. The diagonal u + v = 4 finds pixel 3.
//!    ├───┼─╱─┼─╲─┼───┤
//!    │ 0━┿━1 │  ╲│   │     Crossing k is the line's point on the side that pixels k − 1 and k share.
//!    └───┴───┴───╲───┘
//! ```
//!
//! A crossing is clamped to that side, so a pixel that is misjudged next to a corner only moves it by the rounding
//! error. A line and its reverse give the same points, so edges that coincide still do afterwards.
//!
//! Eight lines are set up at once, and get their first three crossings together, which is all that most lines have.
//! A longer line gets the rest eight at a time.
//!
//! # The window
//!
//! What lies above or below the window is left out. What lies beside it is pressed onto its border, which keeps
//! every winding number inside. The few lines that cross a side, or are very long, are first cut in double precision.

use crate::buffer::{self, Fallible};
use crate::window::{FRACTION_BITS, ONE, Window};
use alloc::{boxed::Box, vec::Vec};
use fearless_simd::{Level, dispatch, f32x8, i32x8, mask32x8, prelude::*};
use vg_geom::{Coordinates, Outline, Point, Rect, clip_line, kurbo::Affine};

/// Set in a point's y if no step leads from it to the next point.
pub(crate) const BREAK: i32 = i32::MIN;

/// The most crossings of a line that is walked whole.
const MOST_CROSSINGS: usize = 760;

/// The longest line, in pixels across plus pixels up, that is clipped in single precision. The error is then at most
/// 2⁻¹¹ pixels.
const LONGEST: f32 = 4096.0;

/// The points after which a batch is handed on. It then still lies in the first-level cache.
const BATCH: usize = 1024;

/// A power of two that holds a batch and the eight lines that end it, each with its two ends.
const CAPACITY: usize = 8192;
const _: () = assert!(BATCH + 8 * (MOST_CROSSINGS + 2) < CAPACITY);

/// The fraction bits of a row along a line. They leave room for [`MOST_CROSSINGS`], and err by under 2⁻¹⁰ over them.
const ROW_BITS: u32 = 20;

/// Adding this rounds a number of either sign below 2²², and leaves it in the low bits of the float. Ties go to even,
/// so that detail which is finer than the fixed point gains no ink on the whole.
const WHOLE: f32 = 12_582_912.0;
const WHOLE_BITS: i32 = WHOLE.to_bits().cast_signed();
const _: () = assert!((MOST_CROSSINGS as i32 + 1) * ONE < 1 << 22);

/// The points that each line gets in the first round: its start and three crossings.
const FIRST_ROUND: usize = 4;

/// Room past [`CAPACITY`] for a whole vector. It also keeps x and y from sharing cache sets.
const SLACK: usize = 80;

type Column = [i32; CAPACITY + SLACK];

/// A polyline in fixed point, counted from the window's corner.
#[derive(Debug, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Points {
    xs: Column,
    ys: Column,
    len: usize,
}

impl Points {
    /// The number of steps. Step i leads from point i + 1 to point i + 2; point 0 only tells where the first came from.
    #[inline(always)]
    pub(crate) fn steps(&self) -> usize {
        self.len.saturating_sub(2)
    }

    /// Eight points from `index` on. Those past the end are unspecified.
    #[inline(always)]
    pub(crate) fn load<S: Simd>(&self, simd: S, index: usize) -> (i32x8<S>, i32x8<S>) {
        let index = index % CAPACITY;
        (i32x8::from_slice(simd, &self.xs[index..][..8]), i32x8::from_slice(simd, &self.ys[index..][..8]))
    }

    /// Overwrites points from `index` on. The remainder changes no index, but spares a bounds check.
    #[inline(always)]
    fn store<const N: usize>(&mut self, index: usize, xs: [i32; N], ys: [i32; N]) {
        debug_assert!(index < CAPACITY);
        self.xs[index % CAPACITY..][..N].copy_from_slice(&xs);
        self.ys[index % CAPACITY..][..N].copy_from_slice(&ys);
    }

    fn restart(&mut self) {
        self.store(0, [0], [BREAK]);
        self.len = 1;
    }

    /// Drops all but the two points that the next batch carries on from.
    fn carry_over(&mut self) {
        let last = self.len - 1;
        self.store(0, [self.xs[last - 1], self.xs[last]], [self.ys[last - 1], self.ys[last]]);
        self.len = 2;
    }
}

/// Takes each batch of points.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&Points) -> Fallible;

/// What an outline is walked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Walk {
    /// Takes the outline to pixels from the window's corner, in the order of [`Affine::as_coeffs`].
    matrix: [f32; 6],
    width: f32,
    height: f32,
    /// Whether level lines get their crossings too. They add no area, so signed area can do with one long step.
    splits_level_lines: bool,
}

impl Walk {
    #[inline]
    pub(crate) fn new(transform: Affine, window: &Window, splits_level_lines: bool) -> Self {
        let corner = window.area.min.to_f64();
        let matrix = transform.then_translate((-corner.x, -corner.y).into()).as_coeffs().map(|value| value as f32);
        Self { matrix, width: window.area.width() as f32, height: window.area.height() as f32, splits_level_lines }
    }
}

/// The walk's scratch memory.
#[derive(Debug)]
pub(crate) struct Walker {
    points: Box<Points>,
    /// Lines that must be cut first, as x0, y0, x1 and y1 in the window.
    awkward: Vec<[f32; 4]>,
}

impl Walker {
    pub(crate) fn new() -> Fallible<Self> {
        // The points are too many ever to be on the stack.
        let points = bytemuck::try_zeroed_box().or(Err(buffer::OutOfMemory))?;
        Ok(Self { points, awkward: Vec::new() })
    }

    /// Sends `sink` all that matters of `outline` to the window.
    #[inline]
    pub(crate) fn walk(&mut self, level: Level, outline: Coordinates<'_>, walk: &Walk, sink: Sink<'_>) -> Fallible {
        self.points.restart();
        self.awkward.clear();
        self.walk_polylines(level, outline.xs, outline.ys, walk, sink)?;
        if !self.awkward.is_empty() {
            self.walk_awkward(level, walk, sink)?;
        }
        sink(&self.points)
    }

    /// The coordinates are laid out and padded as those of an [`Outline`].
    fn walk_polylines(&mut self, level: Level, xs: &[f32], ys: &[f32], walk: &Walk, sink: Sink<'_>) -> Fallible {
        // The last point and the NaN after it start no line.
        let lines = (xs.len() - Outline::PADDING).saturating_sub(2);
        let points = &mut *self.points;
        dispatch!(level, simd => {
            for first in (0..lines).step_by(8) {
                points.walk_eight(simd, &xs[first..][..9], &ys[first..][..10], walk, &mut self.awkward)?;
                if points.len > BATCH {
                    sink(points)?;
                    points.carry_over();
                }
            }
            Ok(())
        })
    }

    /// Cuts the awkward lines into parts that are not, and walks those.
    #[inline(never)]
    fn walk_awkward(&mut self, level: Level, walk: &Walk, sink: Sink<'_>) -> Fallible {
        let lines = core::mem::take(&mut self.awkward);
        let window = Rect::new(0.0, 0.0, walk.width.into(), walk.height.into());
        let in_place = Walk { matrix: [1.0, 0.0, 0.0, 1.0, 0.0, 0.0], ..*walk };
        let mut parts = Parts::default();
        for (index, line) in lines.iter().enumerate() {
            parts.push_line(*line, &window);
            if parts.is_full() || index + 1 == lines.len() {
                let (xs, ys) = parts.take();
                self.walk_polylines(level, xs, ys, &in_place, sink)?;
            }
        }
        debug_assert!(self.awkward.is_empty(), "no part is awkward");
        self.awkward = lines;
        Ok(())
    }
}

impl Points {
    /// Appends the points of the eight lines that start at the first eight coordinates. Awkward lines go to `later`.
    #[inline(always)]
    fn walk_eight<S: Simd>(
        &mut self,
        simd: S,
        xs: &[f32],
        ys: &[f32],
        walk: &Walk,
        later: &mut Vec<[f32; 4]>,
    ) -> Fallible {
        let Some(lines) = Lines::place(simd, xs, ys, walk) else { return Ok(()) };
        let course = Course::new(&lines, walk);
        let awkward = lines.visible & (lines.crosses_side | course.too_long);
        let plain = lines.visible & !awkward;
        // The next line supplies a line's end, unless there is none or it may be out of sight.
        let has_next = !f32x8::from_slice(simd, &ys[2..]).is_nan();
        let ends = plain & !(has_next & lines.y1.simd_gt(0.0) & lines.y1.simd_lt(walk.height));

        // A mask's lanes are −1 where it holds, so subtracting one counts it.
        let crossings = course.crossings.to_int::<i32x8<S>>() & plain.to_vector();
        let counts = crossings - lines.visible.to_vector() - ends.to_vector();
        let limits = running_sum(counts) + self.len as i32;
        let starts = (limits - counts).to_array();
        self.len = limits[7] as usize;

        // Whole vectors are stored, so each line spills over the next. Going through the lines in order, and doing
        // their first points last, overwrites all that was spilt.
        for lane in lanes(crossings.simd_ge(FIRST_ROUND as i32)) {
            self.store_later_crossings(&course.line.broadcast(lane), starts[lane] as usize, crossings[lane] as usize);
        }
        self.store_first_round(&course, &starts);
        if (ends | awkward).any_true() {
            let (end_xs, end_ys) = course.end();
            for lane in lanes(ends) {
                self.store(limits[lane] as usize - 1, [end_xs[lane]], [end_ys[lane] | BREAK]);
            }
            for lane in lanes(awkward) {
                let line = [lines.x0[lane], lines.y0[lane], lines.x1[lane], lines.y1[lane]];
                self.store_start(line, starts[lane] as usize, walk);
                buffer::push(later, line)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn store_later_crossings<S: Simd>(&mut self, line: &Line<S>, start: usize, crossings: usize) {
        let simd = line.top_row.token();
        let mut ordinals = i32x8::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + FIRST_ROUND as i32;
        let mut index = start + FIRST_ROUND;
        while index <= start + crossings {
            let (xs, ys) = line.crossing(ordinals);
            self.store(index, xs.to_array(), ys.to_array());
            ordinals += 8;
            index += 8;
        }
    }

    #[inline(always)]
    fn store_first_round<S: Simd>(&mut self, course: &Course<S>, starts: &[i32; 8]) {
        let simd = course.crossings.token();
        let start = course.start();
        let first = course.line.crossing(i32x8::splat(simd, 1));
        let second = course.line.crossing(i32x8::splat(simd, 2));
        // The lines of small curves seldom have a third.
        let has_third = course.crossings.simd_ge(3.0).any_true();
        let third = if has_third { course.line.crossing(i32x8::splat(simd, 3)) } else { second };
        let xs = by_line([start.0, first.0, second.0, third.0]);
        let ys = by_line([start.1, first.1, second.1, third.1]);
        for lane in 0..8 {
            self.store(starts[lane] as usize, xs[lane], ys[lane]);
        }
    }

    /// Stores just the start of a line that is left for later, since the line before it may end there.
    #[inline(never)]
    fn store_start(&mut self, line: [f32; 4], index: usize, walk: &Walk) {
        let fixed = |value: f32, limit: f32| {
            // As with `WHOLE`, but the value may be too large for single precision to round it so.
            (f64::from(value.clamp(0.0, limit) * ONE as f32) + (1u64 << 52) as f64).to_bits() as i32
        };
        self.store(index, [fixed(line[0], walk.width)], [fixed(line[1], walk.height) | BREAK]);
    }
}

/// Eight lines, in pixels from the window's corner.
struct Lines<S: Simd> {
    x0: f32x8<S>,
    y0: f32x8<S>,
    x1: f32x8<S>,
    y1: f32x8<S>,
    /// The lanes that hold a line which is not wholly above or below the window.
    visible: mask32x8<S>,
    /// The lines that are partly, but not wholly, beside the window.
    crosses_side: mask32x8<S>,
}

impl<S: Simd> Lines<S> {
    /// `None` if no line is visible.
    #[inline(always)]
    fn place(simd: S, xs: &[f32], ys: &[f32], walk: &Walk) -> Option<Self> {
        let [a, b, c, d, e, f] = walk.matrix;
        let from = (f32x8::from_slice(simd, &xs[..8]), f32x8::from_slice(simd, &ys[..8]));
        let to = (f32x8::from_slice(simd, &xs[1..9]), f32x8::from_slice(simd, &ys[1..9]));
        let y0 = from.0.mul_add(b, from.1.mul_add(d, f));
        let y1 = to.0.mul_add(b, to.1.mul_add(d, f));
        let visible = y0.max(y1).simd_gt(0.0) & y0.min(y1).simd_lt(walk.height) & !(y0 - y1).is_nan();
        if !visible.any_true() {
            return None;
        }
        let x0 = from.0.mul_add(a, from.1.mul_add(c, e));
        let x1 = to.0.mul_add(a, to.1.mul_add(c, e));
        let (left, right) = (x0.min(x1), x0.max(x1));
        let crosses_left = left.simd_lt(0.0) & right.simd_gt(0.0);
        let crosses_right = left.simd_lt(walk.width) & right.simd_gt(walk.width);
        // A transform that overflows can make NaN of x alone.
        let visible = visible & !(x0 - x1).is_nan();
        Some(Self { x0, y0, x1, y1, visible, crosses_side: crosses_left | crosses_right })
    }
}

/// The parts of eight lines that lie in the window, each from its lower end and mirrored to run to the right.
struct Course<S: Simd> {
    line: Line<S>,
    /// The lines that did start at their lower end.
    upward: mask32x8<S>,
    /// The two ends, as u and v from the corner of the window.
    low: (f32x8<S>, f32x8<S>),
    high: (f32x8<S>, f32x8<S>),
    crossings: f32x8<S>,
    too_long: mask32x8<S>,
}

impl<S: Simd> Course<S> {
    #[inline(always)]
    fn new(lines: &Lines<S>, walk: &Walk) -> Self {
        let simd = lines.x0.token();
        let x0 = lines.x0.max(0.0).min(walk.width);
        let x1 = lines.x1.max(0.0).min(walk.width);
        let upward = lines.y0.simd_lt(lines.y1) | (lines.y0.simd_eq(lines.y1) & x0.simd_lt(x1));
        let (low_x, high_x) = (upward.select(x0, x1), upward.select(x1, x0));
        let (low_v, high_v) = (lines.y0.min(lines.y1), lines.y0.max(lines.y1));
        let mirror = f32x8::splat(simd, 1.0).copysign(high_x - low_x);
        let (low_u, high_u) = (low_x * mirror, high_x * mirror);

        // The floor under a divisor keeps the slopes finite, and `crossing` clamps what comes of them.
        let (du, dv) = (high_u - low_u, high_v - low_v);
        let u_per_v = du / dv.max(1e-20);
        let v_per_u = dv / du.max(1e-20);

        // An end that is in the window moves by zero, so it stays exactly where its neighbour has it.
        let (bottom, top) = (low_v.max(0.0), high_v.min(walk.height));
        let left = (bottom - low_v).mul_add(u_per_v, low_u).min(high_u);
        let right = (top - high_v).mul_add(u_per_v, high_u).max(left);

        // A line that ends on a border does not cross it.
        let (column, row) = (left.floor(), bottom.floor());
        let mut last_column = (right.ceil() - column - 1.0).max(0.0);
        let top_row = (top.ceil() - row - 1.0).max(0.0);
        if !walk.splits_level_lines {
            last_column = dv.simd_gt(0.0).select(last_column, f32x8::splat(simd, 0.0));
        }
        let crossings = last_column + top_row;
        let too_long = crossings.simd_gt(MOST_CROSSINGS as f32) | (du + dv).simd_gt(LONGEST);

        // The line meets u + v = k + 1 at the height v₀ + (k + 1 − u₀ − v₀)·dv/(du + dv).
        let (inset_u, inset_v) = (left - column, bottom - row);
        let rate = dv / (du + dv).max(1e-20);
        let first_row = (-inset_u - inset_v + 1.0).mul_add(rate, inset_v);
        let whole_row = (1 << ROW_BITS) as f32;

        let count = crossings.to_int::<i32x8<S>>();
        let line = Line {
            backward: (!upward).to_vector(),
            ordinal_base: (count + 2) & (!upward).to_vector(),
            first_row: (first_row * whole_row).min(whole_row - 1.0).to_int(),
            row_rate: (rate * whole_row).to_int(),
            last_column: last_column.to_int(),
            top_row: top_row.to_int(),
            inset_u,
            inset_v,
            u_per_v,
            v_per_u,
            x_scale: mirror * ONE as f32,
            x_origin: ((column * mirror).to_int::<i32x8<S>>() << FRACTION_BITS) - WHOLE_BITS,
            y_origin: (row.to_int::<i32x8<S>>() << FRACTION_BITS) - WHOLE_BITS,
        };
        Self { line, upward, low: (left, bottom), high: (right, top), crossings, too_long }
    }

    /// The fixed-point x and y of the lower end in the lanes of `lower`, and elsewhere those of the upper one.
    #[inline(always)]
    fn end_point(&self, lower: mask32x8<S>) -> (i32x8<S>, i32x8<S>) {
        let u = lower.select(self.low.0, self.high.0);
        let v = lower.select(self.low.1, self.high.1);
        ((u * self.line.x_scale).round_ties_even().to_int(), (v * ONE as f32).round_ties_even().to_int())
    }

    #[inline(always)]
    fn start(&self) -> (i32x8<S>, i32x8<S>) {
        self.end_point(self.upward)
    }

    #[inline(always)]
    fn end(&self) -> (i32x8<S>, i32x8<S>) {
        self.end_point(!self.upward)
    }
}

/// What finds a line's crossings. The lanes hold eight lines, or one eight times. Rows, columns, u and v count from
/// the corner of the pixel that holds the lower end.
struct Line<S: Simd> {
    /// −1 if the outline runs down the line, and else 0.
    backward: i32x8<S>,
    /// The number of crossings plus 2 if it does, and else 0.
    ordinal_base: i32x8<S>,
    /// After k crossings the row is `first_row` + k·`row_rate`, with [`ROW_BITS`] of fraction to drop.
    first_row: i32x8<S>,
    row_rate: i32x8<S>,
    /// The pixel that holds the upper end.
    last_column: i32x8<S>,
    top_row: i32x8<S>,
    /// The lower end.
    inset_u: f32x8<S>,
    inset_v: f32x8<S>,
    u_per_v: f32x8<S>,
    v_per_u: f32x8<S>,
    /// These take u and v to fixed point in the window. The origins are less by [`WHOLE_BITS`].
    x_scale: f32x8<S>,
    x_origin: i32x8<S>,
    y_origin: i32x8<S>,
}

impl<S: Simd> Line<S> {
    #[inline(always)]
    fn broadcast(&self, lane: usize) -> Self {
        let simd = self.top_row.token();
        macro_rules! each {
            ($($field:ident),*) => { Self { $($field: self.$field[lane].simd_into(simd)),* } };
        }
        each!(
            backward,
            ordinal_base,
            first_row,
            row_rate,
            last_column,
            top_row,
            inset_u,
            inset_v,
            u_per_v,
            v_per_u,
            x_scale,
            x_origin,
            y_origin
        )
    }

    /// The fixed-point x and y of the crossings that the outline meets as the `ordinals`-th, counting from 1.
    #[inline(always)]
    fn crossing(&self, ordinals: i32x8<S>) -> (i32x8<S>, i32x8<S>) {
        // From the lower end that is the same number, or crossings + 1 − ordinal, as !n = −n − 1.
        let k = (ordinals ^ self.backward) + self.ordinal_base;

        // The rows of pixels k and k − 1, held to those from which the last pixel can still be reached.
        let fine_row = k * self.row_rate + self.first_row;
        let lowest = k - self.last_column;
        let row = (fine_row >> ROW_BITS).max(lowest).min(self.top_row);
        let row_before = ((fine_row - self.row_rate) >> ROW_BITS).max(lowest - 1).min(self.top_row);

        // The side that the two share. One of its two extents is zero.
        let (bottom, top) = (row.to_float::<f32x8<S>>(), (row_before + 1).to_float::<f32x8<S>>());
        let (left, right) = ((k - row).to_float::<f32x8<S>>(), (k - row_before).to_float::<f32x8<S>>());

        let u = (bottom - self.inset_v).mul_add(self.u_per_v, self.inset_u).max(left).min(right);
        let v = (left - self.inset_u).mul_add(self.v_per_u, self.inset_v).max(bottom).min(top);
        let x = u.mul_add(self.x_scale, WHOLE).to_bits().cast_signed() + self.x_origin;
        let y = v.mul_add(ONE as f32, WHOLE).to_bits().cast_signed() + self.y_origin;
        (x, y)
    }
}

/// The lanes in which `mask` holds, the lowest first.
#[inline(always)]
fn lanes<S: Simd>(mask: mask32x8<S>) -> impl Iterator<Item = usize> {
    crate::bits::ones(mask.to_bitmask()).map(|lane| lane % 8)
}

/// Each lane plus all before it.
#[inline(always)]
fn running_sum<S: Simd>(mut values: i32x8<S>) -> i32x8<S> {
    values += values.shift_elements_right::<1>(0);
    values += values.shift_elements_right::<2>(0);
    values + values.shift_elements_right::<4>(0)
}

/// Transposes four values of eight lines into the four values of each line.
#[inline(always)]
fn by_line<S: Simd>([a, b, c, d]: [i32x8<S>; 4]) -> [[i32; 4]; 8] {
    let (ac_early, ac_late) = a.interleave(c);
    let (bd_early, bd_late) = b.interleave(d);
    let (lines_01, lines_23) = ac_early.interleave(bd_early);
    let (lines_45, lines_67) = ac_late.interleave(bd_late);
    let mut lines = [[0; 4]; 8];
    for (two, vector) in lines.as_flattened_mut().chunks_exact_mut(8).zip([lines_01, lines_23, lines_45, lines_67]) {
        vector.store_slice(two);
    }
    lines
}

/// The most points that one line is cut into: it has up to five stretches, none longer than the window's two sides.
const MOST_PARTS: usize = 5 * (2 * vg_geom::MAX_SIDE as usize / PART_LENGTH + 2);

/// The length of a part, in pixels across plus pixels up. Its ends may add a crossing each.
const PART_LENGTH: usize = MOST_CROSSINGS - 8;

/// Lines that are cut to the window and to length, laid out like an [`Outline`] but left open.
struct Parts {
    xs: [f32; 2 * MOST_PARTS + Outline::PADDING],
    ys: [f32; 2 * MOST_PARTS + Outline::PADDING],
    len: usize,
}

impl Default for Parts {
    fn default() -> Self {
        Self { xs: [0.0; _], ys: [0.0; _], len: 0 }
    }
}

impl Parts {
    fn is_full(&self) -> bool {
        self.len >= MOST_PARTS
    }

    fn push(&mut self, point: Point) {
        self.xs[self.len] = point.x as f32;
        self.ys[self.len] = point.y as f32;
        self.len += 1;
    }

    fn push_line(&mut self, line: [f32; 4], window: &Rect) {
        let [x0, y0, x1, y1] = line.map(|value| f64::from(value.clamp(f32::MIN, f32::MAX)));
        let mut last = None::<Point>;
        clip_line(Point::new(x0, y0), Point::new(x1, y1), window, |to| {
            let from = last.replace(to);
            if from == Some(to) {
                return;
            }
            let from = from.unwrap_or(to);
            let count = ((to.x - from.x).abs() + (to.y - from.y).abs()) as usize / PART_LENGTH + 1;
            for done in 1..count {
                // A weighted sum, which the reversed line shares.
                let sum = from.to_vec2() * (count - done) as f64 + to.to_vec2() * done as f64;
                self.push((sum / count as f64).to_point());
            }
            self.push(to);
        });
        self.push(Point::new(f64::NAN, f64::NAN));
    }

    /// Empties the list, and returns what it held with padding.
    fn take(&mut self) -> (&[f32], &[f32]) {
        let len = core::mem::take(&mut self.len);
        self.xs[len..][..Outline::PADDING].fill(f32::NAN);
        self.ys[len..][..Outline::PADDING].fill(f32::NAN);
        (&self.xs[..len + Outline::PADDING], &self.ys[..len + Outline::PADDING])
    }
}

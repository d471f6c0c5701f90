//! Proves that no two lines of an outline meet, neighbours aside, and that its polygons nest so that the plane holds
//! only one step of winding. Most glyphs and icons are like that.
//!
//! Each eight lines form a group with a box around it. Only where two groups' boxes overlap are their lines' boxes
//! compared, and only where those do are the lines. Along a smooth curve that is nearly nowhere.
//!
//! Lines that come within rounding of each other count as meeting, so that the proof errs only by failing.

use crate::bits::ones;
use crate::buffer::Fallible;
use alloc::boxed::Box;
use core::ops::Range;
use fearless_simd::{f32x8, prelude::*};
use vg_geom::{Coordinates, Rect, memory};

/// The most points. Every group is compared with every other, which beyond this costs more than the proof saves.
const MOST_POINTS: usize = 1024;
const MOST_GROUPS: usize = MOST_POINTS / 8;

/// The most polygons, each of which costs a pass over all lines.
const MOST_POLYGONS: usize = 12;

/// What counts as rounding, as a share of the largest coordinate.
const ROUNDING: f32 = 2e-6;

/// Eight boxes. One around nothing has its least values above its greatest.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
struct Boxes {
    left: [f32; 8],
    bottom: [f32; 8],
    right: [f32; 8],
    top: [f32; 8],
}

impl Boxes {
    const EMPTY: Self = Self {
        left: [f32::INFINITY; 8],
        bottom: [f32::INFINITY; 8],
        right: [f32::NEG_INFINITY; 8],
        top: [f32::NEG_INFINITY; 8],
    };

    /// A bit for each box that overlaps the one in `lane` of `other`.
    #[inline(always)]
    fn overlapping<S: Simd>(&self, simd: S, other: &Self, lane: usize) -> u64 {
        let load = |values| f32x8::load_array_ref(simd, values);
        let lane = lane % 8;
        let across = load(&self.left).simd_le(other.right[lane]) & load(&self.right).simd_ge(other.left[lane]);
        let up = load(&self.bottom).simd_le(other.top[lane]) & load(&self.top).simd_ge(other.bottom[lane]);
        (across & up).to_bitmask()
    }
}

/// The proof's scratch memory.
#[derive(Clone, Debug)]
pub(crate) struct Prover {
    lines: Box<[Boxes]>,
    groups: Box<[Boxes]>,
}

impl Prover {
    pub(crate) fn new() -> Fallible<Self> {
        let empty = |count| memory::collect(core::iter::repeat_n(Boxes::EMPTY, count));
        Ok(Self { lines: empty(MOST_GROUPS)?.into(), groups: empty(MOST_GROUPS / 8)?.into() })
    }

    /// Whether the outline, which has these `bounds`, is known to hold one step of winding.
    #[inline(always)]
    pub(crate) fn is_disjoint<S: Simd>(&mut self, simd: S, outline: Coordinates<'_>, bounds: Rect) -> bool {
        if outline.len > MOST_POINTS {
            return false;
        }
        let largest = bounds.x0.abs().max(bounds.x1.abs()).max(bounds.y0.abs().max(bounds.y1.abs()));
        let mut lines = Lines { outline, margin: largest as f32 * ROUNDING, ends: [0; _], polygons: 0 };
        self.find_boxes(simd, &mut lines) && self.none_meet(simd, &lines) && lines.nest_in_one_step(simd)
    }

    /// Also finds the polygons, and tells whether they are few enough.
    #[inline(always)]
    fn find_boxes<S: Simd>(&mut self, simd: S, lines: &mut Lines<'_>) -> bool {
        for group in 0..lines.groups() {
            let [x0, y0, x1, y1] = lines.load(simd, group);
            let breaks = x0.is_nan().to_bitmask();
            for end in ones(breaks).map(|lane| group * 8 + lane).take_while(|&end| end < lines.outline.len) {
                let Some(slot) = lines.ends.get_mut(lines.polygons) else { return false };
                *slot = end as u16;
                lines.polygons += 1;
            }

            let is_missing = (x0 - x1).is_nan();
            let infinity = f32x8::splat(simd, f32::INFINITY);
            let left = is_missing.select(infinity, x0.min(x1) - lines.margin);
            let bottom = is_missing.select(infinity, y0.min(y1) - lines.margin);
            let right = is_missing.select(-infinity, x0.max(x1));
            let top = is_missing.select(-infinity, y0.max(y1));
            self.lines[group] = Boxes {
                left: left.to_array(),
                bottom: bottom.to_array(),
                right: right.to_array(),
                top: top.to_array(),
            };

            let groups = &mut self.groups[group / 8];
            if group % 8 == 0 {
                *groups = Boxes::EMPTY;
            }
            groups.left[group % 8] = left.reduce_min();
            groups.bottom[group % 8] = bottom.reduce_min();
            groups.right[group % 8] = right.reduce_max();
            groups.top[group % 8] = top.reduce_max();
        }
        true
    }

    #[inline(always)]
    fn none_meet<S: Simd>(&self, simd: S, lines: &Lines<'_>) -> bool {
        // Long lines side by side have boxes that all overlap, and then the proof is not worth its cost.
        let mut allowance = 16 + lines.outline.len / 2;
        for group in 0..lines.groups() {
            for eight in group / 8..lines.groups().div_ceil(8) {
                let near = self.groups[eight].overlapping(simd, &self.groups[group / 8], group);
                for other in ones(near).map(|lane| eight * 8 + lane).filter(|&other| other >= group) {
                    for pair in ones(self.near_pairs(simd, group, other)) {
                        if allowance == 0 || lines.meet(group * 8 + pair / 8, other * 8 + pair % 8) {
                            return false;
                        }
                        allowance -= 1;
                    }
                }
            }
        }
        true
    }

    /// Bit 8i + j tells whether the boxes of line i of `group` and line j of `other` overlap, where the second line
    /// comes at least two after the first.
    #[inline(always)]
    fn near_pairs<S: Simd>(&self, simd: S, group: usize, other: usize) -> u64 {
        const TWO_OR_MORE_APART: u64 = 0x0000_80c0_e0f0_f8fc;
        const LAST_AND_FIRST: u64 = 1 << 56;
        let (first, second) = (&self.lines[group], &self.lines[other]);
        let mut pairs = 0;
        if other == group {
            for lane in 0..6 {
                pairs |= second.overlapping(simd, first, lane) << (8 * lane);
            }
            return pairs & TWO_OR_MORE_APART;
        }
        for lane in ones(first.overlapping(simd, &self.groups[other / 8], other)) {
            pairs |= second.overlapping(simd, first, lane) << (8 * lane);
        }
        if other == group + 1 { pairs & !LAST_AND_FIRST } else { pairs }
    }
}

/// The lines of an outline. Line i leads from point i to point i + 1.
struct Lines<'a> {
    outline: Coordinates<'a>,
    margin: f32,
    /// The index of the NaN after each polygon.
    ends: [u16; MOST_POLYGONS],
    polygons: usize,
}

impl Lines<'_> {
    #[inline(always)]
    fn groups(&self) -> usize {
        self.outline.len.div_ceil(8)
    }

    /// The x and y of the starts of a group's lines, and of their ends.
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, group: usize) -> [f32x8<S>; 4] {
        let (xs, ys) = (&self.outline.xs[group * 8..][..9], &self.outline.ys[group * 8..][..9]);
        let load = |values: &[f32]| f32x8::from_slice(simd, &values[..8]);
        [load(xs), load(ys), load(&xs[1..]), load(&ys[1..])]
    }

    /// The lines of each polygon.
    #[inline(always)]
    fn polygons(&self) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        self.ends[..self.polygons].iter().map(move |&end| {
            let first = core::mem::replace(&mut start, usize::from(end) + 1);
            first..usize::from(end).saturating_sub(1)
        })
    }

    #[inline(always)]
    fn point(&self, index: usize) -> (f32, f32) {
        (self.outline.xs[index], self.outline.ys[index])
    }

    /// Whether a line is so short that the two around it are as good as neighbours.
    #[inline(always)]
    fn is_speck(&self, line: usize) -> bool {
        let (from, to) = (self.point(line), self.point(line + 1));
        (to.0 - from.0).abs() + (to.1 - from.1).abs() <= 16.0 * self.margin
    }

    /// Whether two lines whose boxes overlap have a point in common, other than as neighbours. `first` comes first.
    #[inline(always)]
    fn meet(&self, first: usize, second: usize) -> bool {
        if !(self.straddles(first, second) && self.straddles(second, first)) {
            return false;
        }
        let closes = |polygon: Range<usize>| {
            let is_last = second + 1 == polygon.end;
            let is_all_but_last = second + 2 == polygon.end && self.is_speck(second + 1);
            (first == polygon.start && (is_last || is_all_but_last))
                || (first == polygon.start + 1 && is_last && self.is_speck(polygon.start))
        };
        !(self.polygons().any(closes) || (second == first + 2 && self.is_speck(first + 1)))
    }

    /// Whether the ends of `other` are not clearly on one side of `line`.
    #[inline(always)]
    fn straddles(&self, line: usize, other: usize) -> bool {
        let (from, to) = (self.point(line), self.point(line + 1));
        let (run, rise) = (to.0 - from.0, to.1 - from.1);
        let side = |(x, y): (f32, f32)| run * (y - from.1) - rise * (x - from.0);
        let (start, end) = (side(self.point(other)), side(self.point(other + 1)));
        let clear = self.margin * (run.abs() + rise.abs());
        !((start > clear && end > clear) || (start < -clear && end < -clear))
    }

    /// Given that no lines meet: whether the windings on the two sides of all polygons span one step. They are the
    /// same all along a polygon, so one line of each will do.
    #[inline(always)]
    fn nest_in_one_step<S: Simd>(&self, simd: S) -> bool {
        if self.polygons == 1 {
            return true;
        }
        let mut least = 0;
        let mut most = 0;
        for mut polygon in self.polygons().filter(|lines| !lines.is_empty()) {
            let rise = |line: usize| self.point(line + 1).1 - self.point(line).1;
            let Some(line) = polygon.find(|&line| rise(line).abs() > 64.0 * self.margin) else { return false };
            let left = self.winding_left_of(simd, line);
            let right = left + if rise(line) > 0.0 { 1 } else { -1 };
            least = least.min(left).min(right);
            most = most.max(left).max(right);
        }
        most - least <= 1
    }

    /// The winding just to the left of the middle of `line`.
    #[inline(always)]
    fn winding_left_of<S: Simd>(&self, simd: S, line: usize) -> i32 {
        let (from, to) = (self.point(line), self.point(line + 1));
        let (x, y) = (from.0.midpoint(to.0), from.1.midpoint(to.1));
        let mut winding = 0;
        for group in 0..self.groups() {
            let [x0, y0, x1, y1] = self.load(simd, group);
            let turn = (x0 - x) * (y1 - y) - (y0 - y) * (x1 - x);
            let others = if group == line / 8 { !(1 << (line % 8)) } else { !0 };
            let upward = (y0.simd_le(y) & y1.simd_gt(y) & turn.simd_lt(0.0)).to_bitmask() & others;
            let downward = (y1.simd_le(y) & y0.simd_gt(y) & turn.simd_gt(0.0)).to_bitmask() & others;
            winding += upward.count_ones() as i32 - downward.count_ones() as i32;
        }
        winding
    }
}

//! Closed polygons, laid out for vector instructions.
//!
//! All x coordinates lie in one array and all y in another. A NaN ends each polygon, whose last point repeats its
//! first, so a line joins every two neighbours that are both numbers:
//!
//! ```text
//!  a  b  c  a  NaN  p  q  r  s  p  NaN │ NaN NaN …
//!  └─ triangle ─┘   └──── quad ─────┘  │ padding
//! ```
//!
//! The padding lets a reader load whole vectors at any point, and a writer store them.

use crate::{
    LineSink, Point, Rect,
    chords::{Chords, MOST_CHORDS},
};
use alloc::vec::Vec;
use kurbo::Affine;

/// Closed polygons in single precision, laid out for vector instructions: what a rasterizer takes.
///
/// Fill it through [`LineSink`]; open polylines are closed. An outline that received a number that is not finite,
/// or more than [`Self::MAX_POINTS`] points, has no bounds and draws nothing.
#[derive(Debug, Default)]
pub struct Outline {
    /// Both arrays are empty, or at least [`Self::PADDING`] longer than `len`. They only grow.
    xs: Vec<f32>,
    ys: Vec<f32>,
    len: usize,
    /// Where the polygon that is being written starts.
    start: usize,
    overflowed: bool,
}

/// The coordinates of an [`Outline`] whose polygons are all closed.
///
/// A line joins every two neighbours that are both numbers. A NaN follows each polygon, whose last point repeats its
/// first.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Coordinates<'a> {
    /// `len` values, and then [`Outline::PADDING`] NaNs.
    pub xs: &'a [f32],
    /// As many as `xs`.
    pub ys: &'a [f32],
    /// The number of points, with the NaN after each polygon.
    pub len: usize,
}

impl Outline {
    /// The most points that an outline holds.
    pub const MAX_POINTS: usize = 1 << 27;

    /// How many values can be read past the last point of [`Coordinates`].
    pub const PADDING: usize = 16;

    /// An empty outline.
    pub fn new() -> Self {
        Self::default()
    }

    /// Empties the outline and keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        self.len = 0;
        self.start = 0;
        self.overflowed = false;
    }

    /// The rectangle around all points, if there is anything to draw.
    #[inline]
    pub fn bounds(&self) -> Option<Rect> {
        let (x0, x1) = extremes(&self.xs[..self.len]);
        let (y0, y1) = extremes(&self.ys[..self.len]);
        let bounds = Rect::new(x0.into(), y0.into(), x1.into(), y1.into());
        (bounds.is_finite() && !self.overflowed).then_some(bounds)
    }

    /// Whether points were dropped because there were too many, or no memory for them.
    pub fn overflowed(&self) -> bool {
        self.overflowed
    }

    /// Every line, closing ones included.
    pub fn lines(&self) -> impl Iterator<Item = [Point; 2]> {
        let point = |index: usize| Point::new(self.xs[index].into(), self.ys[index].into());
        let neighbours = (1..self.len).map(move |index| [point(index - 1), point(index)]);
        let closing = self.needs_closing_line().then(|| [point(self.len - 1), point(self.start)]);
        neighbours.filter(|[from, to]| !from.x.is_nan() && !to.x.is_nan()).chain(closing)
    }

    /// The points as they are stored, unless there are none or the last polygon still waits for [`LineSink::close`].
    #[inline]
    pub fn coordinates(&self) -> Option<Coordinates<'_>> {
        let padded = self.len + Self::PADDING;
        let is_closed = self.len > 0 && self.start == self.len;
        is_closed.then(|| Coordinates { xs: &self.xs[..padded], ys: &self.ys[..padded], len: self.len })
    }

    /// Replaces this outline with a copy of `other`. If memory runs out, the copy has [`Self::overflowed`].
    pub fn copy_from(&mut self, other: &Self) {
        self.clear();
        if other.len > 0 && self.reserve(other.len) {
            let padded = other.len + Self::PADDING;
            self.xs[..padded].copy_from_slice(&other.xs[..padded]);
            self.ys[..padded].copy_from_slice(&other.ys[..padded]);
            self.len = other.len;
            self.start = other.start;
        }
        self.overflowed |= other.overflowed;
    }

    #[inline]
    fn needs_closing_line(&self) -> bool {
        let point = |index: usize| (self.xs[index], self.ys[index]);
        self.start < self.len && point(self.start) != point(self.len - 1)
    }

    #[inline(always)]
    fn push(&mut self, x: f32, y: f32) {
        if self.reserve(1) {
            self.xs[self.len] = x;
            self.ys[self.len] = y;
            self.len += 1;
        }
    }

    /// Makes room for `count` more points, and tells whether there is.
    #[inline(always)]
    fn reserve(&mut self, count: usize) -> bool {
        self.len + count + Self::PADDING <= self.xs.len() || self.grow(count)
    }

    #[cold]
    fn grow(&mut self, count: usize) -> bool {
        let needed = self.len + count;
        let size = needed.max(2 * self.len).min(Self::MAX_POINTS) + Self::PADDING;
        let more = size - self.xs.len();
        self.overflowed = self.overflowed
            || needed > Self::MAX_POINTS
            || self.ys.try_reserve_exact(more).is_err()
            || self.xs.try_reserve_exact(more).is_err();
        if !self.overflowed {
            self.xs.resize(size, f32::NAN);
            self.ys.resize(size, f32::NAN);
        }
        !self.overflowed
    }
}

/// A clone takes only the memory that its points need.
impl Clone for Outline {
    fn clone(&self) -> Self {
        let mut copy = Self::new();
        copy.copy_from(self);
        copy
    }
}

/// The least and the greatest of the values that are numbers; infinite if there are none.
#[inline]
fn extremes(values: &[f32]) -> (f32, f32) {
    values.iter().fold((f32::INFINITY, f32::NEG_INFINITY), |(least, most), &value| (least.min(value), most.max(value)))
}

/// A coordinate in single precision. NaN would pass for the end of a polygon, so it becomes infinity.
#[inline(always)]
fn single(value: f64) -> f32 {
    if value.is_nan() { f32::INFINITY } else { value as f32 }
}

impl LineSink for Outline {
    #[inline]
    fn move_to(&mut self, to: Point) {
        self.close();
        self.line_to(to);
    }

    #[inline(always)]
    fn line_to(&mut self, to: Point) {
        self.push(single(to.x), single(to.y));
    }

    #[inline]
    fn follow_points(&mut self, points: &[Point], transform: &Affine) {
        if !self.reserve(points.len()) {
            return;
        }
        let slots = self.xs[self.len..].iter_mut().zip(&mut self.ys[self.len..]);
        for ((x, y), &point) in slots.zip(points) {
            let placed = *transform * point;
            (*x, *y) = (single(placed.x), single(placed.y));
        }
        self.len += points.len();
    }

    #[inline(always)]
    fn follow_chords(&mut self, chords: &Chords) {
        // Whole vectors are stored. What they spill is overwritten, or falls in the padding.
        if !self.reserve(MOST_CHORDS) {
            return;
        }
        let count = chords.inner_count() % MOST_CHORDS;
        let xs = &mut self.xs[self.len..][..MOST_CHORDS];
        let ys = &mut self.ys[self.len..][..MOST_CHORDS];
        chords.write_inner_points(xs.as_chunks_mut().0, ys.as_chunks_mut().0);
        xs[count] = single(chords.end().x);
        ys[count] = single(chords.end().y);
        self.len += count + 1;
    }

    #[inline]
    fn close(&mut self) {
        if self.start == self.len {
            return;
        }
        if self.needs_closing_line() {
            self.push(self.xs[self.start], self.ys[self.start]);
        }
        self.push(f32::NAN, f32::NAN);
        self.start = self.len;
        self.xs[self.len..][..Self::PADDING].fill(f32::NAN);
        self.ys[self.len..][..Self::PADDING].fill(f32::NAN);
    }
}

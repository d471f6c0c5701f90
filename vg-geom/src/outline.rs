use crate::{LineSink, Point, Rect};
use alloc::vec::Vec;

/// Closed polygons in single precision, laid out for vector instructions: what a rasterizer takes.
///
/// Fill it through [`LineSink`]; open polylines are closed. An outline that received a number that is not finite,
/// or more than [`Self::MAX_POINTS`] points, has no bounds and draws nothing.
#[derive(Clone, Debug)]
pub struct Outline {
    // Runs of points, each followed by a NaN. A line joins every two neighbours that are both numbers.
    xs: Vec<f32>,
    ys: Vec<f32>,
    /// Where the run that is being written starts.
    run: usize,
    min: [f32; 2],
    max: [f32; 2],
    finite: bool,
    overflowed: bool,
}

impl Default for Outline {
    fn default() -> Self {
        let (min, max) = ([f32::INFINITY; 2], [f32::NEG_INFINITY; 2]);
        Self { xs: Vec::new(), ys: Vec::new(), run: 0, min, max, finite: true, overflowed: false }
    }
}

impl Outline {
    /// The most points that an outline holds.
    pub const MAX_POINTS: usize = 1 << 27;

    /// An empty outline.
    pub fn new() -> Self {
        Self::default()
    }

    /// Empties the outline and keeps its memory.
    pub fn clear(&mut self) {
        let (mut xs, mut ys) = (core::mem::take(&mut self.xs), core::mem::take(&mut self.ys));
        xs.clear();
        ys.clear();
        *self = Self { xs, ys, ..Self::default() };
    }

    /// The rectangle around all points, if there is anything to draw.
    #[inline]
    pub fn bounds(&self) -> Option<Rect> {
        let ([x0, y0], [x1, y1]) = (self.min.map(f64::from), self.max.map(f64::from));
        (self.finite && !self.overflowed && x0 <= x1).then_some(Rect::new(x0, y0, x1, y1))
    }

    /// Whether points were dropped because there were too many, or no memory for them.
    pub fn overflowed(&self) -> bool {
        self.overflowed
    }

    /// Every line, closing ones included.
    pub fn lines(&self) -> impl Iterator<Item = [Point; 2]> {
        let point = |i: usize| Point::new(self.xs[i].into(), self.ys[i].into());
        let closing = self.open_line().map(|ends| ends.map(|[x, y]| Point::new(x.into(), y.into())));
        (1..self.xs.len()).map(move |i| [point(i - 1), point(i)]).filter(|l| !(l[0].x + l[1].x).is_nan()).chain(closing)
    }

    /// The line that would close the polyline that is being written.
    #[doc(hidden)]
    #[inline]
    pub fn open_line(&self) -> Option<[[f32; 2]; 2]> {
        let start = [*self.xs.get(self.run)?, self.ys[self.run]];
        let end = [*self.xs.last()?, *self.ys.last()?];
        (start != end).then_some([end, start])
    }

    /// All x and all y, with a NaN after each finished run.
    #[doc(hidden)]
    #[inline]
    pub fn coordinates(&self) -> [&[f32]; 2] {
        [&self.xs, &self.ys]
    }

    /// Extends the current run.
    #[doc(hidden)]
    #[inline]
    pub fn push(&mut self, x: f32, y: f32) {
        for (axis, value) in [x, y].into_iter().enumerate() {
            self.min[axis] = if value < self.min[axis] { value } else { self.min[axis] };
            self.max[axis] = if value > self.max[axis] { value } else { self.max[axis] };
        }
        self.finite &= (x + y).is_finite();
        self.append(x, y);
    }

    /// Ends the current run without closing it. The caller sees to it that the runs add up to closed polygons.
    #[doc(hidden)]
    #[inline]
    pub fn end_run(&mut self) {
        if self.run < self.xs.len() {
            self.append(f32::NAN, f32::NAN);
            self.run = self.xs.len();
        }
    }

    #[inline]
    fn append(&mut self, x: f32, y: f32) {
        if self.xs.len() < self.xs.capacity() || self.grow() {
            self.xs.push(x);
            self.ys.push(y);
        }
    }

    #[cold]
    fn grow(&mut self) -> bool {
        let more = self.xs.len().max(64).min(Self::MAX_POINTS.saturating_sub(self.xs.len()));
        self.overflowed = self.overflowed
            || more == 0
            || self.ys.try_reserve_exact(more).is_err()
            || self.xs.try_reserve_exact(more).is_err();
        !self.overflowed
    }
}

impl LineSink for Outline {
    #[inline]
    fn move_to(&mut self, to: Point) {
        self.close();
        self.line_to(to);
    }

    #[inline]
    fn line_to(&mut self, to: Point) {
        self.push(to.x as f32, to.y as f32);
    }

    #[inline]
    fn close(&mut self) {
        if let Some([_, [x, y]]) = self.open_line() {
            self.append(x, y);
        }
        self.end_run();
    }
}

//! A path's storage, and building and reading it.
//!
//! The verbs, the points and the conics' weights lie in three lists, and each verb takes what it needs from the other
//! two. No segment stores its start, which is the point before:
//!
//! ```text
//!  verbs    Move  Line  Conic   Cubic      Close
//!  points   p0    p1    p2 p3   p4 p5 p6
//!  weights              w0
//! ```

mod bounds;
mod convert;
mod fallible;

use crate::memory::{Fallible, reserve};
use crate::{Arc, Element, Point, Rect, Transform};
use alloc::vec::Vec;
use core::hint::black_box;

/// An [`Element`] without its numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verb {
    Move,
    Line,
    Conic,
    Cubic,
    Close,
}

impl Verb {
    /// How many points it adds to a path.
    #[inline]
    fn points(self) -> usize {
        match self {
            Self::Close => 0,
            Self::Move | Self::Line => 1,
            Self::Conic => 2,
            Self::Cubic => 3,
        }
    }
}

/// Subpaths of lines, Bézier curves and elliptical arcs. One that does not begin with a move begins at the origin.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Path {
    /// The first, if there is one, is a move.
    verbs: Vec<Verb>,
    points: Vec<Point>,
    weights: Vec<f64>,
    /// Where the last subpath starts.
    start: Point,
    /// Where the next segment starts.
    current: Point,
}

impl Path {
    /// An empty path.
    pub fn new() -> Self {
        Self::default()
    }

    /// Removes all elements and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.verbs.clear();
        self.points.clear();
        self.weights.clear();
        self.start = Point::ZERO;
        self.current = Point::ZERO;
    }

    /// The bytes that the path has allocated.
    #[inline]
    pub fn memory(&self) -> usize {
        self.verbs.capacity() * size_of::<Verb>()
            + self.points.capacity() * size_of::<Point>()
            + self.weights.capacity() * size_of::<f64>()
    }

    /// Brings the start of the path into the processor's cache.
    #[doc(hidden)]
    #[inline]
    pub fn prefetch(&self) {
        const POINTS_PER_CACHE_LINE: usize = 64 / size_of::<Point>();
        // Two kilobytes: the processor follows a longer run by itself.
        const MOST_CACHE_LINES: usize = 32;
        // Safe Rust has no prefetch instruction, so these are loads that the optimiser may not drop.
        black_box(self.verbs.first().copied());
        for point in self.points.iter().step_by(POINTS_PER_CACHE_LINE).take(MOST_CACHE_LINES) {
            black_box(point.x);
        }
    }

    /// Fills an empty path at once. Each conic is a quadratic, and `coordinates` holds the x and y of all points.
    /// Returns `false`, with the path still empty, if a verb is missing or the first is not a move.
    #[inline]
    pub(crate) fn set_verbs(
        &mut self,
        verbs: impl ExactSizeIterator<Item = Option<Verb>>,
        coordinates: &[f32],
    ) -> Fallible<bool> {
        debug_assert!(self.is_empty());
        reserve(&mut self.verbs, verbs.len())?;
        let mut is_complete = true;
        let mut conics = 0;
        self.verbs.extend(verbs.map(|verb| {
            is_complete &= verb.is_some();
            conics += usize::from(verb == Some(Verb::Conic));
            verb.unwrap_or(Verb::Close)
        }));
        if !is_complete || self.verbs.first() != Some(&Verb::Move) {
            self.verbs.clear();
            return Ok(false);
        }
        let room = reserve(&mut self.points, coordinates.len() / 2).and(reserve(&mut self.weights, conics));
        // Verbs without their points would be no path.
        room.inspect_err(|_| self.verbs.clear())?;
        self.points.extend(coordinates.as_chunks().0.iter().map(|&[x, y]| Point::new(x.into(), y.into())));
        self.weights.resize(conics, 1.0);
        debug_assert_eq!(self.points.len(), self.verbs.iter().map(|verb| verb.points()).sum::<usize>());

        let last_subpath = self.verbs.iter().rev().take_while(|&&verb| verb != Verb::Move);
        let since_move: usize = last_subpath.map(|verb| verb.points()).sum();
        let last = self.points.len() - 1;
        self.start = self.points[last - since_move];
        self.current = if self.verbs.last() == Some(&Verb::Close) { self.start } else { self.points[last] };
        Ok(true)
    }

    /// Appends one element.
    #[inline]
    pub fn push(&mut self, element: Element) -> &mut Self {
        if self.verbs.is_empty() && !matches!(element, Element::MoveTo(_)) {
            // Written out, so that the start moves with the rest under a transform.
            self.verbs.push(Verb::Move);
            self.points.push(Point::ZERO);
        }
        let (verb, end) = match element {
            Element::MoveTo(a) => {
                self.start = a;
                (Verb::Move, a)
            }
            Element::LineTo(a) => (Verb::Line, a),
            Element::ConicTo(a, b, weight) => {
                self.points.push(a);
                self.weights.push(weight);
                (Verb::Conic, b)
            }
            Element::CubicTo(a, b, c) => {
                self.points.extend([a, b]);
                (Verb::Cubic, c)
            }
            Element::Close => (Verb::Close, self.start),
        };
        if verb != Verb::Close {
            self.points.push(end);
        }
        self.verbs.push(verb);
        self.current = end;
        self
    }

    /// Starts a subpath at `to`.
    pub fn move_to(&mut self, to: impl Into<Point>) -> &mut Self {
        self.push(Element::MoveTo(to.into()))
    }

    /// Appends a line.
    pub fn line_to(&mut self, to: impl Into<Point>) -> &mut Self {
        self.push(Element::LineTo(to.into()))
    }

    /// Appends a quadratic Bézier curve.
    pub fn quad_to<P: Into<Point>>(&mut self, control: P, to: P) -> &mut Self {
        self.push(Element::ConicTo(control.into(), to.into(), 1.0))
    }

    /// Appends a cubic Bézier curve.
    pub fn cubic_to<P: Into<Point>>(&mut self, first: P, second: P, to: P) -> &mut Self {
        self.push(Element::CubicTo(first.into(), second.into(), to.into()))
    }

    /// Appends an elliptical arc, which is kept exactly, as conics.
    pub fn arc_to(&mut self, arc: Arc, to: impl Into<Point>) -> &mut Self {
        arc.elements(self.current, to.into(), |element| _ = self.push(element));
        self
    }

    /// Closes the current subpath.
    pub fn close(&mut self) -> &mut Self {
        self.push(Element::Close)
    }

    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.verbs.len()
    }

    /// Whether the path has no elements.
    pub fn is_empty(&self) -> bool {
        self.verbs.is_empty()
    }

    /// The elements in order.
    #[inline]
    pub fn elements(&self) -> Elements<'_> {
        Elements { verbs: self.verbs.iter(), points: &self.points, weights: self.weights.iter() }
    }

    /// A copy with `transform` applied.
    pub fn transformed<A, B>(&self, transform: &Transform<A, B>) -> Self {
        let affine = crate::to_affine(transform);
        self.elements().map(|element| element.map(|p| affine * p)).collect()
    }
}

/// The smallest rectangle around `first` and `rest`. A NaN among the rest is passed over.
#[inline]
pub(crate) fn hull(first: Point, rest: &[Point]) -> Rect {
    // Comparisons compile to single instructions, which `f64::min` does not.
    let min = |a: f64, b: f64| if b < a { b } else { a };
    let max = |a: f64, b: f64| if b > a { b } else { a };
    let grow = |r: Rect, p: &Point| Rect::new(min(r.x0, p.x), min(r.y0, p.y), max(r.x1, p.x), max(r.y1, p.y));
    rest.iter().fold(Rect::new(first.x, first.y, first.x, first.y), grow)
}

/// The elements of a [`Path`].
#[derive(Clone, Debug)]
pub struct Elements<'a> {
    verbs: core::slice::Iter<'a, Verb>,
    points: &'a [Point],
    weights: core::slice::Iter<'a, f64>,
}

impl Elements<'_> {
    #[inline]
    fn take_points<const N: usize>(&mut self) -> Option<[Point; N]> {
        let (taken, rest) = self.points.split_first_chunk()?;
        self.points = rest;
        Some(*taken)
    }
}

impl Iterator for Elements<'_> {
    type Item = Element;

    #[inline]
    fn next(&mut self) -> Option<Element> {
        match self.verbs.next()? {
            Verb::Move => self.take_points().map(|[a]| Element::MoveTo(a)),
            Verb::Line => self.take_points().map(|[a]| Element::LineTo(a)),
            Verb::Conic => self.take_points().zip(self.weights.next()).map(|([a, b], &w)| Element::ConicTo(a, b, w)),
            Verb::Cubic => self.take_points().map(|[a, b, c]| Element::CubicTo(a, b, c)),
            Verb::Close => Some(Element::Close),
        }
    }
}

impl<'a> IntoIterator for &'a Path {
    type Item = Element;
    type IntoIter = Elements<'a>;

    #[inline]
    fn into_iter(self) -> Elements<'a> {
        self.elements()
    }
}

impl<E: Into<Element>> Extend<E> for Path {
    fn extend<I: IntoIterator<Item = E>>(&mut self, elements: I) {
        for element in elements {
            self.push(element.into());
        }
    }
}

impl<E: Into<Element>> FromIterator<E> for Path {
    fn from_iter<I: IntoIterator<Item = E>>(elements: I) -> Self {
        let mut path = Self::new();
        path.extend(elements);
        path
    }
}

use crate::{Arc, LineSink, Point, Rect, Segment, Step, Transform, Vec2, in_range, steps};
use alloc::vec::Vec;
use kurbo::{BezPath, PathEl};

/// One drawing command of a path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Element {
    /// Starts a subpath.
    MoveTo(Point),
    /// A straight line.
    LineTo(Point),
    /// A rational quadratic: control point, end point and the control point's weight, which is positive.
    /// A weight of 1 gives a quadratic Bézier curve and a smaller one an exact arc of an ellipse.
    ConicTo(Point, Point, f64),
    /// A cubic Bézier curve.
    CubicTo(Point, Point, Point),
    /// Returns to the subpath's start and ends it.
    Close,
}

impl Element {
    /// The element with each of its points mapped.
    #[inline]
    pub fn map(self, mut f: impl FnMut(Point) -> Point) -> Self {
        match self {
            Self::MoveTo(a) => Self::MoveTo(f(a)),
            Self::LineTo(a) => Self::LineTo(f(a)),
            Self::ConicTo(a, b, weight) => Self::ConicTo(f(a), f(b), weight),
            Self::CubicTo(a, b, c) => Self::CubicTo(f(a), f(b), f(c)),
            Self::Close => Self::Close,
        }
    }
}

impl From<PathEl> for Element {
    #[inline]
    fn from(element: PathEl) -> Self {
        match element {
            PathEl::MoveTo(a) => Self::MoveTo(a),
            PathEl::LineTo(a) => Self::LineTo(a),
            PathEl::QuadTo(a, b) => Self::ConicTo(a, b, 1.0),
            PathEl::CurveTo(a, b, c) => Self::CubicTo(a, b, c),
            PathEl::ClosePath => Self::Close,
        }
    }
}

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
    verbs: Vec<Verb>,
    points: Vec<Point>,
    weights: Vec<f64>,
    start: Point,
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
        // Four points fill a cache line.
        core::hint::black_box(self.verbs.first().copied());
        self.points.iter().step_by(4).take(32).for_each(|point| _ = core::hint::black_box(point.x));
    }

    pub(crate) fn reserve(&mut self, elements: usize, points: usize) {
        self.verbs.reserve(elements);
        self.points.reserve(points);
    }

    /// Fills an empty path at once. Each conic is a quadratic, and `coordinates` holds the x and y of all points.
    /// Returns `false`, with the path still empty, if a verb is missing or the first is not a move.
    #[inline]
    pub(crate) fn set_verbs(&mut self, verbs: impl Iterator<Item = Option<Verb>>, coordinates: &[f32]) -> bool {
        debug_assert!(self.is_empty());
        let mut is_complete = true;
        let mut conics = 0;
        self.verbs.extend(verbs.map(|verb| {
            is_complete &= verb.is_some();
            conics += usize::from(verb == Some(Verb::Conic));
            verb.unwrap_or(Verb::Close)
        }));
        if !is_complete || self.verbs.first() != Some(&Verb::Move) {
            self.verbs.clear();
            return false;
        }
        self.points.extend(coordinates.as_chunks().0.iter().map(|&[x, y]| Point::new(x.into(), y.into())));
        self.weights.resize(conics, 1.0);

        let last_subpath = self.verbs.iter().rev().take_while(|&&verb| verb != Verb::Move);
        let since_move: usize = last_subpath.map(|verb| verb.points()).sum();
        let last = self.points.len() - 1;
        self.start = self.points[last - since_move];
        self.current = if self.verbs.last() == Some(&Verb::Close) { self.start } else { self.points[last] };
        true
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

    /// Whether every number is finite and within the range of `f32`, and every weight positive.
    pub fn is_finite(&self) -> bool {
        self.points.iter().fold(true, |ok, p| ok & in_range(p.x) & in_range(p.y)) && self.has_finite_weights()
    }

    /// [`Self::control_bounds`] if the path [is finite](Self::is_finite), for the price of one.
    #[doc(hidden)]
    #[inline]
    pub fn finite_control_bounds(&self) -> Option<Rect> {
        // A comparison passes over NaN, but a sum does not.
        let sum = self.points.iter().fold(Vec2::ZERO, |sum, point| sum + point.to_vec2());
        let Rect { x0, y0, x1, y1 } = self.control_bounds()?;
        let is_finite = in_range(x0) & in_range(y0) & in_range(x1) & in_range(y1) & !sum.is_nan();
        (is_finite && self.has_finite_weights()).then_some(Rect { x0, y0, x1, y1 })
    }

    #[inline]
    fn has_finite_weights(&self) -> bool {
        self.weights.iter().all(|&weight| weight > 0.0 && in_range(weight))
    }

    /// A copy with `transform` applied.
    pub fn transformed<A, B>(&self, transform: &Transform<A, B>) -> Self {
        let affine = crate::to_affine(transform);
        self.elements().map(|element| element.map(|p| affine * p)).collect()
    }

    /// The smallest rectangle around the path, lone moves included, or `None` if it is empty.
    pub fn bounds(&self) -> Option<Rect> {
        let of_step = |step| match step {
            Step::Begin(p) => Some(Rect::from_points(p, p)),
            Step::Segment(segment) => Some(segment.bounds()),
            Step::End { .. } => None,
        };
        let mut all: Option<Rect> = None;
        steps(self, |step| all = of_step(step).map(|r| all.map_or(r, |all| all.union(r))).or(all));
        all
    }

    /// A rectangle around all control points: looser than [`Self::bounds`], but quicker.
    #[inline]
    pub fn control_bounds(&self) -> Option<Rect> {
        self.points.split_first().map(|(&first, rest)| hull(first, rest))
    }

    /// The rectangle that a fill of this path covers, if the path is one with its sides on the axes.
    #[inline]
    pub fn as_rect(&self) -> Option<Rect> {
        use Verb::{Close, Line, Move};
        let [Move, Line, Line, Line, ref rest @ ..] = self.verbs[..] else { return None };
        let &[a, b, c, d] = self.points.first_chunk()?;
        let ends = matches!(rest, [] | [Close]) || matches!(rest, [Line] | [Line, Close]) && self.points[4] == a;
        let upright = |b: Point, d: Point| b == Point::new(c.x, a.y) && d == Point::new(a.x, c.y);
        (ends && (upright(b, d) || upright(d, b))).then(|| Rect::from_points(a, c))
    }

    /// The path in kurbo's form, where arcs become cubics that stay within `tolerance` of them.
    pub fn to_kurbo(&self, tolerance: f64) -> BezPath {
        let mut out = BezPath::new();
        steps(self, |step| match step {
            Step::Begin(p) => out.move_to(p),
            Step::Segment(Segment::Line([_, b])) => out.line_to(b),
            Step::Segment(Segment::Conic([_, b, c], 1.0)) => out.quad_to(b, c),
            Step::Segment(curve) => curve.cubics(tolerance, 12, &mut |[_, b, c, d]| out.curve_to(b, c, d)),
            Step::End { closed: true } => out.close_path(),
            Step::End { closed: false } => {}
        });
        out
    }
}

#[inline]
pub(crate) fn hull(first: Point, rest: &[Point]) -> Rect {
    // Comparisons compile to single instructions, which `f64::min` does not.
    let (min, max) = (|a: f64, b: f64| if b < a { b } else { a }, |a: f64, b: f64| if b > a { b } else { a });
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
        elements.into_iter().for_each(|element| _ = self.push(element.into()));
    }
}

impl<E: Into<Element>> FromIterator<E> for Path {
    fn from_iter<I: IntoIterator<Item = E>>(elements: I) -> Self {
        let mut path = Self::new();
        path.extend(elements);
        path
    }
}

impl From<&BezPath> for Path {
    fn from(path: &BezPath) -> Self {
        path.iter().collect()
    }
}

impl From<BezPath> for Path {
    fn from(path: BezPath) -> Self {
        Self::from(&path)
    }
}

impl LineSink for Path {
    fn move_to(&mut self, to: Point) {
        self.push(Element::MoveTo(to));
    }

    fn line_to(&mut self, to: Point) {
        self.push(Element::LineTo(to));
    }

    fn close(&mut self) {
        self.push(Element::Close);
    }
}

//! Flattening: each curve is halved until [equal steps](crate::chords) suit it, and then replaced by their chords.

use crate::chords::{Chords, MOST_CHORDS};
use crate::{ClippedSink, Element, LineSink, Point, Rect, Segment, Transform, passage};
use kurbo::Affine;

/// How geometry will be seen: where it lands, how closely it must be followed and which part matters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// Applied to all output.
    pub transform: Affine,
    /// The farthest that output may stray from the exact geometry, measured after the transform.
    pub tolerance: f64,
    /// If set, output is closed, stays inside this rectangle and fills the same there. Nothing outside costs time.
    pub clip: Option<Rect>,
    /// If set, the lines that stand for a curve err to both sides of it, so that the area is right. Otherwise their
    /// ends lie on it, and a round shape comes out a little small.
    pub balanced: bool,
}

impl View {
    /// No transform and no clip.
    pub fn new(tolerance: f64) -> Self {
        Self { transform: Affine::IDENTITY, tolerance, clip: None, balanced: false }
    }

    /// Sets [`Self::transform`].
    pub fn with_transform<A, B>(self, transform: Transform<A, B>) -> Self {
        Self { transform: crate::to_affine(&transform), ..self }
    }

    /// Sets [`Self::clip`].
    pub fn with_clip(self, clip: Rect) -> Self {
        Self { clip: Some(clip), ..self }
    }

    /// Sets [`Self::balanced`].
    pub fn with_balance(self, balanced: bool) -> Self {
        Self { balanced, ..self }
    }

    /// How often a curve may be halved. Under a clip few halves survive, and 160 halvings bring any finite curve
    /// down to size; without one all survive, so a curve ends at about 130,000 lines whatever the tolerance.
    #[doc(hidden)]
    pub fn depth(&self) -> u32 {
        if self.clip.is_some() { 160 } else { 12 }
    }

    /// A rectangle of the path's own space that holds all that can be seen, and `margin` more on each side.
    #[doc(hidden)]
    pub fn window(&self, margin: f64) -> Option<Rect> {
        let window = self.transform.inverse().transform_rect_bbox(self.clip?).inflate(margin, margin);
        window.is_finite().then_some(window)
    }

    /// The tolerance, raised to where the work under a clip is bounded too.
    #[doc(hidden)]
    #[inline]
    pub fn usable_tolerance(&self) -> f64 {
        self.tolerance.max(self.clip.map_or(0.0, |clip| clip.size().max_side() * 1e-10)).max(1e-100)
    }
}

/// Beyond this distance a transform's rounding error nears a ten-thousandth of a pixel.
const FAR: f64 = 1e11;

/// Replaces curves with lines that stay within the view's tolerance.
///
/// A segment and its reverse give the same points bit for bit, so shapes that share an edge leave no gap.
/// Numbers that are not finite give unspecified points, but no panic.
pub fn flatten(path: impl IntoIterator<Item: Into<Element>>, view: &View, sink: &mut impl LineSink) {
    let view = View { tolerance: view.usable_tolerance(), ..*view };
    match view.clip {
        Some(clip) => Flattener::<_, true>::new(view, &mut ClippedSink::new(sink, clip)).run(path),
        None => Flattener::<_, false>::new(view, sink).run(path),
    }
}

/// A point of the path, and where the transform puts it.
#[derive(Clone, Copy)]
struct Vertex {
    own: Point,
    placed: Point,
}

impl Vertex {
    fn is_far(&self) -> bool {
        self.placed.x.abs() + self.placed.y.abs() > FAR
    }
}

/// `CLIPPED` tells whether the view has a clip, which keeps that work out of the other loop.
struct Flattener<'a, S, const CLIPPED: bool> {
    view: View,
    sink: &'a mut S,
}

impl<'a, S: LineSink, const CLIPPED: bool> Flattener<'a, S, CLIPPED> {
    fn new(view: View, sink: &'a mut S) -> Self {
        Self { view, sink }
    }

    fn run(&mut self, path: impl IntoIterator<Item: Into<Element>>) {
        let transform = self.view.transform;
        let vertex = |own: Point| Vertex { own, placed: transform * own };
        let mut start = vertex(Point::ZERO);
        let mut at = start;
        let mut is_open = false;
        for element in path {
            let element = element.into();
            if !is_open && !matches!(element, Element::MoveTo(_) | Element::Close) {
                self.sink.move_to(at.placed);
                is_open = true;
            }
            let from = at;
            match element {
                Element::MoveTo(to) => {
                    if is_open && CLIPPED {
                        self.close(from, start);
                    }
                    start = vertex(to);
                    at = start;
                    self.sink.move_to(at.placed);
                    is_open = true;
                }
                Element::LineTo(to) => {
                    at = vertex(to);
                    self.line(from, at);
                }
                Element::ConicTo(control, to, weight) => {
                    at = vertex(to);
                    self.curve(&Segment::Conic([from.placed, transform * control, at.placed], weight));
                }
                Element::CubicTo(first, second, to) => {
                    at = vertex(to);
                    self.curve(&Segment::Cubic([from.placed, transform * first, transform * second, at.placed]));
                }
                Element::Close if is_open => {
                    self.close(from, start);
                    at = start;
                    is_open = false;
                }
                Element::Close => {}
            }
        }
        if is_open && CLIPPED {
            self.close(at, start);
        }
    }

    #[inline]
    fn close(&mut self, at: Vertex, start: Vertex) {
        self.line(at, start);
        self.sink.close();
    }

    #[inline(always)]
    fn line(&mut self, from: Vertex, to: Vertex) {
        if from.own != to.own {
            if CLIPPED && from.is_far() && to.is_far() {
                self.pin(from.own, to.own);
            }
            self.sink.line_to(to.placed);
        }
    }

    /// Pins a line where it passes through the view, since the transform has rounded both its ends too coarsely.
    #[cold]
    fn pin(&mut self, from: Point, to: Point) {
        if let Some(window) = self.view.window(0.0) {
            passage(from, to, &window).for_each(|p| self.sink.line_to(self.view.transform * p));
        }
    }

    #[inline(always)]
    fn curve(&mut self, curve: &Segment) {
        match self.chords(curve) {
            Some(chords) => self.sink.follow_chords(&chords),
            None => self.hard_curve(curve, self.view.depth()),
        }
    }

    /// `None` if the curve needs too many, or is an arc for which a cubic cannot stand in.
    #[inline(always)]
    fn chords(&self, curve: &Segment) -> Option<Chords> {
        let View { tolerance, balanced, .. } = self.view;
        let (cubic, error) = curve.as_cubic();
        // Chords that are not balanced promise to end on the curve itself.
        let allowed = if balanced { tolerance / 8.0 } else { 0.0 };
        if error <= allowed { Chords::new(cubic, tolerance - error, balanced) } else { None }
    }

    /// Flattens a curve that has no [`Self::chords`]. It may be halved `depth` more times.
    #[inline(always)]
    fn hard_curve(&mut self, curve: &Segment, depth: u32) {
        if !self.follow_whole(curve, depth) {
            self.follow_halves(curve, depth - 1);
        }
    }

    /// The recursion may go 160 deep, so all its work is kept out of line and its frame holds little but the halves.
    #[inline(never)]
    fn follow_halves(&mut self, curve: &Segment, depth: u32) {
        for half in &curve.halves() {
            if !self.follow_chords(half) {
                self.hard_curve(half, depth);
            }
        }
    }

    /// Returns `false`, having done nothing, if the curve has no [`Self::chords`].
    #[inline(never)]
    fn follow_chords(&mut self, curve: &Segment) -> bool {
        let Some(chords) = self.chords(curve) else { return false };
        self.sink.follow_chords(&chords);
        true
    }

    /// Returns `false`, having done nothing, if the curve must be halved and `depth` allows that.
    #[inline(never)]
    fn follow_whole(&mut self, curve: &Segment, depth: u32) -> bool {
        let steps = curve.steps_for(self.view.tolerance);
        if steps < MOST_CHORDS as f64 && !self.view.balanced {
            self.step_along(curve, steps as usize + 1);
            return true;
        }
        let hull = curve.control_bounds();
        // Once rounding errors dwarf the curve, halving no longer straightens it.
        let is_resolved = hull.is_finite() && hull.size().max_side() > hull.origin().to_vec2().hypot() * 1e-13;
        if !is_resolved || self.view.clip.is_some_and(|clip| !clip.overlaps(hull)) {
            self.sink.line_to(curve.end());
            return true;
        }
        if depth == 0 {
            self.step_along(curve, MOST_CHORDS);
        }
        depth == 0
    }

    /// Joins points of the curve itself, `count` equal steps apart.
    fn step_along(&mut self, curve: &Segment, count: usize) {
        let step = 1.0 / count as f64;
        for done in 1..count {
            self.sink.line_to(curve.blend((count - done) as f64 * step, done as f64 * step));
        }
        self.sink.line_to(curve.end());
    }
}

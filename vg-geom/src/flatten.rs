use crate::{ClippedSink, Element, LineSink, Point, Rect, Segment, Step, Transform, passage, steps};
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
}

impl View {
    /// No transform and no clip.
    pub fn new(tolerance: f64) -> Self {
        Self { transform: Affine::IDENTITY, tolerance, clip: None }
    }

    /// Sets [`Self::transform`].
    pub fn with_transform<A, B>(self, transform: Transform<A, B>) -> Self {
        Self { transform: crate::to_affine(&transform), ..self }
    }

    /// Sets [`Self::clip`].
    pub fn with_clip(self, clip: Rect) -> Self {
        Self { clip: Some(clip), ..self }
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
    pub fn usable_tolerance(&self) -> f64 {
        self.tolerance.max(self.clip.map_or(0.0, |clip| clip.size().max_side() * 1e-10)).max(1e-100)
    }
}

/// Above this many steps a curve is halved, so that each part gets the steps that its own bend needs.
const MOST_STEPS: f64 = 32.0;

/// Beyond this distance a transform's rounding error nears a ten-thousandth of a pixel.
const FAR: f64 = 1e11;

/// Replaces curves with lines that stay within the view's tolerance.
///
/// A segment and its reverse give the same points bit for bit, so shapes that share an edge leave no gap.
/// Numbers that are not finite give unspecified points, but no panic.
pub fn flatten(path: impl IntoIterator<Item: Into<Element>>, view: &View, sink: &mut impl LineSink) {
    match view.clip {
        Some(clip) => flatten_into(path, view, &mut ClippedSink::new(sink, clip)),
        None => flatten_into(path, view, sink),
    }
}

fn flatten_into(path: impl IntoIterator<Item: Into<Element>>, view: &View, sink: &mut impl LineSink) {
    let view = View { tolerance: view.usable_tolerance(), ..*view };
    let place = |p: Point| view.transform * p;
    let (mut start, mut at, mut was_far) = (Point::ZERO, Point::ZERO, false);
    let is_far = |p: Point| p.x.abs() + p.y.abs() > FAR;
    steps(path, |step| {
        let to = match step {
            Step::Begin(p) => {
                (start, at, was_far) = (p, p, is_far(place(p)));
                return sink.move_to(place(p));
            }
            Step::Segment(Segment::Line([_, to])) => to,
            Step::Segment(segment) => {
                let placed = match segment {
                    Segment::Line([a, b]) => Segment::Line([place(a), place(b)]),
                    Segment::Conic([a, b, c], weight) => Segment::Conic([place(a), place(b), place(c)], weight),
                    Segment::Cubic([a, b, c, d]) => Segment::Cubic([place(a), place(b), place(c), place(d)]),
                };
                (at, was_far) = (segment.end(), is_far(placed.end()));
                return curve(&placed, &view, view.depth(), sink);
            }
            Step::End { closed: false } if view.clip.is_none() => return,
            Step::End { .. } => start,
        };
        if to != at {
            let placed = place(to);
            if core::mem::replace(&mut was_far, is_far(placed)) & was_far {
                far_line(at, to, &view, sink);
            }
            at = to;
            sink.line_to(placed);
        }
        if let Step::End { .. } = step {
            sink.close();
        }
    });
}

/// Pins a line where it passes through the view, since the transform has rounded both its ends too coarsely for that.
#[cold]
fn far_line(from: Point, to: Point, view: &View, sink: &mut impl LineSink) {
    if let Some(window) = view.window(0.0) {
        passage(from, to, &window).for_each(|p| sink.line_to(view.transform * p));
    }
}

fn curve(segment: &Segment, view: &View, depth: u32, sink: &mut impl LineSink) {
    let mut needed = segment.steps_for(view.tolerance);
    if needed > MOST_STEPS {
        let hull = segment.control_bounds();
        // Once rounding errors dwarf the curve, halving no longer straightens it.
        let resolved = hull.size().max_side() > hull.origin().to_vec2().hypot() * 1e-13;
        if !(resolved && hull.is_finite()) || view.clip.is_some_and(|clip| !clip.overlaps(hull)) {
            needed = 1.0;
        } else if depth > 0 {
            return segment.halves().iter().for_each(|half| curve(half, view, depth - 1, sink));
        }
    }
    let count = needed.min(MOST_STEPS) as u32 + 1;
    let step = 1.0 / f64::from(count);
    for i in 1..count {
        sink.line_to(segment.blend(f64::from(count - i) * step, f64::from(i) * step));
    }
    sink.line_to(segment.end());
}

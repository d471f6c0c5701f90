use crate::{ClippedSink, Element, LineSink, Point, Rect, Segment, Step, Transform, segment::steps_from};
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
        Self { transform: Affine::new(transform.to_array()), ..self }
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

    /// The tolerance, raised to where the work under a clip is bounded too.
    #[doc(hidden)]
    pub fn usable_tolerance(&self) -> f64 {
        self.tolerance.max(self.clip.map_or(0.0, |clip| clip.size().max_side() * 1e-10)).max(1e-100)
    }
}

/// Above this many steps a curve is halved, so that each part gets the steps that its own bend needs.
const MOST_STEPS: f64 = 32.0;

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
    let transformed = path.into_iter().map(|element| element.into().map(|p| view.transform * p));
    steps_from(view.transform * Point::ZERO, transformed, |step| match step {
        Step::Begin(p) => sink.move_to(p),
        Step::Segment(Segment::Line([from, to])) if from == to => {}
        Step::Segment(Segment::Line([_, to])) => sink.line_to(to),
        Step::Segment(segment) => curve(&segment, &view, view.depth(), sink),
        Step::End { closed } if closed || view.clip.is_some() => sink.close(),
        Step::End { .. } => {}
    });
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

//! The stroker: [`pieces()`] says what the pen does, and the [`Pen`] outlines the area that it sweeps.
//!
//! All of that happens in the path's own space, where the pen is round. The view's tolerance is taken back there by
//! the most that the transform stretches anything, and each finished outline is transformed and then clipped.

use crate::pen::{Edges, Pen};
use crate::{Cap, Piece, Stroke, StrokeError, fit::Fitter, pieces};
use vg_geom::kurbo::BezPath;
use vg_geom::{ClippedSink, Element, LineSink, Outline, Path, Point, Segment, Vec2, View, largest_scale, passage};

/// A distance of this many tolerances is where double precision begins to show: one rounding there is 10⁻⁵ of the
/// tolerance.
const FAR: f64 = 1e11;

/// A pen this many times as wide as the path and the view together covers the view as any wider one does, but for
/// turns of a millionth of a radian.
const WIDEST_PEN: f64 = 1e6;

/// The shares of the tolerance for flattening an outline and for fitting curves to that. Together they are under 1.
const FLATTENING_SHARE: f64 = 1.0 / 8.0;
const FITTING_SHARE: f64 = 0.8;

/// Strokes paths. Keep one to reuse its memory.
#[derive(Clone, Debug, Default)]
pub struct Stroker {
    edges: Edges,
}

impl Stroker {
    /// A stroker that has allocated nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sends `sink` closed polylines whose non-zero fill is the stroke, to within the view's tolerance.
    ///
    /// The path is widened in its own space and the view's transform applied afterwards, so an uneven scale makes
    /// the pen elliptical.
    pub fn stroke(
        &mut self,
        path: impl IntoIterator<Item: Into<Element>>,
        stroke: &Stroke,
        view: &View,
        sink: &mut impl LineSink,
    ) -> Result<(), StrokeError> {
        let Some(clip) = view.clip else { return self.sweep(path, stroke, view, sink) };
        let sink = &mut ClippedSink::new(sink, clip);
        if stroke.width * largest_scale(&view.transform) > FAR * view.usable_tolerance() {
            let mut copy = Path::new();
            for element in path {
                copy.try_push(element.into()).or(Err(StrokeError::TooManyPoints))?;
            }
            self.sweep(&copy, &narrowed(stroke, &copy, view), view, sink)
        } else {
            self.sweep(path, stroke, view, sink)
        }
    }

    /// The same outline as few lines and cubics, for fonts, PDF and plotters. Overlaps are not removed.
    pub fn stroke_to_curves(
        &mut self,
        path: impl IntoIterator<Item: Into<Element>>,
        stroke: &Stroke,
        view: &View,
    ) -> Result<BezPath, StrokeError> {
        let mut fitter = Fitter::new(view.usable_tolerance() * FITTING_SHARE);
        let mut fine = *view;
        fine.tolerance *= FLATTENING_SHARE;
        // The fitter finds the tangents from points that lie on the outline.
        fine.balanced = false;
        self.stroke(path, stroke, &fine, &mut fitter)?;
        Ok(fitter.out)
    }

    fn sweep(
        &mut self,
        path: impl IntoIterator<Item: Into<Element>>,
        stroke: &Stroke,
        view: &View,
        sink: &mut impl LineSink,
    ) -> Result<(), StrokeError> {
        if !(view.transform.is_finite() && stroke.is_finite()) {
            return Err(StrokeError::NotFinite);
        }
        if stroke.width <= 0.0 || view.transform.determinant() == 0.0 {
            return Ok(());
        }
        // A transform that all but flattens the plane brings an immense window into view, which needs no fine steps.
        let window = view.window(0.0);
        let floor = window.map_or(0.0, |window| window.size().max_side() / FAR);
        let tolerance = (view.usable_tolerance() / largest_scale(&view.transform)).max(floor);
        let mut pen = Pen::new(&mut self.edges, stroke, tolerance, view.balanced, window);
        let mut points_sent = 0;
        let mut is_full = false;
        pieces(path, stroke, view, |piece| match piece {
            _ if is_full => {}
            Piece::Segment(segment, [first, last]) => {
                if let Segment::Line([from, to]) = segment {
                    // A length of 0 would tell the pen that a curve lies ahead.
                    let length = (to - from).dot(first).max(f64::MIN_POSITIVE);
                    pen.lead_in(from, first, length);
                    if length > FAR * tolerance {
                        pin_in_view(&mut pen, [from, to], first, stroke, view);
                    }
                    pen.place(to, last);
                } else {
                    pen.lead_in(segment.start(), first, 0.0);
                    pen.curve(&segment, last, view.depth());
                }
                is_full = pen.is_full() || points_sent > Outline::MAX_POINTS;
            }
            Piece::End { closed } => points_sent += pen.finish(closed, view.transform, sink),
            Piece::Dot(..) if stroke.cap == Cap::Butt => {}
            Piece::Dot(at, heading) => {
                pen.lead_in(at, heading, 0.0);
                points_sent += pen.finish(false, view.transform, sink);
                is_full = points_sent > Outline::MAX_POINTS;
            }
        })?;
        if is_full || self.edges.overflowed() { Err(StrokeError::TooManyPoints) } else { Ok(()) }
    }
}

/// Puts the pen down where a very long line enters and leaves the view. At the line's own ends the pen's width may be
/// lost in rounding.
#[cold]
fn pin_in_view(pen: &mut Pen<'_>, [from, to]: [Point; 2], heading: Vec2, stroke: &Stroke, view: &View) {
    let Some(window) = view.window(stroke.width) else { return };
    for point in passage(from, to, &window) {
        pen.place(point, heading);
    }
}

/// The same stroke with a pen just wide enough to look the same, so that its width does not swallow the path's place.
#[cold]
fn narrowed(stroke: &Stroke, path: &Path, view: &View) -> Stroke {
    let mut narrowed = stroke.clone();
    // A stroke that is not finite must stay so, to be refused.
    if stroke.is_finite()
        && let Some(window) = view.window(0.0)
        && let Some(hull) = path.control_bounds()
    {
        let extent = window.union(hull).size().max_side();
        narrowed.width = stroke.width.min(extent * WIDEST_PEN);
    }
    narrowed
}

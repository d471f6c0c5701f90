use crate::pen::{Edges, Pen};
use crate::{Cap, Piece, Stroke, StrokeError, fit::Fitter, pieces};
use vg_geom::{ClippedSink, Element, LineSink, Outline, Path, Segment, View, kurbo::BezPath, largest_scale, passage};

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
        match view.clip {
            Some(clip) if stroke.width * largest_scale(&view.transform) > FAR * view.usable_tolerance() => {
                let path: Path = path.into_iter().map(Into::into).collect();
                self.sweep(&path, &narrowed(stroke, &path, view), view, &mut ClippedSink::new(sink, clip))
            }
            Some(clip) => self.sweep(path, stroke, view, &mut ClippedSink::new(sink, clip)),
            None => self.sweep(path, stroke, view, sink),
        }
    }

    /// The same outline as few lines and cubics, for fonts, PDF and plotters. Overlaps are not removed.
    pub fn stroke_to_curves(
        &mut self,
        path: impl IntoIterator<Item: Into<Element>>,
        stroke: &Stroke,
        view: &View,
    ) -> Result<BezPath, StrokeError> {
        let (mut fine, mut fitter) = (*view, Fitter::new(view.usable_tolerance() * 0.8));
        fine.tolerance /= 8.0;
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
        let (mut sent, mut full) = (0, false);
        pieces(path, stroke, view, |piece| match piece {
            _ if full => {}
            Piece::Segment(segment, [first, last]) => {
                if let Segment::Line([from, to]) = segment {
                    let length = (to - from).dot(first).max(f64::MIN_POSITIVE);
                    pen.lead_in(from, first, length);
                    if length > FAR * tolerance
                        && let Some(window) = view.window(stroke.width)
                    {
                        // At the line's own ends the pen's width may be lost in rounding.
                        passage(from, to, &window).for_each(|p| pen.place(p, first));
                    }
                    pen.place(to, last);
                } else {
                    pen.lead_in(segment.start(), first, 0.0);
                    pen.curve(&segment, last, view.depth());
                }
                full = !pen.reserve() || sent > Outline::MAX_POINTS;
            }
            Piece::End { closed } => {
                sent += pen.finish(closed, view.transform, sink);
            }
            Piece::Dot(..) if stroke.cap == Cap::Butt => {}
            Piece::Dot(at, heading) => {
                pen.lead_in(at, heading, 0.0);
                sent += pen.finish(false, view.transform, sink);
                full = sent > Outline::MAX_POINTS;
            }
        })?;
        if full { Err(StrokeError::TooManyPoints) } else { Ok(()) }
    }
}

/// A distance of this many tolerances is where double precision begins to show.
const FAR: f64 = 1e11;

/// The same stroke with a pen just wide enough to look the same, so that its width does not swallow the path's place.
#[cold]
fn narrowed(stroke: &Stroke, path: &Path, view: &View) -> Stroke {
    let all = view.window(0.0).zip(path.control_bounds()).map(|(window, hull)| window.union(hull).size().max_side());
    let width = all.filter(|_| stroke.is_finite()).map_or(stroke.width, |side| stroke.width.min(side * 1e6));
    Stroke { width, ..stroke.clone() }
}

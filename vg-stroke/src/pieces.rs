//! A path as the pen meets it: dashed, with everything of no length removed or turned into dots.

use crate::{Cap, Dash, Stroke, StrokeError, dash::Dasher};
use vg_geom::{Element, Point, Rect, Segment, Step, Vec2, View, in_range, steps};

/// One thing for the pen to do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Piece {
    /// Sweep a segment, joined to the one before unless an end came between. Its end tangents come with it.
    Segment(Segment, [Vec2; 2]),
    /// Finish the segments so far with a join if `closed`, or else with two caps.
    End {
        /// Whether the last segment meets the first.
        closed: bool,
    },
    /// Draw two caps back to back at a point, facing along a unit vector.
    Dot(Point, Vec2),
}

/// Reports what the pen does along `path`. Dashes that `view` cannot show are left out.
pub fn pieces(
    path: impl IntoIterator<Item: Into<Element>>,
    stroke: &Stroke,
    view: &View,
    emit: impl FnMut(Piece),
) -> Result<(), StrokeError> {
    if !stroke.is_finite() {
        return Err(StrokeError::NotFinite);
    }
    // A miter from more than 512 widths away is given up, or a large limit would bring every dash into view.
    let window = stroke.dash.as_ref().and_then(|_| view.window(stroke.reach().min(stroke.width * 512.0)));
    cut(path, stroke.dash.as_ref(), window, stroke.cap, emit)
}

pub(crate) fn cut(
    path: impl IntoIterator<Item: Into<Element>>,
    dash: Option<&Dash>,
    window: Option<Rect>,
    cap: Cap,
    mut emit: impl FnMut(Piece),
) -> Result<(), StrokeError> {
    let mut dasher = dash.and_then(|dash| Dasher::new(dash, window, cap));
    let (mut result, mut dot, mut drawn) = (Ok(()), None, false);
    steps(path, |step| match step {
        _ if result.is_err() => {}
        Step::Begin(_) => (dot, drawn) = (None, false),
        Step::Segment(segment) => {
            let weighted = !matches!(segment, Segment::Conic(_, weight) if !(weight > 0.0 && in_range(weight)));
            if !segment.points().iter().fold(weighted, |ok, p| ok & in_range(p.x) & in_range(p.y)) {
                result = Err(StrokeError::NotFinite);
            } else if let Some(tangents) = segment.end_tangents() {
                drawn = true;
                match &mut dasher {
                    Some(dasher) => result = dasher.segment(&segment, &mut emit),
                    None => emit(Piece::Segment(segment, tangents)),
                }
            } else {
                dot = Some(segment.start());
            }
        }
        Step::End { closed } => match (&mut dasher, dot) {
            (Some(dasher), _) if drawn => dasher.end(closed, &mut emit),
            (None, _) if drawn => emit(Piece::End { closed }),
            (dasher, Some(at)) if dasher.as_ref().is_none_or(Dasher::is_on) => {
                emit(Piece::Dot(at, Vec2::new(1.0, 0.0)))
            }
            _ => {}
        },
    });
    result
}

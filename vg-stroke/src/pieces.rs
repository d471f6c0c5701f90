//! A path as the pen meets it: dashed, with everything of no length removed or turned into dots.

use crate::{Cap, Dash, Piece, Stroke, StrokeError, dasher::Dasher};
use vg_geom::{Element, Path, Point, Segment, Step, Vec2, View, in_range, steps};

/// In widths. A miter from farther out of view is given up, or a large limit would bring every dash into view.
const FARTHEST_MITER: f64 = 512.0;

/// Reports what the pen does along `path`: the part of stroking that comes before widening.
///
/// The pieces are in the path's own space. Dashes that `view` cannot show are left out. After an error, `emit` may
/// have received some of the pieces.
pub fn pieces(
    path: impl IntoIterator<Item: Into<Element>>,
    stroke: &Stroke,
    view: &View,
    emit: impl FnMut(Piece),
) -> Result<(), StrokeError> {
    if !stroke.is_finite() {
        return Err(StrokeError::NotFinite);
    }
    let margin = stroke.reach().min(stroke.width * FARTHEST_MITER);
    let dasher = stroke.dash.as_ref().and_then(|dash| Dasher::new(dash, view.window(margin), stroke.cap));
    cut(path, dasher, emit)
}

/// Cuts a path into its dashes. A dash of no length becomes a subpath of no length.
pub fn dash(path: impl IntoIterator<Item: Into<Element>>, dash: &Dash) -> Result<Path, StrokeError> {
    if !dash.is_finite() {
        return Err(StrokeError::NotFinite);
    }
    let mut out = Path::new();
    let mut is_open = false;
    cut(path, Dasher::new(dash, None, Cap::Butt), |piece| {
        match piece {
            Piece::Segment(segment, _) => {
                if !is_open {
                    out.move_to(segment.start());
                }
                out.push(segment.element());
            }
            Piece::End { closed: true } => _ = out.close(),
            Piece::End { closed: false } => {}
            Piece::Dot(at, _) => _ = out.move_to(at).line_to(at),
        }
        is_open = matches!(piece, Piece::Segment(..));
    })?;
    Ok(out)
}

/// Reports the pieces of `path`, which is solid if there is no `dasher`.
fn cut(
    path: impl IntoIterator<Item: Into<Element>>,
    mut dasher: Option<Dasher<'_>>,
    mut emit: impl FnMut(Piece),
) -> Result<(), StrokeError> {
    let mut result = Ok(());
    // Of the present subpath: whether a segment had a length, and where the last one without lay.
    let mut has_length = false;
    let mut dot: Option<Point> = None;
    steps(path, |step| match step {
        _ if result.is_err() => {}
        Step::Begin(_) => {
            has_length = false;
            dot = None;
        }
        Step::Segment(segment) => {
            if !is_finite(&segment) {
                result = Err(StrokeError::NotFinite);
            } else if let Some(tangents) = segment.end_tangents() {
                has_length = true;
                match &mut dasher {
                    Some(dasher) => result = dasher.segment(&segment, &mut emit),
                    None => emit(Piece::Segment(segment, tangents)),
                }
            } else {
                dot = Some(segment.start());
            }
        }
        Step::End { closed } if has_length => match &mut dasher {
            Some(dasher) => dasher.end(closed, &mut emit),
            None => emit(Piece::End { closed }),
        },
        Step::End { .. } => {
            // A subpath of no length is drawn as two caps that face along x. A lone move is not drawn.
            if let Some(at) = dot
                && dasher.as_ref().is_none_or(Dasher::is_on)
            {
                emit(Piece::Dot(at, Vec2::new(1.0, 0.0)));
            }
        }
    });
    result
}

/// What [`Path::is_finite`] asks, of one segment.
#[inline(always)]
fn is_finite(segment: &Segment) -> bool {
    let has_usable_weight = match *segment {
        Segment::Conic(_, weight) => weight > 0.0 && in_range(weight),
        _ => true,
    };
    segment.points().iter().fold(has_usable_weight, |ok, p| ok & in_range(p.x) & in_range(p.y))
}

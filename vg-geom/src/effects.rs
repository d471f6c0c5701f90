//! Effects that turn one path into another, after those of Android's `Canvas`.

#[cfg(not(feature = "std"))]
use crate::Float;
use crate::{Element, MAX_SEGMENTS, Measure, Path, Point, Segment, Station, Step, Vec2, steps};
use alloc::vec::Vec;

/// Why an effect gave no path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EffectError {
    /// A length is not finite, or not positive where it must be.
    #[error("a path effect needs finite lengths and a positive spacing")]
    BadLength,
    /// The result would pass [`MAX_SEGMENTS`].
    #[error("a path effect is limited to {MAX_SEGMENTS} segments")]
    TooManySegments,
}

/// Calls `visit` with the segments of each subpath that have a length, and whether it is closed.
fn subpaths(
    path: impl IntoIterator<Item: Into<Element>>,
    mut visit: impl FnMut(&[Segment], bool) -> Result<(), EffectError>,
) -> Result<(), EffectError> {
    let (mut segments, mut result) = (Vec::new(), Ok(()));
    steps(path, |step| match step {
        Step::Begin(_) => segments.clear(),
        Step::Segment(segment) => segments.extend(segment.end_tangents().map(|_| segment)),
        Step::End { closed } if result.is_ok() && !segments.is_empty() => result = visit(&segments, closed),
        Step::End { .. } => {}
    });
    result
}

fn measure(segments: &[Segment]) -> Measure {
    let mut measure = Measure::default();
    segments.iter().for_each(|&segment| measure.push(segment));
    measure
}

fn check(spacing: f64, other: f64) -> Result<(), EffectError> {
    if spacing > 0.0 && (spacing + other).is_finite() { Ok(()) } else { Err(EffectError::BadLength) }
}

fn room(out: &Path, more: f64) -> Result<(), EffectError> {
    if out.len() as f64 + more <= MAX_SEGMENTS as f64 { Ok(()) } else { Err(EffectError::TooManySegments) }
}

/// Replaces each corner between two lines with a quadratic that starts `radius` before it and ends `radius` after
/// it, or halfway along a line that is too short. Curves stay as they are.
pub fn round_corners(path: impl IntoIterator<Item: Into<Element>>, radius: f64) -> Result<Path, EffectError> {
    if !(radius >= 0.0 && radius.is_finite()) {
        return Err(EffectError::BadLength);
    }
    let inset = |from: Point, to: Point| from.lerp(to, (radius / from.distance(to)).min(0.5));
    let mut out = Path::new();
    subpaths(path, |segments, closed| {
        let corner_after = |i: usize| match (segments[i], segments[(i + 1) % segments.len()]) {
            (Segment::Line([a, b]), Segment::Line([_, c])) if closed || i + 1 < segments.len() => {
                Some([inset(b, a), b, inset(b, c)])
            }
            _ => None,
        };
        out.move_to(corner_after(segments.len() - 1).map_or(segments[0].start(), |[.., end]| end));
        for (i, segment) in segments.iter().enumerate() {
            match corner_after(i) {
                Some([start, corner, end]) => out.line_to(start).quad_to(corner, end),
                None => out.push(segment.element()),
            };
        }
        out.extend(closed.then_some(Element::Close));
        room(&out, 0.0)
    })?;
    Ok(out)
}

/// Chops the path into lines of about `spacing` and moves each vertex sideways by up to `deviation`.
/// The same `seed` gives the same result.
pub fn jitter(
    path: impl IntoIterator<Item: Into<Element>>,
    spacing: f64,
    deviation: f64,
    seed: u64,
) -> Result<Path, EffectError> {
    check(spacing, deviation)?;
    let (mut out, mut state) = (Path::new(), seed);
    // Knuth's 64-bit linear congruential generator; its top 32 bits, scaled to [−1, 1).
    let mut random = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 32) as f64 / 2_147_483_648.0 - 1.0
    };
    subpaths(path, |segments, closed| {
        let measure = measure(segments);
        let count = (measure.length() / spacing).round().max(if closed { 3.0 } else { 1.0 });
        room(&out, count + 2.0)?;
        for i in 0..count as usize + usize::from(!closed) {
            let Station { point, tangent } = measure.at(measure.length() * i as f64 / count);
            let moved = point + tangent.turn_90() * (deviation * random());
            out.push(if i == 0 { Element::MoveTo(moved) } else { Element::LineTo(moved) });
        }
        out.extend(closed.then_some(Element::Close));
        Ok(())
    })?;
    Ok(out)
}

/// How [`stamp`] places its shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StampStyle {
    /// Moved, but not turned.
    Translate,
    /// Turned so that its x axis follows the path.
    Rotate,
    /// Bent so that its x axis lies on the path.
    Morph,
}

/// Repeats `shape` every `advance` along each subpath. The pattern starts `phase` before the subpath does.
pub fn stamp(
    path: impl IntoIterator<Item: Into<Element>>,
    shape: &Path,
    advance: f64,
    phase: f64,
    style: StampStyle,
) -> Result<Path, EffectError> {
    check(advance, phase)?;
    let first = (advance - phase % advance) % advance;
    let mut pieces = Path::new();
    steps(shape, |step| match step {
        Step::Begin(p) => _ = pieces.move_to(p),
        // Lines become curves and curves are cut up, so that moving their control points bends them.
        Step::Segment(segment) if style == StampStyle::Morph => {
            for quarter in segment.halves().iter().flat_map(Segment::halves) {
                quarter.cubics(f64::INFINITY, 0, &mut |[_, b, c, d]| _ = pieces.cubic_to(b, c, d));
            }
        }
        Step::Segment(segment) => _ = pieces.push(segment.element()),
        Step::End { closed } => pieces.extend(closed.then_some(Element::Close)),
    });
    let mut out = Path::new();
    subpaths(path, |segments, _| {
        let measure = measure(segments);
        let count = ((measure.length() - first) / advance).ceil();
        room(&out, count * pieces.len().max(1) as f64)?;
        for distance in (0..count as usize).map(|i| first + i as f64 * advance) {
            let station = measure.at(distance);
            let place = |p: Point| {
                let (Station { point, tangent }, ahead) = match style {
                    StampStyle::Translate => (Station { tangent: Vec2::new(1.0, 0.0), ..station }, p.x),
                    StampStyle::Rotate => (station, p.x),
                    StampStyle::Morph => (measure.at(distance + p.x), 0.0),
                };
                point + tangent * ahead + tangent.turn_90() * p.y
            };
            out.extend(pieces.elements().map(|element| element.map(place)));
        }
        Ok(())
    })?;
    Ok(out)
}

//! Effects that turn one path into another, after those of Android's `Canvas`.
//!
//! Each works on one subpath at a time, and passes over segments and subpaths of no length.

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
    let mut segments = Vec::new();
    let mut result = Ok(());
    steps(path, |step| match step {
        Step::Begin(_) => segments.clear(),
        Step::Segment(segment) if segment.end_tangents().is_some() => segments.push(segment),
        Step::End { closed } if result.is_ok() && !segments.is_empty() => result = visit(&segments, closed),
        Step::Segment(_) | Step::End { .. } => {}
    });
    result
}

fn measure(segments: &[Segment]) -> Measure {
    let mut measure = Measure::default();
    for &segment in segments {
        measure.push(segment);
    }
    measure
}

/// Both must be finite, and `spacing` positive.
fn check_lengths(spacing: f64, other: f64) -> Result<(), EffectError> {
    if spacing > 0.0 && (spacing + other).is_finite() { Ok(()) } else { Err(EffectError::BadLength) }
}

/// `out` must be able to take `more` segments. That count is a float, since it may be huge or NaN.
fn check_room(out: &Path, more: f64) -> Result<(), EffectError> {
    if out.len() as f64 + more <= MAX_SEGMENTS as f64 { Ok(()) } else { Err(EffectError::TooManySegments) }
}

/// The quadratic that rounds the corner after the segment `index`, if two lines meet there.
///
/// ```text
///  a ──────●╌╌╌╌○ b
///            ·. ╎
///               ●
///               │ c
/// ```
fn rounded_corner(segments: &[Segment], closed: bool, index: usize, radius: f64) -> Option<[Point; 3]> {
    if !closed && index + 1 == segments.len() {
        return None;
    }
    let Segment::Line([a, b]) = segments[index] else { return None };
    let Segment::Line([_, c]) = segments[(index + 1) % segments.len()] else { return None };
    // The other half of each line belongs to the corner at its other end.
    let toward = |end: Point| b.lerp(end, (radius / b.distance(end)).min(0.5));
    Some([toward(a), b, toward(c)])
}

/// Replaces each corner between two lines with a quadratic that starts `radius` before it and ends `radius` after
/// it, or halfway along a line that is too short. Curves stay as they are.
pub fn round_corners(path: impl IntoIterator<Item: Into<Element>>, radius: f64) -> Result<Path, EffectError> {
    if !(radius >= 0.0 && radius.is_finite()) {
        return Err(EffectError::BadLength);
    }
    let mut out = Path::new();
    subpaths(path, |segments, closed| {
        let corner_after = |index| rounded_corner(segments, closed, index, radius);
        let start = match corner_after(segments.len() - 1) {
            Some([.., corner_end]) => corner_end,
            None => segments[0].start(),
        };
        out.move_to(start);
        for (i, segment) in segments.iter().enumerate() {
            match corner_after(i) {
                Some([start, corner, end]) => out.line_to(start).quad_to(corner, end),
                None => out.push(segment.element()),
            };
        }
        if closed {
            out.close();
        }
        check_room(&out, 0.0)
    })?;
    Ok(out)
}

/// Knuth's 64-bit linear congruential generator, from MMIX.
struct Random(u64);

impl Random {
    const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
    const INCREMENT: u64 = 1_442_695_040_888_963_407;

    /// A number in [−1, 1), from the top 32 bits. The low bits of such a generator have short periods.
    fn next_signed(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(Self::MULTIPLIER).wrapping_add(Self::INCREMENT);
        (self.0 >> 32) as f64 / f64::from(1u32 << 31) - 1.0
    }
}

/// Chops the path into lines of about `spacing` and moves each vertex sideways by up to `deviation`.
/// The same `seed` gives the same result.
pub fn jitter(
    path: impl IntoIterator<Item: Into<Element>>,
    spacing: f64,
    deviation: f64,
    seed: u64,
) -> Result<Path, EffectError> {
    check_lengths(spacing, deviation)?;
    let mut out = Path::new();
    let mut random = Random(seed);
    subpaths(path, |segments, closed| {
        let measure = measure(segments);
        // It takes three lines to enclose anything.
        let fewest = if closed { 3.0 } else { 1.0 };
        let count = (measure.length() / spacing).round().max(fewest);
        // The lines, a move and a close.
        check_room(&out, count + 2.0)?;
        let vertices = count as usize + usize::from(!closed);
        for i in 0..vertices {
            let Station { point, tangent } = measure.at(measure.length() * i as f64 / count);
            let moved = point + tangent.turn_90() * (deviation * random.next_signed());
            out.push(if i == 0 { Element::MoveTo(moved) } else { Element::LineTo(moved) });
        }
        if closed {
            out.close();
        }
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

/// `shape` with each segment written out. To be morphed, a segment becomes four cubics, so that moving their control
/// points bends it.
fn stamp_template(shape: &Path, style: StampStyle) -> Path {
    let mut template = Path::new();
    steps(shape, |step| match step {
        Step::Begin(p) => _ = template.move_to(p),
        Step::Segment(segment) if style == StampStyle::Morph => {
            for quarter in segment.halves().iter().flat_map(Segment::halves) {
                let ([_, b, c, d], _) = quarter.as_cubic();
                template.cubic_to(b, c, d);
            }
        }
        Step::Segment(segment) => _ = template.push(segment.element()),
        Step::End { closed: true } => _ = template.close(),
        Step::End { closed: false } => {}
    });
    template
}

/// The point `ahead` of `station` along its tangent, and `left` of that.
fn beside(station: Station, ahead: f64, left: f64) -> Point {
    station.point + station.tangent * ahead + station.tangent.turn_90() * left
}

/// Repeats `shape` every `advance` along each subpath. The pattern starts `phase` before the subpath does.
pub fn stamp(
    path: impl IntoIterator<Item: Into<Element>>,
    shape: &Path,
    advance: f64,
    phase: f64,
    style: StampStyle,
) -> Result<Path, EffectError> {
    check_lengths(advance, phase)?;
    // The distance to the first stamp, from 0 up to `advance` for a phase of either sign.
    let first = (advance - phase % advance) % advance;
    let template = stamp_template(shape, style);
    let mut out = Path::new();
    subpaths(path, |segments, _| {
        let measure = measure(segments);
        let count = ((measure.length() - first) / advance).ceil();
        check_room(&out, count * template.len().max(1) as f64)?;
        for distance in (0..count as usize).map(|i| first + i as f64 * advance) {
            let station = measure.at(distance);
            let place = |p: Point| match style {
                StampStyle::Translate => beside(Station { tangent: Vec2::new(1.0, 0.0), ..station }, p.x, p.y),
                StampStyle::Rotate => beside(station, p.x, p.y),
                StampStyle::Morph => beside(measure.at(distance + p.x), 0.0, p.y),
            };
            out.extend(template.elements().map(|element| element.map(place)));
        }
        Ok(())
    })?;
    Ok(out)
}

//! Dashing by the rules of section 8.7.3 of the specification.

use crate::{Cap, Dash, MAX_DASHES, Piece, StrokeError, pieces::cut};
use alloc::vec::Vec;
#[cfg(not(feature = "std"))]
use vg_geom::Float;
use vg_geom::{ArcLength, Element, Path, Point, Rect, Segment, Vec2};

/// Cuts a path into its dashes. A dash of no length becomes a subpath of no length.
pub fn dash(path: impl IntoIterator<Item: Into<Element>>, dash: &Dash) -> Result<Path, StrokeError> {
    if !dash.is_finite() {
        return Err(StrokeError::NotFinite);
    }
    let (mut out, mut open) = (Path::new(), false);
    cut(path, Some(dash), None, Cap::Butt, |piece| {
        match piece {
            Piece::Segment(segment, _) if open => _ = out.push(segment.element()),
            Piece::Segment(segment, _) => _ = out.move_to(segment.start()).push(segment.element()),
            Piece::End { closed } => out.extend(closed.then_some(Element::Close)),
            Piece::Dot(at, _) => _ = out.move_to(at).line_to(at),
        }
        open = matches!(piece, Piece::Segment(..));
    })?;
    Ok(out)
}

/// What has become of the dash at the start of the subpath. It is held back, since on a closed subpath the last
/// dash may run into it.
#[derive(Clone, Copy, PartialEq)]
enum First {
    Growing,
    Over,
}

pub(crate) struct Dasher<'a> {
    dash: &'a Dash,
    /// The even part of the pattern.
    pattern: &'a [f64],
    period: f64,
    window: Option<Rect>,
    index: usize,
    /// What is left of the pattern's current entry.
    left: f64,
    /// Whether a dash has segments and no end yet.
    open: bool,
    first: First,
    held: Vec<Piece>,
    cap: Cap,
    /// A dash of no length at the end of a segment, which waits to see where the next one heads.
    corner: Option<(Point, Vec2)>,
    /// How many dashes and gaps have been passed in view.
    entries: usize,
}

impl<'a> Dasher<'a> {
    /// `None` if the pattern draws a solid line.
    pub(crate) fn new(dash: &'a Dash, window: Option<Rect>, cap: Cap) -> Option<Self> {
        let pattern = &dash.pattern[..dash.pattern.len() & !1];
        let period: f64 = pattern.iter().map(|v| v.max(0.0)).sum();
        if period <= 0.0 {
            return None;
        }
        let (first, held) = (First::Growing, Vec::new());
        let mut dasher = Self {
            dash,
            pattern,
            period,
            window,
            index: 0,
            left: 0.0,
            open: false,
            first,
            held,
            cap,
            corner: None,
            entries: 0,
        };
        dasher.restart();
        Some(dasher)
    }

    pub(crate) fn is_on(&self) -> bool {
        self.index.is_multiple_of(2)
    }

    fn restart(&mut self) {
        (self.index, self.left) = (0, self.pattern[0].max(0.0));
        self.advance(self.dash.phase % self.period + if self.dash.phase < 0.0 { self.period } else { 0.0 });
    }

    fn next_entry(&mut self) {
        self.index = if self.index + 1 == self.pattern.len() { 0 } else { self.index + 1 };
        self.left = self.pattern[self.index].max(0.0);
    }

    fn advance(&mut self, distance: f64) {
        let mut distance = distance % self.period;
        while distance > 0.0 && distance >= self.left {
            distance -= self.left;
            self.next_entry();
        }
        self.left -= distance;
    }

    fn lift(&mut self, emit: &mut impl FnMut(Piece)) {
        if self.open && self.first == First::Over {
            emit(Piece::End { closed: false });
        }
        (self.open, self.first) = (false, First::Over);
    }

    pub(crate) fn segment(&mut self, segment: &Segment, emit: &mut impl FnMut(Piece)) -> Result<(), StrokeError> {
        if let Some((at, arriving)) = self.corner.take() {
            for heading in [arriving, segment.tangent(0.0).unwrap_or(arriving)] {
                emit(Piece::Segment(Segment::Line([at, at]), [heading; 2]));
            }
            emit(Piece::End { closed: false });
        }
        self.visible_parts(segment, 160, emit)
    }

    /// Halves the segment until each part is out of sight, and only moves the phase, or is worth dashing.
    fn visible_parts(&mut self, part: &Segment, depth: u32, emit: &mut impl FnMut(Piece)) -> Result<(), StrokeError> {
        let (lengths, hull) = (ArcLength::<16>::new(*part), part.control_bounds());
        if let Some(window) = self.window.filter(|window| !window.contains_rect(hull)) {
            if !window.overlaps(hull) {
                self.lone_dot(emit);
                self.lift(emit);
                self.advance(lengths.total());
                return Ok(());
            }
            let long =
                lengths.total() > (8.0 * self.period).min(window.size().max_side()).max(window.size().min_side() / 8.0);
            if long && depth > 0 && hull.size().max_side() > hull.origin().to_vec2().hypot() * 1e-13 {
                return part.halves().iter().try_for_each(|half| self.visible_parts(half, depth - 1, emit));
            }
        }
        let whole_periods = (lengths.total() / self.period).floor();
        if (self.entries / 2) as f64 + whole_periods * (self.pattern.len() / 2) as f64 > MAX_DASHES as f64 {
            return Err(StrokeError::TooManyDashes);
        }
        self.lone_dot(emit);
        self.walk(part, &lengths, emit);
        Ok(())
    }

    fn walk(&mut self, segment: &Segment, lengths: &ArcLength<16>, emit: &mut impl FnMut(Piece)) {
        let (mut distance, mut from) = (0.0, 0.0);
        loop {
            let ahead = lengths.total() - distance;
            let outlasts = self.left > ahead;
            distance += self.left;
            let to = if outlasts { 1.0 } else { lengths.parameter(distance) };
            if !self.is_on() {
                self.first = First::Over;
            } else if !(outlasts && ahead <= 0.0) {
                self.draw(segment, from, to, emit);
            }
            if outlasts {
                self.left -= ahead.max(0.0);
                return;
            }
            self.lift(emit);
            self.next_entry();
            self.entries += 1;
            from = to;
        }
    }

    fn draw(&mut self, segment: &Segment, from: f64, to: f64, emit: &mut impl FnMut(Piece)) {
        let part = segment.part(from, to);
        // Tangents come from the whole segment: those of a very short part would be rounding noise.
        let (Some(start), Some(end)) = (segment.tangent(from), segment.tangent(to)) else { return };
        if to - from > 1e-9 && part.points().iter().any(|&p| p != part.start()) {
            self.open = true;
            match self.first {
                First::Growing => self.held.push(Piece::Segment(part, [start, end])),
                First::Over => emit(Piece::Segment(part, [start, end])),
            }
        } else if !self.open && to >= 1.0 && self.left == 0.0 && self.cap != Cap::Butt {
            self.corner = Some((segment.end(), end));
        } else if !self.open && (to < 1.0 || self.left == 0.0) {
            emit(Piece::Dot(part.start(), start));
        }
    }

    /// Draws a waiting dash of no length that turned out to be at no corner.
    fn lone_dot(&mut self, emit: &mut impl FnMut(Piece)) {
        if let Some((at, heading)) = self.corner.take() {
            emit(Piece::Dot(at, heading));
        }
    }

    pub(crate) fn end(&mut self, closed: bool, emit: &mut impl FnMut(Piece)) {
        self.lone_dot(emit);
        let unbroken = self.first == First::Growing;
        if !closed && !unbroken {
            self.lift(emit);
        }
        if self.open || !self.held.is_empty() {
            self.held.drain(..).for_each(&mut *emit);
            emit(Piece::End { closed: closed && unbroken });
        }
        (self.open, self.first) = (false, First::Growing);
        if self.dash.reset {
            self.restart();
        }
    }
}

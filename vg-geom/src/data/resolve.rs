//! Reads the standard path format as geometry.
//!
//! A command may leave points implicit. The specification fills them in from three reference points that each segment
//! hands to the next: the start of the subpath, the end of the previous segment, and that segment's last control
//! point. A smooth curve mirrors the third in the second:
//!
//! ```text
//!   last control ○╌╌╌╌╌╌●╌╌╌╌╌╌○ implied control
//!                  previous end
//! ```

use super::{LANDMARK_STEP, PathData};
use crate::memory::Fallible;
use crate::{Arc, Command, Element, Path, Point, SegmentKind, Vec2};

/// A segment with every point explicit and absolute.
#[derive(Clone, Copy)]
pub(super) struct Resolved {
    pub(super) command: Command,
    pub(super) from: Point,
    /// A quadratic has its one control point twice, and a segment without any has its end.
    pub(super) controls: [Point; 2],
    pub(super) to: Point,
    /// The radii and the rotation in degrees, of an arc.
    pub(super) ellipse: [f64; 3],
}

impl Resolved {
    pub(super) fn arc(&self, large: bool, counter_clockwise: bool) -> Arc {
        let [rx, ry, degrees] = self.ellipse;
        // The remainder is exact in degrees, and would not be in radians.
        let rotation = (degrees % 360.0).to_radians();
        Arc { radii: Vec2::new(rx, ry), rotation, large, counter_clockwise }
    }

    #[inline]
    pub(super) fn append_to(&self, path: &mut Path) -> Fallible {
        use SegmentKind::*;
        let [first, second] = self.controls;
        match self.command.kind {
            Close => path.try_push(Element::Close),
            Move => path.try_push(Element::MoveTo(self.to)),
            Line | HorizontalLine | VerticalLine => path.try_push(Element::LineTo(self.to)),
            Quad | SmoothQuad => path.try_push(Element::ConicTo(first, self.to, 1.0)),
            Cubic | SmoothCubic => path.try_push(Element::CubicTo(first, second, self.to)),
            Arc { large, counter_clockwise } => path.try_arc_to(self.arc(large, counter_clockwise), self.to),
        }
    }
}

/// The specification's (sx, sy), (ox, oy) and (px, py). All start at the origin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct ReferencePoints {
    subpath_start: Point,
    previous_end: Point,
    last_control: Point,
}

impl ReferencePoints {
    /// Resolves the next segment, whose coordinates are `values`, and moves past it.
    #[inline]
    fn resolve(&mut self, command: Command, values: &[f32]) -> Resolved {
        use SegmentKind::*;
        debug_assert_eq!(values.len(), command.coordinate_count());
        let from = self.previous_end;
        let base = if command.relative { from } else { Point::ZERO };
        let value = |i: usize| f64::from(values[i]);
        let point = |i: usize| Point::new(base.x + value(i), base.y + value(i + 1));
        let mirrored = || from + (from - self.last_control);

        let to = match command.kind {
            Close => self.subpath_start,
            HorizontalLine => Point::new(base.x + value(0), from.y),
            VerticalLine => Point::new(from.x, base.y + value(0)),
            _ => point(values.len() - 2),
        };
        let mut segment = Resolved { command, from, controls: [to; 2], to, ellipse: [0.0; 3] };
        match command.kind {
            Move => self.subpath_start = to,
            Quad => segment.controls = [point(0); 2],
            Cubic => segment.controls = [point(0), point(2)],
            SmoothQuad => segment.controls = [mirrored(); 2],
            SmoothCubic => segment.controls = [mirrored(), point(0)],
            Arc { .. } => segment.ellipse = [value(0), value(1), value(2)],
            Close | Line | HorizontalLine | VerticalLine => {}
        }
        self.previous_end = to;
        self.last_control = segment.controls[1];
        segment
    }
}

/// Resolves segments in turn.
pub(super) struct Segments<'a> {
    commands: core::slice::Iter<'a, Command>,
    unread: &'a [f32],
    /// Those of the next segment.
    pub(super) references: ReferencePoints,
}

impl Iterator for Segments<'_> {
    type Item = Resolved;

    #[inline]
    fn next(&mut self) -> Option<Resolved> {
        let &command = self.commands.next()?;
        let (values, rest) = self.unread.split_at(command.coordinate_count());
        self.unread = rest;
        Some(self.references.resolve(command, values))
    }
}

impl PathData {
    /// The segments in order.
    #[inline]
    pub(super) fn resolved(&self) -> impl Iterator<Item = Resolved> {
        self.resolved_from(0, ReferencePoints::default())
    }

    /// The segments from landmark number `step` on, where the reference points are `references`.
    #[inline]
    pub(super) fn resolved_from(&self, step: usize, references: ReferencePoints) -> Segments<'_> {
        let commands = self.commands[step * LANDMARK_STEP..].iter();
        Segments { commands, unread: &self.values[self.values_before_step(step)..], references }
    }

    /// The geometry.
    pub fn to_path(&self) -> Path {
        let mut path = Path::new();
        self.write_path(&mut path);
        path
    }

    /// Replaces `path` with the geometry, and reuses its memory.
    pub fn write_path(&self, path: &mut Path) {
        self.try_write_path(path).unwrap_or_else(|error| error.abort());
    }

    /// As [`Self::write_path`]. If memory runs out, `path` has only a part of the geometry.
    #[doc(hidden)]
    pub fn try_write_path(&self, path: &mut Path) -> Fallible {
        path.clear();
        // A path of plain absolute commands is copied as it is.
        let verbs = self.commands.iter().map(|command| command.as_verb());
        if path.set_verbs(verbs, &self.values)? {
            return Ok(());
        }
        path.reserve(self.commands.len(), self.values.len() / 2 + 2)?;
        self.resolved().try_for_each(|segment| segment.append_to(path))
    }
}

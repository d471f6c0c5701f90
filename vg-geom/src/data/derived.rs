//! Paths made from others: `vgTransformPath` and `vgInterpolatePath`.
//!
//! Both resolve each segment, change it, and write its coordinates out again. They append only once all segments are
//! done, so an error leaves the path as it was.

use super::{PathData, PathDataError, resolve::Resolved};
use crate::memory::room_for;
use crate::{Command, Point, SegmentKind, Transform, to_affine};
use alloc::vec::Vec;
use core::mem::discriminant;
use kurbo::Affine;

impl Resolved {
    /// Changes all that `transform` changes but the points: a line leaves its axis, and an arc gets another ellipse.
    fn transform_command(&mut self, transform: Affine) {
        match self.command.kind {
            SegmentKind::HorizontalLine | SegmentKind::VerticalLine => self.command.kind = SegmentKind::Line,
            SegmentKind::Arc { large, counter_clockwise } => {
                let arc = self.arc(large, counter_clockwise).transformed(transform);
                self.ellipse = [arc.radii.x, arc.radii.y, arc.rotation.to_degrees()];
                self.command.kind = SegmentKind::Arc { large, counter_clockwise: arc.counter_clockwise };
            }
            _ => {}
        }
    }

    /// Writes the coordinates that `command` takes, mapping each point first.
    fn write(&self, map: impl Fn(Point) -> Point, out: &mut Vec<f64>) {
        use SegmentKind::*;
        let [first, second] = self.controls;
        let points: &[Point] = match self.command.kind {
            Close => &[],
            Quad => &[first, self.to],
            Cubic => &[first, second, self.to],
            SmoothCubic => &[second, self.to],
            Arc { .. } => {
                out.extend(self.ellipse);
                &[self.to]
            }
            Move | Line | HorizontalLine | VerticalLine | SmoothQuad => &[self.to],
        };
        out.extend(points.iter().map(|&p| map(p)).flat_map(|p| [p.x, p.y]));
    }

    /// The form in which segments are interpolated: absolute, with all lines alike and all Béziers cubic.
    fn normalized(mut self) -> Self {
        use SegmentKind::*;
        if let Quad | SmoothQuad = self.command.kind {
            // Degree elevation: the same curve as a cubic.
            self.controls = [self.from, self.to].map(|end| end.lerp(self.controls[0], 2.0 / 3.0));
        }
        let kind = match self.command.kind {
            HorizontalLine | VerticalLine => Line,
            Quad | SmoothQuad | SmoothCubic => Cubic,
            other => other,
        };
        Self { command: Command::absolute(kind), ..self }
    }
}

impl PathData {
    /// Appends `source` under `transform`. Horizontal and vertical lines become plain lines; all else keeps its form.
    ///
    /// A source that begins without a move carries on from this path's end or, if this is empty, from where the
    /// origin lands. One that begins with a relative move counts that from its own origin, so after other segments
    /// the move becomes absolute.
    pub fn append_transformed<A, B>(
        &mut self,
        source: &Self,
        transform: &Transform<A, B>,
    ) -> Result<(), PathDataError> {
        let affine = to_affine(transform);
        // A move may come first, and any segment may be a line that gains a coordinate.
        let count = source.commands.len();
        let mut commands = room_for(count + 1)?;
        let mut values = room_for(source.values.len() + count + 2)?;

        let origin = affine * Point::ZERO;
        let lacks_move = source.commands.first().is_some_and(|first| first.kind != SegmentKind::Move);
        if lacks_move && self.commands.is_empty() && origin != Point::ZERO {
            commands.push(Command::absolute(SegmentKind::Move));
            values.extend([origin.x, origin.y]);
        }
        for mut segment in source.resolved() {
            segment.transform_command(affine);
            // A path's first offset is from the origin, which the transform moves, and not from this path's end.
            if commands.is_empty() && !self.commands.is_empty() {
                segment.command.relative = false;
            }
            let is_offset = segment.command.relative && !commands.is_empty();
            let base = if is_offset { affine * segment.from } else { Point::ZERO };
            segment.write(|p| affine * p - base.to_vec2(), &mut values);
            commands.push(segment.command);
        }
        self.append(&commands, &values)
    }

    /// Appends the path that lies `amount` of the way from `start` to `end`.
    pub fn append_interpolated(&mut self, start: &Self, end: &Self, amount: f64) -> Result<(), PathDataError> {
        if start.commands.len() != end.commands.len() {
            return Err(PathDataError::Incompatible);
        }
        let count = start.normalized().map(|segment| segment.command.coordinate_count()).sum();
        let mut commands = room_for(start.commands.len())?;
        let mut values = room_for(count)?;
        let mut end_values = room_for(Command::absolute(SegmentKind::Cubic).coordinate_count())?;
        for (from, to) in start.normalized().zip(end.normalized()) {
            // Arcs of any type go together, and the result has the type of the nearer one.
            if discriminant(&from.command.kind) != discriminant(&to.command.kind) {
                return Err(PathDataError::Incompatible);
            }
            commands.push(if amount < 0.5 { from.command } else { to.command });

            let first = values.len();
            from.write(|p| p, &mut values);
            to.write(|p| p, &mut end_values);
            debug_assert_eq!(values.len() - first, end_values.len());
            for (value, end_value) in values[first..].iter_mut().zip(end_values.drain(..)) {
                *value += (end_value - *value) * amount;
            }
        }
        self.append(&commands, &values)
    }

    fn normalized(&self) -> impl Iterator<Item = Resolved> {
        self.resolved().map(Resolved::normalized)
    }
}

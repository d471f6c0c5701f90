//! The shapes of VGU (section 17.1 of the specification), segment for segment.

use crate::SegmentKind::{self, Close, HorizontalLine, Line, Move, VerticalLine};
use crate::data::room_for;
use crate::{Command, MAX_SEGMENTS, Path, PathData, PathDataError, Point, Rect, Vec2};
use alloc::vec;
use kurbo::Size;

/// How [`PathData::append_arc`] ends its arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArcClosure {
    /// Not at all.
    Open,
    /// With a line between its ends.
    Chord,
    /// With lines through the centre.
    Pie,
}

const fn absolute(kind: SegmentKind) -> Command {
    Command { kind, relative: false }
}

const fn relative(kind: SegmentKind) -> Command {
    Command { kind, relative: true }
}

const TURN: Command = relative(SegmentKind::Arc { large: false, counter_clockwise: true });
const ACROSS: Command = relative(HorizontalLine);
const UP: Command = relative(VerticalLine);

fn positive(size: Size) -> Result<Size, PathDataError> {
    if size.width > 0.0 && size.height > 0.0 { Ok(size) } else { Err(PathDataError::EmptyShape) }
}

impl PathData {
    /// Appends a polyline or, if `closed`, a polygon.
    pub fn append_polygon(&mut self, points: &[[f32; 2]], closed: bool) -> Result<(), PathDataError> {
        if points.len() > MAX_SEGMENTS {
            return Err(PathDataError::TooManySegments);
        }
        let mut commands = room_for(points.len() + 1)?;
        commands.resize(points.len(), absolute(Line));
        *commands.first_mut().ok_or(PathDataError::EmptyShape)? = absolute(Move);
        commands.extend(closed.then_some(absolute(Close)));
        self.append(&commands, points.as_flattened())
    }

    /// Appends a rectangle, counter-clockwise from its lower left corner.
    pub fn append_rect(&mut self, corner: Point, size: Size) -> Result<(), PathDataError> {
        let Size { width, height } = positive(size)?;
        self.append(
            &[absolute(Move), ACROSS, UP, ACROSS, absolute(Close)],
            &[corner.x, corner.y, width, height, -width],
        )
    }

    /// Appends a rectangle whose corners are quarters of an ellipse of size `arc`, cut down to fit.
    pub fn append_round_rect(&mut self, corner: Point, size: Size, arc: Size) -> Result<(), PathDataError> {
        let size = positive(size)?;
        let (rx, ry) = (arc.width.max(0.0).min(size.width) / 2.0, arc.height.max(0.0).min(size.height) / 2.0);
        let (across, up) = (size.width - 2.0 * rx, size.height - 2.0 * ry);
        let mut values = vec![corner.x + rx, corner.y];
        for (side, x, y) in [(across, rx, ry), (up, -rx, ry), (-across, -rx, -ry), (-up, rx, -ry)] {
            values.extend([side, rx, ry, 0.0, x, y]);
        }
        self.append(&[absolute(Move), ACROSS, TURN, UP, TURN, ACROSS, TURN, UP, TURN, absolute(Close)], &values)
    }

    /// Appends an ellipse, counter-clockwise from its rightmost point.
    pub fn append_ellipse(&mut self, center: Point, size: Size) -> Result<(), PathDataError> {
        let Size { width: rx, height: ry } = positive(size)? / 2.0;
        let values = [center.x + rx, center.y, rx, ry, 0.0, -size.width, 0.0, rx, ry, 0.0, size.width, 0.0];
        self.append(&[absolute(Move), TURN, TURN, absolute(Close)], &values)
    }

    /// Appends `extent` degrees of an ellipse from the angle `start`, both counter-clockwise.
    pub fn append_arc(
        &mut self,
        center: Point,
        size: Size,
        start: f64,
        extent: f64,
        closure: ArcClosure,
    ) -> Result<(), PathDataError> {
        let Size { width: rx, height: ry } = positive(size)? / 2.0;
        if extent.abs() > 180.0 * MAX_SEGMENTS as f64 {
            return Err(PathDataError::TooManySegments);
        }
        let point = |degrees: f64| {
            let unit = Vec2::from_angle((degrees % 360.0).to_radians());
            [center.x + unit.x * rx, center.y + unit.y * ry]
        };
        let most = (extent.abs() / 180.0) as usize + 4;
        let (mut commands, mut values) = (room_for(most)?, room_for(5 * most)?);
        commands.push(absolute(Move));
        values.extend(point(start));
        let half_turns = (1..).map(|i| f64::from(i) * 180.0).take_while(|&turned| turned < extent.abs());
        for turned in half_turns.map(|turned| turned.copysign(extent)).chain([extent]) {
            commands.push(absolute(SegmentKind::Arc { large: false, counter_clockwise: extent > 0.0 }));
            values.extend([rx, ry, 0.0].into_iter().chain(point(start + turned)));
        }
        if closure == ArcClosure::Pie {
            commands.push(absolute(Line));
            values.extend([center.x, center.y]);
        }
        commands.extend((closure != ArcClosure::Open).then_some(absolute(Close)));
        self.append(&commands, &values)
    }
}

impl Path {
    /// A closed polygon.
    pub fn polygon(corners: impl IntoIterator<Item: Into<Point>>) -> Self {
        let mut path = Self::new();
        for corner in corners {
            if path.is_empty() {
                path.move_to(corner)
            } else {
                path.line_to(corner)
            };
        }
        path.close();
        path
    }

    /// A rectangle, counter-clockwise from (`x0`, `y0`).
    pub fn rect(rect: Rect) -> Self {
        Self::polygon([(rect.x0, rect.y0), (rect.x1, rect.y0), (rect.x1, rect.y1), (rect.x0, rect.y1)])
    }

    /// An exact ellipse, counter-clockwise from its rightmost point.
    pub fn ellipse(center: impl Into<Point>, radii: impl Into<Vec2>) -> Self {
        let (center, radii) = (center.into(), radii.into());
        let at = |x: f64, y: f64| center + Vec2::new(x * radii.x, y * radii.y);
        let mut path = Self::new();
        path.move_to(at(1.0, 0.0));
        for (x, y) in [(0.0, 1.0), (-1.0, 0.0), (0.0, -1.0), (1.0, 0.0)] {
            path.push(crate::Element::ConicTo(at(x + y, y - x), at(x, y), core::f64::consts::FRAC_1_SQRT_2));
        }
        path.close();
        path
    }
}

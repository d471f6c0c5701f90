//! The standard path format (sections 8.5 and 8.6 of the specification).

#[cfg(not(feature = "std"))]
use crate::Float;
use crate::{Arc, Element, MAX_SEGMENTS, Measure, Path, Point, Transform, Vec2, path::Verb};
use alloc::vec::Vec;
use core::ops::Range;

/// The kinds of segment in the standard path format, in the order of their codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SegmentKind {
    /// No coordinates.
    Close,
    /// x, y.
    Move,
    /// x, y.
    Line,
    /// x.
    HorizontalLine,
    /// y.
    VerticalLine,
    /// A control point and the end.
    Quad,
    /// Two control points and the end.
    Cubic,
    /// The end; the control point mirrors the previous one.
    SmoothQuad,
    /// The second control point and the end; the first mirrors the previous one.
    SmoothCubic,
    /// Two radii, a rotation in degrees and the end.
    Arc {
        /// Whether the arc takes the long way round.
        large: bool,
        /// Whether it turns counter-clockwise.
        counter_clockwise: bool,
    },
}

impl SegmentKind {
    /// Half the kind's `VGPathSegment`, or for any arc that of the first.
    #[inline]
    fn number(self) -> usize {
        use SegmentKind::*;
        match self {
            Close => 0,
            Move => 1,
            Line => 2,
            HorizontalLine => 3,
            VerticalLine => 4,
            Quad => 5,
            Cubic => 6,
            SmoothQuad => 7,
            SmoothCubic => 8,
            Arc { .. } => 9,
        }
    }

    /// The kind whose `VGPathSegment` is twice `number`, which is below 13.
    const fn from_number(number: usize) -> Self {
        use SegmentKind::*;
        match number {
            9.. => Arc { large: number >= 11, counter_clockwise: number % 2 == 1 },
            _ => [Close, Move, Line, HorizontalLine, VerticalLine, Quad, Cubic, SmoothQuad, SmoothCubic][number],
        }
    }
}

/// A segment's kind and whether its points are relative to the previous end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Command {
    /// What the segment is.
    pub kind: SegmentKind,
    /// Whether its points are offsets.
    pub relative: bool,
}

impl Command {
    /// Decodes a `VGPathCommand`.
    #[inline]
    pub fn from_code(code: u8) -> Option<Self> {
        // A table, since no branch could predict the commands of a path.
        const BY_CODE: [Command; 26] = {
            let mut table = [Command { kind: SegmentKind::Close, relative: false }; 26];
            let mut code = 0;
            while code < table.len() {
                table[code] = Command { kind: SegmentKind::from_number(code / 2), relative: code % 2 == 1 };
                code += 1;
            }
            table
        };
        BY_CODE.get(usize::from(code)).copied()
    }

    /// The verb that takes this command's coordinates just as they are, if there is one.
    #[inline]
    fn as_verb(self) -> Option<Verb> {
        use Verb::*;
        const BY_NUMBER: [Option<Verb>; 10] =
            [Some(Close), Some(Move), Some(Line), None, None, Some(Conic), Some(Cubic), None, None, None];
        if self.relative { None } else { BY_NUMBER[self.kind.number()] }
    }

    /// How many coordinates the segment takes.
    #[inline]
    pub fn coordinate_count(self) -> usize {
        use SegmentKind::*;
        match self.kind {
            Close => 0,
            HorizontalLine | VerticalLine => 1,
            Move | Line | SmoothQuad => 2,
            Quad | SmoothCubic => 4,
            Arc { .. } => 5,
            Cubic => 6,
        }
    }
}

/// The type in which a [`PathData`] holds its coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Datatype {
    I8,
    I16,
    I32,
    F32,
}

/// Why a [`PathData`] refused a change. It is left as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PathDataError {
    /// The path would pass [`MAX_SEGMENTS`], or memory ran out.
    #[error("a path is limited to {MAX_SEGMENTS} segments and the memory at hand")]
    TooManySegments,
    /// The coordinates are not as many as the segments take.
    #[error("the number of coordinates does not match the segments")]
    CoordinateCount,
    /// A range of segments reaches past the path's end.
    #[error("the segments lie outside the path")]
    OutOfRange,
    /// Two paths differ in their kinds of segment, so nothing lies between them.
    #[error("the paths have different kinds of segment")]
    Incompatible,
    /// A shape's size is not positive, or it has no points.
    #[error("the shape is empty")]
    EmptyShape,
}

/// A path as OpenVG stores it: relative, smooth and axis-aligned segments stay what they are, so that they can be
/// edited by index. [`Self::to_path`] gives the geometry.
#[derive(Clone, Debug, PartialEq)]
pub struct PathData {
    datatype: Datatype,
    scale: f32,
    bias: f32,
    commands: Vec<Command>,
    /// With scale and bias applied.
    values: Vec<f32>,
}

/// A segment with every point explicit and absolute.
#[derive(Clone, Copy)]
struct Resolved {
    command: Command,
    from: Point,
    controls: [Point; 2],
    to: Point,
    /// The radii and the rotation in degrees, of an arc.
    ellipse: [f64; 3],
}

impl Resolved {
    fn arc(&self, large: bool, counter_clockwise: bool) -> Arc {
        let [rx, ry, degrees] = self.ellipse;
        Arc { radii: Vec2::new(rx, ry), rotation: (degrees % 360.0).to_radians(), large, counter_clockwise }
    }

    #[inline]
    fn append_to(&self, path: &mut Path) {
        use SegmentKind::*;
        let [first, second] = self.controls;
        match self.command.kind {
            Close => path.close(),
            Move => path.move_to(self.to),
            Line | HorizontalLine | VerticalLine => path.line_to(self.to),
            Quad | SmoothQuad => path.quad_to(first, self.to),
            Cubic | SmoothCubic => path.cubic_to(first, second, self.to),
            Arc { large, counter_clockwise } => path.arc_to(self.arc(large, counter_clockwise), self.to),
        };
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
            self.controls = [self.from, self.to].map(|end| end.lerp(self.controls[0], 2.0 / 3.0));
        }
        let kind = match self.command.kind {
            HorizontalLine | VerticalLine => Line,
            Quad | SmoothQuad | SmoothCubic => Cubic,
            other => other,
        };
        Self { command: Command { kind, relative: false }, ..self }
    }
}

/// An empty list that can take `count` items.
pub(crate) fn room_for<T>(count: usize) -> Result<Vec<T>, PathDataError> {
    let mut list = Vec::new();
    list.try_reserve_exact(count).map(|()| list).or(Err(PathDataError::TooManySegments))
}

impl Default for PathData {
    fn default() -> Self {
        Self::new(Datatype::F32, 1.0, 0.0)
    }
}

impl PathData {
    /// An empty path in which a raw coordinate v means `scale`·v + `bias`.
    pub fn new(datatype: Datatype, scale: f32, bias: f32) -> Self {
        Self { datatype, scale, bias, commands: Vec::new(), values: Vec::new() }
    }

    /// The type of the raw coordinates.
    pub fn datatype(&self) -> Datatype {
        self.datatype
    }

    /// The scale and the bias.
    pub fn scale_and_bias(&self) -> (f32, f32) {
        (self.scale, self.bias)
    }

    /// The segments.
    pub fn commands(&self) -> &[Command] {
        &self.commands
    }

    /// The coordinates, with scale and bias applied.
    pub fn coordinates(&self) -> &[f32] {
        &self.values
    }

    /// Removes all segments.
    pub fn clear(&mut self) {
        self.commands.clear();
        self.values.clear();
    }

    /// Becomes what [`Self::new`] gives, and keeps the memory.
    #[inline]
    pub fn reset(&mut self, datatype: Datatype, scale: f32, bias: f32) {
        self.clear();
        self.datatype = datatype;
        self.scale = scale;
        self.bias = bias;
    }

    /// The bytes that the path has allocated.
    #[inline]
    pub fn memory(&self) -> usize {
        self.commands.capacity() * size_of::<Command>() + self.values.capacity() * size_of::<f32>()
    }

    fn decoder(&self) -> impl Fn(f64) -> f32 + use<> {
        let (scale, bias) = (f64::from(self.scale), f64::from(self.bias));
        move |raw| (raw * scale + bias) as f32
    }

    fn extend(&mut self, commands: &[Command], raw: impl ExactSizeIterator<Item = f64>) -> Result<(), PathDataError> {
        if commands.iter().map(|c| c.coordinate_count()).sum::<usize>() != raw.len() {
            return Err(PathDataError::CoordinateCount);
        }
        if self.commands.len() + commands.len() > MAX_SEGMENTS
            || self.commands.try_reserve(commands.len()).and(self.values.try_reserve(raw.len())).is_err()
        {
            return Err(PathDataError::TooManySegments);
        }
        self.commands.extend_from_slice(commands);
        self.values.extend(raw.map(self.decoder()));
        Ok(())
    }

    /// Appends segments with raw coordinates, to which scale and bias are applied.
    pub fn append_raw<T: Copy + Into<f64>>(&mut self, commands: &[Command], raw: &[T]) -> Result<(), PathDataError> {
        self.extend(commands, raw.iter().map(|&v| v.into()))
    }

    /// Appends segments with coordinates in user space, each rounded to the nearest that the datatype can hold.
    pub fn append<T: Copy + Into<f64>>(&mut self, commands: &[Command], values: &[T]) -> Result<(), PathDataError> {
        let (datatype, scale, bias) = (self.datatype, f64::from(self.scale), f64::from(self.bias));
        let encode = |&value: &T| {
            let raw = (value.into() - bias) / scale;
            match datatype {
                Datatype::I8 => ((raw + 0.5).floor() as i8).into(),
                Datatype::I16 => ((raw + 0.5).floor() as i16).into(),
                Datatype::I32 => ((raw + 0.5).floor() as i32).into(),
                Datatype::F32 => raw,
            }
        };
        self.extend(commands, values.iter().map(encode))
    }

    /// Where the coordinates of `segments` lie among [`Self::coordinates`].
    pub fn coordinate_range(&self, segments: Range<usize>) -> Result<Range<usize>, PathDataError> {
        let count = |commands: &[Command]| commands.iter().map(|c| c.coordinate_count()).sum::<usize>();
        let length = count(self.commands.get(segments.clone()).ok_or(PathDataError::OutOfRange)?);
        let start = count(&self.commands[..segments.start]);
        Ok(start..start + length)
    }

    /// Replaces the coordinates of `segments` with raw ones.
    pub fn modify<T: Copy + Into<f64>>(&mut self, segments: Range<usize>, raw: &[T]) -> Result<(), PathDataError> {
        let (range, decode) = (self.coordinate_range(segments)?, self.decoder());
        if range.len() != raw.len() {
            return Err(PathDataError::CoordinateCount);
        }
        self.values[range].iter_mut().zip(raw).for_each(|(value, &raw)| *value = decode(raw.into()));
        Ok(())
    }

    #[inline]
    fn resolved(&self) -> impl Iterator<Item = Resolved> {
        use SegmentKind::*;
        let (mut start, mut from, mut mirror, mut rest) = (Point::ZERO, Point::ZERO, Point::ZERO, &self.values[..]);
        self.commands.iter().map(move |&command| {
            let values;
            (values, rest) = rest.split_at(command.coordinate_count());
            let base = if command.relative { from } else { Point::ZERO };
            let value = |i: usize| f64::from(values[i]);
            let point = |i: usize| Point::new(base.x + value(i), base.y + value(i + 1));
            let (mut controls, mut ellipse) = (None, [0.0; 3]);
            let to = match command.kind {
                Close => start,
                HorizontalLine => Point::new(base.x + value(0), from.y),
                VerticalLine => Point::new(from.x, base.y + value(0)),
                _ => point(values.len() - 2),
            };
            match command.kind {
                Move => start = to,
                Quad => controls = Some([point(0); 2]),
                Cubic => controls = Some([point(0), point(2)]),
                SmoothQuad => controls = Some([from + (from - mirror); 2]),
                SmoothCubic => controls = Some([from + (from - mirror), point(0)]),
                Arc { .. } => ellipse = [value(0), value(1), value(2)],
                Close | Line | HorizontalLine | VerticalLine => {}
            }
            let resolved = Resolved { command, from, controls: controls.unwrap_or([to; 2]), to, ellipse };
            (from, mirror) = (to, resolved.controls[1]);
            resolved
        })
    }

    /// The geometry.
    pub fn to_path(&self) -> Path {
        let mut path = Path::new();
        self.write_path(&mut path);
        path
    }

    /// Replaces `path` with the geometry, and reuses its memory.
    pub fn write_path(&self, path: &mut Path) {
        path.clear();
        if !path.set_verbs(self.commands.iter().map(|command| command.as_verb()), &self.values) {
            path.reserve(self.commands.len(), self.values.len() / 2 + 2);
            self.resolved().for_each(|segment| segment.append_to(path));
        }
    }

    /// Measures a range of segments.
    pub fn measure(&self, segments: Range<usize>) -> Result<Measure, PathDataError> {
        self.commands.get(segments.clone()).ok_or(PathDataError::OutOfRange)?;
        let mut path = Path::new();
        for segment in self.resolved().take(segments.end).skip(segments.start) {
            if path.is_empty() {
                path.move_to(segment.from);
            }
            match segment.command.kind {
                // The subpath may have started before the range does.
                SegmentKind::Close => _ = path.push(Element::LineTo(segment.to)),
                _ => segment.append_to(&mut path),
            }
        }
        Ok(Measure::new(&path))
    }

    /// Appends `source` under `transform`. Horizontal and vertical lines become plain lines; all else keeps its form.
    ///
    /// A source that begins without a move carries on from this path's end or, if this is empty, from where the
    /// origin lands.
    pub fn append_transformed<A, B>(
        &mut self,
        source: &Self,
        transform: &Transform<A, B>,
    ) -> Result<(), PathDataError> {
        let affine = crate::to_affine(transform);
        let count = source.commands.len();
        let (mut commands, mut values) = (room_for(count + 1)?, room_for(source.values.len() + count + 2)?);
        let origin = affine * Point::ZERO;
        let moveless = source.commands.first().is_some_and(|first| first.kind != SegmentKind::Move);
        if moveless && self.commands.is_empty() && origin != Point::ZERO {
            commands.push(Command { kind: SegmentKind::Move, relative: false });
            values.extend([origin.x, origin.y]);
        }
        for mut segment in source.resolved() {
            match segment.command.kind {
                SegmentKind::HorizontalLine | SegmentKind::VerticalLine => segment.command.kind = SegmentKind::Line,
                SegmentKind::Arc { large, counter_clockwise } => {
                    let arc = segment.arc(large, counter_clockwise).transformed(affine);
                    segment.ellipse = [arc.radii.x, arc.radii.y, arc.rotation.to_degrees()];
                    segment.command.kind = SegmentKind::Arc { large, counter_clockwise: arc.counter_clockwise };
                }
                _ => {}
            }
            // A path's first offset is from the origin, which the transform moves.
            let base =
                if segment.command.relative && !commands.is_empty() { affine * segment.from } else { Point::ZERO };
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
        let count = start.resolved().map(|segment| segment.normalized().command.coordinate_count()).sum();
        let (mut commands, mut values, mut last) = (room_for(start.commands.len())?, room_for(count)?, Vec::new());
        for (a, b) in start.resolved().map(Resolved::normalized).zip(end.resolved().map(Resolved::normalized)) {
            if core::mem::discriminant(&a.command.kind) != core::mem::discriminant(&b.command.kind) {
                return Err(PathDataError::Incompatible);
            }
            commands.push(if amount < 0.5 { a.command } else { b.command });
            let first = values.len();
            a.write(|p| p, &mut values);
            b.write(|p| p, &mut last);
            values[first..].iter_mut().zip(last.drain(..)).for_each(|(a, b)| *a += (b - *a) * amount);
        }
        self.append(&commands, &values)
    }
}

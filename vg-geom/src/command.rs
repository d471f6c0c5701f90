//! The segment commands of the standard path format (section 8.5 of the specification).

use crate::path::Verb;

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

/// The values of `VGPathCommand`: thirteen segment types, each absolute (even) and relative (odd).
const CODES: usize = 2 * 13;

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
            // Small counter-clockwise, small clockwise, large counter-clockwise, large clockwise.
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
    pub(crate) const fn absolute(kind: SegmentKind) -> Self {
        Self { kind, relative: false }
    }

    pub(crate) const fn relative(kind: SegmentKind) -> Self {
        Self { kind, relative: true }
    }

    /// Decodes a `VGPathCommand`.
    #[inline]
    pub fn from_code(code: u8) -> Option<Self> {
        // A table, since no branch could predict the commands of a path.
        const BY_CODE: [Command; CODES] = {
            let mut table = [Command::absolute(SegmentKind::Close); CODES];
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
    pub(crate) fn as_verb(self) -> Option<Verb> {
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

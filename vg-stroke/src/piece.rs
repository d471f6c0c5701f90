//! What dashing hands to widening.

use vg_geom::{Point, Segment, Vec2};

/// One thing for the pen to do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Piece {
    /// Sweep a segment, joined to the one before unless an end came between. Its unit end tangents come with it.
    ///
    /// Use those and not its own: a dash of no length at a corner is two segments of no length, with a join between.
    Segment(Segment, [Vec2; 2]),
    /// Finish the segments so far with a join if `closed`, or else with two caps.
    End {
        /// Whether the last segment meets the first.
        closed: bool,
    },
    /// Draw two caps back to back at a point, facing along a unit vector.
    Dot(Point, Vec2),
}

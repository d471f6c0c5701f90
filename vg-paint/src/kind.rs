//! A gradient's geometry as its user gives it, in paint space.

use vg_geom::Point;

/// Where a gradient has the values 0 and 1. One with no extent, or with a number that is not finite, is 1 everywhere.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum GradientKind {
    /// 0 at `from`, 1 at `to`, and constant across the line between them.
    Linear { from: Point, to: Point },
    /// 0 at `focus` and 1 on the circle. A focus outside the circle is moved just inside it.
    Radial { center: Point, focus: Point, radius: f64 },
    /// 0 at the angle `start` and 1 at `end`. Angles are in radians, from 0 on the x axis towards y, up to a turn.
    Sweep { center: Point, start: f64, end: f64 },
    /// 0 on one circle and 1 on another, as in HTML's canvas. Points outside their cone stay unpainted.
    Conical { from: Point, from_radius: f64, to: Point, to_radius: f64 },
}

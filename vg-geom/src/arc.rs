//! Elliptical arcs in endpoint form (section 8.4 and appendix A of the specification).
//!
//! Undoing the ellipse's rotation and radii makes it the unit circle, where half the chord is the sine of half the
//! sweep. The arc is cut into equal parts of at most a quarter turn. Each is exactly a conic: its control point is
//! where the tangents at its ends meet, and its weight is the cosine of half its sweep. An affine map keeps the
//! weights, so only the points are taken back to the ellipse.
//!
//! ```text
//!                outward
//!         ○╌╌╌╌╌╌.·●·.╌╌╌╌╌╌○      ○ control points
//!        ╱  .·     │     ·.  ╲
//!       ╱.·        │        ·.╲
//!  from ●──────────┼──────────● to  → along
//! ```
//!
//! Points are measured from the chord's midpoint. The centre never appears, so a huge radius costs no precision.

#[cfg(not(feature = "std"))]
use crate::Float;
use crate::{Element, Point, Vec2};
use core::f64::consts::{FRAC_PI_2, PI};
use kurbo::Affine;

/// In quarter turns. It keeps an arc that is a whole number of them but for rounding from getting one more part.
const SWEEP_SLACK: f64 = 1e-9;

/// The ends and control points of the four conics of a whole turn.
const MOST_POINTS: usize = 9;

/// Picks one of the four elliptical arcs between two points.
///
/// Radii that are too small grow until the arc fits. A radius of zero, or ends that coincide, give a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arc {
    /// The ellipse's radii before rotation. Signs are ignored.
    pub radii: Vec2,
    /// The ellipse's counter-clockwise rotation, in radians.
    pub rotation: f64,
    /// Whether the arc takes the long way round.
    pub large: bool,
    /// Whether the arc turns counter-clockwise, with y pointing up.
    pub counter_clockwise: bool,
}

impl Arc {
    /// Reports the conics, of at most a quarter turn each, that make up the arc.
    pub(crate) fn elements(self, from: Point, to: Point, mut emit: impl FnMut(Element)) {
        // The arc is always worked out from its lesser end, so that its reverse has the same points.
        let reversed = (to.x, to.y) < (from.x, from.y);
        let (first, last) = if reversed { (to, from) } else { (from, to) };
        let mut room = [Point::ZERO; MOST_POINTS];
        let counter_clockwise = self.counter_clockwise != reversed;
        let Some((points, weight)) = self.control_points(first, last, counter_clockwise, &mut room) else {
            // A number that is not finite is passed on, so that the path is known not to be.
            let sum = self.radii.x + self.radii.y + self.rotation;
            let end = if sum.is_finite() { to } else { Point::new(sum, sum) };
            return emit(Element::LineTo(end));
        };
        let point = |i: usize| points[if reversed { points.len() - 1 - i } else { i }];
        debug_assert!(points.len() % 2 == 1, "ends and control points alternate");
        for i in (1..points.len()).step_by(2) {
            emit(Element::ConicTo(point(i), point(i + 1), weight));
        }
    }

    /// The conics' ends and control points in turn, and the weight that they share. `None` if the arc is a line.
    fn control_points(
        self,
        from: Point,
        to: Point,
        counter_clockwise: bool,
        room: &mut [Point; MOST_POINTS],
    ) -> Option<(&[Point], f64)> {
        let (rx, ry) = (self.radii.x.abs(), self.radii.y.abs());
        let x_axis = Vec2::from_angle(self.rotation);
        let half = (to - from) / 2.0;
        let half_chord = Vec2::new(half.dot(x_axis) / rx, x_axis.cross(half) / ry);
        let sine = half_chord.hypot();
        if !(sine > 0.0 && sine.is_finite()) {
            return None;
        }
        let along = half_chord / sine;
        let outward = along.turn_90() * if counter_clockwise { -1.0 } else { 1.0 };
        // If the chord is longer than the diameter, the circle grows and the arc is half of it.
        let growth = sine.max(1.0);
        let small = sine.min(1.0).asin();
        let half_sweep = if self.large { PI - small } else { small };

        // The point at `angle` from the arc's middle, and `beyond` radii outside the circle.
        let place = |angle: f64, beyond: f64| {
            // cos(angle) − cos(half_sweep), as a product so that nothing cancels.
            let height = 2.0 * ((half_sweep + angle) / 2.0).sin() * ((half_sweep - angle) / 2.0).sin();
            let unit = along * (angle.sin() * (1.0 + beyond)) + outward * (height + angle.cos() * beyond);
            let grown = unit * growth;
            from.midpoint(to) + x_axis * (grown.x * rx) + x_axis.turn_90() * (grown.y * ry)
        };
        let count = (2.0 * half_sweep / FRAC_PI_2 - SWEEP_SLACK).ceil().max(1.0) as usize;
        // The angle from an end to the next control point.
        let step = half_sweep / count as f64;
        // 1/cos(step) − 1, again so that nothing cancels.
        let control_beyond = 2.0 * (step / 2.0).sin().powi(2) / step.cos();
        let inner = (1..2 * count).map(|i| place(i as f64 * step - half_sweep, (i % 2) as f64 * control_beyond));
        let points = &mut room[..=2 * count];
        for (slot, point) in points.iter_mut().zip([from].into_iter().chain(inner).chain([to])) {
            *slot = point;
        }
        Some((points, step.cos()))
    }

    /// The arc that this one becomes under `transform`.
    pub(crate) fn transformed(self, transform: Affine) -> Self {
        let from_unit_circle =
            transform * Affine::rotate(self.rotation) * Affine::scale_non_uniform(self.radii.x, self.radii.y);
        let [a, b, c, d, ..] = from_unit_circle.as_coeffs();
        // A 2×2 matrix is a rotation plus a reflection; their sizes add and subtract to its singular values.
        let turn = Vec2::new(a + d, b - c) / 2.0;
        let mirror = Vec2::new(a - d, b + c) / 2.0;
        Self {
            radii: Vec2::new(turn.hypot() + mirror.hypot(), (turn.hypot() - mirror.hypot()).abs()),
            rotation: (turn.atan2() + mirror.atan2()) / 2.0,
            large: self.large,
            counter_clockwise: self.counter_clockwise != (transform.determinant() < 0.0),
        }
    }
}

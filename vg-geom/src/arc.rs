//! Elliptical arcs in endpoint form (section 8.4 and appendix A of the specification).

#[cfg(not(feature = "std"))]
use crate::Float;
use crate::{Element, Point, Vec2};
use alloc::vec::Vec;
use core::f64::consts::{FRAC_PI_2, PI};
use kurbo::Affine;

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
        let Some((points, weight)) = self.control_points(first, last, self.counter_clockwise != reversed) else {
            let poison = self.radii.x + self.radii.y + self.rotation;
            return emit(Element::LineTo(if poison.is_finite() { to } else { Point::new(poison, poison) }));
        };
        let point = |i: usize| points[if reversed { points.len() - 1 - i } else { i }];
        (1..points.len()).step_by(2).for_each(|i| emit(Element::ConicTo(point(i), point(i + 1), weight)));
    }

    fn control_points(self, from: Point, to: Point, counter_clockwise: bool) -> Option<(Vec<Point>, f64)> {
        let (rx, ry) = (self.radii.x.abs(), self.radii.y.abs());
        let rotation = Vec2::from_angle(self.rotation);
        let half = (to - from) / 2.0;
        let chord = Vec2::new(half.dot(rotation) / rx, rotation.cross(half) / ry);
        let sine = chord.hypot();
        if !(sine > 0.0 && sine.is_finite()) {
            return None;
        }
        // On the unit circle, measured from the chord's midpoint: the centre never appears, so a huge radius
        // costs no precision.
        let along = chord / sine;
        let outward = along.turn_90() * if counter_clockwise { -1.0 } else { 1.0 };
        let small = sine.min(1.0).asin();
        let half_sweep = if self.large { PI - small } else { small };
        let place = |angle: f64, stretch: f64| {
            let height = 2.0 * ((half_sweep + angle) / 2.0).sin() * ((half_sweep - angle) / 2.0).sin();
            let unit = along * (angle.sin() * (1.0 + stretch)) + outward * (height + angle.cos() * stretch);
            let unit = unit * sine.max(1.0);
            from.midpoint(to) + rotation * (unit.x * rx) + rotation.turn_90() * (unit.y * ry)
        };
        let count = (2.0 * half_sweep / FRAC_PI_2 - 1e-9).ceil().max(1.0) as usize;
        let step = half_sweep / count as f64;
        let stretch = 2.0 * (step / 2.0).sin().powi(2) / step.cos();
        let inner = (1..2 * count).map(|i| place(i as f64 * step - half_sweep, (i % 2) as f64 * stretch));
        Some(([from].into_iter().chain(inner).chain([to]).collect(), step.cos()))
    }

    /// The arc that this one becomes under `transform`.
    pub(crate) fn transformed(self, transform: Affine) -> Self {
        let [a, b, c, d, ..] =
            (transform * Affine::rotate(self.rotation) * Affine::scale_non_uniform(self.radii.x, self.radii.y))
                .as_coeffs();
        // A 2×2 matrix is a rotation plus a reflection; their sizes add and subtract to its singular values.
        let (turn, mirror) = (Vec2::new(a + d, b - c) / 2.0, Vec2::new(a - d, b + c) / 2.0);
        Self {
            radii: Vec2::new(turn.hypot() + mirror.hypot(), (turn.hypot() - mirror.hypot()).abs()),
            rotation: (turn.atan2() + mirror.atan2()) / 2.0,
            large: self.large,
            counter_clockwise: self.counter_clockwise != (transform.determinant() < 0.0),
        }
    }
}

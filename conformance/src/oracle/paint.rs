//! The colour of a paint at one point, by chapter 9 of the specification.
//!
//! A gradient is two steps: its geometry takes the point to a number, and its ramp takes that to a colour.

use super::blend::blend_evenly;
use super::color::{Shade, channels};
use super::texture::sample;
use crate::rgba::{Rgba, TRANSPARENT, lerp, premultiplied};
use crate::scene::Ink;
use std::f64::consts::TAU;
use vg_api::geom::kurbo::Affine;
use vg_api::{Color, GradientKind, Point, Spread, Vec2};

/// The colour at a point of the surface, from which `to_paint` leads to the ink's space.
pub(super) fn shade(ink: &Ink, to_paint: Affine, at: Point) -> Shade {
    match ink {
        Ink::Solid(color) => (*color).into(),
        Ink::Gradient { kind, stops, spread, premultiplied } => {
            let color = gradient(kind, to_paint * at).map(|value| ramp(stops, *spread, *premultiplied, value));
            Shade { color: color.unwrap_or(TRANSPARENT), linear: false }
        }
        Ink::Pattern(picture, tiling, sampling) => sample(picture, *tiling, *sampling, |p| to_paint * p, at),
        Ink::Composed(pair, mode) => {
            let [below, above] = pair.each_ref().map(|ink| shade(ink, to_paint, at).in_space(false));
            Shade { color: blend_evenly(*mode, above, below), linear: false }
        }
        Ink::Placed(ink, transform) => shade(ink, transform.inverse() * to_paint, at),
    }
}

/// `None` where nothing is painted.
fn gradient(kind: &GradientKind, p: Point) -> Option<f64> {
    match *kind {
        GradientKind::Linear { from, to } if from == to => Some(1.0),
        GradientKind::Linear { from, to } => Some((p - from).dot(to - from) / (to - from).hypot2()),
        GradientKind::Radial { radius, .. } if radius <= 0.0 => Some(1.0),
        GradientKind::Radial { center, focus, radius } => Some(radial(focus - center, radius, p - focus)),
        GradientKind::Sweep { center, start, end } => {
            Some(((p - center).atan2().rem_euclid(TAU) - start) / (end - start))
        }
        GradientKind::Conical { from, from_radius, to, to_radius } => {
            conical(from_radius, to_radius - from_radius, to - from, p - from)
        }
        other => panic!("the oracle does not know {other:?}"),
    }
}

/// The distance of `point` from the focus, over that of the circle in the same direction. `focus` is counted from the
/// centre, and `point` from the focus.
fn radial(focus: Vec2, radius: f64, point: Vec2) -> f64 {
    let root = (radius * radius * point.hypot2() - point.cross(focus).powi(2)).sqrt();
    (point.dot(focus) + root) / (radius * radius - focus.hypot2())
}

/// The greatest t at which |point − t·shift| = radius + t·growth. `point` is counted from the first circle's centre.
fn conical(radius: f64, growth: f64, shift: Vec2, point: Vec2) -> Option<f64> {
    // Squared, that is a·t² + b·t + c = 0, whose roots also include circles of negative radius.
    let a = shift.hypot2() - growth * growth;
    let b = -2.0 * (point.dot(shift) + radius * growth);
    let c = point.hypot2() - radius * radius;
    let root = (b * b - 4.0 * a * c).sqrt();
    let roots = if a == 0.0 { [-c / b; 2] } else { [(-b + root) / (2.0 * a), (-b - root) / (2.0 * a)] };
    roots.into_iter().filter(|t| t.is_finite() && radius + t * growth >= 0.0).reduce(f64::max)
}

fn ramp(stops: &[(f32, Color)], spread: Spread, in_premultiplied: bool, value: f64) -> Rgba {
    debug_assert!(stops.is_sorted_by_key(|&(offset, _)| offset));
    let value = match spread {
        Spread::Pad => value,
        Spread::Repeat => value.rem_euclid(1.0),
        Spread::Reflect => 1.0 - (value.rem_euclid(2.0) - 1.0).abs(),
    };
    let passed = stops.iter().take_while(|&&(offset, _)| f64::from(offset) <= value).count();
    let (start, from) = stops[passed.saturating_sub(1)];
    let (end, to) = stops[passed.min(stops.len() - 1)];
    let share = if start == end { 0.0 } else { (value - f64::from(start)) / f64::from(end - start) };
    let [from, to] = [from, to].map(channels);
    if in_premultiplied {
        lerp(premultiplied(from), premultiplied(to), share)
    } else {
        premultiplied(lerp(from, to, share))
    }
}

//! The colour of a paint or an image at one point, by chapters 9 and 10 of the specification.

use super::blend::blend;
use super::color::{Rgba, Shade, channels, lerp, premultiplied};
use crate::Picture;
use crate::scene::Ink;
use std::f64::consts::TAU;
use vg_api::geom::kurbo::Affine;
use vg_api::{Color, GradientKind, Point, Rect, Sampling, Spread, Tiling};

/// The colour at a point of the surface, from which `to_paint` leads to the ink's space.
pub(crate) fn shade(ink: &Ink, to_paint: Affine, at: Point) -> Shade {
    match ink {
        Ink::Solid(color) => (*color).into(),
        Ink::Gradient { kind, stops, spread, premultiplied } => {
            let color = gradient(kind, to_paint * at).map(|value| ramp(stops, *spread, *premultiplied, value));
            Shade { color: color.unwrap_or_default(), linear: false }
        }
        Ink::Pattern(picture, tiling, sampling) => sample(picture, *tiling, *sampling, |p| to_paint * p, at),
        Ink::Composed(pair, mode) => {
            let [below, above] = pair.each_ref().map(|ink| shade(ink, to_paint, at).in_space(false));
            Shade { color: blend(*mode, above, [above[3]; 3], below), linear: false }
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
        GradientKind::Radial { center, focus, radius } => {
            let (f, d) = (focus - center, p - focus);
            let root = (radius * radius * d.hypot2() - d.cross(f).powi(2)).sqrt();
            Some((d.dot(f) + root) / (radius * radius - f.hypot2()))
        }
        GradientKind::Sweep { center, start, end } => {
            Some(((p - center).atan2().rem_euclid(TAU) - start) / (end - start))
        }
        GradientKind::Conical { from, from_radius, to, to_radius } => {
            // |p − from − t·shift| = from_radius + t·growth, squared.
            let (shift, growth, d) = (to - from, to_radius - from_radius, p - from);
            let a = shift.hypot2() - growth * growth;
            let (b, c) = (-2.0 * (d.dot(shift) + from_radius * growth), d.hypot2() - from_radius * from_radius);
            let root = (b * b - 4.0 * a * c).sqrt();
            let roots = if a == 0.0 { [-c / b; 2] } else { [(-b + root) / (2.0 * a), (-b - root) / (2.0 * a)] };
            roots.into_iter().filter(|t| t.is_finite() && from_radius + t * growth >= 0.0).reduce(f64::max)
        }
        other => panic!("the oracle does not know {other:?}"),
    }
}

fn ramp(stops: &[(f32, Color)], spread: Spread, in_premultiplied: bool, value: f64) -> Rgba {
    let value = match spread {
        Spread::Pad => value,
        Spread::Repeat => value.rem_euclid(1.0),
        Spread::Reflect => 1.0 - (value.rem_euclid(2.0) - 1.0).abs(),
    };
    let next = stops.iter().take_while(|stop| f64::from(stop.0) <= value).count();
    let (before, after) = (stops[next.saturating_sub(1)], stops[next.min(stops.len() - 1)]);
    let share = if before.0 == after.0 { 0.0 } else { (value - f64::from(before.0)) / f64::from(after.0 - before.0) };
    let (from, to) = (channels(before.1), channels(after.1));
    if in_premultiplied {
        lerp(premultiplied(from), premultiplied(to), share)
    } else {
        premultiplied(lerp(from, to, share))
    }
}

fn texel(picture: &Picture, tiling: Tiling, x: f64, y: f64) -> Rgba {
    let wrap = |value: f64, size: usize| {
        let (index, size) = (value.floor() as i64, size as i64);
        match tiling {
            Tiling::Fill(color) if !(0..size).contains(&index) => Err(color),
            Tiling::Fill(_) | Tiling::Pad => Ok(index.clamp(0, size - 1)),
            Tiling::Reflect if index.div_euclid(size) % 2 != 0 => Ok(size - 1 - index.rem_euclid(size)),
            Tiling::Repeat | Tiling::Reflect => Ok(index.rem_euclid(size)),
        }
    };
    match (wrap(x, picture.width), wrap(y, picture.height())) {
        (Ok(x), Ok(y)) => picture.value(y as usize * picture.width + x as usize),
        (Err(color), _) | (_, Err(color)) => Shade::from(color).in_space(picture.encoding.linear),
    }
}

/// The signed area of the part of a polygon that lies in the unit square: the integral of x, clamped, along y.
fn area_in_unit_square(corners: [Point; 4]) -> f64 {
    let integral = |x: f64| x.clamp(0.0, 1.0).powi(2) / 2.0 + (x - 1.0).max(0.0);
    let edge = |a: Point, b: Point| {
        let (from, to) = (a.y.clamp(0.0, 1.0), b.y.clamp(0.0, 1.0));
        let [x0, x1] = [from, to].map(|y| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y));
        match to - from {
            0.0 => 0.0,
            rise if (x1 - x0).abs() < 1e-9 => rise * x0.clamp(0.0, 1.0),
            rise => rise * (integral(x1) - integral(x0)) / (x1 - x0),
        }
    };
    (0..4).map(|i| edge(corners[i], corners[(i + 1) % 4])).sum()
}

/// The mean of the texels under a quadrilateral, each weighted by the area that they share.
fn mean_under(corners: [Point; 4], read: impl Fn(f64, f64) -> Rgba) -> Rgba {
    let hull = Rect::from_points(corners[0], corners[2]).union(Rect::from_points(corners[1], corners[3])).expand();
    let (mut sum, mut total) = ([0.0; 4], 0.0);
    for y in (hull.y0 as i32..hull.y1 as i32).map(f64::from) {
        for x in (hull.x0 as i32..hull.x1 as i32).map(f64::from) {
            let (weight, color) = (area_in_unit_square(corners.map(|corner| corner - (x, y))), read(x, y));
            (sum, total) = (std::array::from_fn(|c| sum[c] + color[c] * weight), total + weight);
        }
    }
    sum.map(|v| v / total)
}

pub(crate) fn sample(
    picture: &Picture,
    tiling: Tiling,
    sampling: Sampling,
    to_image: impl Fn(Point) -> Point,
    at: Point,
) -> Shade {
    let (p, read) = (to_image(at), |x: f64, y: f64| texel(picture, tiling, x, y));
    let shrinks = |step: (f64, f64)| to_image(at + step).distance(p) > 1.0;
    let color = match sampling {
        Sampling::Nearest => read(p.x, p.y),
        Sampling::Area if shrinks((1.0, 0.0)) || shrinks((0.0, 1.0)) => {
            mean_under([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)].map(|corner| to_image(at + corner)), read)
        }
        _ => {
            let (x, y) = (p.x - 0.5, p.y - 0.5);
            let row = |y: f64| lerp(read(x, y), read(x + 1.0, y), x - x.floor());
            lerp(row(y), row(y + 1.0), y - y.floor())
        }
    };
    Shade { color, linear: picture.encoding.linear }
}

//! The colour of a picture at one point: the nearest texel, the four around it, or the mean under a whole pixel.

use super::color::Shade;
use crate::picture::Picture;
use crate::rgba::{Rgba, TRANSPARENT, lerp};
use std::array::from_fn;
use vg_api::{Point, Rect, Sampling, Tiling};

/// A pixel's corners, counter-clockwise, from its centre.
const CORNERS: [(f64, f64); 4] = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)];

/// A side that runs less than this in x is taken as upright, since the mean along it would divide by its run.
const LEAST_RUN: f64 = 1e-9;

/// The colour at a point of the surface, from which `to_image` leads to the picture's space.
pub(super) fn sample(
    picture: &Picture,
    tiling: Tiling,
    sampling: Sampling,
    to_image: impl Fn(Point) -> Point,
    at: Point,
) -> Shade {
    let point = to_image(at);
    let read = |x: f64, y: f64| texel(picture, tiling, x, y);
    let shrinks = |step: (f64, f64)| to_image(at + step).distance(point) > 1.0;
    let color = match sampling {
        Sampling::Nearest => read(point.x, point.y),
        Sampling::Area if shrinks((1.0, 0.0)) || shrinks((0.0, 1.0)) => {
            mean_under(CORNERS.map(|corner| to_image(at + corner)), read)
        }
        _ => bilinear(point, read),
    };
    Shade { color, linear: picture.encoding.linear }
}

fn texel(picture: &Picture, tiling: Tiling, x: f64, y: f64) -> Rgba {
    // The index within the picture, or else the colour that fills the outside.
    let wrap = |coordinate: f64, size: usize| {
        let index = coordinate.floor() as i64;
        let size = size as i64;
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

fn bilinear(point: Point, read: impl Fn(f64, f64) -> Rgba) -> Rgba {
    // Texels have their centres at halves.
    let Point { x, y } = point - (0.5, 0.5);
    let row = |y: f64| lerp(read(x, y), read(x + 1.0, y), x - x.floor());
    lerp(row(y), row(y + 1.0), y - y.floor())
}

/// The mean of the texels under a quadrilateral, each weighted by the area that they share.
fn mean_under(corners: [Point; 4], read: impl Fn(f64, f64) -> Rgba) -> Rgba {
    let hull = Rect::from_points(corners[0], corners[2]).union(Rect::from_points(corners[1], corners[3])).expand();
    let mut sum = TRANSPARENT;
    let mut total_weight = 0.0;
    for y in (hull.y0 as i32..hull.y1 as i32).map(f64::from) {
        for x in (hull.x0 as i32..hull.x1 as i32).map(f64::from) {
            let weight = area_in_unit_square(corners.map(|corner| corner - (x, y)));
            let color = read(x, y);
            sum = from_fn(|c| sum[c] + color[c] * weight);
            total_weight += weight;
        }
    }
    sum.map(|v| v / total_weight)
}

/// The signed area of the part of a polygon that lies in the unit square. By Green's theorem it is the integral of x
/// along y round the polygon, with both clamped to the square.
fn area_in_unit_square(corners: [Point; 4]) -> f64 {
    let antiderivative = |x: f64| x.clamp(0.0, 1.0).powi(2) / 2.0 + (x - 1.0).max(0.0);
    let along_side = |from: Point, to: Point| {
        let [y0, y1] = [from.y, to.y].map(|y| y.clamp(0.0, 1.0));
        let [x0, x1] = [y0, y1].map(|y| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y));
        match y1 - y0 {
            0.0 => 0.0,
            rise if (x1 - x0).abs() < LEAST_RUN => rise * x0.clamp(0.0, 1.0),
            rise => rise * (antiderivative(x1) - antiderivative(x0)) / (x1 - x0),
        }
    };
    (0..4).map(|i| along_side(corners[i], corners[(i + 1) % 4])).sum()
}

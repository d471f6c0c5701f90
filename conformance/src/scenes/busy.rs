//! Paths with many edges in a pixel, and shapes as small as one.
//!
//! The busy paths grow denser from left to right, so that each has pixels with every number of edges.

use super::parts::*;
use crate::random::Random;
use crate::scene::{Brush, Op, Scene};
use vg_api::geom::Element;
use vg_api::{Cap, Join, Path, Point, Stroke};

/// Dots along each side of their scene.
const DOTS: u32 = 14;

pub(super) fn all() -> Vec<Scene> {
    vec![
        on_paper("busy-signal", [signal()]),
        on_paper("busy-band", [band()]),
        on_paper("busy-mesh", [mesh()]),
        Scene::new("dots", dots()),
    ]
}

/// From 2 to 62 as `share` goes from 0 to 1, in steps that shrink to a seventh.
fn crowded(share: f64) -> f64 {
    2.0 + 60.0 * share * (1.75 - 0.75 * share)
}

/// `count` readings of a slow wave, each off by up to `noise` pixels.
fn series(random: &mut Random, count: u32, noise: f64) -> Vec<Point> {
    let reading = |index: u32| {
        let x = crowded(f64::from(index) / f64::from(count));
        Point::new(x, 32.0 + 14.0 * (x / 7.0).sin() + random.between(-noise, noise))
    };
    (0..count).map(reading).collect()
}

fn add_polyline(path: &mut Path, points: &[Point]) {
    path.push(Element::MoveTo(points[0]));
    for &point in &points[1..] {
        path.push(Element::LineTo(point));
    }
}

fn signal() -> Op {
    let mut path = Path::new();
    add_polyline(&mut path, &series(&mut Random(1), 300, 12.0));
    Brush::stroke(Stroke::new(0.3).with_join(Join::Bevel), NAVY).draw(&path)
}

/// Out along one series and back along another, so that the winding changes sign wherever they cross.
fn band() -> Op {
    let mut random = Random(2);
    let mut points = series(&mut random, 400, 9.0);
    points.extend(series(&mut random, 400, 9.0).into_iter().rev());
    let mut path = Path::new();
    add_polyline(&mut path, &points);
    fill(&path, NAVY)
}

/// Abutting triangles that wind either way. One in eight is left out, so that busy pixels are partly covered too.
fn mesh() -> Op {
    const COLUMNS: usize = 28;
    const ROWS: usize = 20;
    let mut random = Random(3);
    let mut vertex = |column: usize, row: usize| {
        let x = crowded(column as f64 / COLUMNS as f64) + random.between(-0.2, 0.2);
        let y = crowded(row as f64 / ROWS as f64) + random.between(-0.2, 0.2);
        Point::new(x, y)
    };
    let grid: Vec<Vec<_>> = (0..=ROWS).map(|row| (0..=COLUMNS).map(|column| vertex(column, row)).collect()).collect();

    let mut path = Path::new();
    for rows in grid.windows(2) {
        for (below, above) in rows[0].windows(2).zip(rows[1].windows(2)) {
            for mut triangle in [[below[0], below[1], above[1]], [below[0], above[1], above[0]]] {
                if random.share() < 0.5 {
                    triangle.reverse();
                }
                if random.share() >= 0.125 {
                    add_polyline(&mut path, &triangle);
                }
            }
        }
    }
    fill(&path, NAVY)
}

/// Discs one pixel across, anywhere within their pixels. Every other row is the round caps of strokes of no length.
fn dots() -> Vec<Op> {
    let mut random = Random(4);
    let mut place = |step: u32| 4.0 + 4.0 * f64::from(step) + random.share();
    let mut ops = Vec::new();
    for row in 0..DOTS {
        for column in 0..DOTS {
            let (x, y) = (place(column), place(row));
            ops.push(match row % 2 {
                0 => fill(disc(x, y, 0.5), NAVY),
                _ => Brush::stroke(Stroke::new(1.0).with_cap(Cap::Round), NAVY).draw(format!("M {x} {y} {x} {y}")),
            });
        }
    }
    ops
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::FRAC_PI_4;
    use vg_api::{Options, Quality};

    /// Each pixel's range lets a dot be 1/32 px too small all round, which is an eighth of its area. The sum does not.
    #[test]
    fn dots_have_the_ink_of_their_discs() -> crate::error::Result {
        let picture = Scene::new("dots", dots()).render(&Options::default(), Quality::BETTER)?;
        let ink: f64 = (0..picture.pixels.len()).map(|index| picture.value(index)[crate::rgba::ALPHA]).sum();
        let share = ink / (f64::from(DOTS * DOTS) * FRAC_PI_4);
        assert!((share - 1.0).abs() < 0.02, "the dots have {share} of their ink");
        Ok(())
    }
}

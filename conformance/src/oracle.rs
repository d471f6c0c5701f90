//! A slow, plain executor in `f64`, written from the specification. It takes only data types from the engine.
//!
//! It carries a range through the pipeline wherever the engine carries a value. At [`Precision::EXACT`] each range is
//! a single value and the result is the reference image; at a quality's precision it is every result that is allowed.

mod blend;
mod canvas;
mod color;
pub(crate) mod coverage;
pub(crate) mod curve;
mod edges;
mod effects;
mod paint;
mod pen;
mod region;

pub(crate) use color::{Rgba, straight};
pub(crate) use coverage::Precision;

use crate::Scene;
use canvas::Canvas;
use color::Shade;
use std::array::from_fn;
use vg_api::{Coverage, EdgeBlend, PixelLayout, Vec2};

/// The true colour of each pixel.
pub(crate) fn exact(scene: &Scene) -> &[Rgba] {
    scene.exact.get_or_init(|| render(scene, Precision::EXACT).into_iter().map(|[color, _]| color).collect())
}

/// The least and the greatest colour of each pixel, premultiplied and in the surface's colour space.
pub(crate) fn render(scene: &Scene, precision: Precision) -> Vec<[Rgba; 2]> {
    let run = |precision: Precision| {
        let mut canvas = Canvas::new(scene.format, precision);
        scene.ops.iter().for_each(|op| canvas.run(op));
        canvas.ranges()
    };
    if scene.samples > 1 {
        let sampled = Precision { coverage: Coverage::PixelCenter, edge_blend: EdgeBlend::Surface, ..precision };
        let planes: Vec<_> = sample_offsets(scene.samples).map(|offset| run(Precision { offset, ..sampled })).collect();
        let linear = scene.format.encoding().linear;
        let resolve = |index: usize, end: usize| {
            let lights = planes.iter().map(|plane| Shade { color: plane[index][end], linear }.in_space(true));
            let color = lights.fold([0.0; 4], |sum, light| from_fn(|c| sum[c] + light[c] / planes.len() as f64));
            Shade { color, linear: true }.in_space(linear)
        };
        return (0..planes[0].len()).map(|index| from_fn(|end| resolve(index, end))).collect();
    }
    let red = match scene.layout {
        _ if precision.coverage == Coverage::PixelCenter => return run(precision),
        PixelLayout::Unknown => return run(precision),
        PixelLayout::RgbVertical => Vec2::new(-1.0, 0.0),
        PixelLayout::BgrVertical => Vec2::new(1.0, 0.0),
        PixelLayout::RgbHorizontal => Vec2::new(0.0, 1.0),
        PixelLayout::BgrHorizontal => Vec2::new(0.0, -1.0),
    } / 3.0;
    let planes = [red, Vec2::ZERO, -red].map(|offset| run(Precision { offset, ..precision }));
    (0..planes[0].len()).map(|index| from_fn(|end| from_fn(|c| planes[c % 3][index][end][c]))).collect()
}

/// Where the engine puts its samples: on a grid of `count` by `count`, one in each column, in these rows.
fn sample_offsets(count: u32) -> impl Iterator<Item = Vec2> {
    let row = move |column: u32| match count {
        4 => [1, 3, 0, 2][column as usize],
        8 => (1 + 3 * column) % 8,
        _ => (3 + 7 * column) % 16,
    };
    let place = move |step: u32| (f64::from(step) + 0.5) / f64::from(count) - 0.5;
    (0..count).map(move |column| Vec2::new(place(column), place(row(column))))
}

//! A slow, plain executor in `f64`, written from the specification. It takes only data types from the engine.
//!
//! It carries a range through the pipeline wherever the engine carries a value. At [`Precision::EXACT`] each range is
//! a single value and the result is the reference image; at a quality's precision it is every result that is allowed.
//!
//! ```text
//!    curve ─► effects ─► pen ─► region, edges ─► coverage ─► brush ─┐
//!                                                                   ├─► canvas
//!    blend ─► color ─► texture ─► paint ────────────────────────────┘
//! ```
//!
//! A canvas has one value in each pixel. Multisampled surfaces and subpixel layouts are made here from several
//! canvases, each of which finds coverage at its own place in the pixel.

mod blend;
mod brush;
mod canvas;
mod color;
pub(crate) mod coverage;
pub(crate) mod curve;
mod edges;
mod effects;
mod grid;
mod paint;
mod pen;
pub(crate) mod precision;
mod range;
mod region;
mod samples;
mod texture;

use crate::rgba::{ALPHA, Rgba, TRANSPARENT};
use crate::scene::{SIDE, Scene};
use canvas::Canvas;
use color::Shade;
use precision::Precision;
use std::array::from_fn;
use vg_api::{Coverage, EdgeBlend, PixelLayout, Vec2};

/// The least and the greatest colour of each pixel, premultiplied and in the surface's colour space.
type Plane = Vec<[Rgba; 2]>;

/// The true colour of each pixel.
pub(crate) fn exact(scene: &Scene) -> &[Rgba] {
    scene.exact.get_or_init(|| render(scene, Precision::EXACT).into_iter().map(|[color, _]| color).collect())
}

/// All that `precision` allows.
pub(crate) fn render(scene: &Scene, precision: Precision) -> Plane {
    if scene.samples > 1 {
        return multisampled(scene, precision);
    }
    match red_offset(scene.layout) {
        Some(red) if precision.coverage != Coverage::PixelCenter => by_channel(scene, precision, red),
        _ => play(scene, precision),
    }
}

fn play(scene: &Scene, precision: Precision) -> Plane {
    let mut canvas = Canvas::new(scene.format, precision);
    for op in &scene.ops {
        canvas.run(op);
    }
    canvas.ranges()
}

/// Plays the scene aliased at each sample, and averages the results in linear light.
fn multisampled(scene: &Scene, precision: Precision) -> Plane {
    let aliased = Precision { coverage: Coverage::PixelCenter, edge_blend: EdgeBlend::Surface, ..precision };
    let offsets = samples::of_surface(scene.samples);
    let planes: Vec<_> = offsets.map(|offset| play(scene, Precision { offset, ..aliased })).collect();

    let linear = scene.format.encoding().linear;
    let resolve = |index: usize, end: usize| {
        let lights = planes.iter().map(|plane| Shade { color: plane[index][end], linear }.in_space(true));
        let mean = lights.fold(TRANSPARENT, |sum, light| from_fn(|c| sum[c] + light[c] / planes.len() as f64));
        Shade { color: mean, linear: true }.in_space(linear)
    };
    (0..SIDE * SIDE).map(|index| from_fn(|end| resolve(index, end))).collect()
}

/// Takes each colour channel from a canvas that is covered at that channel's own stripe.
fn by_channel(scene: &Scene, precision: Precision, red: Vec2) -> Plane {
    let planes = [red, Vec2::ZERO, -red].map(|offset| play(scene, Precision { offset, ..precision }));
    // The surface is opaque, so any plane has its alpha.
    let color = |index: usize, end: usize| from_fn(|c| planes[c % ALPHA][index][end][c]);
    (0..SIDE * SIDE).map(|index| from_fn(|end| color(index, end))).collect()
}

/// From a pixel's centre to that of its red stripe, which is the outermost of three.
fn red_offset(layout: PixelLayout) -> Option<Vec2> {
    let direction = match layout {
        PixelLayout::Unknown => return None,
        PixelLayout::RgbVertical => Vec2::new(-1.0, 0.0),
        PixelLayout::BgrVertical => Vec2::new(1.0, 0.0),
        PixelLayout::RgbHorizontal => Vec2::new(0.0, 1.0),
        PixelLayout::BgrHorizontal => Vec2::new(0.0, -1.0),
    };
    Some(direction / 3.0)
}

//! Blend modes, surface formats and colour filters.

use super::parts::*;
use crate::picture::Picture;
use crate::scene::{Image, Ink, Op, Scene, Tint};
use vg_api::{BlendMode, Color, ColorTransform, ImageMode, PixelFormat, Sampling, Spread, Tiling, pixel_rect};

pub(super) fn all() -> Vec<Scene> {
    [modes(), surfaces(), color_filters()].concat()
}

/// Sixteen colours that reach every branch of the blend equations, at four alphas.
fn chart_color(index: usize) -> [u8; 4] {
    const LEVELS: [u8; 8] = [0, 22, 55, 100, 140, 190, 228, 255];
    const ALPHAS: [u8; 4] = [255, 180, 70, 0];
    let color = index % 16;
    // Each channel strides through the levels at its own rate, and the second eight colours start elsewhere.
    let steps = [color, color * 3 + 2 + color / 8, color * 5 + 7 + color / 8 * 4];
    let [red, green, blue] = steps.map(|step| LEVELS[step % 8]);
    [red, green, blue, ALPHAS[index / 16]]
}

/// Every colour of the chart as the source, in rows, on every one as the destination, in columns. The shape leaves a
/// slanted edge, and a solid colour follows, which may take a path of its own.
fn chart(name: String, mode: BlendMode) -> Scene {
    let source = Ink::Pattern(Picture::from_fn(1, 64, |_, y| chart_color(y)), Tiling::Pad, Sampling::Nearest);
    let ops = [
        Op::Write(Picture::from_fn(64, 64, |x, _| chart_color(x))),
        Op::Blend(mode),
        fill("M -4 -4 68 -4 68 50.2 -4 54.7 Z", source),
        fill(rect(1.4, 57.3, 62.7, 62.6), Color::rgba8(200, 60, 120, 170)),
    ];
    Scene { format: PixelFormat::RGBA, ..Scene::new(name, ops) }
}

/// A little of everything, over a transparent, a translucent and an opaque ground.
fn medley() -> [Op; 6] {
    [
        Op::Clear(pixel_rect(0, 20, 64, 22), GOLD.with_alpha(0.5)),
        Op::Clear(pixel_rect(0, 42, 64, 22), PAPER),
        fill("M 2.2 3 12 1.5 15.4 61 4 62.3 Z", NAVY),
        fill("M 17 2 Q 40 30 18 62 Q 12 30 17 2 Z", GLASS),
        fill("M 32 2.5 44 3 45.5 62 31 60 Z", gradient(linear((30.0, 0.0), (40.0, 25.0)), Spread::Reflect)),
        Op::Image(Image::new(swatch(3, 12), pose(49.3, 2.2, 2.0, 4.8), Sampling::Bilinear)),
    ]
}

fn modes() -> Vec<Scene> {
    let mut scenes: Vec<_> = BlendMode::ALL.iter().map(|&mode| chart(format!("blend-{mode:?}"), mode)).collect();
    let image = Image::new(swatch(8, 8), pose(3.3, 4.2, 0.0, 7.0), Sampling::Nearest);
    let stencil = Op::Image(Image { mode: ImageMode::Stencil, ink: GLASS.into(), ..image });
    scenes.push(on_paper("blend-stencil-darken", [fill(STAR, RED), Op::Blend(BlendMode::Darken), stencil]));
    scenes
}

fn surfaces() -> Vec<Scene> {
    use PixelFormat::*;
    let mut scenes = Vec::new();
    for format in [Srgba8888, Srgba8888Pre, Lrgba8888, Lrgba8888Pre, Sbgrx8888, Sl8, Ll8, A8] {
        scenes.push(Scene { format, ..Scene::new(format!("surface-{format:?}"), medley()) });
    }
    for format in [Srgba8888Pre, Lrgba8888, Lrgba8888Pre] {
        for mode in [BlendMode::Src, BlendMode::SrcOver, BlendMode::Multiply] {
            scenes.push(Scene { format, ..chart(format!("surface-{format:?}-{mode:?}"), mode) });
        }
    }
    scenes
}

fn color_filters() -> Vec<Scene> {
    let transform = ColorTransform { scale: [0.5, -1.0, 1.8, 0.7], bias: [0.3, 1.4, -0.2, 0.1] };
    let rows =
        [[0.4, 0.7, 0.2, 0.0, 0.0], [0.0, 0.0, 1.0, -0.3, 0.2], [-0.8, 0.3, 0.0, 0.0, 0.7], [0.3, 0.0, 0.0, 0.6, 0.0]];
    let tints = [
        ("transform", Tint::Transform(transform)),
        ("matrix", Tint::Matrix(rows)),
        ("lighting", Tint::Lighting { multiply: GOLD, add: NAVY }),
        ("blend-srcin", Tint::Blend(RED, BlendMode::SrcIn)),
        ("blend-screen", Tint::Blend(GLASS, BlendMode::Screen)),
    ];
    let mut scenes = Vec::new();
    for (name, tint) in tints {
        scenes.push(Scene::new(format!("color-{name}"), [Op::Tint(Some(tint))].into_iter().chain(medley())));
    }
    let ops = [Op::Tint(Some(Tint::Transform(transform)))].into_iter().chain(medley());
    scenes.push(Scene { format: PixelFormat::Lrgba8888Pre, ..Scene::new("color-transform-linear-surface", ops) });
    scenes
}

//! Gradients, patterns and images.

use super::parts::*;
use crate::picture::Picture;
use crate::scene::{Brush, Image, Ink, Op, Scene};
use vg_api::geom::kurbo::Affine;
use vg_api::image::Encoding;
use vg_api::{Color, GradientKind, ImageMode, Sampling, Spread, Stroke, Tiling};

pub(super) fn all() -> Vec<Scene> {
    [gradients(), ramps(), patterns(), images()].concat()
}

fn painted(name: impl Into<String>, ink: Ink) -> Scene {
    on_paper(name, [fill(EVERYTHING, ink)])
}

fn radial(focus: (f64, f64), radius: f64) -> GradientKind {
    GradientKind::Radial { center: (30.2, 33.1).into(), focus: focus.into(), radius }
}

fn conical(from: (f64, f64), from_radius: f64, to: (f64, f64), to_radius: f64) -> GradientKind {
    GradientKind::Conical { from: from.into(), from_radius, to: to.into(), to_radius }
}

fn gradients() -> Vec<Scene> {
    let focal = radial((39.0, 39.5), 19.0);
    let kinds = [
        ("linear", linear((22.3, 20.1), (41.9, 31.4))),
        ("radial", radial((30.2, 33.1), 17.0)),
        ("focal", focal),
        ("sweep", GradientKind::Sweep { center: (30.2, 33.1).into(), start: 0.8, end: 3.1 }),
        ("conical", conical((22.0, 26.0), 4.0, (38.0, 35.0), 11.0)),
    ];
    let mut scenes = Vec::new();
    for (name, kind) in kinds {
        for spread in [Spread::Pad, Spread::Repeat, Spread::Reflect] {
            scenes.push(painted(format!("gradient-{name}-{spread:?}"), gradient(kind, spread)));
        }
    }
    let padded = [
        ("conical-nested", conical((26.0, 30.0), 5.0, (32.0, 33.0), 27.0)),
        ("conical-shrinking", conical((20.0, 22.0), 16.0, (46.0, 44.0), 3.0)),
        ("conical-touching", conical((20.25, 32.0), 4.0, (36.25, 32.0), 20.0)),
        ("conical-strip", conical((16.0, 20.0), 9.0, (46.0, 42.0), 9.0)),
        ("linear-degenerate", linear((9.0, 9.0), (9.0, 9.0))),
        ("radial-degenerate", radial((30.2, 33.1), 0.0)),
    ];
    scenes.extend(padded.map(|(name, kind)| painted(format!("gradient-{name}"), gradient(kind, Spread::Pad))));

    let skewed = gradient(focal, Spread::Reflect).placed(Affine::new([0.9, 0.1, 0.3, 0.5, -35.0, -18.0]));
    let ring = Brush::stroke(Stroke::new(14.0), skewed).draw(disc(0.0, 0.0, 12.0));
    scenes.push(on_paper("gradient-transformed", [Op::Transform(pose(30.0, 33.0, 30.0, 1.5)), ring]));
    scenes
}

fn ramps() -> Vec<Scene> {
    let ramp = |kind, stops, premultiplied| Ink::Gradient { kind, stops, spread: Spread::Pad, premultiplied };
    let across = linear((4.0, 3.0), (60.0, 14.0));
    let fading = vec![(0.2, RED), (0.5, Color::rgba8(0, 255, 0, 0)), (0.9, NAVY)];
    let hard = vec![(0.0, NAVY), (0.5, NAVY), (0.5, GOLD), (0.501, GOLD), (0.501, RED), (1.0, GLASS)];
    let many = (0..24u8).map(|i| (f32::from(i) / 23.0, [NAVY, GOLD, RED, GLASS, PAPER][usize::from(i % 5)])).collect();
    vec![
        painted("ramp-premultiplied", ramp(across, fading.clone(), true)),
        painted("ramp-straight", ramp(across, fading, false)),
        painted("ramp-hard-stops-enlarged", ramp(linear((-9000.0, -2000.0), (9040.3, 2050.0)), hard, true)),
        painted("ramp-many-stops", ramp(across, many, true)),
    ]
}

fn patterns() -> Vec<Scene> {
    let mut scenes = Vec::new();
    let tilings =
        [("fill", Tiling::Fill(GLASS)), ("pad", Tiling::Pad), ("repeat", Tiling::Repeat), ("reflect", Tiling::Reflect)];
    for (name, tiling) in tilings {
        for sampling in [Sampling::Nearest, Sampling::Bilinear] {
            let ink = Ink::Pattern(swatch(5, 4), tiling, sampling).placed(pose(25.3, 19.6, 17.0, 4.3));
            scenes.push(painted(format!("pattern-{name}-{sampling:?}"), ink));
        }
    }
    // A chequer of single pixels on a slow wave. Shrunk without aliasing, only the wave is left.
    let fine = Picture::from_fn(256, 256, |x, y| {
        let wave = |i: usize| 70.0 + 25.0 * (i as f64 * std::f64::consts::TAU / 256.0).sin();
        let chequer = 110.0 * ((x + y) % 2) as f64;
        [wave(x) + chequer, wave(y) + chequer, 200.0 - chequer, 255.0].map(|v| v.round() as u8)
    });
    let shrunk = Ink::Pattern(fine, Tiling::Repeat, Sampling::Area).placed(pose(3.0, 5.0, 11.0, 1.0 / 6.3));
    scenes.push(on_paper("pattern-area-shrunk", [fill("M 14 15 50 13 51 50 13 48 Z", shrunk)]));
    scenes.push(painted("pattern-untransformed", Ink::Pattern(swatch(11, 7), Tiling::Repeat, Sampling::Bilinear)));
    scenes
}

fn images() -> Vec<Scene> {
    let one = |name: String, image| on_paper(name, [Op::Image(image)]);
    let tilted = |sampling| Image::new(swatch(9, 8), pose(17.2, 2.4, 19.0, 5.2), sampling);
    let mut scenes = Vec::new();
    for sampling in [Sampling::Nearest, Sampling::Bilinear, Sampling::Area] {
        scenes.push(one(format!("image-{sampling:?}"), tilted(sampling)));
        let matrix = [[6.4, 2.9, 3.3], [0.5, 12.1, 4.2], [0.011, 0.09, 1.0]];
        // In perspective the mode has no effect.
        let image = Image { matrix, mode: ImageMode::Multiply, ink: RED.into(), ..tilted(sampling) };
        scenes.push(one(format!("image-projective-{sampling:?}"), image));
    }
    let quartered = Image::new(swatch(96, 80), pose(20.0, 22.0, 0.0, 0.25), Sampling::Area);
    scenes.push(one("image-area-quartered".into(), quartered));
    scenes.push(one("image-moved".into(), Image::new(swatch(50, 41), pose(21.0, -6.0, 0.0, 1.0), Sampling::Bilinear)));
    for (name, linear, premultiplied) in
        [("srgb-pre", false, true), ("linear", true, false), ("linear-pre", true, true)]
    {
        let mut image = tilted(Sampling::Bilinear);
        image.picture.encoding = Encoding { linear, premultiplied };
        for pixel in image.picture.pixels.iter_mut().filter(|_| premultiplied) {
            *pixel = pixel.map(|v| v.min(pixel[3]));
        }
        scenes.push(one(format!("image-{name}"), image));
    }
    for mode in [ImageMode::Multiply, ImageMode::Stencil] {
        let inks = [("solid", GLASS.into()), ("gradient", gradient(linear((0.0, 0.0), (9.0, 5.0)), Spread::Pad))];
        for (name, ink) in inks {
            scenes.push(one(format!("image-{mode:?}-{name}"), Image { mode, ink, ..tilted(Sampling::Bilinear) }));
        }
    }
    scenes
}

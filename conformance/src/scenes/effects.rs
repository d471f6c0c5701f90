//! Path effects, blurs, layered brushes and composed paints.

use super::parts::*;
use crate::figure::Figure;
use crate::scene::{Brush, Ink, Op, Scene};
use vg_api::geom::effects::StampStyle;
use vg_api::geom::kurbo::Affine;
use vg_api::{BlendMode, BlurStyle, Cap, Color, Dash, Join, PathEffect, Sampling, Spread, Stroke, Tiling};

const WAVE: &str = "M 5 12 C 30 0 58 10 54 32 Q 50 56 8 52";
const ARROW: &str = "M 10 22 34 22 34 9 56 32 34 55 34 42 10 42 Z";

pub(super) fn all() -> Vec<Scene> {
    [path_effects(), blurs(), layers(), composed()].concat()
}

fn path_effects() -> Vec<Scene> {
    let line = || Brush::stroke(Stroke::new(3.0), GLASS);
    let one = |name: &str, brush: Brush, effect, figure| {
        on_paper(format!("effect-{name}"), [brush.effect(effect).draw(figure)])
    };
    let dash = || PathEffect::Dash(Dash::new([13.0, 5.0]).with_phase(4.0));
    let round = |radius| PathEffect::RoundCorners { radius };
    let jitter = || PathEffect::Jitter { spacing: 7.0, deviation: 2.5, seed: 11 };
    let mut scenes = vec![
        one("dash", Brush::stroke(Stroke::new(3.0).with_cap(Cap::Round), GLASS), dash(), WAVE),
        one("corners-closed", Brush::fill(NAVY), round(8.0), ARROW),
        one("corners-open", line(), round(9.0), "M 5 5 20 50 30 10 40 14 Q 62 20 50 40 L 58 58 30 56"),
        one("jitter-open", line(), jitter(), WAVE),
        one("jitter-closed", Brush::fill(NAVY), jitter(), ARROW),
        one("composed", line(), PathEffect::Compose(vec![round(9.0), dash()]), ARROW),
        one("summed", line(), PathEffect::Sum(vec![round(12.0), dash()]), ARROW),
    ];
    for style in [StampStyle::Translate, StampStyle::Rotate, StampStyle::Morph] {
        let shape = Figure::from("M 0 -3 8 -2 11 0 0 4 Z").to_path();
        let effect = PathEffect::Stamp { shape, advance: 15.0, phase: 12.0, style };
        scenes.push(one(&format!("stamp-{style:?}"), Brush::fill(NAVY), effect, WAVE));
    }
    scenes
}

fn blurs() -> Vec<Scene> {
    let styles = [BlurStyle::Normal, BlurStyle::Solid, BlurStyle::Outer, BlurStyle::Inner];
    let styled = |style| on_paper(format!("blur-{style:?}"), [Brush::fill(NAVY).blur(3.0, style).draw(ARROW)]);
    let ink = gradient(linear((0.0, 0.0), (30.0, 10.0)), Spread::Pad);
    let others = [
        on_paper("blur-narrow", [Brush::stroke(Stroke::new(4.0), RED).blur(0.9, BlurStyle::Normal).draw(WAVE)]),
        on_paper(
            "blur-from-outside",
            [
                Op::Transform(pose(0.0, 0.0, 10.0, 2.0)),
                Brush::fill(ink).blur(2.2, BlurStyle::Normal).draw(rect(-20.0, -9.0, 19.0, 14.0)),
                Op::Transform(Affine::IDENTITY),
                Brush::fill(NAVY).blur(4.0, BlurStyle::Normal).draw(rect(65.0, 30.0, 90.0, 60.0)),
            ],
        ),
    ];
    styles.map(styled).into_iter().chain(others).collect()
}

fn layers() -> Vec<Scene> {
    let solid = || Brush::fill(Color::BLACK);
    let over = BlendMode::SrcOver;
    let outline = |width| Brush::stroke(Stroke::new(width).with_join(Join::Round), Color::BLACK);
    let shadow = Brush::fill(Color::BLACK.with_alpha(0.5)).blur(1.5, BlurStyle::Normal);
    let fading = Brush::fill(gradient(linear((10.0, 0.0), (56.0, 0.0)), Spread::Pad));
    let hollow = || solid().layer(outline(8.0), (0.0, 0.0), over).layer(outline(3.0), (0.0, 0.0), BlendMode::Clear);
    let dashes = outline(2.0).effect(PathEffect::Dash(Dash::new([6.0, 4.0])));
    let rounded = Brush::fill(RED).effect(PathEffect::RoundCorners { radius: 5.0 });
    let brushes = [
        ("shadow", Brush::fill(NAVY).layer(shadow, (4.0, -4.0), over).layer(solid(), (0.0, 0.0), over)),
        (
            "shader-alpha",
            Brush::fill(NAVY).layer(fading, (-3.0, 2.0), over).layer(solid(), (4.3, -3.0), BlendMode::Xor),
        ),
        ("effects", rounded.layer(solid(), (0.0, 0.0), over).layer(dashes, (-3.0, 2.0), BlendMode::DstOut)),
        ("nested", Brush::fill(NAVY).layer(hollow(), (-2.0, 1.0), over).layer(hollow(), (3.0, -2.5), BlendMode::Xor)),
        ("blurred", Brush { ink: NAVY.into(), ..hollow().blur(1.2, BlurStyle::Normal) }),
    ];
    brushes.map(|(name, brush)| on_paper(format!("brush-{name}"), [brush.draw(ARROW)])).into()
}

fn composed() -> Vec<Scene> {
    let compose = |below, above, mode| Ink::Composed(Box::new([below, above]), mode);
    let stripes = || gradient(linear((0.0, 0.0), (25.0, 8.0)), Spread::Reflect);
    let tiles = || Ink::Pattern(swatch(5, 4), Tiling::Repeat, Sampling::Bilinear).placed(pose(1.0, 2.0, -20.0, 6.0));
    let nested = compose(compose(stripes(), tiles(), BlendMode::DstIn), GOLD.into(), BlendMode::DstOver);
    let inks = [
        ("multiply", compose(stripes(), tiles(), BlendMode::Multiply)),
        ("srcatop", compose(tiles(), stripes(), BlendMode::SrcAtop)),
        ("nested", nested.placed(pose(9.0, 4.0, 40.0, 1.3))),
    ];
    inks.map(|(name, ink)| on_paper(format!("composed-{name}"), [fill("M 2 4 61 2 59 62 5 58 Z", ink)])).into()
}

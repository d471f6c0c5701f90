//! Scissors, masks, layers and clips.

use super::*;
use crate::scene::{Layer, Tint};
use vg_api::{BlendMode, FillRule, MaskOp, Style};

pub(super) fn all() -> Vec<Scene> {
    let scissor = || {
        let rects = [(5, 3, 22, 30), (18, 21, 30, 13), (41, 45, 40, 9), (9, 50, 1, 1), (30, 5, 0, 9), (-9, 38, 15, 5)];
        Op::Scissor(Some(rects.map(|(x, y, width, height)| pixel_rect(x, y, width, height)).into()))
    };
    let pair = || vec![fill(disc(24.0, 26.0, 19.0), NAVY), fill(rect(26.4, 22.3, 59.2, 57.8), RED)];
    let clip = |figure: &str, rule| Layer { clip: Some((figure.into(), rule)), ..Layer::PLAIN };
    let inside = Style::Fill(FillRule::NonZero);
    let to_alpha = Tint::Matrix([[0.0; 5], [0.0; 5], [0.0; 5], [0.2125, 0.7154, 0.0721, 0.0, 0.0]]);
    let light =
        vec![fill(EVERYTHING, Color::BLACK), fill(STAR, gradient(linear((5.0, 0.0), (60.0, 9.0)), Spread::Pad))];

    let mut scenes = vec![
        on_paper("scissor-union", [scissor(), Op::Clear(pixel_rect(2, 7, 57, 45), GOLD), fill(STAR, GLASS)]),
        on_paper("scissor-empty", [fill(STAR, RED), Op::Scissor(Some(Vec::new())), fill(EVERYTHING, NAVY)]),
        on_paper("scissor-pixels", [scissor(), Op::Write(swatch(50, 50))]),
        on_paper("scissor-layer", [scissor(), Op::Layer(Layer::PLAIN, [vec![Op::Scissor(None)], pair()].concat())]),
        on_paper(
            "mask-from-stroke",
            [
                scissor(),
                Op::MaskFigure(MaskOp::Subtract, STAR.into(), Style::Stroke(Stroke::new(5.0))),
                Op::Scissor(None),
                Op::Masking(true),
                fill(disc(32.0, 32.0, 29.0), gradient(linear((0.0, 0.0), (64.0, 64.0)), Spread::Pad)),
                Op::Masking(false),
                fill(rect(2.0, 38.0, 30.0, 44.0), GLASS),
            ],
        ),
        on_paper("layer-opacity", [Op::Layer(Layer { opacity: 0.6, ..Layer::PLAIN }, pair())]),
        on_paper(
            "layer-nested",
            [Op::Layer(
                Layer { opacity: 0.8, ..Layer::PLAIN },
                vec![fill(STAR, GOLD), Op::Layer(Layer { opacity: 0.5, ..Layer::PLAIN }, pair())],
            )],
        ),
        on_paper(
            "layer-luminance-mask",
            [Op::Layer(
                Layer::PLAIN,
                [
                    pair(),
                    vec![Op::Layer(Layer { blend: BlendMode::DstIn, tint: Some(to_alpha), ..Layer::PLAIN }, light)],
                ]
                .concat(),
            )],
        ),
        on_paper("clip-nonzero", [Op::Layer(clip(STAR, FillRule::NonZero), pair())]),
        on_paper("clip-evenodd", [Op::Layer(clip(STAR, FillRule::EvenOdd), pair())]),
        on_paper(
            "clip-nested",
            [
                Op::Transform(pose(10.0, -6.0, 15.0, 0.95)),
                Op::Layer(
                    clip(&disc(32.0, 32.0, 22.0), FillRule::NonZero),
                    vec![
                        Op::Transform(Affine::IDENTITY),
                        fill(EVERYTHING, GOLD),
                        Op::Layer(clip(&rect(6.3, 20.6, 47.7, 44.2), FillRule::NonZero), pair()),
                    ],
                ),
            ],
        ),
    ];
    for blend in [BlendMode::Multiply, BlendMode::DstIn, BlendMode::Src, BlendMode::Xor] {
        let layer = Layer { blend, opacity: 0.9, ..clip("M 2 9 58 2.5 62 50 8 61 Z", FillRule::NonZero) };
        scenes.push(on_paper(format!("layer-{blend:?}"), [fill(STAR, GOLD), Op::Layer(layer, pair())]));
    }
    for op in [MaskOp::Clear, MaskOp::Fill, MaskOp::Set, MaskOp::Union, MaskOp::Intersect, MaskOp::Subtract] {
        let ramp = Picture::from_fn(64, 64, |x, _| [0, 0, 0, (x * 6).saturating_sub(60).min(255) as u8]);
        let with = |second: Op| {
            let first = Op::MaskPicture(MaskOp::Set, ramp.clone(), (0, 0).into());
            [fill(rect(2.0, 2.0, 9.0, 62.0), GOLD), first, second, Op::Masking(true), fill(EVERYTHING, NAVY)]
        };
        let patch = Picture::from_fn(45, 50, |_, y| [0, 0, 0, (y * 8).saturating_sub(30).min(255) as u8]);
        scenes.push(on_paper(format!("mask-{op:?}-image"), with(Op::MaskPicture(op, patch, (5, 21).into()))));
        scenes.push(on_paper(format!("mask-{op:?}-path"), with(Op::MaskFigure(op, STAR.into(), inside.clone()))));
    }
    scenes
}

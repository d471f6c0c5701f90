//! Scissors, masks, layers and clips.

use super::parts::*;
use crate::picture::Picture;
use crate::scene::{Layer, Op, Scene, Tint};
use vg_api::geom::kurbo::Affine;
use vg_api::{BlendMode, Color, FillRule, MaskOp, Spread, Stroke, Style, pixel_rect};

pub(super) fn all() -> Vec<Scene> {
    [scissors(), masks(), layers(), clips()].concat()
}

/// Rectangles that overlap, that leave the surface, that are one pixel and that are empty.
fn scissor() -> Op {
    let rects = [(5, 3, 22, 30), (18, 21, 30, 13), (41, 45, 40, 9), (9, 50, 1, 1), (30, 5, 0, 9), (-9, 38, 15, 5)];
    Op::Scissor(Some(rects.map(|(x, y, width, height)| pixel_rect(x, y, width, height)).into()))
}

/// Two shapes that overlap, which tells a group's opacity from that of each.
fn pair() -> Vec<Op> {
    vec![fill(disc(24.0, 26.0, 19.0), NAVY), fill(rect(26.4, 22.3, 59.2, 57.8), RED)]
}

fn clip(figure: &str, rule: FillRule) -> Layer {
    Layer { clip: Some((figure.into(), rule)), ..Layer::PLAIN }
}

fn scissors() -> Vec<Scene> {
    vec![
        on_paper("scissor-union", [scissor(), Op::Clear(pixel_rect(2, 7, 57, 45), GOLD), fill(STAR, GLASS)]),
        on_paper("scissor-empty", [fill(STAR, RED), Op::Scissor(Some(Vec::new())), fill(EVERYTHING, NAVY)]),
        on_paper("scissor-pixels", [scissor(), Op::Write(swatch(50, 50))]),
        on_paper("scissor-layer", [scissor(), Op::Layer(Layer::PLAIN, [vec![Op::Scissor(None)], pair()].concat())]),
    ]
}

fn masks() -> Vec<Scene> {
    let from_stroke = [
        scissor(),
        Op::MaskFigure(MaskOp::Subtract, STAR.into(), Style::Stroke(Stroke::new(5.0))),
        Op::Scissor(None),
        Op::Masking(true),
        fill(disc(32.0, 32.0, 29.0), gradient(linear((0.0, 0.0), (64.0, 64.0)), Spread::Pad)),
        Op::Masking(false),
        fill(rect(2.0, 38.0, 30.0, 44.0), GLASS),
    ];
    let mut scenes = vec![on_paper("mask-from-stroke", from_stroke)];

    let ramp = Picture::from_fn(64, 64, |x, _| [0, 0, 0, (x * 6).saturating_sub(60).min(255) as u8]);
    let patch = Picture::from_fn(45, 50, |_, y| [0, 0, 0, (y * 8).saturating_sub(30).min(255) as u8]);
    let onto_ramp = |second: Op| {
        let first = Op::MaskPicture(MaskOp::Set, ramp.clone(), (0, 0).into());
        [fill(rect(2.0, 2.0, 9.0, 62.0), GOLD), first, second, Op::Masking(true), fill(EVERYTHING, NAVY)]
    };
    for op in [MaskOp::Clear, MaskOp::Fill, MaskOp::Set, MaskOp::Union, MaskOp::Intersect, MaskOp::Subtract] {
        let by_image = Op::MaskPicture(op, patch.clone(), (5, 21).into());
        let by_path = Op::MaskFigure(op, STAR.into(), Style::Fill(FillRule::NonZero));
        scenes.push(on_paper(format!("mask-{op:?}-image"), onto_ramp(by_image)));
        scenes.push(on_paper(format!("mask-{op:?}-path"), onto_ramp(by_path)));
    }
    scenes
}

fn layers() -> Vec<Scene> {
    let faded = |opacity, ops| Op::Layer(Layer { opacity, ..Layer::PLAIN }, ops);
    let mut scenes = vec![
        on_paper("layer-opacity", [faded(0.6, pair())]),
        on_paper("layer-nested", [faded(0.8, vec![fill(STAR, GOLD), faded(0.5, pair())])]),
        on_paper("layer-luminance-mask", [Op::Layer(Layer::PLAIN, [pair(), vec![luminance_mask()]].concat())]),
    ];
    for blend in [BlendMode::Multiply, BlendMode::DstIn, BlendMode::Src, BlendMode::Xor] {
        let layer = Layer { blend, opacity: 0.9, ..clip("M 2 9 58 2.5 62 50 8 61 Z", FillRule::NonZero) };
        scenes.push(on_paper(format!("layer-{blend:?}"), [fill(STAR, GOLD), Op::Layer(layer, pair())]));
    }
    scenes
}

/// A mask as SVG has it: a layer whose luminance becomes the alpha that keeps what is below.
fn luminance_mask() -> Op {
    let to_alpha = Tint::Matrix([[0.0; 5], [0.0; 5], [0.0; 5], [0.2125, 0.7154, 0.0721, 0.0, 0.0]]);
    let star = fill(STAR, gradient(linear((5.0, 0.0), (60.0, 9.0)), Spread::Pad));
    let layer = Layer { blend: BlendMode::DstIn, tint: Some(to_alpha), ..Layer::PLAIN };
    Op::Layer(layer, vec![fill(EVERYTHING, Color::BLACK), star])
}

fn clips() -> Vec<Scene> {
    let inner = Op::Layer(clip(&rect(6.3, 20.6, 47.7, 44.2), FillRule::NonZero), pair());
    let content = vec![Op::Transform(Affine::IDENTITY), fill(EVERYTHING, GOLD), inner];
    let outer = Op::Layer(clip(&disc(32.0, 32.0, 22.0), FillRule::NonZero), content);
    vec![
        on_paper("clip-nonzero", [Op::Layer(clip(STAR, FillRule::NonZero), pair())]),
        on_paper("clip-evenodd", [Op::Layer(clip(STAR, FillRule::EvenOdd), pair())]),
        on_paper("clip-nested", [Op::Transform(pose(10.0, -6.0, 15.0, 0.95)), outer]),
    ]
}

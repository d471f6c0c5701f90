//! Segments, fill rules, transforms, glyphs, multisampling and subpixel coverage.

use super::parts::*;
use crate::picture::Picture;
use crate::scene::{Art, Brush, Glyph, Layer, Op, Scene};
use vg_api::geom::kurbo::Affine;
use vg_api::{Color, FillRule, MaskOp, PixelLayout, Spread, Style, Vec2};

pub(super) fn all() -> Vec<Scene> {
    [shapes(), rules(), multisampled(), subpixel()].concat()
}

fn shapes() -> Vec<Scene> {
    vec![
        on_paper("fill-lines", [fill("M 3.3 2.8 60.1 9.4 31.7 30.2 58.6 61.3 2.2 59.9 20.5 33.1", NAVY)]),
        on_paper("fill-quadratics", [fill("M 4 6 Q 30 40 60 4 Q 35 35 59 58 Q -20 70 4 6 Z", NAVY)]),
        on_paper("fill-cubics", [fill("M 6 8 C 90 70 -28 70 57 6 C 40 30 25 -14 6 8 Z", GLASS)]),
        on_paper("fill-rectangles", rectangles()),
        on_paper("fill-slivers", [fill("M 2 3 62 5.1 62 5.4 Z M 5 9 5.2 60 5.5 60 Z M 12 12 60 59 59.3 59.2 Z", NAVY)]),
        on_paper("fill-opposite-windings", [fill("M 5 5 30.5 5 35.5 59 5 59 Z M 59 5 30.5 5 35.5 59 59 59 Z", NAVY)]),
        on_paper("fill-far-outside", [fill("M -90000 -30000 90000 30040 Q 400 900 32 40 Q -50 60 -7000 9000 Z", NAVY)]),
        on_paper("fill-arcs", arcs()),
        on_paper(
            "fill-arcs-degenerate",
            [fill("M 6 20 A 3 1.5 20 0 0 58 24 Z M 8 6 A 0 9 0 0 1 30 14 A -30 20 0 0 1 58 4 Z", NAVY)],
        ),
        on_paper(
            "fill-transformed",
            [
                Op::Transform(pose(32.0, 30.0, 25.0, 9.0) * Affine::new([1.4, 0.2, 0.6, -0.7, 0.0, 0.0])),
                fill("M -2 -1 C -1 3 1 -3 2 1 A 1 2 30 0 1 -1 2 Z", NAVY),
                Op::Transform(pose(4.0, 4.0, 0.0, 0.01)),
                fill(disc(800.0, 800.0, 700.0), RED),
            ],
        ),
        on_paper("glyphs", glyphs()),
    ]
}

fn rules() -> Vec<Scene> {
    let mut scenes = Vec::new();
    for rule in [FillRule::NonZero, FillRule::EvenOdd] {
        let brush = || Brush::new(Style::Fill(rule), GLASS);
        let rings = [disc(32.0, 32.0, 29.0), disc(26.0, 30.0, 19.0), disc(38.0, 35.0, 15.0)].concat();
        scenes.push(on_paper(format!("rule-{rule:?}-star"), [brush().draw(STAR)]));
        scenes.push(on_paper(format!("rule-{rule:?}-rings"), [brush().draw(rings + "M 26 26 26 38 40 37 39 27 Z")]));
    }
    scenes
}

fn multisampled() -> Vec<Scene> {
    let mut scenes = Vec::new();
    for samples in [4, 8, 16] {
        scenes.push(Scene { samples, ..on_paper(format!("multisample-{samples}"), mesh()) });
    }
    let clipped = Layer { opacity: 0.8, clip: Some((STAR.into(), FillRule::EvenOdd)), ..Layer::PLAIN };
    let masked = [
        Op::MaskFigure(MaskOp::Set, disc(32.0, 30.0, 25.0).into(), Style::Fill(FillRule::NonZero)),
        Op::Masking(true),
        Op::Layer(clipped, vec![fill(EVERYTHING, gradient(linear((0.0, 0.0), (64.0, 20.0)), Spread::Pad))]),
    ];
    scenes.push(Scene { samples: 4, ..on_paper("multisample-mask-and-clip", masked) });
    scenes
}

fn subpixel() -> Vec<Scene> {
    let mut scenes = Vec::new();
    for layout in
        [PixelLayout::RgbVertical, PixelLayout::BgrVertical, PixelLayout::RgbHorizontal, PixelLayout::BgrHorizontal]
    {
        let ops =
            [fill(STAR, Color::BLACK), fill(rect(3.2, 50.4, 20.7, 60.1), GLASS), fill(disc(53.0, 54.0, 7.0), RED)];
        scenes.push(Scene { layout, ..on_paper(format!("subpixel-{layout:?}"), ops) });
    }
    scenes
}

fn rectangles() -> [Op; 6] {
    [
        fill(rect(4.0, 4.0, 28.0, 20.0), NAVY),
        fill(rect(33.3, 3.6, 60.8, 21.2), RED),
        fill(rect(20.25, 14.75, 44.6, 40.4), GLASS),
        fill(rect(5.2, 30.0, 5.6, 60.0), NAVY),
        fill(rect(9.0, 45.3, 70.0, 45.9), NAVY),
        fill(rect(58.7, 70.0, 12.1, 52.4), GOLD),
    ]
}

/// The four arcs between two points.
fn arcs() -> Vec<Op> {
    let kinds = [("1 1", GOLD), ("1 0", GLASS), ("0 1", NAVY), ("0 0", RED)];
    kinds.map(|(flags, color)| fill(format!("M 22 27 A 19 12 -35 {flags} 42 36 Z"), color)).into()
}

/// Triangles that abut, between which multisampling lets no paper through.
fn mesh() -> Vec<Op> {
    let rim = ["5.3 4.1", "33.2 2.7", "60.4 9.8", "57.1 58.3", "20.6 61.2", "2.9 37.4"];
    (0..6).map(|i| fill(format!("M 30.4 33.7 {} {} Z", rim[i], rim[(i + 1) % 6]), [NAVY, NAVY, RED][i % 3])).collect()
}

fn glyphs() -> [Op; 2] {
    let glyph =
        |art, origin: (f64, f64), advance| Glyph { art, origin: origin.into(), escapement: Vec2::new(advance, 0.5) };
    let ring = "M 1 6 Q 1 12 6 12 Q 11 12 11 6 Q 11 0 6 0 Q 1 0 1 6 Z M 4 6 Q 4 3 6 3 Q 8 3 8 6 Q 8 9 6 9 Q 4 9 4 6 Z";
    let bitmap = Picture::from_fn(8, 12, |x, y| [255, 255, 255, if x < 2 || y < 2 { 255 } else { (x * y * 2) as u8 }]);
    let text = vec![
        (
            glyph(Art::Figure("M 2 2 5 2 5 14 9 14 9 17 -1 17 -1 14 2 14 Z".into()), (-1.0, 2.0), 11.0),
            Vec2::new(-2.0, 0.0),
        ),
        (glyph(Art::Figure(ring.into()), (0.0, 0.0), 12.0), Vec2::ZERO),
        (glyph(Art::Blank, (0.0, 0.0), 4.0), Vec2::new(0.0, 3.0)),
        (glyph(Art::Picture(bitmap), (0.0, 1.0), 9.0), Vec2::ZERO),
    ];
    let ink = gradient(linear((0.0, 0.0), (4.0, 30.0)), Spread::Pad);
    [Op::Transform(pose(4.0, 10.0, 12.0, 1.6)), Op::Glyphs((1.5, 2.0).into(), text, ink)]
}

//! The colours, figures and paints that scenes are made from.

use crate::figure::Figure;
use crate::picture::Picture;
use crate::scene::{Brush, Ink, Op, SIDE, Scene};
use vg_api::geom::kurbo::Affine;
use vg_api::{Color, GradientKind, Spread, Stroke, pixel_rect};

pub(super) const PAPER: Color = Color::rgb8(245, 240, 225);
pub(super) const NAVY: Color = Color::rgb8(20, 40, 110);
pub(super) const RED: Color = Color::rgb8(215, 50, 35);
pub(super) const GOLD: Color = Color::rgb8(250, 190, 30);
/// Translucent, so that a pixel that is painted twice shows.
pub(super) const GLASS: Color = Color::rgba8(0, 90, 70, 190);

pub(super) const EVERYTHING: &str = "M -4 -4 68 -4 68 68 -4 68 Z";
pub(super) const STAR: &str = "M 32.2 61 15.1 7.3 60.4 40.6 3.7 40.2 49.3 7.1 Z";

pub(super) fn on_paper(name: impl Into<String>, ops: impl IntoIterator<Item = Op>) -> Scene {
    let paper = Op::Clear(pixel_rect(0, 0, SIDE as i32, SIDE as i32), PAPER);
    Scene::new(name, [paper].into_iter().chain(ops))
}

pub(super) fn fill(figure: impl Into<Figure>, ink: impl Into<Ink>) -> Op {
    Brush::fill(ink).draw(figure)
}

pub(super) fn stroke(figure: impl Into<Figure>, stroke: Stroke) -> Op {
    Brush::stroke(stroke, GLASS).draw(figure)
}

pub(super) fn rect(x0: f64, y0: f64, x1: f64, y1: f64) -> String {
    format!("M {x0} {y0} {x1} {y0} {x1} {y1} {x0} {y1} Z")
}

pub(super) fn disc(x: f64, y: f64, r: f64) -> String {
    format!("M {} {y} A {r} {r} 0 0 1 {} {y} A {r} {r} 0 0 1 {} {y} Z", x + r, x - r, x + r)
}

/// Scales, turns by `degrees` and then moves to (`x`, `y`).
pub(super) fn pose(x: f64, y: f64, degrees: f64, scale: f64) -> Affine {
    Affine::translate((x, y)) * Affine::rotate(degrees.to_radians()) * Affine::scale(scale)
}

pub(super) fn gradient(kind: GradientKind, spread: Spread) -> Ink {
    let stops = vec![(0.0, NAVY), (0.35, RED.with_alpha(0.4)), (0.7, GOLD), (1.0, GLASS)];
    Ink::Gradient { kind, stops, spread, premultiplied: true }
}

pub(super) fn linear(from: (f64, f64), to: (f64, f64)) -> GradientKind {
    GradientKind::Linear { from: from.into(), to: to.into() }
}

/// A picture with no symmetry, in which neighbours differ a lot and a third of the pixels are translucent.
pub(super) fn swatch(width: usize, height: usize) -> Picture {
    Picture::from_fn(width, height, |x, y| {
        let alpha = [255, 255, 130, 255, 255, 0][(x + 2 * y) % 6];
        [(x * 83 + y * 29 + 20) as u8, (x * 37 + y * 101 + 90) as u8, (x * y * 53 + x * 17 + 160) as u8, alpha]
    })
}

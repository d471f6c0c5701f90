//! How a scene changes from one frame to the next.

use super::{Draw, Figure, Ink, Motion, Scene};
use crate::options::Mode;
use std::borrow::Cow;
use vg_api::geom::kurbo::{Affine, BezPath, Circle, PathEl, Point, Shape, Vec2};

/// The draws of one frame. They come in the scene's order and keep its brushes.
pub struct Frame<'a> {
    pub draws: Cow<'a, [Draw]>,
    pub view: Affine,
}

impl Scene {
    /// Works out a frame beforehand, so that no engine's time includes it.
    pub fn frame(&self, mode: Mode, number: u32) -> Frame<'_> {
        // The step is no simple fraction of a turn, so no two frames have the same phase.
        let phase = f64::from(number) * 0.9;
        match mode {
            Mode::Retained | Mode::Rebuilt => Frame { draws: Cow::Borrowed(&self.draws), view: self.view(phase) },
            Mode::Changing => {
                Frame { draws: self.draws.iter().map(|draw| bent(draw, phase)).collect(), view: self.view(phase) }
            }
            Mode::Still => {
                let draws = self.draws.iter().cloned().chain([self.cursor(phase)]).collect();
                Frame { draws, view: Affine::IDENTITY }
            }
        }
    }

    fn middle(&self) -> Point {
        let half = f64::from(self.side / 2);
        Point::new(half, half)
    }

    fn view(&self, phase: f64) -> Affine {
        let swing = Vec2::from_angle(phase);
        let shift = swing * 6.0;
        match self.motion {
            Motion::Scroll => Affine::translate(shift.round()),
            Motion::Pan => Affine::translate(shift),
            Motion::Free => {
                let middle = self.middle().to_vec2();
                let turned = Affine::rotate(swing.x * 0.12) * Affine::scale(1.0 + swing.y * 0.08);
                Affine::translate(middle + shift) * turned * Affine::translate(-middle)
            }
        }
    }

    /// The one thing that moves over a still picture. It circles the middle by some ten pixels a frame.
    fn cursor(&self, phase: f64) -> Draw {
        let orbit = Vec2::from_angle(phase / 32.0) * f64::from(self.side) / 3.0;
        let disc = Circle::new(self.middle(), 20.0).to_path(0.1);
        Draw { transform: Affine::translate(orbit), ..Draw::fill(disc, Ink::Solid([230, 90, 20, 210])) }
    }
}

/// The draw with outlines that no other frame has, and that no transform of another frame's gives.
fn bent(draw: &Draw, phase: f64) -> Draw {
    let pixels_per_unit = draw.transform.determinant().abs().sqrt();
    let mut draw = draw.clone();
    let outlines = match &mut draw.figure {
        Figure::Path(path) => std::slice::from_mut(path),
        Figure::Text(text) => &mut text.outlines[..],
        Figure::Sprite => &mut [],
    };
    // A transform that collapses the figure leaves nothing to bend.
    if pixels_per_unit.is_normal() {
        outlines.iter_mut().for_each(|outline| ripple(outline, pixels_per_unit, phase));
    }
    draw
}

/// Moves the control points along a sine wave.
///
/// A coordinate's shift depends on that coordinate alone, so upright edges stay upright and shared ones stay shared.
fn ripple(path: &mut BezPath, pixels_per_unit: f64, phase: f64) {
    // Both are in pixels. The wave's slope is far below 1, so coordinates keep their order.
    const AMPLITUDE: f64 = 0.5;
    const WAVELENGTH: f64 = 64.0;

    let shifted = |coordinate: f64| {
        let angle = coordinate * pixels_per_unit / WAVELENGTH * std::f64::consts::TAU;
        coordinate + (angle + phase).sin() * AMPLITUDE / pixels_per_unit
    };
    let moved = |point: Point| Point::new(shifted(point.x), shifted(point.y));
    for element in path.elements_mut() {
        *element = match *element {
            PathEl::MoveTo(end) => PathEl::MoveTo(moved(end)),
            PathEl::LineTo(end) => PathEl::LineTo(moved(end)),
            PathEl::QuadTo(control, end) => PathEl::QuadTo(moved(control), moved(end)),
            PathEl::CurveTo(first, second, end) => PathEl::CurveTo(moved(first), moved(second), moved(end)),
            PathEl::ClosePath => PathEl::ClosePath,
        };
    }
}

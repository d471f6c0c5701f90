//! Random places, colours and paths.

use super::{Ink, Rgba, Stop};
use std::f64::consts::{PI, TAU};
use vg_api::geom::kurbo::{BezPath, Point, Rect, Vec2};

/// A xorshift generator.
pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Self {
        // An odd factor spreads neighbouring seeds over all the bits.
        let spread = seed.wrapping_mul(0xd134_2543_de82_ef95);
        // Xorshift never leaves the state 0.
        Self((spread ^ 0x2545_f491_4f6c_dd1d).max(1))
    }

    /// From 0 up to 1.
    pub fn roll(&mut self) -> f64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 12) as f64 / (1u64 << 52) as f64
    }

    pub fn inside(&mut self, area: Rect) -> Point {
        area.origin() + Vec2::new(self.roll() * area.width(), self.roll() * area.height())
    }

    /// Translucent, so that no draw can be skipped as hidden.
    fn color(&mut self) -> Rgba {
        [255.0, 255.0, 255.0, 150.0].map(|range| (self.roll() * range) as u8).map(|byte| byte.max(60))
    }

    pub fn tint(&mut self) -> Ink {
        Ink::Solid(self.color())
    }

    /// The stops share one alpha, since some engines interpolate premultiplied colours and others straight ones.
    pub fn ramp(&mut self) -> Vec<Stop> {
        let mut stops = [0.0, 0.4, 1.0].map(|offset| Stop { offset, color: self.color() });
        let alpha = stops[0].color[3];
        stops.iter_mut().for_each(|stop| stop.color[3] = alpha);
        stops.into()
    }

    pub fn line(&mut self, area: Rect) -> BezPath {
        let mut path = BezPath::new();
        path.move_to(self.inside(area));
        path.line_to(self.inside(area));
        path
    }

    pub fn curves(&mut self, area: Rect, count: usize) -> BezPath {
        let mut path = BezPath::new();
        path.move_to(self.inside(area));
        (0..count).for_each(|_| path.curve_to(self.inside(area), self.inside(area), self.inside(area)));
        path
    }

    /// A closed curve that wavers about a circle without crossing itself.
    pub fn blob(&mut self, area: Rect, lobes: usize, waver: f64) -> BezPath {
        let mut at = |step: usize| {
            let direction = Vec2::from_angle(step as f64 * PI / lobes as f64);
            area.center() + direction * area.width() / 2.0 * (1.0 - waver * self.roll())
        };
        let mut path = BezPath::new();
        path.move_to(at(0));
        (0..lobes).for_each(|lobe| path.quad_to(at(2 * lobe + 1), at(2 * lobe + 2)));
        path.close_path();
        path
    }

    /// A chart's series: evenly spaced readings across `area`, which follow a trend and scatter about it.
    pub fn series(&mut self, area: Rect, readings: usize) -> BezPath {
        // Both are the greatest deviation, as a share of the height.
        const TREND: f64 = 0.3;
        const NOISE: f64 = 0.05;
        const PERIODS: f64 = 1.5;

        let start = self.roll();
        let mut path = BezPath::new();
        for reading in 0..readings {
            let progress = reading as f64 / (readings - 1) as f64;
            let trend = TREND * (TAU * (start + PERIODS * progress)).cos();
            // The difference of two rolls has a triangular distribution about 0.
            let noise = NOISE * (self.roll() - self.roll());
            let level = 0.45 + trend + noise;
            let point = area.origin() + Vec2::new(progress * area.width(), level * area.height());
            if reading == 0 { path.move_to(point) } else { path.line_to(point) }
        }
        path
    }
}

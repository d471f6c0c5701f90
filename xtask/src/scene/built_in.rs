//! The scenes that need no file from the user.

use super::dice::Dice;
use super::{Draw, FILL, Figure, Glyph, IMAGE_SIDE, Ink, Motion, SIDE, Scene, Text, svg};
use crate::process::{Result, root};
use vg_api::geom::kurbo::{Affine, BezPath, Circle, Point, Rect, Shape};
use vg_api::{Cap, Dash, FillRule, Join, Stroke, Style};

/// Four readings to a pixel, so that a stroke overlaps itself everywhere.
const CHART_READINGS: usize = 4000;

/// Places draws at random on a surface.
#[derive(Clone, Copy)]
struct Scatter {
    seed: u64,
    side: u16,
}

impl Scatter {
    /// `count` draws, each made within a square of `size`.
    fn scene(
        self,
        name: &str,
        motion: Motion,
        count: usize,
        size: f64,
        make: impl Fn(&mut Dice, Rect) -> Draw,
    ) -> Scene {
        let mut dice = Dice::new(self.seed);
        let room = f64::from(self.side) - size;
        let draws = (0..count).map(|_| {
            let corner = dice.inside(Rect::new(0.0, 0.0, room, room));
            make(&mut dice, Rect::from_origin_size(corner, (size, size)))
        });
        Scene { side: self.side, ..Scene::new(name, motion, draws.collect()) }
    }

    fn discs(self, name: &str, count: usize, size: f64) -> Scene {
        self.scene(name, Motion::Free, count, size, |dice, area| Draw::fill(disc(area), dice.tint()))
    }

    fn sprites(self, name: &str, motion: Motion, count: usize) -> Scene {
        self.scene(name, motion, count, IMAGE_SIDE.into(), |_, area| Draw {
            transform: Affine::translate(area.origin().round().to_vec2()),
            ..Draw::new(Figure::Sprite, FILL, Ink::Pattern)
        })
    }
}

fn disc(area: Rect) -> BezPath {
    Circle::new(area.center(), area.width() / 2.0).to_path(0.01)
}

fn pen(width: f64) -> Stroke {
    Stroke::new(width).with_cap(Cap::Round).with_join(Join::Round)
}

fn stroke(path: BezPath, pen: Stroke, ink: Ink) -> Draw {
    Draw::new(Figure::Path(path), Style::Stroke(pen), ink)
}

/// A page of 12-pixel glyphs, each a ring like an o.
fn glyphs(seed: u64) -> Scene {
    const OUTLINES: u32 = 60;
    let mut dice = Dice::new(seed);
    let body = Rect::new(0.0, 0.0, 9.0, 9.0);
    let ring = |_| {
        let counter = dice.blob(body.inset(-2.2), 5, 0.2).reverse_subpaths();
        dice.blob(body, 9, 0.25).into_iter().chain(counter).collect()
    };
    let outlines = (0..OUTLINES).map(ring).collect();
    let mut glyphs = Vec::new();
    for line in 0..64 {
        for column in 0..104 {
            let origin = Point::new(10.0 + f64::from(column) * 9.6, 20.0 + f64::from(line) * 15.3);
            glyphs.push(Glyph { index: (dice.roll() * f64::from(OUTLINES)) as u32, origin });
        }
    }
    let page = Draw::new(Figure::Text(Text { outlines, glyphs }), FILL, Ink::Solid([20, 20, 30, 255]));
    Scene::new("glyphs", Motion::Scroll, vec![page])
}

fn samples() -> Result<Vec<Scene>> {
    let mut files: Vec<_> =
        std::fs::read_dir(root().join("samples"))?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    files.retain(|file| file.extension().is_some_and(|ending| ending == "svg"));
    files.sort();
    files.iter().map(|file| svg::load(file)).collect()
}

/// The SVG files of `samples`, and random scenes that each stress one kind of work.
pub fn all(seed: u64) -> Result<Vec<Scene>> {
    use Motion::{Free, Pan, Scroll};
    let scatter = Scatter { seed, side: SIDE };
    let mut scenes = samples()?;
    scenes.extend([
        scatter.scene("boxes", Scroll, 5000, 24.0, |dice, area| Draw::fill(area.to_path(0.1), dice.tint())),
        scatter.discs("discs", 400, 200.0),
        scatter.scene("tangles", Free, 400, 120.0, |dice, area| {
            Draw::new(Figure::Path(dice.curves(area, 6)), Style::Fill(FillRule::EvenOdd), dice.tint())
        }),
        scatter.scene("strokes", Free, 400, 150.0, |dice, area| stroke(dice.curves(area, 3), pen(4.0), dice.tint())),
        scatter.scene("dashes", Free, 250, 150.0, |dice, area| {
            stroke(dice.curves(area, 3), pen(2.0).with_dash(Dash::new([9.0, 6.0])), dice.tint())
        }),
        scatter.scene("dots", Pan, 10_000, 8.0, |dice, area| {
            // From 4 to 8 pixels across.
            let margin = 2.0 * dice.roll();
            Draw::fill(disc(area.inset(-margin)), dice.tint())
        }),
        scatter.scene("lines", Free, 1000, 512.0, |dice, area| stroke(dice.line(area), pen(1.0), dice.tint())),
        scatter.scene("line-chart", Pan, 4, 960.0, |dice, area| {
            stroke(dice.series(area, CHART_READINGS), pen(1.5), dice.tint())
        }),
        scatter.scene("area-chart", Pan, 4, 960.0, |dice, area| {
            let mut outline = dice.series(area, CHART_READINGS);
            outline.line_to((area.x1, area.y0));
            outline.line_to((area.x0, area.y0));
            outline.close_path();
            Draw::fill(outline, dice.tint())
        }),
        scatter.scene("linear", Free, 200, 240.0, |dice, area| {
            let end = Point::new(area.x1, area.y1);
            Draw::fill(disc(area), Ink::Linear { start: area.origin(), end, stops: dice.ramp() })
        }),
        scatter.scene("radial", Free, 200, 240.0, |dice, area| {
            Draw::fill(disc(area), Ink::Radial { center: area.center(), radius: 120.0, stops: dice.ramp() })
        }),
        scatter.scene("pattern", Free, 12, 400.0, |_, area| Draw::fill(disc(area), Ink::Pattern)),
        glyphs(seed),
        scatter.sprites("sprites", Scroll, 300),
        scatter.sprites("turned sprites", Free, 80),
    ]);
    Ok(scenes)
}

/// Pairs of scenes, the second with ten times as much of the thing that the first is named for.
pub fn tenfold(seed: u64) -> [[Scene; 2]; 3] {
    let scatter = Scatter { seed, side: SIDE };
    let lobed = |lobes: usize| {
        scatter.scene("segments", Motion::Free, 1, 900.0, |dice, area| {
            Draw::fill(dice.blob(area, lobes, 20.0 / lobes as f64), dice.tint())
        })
    };
    // The surface and the discs both grow by the square root of 10.
    let enlarged = Scatter { seed, side: 3238 }.discs("pixels", 100, 949.0);
    [
        [scatter.discs("draws", 10_000, 20.0), crowd(seed)],
        [lobed(20_000), lobed(200_000)],
        [scatter.discs("pixels", 100, 300.0), enlarged],
    ]
}

/// More draws than one list holds, and more outlines than the cache does.
pub fn crowd(seed: u64) -> Scene {
    Scatter { seed, side: SIDE }.discs("100,000 discs", 100_000, 20.0)
}

pub fn small(seed: u64) -> Scene {
    Scatter { seed, side: 128 }.discs("20 discs on 128×128", 20, 30.0)
}

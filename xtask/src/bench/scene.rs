//! What is drawn, in terms that every engine understands.

use crate::process::{Result, root};
use std::path::Path;
use vg_api::geom::kurbo::{Affine, BezPath, Circle, Point, Rect, Shape, Vec2};
use vg_api::{Cap, Dash, FillRule, Join, Stroke, Style};

/// Straight sRGB.
pub type Rgba = [u8; 4];

/// The side of the picture that patterns and sprites use.
pub const PICTURE: u16 = 128;

#[derive(Clone)]
pub enum Ink {
    Solid(Rgba),
    Linear(Point, Point, Vec<(f32, Rgba)>),
    Radial(Point, f64, Vec<(f32, Rgba)>),
    /// [`picture`], repeated and sampled bilinearly.
    Pattern,
    /// The same, where the path is the picture's own square. An engine that can draws it as an image.
    Sprite,
}

#[derive(Clone)]
pub struct Draw {
    /// An index into the scene's paths.
    pub path: usize,
    pub style: Style,
    pub transform: Affine,
    pub ink: Ink,
    pub ink_transform: Affine,
}

pub struct Scene {
    pub name: String,
    pub side: u16,
    pub paths: Vec<BezPath>,
    pub draws: Vec<Draw>,
    pub motion: Motion,
    /// Whether the paths are a font's glyphs, and the draws one run of them in the first draw's ink.
    pub is_text: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    /// By whole pixels, as a user interface scrolls.
    Scroll,
    /// Pan, turn and zoom.
    Free,
}

/// Opaque pixels, the lowest row first.
pub fn picture() -> Vec<Rgba> {
    let side = u32::from(PICTURE);
    (0..side * side)
        .map(|i| (i % side, i / side))
        .map(|(x, y)| [(x * 2) as u8, ((x ^ y) * 2) as u8, (y * 2) as u8, 255])
        .collect()
}

impl Scene {
    fn new(name: &str, side: u16, motion: Motion) -> Self {
        Self { name: name.into(), side, paths: Vec::new(), draws: Vec::new(), motion, is_text: false }
    }

    fn add(&mut self, path: BezPath, style: Style, ink: Ink) -> &mut Draw {
        self.draws.push(Draw {
            path: self.paths.len(),
            style,
            transform: Affine::IDENTITY,
            ink,
            ink_transform: Affine::IDENTITY,
        });
        self.paths.push(path);
        self.draws.last_mut().expect("one was just added")
    }

    pub fn view(&self, frame: u32) -> Affine {
        let (swing, middle) =
            (Vec2::from_angle(f64::from(frame) * 0.9), Point::new(1.0, 1.0).to_vec2() * f64::from(self.side / 2));
        match self.motion {
            Motion::Scroll => Affine::translate((swing * 6.0).round()),
            Motion::Free => {
                let turned = Affine::rotate(swing.x * 0.12) * Affine::scale(1.0 + swing.y * 0.08);
                Affine::translate(middle + swing * 6.0) * turned * Affine::translate(-middle)
            }
        }
    }

    /// A file's paths with their colours and gradients, fitted to the surface. Clips, masks and filters are left out.
    pub fn from_svg(file: &Path) -> Result<Self> {
        let named = |error: &dyn std::fmt::Display| format!("{}: {error}", file.display());
        let data = std::fs::read(file).map_err(|error| named(&error))?;
        let tree = usvg::Tree::from_data(&data, &usvg::Options::default(), &usvg::Resolvers::default())
            .map_err(|error| named(&error))?;
        let mut scene = Self::new(&file.file_stem().unwrap_or_default().to_string_lossy(), 1024, Motion::Free);
        scene.add_group(tree.root(), Affine::scale(1024.0 / f64::from(tree.size().width().max(tree.size().height()))));
        Ok(scene)
    }

    fn add_group(&mut self, group: &usvg::Group, fit: Affine) {
        for node in group.children() {
            let usvg::Node::Path(path) = node else {
                if let usvg::Node::Group(inner) = node {
                    self.add_group(inner, fit);
                }
                continue;
            };
            let rule = |fill: &usvg::Fill| {
                if fill.rule() == usvg::FillRule::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero }
            };
            let fill = path.fill().map(|fill| (Style::Fill(rule(fill)), fill.paint(), fill.opacity()));
            let stroke = path.stroke().map(|stroke| (Style::Stroke(svg_pen(stroke)), stroke.paint(), stroke.opacity()));
            for (style, paint, opacity) in fill.into_iter().chain(stroke) {
                let (ink, placed) = svg_ink(paint, opacity.get());
                let draw = self.add(svg_outline(path.data()), style, ink);
                (draw.transform, draw.ink_transform) = (fit * svg_affine(path.abs_transform()), svg_affine(placed));
            }
        }
    }
}

fn svg_affine(usvg::Transform { sx, kx, ky, sy, tx, ty }: usvg::Transform) -> Affine {
    Affine::new([sx.into(), ky.into(), kx.into(), sy.into(), tx.into(), ty.into()])
}

fn svg_outline(data: &usvg::tiny_skia_path::Path) -> BezPath {
    use usvg::tiny_skia_path::PathVerb;
    let (mut out, mut points) = (BezPath::new(), data.points().iter().map(|p| Point::new(p.x.into(), p.y.into())));
    let mut next = || points.next().unwrap_or_default();
    for verb in data.verbs() {
        match verb {
            PathVerb::Move => out.move_to(next()),
            PathVerb::Line => out.line_to(next()),
            PathVerb::Quad => out.quad_to(next(), next()),
            PathVerb::Cubic => out.curve_to(next(), next(), next()),
            PathVerb::Close => out.close_path(),
        }
    }
    out
}

fn svg_pen(stroke: &usvg::Stroke) -> Stroke {
    let mut pen = Stroke::new(stroke.width().get().into()).with_miter_limit(stroke.miterlimit().get().into());
    pen.cap = [Cap::Butt, Cap::Round, Cap::Square][stroke.linecap() as usize];
    pen.join = [Join::Miter, Join::Miter, Join::Round, Join::Bevel][stroke.linejoin() as usize];
    let lengths = stroke.dasharray().map(|lengths| lengths.iter().map(|&length| f64::from(length)).collect::<Vec<_>>());
    pen.dash = lengths.map(|lengths| Dash::new(lengths).with_phase(stroke.dashoffset().into()).with_reset(true));
    pen
}

fn svg_ink(paint: &usvg::Paint, opacity: f32) -> (Ink, usvg::Transform) {
    let bytes =
        |color: usvg::Color, alpha: f32| [color.red, color.green, color.blue, (alpha * opacity * 255.0 + 0.5) as u8];
    let ramp = |stops: &[usvg::Stop]| {
        stops.iter().map(|stop| (stop.offset().get(), bytes(stop.color(), stop.opacity().get()))).collect()
    };
    let point = |x: f32, y: f32| Point::new(x.into(), y.into());
    match paint {
        usvg::Paint::Color(color) => (Ink::Solid(bytes(*color, 1.0)), usvg::Transform::identity()),
        usvg::Paint::LinearGradient(g) => {
            (Ink::Linear(point(g.x1(), g.y1()), point(g.x2(), g.y2()), ramp(g.stops())), g.transform())
        }
        usvg::Paint::RadialGradient(g) => {
            (Ink::Radial(point(g.cx(), g.cy()), g.r().get().into(), ramp(g.stops())), g.transform())
        }
        usvg::Paint::Pattern(pattern) => (Ink::Pattern, pattern.transform()),
    }
}

/// A xorshift generator.
struct Dice(u64);

impl Dice {
    /// From 0 up to 1.
    fn roll(&mut self) -> f64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 12) as f64 / (1u64 << 52) as f64
    }

    fn inside(&mut self, area: Rect) -> Point {
        area.origin() + Vec2::new(self.roll() * area.width(), self.roll() * area.height())
    }

    /// Translucent, so that no draw can be skipped as hidden.
    fn tint(&mut self) -> Rgba {
        [255.0, 255.0, 255.0, 150.0].map(|range| (self.roll() * range) as u8).map(|byte| byte.max(60))
    }

    fn ramp(&mut self) -> Vec<(f32, Rgba)> {
        [0.0, 0.4, 1.0].map(|offset| (offset, self.tint())).into()
    }

    fn curves(&mut self, area: Rect, count: usize) -> BezPath {
        let mut path = BezPath::new();
        path.move_to(self.inside(area));
        (0..count).for_each(|_| path.curve_to(self.inside(area), self.inside(area), self.inside(area)));
        path
    }

    /// A closed curve that wavers about a circle without crossing itself.
    fn blob(&mut self, area: Rect, lobes: usize, waver: f64) -> BezPath {
        let mut at = |step: usize| {
            let direction = Vec2::from_angle(step as f64 * std::f64::consts::PI / lobes as f64);
            area.center() + direction * area.width() / 2.0 * (1.0 - waver * self.roll())
        };
        let mut path = BezPath::new();
        path.move_to(at(0));
        (0..lobes).for_each(|lobe| path.quad_to(at(2 * lobe + 1), at(2 * lobe + 2)));
        path.close_path();
        path
    }
}

const FILL: Style = Style::Fill(FillRule::NonZero);

/// `count` draws, each within a square of `size` somewhere on the surface.
fn scatter(
    mut scene: Scene,
    count: usize,
    size: f64,
    make: impl Fn(&mut Dice, Rect) -> (BezPath, Style, Ink),
) -> Scene {
    let (mut dice, room) = (Dice(0x2545_f491_4f6c_dd1d), f64::from(scene.side) - size);
    for _ in 0..count {
        let area = Rect::from_origin_size(dice.inside(Rect::new(0.0, 0.0, room, room)), (size, size));
        let (path, style, ink) = make(&mut dice, area);
        scene.add(path, style, ink);
    }
    scene
}

fn disc(area: Rect) -> BezPath {
    Circle::new(area.center(), area.width() / 2.0).to_path(0.01)
}

fn discs(name: &str, side: u16, count: usize, size: f64) -> Scene {
    scatter(Scene::new(name, side, Motion::Free), count, size, |dice, area| (disc(area), FILL, Ink::Solid(dice.tint())))
}

/// A page of 12-pixel glyphs, each a ring like an o.
fn glyphs() -> Scene {
    let (mut scene, mut dice) = (Scene { is_text: true, ..Scene::new("glyphs", 1024, Motion::Scroll) }, Dice(7));
    for _ in 0..60 {
        let area = Rect::new(0.0, 0.0, 9.0, 9.0);
        let counter = dice.blob(area.inset(-2.2), 5, 0.2).reverse_subpaths();
        scene.paths.push(dice.blob(area, 9, 0.25).into_iter().chain(counter).collect());
    }
    for (column, line) in (0..64).flat_map(|line| (0..104).map(move |column| (column, line))) {
        let transform = Affine::translate((10.0 + f64::from(column) * 9.6, 20.0 + f64::from(line) * 15.3));
        let (path, ink) = ((dice.roll() * 60.0) as usize, Ink::Solid([20, 20, 30, 255]));
        scene.draws.push(Draw { path, style: FILL, transform, ink, ink_transform: Affine::IDENTITY });
    }
    scene
}

fn sprites(name: &str, motion: Motion, count: usize) -> Scene {
    let (mut scene, mut dice, side) = (Scene::new(name, 1024, motion), Dice(11), f64::from(PICTURE));
    for _ in 0..count {
        let corner = dice.inside(Rect::new(0.0, 0.0, 1024.0 - side, 1024.0 - side)).round();
        scene.add(Rect::new(0.0, 0.0, side, side).to_path(0.1), FILL, Ink::Sprite).transform =
            Affine::translate(corner.to_vec2());
    }
    scene
}

pub fn built_in() -> Result<Vec<Scene>> {
    let free = |name| Scene::new(name, 1024, Motion::Free);
    let pen = |width| Stroke::new(width).with_cap(Cap::Round).with_join(Join::Round);
    let mut samples: Vec<_> =
        std::fs::read_dir(root().join("samples"))?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    samples.retain(|file| file.extension().is_some_and(|ending| ending == "svg"));
    let mut scenes = samples.iter().map(|file| Scene::from_svg(file)).collect::<Result<Vec<_>>>()?;
    scenes.extend([
        scatter(Scene::new("boxes", 1024, Motion::Scroll), 5000, 24.0, |dice, area| {
            (area.to_path(0.1), FILL, Ink::Solid(dice.tint()))
        }),
        discs("discs", 1024, 400, 200.0),
        scatter(free("tangles"), 400, 120.0, |dice, area| {
            (dice.curves(area, 6), Style::Fill(FillRule::EvenOdd), Ink::Solid(dice.tint()))
        }),
        scatter(free("strokes"), 400, 150.0, |dice, area| {
            (dice.curves(area, 3), Style::Stroke(pen(4.0)), Ink::Solid(dice.tint()))
        }),
        scatter(free("dashes"), 250, 150.0, |dice, area| {
            (dice.curves(area, 3), Style::Stroke(pen(2.0).with_dash(Dash::new([9.0, 6.0]))), Ink::Solid(dice.tint()))
        }),
        scatter(free("linear"), 200, 240.0, |dice, area| {
            (disc(area), FILL, Ink::Linear(area.origin(), Point::new(area.x1, area.y1), dice.ramp()))
        }),
        scatter(free("radial"), 200, 240.0, |dice, area| {
            (disc(area), FILL, Ink::Radial(area.center(), 120.0, dice.ramp()))
        }),
        scatter(free("pattern"), 12, 400.0, |_, area| (disc(area), FILL, Ink::Pattern)),
        glyphs(),
        sprites("sprites", Motion::Scroll, 300),
        sprites("turned sprites", Motion::Free, 80),
    ]);
    Ok(scenes)
}

/// Pairs of scenes, the second with ten times as much of one thing.
pub fn tenfold() -> [(&'static str, Scene, Scene); 3] {
    let lobed = |lobes: usize| {
        let make = |dice: &mut Dice, area| (dice.blob(area, lobes, 20.0 / lobes as f64), FILL, Ink::Solid(dice.tint()));
        scatter(Scene::new("", 1024, Motion::Free), 1, 900.0, make)
    };
    [
        ("draws", discs("", 1024, 10_000, 20.0), crowd()),
        ("segments", lobed(20_000), lobed(200_000)),
        ("pixels", discs("", 1024, 100, 300.0), discs("", 3238, 100, 949.0)),
    ]
}

/// More draws than one list holds, and more outlines than the cache does.
pub fn crowd() -> Scene {
    discs("100,000 discs", 1024, 100_000, 20.0)
}

pub fn small() -> Scene {
    discs("20 discs on 128×128", 128, 20, 30.0)
}

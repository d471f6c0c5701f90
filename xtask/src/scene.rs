//! What is drawn, in terms that every engine understands.

pub mod built_in;
mod dice;
mod frame;
mod svg;

pub use frame::Frame;

use crate::options::SceneOptions;
use crate::process::Result;
use vg_api::geom::kurbo::{Affine, BezPath, Point, Vec2};
use vg_api::{FillRule, Style};

/// Straight sRGB.
pub type Rgba = [u8; 4];

/// The side of the surface, unless a scene is about its size.
pub const SIDE: u16 = 1024;

/// The side of the image that patterns and sprites use.
pub const IMAGE_SIDE: u16 = 128;

const FILL: Style = Style::Fill(FillRule::NonZero);

pub struct Scene {
    pub name: String,
    /// The width and height of the surface.
    pub side: u16,
    pub motion: Motion,
    pub draws: Vec<Draw>,
}

/// How the view moves from frame to frame.
#[derive(Clone, Copy)]
pub enum Motion {
    /// By whole pixels, as a user interface scrolls.
    Scroll,
    /// By any fraction of a pixel.
    Pan,
    /// Pan, turn and zoom.
    Free,
}

#[derive(Clone)]
pub struct Draw {
    pub figure: Figure,
    pub brush: Brush,
    pub transform: Affine,
}

#[derive(Clone)]
pub enum Figure {
    Path(BezPath),
    Text(Text),
    /// [`image`], with a corner at the origin. It makes no use of the brush.
    Sprite,
}

/// A font and one run of its glyphs.
#[derive(Clone)]
pub struct Text {
    pub outlines: Vec<BezPath>,
    pub glyphs: Vec<Glyph>,
}

#[derive(Clone, Copy)]
pub struct Glyph {
    /// Which of the font's outlines it has.
    pub index: u32,
    pub origin: Point,
}

/// How a figure is filled or stroked.
#[derive(Clone)]
pub struct Brush {
    pub style: Style,
    pub ink: Ink,
    /// From the ink's coordinates to the figure's.
    pub ink_transform: Affine,
}

#[derive(Clone)]
pub enum Ink {
    Solid(Rgba),
    Linear {
        start: Point,
        end: Point,
        stops: Vec<Stop>,
    },
    Radial {
        center: Point,
        radius: f64,
        stops: Vec<Stop>,
    },
    /// [`image`], repeated and sampled bilinearly.
    Pattern,
}

#[derive(Clone, Copy)]
pub struct Stop {
    pub offset: f32,
    pub color: Rgba,
}

/// Opaque pixels, the lowest row first.
pub fn image() -> Vec<Rgba> {
    let pixel = |x: u16, y: u16| [(x * 2) as u8, ((x ^ y) * 2) as u8, (y * 2) as u8, 255];
    (0..IMAGE_SIDE).flat_map(|y| (0..IMAGE_SIDE).map(move |x| pixel(x, y))).collect()
}

/// The scenes that the command line asks for. There is at least one.
pub fn chosen(options: &SceneOptions) -> Result<Vec<Scene>> {
    let mut scenes = options.files.iter().map(|file| svg::load(file)).collect::<Result<Vec<_>>>()?;
    if scenes.is_empty() || options.built_in {
        scenes.extend(built_in::all(options.seed)?);
    }
    scenes.retain(|scene| scene.name.contains(&options.only));
    if scenes.is_empty() {
        return Err(format!("no scene's name contains {:?}", options.only).into());
    }
    Ok(scenes)
}

impl Scene {
    fn new(name: &str, motion: Motion, draws: Vec<Draw>) -> Self {
        Self { name: name.into(), side: SIDE, motion, draws }
    }

    pub fn has_dashes(&self) -> bool {
        self.draws.iter().any(|draw| matches!(&draw.brush.style, Style::Stroke(pen) if pen.dash.is_some()))
    }
}

impl Draw {
    fn new(figure: Figure, style: Style, ink: Ink) -> Self {
        Self { figure, brush: Brush { style, ink, ink_transform: Affine::IDENTITY }, transform: Affine::IDENTITY }
    }

    fn fill(path: BezPath, ink: Ink) -> Self {
        Self::new(Figure::Path(path), FILL, ink)
    }
}

impl Text {
    /// Where the run starts.
    pub fn origin(&self) -> Point {
        self.glyphs.first().map_or(Point::ZERO, |glyph| glyph.origin)
    }

    /// Each glyph's index, and the step from its origin to the next glyph's.
    pub fn advances(&self) -> impl Iterator<Item = (u32, Vec2)> {
        let following = self.glyphs.iter().skip(1).chain(self.glyphs.last());
        self.glyphs.iter().zip(following).map(|(glyph, next)| (glyph.index, next.origin - glyph.origin))
    }
}

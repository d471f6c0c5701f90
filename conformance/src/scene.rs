//! Scenes as plain data, which the engine and the oracle each read for themselves.

use crate::figure::Figure;
use crate::picture::Picture;
use crate::rgba::Rgba;
use std::sync::OnceLock;
use vg_api::geom::kurbo::Affine;
use vg_api::{BlendMode, BlurStyle, Color, ColorTransform, FillRule, GradientKind, ImageMode, MaskOp, PathEffect};
use vg_api::{PixelFormat, PixelLayout, PixelPoint, PixelRect, Point, Sampling, Spread, Stroke, Style, Tiling, Vec2};

/// Pixels along each side of a scene.
pub(crate) const SIDE: usize = 64;

/// A surface and what is done to it.
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) name: String,
    pub(crate) format: PixelFormat,
    pub(crate) samples: u32,
    /// If it is known, the scene must be source-over paths on a cleared, opaque surface.
    pub(crate) layout: PixelLayout,
    pub(crate) ops: Vec<Op>,
    /// The oracle's picture, kept because every quality's tolerance is measured from it.
    pub(crate) exact: OnceLock<Vec<Rgba>>,
}

/// A change of state, or a draw.
#[derive(Clone, Debug)]
pub(crate) enum Op {
    Transform(Affine),
    Blend(BlendMode),
    Tint(Option<Tint>),
    Scissor(Option<Vec<PixelRect>>),
    Masking(bool),
    Clear(PixelRect, Color),
    /// Copies a picture to the surface's origin.
    Write(Picture),
    Draw(Figure, Brush),
    Image(Image),
    /// Each glyph comes with the adjustment of its escapement.
    Glyphs(Point, Vec<(Glyph, Vec2)>, Ink),
    MaskFigure(MaskOp, Figure, Style),
    /// Combines a picture's alpha into the part of the mask that it covers.
    MaskPicture(MaskOp, Picture, PixelPoint),
    Layer(Layer, Vec<Op>),
}

/// A paint.
#[derive(Clone, Debug)]
pub(crate) enum Ink {
    Solid(Color),
    Gradient {
        kind: GradientKind,
        stops: Vec<(f32, Color)>,
        spread: Spread,
        premultiplied: bool,
    },
    Pattern(Picture, Tiling, Sampling),
    /// Destination, then source.
    Composed(Box<[Ink; 2]>, BlendMode),
    Placed(Box<Ink>, Affine),
}

/// A colour filter.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tint {
    Transform(ColorTransform),
    Matrix([[f32; 5]; 4]),
    Lighting { multiply: Color, add: Color },
    Blend(Color, BlendMode),
}

/// How a figure is drawn.
#[derive(Clone, Debug)]
pub(crate) struct Brush {
    pub(crate) style: Style,
    pub(crate) ink: Ink,
    pub(crate) effect: Option<PathEffect>,
    /// Each with its offset and the mode that blends its alpha. If there are any, they take the place of the style.
    pub(crate) layers: Vec<(Brush, Vec2, BlendMode)>,
    /// The standard deviation, in user space, and the style.
    pub(crate) blur: Option<(f64, BlurStyle)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Image {
    pub(crate) picture: Picture,
    /// Rows of the matrix into user space.
    pub(crate) matrix: [[f64; 3]; 3],
    pub(crate) sampling: Sampling,
    pub(crate) mode: ImageMode,
    pub(crate) ink: Ink,
}

#[derive(Clone, Debug)]
pub(crate) struct Glyph {
    pub(crate) art: Art,
    pub(crate) origin: Point,
    pub(crate) escapement: Vec2,
}

#[derive(Clone, Debug)]
pub(crate) enum Art {
    Blank,
    /// Filled by the non-zero rule.
    Figure(Figure),
    /// A bilinear stencil.
    Picture(Picture),
}

/// How a group of operations is composited.
#[derive(Clone, Debug)]
pub(crate) struct Layer {
    pub(crate) opacity: f32,
    pub(crate) blend: BlendMode,
    pub(crate) tint: Option<Tint>,
    pub(crate) clip: Option<(Figure, FillRule)>,
}

impl Layer {
    pub(crate) const PLAIN: Self = Self { opacity: 1.0, blend: BlendMode::SrcOver, tint: None, clip: None };
}

impl Scene {
    /// The name of its reference image and its tests.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A scene on a premultiplied sRGB surface, which starts transparent.
    pub(crate) fn new(name: impl Into<String>, ops: impl IntoIterator<Item = Op>) -> Self {
        Self {
            name: name.into().to_lowercase(),
            format: PixelFormat::RGBA_PRE,
            samples: 1,
            layout: PixelLayout::Unknown,
            ops: ops.into_iter().collect(),
            exact: OnceLock::new(),
        }
    }
}

impl From<Color> for Ink {
    fn from(color: Color) -> Self {
        Self::Solid(color)
    }
}

impl Ink {
    pub(crate) fn placed(self, transform: Affine) -> Self {
        Self::Placed(Box::new(self), transform)
    }
}

impl Brush {
    pub(crate) fn new(style: Style, ink: impl Into<Ink>) -> Self {
        Self { style, ink: ink.into(), effect: None, layers: Vec::new(), blur: None }
    }

    pub(crate) fn fill(ink: impl Into<Ink>) -> Self {
        Self::new(Style::Fill(FillRule::NonZero), ink)
    }

    pub(crate) fn stroke(stroke: Stroke, ink: impl Into<Ink>) -> Self {
        Self::new(Style::Stroke(stroke), ink)
    }

    pub(crate) fn effect(self, effect: PathEffect) -> Self {
        Self { effect: Some(effect), ..self }
    }

    pub(crate) fn blur(self, std_deviation: f64, style: BlurStyle) -> Self {
        Self { blur: Some((std_deviation, style)), ..self }
    }

    pub(crate) fn layer(mut self, brush: Self, offset: (f64, f64), blend: BlendMode) -> Self {
        self.layers.push((brush, offset.into(), blend));
        self
    }

    pub(crate) fn draw(self, figure: impl Into<Figure>) -> Op {
        Op::Draw(figure.into(), self)
    }
}

impl Image {
    pub(crate) fn new(picture: Picture, transform: Affine, sampling: Sampling) -> Self {
        let [a, b, c, d, e, f] = transform.as_coeffs();
        let matrix = [[a, c, e], [b, d, f], [0.0, 0.0, 1.0]];
        Self { picture, matrix, sampling, mode: ImageMode::Normal, ink: Color::BLACK.into() }
    }
}

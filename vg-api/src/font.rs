//! Fonts as OpenVG has them: numbered glyphs, each a shape or an image.

use crate::error::Result;
use crate::{Context, Error, FillRule, ImageMode, Paint, Point, Sampling, Shape, Stroke, Texture, Vec2};
use rustc_hash::FxHashMap;

/// What a glyph looks like.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum GlyphArt {
    /// Nothing, like a space.
    Blank,
    /// An outline.
    Shape(Shape),
    /// A bitmap.
    Image(Texture),
}

/// One glyph of a [`Font`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Glyph {
    /// What is drawn.
    pub art: GlyphArt,
    /// The point of the art that is put at the pen's position.
    pub origin: Point,
    /// How far the pen moves afterwards.
    pub escapement: Vec2,
}

impl Glyph {
    /// A glyph from its parts.
    pub fn new(art: GlyphArt, origin: Point, escapement: Vec2) -> Self {
        Self { art, origin, escapement }
    }
}

/// Glyphs by index. What an index means is up to the application.
#[derive(Clone, Debug, Default)]
pub struct Font(FxHashMap<u32, Glyph>);

impl Font {
    /// A font with no glyphs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a glyph, and returns the one that it replaces.
    pub fn insert(&mut self, index: u32, glyph: Glyph) -> Option<Glyph> {
        self.0.insert(index, glyph)
    }

    /// Takes a glyph out.
    pub fn remove(&mut self, index: u32) -> Option<Glyph> {
        self.0.remove(&index)
    }

    /// Looks a glyph up.
    pub fn get(&self, index: u32) -> Option<&Glyph> {
        self.0.get(&index)
    }
}

/// How glyphs are painted. Each paint's transform takes it to the space of the glyph's art.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct GlyphStyle<'a> {
    /// For filling shapes, and for images in the multiply and stencil modes.
    pub paint: &'a Paint,
    /// If set, shapes are filled.
    pub fill: Option<FillRule>,
    /// If set, shapes are stroked, after any fill.
    pub stroke: Option<(&'a Stroke, &'a Paint)>,
    /// How images are combined with the paint.
    pub image_mode: ImageMode,
    /// How images are read between their pixels.
    pub sampling: Sampling,
}

impl<'a> GlyphStyle<'a> {
    /// Fills shapes with `paint` by the non-zero rule, and uses images as stencils for it.
    pub fn new(paint: &'a Paint) -> Self {
        Self {
            paint,
            fill: Some(FillRule::NonZero),
            stroke: None,
            image_mode: ImageMode::Stencil,
            sampling: Sampling::Bilinear,
        }
    }
}

impl Context<'_> {
    /// Draws one glyph with its origin at `pen`.
    pub fn draw_glyph(&mut self, glyph: &Glyph, pen: Point, style: &GlyphStyle<'_>) -> Result {
        let saved = self.state.transform;
        let placed = saved.pre_translate((pen.x - glyph.origin.x, pen.y - glyph.origin.y).into());
        match &glyph.art {
            GlyphArt::Blank => Ok(()),
            GlyphArt::Image(texture) => {
                self.paint_image(texture, &placed.with_source().into(), style.sampling, style.image_mode, style.paint)
            }
            GlyphArt::Shape(shape) => {
                self.state.transform = placed;
                let result = self.draw_glyph_shape(shape, style);
                self.state.transform = saved;
                result
            }
        }
    }

    /// The stroke is drawn even if the fill fails. The first error is returned.
    fn draw_glyph_shape(&mut self, shape: &Shape, style: &GlyphStyle<'_>) -> Result {
        let mut result = Ok(());
        if let Some(rule) = style.fill {
            result = self.fill(shape, rule, style.paint);
        }
        if let Some((stroke, paint)) = style.stroke {
            result = result.and(self.stroke(shape, stroke, paint));
        }
        result
    }

    /// Draws glyphs one after another from `pen`, and returns where the pen ends. Each comes with an adjustment that
    /// is added to its escapement. If one is missing from the font, none is drawn.
    pub fn draw_glyphs(
        &mut self,
        font: &Font,
        glyphs: &[(u32, Vec2)],
        mut pen: Point,
        style: &GlyphStyle<'_>,
    ) -> Result<Point> {
        let find = |index: u32| font.get(index).ok_or(Error::MissingGlyph(index));
        for &(index, _) in glyphs {
            find(index)?;
        }
        for &(index, adjustment) in glyphs {
            let glyph = find(index)?;
            self.draw_glyph(glyph, pen, style)?;
            pen += glyph.escapement + adjustment;
        }
        Ok(pen)
    }
}

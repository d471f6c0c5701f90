//! Fonts from TrueType and OpenType files, and shaped lines of text.

use crate::error::Result;
use crate::{Context, Error, Font, Glyph, GlyphArt, GlyphStyle, Path, Point, Shape, Vec2};
use harfrust::{Buffer, ShapeOptions, ShaperFont};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};
use std::sync::{Arc, OnceLock};

/// A font file at one size. Glyphs are unhinted outlines, upright when y points up, and are read when first drawn.
///
/// ```no_run
/// # use vg_api::*;
/// # let mut context = Context::new(400, 100, PixelFormat::RGBA, &Options::default())?;
/// let face = Typeface::new(std::fs::read("DejaVuSans.ttf")?, 0, 32.0)?;
/// let left = 200.0 - face.measure("Centred")?.x / 2.0;
/// context.draw_text(&face, "Centred", Point::new(left, 40.0), &GlyphStyle::new(&Color::BLACK.into()))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Typeface {
    /// The outer `Arc` is what the shaper shares: a slice cannot become a trait object.
    file: Arc<Arc<[u8]>>,
    index: u32,
    shaper: harfrust::Font,
    /// User units in one of the font's own.
    scale: f64,
    glyphs: Vec<OnceLock<Glyph>>,
}

/// Builds a path in user units from an outline in the font's own.
struct Pen {
    path: Path,
    scale: f64,
}

impl Pen {
    fn point(&self, x: f32, y: f32) -> Point {
        Point::new(f64::from(x) * self.scale, f64::from(y) * self.scale)
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.point(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.point(x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.point(x1, y1), self.point(x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(self.point(x1, y1), self.point(x2, y2), self.point(x, y));
    }

    fn close(&mut self) {
        self.path.close();
    }
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::FontFile(cause.to_string())
}

impl Typeface {
    /// Opens font number `index` of `file`, which is 0 unless that is a collection, with `size` user units to the em.
    pub fn new(file: impl Into<Arc<[u8]>>, index: u32, size: f64) -> Result<Self> {
        if !(size > 0.0 && vg_geom::in_range(size)) {
            return Err(Error::Unsupported(format!("a font's size must be positive and finite, not {size}")));
        }
        let file = Arc::new(file.into());
        let font = FontRef::from_index(&file, index).map_err(unreadable)?;
        let metrics = font.metrics(Size::unscaled(), LocationRef::default());
        if metrics.units_per_em == 0 || font.outline_glyphs().format().is_none() {
            return Err(unreadable("it has no outlines"));
        }
        let shared: Arc<dyn AsRef<[u8]> + Send + Sync> = file.clone();
        let shaper = harfrust::Font::new(shared, index).ok_or_else(|| unreadable("its text cannot be shaped"))?;
        let glyphs = (0..metrics.glyph_count).map(|_| OnceLock::new()).collect();
        Ok(Self { file, index, shaper, scale: size / f64::from(metrics.units_per_em), glyphs })
    }

    fn tables(&self) -> FontRef<'_> {
        FontRef::from_index(&self.file, self.index).expect("`new` has read it")
    }

    fn glyph(&self, index: u32) -> Result<&Glyph> {
        let slot = self.glyphs.get(index as usize).ok_or(Error::MissingGlyph(index))?;
        if let Some(glyph) = slot.get() {
            return Ok(glyph);
        }
        let glyph = self.read_glyph(index)?;
        Ok(slot.get_or_init(|| glyph))
    }

    fn read_glyph(&self, index: u32) -> Result<Glyph> {
        let font = self.tables();
        let id = GlyphId::new(index);
        let mut pen = Pen { path: Path::new(), scale: self.scale };
        if let Some(outline) = font.outline_glyphs().get(id) {
            outline.draw(Size::unscaled(), &mut pen).map_err(|error| unreadable(format!("glyph {index}: {error}")))?;
        }
        let art = if pen.path.is_empty() { GlyphArt::Blank } else { GlyphArt::Shape(Shape::new(pen.path)) };
        let advance = font.glyph_metrics(Size::unscaled(), LocationRef::default()).advance_width(id).unwrap_or(0.0);
        let escapement = Vec2::new(f64::from(advance) * self.scale, 0.0);
        Ok(Glyph::new(art, Point::ZERO, escapement))
    }

    /// Every glyph, by its index in the file, for text that the caller lays out.
    pub fn to_font(&self) -> Result<Font> {
        let mut font = Font::new();
        for index in 0..self.glyphs.len() as u32 {
            font.insert(index, self.glyph(index)?.clone());
        }
        Ok(font)
    }

    /// The index of a character's glyph, before any shaping.
    pub fn glyph_index(&self, character: char) -> Option<u32> {
        self.tables().charmap().map(character).map(GlyphId::to_u32)
    }

    /// The distance from one baseline to the next that the font recommends.
    pub fn line_height(&self) -> f64 {
        let metrics = self.tables().metrics(Size::unscaled(), LocationRef::default());
        f64::from(metrics.ascent - metrics.descent + metrics.leading) * self.scale
    }

    /// How far [`Context::draw_text`] moves the pen.
    pub fn measure(&self, text: &str) -> Result<Vec2> {
        self.shape(text, |_, _| Ok(()))
    }

    /// Reports each glyph and its offset from the line's left end, and returns the offset of the right end.
    fn shape(&self, text: &str, mut place: impl FnMut(u32, Vec2) -> Result) -> Result<Vec2> {
        let mut pen = Vec2::ZERO;
        if text.is_empty() {
            return Ok(pen);
        }
        let mut buffer = Buffer::new();
        buffer.push_str(text);
        buffer.guess_segment_properties();
        harfrust::shape(&ShaperFont::new(&self.shaper), &mut buffer, ShapeOptions::new()).map_err(unreadable)?;
        let scaled = |x: i32, y: i32| Vec2::new(x.into(), y.into()) * self.scale;
        for (glyph, position) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            place(glyph.glyph_id, pen + scaled(position.x_offset, position.y_offset))?;
            pen += scaled(position.x_advance, position.y_advance);
        }
        Ok(pen)
    }
}

impl std::fmt::Debug for Typeface {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Typeface({} glyphs)", self.glyphs.len())
    }
}

impl Context<'_> {
    /// Draws one line with its baseline's left end at `pen`, and returns its right end.
    ///
    /// The line is shaped as one run, with kerning and ligatures, in the script and direction of its first letter.
    /// A character that the font lacks is drawn as the font's own sign for that.
    pub fn draw_text(&mut self, face: &Typeface, text: &str, pen: Point, style: &GlyphStyle<'_>) -> Result<Point> {
        let advance = face.shape(text, |index, offset| self.draw_glyph(face.glyph(index)?, pen + offset, style))?;
        Ok(pen + advance)
    }
}

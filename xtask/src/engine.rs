//! The renderers, behind one trait, and the player that gives them all the same work.

#[cfg(feature = "bench")]
pub mod blend2d;
pub mod openvg;
#[cfg(feature = "bench")]
pub mod rust_api;
#[cfg(feature = "bench")]
pub mod skia;
#[cfg(feature = "bench")]
pub mod vello;

use crate::options::Mode;
use crate::process::Result;
use crate::scene::{Brush, Figure, Frame, Rgba, Scene, Text};
use vg_api::geom::kurbo::{Affine, BezPath};

/// A renderer with a surface. Its objects are destroyed when they are dropped.
pub trait Engine {
    type Path;
    type Font;
    type Brush;

    fn path(&mut self, path: &BezPath) -> Result<Self::Path>;
    fn font(&mut self, text: &Text) -> Result<Self::Font>;
    fn brush(&mut self, brush: &Brush) -> Result<Self::Brush>;

    /// Starts a frame on opaque white.
    fn clear(&mut self) -> Result;
    fn draw_path(&mut self, path: &Self::Path, brush: &Self::Brush, transform: Affine) -> Result;
    fn draw_text(&mut self, font: &Self::Font, text: &Text, brush: &Self::Brush, transform: Affine) -> Result;
    fn draw_sprite(&mut self, transform: Affine) -> Result;
    /// Runs whatever has been put off.
    fn finish(&mut self) -> Result;

    /// The finished frame, from the row at y = 0.
    fn pixels(&mut self) -> Result<Vec<Rgba>>;
}

/// The font of an engine that draws glyphs as paths.
fn glyph_paths<E: Engine>(engine: &mut E, text: &Text) -> Result<Vec<E::Path>> {
    text.outlines.iter().map(|outline| engine.path(outline)).collect()
}

fn draw_glyph_paths<E: Engine>(
    engine: &mut E,
    font: &[E::Path],
    text: &Text,
    brush: &E::Brush,
    transform: Affine,
) -> Result {
    text.glyphs.iter().try_for_each(|glyph| {
        engine.draw_path(&font[glyph.index as usize], brush, transform * Affine::translate(glyph.origin.to_vec2()))
    })
}

/// Any engine, ready to draw the frames of one scene.
pub trait Player {
    /// Clears, draws and finishes.
    fn play(&mut self, frame: &Frame<'_>) -> Result;
    fn pixels(&mut self) -> Result<Vec<Rgba>>;
}

/// Makes the objects that outlast a frame: the brushes, and in retained mode the figures.
pub fn load<'a, E: Engine + 'a>(mut engine: E, scene: &Scene, mode: Mode) -> Result<Box<dyn Player + 'a>> {
    let draws = scene.frame(mode, 0).draws;
    let brushes = draws.iter().map(|draw| engine.brush(&draw.brush)).collect::<Result<_>>()?;
    let retained = match mode {
        Mode::Retained => Some(draws.iter().map(|draw| Object::new(&mut engine, &draw.figure)).collect::<Result<_>>()?),
        Mode::Changing | Mode::Rebuilt | Mode::Still => None,
    };
    Ok(Box::new(Loaded { brushes, retained, engine }))
}

/// A figure as an engine holds it.
enum Object<E: Engine> {
    Path(E::Path),
    Font(E::Font),
    Sprite,
}

impl<E: Engine> Object<E> {
    fn new(engine: &mut E, figure: &Figure) -> Result<Self> {
        Ok(match figure {
            Figure::Path(path) => Self::Path(engine.path(path)?),
            Figure::Text(text) => Self::Font(engine.font(text)?),
            Figure::Sprite => Self::Sprite,
        })
    }

    fn draw(&self, engine: &mut E, figure: &Figure, brush: &E::Brush, transform: Affine) -> Result {
        match (self, figure) {
            (Self::Path(path), _) => engine.draw_path(path, brush, transform),
            (Self::Font(font), Figure::Text(text)) => engine.draw_text(font, text, brush, transform),
            (Self::Font(_), _) => unreachable!("a font is made from a text"),
            (Self::Sprite, _) => engine.draw_sprite(transform),
        }
    }
}

/// An engine with its objects, one of each kind for each draw.
struct Loaded<E: Engine> {
    brushes: Vec<E::Brush>,
    retained: Option<Vec<Object<E>>>,
    engine: E,
}

impl<E: Engine> Player for Loaded<E> {
    fn play(&mut self, frame: &Frame<'_>) -> Result {
        debug_assert_eq!(frame.draws.len(), self.brushes.len());
        let engine = &mut self.engine;
        engine.clear()?;
        for (index, draw) in frame.draws.iter().enumerate() {
            let object = match &self.retained {
                Some(objects) => &objects[index],
                None => &Object::new(engine, &draw.figure)?,
            };
            object.draw(engine, &draw.figure, &self.brushes[index], frame.view * draw.transform)?;
        }
        engine.finish()
    }

    fn pixels(&mut self) -> Result<Vec<Rgba>> {
        self.engine.pixels()
    }
}

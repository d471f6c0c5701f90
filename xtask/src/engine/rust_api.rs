//! vg through its Rust interface, which reaches every executor and surface format, and shares our allocator.

use super::{Engine, Player};
use crate::options::Mode;
use crate::process::Result;
use crate::scene::{self, IMAGE_SIDE, Ink, Rgba, Scene, Stop, Text};
use vg_api::geom::kurbo::{Affine, BezPath};
use vg_api::*;

/// What the draws are cut down by. Each lets most of the surface through, so that little work is saved.
#[derive(Clone, Copy)]
pub enum Clip {
    None,
    /// Four rectangles with narrow gaps between them.
    Scissor,
    /// A disc that touches the surface's sides.
    Mask,
    /// Partial coverage in every pixel: the worst case.
    SoftMask,
}

/// The conditions under which a scene is drawn.
#[derive(Clone)]
pub struct Setup {
    pub options: Options,
    pub quality: Quality,
    pub format: PixelFormat,
    pub clip: Clip,
}

impl Setup {
    pub fn load(&self, scene: &Scene, mode: Mode) -> Result<Box<dyn Player>> {
        let side = u32::from(IMAGE_SIDE);
        let pixels = scene::image();
        let image = ImageRef::new(pixels.as_flattened(), side, side, side as isize * 4, PixelFormat::RGBA)?;
        let engine = RustApi { context: self.context(scene.side.into())?, texture: Texture::new(image)? };
        super::load(engine, scene, mode)
    }

    fn context(&self, side: u32) -> Result<Context<'static>> {
        let mut context = Context::new(side, side, self.format, &self.options)?;
        let half = side as i32 / 2;
        match self.clip {
            Clip::None => {}
            Clip::Scissor => {
                let panes = [(0, 0), (0, half), (half, 0), (half, half)]
                    .map(|(x, y)| pixel_rect(x + 3, y + 3, half - 6, half - 6));
                context.state.scissor = Some(Region::new(panes)?.into());
            }
            Clip::Mask => {
                let middle = (f64::from(half), f64::from(half));
                context.render_to_mask(
                    MaskOp::Set,
                    &Path::ellipse(middle, middle).into(),
                    &Style::Fill(FillRule::NonZero),
                )?;
            }
            Clip::SoftMask => context.apply_mask(MaskOp::Set, &Mask::new(side, side, 200)?.into(), context.bounds())?,
        }
        context.state.masking = matches!(self.clip, Clip::Mask | Clip::SoftMask);
        context.state.quality = self.quality;
        Ok(context)
    }
}

struct RustApi {
    context: Context<'static>,
    texture: Texture,
}

struct RustFont {
    font: Font,
    run: Vec<(u32, Vec2)>,
}

struct RustBrush {
    style: Style,
    paint: Paint,
}

fn typed<A, B>(affine: Affine) -> Transform<A, B> {
    Transform::from_array(affine.as_coeffs())
}

fn color([r, g, b, a]: Rgba) -> Color {
    Color::rgba8(r, g, b, a)
}

fn ramp(stops: &[Stop]) -> Ramp {
    Ramp::new(stops.iter().map(|stop| (stop.offset, color(stop.color))))
}

impl Engine for RustApi {
    type Path = Shape;
    type Font = RustFont;
    type Brush = RustBrush;

    fn path(&mut self, path: &BezPath) -> Result<Shape> {
        Ok(Shape::new(path))
    }

    fn font(&mut self, text: &Text) -> Result<RustFont> {
        let mut font = Font::new();
        for (index, outline) in (0..).zip(&text.outlines) {
            font.insert(index, Glyph::new(GlyphArt::Shape(Shape::new(outline)), Point::ZERO, Vec2::ZERO));
        }
        Ok(RustFont { font, run: text.advances().collect() })
    }

    fn brush(&mut self, brush: &scene::Brush) -> Result<RustBrush> {
        let paint: Paint = match &brush.ink {
            Ink::Solid(bytes) => color(*bytes).into(),
            Ink::Linear { start, end, stops } => Gradient::linear(*start, *end, ramp(stops)).into(),
            Ink::Radial { center, radius, stops } => Gradient::radial(*center, *radius, ramp(stops)).into(),
            Ink::Pattern => Pattern::new(self.texture.clone(), Tiling::Repeat, Sampling::Bilinear).into(),
        };
        Ok(RustBrush { style: brush.style.clone(), paint: paint.with_transform(typed(brush.ink_transform)) })
    }

    fn clear(&mut self) -> Result {
        // The scissor is for the draws. It would cut the clear down too.
        let scissor = self.context.state.scissor.take();
        self.context.clear(self.context.bounds(), Color::WHITE)?;
        self.context.state.scissor = scissor;
        Ok(())
    }

    fn draw_path(&mut self, shape: &Shape, brush: &RustBrush, transform: Affine) -> Result {
        self.context.state.transform = typed(transform);
        match &brush.style {
            Style::Fill(rule) => self.context.fill(shape, *rule, &brush.paint)?,
            Style::Stroke(pen) => self.context.stroke(shape, pen, &brush.paint)?,
        }
        Ok(())
    }

    fn draw_text(&mut self, font: &RustFont, text: &Text, brush: &RustBrush, transform: Affine) -> Result {
        self.context.state.transform = typed(transform);
        self.context.draw_glyphs(&font.font, &font.run, text.origin(), &GlyphStyle::new(&brush.paint))?;
        Ok(())
    }

    fn draw_sprite(&mut self, transform: Affine) -> Result {
        self.context.state.transform = typed(transform);
        Ok(self.context.draw_image(&self.texture, &ImageStyle::default())?)
    }

    /// On the GPU this only submits the work.
    fn finish(&mut self) -> Result {
        Ok(self.context.flush()?)
    }

    fn pixels(&mut self) -> Result<Vec<Rgba>> {
        let side = self.context.width();
        let mut pixels = vec![Rgba::default(); side.pow(2) as usize];
        let image = ImageMut::new(pixels.as_flattened_mut(), side, side, side as isize * 4, PixelFormat::RGBA)?;
        self.context.read_pixels(PixelPoint::zero(), image)?;
        Ok(pixels)
    }
}

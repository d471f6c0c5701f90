//! A scene on this engine.

use super::Frame;
use super::scene::{Draw, Ink, PICTURE, Rgba, Scene, picture};
use crate::process::Result;
use vg_api::geom::kurbo::Affine;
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

#[derive(Clone)]
pub struct Ours {
    pub options: Options,
    pub quality: Quality,
    pub format: PixelFormat,
    pub clip: Clip,
}

fn transform<A, B>(affine: Affine) -> Transform<A, B> {
    Transform::from_array(affine.as_coeffs())
}

fn paint(draw: &Draw, texture: &Texture) -> Paint {
    let color = |[r, g, b, a]: Rgba| Color::rgba8(r, g, b, a);
    let ramp = |stops: &[(f32, Rgba)]| Ramp::new(stops.iter().map(|&(offset, bytes)| (offset, color(bytes))));
    let paint: Paint = match &draw.ink {
        Ink::Solid(bytes) => color(*bytes).into(),
        Ink::Linear(from, to, stops) => Gradient::linear(*from, *to, ramp(stops)).into(),
        Ink::Radial(center, radius, stops) => Gradient::radial(*center, *radius, ramp(stops)).into(),
        Ink::Pattern | Ink::Sprite => Pattern::new(texture.clone(), Tiling::Repeat, Sampling::Bilinear).into(),
    };
    paint.with_transform(transform(draw.ink_transform))
}

impl Ours {
    fn context(&self, side: u32) -> Result<Context<'static>> {
        let mut context = Context::new(side, side, self.format, &self.options)?;
        let (half, all) = (side as i32 / 2, context.bounds());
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
            Clip::SoftMask => context.apply_mask(MaskOp::Set, &Mask::new(side, side, 200)?.into(), all)?,
        }
        context.state.masking = matches!(self.clip, Clip::Mask | Clip::SoftMask);
        context.state.quality = self.quality;
        Ok(context)
    }

    pub fn load<'a>(&self, scene: &'a Scene) -> Result<Frame<'a>> {
        let mut context = self.context(scene.side.into())?;
        let side = u32::from(PICTURE);
        let texture =
            Texture::new(ImageRef::new(picture().as_flattened(), side, side, side as isize * 4, PixelFormat::RGBA)?)?;
        let shapes: Vec<_> = scene.paths.iter().map(Shape::new).collect();
        let paints: Vec<_> = scene.draws.iter().map(|draw| paint(draw, &texture)).collect();
        let (mut font, mut run) = (Font::new(), Vec::new());
        if scene.is_text {
            (0..).zip(&shapes).for_each(|(i, shape)| {
                _ = font.insert(i, Glyph::new(GlyphArt::Shape(shape.clone()), Point::ZERO, Vec2::ZERO))
            });
            let places = scene.draws.iter().map(|draw| draw.transform.translation());
            run.extend(
                scene
                    .draws
                    .iter()
                    .zip(places.cycle().skip(1))
                    .map(|(draw, next)| (draw.path as u32, next - draw.transform.translation())),
            );
        }
        let image_style = ImageStyle::default();
        Ok(Box::new(move |view| {
            let scissor = context.state.scissor.take();
            context.clear(context.bounds(), Color::WHITE)?;
            context.state.scissor = scissor;
            if scene.is_text {
                context.state.transform = transform(view);
                context.draw_glyphs(
                    &font,
                    &run,
                    scene.draws[0].transform * Point::ZERO,
                    &GlyphStyle::new(&paints[0]),
                )?;
            }
            for (draw, paint) in scene.draws.iter().zip(&paints).filter(|_| !scene.is_text) {
                context.state.transform = transform(view * draw.transform);
                match (&draw.ink, &draw.style) {
                    (Ink::Sprite, _) => context.draw_image(&texture, &image_style)?,
                    (_, Style::Fill(rule)) => context.fill(&shapes[draw.path], *rule, paint)?,
                    (_, Style::Stroke(stroke)) => context.stroke(&shapes[draw.path], stroke, paint)?,
                }
            }
            Ok(context.flush()?)
        }))
    }
}

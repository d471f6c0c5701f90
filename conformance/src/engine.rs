//! Plays a scene on the engine.

use crate::scene::{Art, Brush, Ink, Op, SIDE, Tint};
use crate::{Picture, Result, Scene};
use std::sync::Arc;
use vg_api::{ColorFilter, Context, Font, Glyph, GlyphArt, GlyphStyle, Gradient, ImageStyle, Layer, MaskFilter};
use vg_api::{MaskLayer, Options, Paint, Pattern, PixelPoint, Projective, Quality, Ramp, Region, Shape, Style};
use vg_api::{Texture, Transform};

/// Changes each paint before it is used.
type Repaint<'a> = &'a dyn Fn(Paint) -> Paint;

impl Scene {
    /// The engine's pixels, in the encoding of the scene's surface.
    pub fn render(&self, options: &Options, quality: Quality) -> Result<Picture> {
        self.render_repainted(options, quality, &|paint| paint)
    }

    /// As [`Self::render`], with each paint passed through `repaint`, which can put a custom source in its place.
    pub fn render_repainted(&self, options: &Options, quality: Quality, repaint: Repaint<'_>) -> Result<Picture> {
        let options = options.clone().with_samples(self.samples);
        let mut context = Context::new(SIDE as u32, SIDE as u32, self.format, &options)?;
        (context.state.quality, context.state.pixel_layout) = (quality, self.layout);
        self.ops.iter().try_for_each(|op| play(op, &mut context, repaint))?;
        let encoding = self.format.encoding();
        let image = context.to_image(Picture::format(encoding))?;
        Ok(Picture { width: SIDE, encoding, pixels: image.bytes().as_chunks().0.to_vec() })
    }
}

fn play(op: &Op, context: &mut Context<'_>, repaint: Repaint<'_>) -> Result {
    match op {
        Op::Transform(affine) => context.state.transform = Transform::from_array(affine.as_coeffs()),
        Op::Blend(mode) => context.state.blend = *mode,
        Op::Tint(tint) => context.state.color_filter = tint.map(filter),
        Op::Scissor(rects) => context.state.scissor = rects.clone().map(Region::new).transpose()?.map(Arc::new),
        Op::Masking(on) => context.state.masking = *on,
        Op::Clear(area, color) => context.clear(*area, *color)?,
        Op::Write(picture) => context.write_pixels(PixelPoint::zero(), picture.view()?)?,
        Op::Draw(figure, data) => {
            let (shape, brush) = (Shape::new(figure.to_path()), brush(data, repaint)?);
            match &brush.style {
                _ if data.effect.is_some() || data.blur.is_some() || !data.layers.is_empty() => {
                    context.draw(&shape, &brush)?
                }
                Style::Fill(rule) => context.fill(&shape, *rule, &brush.paint)?,
                Style::Stroke(stroke) => context.stroke(&shape, stroke, &brush.paint)?,
            }
        }
        Op::Image(image) => {
            let style = ImageStyle::default()
                .with_transform(Projective::new(image.matrix))
                .with_sampling(image.sampling)
                .with_mode(image.mode, repaint(paint(&image.ink)?));
            context.draw_image(&texture(&image.picture)?, &style)?;
        }
        Op::Glyphs(pen, glyphs, ink) => {
            let (mut font, mut text) = (Font::new(), Vec::new());
            for (index, (glyph, adjustment)) in (0..).zip(glyphs) {
                let art = match &glyph.art {
                    Art::Blank => GlyphArt::Blank,
                    Art::Figure(figure) => GlyphArt::Shape(figure.to_path().into()),
                    Art::Picture(picture) => GlyphArt::Image(texture(picture)?),
                };
                font.insert(index, Glyph::new(art, glyph.origin, glyph.escapement));
                text.push((index, *adjustment));
            }
            context.draw_glyphs(&font, &text, *pen, &GlyphStyle::new(&repaint(paint(ink)?)))?;
        }
        Op::MaskFigure(op, figure, style) => context.render_to_mask(*op, &figure.to_path().into(), style)?,
        Op::MaskPicture(op, picture, at) => {
            let layer = MaskLayer::from_image(picture.view()?)?;
            context.apply_mask(*op, &layer, layer.bounds().translate(at.to_vector()))?;
        }
        Op::Layer(data, ops) => {
            let mut layer = Layer::default().with_opacity(data.opacity).with_blend(data.blend);
            layer = data.tint.map(filter).into_iter().fold(layer, Layer::with_color_filter);
            layer.clip = data.clip.as_ref().map(|(figure, rule)| (figure.to_path().into(), *rule));
            context.push_layer(layer)?;
            ops.iter().try_for_each(|op| play(op, context, repaint))?;
            context.pop_layer()?;
        }
    }
    Ok(())
}

fn texture(picture: &Picture) -> Result<Texture> {
    Ok(Texture::new(picture.view()?)?)
}

fn filter(tint: Tint) -> ColorFilter {
    match tint {
        Tint::Transform(transform) => transform.into(),
        Tint::Matrix(rows) => ColorFilter::Matrix(rows),
        Tint::Lighting { multiply, add } => ColorFilter::lighting(multiply, add),
        Tint::Blend(color, mode) => ColorFilter::Blend(color, mode),
    }
}

fn paint(ink: &Ink) -> Result<Paint> {
    Ok(match ink {
        Ink::Solid(color) => (*color).into(),
        Ink::Gradient { kind, stops, spread, premultiplied } => {
            let ramp = if *premultiplied { Ramp::new(stops.clone()) } else { Ramp::straight(stops.clone()) };
            Gradient::new(*kind, ramp.with_spread(*spread)).into()
        }
        Ink::Pattern(picture, tiling, sampling) => Pattern::new(texture(picture)?, *tiling, *sampling).into(),
        Ink::Composed(pair, mode) => Paint::compose(paint(&pair[0])?, paint(&pair[1])?, *mode)?,
        Ink::Placed(ink, affine) => paint(ink)?.with_transform(Transform::from_array(affine.as_coeffs())),
    })
}

fn brush(data: &Brush, repaint: Repaint<'_>) -> Result<vg_api::Brush> {
    let mut whole = vg_api::Brush::new(data.style.clone(), repaint(paint(&data.ink)?));
    whole = data.effect.iter().cloned().fold(whole, vg_api::Brush::with_path_effect);
    whole.mask_filter = data.blur.map(|(std_deviation, style)| MaskFilter::Blur { std_deviation, style });
    let add = |whole: vg_api::Brush, (layer, offset, blend): &_| {
        Ok(whole.with_layer(brush(layer, repaint)?, *offset, *blend))
    };
    data.layers.iter().try_fold(whole, add)
}

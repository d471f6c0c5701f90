//! Plays a scene on the engine.

use crate::error::Result;
use crate::figure::Figure;
use crate::picture::Picture;
use crate::scene::{self, Art, Brush, Ink, Op, SIDE, Scene, Tint};
use std::sync::Arc;
use vg_api::{ColorFilter, Context, Font, Glyph, GlyphArt, GlyphStyle, Gradient, ImageStyle, Layer, MaskFilter};
use vg_api::{MaskLayer, Options, Paint, Pattern, PixelPoint, Projective, Quality, Ramp, Region, Shape, Style};
use vg_api::{PixelFormat, Point, Texture, Transform, Vec2};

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
        self.render_in(Context::new(SIDE as u32, SIDE as u32, self.format, &options)?, quality, repaint)
    }

    /// As [`Self::render`], in a context that `make` gives for the arguments of [`Context::new`].
    pub fn render_with(
        &self,
        make: impl FnOnce(u32, u32, PixelFormat, &Options) -> std::result::Result<Context<'static>, vg_api::Error>,
        quality: Quality,
    ) -> Result<Picture> {
        let options = Options::default().with_samples(self.samples);
        self.render_in(make(SIDE as u32, SIDE as u32, self.format, &options)?, quality, &|paint| paint)
    }

    fn render_in(&self, mut context: Context<'_>, quality: Quality, repaint: Repaint<'_>) -> Result<Picture> {
        context.state.quality = quality;
        context.state.pixel_layout = self.layout;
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
        Op::Draw(figure, brush) => draw_figure(figure, brush, context, repaint)?,
        Op::Image(image) => {
            let style = ImageStyle::default()
                .with_transform(Projective::new(image.matrix))
                .with_sampling(image.sampling)
                .with_mode(image.mode, repaint(paint(&image.ink)?));
            context.draw_image(&texture(&image.picture)?, &style)?;
        }
        Op::Glyphs(origin, glyphs, ink) => draw_glyphs(*origin, glyphs, &repaint(paint(ink)?), context)?,
        Op::MaskFigure(op, figure, style) => context.render_to_mask(*op, &figure.to_path().into(), style)?,
        Op::MaskPicture(op, picture, at) => {
            let layer = MaskLayer::from_image(picture.view()?)?;
            context.apply_mask(*op, &layer, layer.bounds().translate(at.to_vector()))?;
        }
        Op::Layer(data, ops) => {
            context.push_layer(layer(data))?;
            ops.iter().try_for_each(|op| play(op, context, repaint))?;
            context.pop_layer()?;
        }
    }
    Ok(())
}

/// A brush that only fills or strokes takes the call that most programs use.
fn draw_figure(figure: &Figure, data: &Brush, context: &mut Context<'_>, repaint: Repaint<'_>) -> Result {
    let shape = Shape::new(figure.to_path());
    let brush = brush(data, repaint)?;
    let is_plain = data.effect.is_none() && data.blur.is_none() && data.layers.is_empty();
    match &brush.style {
        Style::Fill(rule) if is_plain => context.fill(&shape, *rule, &brush.paint)?,
        Style::Stroke(stroke) if is_plain => context.stroke(&shape, stroke, &brush.paint)?,
        _ => context.draw(&shape, &brush)?,
    }
    Ok(())
}

fn draw_glyphs(origin: Point, glyphs: &[(scene::Glyph, Vec2)], paint: &Paint, context: &mut Context<'_>) -> Result {
    let mut font = Font::new();
    let mut text = Vec::new();
    for (index, (glyph, adjustment)) in (0..).zip(glyphs) {
        let art = match &glyph.art {
            Art::Blank => GlyphArt::Blank,
            Art::Figure(figure) => GlyphArt::Shape(figure.to_path().into()),
            Art::Picture(picture) => GlyphArt::Image(texture(picture)?),
        };
        font.insert(index, Glyph::new(art, glyph.origin, glyph.escapement));
        text.push((index, *adjustment));
    }
    context.draw_glyphs(&font, &text, origin, &GlyphStyle::new(paint))?;
    Ok(())
}

fn layer(data: &scene::Layer) -> Layer {
    let mut layer = Layer::default().with_opacity(data.opacity).with_blend(data.blend);
    if let Some(tint) = data.tint {
        layer = layer.with_color_filter(filter(tint));
    }
    layer.clip = data.clip.as_ref().map(|(figure, rule)| (figure.to_path().into(), *rule));
    layer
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
    if let Some(effect) = &data.effect {
        whole = whole.with_path_effect(effect.clone());
    }
    whole.mask_filter = data.blur.map(|(std_deviation, style)| MaskFilter::Blur { std_deviation, style });
    for (layer, offset, blend) in &data.layers {
        whole = whole.with_layer(brush(layer, repaint)?, *offset, *blend);
    }
    Ok(whole)
}

//! From a scene to calls on a context.

use crate::paint::Ink;
use crate::scene::{Draw, Group, Mask, Node};
use vg_api::geom::{kurbo::Affine, pixels_touched};
use vg_api::{BlendMode, Color, ColorFilter, ColorTransform, Context, Error, ExecutorKind, FillRule, ImageMut};
use vg_api::{ImageStyle, Layer, Quality, Style, Texture, Transform, Vec2};

pub(crate) type Drawn<T = ()> = Result<T, Error>;

/// SVG's weights for the luminance of a mask.
pub(crate) const LUMINANCE_TO_ALPHA: [[f32; 5]; 4] = [[0.0; 5], [0.0; 5], [0.0; 5], [0.2125, 0.7154, 0.0721, 0.0, 0.0]];

pub(crate) fn transform<From, To>(affine: Affine) -> Transform<From, To> {
    Transform::from_array(affine.as_coeffs())
}

/// How much a transform stretches each axis.
pub(crate) fn axis_scales(affine: Affine) -> Vec2 {
    let [a, b, c, d, ..] = affine.as_coeffs();
    Vec2::new(a.hypot(b), c.hypot(d))
}

pub(crate) struct Painter<'a, 'b> {
    pub(crate) context: &'a mut Context<'b>,
    /// The pixels of the surface that the caller sees, which may not be this context's.
    final_pixels: f64,
    /// Whether something was left out because it was not finite.
    spoiled: bool,
}

pub(crate) fn root(root: &Group, context: &mut Context<'_>) -> Drawn {
    let saved = context.state.clone();
    (context.state.blend, context.state.color_filter) = (BlendMode::SrcOver, None);
    let final_pixels = f64::from(context.width()) * f64::from(context.height());
    let mut painter = Painter { context, final_pixels, spoiled: false };
    let result = group(&mut painter, root, vg_api::geom::to_affine(&saved.transform));
    painter.context.state = saved;
    result.and(if painter.spoiled { Err(Error::NotFinite) } else { Ok(()) })
}

pub(crate) fn group(painter: &mut Painter<'_, '_>, group: &Group, parent: Affine) -> Drawn {
    let to_surface = parent * group.transform;
    let content = |painter: &mut Painter<'_, '_>| match group.filters[..] {
        [] => children(painter, group, to_surface),
        _ => crate::filter::draw(painter, group, to_surface),
    };
    if !group.needs_layer() {
        return content(painter);
    }
    let mut layer = Layer::default().with_opacity(group.opacity).with_blend(group.blend);
    layer.clip = group.clip.clone();
    painter.layered(layer, to_surface, |painter| {
        content(painter)?;
        group.masks.iter().try_for_each(|mask| painter.mask(mask, to_surface))
    })
}

pub(crate) fn children(painter: &mut Painter<'_, '_>, parent: &Group, to_surface: Affine) -> Drawn {
    for child in &parent.children {
        let result = match child {
            Node::Draw(draw) => painter.draw(draw, to_surface),
            Node::Image(texture, style) => painter.image(texture, style, to_surface),
            Node::Group(child) => group(painter, child, to_surface),
        };
        match result {
            Err(Error::NotFinite) => painter.spoiled = true,
            other => other?,
        }
    }
    Ok(())
}

impl Painter<'_, '_> {
    /// The most pixels for a pattern's tile or a filter's region. A larger one is drawn at a lower resolution.
    pub(crate) fn offscreen_pixels(&self) -> f64 {
        (4.0 * self.final_pixels).clamp(f64::from(1 << 22), f64::from(1 << 25))
    }

    /// Draws into `pixels`, on the CPU: they are wanted back at once, as a texture or a filter's input.
    #[inline(never)]
    pub(crate) fn offscreen(
        &mut self,
        pixels: ImageMut<'_>,
        draw: impl FnOnce(&mut Painter<'_, '_>) -> Drawn,
    ) -> Drawn {
        let options = self.context.options().clone().with_executor(ExecutorKind::Cpu).with_samples(1);
        let mut context = Box::new(Context::borrowing(pixels, &options)?);
        context.state.quality = self.context.state.quality;
        let mut inner = Painter { context: &mut context, final_pixels: self.final_pixels, spoiled: false };
        draw(&mut inner)?;
        self.spoiled |= inner.spoiled;
        context.flush()
    }

    fn layered(&mut self, layer: Layer, to_surface: Affine, draw: impl FnOnce(&mut Self) -> Drawn) -> Drawn {
        self.context.state.transform = transform(to_surface);
        self.context.push_layer(layer)?;
        draw(self).and(self.context.pop_layer())
    }

    #[inline(never)]
    fn mask(&mut self, mask: &Mask, to_surface: Affine) -> Drawn {
        self.layered(Layer::default().with_blend(BlendMode::DstIn), to_surface, |painter| {
            let Some(region) = mask.region else { return group(painter, &mask.content, to_surface) };
            let mut layer = Layer::default().with_clip(region.into(), FillRule::NonZero);
            layer.color_filter = mask.by_luminance.then_some(ColorFilter::Matrix(LUMINANCE_TO_ALPHA));
            painter.layered(layer, to_surface, |painter| {
                // Over black, a colour is as dark as it is transparent, so its luminance takes in its alpha.
                let area = pixels_touched(to_surface.transform_rect_bbox(region), painter.context.bounds());
                if let Some(area) = area.filter(|_| mask.by_luminance) {
                    painter.context.clear(area, Color::BLACK)?;
                }
                group(painter, &mask.content, to_surface)
            })
        })
    }

    pub(crate) fn image(&mut self, texture: &Texture, style: &ImageStyle, to_surface: Affine) -> Drawn {
        self.context.state.transform = transform(to_surface);
        self.context.draw_image(texture, style)
    }

    #[inline(never)]
    fn draw(&mut self, draw: &Draw, to_surface: Affine) -> Drawn {
        let (pattern, quality);
        let (paint, opacity) = match &draw.ink {
            Ink::Paint(paint) => (paint, 1.0),
            Ink::Pattern(tile, opacity) => {
                pattern = tile.paint(to_surface, self)?;
                (&pattern, *opacity)
            }
        };
        let state = &mut self.context.state;
        (quality, state.transform) = (state.quality, transform(to_surface));
        if draw.crisp {
            state.quality = Quality::ALIASED;
        }
        if opacity < 1.0 {
            state.color_filter = Some(ColorTransform { scale: [1.0, 1.0, 1.0, opacity], bias: [0.0; 4] }.into());
        }
        let result = match &draw.style {
            Style::Fill(rule) => self.context.fill(&draw.shape, *rule, paint),
            Style::Stroke(stroke) => self.context.stroke(&draw.shape, stroke, paint),
        };
        (self.context.state.quality, self.context.state.color_filter) = (quality, None);
        result
    }
}

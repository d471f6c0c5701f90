//! Colours, gradients and patterns.

use crate::build::affine;
use crate::draw::{self, Drawn, Painter, axis_scales, transform};
use crate::scene::Group;
use std::sync::{Arc, Mutex, PoisonError};
use vg_api::geom::kurbo::Affine;
use vg_api::image::{Encoding, MAX_SIDE};
use vg_api::{Color, Gradient, GradientKind, Image, Paint, Pattern, PixelFormat, Point, Quality, Ramp, Rect, Sampling};
use vg_api::{Spread, Texture, Tiling};

#[derive(Clone, Debug)]
pub(crate) enum Ink {
    Paint(Paint),
    /// With an opacity.
    Pattern(Arc<Tile>, f32),
}

pub(crate) fn color(color: usvg::Color, opacity: f32) -> Color {
    Color::rgb8(color.red, color.green, color.blue).with_alpha(opacity)
}

fn point(x: f32, y: f32) -> Point {
    Point::new(x.into(), y.into())
}

pub(crate) fn linear(source: &usvg::LinearGradient, opacity: f32) -> Paint {
    let (from, to) = (point(source.x1(), source.y1()), point(source.x2(), source.y2()));
    match source.stops().last() {
        Some(last) if from == to => color(last.color(), last.opacity().get() * opacity).into(),
        _ => gradient(GradientKind::Linear { from, to }, source, opacity),
    }
}

pub(crate) fn radial(source: &usvg::RadialGradient, opacity: f32) -> Paint {
    let (center, focus) = (point(source.cx(), source.cy()), point(source.fx(), source.fy()));
    let (radius, focal_radius) = (f64::from(source.r().get()), f64::from(source.fr().get()));
    // OpenVG's gradient is the quicker one, but it would move a focus that is near the circle or outside it.
    let kind = if focal_radius == 0.0 && focus.distance(center) < 0.99 * radius {
        GradientKind::Radial { center, focus, radius }
    } else {
        GradientKind::Conical { from: focus, from_radius: focal_radius, to: center, to_radius: radius }
    };
    gradient(kind, source, opacity)
}

fn gradient(kind: GradientKind, source: &usvg::BaseGradient, opacity: f32) -> Paint {
    let stop = |stop: &usvg::Stop| (stop.offset().get(), color(stop.color(), stop.opacity().get() * opacity));
    let mut stops: Vec<_> = source.stops().iter().map(stop).collect();
    if source.color_interpolation() == usvg::ColorInterpolation::LinearRGB {
        stops = stops.windows(2).flat_map(|pair| through_light(pair[0], pair[1])).collect();
    }
    let spread = match source.spread_method() {
        usvg::SpreadMethod::Pad => Spread::Pad,
        usvg::SpreadMethod::Reflect => Spread::Reflect,
        usvg::SpreadMethod::Repeat => Spread::Repeat,
    };
    let gradient = Gradient::new(kind, Ramp::straight(stops).with_spread(spread));
    Paint::from(gradient).with_transform(transform(affine(source.transform())))
}

/// Stops in sRGB that follow an interpolation in linear light. They crowd at the ends, where a channel may be dark and
/// the curve is steep.
fn through_light(from: (f32, Color), to: (f32, Color)) -> impl Iterator<Item = (f32, Color)> {
    const LIGHT: Encoding = Encoding { linear: true, premultiplied: false };
    let (first, last) = (from.1.encoded(LIGHT), to.1.encoded(LIGHT));
    (0..=32u8).map(|i| f32::from(i) / 32.0).map(move |t| {
        let share = t * t * (3.0 - 2.0 * t);
        let light = std::array::from_fn(|c| first[c] + (last[c] - first[c]) * share);
        ((from.0 + (to.0 - from.0) * share).min(to.0), LIGHT.convert(light, Encoding::SRGB).into())
    })
}

/// A pattern's content, and its pixels at the size that was last needed.
#[derive(Debug)]
pub(crate) struct Tile {
    content: Group,
    cell: Rect,
    transform: Affine,
    last: Mutex<Option<(Quality, Texture)>>,
}

impl Tile {
    pub(crate) fn new(content: Group, cell: Rect, transform: Affine) -> Self {
        Self { content, cell, transform, last: Mutex::new(None) }
    }

    /// The paint for shapes that `to_surface` takes to the painter's surface.
    pub(crate) fn paint(&self, to_surface: Affine, painter: &mut Painter<'_, '_>) -> Drawn<Paint> {
        let wanted = axis_scales(to_surface * self.transform);
        let wanted = (self.cell.width() * wanted.x, self.cell.height() * wanted.y);
        let shrink = (painter.offscreen_pixels() / (wanted.0 * wanted.1)).sqrt().min(1.0);
        let [width, height] = [wanted.0, wanted.1].map(|side| ((side * shrink).round() as u32).clamp(1, MAX_SIDE));
        let to_tile =
            Affine::scale_non_uniform(f64::from(width) / self.cell.width(), f64::from(height) / self.cell.height());

        let quality = painter.context.state.quality;
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let texture = match &*last {
            Some((made, texture)) if (*made, texture.width(), texture.height()) == (quality, width, height) => texture,
            _ => {
                let mut image = Image::new(width, height, PixelFormat::RGBA_PRE)?;
                painter.offscreen(image.view_mut(), |painter| draw::group(painter, &self.content, to_tile))?;
                &last.insert((quality, Texture::new(image.view())?)).1
            }
        };
        let to_user = self.transform * Affine::translate(self.cell.origin().to_vec2()) * to_tile.inverse();
        // Rounding the size leaves the tile nearly one to one, where bilinear sampling is the sharper.
        let sampling = if wanted.0.min(wanted.1) < 1.0 { Sampling::Area } else { Sampling::Bilinear };
        Ok(Paint::from(Pattern::new(texture.clone(), Tiling::Repeat, sampling)).with_transform(transform(to_user)))
    }
}

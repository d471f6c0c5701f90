//! Records image draws.

use super::Context;
use crate::command::{PlacedImage, Source, enter};
use crate::error::Result;
use crate::{Error, FillRule, ImageMode, Paint, Path, Point, Projective, Rect, Sampling, Shape, Texture, Transform};
use std::sync::LazyLock;
use vg_geom::{ImageSpace, SurfaceSpace, UserSpace, in_range};

/// How an image is drawn. By default each of its pixels covers one unit, from the origin up and to the right.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ImageStyle {
    /// Applied before the context's transform. If a corner lands behind the horizon, nothing is drawn.
    pub transform: Projective<ImageSpace, UserSpace>,
    /// How the image is read between its pixels.
    pub sampling: Sampling,
    /// How the image is combined with `paint`. In perspective the mode is always the normal one.
    pub mode: ImageMode,
    /// For the multiply and stencil modes. Its transform takes it to the image's space.
    pub paint: Paint,
}

impl Default for ImageStyle {
    fn default() -> Self {
        Self {
            transform: Projective::IDENTITY,
            sampling: Sampling::Bilinear,
            mode: ImageMode::Normal,
            paint: Paint::default(),
        }
    }
}

impl ImageStyle {
    /// Sets [`Self::transform`].
    pub fn with_transform(self, transform: impl Into<Projective<ImageSpace, UserSpace>>) -> Self {
        Self { transform: transform.into(), ..self }
    }

    /// Sets [`Self::sampling`].
    pub fn with_sampling(self, sampling: Sampling) -> Self {
        Self { sampling, ..self }
    }

    /// Sets [`Self::mode`] and [`Self::paint`].
    pub fn with_mode(self, mode: ImageMode, paint: Paint) -> Self {
        Self { mode, paint, ..self }
    }
}

static UNIT_SQUARE: LazyLock<Shape> = LazyLock::new(|| Rect::new(0.0, 0.0, 1.0, 1.0).into());

impl Context<'_> {
    /// Draws an image. Its edges are antialiased like those of a shape.
    pub fn draw_image(&mut self, texture: &Texture, style: &ImageStyle) -> Result {
        let to_surface = style.transform.then(&self.state.transform.into());
        self.paint_image(texture, &to_surface, style.sampling, style.mode, &style.paint)
    }

    pub(crate) fn paint_image(
        &mut self,
        texture: &Texture,
        to_surface: &Projective<ImageSpace, SurfaceSpace>,
        sampling: Sampling,
        mode: ImageMode,
        paint: &Paint,
    ) -> Result {
        if !to_surface.rows.as_flattened().iter().all(|&v| in_range(v)) {
            return Err(Error::NotFinite);
        }
        let (width, height) = (f64::from(texture.width()), f64::from(texture.height()));
        let affine: Option<Transform> = to_surface.to_affine().map(|affine| affine.with_source());
        let (placed, to_image) = if let Some(affine) = affine {
            let placed = self.place(&UNIT_SQUARE, FillRule::NonZero, None, &affine.pre_scale(width, height))?;
            (placed, affine.inverse().map(|inverse| inverse.with_destination().into()))
        } else {
            let corners = [(0.0, 0.0), (width, 0.0), (width, height), (0.0, height)];
            let corners: Option<Vec<Point>> =
                corners.into_iter().map(|corner| to_surface.apply(corner.into())).collect();
            let Some(outline) = corners.map(Path::polygon) else { return Ok(()) };
            (self.place(&outline.into(), FillRule::NonZero, None, &Transform::identity())?, to_surface.inverse())
        };
        let (mode, paint) = match affine.filter(|_| mode != ImageMode::Normal) {
            Some(affine) => (mode, self.place_paint(paint, &affine)?),
            None => (ImageMode::Normal, self.place_paint(&Paint::default(), &Transform::identity())?),
        };
        if let (Some(placed), Some(to_image), Some(paint)) = (placed, to_image, paint) {
            self.list.hold_texture(texture);
            let index =
                enter(&mut self.list.images, PlacedImage { texture: texture.clone(), to_image, sampling, mode, paint });
            self.record_draw(placed, Source::Image(index));
        }
        self.recorded()
    }
}

//! The images between a filter's primitives. They take lengths in the filtered group's space, and hand the work on
//! pixels to the engine's stages.

use super::grid::Grid;
use crate::error::Drawn;
use vg_api::geom::pixels_touched;
use vg_api::image::{Encoding, Filter, FilterOptions, zeroed};
use vg_api::stages::{Blender, StandardBlender};
use vg_api::{BlendMode, Color, ImageMut, ImageRef, PixelFormat, Rect, Tiling, Vec2, pixel_rect};

/// How far, in pixels, a region is drawn in, so that a side on a pixel's boundary does not take in the next pixel by
/// rounding.
const REGION_INSET: f64 = 1e-4;

/// An offset, in pixels, that moves any image out of sight and still leaves room in an `i32`.
const MAX_OFFSET: f64 = 1e6;

/// Premultiplied sRGB. A primitive that works in linear light converts in floats, so dark colours keep their depth.
pub(super) struct Canvas {
    pub(super) grid: Grid,
    pixels: Vec<[u8; 4]>,
}

impl Canvas {
    /// A transparent canvas.
    pub(super) fn new(grid: Grid) -> Drawn<Self> {
        Ok(Self { grid, pixels: zeroed(grid.width as usize * grid.height as usize)? })
    }

    pub(super) fn flooded(grid: Grid, color: Color) -> Drawn<Self> {
        let mut out = Self::new(grid)?;
        out.view_mut()?.fill(color);
        Ok(out)
    }

    /// A clone, or an error where there is no memory for one.
    pub(super) fn copy(&self) -> Drawn<Self> {
        let mut copy = Self::new(self.grid)?;
        copy.pixels.copy_from_slice(&self.pixels);
        Ok(copy)
    }

    pub(super) fn view(&self) -> Drawn<ImageRef<'_>> {
        let Grid { width, height, .. } = self.grid;
        Ok(ImageRef::new(self.pixels.as_flattened(), width, height, width as isize * 4, PixelFormat::RGBA_PRE)?)
    }

    pub(super) fn view_mut(&mut self) -> Drawn<ImageMut<'_>> {
        let Grid { width, height, .. } = self.grid;
        Ok(ImageMut::new(self.pixels.as_flattened_mut(), width, height, width as isize * 4, PixelFormat::RGBA_PRE)?)
    }

    /// Black, with the same alpha.
    pub(super) fn into_alpha(mut self) -> Self {
        self.pixels.iter_mut().for_each(|pixel| *pixel = [0, 0, 0, pixel[3]]);
        self
    }

    /// Clears the pixels that `region` does not touch.
    pub(super) fn keep_only(&mut self, region: Rect) {
        let Grid { width, height, to_pixels } = self.grid;
        let region = to_pixels.transform_rect_bbox(region).inflate(-REGION_INSET, -REGION_INSET);
        let has_area = region.width() > 0.0 && region.height() > 0.0;
        let all = pixel_rect(0, 0, width as i32, height as i32);
        let kept = pixels_touched(region, all).filter(|_| has_area).unwrap_or_default();
        for (y, row) in (0..).zip(self.pixels.chunks_mut(width as usize)) {
            let columns = if kept.y_range().contains(&y) { kept.x_range() } else { 0..0 };
            row[..columns.start as usize].fill([0; 4]);
            row[columns.end as usize..].fill([0; 4]);
        }
    }

    /// Moved by the nearest whole number of pixels, which keeps it sharp.
    pub(super) fn moved(&self, offset: Vec2) -> Drawn<Self> {
        let offset = self.grid.in_pixels(offset).round();
        let [x, y] = [offset.x, offset.y].map(|v| v.clamp(-MAX_OFFSET, MAX_OFFSET) as i32);
        let mut out = Self::new(self.grid)?;
        let all = self.view()?.bounds();
        let from = self.view()?.crop(all.translate((-x, -y).into()));
        let to = out.view_mut()?.crop(all.translate((x, y).into()));
        if let Some((from, mut to)) = from.zip(to) {
            to.copy_from(from);
        }
        Ok(out)
    }

    pub(super) fn blurred(&self, deviation: Vec2, linear: bool) -> Drawn<Self> {
        let deviation = self.grid.in_pixels(deviation);
        let std_deviation = (deviation.x.abs() as f32, deviation.y.abs() as f32);
        let blur = Filter::GaussianBlur { std_deviation, tiling: Tiling::Fill(Color::TRANSPARENT) };
        self.filtered(&blur, Encoding { linear, premultiplied: true })
    }

    pub(super) fn filtered(&self, filter: &Filter<'_>, encoding: Encoding) -> Drawn<Self> {
        let mut out = Self::new(self.grid)?;
        out.view_mut()?.filter_from(self.view()?, filter, FilterOptions::new(encoding))?;
        Ok(out)
    }

    /// With `source` blended onto it.
    pub(super) fn blended(mut self, source: &Self, mode: BlendMode, linear: bool) -> Drawn<Self> {
        let blender = StandardBlender::new();
        self.view_mut()?.combine_from(source.view()?, linear, |source, own| blender.blend(mode, source, None, own));
        Ok(self)
    }
}

//! The images between a filter's primitives.

use crate::draw::Drawn;
use vg_api::geom::{kurbo::Affine, pixels_touched};
use vg_api::image::{Colors, Encoding, Filter, FilterOptions, LANES, zeroed};
use vg_api::stages::{Blender, StandardBlender};
use vg_api::{BlendMode, Color, ImageMut, ImageRef, PixelFormat, Rect, Tiling, Vec2};

/// Premultiplied sRGB. A primitive that works in linear light converts in floats, so dark colours keep their depth.
pub(super) struct Canvas {
    width: u32,
    height: u32,
    pixels: Vec<[u8; 4]>,
    /// From the filtered group's space, by a scale and a move.
    to_grid: Affine,
}

impl Canvas {
    pub(super) fn new(width: u32, height: u32, to_grid: Affine) -> Drawn<Self> {
        Ok(Self { width, height, pixels: zeroed(width as usize * height as usize)?, to_grid })
    }

    pub(super) fn blank(&self) -> Drawn<Self> {
        Self::new(self.width, self.height, self.to_grid)
    }

    pub(super) fn copy(&self) -> Drawn<Self> {
        let mut copy = self.blank()?;
        copy.pixels.copy_from_slice(&self.pixels);
        Ok(copy)
    }

    pub(super) fn view(&self) -> Drawn<ImageRef<'_>> {
        let Self { width, height, .. } = *self;
        Ok(ImageRef::new(self.pixels.as_flattened(), width, height, width as isize * 4, PixelFormat::RGBA_PRE)?)
    }

    pub(super) fn view_mut(&mut self) -> Drawn<ImageMut<'_>> {
        let Self { width, height, .. } = *self;
        Ok(ImageMut::new(self.pixels.as_flattened_mut(), width, height, width as isize * 4, PixelFormat::RGBA_PRE)?)
    }

    fn in_pixels(&self, vector: Vec2) -> Vec2 {
        let [across, _, _, up, ..] = self.to_grid.as_coeffs();
        Vec2::new(vector.x * across, vector.y * up)
    }

    pub(super) fn into_alpha(mut self) -> Self {
        self.pixels.iter_mut().for_each(|pixel| *pixel = [0, 0, 0, pixel[3]]);
        self
    }

    /// Clears the pixels that `region` does not touch.
    pub(super) fn keep_only(&mut self, region: Rect) {
        // The margin keeps a side that lies on a pixel's boundary from taking in the next pixel by rounding.
        let region = self.to_grid.transform_rect_bbox(region).inflate(-1e-4, -1e-4);
        let all = vg_api::pixel_rect(0, 0, self.width as i32, self.height as i32);
        let kept =
            pixels_touched(region, all).filter(|_| region.width() > 0.0 && region.height() > 0.0).unwrap_or_default();
        for (y, row) in (0..).zip(self.pixels.chunks_mut(self.width as usize)) {
            let columns = if kept.y_range().contains(&y) { kept.x_range() } else { 0..0 };
            row[..columns.start as usize].fill([0; 4]);
            row[columns.end as usize..].fill([0; 4]);
        }
    }

    pub(super) fn flooded(&self, color: Color) -> Drawn<Self> {
        let mut out = self.blank()?;
        out.view_mut()?.fill(color);
        Ok(out)
    }

    /// Moved by the nearest whole number of pixels, which keeps it sharp.
    pub(super) fn moved(&self, offset: Vec2) -> Drawn<Self> {
        let (mut out, all) = (self.blank()?, self.view()?.bounds());
        let shift = self.in_pixels(offset).round();
        let [x, y] = [shift.x, shift.y].map(|v| v.clamp(-1e6, 1e6) as i32);
        let parts =
            self.view()?.crop(all.translate((-x, -y).into())).zip(out.view_mut()?.crop(all.translate((x, y).into())));
        if let Some((from, mut to)) = parts {
            to.copy_from(from);
        }
        Ok(out)
    }

    pub(super) fn blurred(&self, deviation: Vec2, linear: bool) -> Drawn<Self> {
        let deviation = self.in_pixels(deviation);
        let std_deviation = (deviation.x.abs() as f32, deviation.y.abs() as f32);
        let blur = Filter::GaussianBlur { std_deviation, tiling: Tiling::Fill(Color::TRANSPARENT) };
        self.filtered(&blur, Encoding { linear, premultiplied: true })
    }

    pub(super) fn filtered(&self, filter: &Filter<'_>, encoding: Encoding) -> Drawn<Self> {
        let mut out = self.blank()?;
        out.view_mut()?.filter_from(self.view()?, filter, FilterOptions::new(encoding))?;
        Ok(out)
    }

    pub(super) fn blended(self, source: &Self, mode: BlendMode, linear: bool) -> Self {
        let blender = StandardBlender::new();
        self.combined(source, linear, |source, destination| blender.blend(mode, source, None, destination))
    }

    /// Lets `combine` change runs of these colours, given those of `source`. All are premultiplied.
    pub(super) fn combined(mut self, source: &Self, linear: bool, combine: impl Fn(&[Colors], &mut [Colors])) -> Self {
        const RUN: usize = 16;
        let blender = StandardBlender::new();
        let load = |pixels: &[[u8; 4]]| {
            let pixel = |index: usize| pixels.get(index).map_or([0.0; 4], |pixel| pixel.map(|v| f32::from(v) / 255.0));
            let mut run: [Colors; RUN] = std::array::from_fn(|i| Colors::from_fn(|lane| pixel(i * LANES + lane)));
            blender.convert(false, linear, &mut run);
            run
        };
        for (pixels, source) in self.pixels.chunks_mut(RUN * LANES).zip(source.pixels.chunks(RUN * LANES)) {
            let mut run = load(pixels);
            combine(&load(source), &mut run);
            blender.convert(linear, false, &mut run);
            for (index, pixel) in pixels.iter_mut().enumerate() {
                *pixel = run[index / LANES].lane(index % LANES).map(|v| (v * 255.0 + 0.5) as u8);
            }
        }
        self
    }
}

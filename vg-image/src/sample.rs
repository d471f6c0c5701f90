//! Reads a texture at any position.
//!
//! A sample takes three steps: [`map`] takes a surface position into the image, [`reader`] fetches the texels there
//! under the tiling, and [`bilinear`] weighs them. Texel centres lie at one half, as pixel centres do.
//!
//! [`Sampling::Area`] is the exact mean under a pixel if the image is upright; see [`boxed`]. Otherwise it is the mean
//! of a grid of bilinear *taps* across the surface pixel, about a texel apart. Where either would take much work, it
//! reads a smaller mip.

mod bilinear;
mod boxed;
mod map;
mod modes;
mod reader;
mod window;

pub use modes::{Sampling, Tiling};

use crate::{Colors, LANES, Mip, Pixels, Points, Site, Texture};
use boxed::Boxes;
use fearless_simd::{dispatch, f32x16, prelude::*};
use map::{Footprint, Map};
use reader::Reader;
use vg_block::{SimdLevel, simd::Rgba};
use vg_geom::{ImageSpace, Projective, SurfaceSpace};
use window::Window;

/// A texture as seen from the surface.
#[derive(Clone, Copy, Debug)]
pub struct Sampler<'a> {
    texture: &'a Texture,
    map: Map,
    /// Whether each pixel of the surface is one of the image, with x running the same way in both.
    aligned: bool,
    /// The simplest that gives the colours that were asked for.
    sampling: Sampling,
    tiling: Tiling,
    level: SimdLevel,
}

impl<'a> Sampler<'a> {
    /// A sampler for a texture that is placed on the surface by the inverse of `to_image`.
    pub fn new(
        texture: &'a Texture,
        to_image: &Projective<SurfaceSpace, ImageSpace>,
        sampling: Sampling,
        tiling: Tiling,
    ) -> Self {
        let mut rows = to_image.rows;
        let affine = rows[2] == [0.0, 0.0, 1.0];
        if affine && matches!(tiling, Tiling::Repeat | Tiling::Reflect) {
            // Whole periods are taken out while there are still digits to spare.
            rows[0][2] %= 2.0 * f64::from(texture.width());
            rows[1][2] %= 2.0 * f64::from(texture.height());
        }
        let on_texels = affine && keeps_centers(rows[0], 0) && keeps_centers(rows[1], 1);
        let aligned = on_texels && rows[0][0] == 1.0;
        let map = Map::new(&rows, affine);
        let sampling = match sampling {
            _ if on_texels => Sampling::Nearest,
            Sampling::Area if map.is_upright() && map.box_sides().iter().any(|&side| side > 1.0) => Sampling::Area,
            Sampling::Area if affine && map.footprint(0.0, 0.0) == Footprint::POINT => Sampling::Bilinear,
            other => other,
        };
        Self { texture, map, aligned, sampling, tiling, level: SimdLevel::best() }
    }

    /// The same sampler, using these vector instructions.
    pub fn with_simd(self, level: SimdLevel) -> Self {
        Self { level, ..self }
    }

    /// The rows of the map to the image, and the simplest sampling that gives the same colours. The GPU's shaders
    /// start from these.
    #[doc(hidden)]
    pub fn parts(&self) -> ([[f32; 3]; 3], Sampling) {
        (self.map.rows, self.sampling)
    }

    /// The colours at pixel centres, premultiplied and in the texture's colour space.
    pub fn sample(&self, points: &[Points], out: &mut [Colors]) {
        dispatch!(self.level.level(), simd => self.sample_colors(simd, points, out));
    }

    /// As [`Self::sample`], but quicker: for whole blocks and in bytes, to within 2.5 of 255.
    ///
    /// Each of `sites` must be a pixel's centre, as from [`Site::new`]. Its block goes to the same place in `out`, as
    /// far as both slices reach.
    pub fn sample_pixels(&self, sites: &[Site], out: &mut [Pixels]) {
        if self.sampling != Sampling::Area {
            return dispatch!(self.level.level(), simd => self.sample_bytes(simd, sites, out));
        }
        if self.map.is_upright() {
            let (boxes, reader) = self.boxes();
            return dispatch!(self.level.level(), simd => boxed::pixels(simd, &boxes, &reader, sites, out));
        }
        // The mean of many taps needs more digits than bytes have.
        dispatch!(self.level.level(), simd => for (site, out) in sites.iter().zip(out) {
            let mut colors = [Colors::default()];
            self.sample(&[site.points(simd)], &mut colors);
            out.store(colors[0].load(simd).pack());
        });
    }

    /// Whether each pixel is one texel, so that [`Self::sample_texels`] serves.
    pub fn is_nearest(&self) -> bool {
        self.sampling == Sampling::Nearest
    }

    /// The texels that hold the pixels' centres, just as the first [`Mip`] stores them, which may be with straight
    /// alpha. The blocks are as for [`Self::sample_pixels`].
    pub fn sample_texels(&self, sites: &[Site], out: &mut [Pixels]) {
        let reader = self.reader(self.texture.mip(0)).unaltered();
        dispatch!(self.level.level(), simd => self.nearest_bytes(simd, &reader, sites, out));
    }

    /// For an upright map, under which every pixel has the same footprint.
    fn boxes(&self) -> (Boxes, Reader<'a>) {
        let mip = self.texture.mip(self.map.footprint(0.0, 0.0).mip);
        (Boxes::new(&self.map, self.texture, mip), self.reader(mip))
    }

    #[inline(always)]
    fn reader(&self, mip: &'a Mip) -> Reader<'a> {
        Reader::new(mip, self.texture.format().encoding().linear, self.tiling)
    }

    #[inline(always)]
    fn sample_colors<S: Simd>(&self, simd: S, points: &[Points], out: &mut [Colors]) {
        if self.sampling == Sampling::Area && self.map.is_upright() {
            let (boxes, reader) = self.boxes();
            for (points, out) in points.iter().zip(out) {
                out.store(boxed::colors(simd, &boxes, &reader, points).clamp(true));
            }
            return;
        }
        let mut footprint = Footprint::POINT;
        for (i, (points, out)) in points.iter().zip(out).enumerate() {
            // Under an affine map, every pixel has the same footprint.
            if self.sampling == Sampling::Area && (i == 0 || !self.map.affine) {
                let middle_x = (points.x[0] + points.x[LANES - 1]) / 2.0;
                let middle_y = (points.y[0] + points.y[LANES - 1]) / 2.0;
                footprint = self.map.footprint(middle_x, middle_y);
            }
            out.store(self.mean_of_taps(simd, points, footprint).clamp(true));
        }
    }

    #[inline(always)]
    fn mean_of_taps<S: Simd>(&self, simd: S, points: &Points, footprint: Footprint) -> Rgba<S> {
        let mip = self.texture.mip(footprint.mip);
        let reader = self.reader(mip);
        // A mip's sizes are rounded up, so these are not quite powers of two.
        let scale_u = mip.width as f32 / self.texture.width() as f32;
        let scale_v = mip.height as f32 / self.texture.height() as f32;
        let mut mean = Rgba::splat(simd, [0.0; 4]);
        for tap in 0..footprint.tap_count() {
            let [u, v] = self.map.moved(footprint.offset(tap)).locate(simd, points);
            let color = if self.sampling == Sampling::Nearest {
                reader.color(reader.nearest(u, v))
            } else {
                bilinear::colors(&reader, u * scale_u, v * scale_v)
            };
            mean = mean.lerp(color, f32x16::splat(simd, 1.0 / (tap + 1) as f32));
        }
        mean
    }

    #[inline(always)]
    fn sample_bytes<S: Simd>(&self, simd: S, sites: &[Site], out: &mut [Pixels]) {
        let mip = self.texture.mip(0);
        let reader = self.reader(mip);
        if self.sampling == Sampling::Nearest {
            self.nearest_bytes(simd, &reader, sites, out);
        } else {
            let window = if Window::pays::<S>() { Window::new(mip, &self.map, self.tiling) } else { None };
            bilinear::pixels(simd, &self.map, &reader, window, sites, out);
        }
    }

    #[inline(always)]
    fn nearest_bytes<S: Simd>(&self, simd: S, reader: &Reader<'_>, sites: &[Site], out: &mut [Pixels]) {
        let mut done = 0;
        while done < sites.len().min(out.len()) {
            let copied =
                if self.aligned { reader.copy_run(simd, &sites[done..], &self.map.rows, &mut out[done..]) } else { 0 };
            if copied == 0 {
                let [u, v] = self.map.locate(simd, &sites[done].points(simd));
                out[done].store(reader.bytes(reader.nearest(u, v)));
            }
            done += copied.max(1);
        }
    }
}

/// Whether a row of an affine map only mirrors `axis` or moves it by whole pixels, so that centres fall on centres.
fn keeps_centers(row: [f64; 3], axis: usize) -> bool {
    let shift = row[2];
    row[axis].abs() == 1.0 && row[1 - axis] == 0.0 && shift == f64::from(shift as i32)
}

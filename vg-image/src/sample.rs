//! Reads a texture at any position.

mod reader;
mod window;

use crate::{Color, Colors, Pixels, Points, Site, Texture};
use fearless_simd::{dispatch, f32x16, i16x32, prelude::*, u32x16};
use reader::Reader;
use vg_block::SimdLevel;
use vg_block::simd::bytes::{self, Lerp, spread};
use vg_block::simd::{Rgba, q15};
use vg_geom::{ImageSpace, Projective, SurfaceSpace};
use window::Window;

/// How a colour is found between an image's pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Sampling {
    /// The pixel that holds the point.
    Nearest,
    /// The four nearest pixels, weighted by distance.
    #[default]
    Bilinear,
    /// Bilinear when enlarging. When shrinking, the mean over the part of the image that a surface pixel covers,
    /// so fine detail does not alias.
    Area,
}

/// What lies outside an image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tiling {
    /// One colour.
    Fill(Color),
    /// The nearest edge pixel.
    Pad,
    /// Copies of the image.
    Repeat,
    /// Copies, every other one mirrored.
    Reflect,
}

/// The most bilinear taps that [`Sampling::Area`] takes along each side of a surface pixel.
const MOST_TAPS: f32 = 16.0;

/// A texture as seen from the surface.
#[derive(Clone, Copy, Debug)]
pub struct Sampler<'a> {
    texture: &'a Texture,
    /// Takes a surface position to homogeneous image coordinates.
    rows: [[f32; 3]; 3],
    affine: bool,
    /// Whether each pixel of the surface is one of the image, with x running the same way in both.
    aligned: bool,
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
        let (mut rows, mut sampling, mut aligned) = (to_image.rows, sampling, false);
        let affine = rows[2] == [0.0, 0.0, 1.0];
        if affine {
            if let Tiling::Repeat | Tiling::Reflect = tiling {
                // Whole periods are taken out while there are still digits to spare.
                rows[0][2] %= 2.0 * f64::from(texture.width());
                rows[1][2] %= 2.0 * f64::from(texture.height());
            }
            let on_pixels = |[a, b, c]: [f64; 3]| a.abs() == 1.0 && b == 0.0 && c == f64::from(c as i32);
            if on_pixels(rows[0]) && on_pixels([rows[1][1], rows[1][0], rows[1][2]]) {
                sampling = Sampling::Nearest;
                aligned = rows[0][0] == 1.0;
            }
        }
        let rows = std::array::from_fn(|row| std::array::from_fn(|column| rows[row][column] as f32));
        let mut sampler = Self { texture, rows, affine, aligned, sampling, tiling, level: SimdLevel::best() };
        if affine && sampling == Sampling::Area && sampler.footprint(0.0, 0.0).1 == [1; 2] {
            sampler.sampling = Sampling::Bilinear;
        }
        sampler
    }

    /// The same sampler, using these vector instructions.
    pub fn with_simd(self, level: SimdLevel) -> Self {
        Self { level, ..self }
    }

    /// The rows of the map to the image, and the simplest sampling that gives the same colours.
    #[doc(hidden)]
    pub fn parts(&self) -> ([[f32; 3]; 3], Sampling) {
        (self.rows, self.sampling)
    }

    /// The colours at pixel centres, premultiplied and in the texture's colour space.
    pub fn sample(&self, points: &[Points], out: &mut [Colors]) {
        dispatch!(self.level.level(), simd => self.sample_colors(simd, points, out));
    }

    /// The same for whole blocks and in bytes, to within 2.5 of them.
    #[doc(hidden)]
    pub fn sample_pixels(&self, sites: &[Site], out: &mut [Pixels]) {
        if self.sampling != Sampling::Area {
            return dispatch!(self.level.level(), simd => self.sample_bytes(simd, sites, out));
        }
        dispatch!(self.level.level(), simd => for (site, out) in sites.iter().zip(out) {
            let mut colors = [Colors::default()];
            self.sample(&[site.points(simd)], &mut colors);
            out.store(colors[0].load(simd).pack());
        });
    }

    /// The mip and the taps along x and y that cover the surface pixel at a position.
    fn footprint(&self, x: f32, y: f32) -> (usize, [u32; 2]) {
        let [u, v, w] = self.rows;
        let [at_u, at_v, at_w] = self.rows.map(|[a, b, c]| a * x + b * y + c);
        let side = |axis: usize| {
            let (du, dv) = (u[axis] - w[axis] * at_u / at_w, v[axis] - w[axis] * at_v / at_w);
            (du * du + dv * dv).sqrt() / at_w.abs()
        };
        let (mut sides, mut mip) = ([side(0), side(1)], 0);
        while mip < 15 && (sides[0].min(sides[1]) > 4.0 || sides[0].max(sides[1]) > MOST_TAPS) {
            (sides, mip) = (sides.map(|side| side / 2.0), mip + 1);
        }
        (mip, sides.map(|side| (side + 0.999).clamp(1.0, MOST_TAPS) as u32).map(|taps| taps.max(1)))
    }

    /// The rows for points that are moved by (`dx`, `dy`).
    #[inline(always)]
    fn moved(&self, dx: f32, dy: f32) -> [[f32; 3]; 3] {
        self.rows.map(|[a, b, c]| [a, b, c + a * dx + b * dy])
    }

    /// The image coordinates of `points`.
    #[inline(always)]
    fn locate<S: Simd>(&self, simd: S, points: &Points, [u, v, w]: [[f32; 3]; 3]) -> [f32x16<S>; 2] {
        let (u, v) = (points.project(simd, u), points.project(simd, v));
        if self.affine {
            return [u, v];
        }
        let inverse = points.project(simd, w).recip();
        [u * inverse, v * inverse]
    }

    #[inline(always)]
    fn sample_colors<S: Simd>(&self, simd: S, points: &[Points], out: &mut [Colors]) {
        let mut plan = (0, [1; 2]);
        for (i, (points, out)) in points.iter().zip(out).enumerate() {
            if self.sampling == Sampling::Area && (i == 0 || !self.affine) {
                plan = self.footprint((points.x[0] + points.x[15]) / 2.0, (points.y[0] + points.y[15]) / 2.0);
            }
            let (mip, [across, up]) = (self.texture.mip(plan.0), plan.1);
            let reader = Reader::new(self, mip);
            let scale =
                [mip.width as f32 / self.texture.width() as f32, mip.height as f32 / self.texture.height() as f32];
            let mut mean = Rgba::splat(simd, [0.0; 4]);
            for tap in 0..across * up {
                let offset = |index: u32, count: u32| (index as f32 + 0.5) / count as f32 - 0.5;
                let [u, v] =
                    self.locate(simd, points, self.moved(offset(tap % across, across), offset(tap / across, up)));
                let color = if self.sampling == Sampling::Nearest {
                    reader.color(reader.nearest(u, v))
                } else {
                    let (corner, [fx, fy]) = lower_left(u * scale[0], v * scale[1]);
                    let [a, b, c, d] = reader.squares(corner);
                    reader.color(a).lerp(reader.color(b), fx).lerp(reader.color(c).lerp(reader.color(d), fx), fy)
                };
                mean = mean.lerp(color, f32x16::splat(simd, 1.0 / (tap + 1) as f32));
            }
            out.store(mean.clamp(true));
        }
    }

    #[inline(always)]
    fn sample_bytes<S: Simd>(&self, simd: S, sites: &[Site], out: &mut [Pixels]) {
        let reader = Reader::new(self, self.texture.mip(0));
        if self.sampling == Sampling::Nearest {
            self.nearest_bytes(simd, &reader, sites, out);
        } else {
            self.bilinear_bytes(simd, &reader, sites, out);
        }
    }

    #[inline(always)]
    fn nearest_bytes<S: Simd>(&self, simd: S, reader: &Reader<'_>, sites: &[Site], out: &mut [Pixels]) {
        let mut done = 0;
        while done < sites.len().min(out.len()) {
            let copied =
                if self.aligned { reader.copy_run(simd, &sites[done..], &self.rows, &mut out[done..]) } else { 0 };
            if copied == 0 {
                let [u, v] = self.locate(simd, &sites[done].points(simd), self.rows);
                out[done].store(reader.bytes(reader.nearest(u, v)));
            }
            done += copied.max(1);
        }
    }

    /// Locating, fetching and mixing each have a loop over a group of blocks. In one loop, each would wait for the one
    /// before.
    #[inline(always)]
    fn bilinear_bytes<S: Simd>(&self, simd: S, reader: &Reader<'_>, sites: &[Site], out: &mut [Pixels]) {
        const GROUP: usize = 8;
        let [u, v, _] = self.rows;
        let repeats = self.tiling == Tiling::Repeat;
        let mut window = Window::new::<S>(self.texture.mip(0), [u, v], repeats).filter(|_| self.affine);
        let mut corners = [[f32x16::splat(simd, 0.0); 2]; GROUP];
        let mut shares = [[i16x32::splat(simd, 0); 2]; GROUP];
        let mut indices = [None; GROUP];
        let mut squares = [[u32x16::splat(simd, 0); 4]; GROUP];
        for (sites, out) in sites.chunks(GROUP).zip(out.chunks_mut(GROUP)) {
            for (i, site) in sites.iter().enumerate() {
                let [u, v] = self.locate(simd, &site.points(simd), self.rows);
                let (corner, [across, up]) = lower_left(u, v);
                let whole = f32x16::splat(simd, q15::ONE.into());
                corners[i] = corner;
                shares[i] = [bytes::shares(across, whole), bytes::shares(up, whole)];
            }
            if window.is_none() {
                for i in 0..sites.len() {
                    indices[i] = reader.inner_indices(corners[i]);
                }
            }
            for (i, &site) in sites.iter().enumerate() {
                squares[i] = if let Some(indices) = &indices[i] {
                    reader.fetch_squares(simd, indices)
                } else if let Some(window) = &mut window
                    && let Some(texels) = window.fetch(site, corners[i])
                {
                    texels
                } else {
                    reader.squares(corners[i])
                };
            }
            for (out, ([a, b, c, d], [across, up])) in out.iter_mut().zip(squares.iter().zip(&shares)).take(sites.len())
            {
                let low = Lerp::new(spread(reader.bytes(*a)), spread(reader.bytes(*b))).at(*across);
                let high = Lerp::new(spread(reader.bytes(*c)), spread(reader.bytes(*d))).at(*across);
                out.store(bytes::join(Lerp::new(low, high).at(*up)));
            }
        }
    }
}

/// The lower left of the four texels around each position, and how far the position lies towards the upper right.
#[inline(always)]
fn lower_left<S: Simd>(u: f32x16<S>, v: f32x16<S>) -> ([f32x16<S>; 2], [f32x16<S>; 2]) {
    let (u, v) = (u - 0.5, v - 0.5);
    let (x, y) = (u.floor(), v.floor());
    ([x, y], [(u - x).max_precise(0.0), (v - y).max_precise(0.0)])
}

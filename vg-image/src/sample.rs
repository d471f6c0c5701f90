//! Reads a texture at any position.

use crate::{Color, Colors, Encoding, Mip, Pixels, Points, Rgba, Texture, kernels};
use fearless_simd::{Level, dispatch, f32x16, i32x16, mask32x16, prelude::*, u32x4, u32x16};
use vg_geom::{ImageSpace, Projective, SurfaceSpace};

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
    level: Level,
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
        let mut sampler = Self { texture, rows, affine, aligned, sampling, tiling, level: Level::new() };
        if affine && sampling == Sampling::Area && sampler.footprint(0.0, 0.0).1 == [1; 2] {
            sampler.sampling = Sampling::Bilinear;
        }
        sampler
    }

    #[doc(hidden)]
    pub fn with_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// The rows of the map to the image, and the simplest sampling that gives the same colours.
    #[doc(hidden)]
    pub fn parts(&self) -> ([[f32; 3]; 3], Sampling) {
        (self.rows, self.sampling)
    }

    /// The colours at pixel centres, premultiplied and in the texture's colour space.
    pub fn sample(&self, points: &[Points], out: &mut [Colors]) {
        dispatch!(self.level, simd => self.sample_colors(simd, points, out));
    }

    /// The same in bytes, to within 2.5 of them. The points are rows or blocks of a surface's pixel centres.
    #[doc(hidden)]
    pub fn sample_pixels(&self, points: &[Points], out: &mut [Pixels]) {
        if self.sampling != Sampling::Area {
            return dispatch!(self.level, simd => self.sample_bytes(simd, points, out));
        }
        for (points, out) in points.iter().zip(out) {
            let mut colors = [Colors::default()];
            self.sample(std::slice::from_ref(points), &mut colors);
            dispatch!(self.level, simd => out.store(colors[0].load(simd).pack()));
        }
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
                    let ([a, b, c, d], [fx, fy]) = reader.corners(u * scale[0], v * scale[1]);
                    reader.color(a).lerp(reader.color(b), fx).lerp(reader.color(c).lerp(reader.color(d), fx), fy)
                };
                mean = mean.lerp(color, f32x16::splat(simd, 1.0 / (tap + 1) as f32));
            }
            out.store(mean.clamp(true));
        }
    }

    #[inline(always)]
    fn sample_bytes<S: Simd>(&self, simd: S, points: &[Points], out: &mut [Pixels]) {
        let reader = Reader::new(self, self.texture.mip(0));
        let mut done = 0;
        while done < points.len().min(out.len()) {
            let copied =
                if self.aligned { reader.copy_run(simd, &points[done..], &self.rows, &mut out[done..]) } else { 0 };
            let (points, out) = (&points[done], &mut out[done]);
            done += copied.max(1);
            if copied > 0 {
                continue;
            }
            let [u, v] = self.locate(simd, points, self.rows);
            if self.sampling == Sampling::Nearest {
                out.store(reader.bytes(reader.nearest(u, v)));
                continue;
            }
            let ([a, b, c, d], [fx, fy]) = reader.corners(u, v);
            // Adding 2²³ leaves the rounded share in the low bits of the float.
            let fx = kernels::twice(fx.mul_add(256.0, 8_388_608.0).to_bits());
            let fy = kernels::twice(fy.mul_add(256.0, 8_388_608.0).to_bits());
            let low = kernels::lerp(reader.bytes(a), reader.bytes(b), fx);
            out.store(kernels::lerp(low, kernels::lerp(reader.bytes(c), reader.bytes(d), fx), fy));
        }
    }
}

/// Whole coordinates along one axis, brought into the image, and which of them were there already.
type Axis<S> = (i32x16<S>, mask32x16<S>);

/// Fetches the texels of one mip.
struct Reader<'a> {
    mip: &'a Mip,
    tiling: Tiling,
    fill: u32,
    /// Across and up, each with its reciprocal.
    sizes: [[f32; 2]; 2],
}

impl<'a> Reader<'a> {
    #[inline]
    fn new(sampler: &Sampler<'_>, mip: &'a Mip) -> Self {
        let encoding = Encoding { premultiplied: !mip.straight, ..sampler.texture.format().encoding() };
        let fill = match sampler.tiling {
            Tiling::Fill(color) => u32::from_le_bytes(color.encoded(encoding).map(|v| (v * 255.0 + 0.5) as u8)),
            _ => 0,
        };
        Self {
            mip,
            tiling: sampler.tiling,
            fill,
            sizes: [mip.width, mip.height].map(|size| [size as f32, 1.0 / size as f32]),
        }
    }

    #[inline(always)]
    fn wrap<S: Simd>(&self, whole: f32x16<S>, axis: usize) -> Axis<S> {
        let [size, inverse] = self.sizes[axis];
        let wrapped = match self.tiling {
            Tiling::Fill(_) | Tiling::Pad => whole,
            Tiling::Repeat => ((whole + 0.5) * inverse).floor().mul_add(-size, whole),
            Tiling::Reflect => {
                let within = ((whole + 0.5) * (0.5 * inverse)).floor().mul_add(-2.0 * size, whole);
                within.min(-within + (2.0 * size - 1.0))
            }
        };
        let held = wrapped.max_precise(0.0).min(size - 1.0);
        (held.to_int(), held.simd_eq(wrapped))
    }

    #[inline(always)]
    fn fetch<S: Simd>(&self, (x, in_x): Axis<S>, (y, in_y): Axis<S>) -> u32x16<S> {
        let (simd, width, texels) = (x.token(), self.mip.width as i32, &self.mip.texels[..]);
        let mut words = [0; 16];
        for (word, index) in words.iter_mut().zip((y * width + x).to_array()) {
            *word = texels[index as u32 as usize];
        }
        let words = u32x16::simd_from(simd, words);
        if let Tiling::Fill(_) = self.tiling {
            (in_x & in_y).select(words, u32x16::splat(simd, self.fill))
        } else {
            words
        }
    }

    /// For an aligned sampler: copies the first blocks, as far as they lie side by side in one copy of the image, and
    /// returns how many that was.
    #[inline(always)]
    fn copy_run<S: Simd>(&self, simd: S, points: &[Points], [u, v, _]: &[[f32; 3]; 3], out: &mut [Pixels]) -> usize {
        let (width, height, step) = (self.mip.width as i32, self.mip.height as i32, v[1] as i32);
        let (mut left, low) = (points[0].x[0], points[0].y[0]);
        // A centre lies at one half, so mirroring it takes it into the pixel below.
        let mut x = (left as i32).wrapping_add(u[2] as i32);
        let mut y = (low as i32 * step + step.min(0)).wrapping_add(v[2] as i32);
        if let Tiling::Repeat = self.tiling {
            (x, y) = (x.rem_euclid(width), y.rem_euclid(height));
        }
        let is_block = points[0].y[15] == low + 3.0;
        if !(is_block && (0..width).contains(&x) && (0..height).contains(&y) && (0..height).contains(&(y + 3 * step))) {
            return 0;
        }
        let most = ((width - x) as usize / 4).min(points.len()).min(out.len());
        let row = |up: i32| &self.mip.texels[((y + up * step) * width + x) as usize..].as_chunks::<4>().0[..most];
        let rows = [row(0), row(1), row(2), row(3)];
        for i in 0..most {
            if (points[i].x[0], points[i].y[0]) != (left, low) {
                return i;
            }
            let lower = u32x4::simd_from(simd, rows[0][i]).combine(rows[1][i]);
            let upper = u32x4::simd_from(simd, rows[2][i]).combine(rows[3][i]);
            out[i].store(self.bytes(lower.combine(upper)));
            left += 4.0;
        }
        most
    }

    /// Squares of four texels that lie wholly in the image, so that each of their rows is one load.
    #[inline(always)]
    fn fetch_squares<S: Simd>(&self, corners: i32x16<S>) -> [u32x16<S>; 4] {
        let (simd, above) = (corners.token(), &self.mip.texels[self.mip.width as usize..]);
        let (below, mut pairs) = (&self.mip.texels[..above.len()], [[0u64; 16]; 2]);
        for (lane, corner) in corners.to_array().into_iter().enumerate() {
            let at = corner as u32 as usize;
            for (pairs, row) in pairs.iter_mut().zip([below, above]) {
                pairs[lane] = bytemuck::pod_read_unaligned(bytemuck::cast_slice(&row[at..at + 2]));
            }
        }
        let [a, b, c, d]: [[u32; 16]; 4] = bytemuck::cast(pairs);
        let (low, high) = (u32x16::simd_from(simd, a).deinterleave(b), u32x16::simd_from(simd, c).deinterleave(d));
        [low.0, low.1, high.0, high.1]
    }

    #[inline(always)]
    fn nearest<S: Simd>(&self, u: f32x16<S>, v: f32x16<S>) -> u32x16<S> {
        self.fetch(self.wrap(u.floor(), 0), self.wrap(v.floor(), 1))
    }

    /// The four texels around each position, lower ones first, and how far it lies towards the upper right.
    #[inline(always)]
    fn corners<S: Simd>(&self, u: f32x16<S>, v: f32x16<S>) -> ([u32x16<S>; 4], [f32x16<S>; 2]) {
        let (u, v) = (u - 0.5, v - 0.5);
        let (x, y) = (u.floor(), v.floor());
        let (left, low) = (self.wrap(x, 0), self.wrap(y, 1));
        let (width, height) = (self.mip.width as i32, self.mip.height as i32);
        let inside = left.1 & low.1 & left.0.simd_lt(width - 1) & low.0.simd_lt(height - 1);
        let texels = if self.tiling != Tiling::Reflect && inside.all_true() {
            self.fetch_squares(low.0 * width + left.0)
        } else {
            let (right, high) = (self.wrap(x + 1.0, 0), self.wrap(y + 1.0, 1));
            let mut texels = [x.to_bits(); 4];
            for (corner, texel) in texels.iter_mut().enumerate() {
                *texel = self.fetch([left, right][corner % 2], [low, high][corner / 2]);
            }
            texels
        };
        (texels, [(u - x).max_precise(0.0), (v - y).max_precise(0.0)])
    }

    #[inline(always)]
    fn color<S: Simd>(&self, texels: u32x16<S>) -> Rgba<S> {
        if self.mip.straight { Rgba::unpack(texels).premultiply() } else { Rgba::unpack(texels) }
    }

    #[inline(always)]
    fn bytes<S: Simd>(&self, texels: u32x16<S>) -> u32x16<S> {
        if self.mip.straight { kernels::premultiply(texels) } else { texels }
    }
}

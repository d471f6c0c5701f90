//! What every paint does, and the simplest of them: one colour.

use vg_block::SimdLevel;
use vg_geom::{PaintSpace, SurfaceSpace, Transform};
use vg_image::{Color, Colors, Encoding, LANES, Pixels, Points, Site};

/// Where a paint lies on the surface.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    to_paint: Transform<SurfaceSpace, PaintSpace>,
    pub(crate) level: SimdLevel,
}

impl Placement {
    /// `None` if the transform is singular or not finite, in which case nothing is drawn.
    #[inline]
    pub fn new(to_surface: Transform<PaintSpace, SurfaceSpace>) -> Option<Self> {
        let to_paint = to_surface.inverse().filter(|inverse| inverse.to_array().iter().all(|v| v.is_finite()))?;
        Some(Self { to_paint, level: SimdLevel::best() })
    }

    /// Takes a point of the surface into the paint's space.
    pub fn to_paint(&self) -> Transform<SurfaceSpace, PaintSpace> {
        self.to_paint
    }

    /// The same placement, for a paint that is to use these vector instructions.
    pub fn with_simd(self, level: SimdLevel) -> Self {
        Self { level, ..self }
    }

    /// The vector instructions that a paint is to use.
    pub fn simd(&self) -> SimdLevel {
        self.level
    }
}

/// Anything that gives a colour to each point of the plane.
///
/// It is called from several threads, in no set order, and must give a point the same colour every time.
pub trait PaintSource: Send + Sync + std::fmt::Debug {
    /// Writes the premultiplied colour at each of the surface positions in `points` to the same place in `out`.
    fn shade(&self, placement: &Placement, points: &[Points], out: &mut [Colors]);

    /// Whether the colours are in linear light, and not in sRGB.
    fn is_linear(&self) -> bool {
        false
    }

    /// No colour has less alpha than this. It lets the engine take shortcuts, and 0 is always right.
    fn least_alpha(&self) -> f32 {
        0.0
    }

    /// Writes the colours of the pixels from (`x`, `y`) to the right.
    fn shade_row(&self, placement: &Placement, x: i32, y: i32, out: &mut [[f32; 4]]) {
        for (i, pixels) in out.chunks_mut(LANES).enumerate() {
            let points = Points::row(x.saturating_add((i * LANES) as i32), y);
            let mut colors = [Colors::default()];
            self.shade(placement, &[points], &mut colors);
            pixels.iter_mut().enumerate().for_each(|(lane, pixel)| *pixel = colors[0].lane(lane));
        }
    }

    /// As [`Self::shade`], for whole blocks and in bytes, which is quicker to make and to blend. Each of `sites` is a
    /// pixel's centre, as from [`Site::new`]. The pixels may differ from the colours by 2.5 of 255.
    ///
    /// Returns `false`, having done nothing, if the source has no such shortcut. That is the default.
    #[allow(unused_variables)]
    fn shade_pixels(&self, placement: &Placement, sites: &[Site], out: &mut [Pixels]) -> bool {
        false
    }
}

impl PaintSource for Color {
    fn shade(&self, _: &Placement, _: &[Points], out: &mut [Colors]) {
        out.fill(Colors(self.encoded(Encoding::SRGB_PRE).map(|v| [v; LANES])));
    }

    #[inline]
    fn least_alpha(&self) -> f32 {
        // The maximum turns NaN into 0.
        self.alpha.max(0.0)
    }

    fn shade_pixels(&self, _: &Placement, _: &[Site], out: &mut [Pixels]) -> bool {
        let bytes = self.encoded(Encoding::SRGB_PRE).map(|v| (v * 255.0 + 0.5) as u8);
        out.fill(Pixels([u32::from_le_bytes(bytes); LANES]));
        true
    }
}

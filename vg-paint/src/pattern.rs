//! Pattern paint (section 9.4 of the specification): a [`Sampler`] under the paint's transform.

use crate::{PaintSource, Placement};
use vg_image::{Colors, Pixels, Points, Sampler, Sampling, Site, Texture, Tiling};

/// An image as paint, with one of its pixels to each unit of paint space.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pattern {
    /// The image.
    pub texture: Texture,
    /// What lies outside it.
    pub tiling: Tiling,
    /// How it is read between pixels.
    pub sampling: Sampling,
}

impl Pattern {
    /// A pattern of `texture`.
    pub fn new(texture: Texture, tiling: Tiling, sampling: Sampling) -> Self {
        Self { texture, tiling, sampling }
    }

    /// How the texture is read when the pattern lies at `placement`.
    pub fn sampler(&self, placement: &Placement) -> Sampler<'_> {
        let to_image = placement.to_paint().with_destination().into();
        Sampler::new(&self.texture, &to_image, self.sampling, self.tiling).with_simd(placement.level)
    }
}

impl PaintSource for Pattern {
    fn shade(&self, placement: &Placement, points: &[Points], out: &mut [Colors]) {
        self.sampler(placement).sample(points, out);
    }

    fn is_linear(&self) -> bool {
        self.texture.format().encoding().linear
    }

    fn least_alpha(&self) -> f32 {
        match self.tiling {
            _ if !self.texture.is_opaque() => 0.0,
            Tiling::Fill(color) => color.least_alpha(),
            _ => 1.0,
        }
    }

    fn shade_pixels(&self, placement: &Placement, sites: &[Site], out: &mut [Pixels]) -> bool {
        self.sampler(placement).sample_pixels(sites, out);
        true
    }
}

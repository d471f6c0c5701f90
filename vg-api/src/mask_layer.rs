//! Mask layers: one plane of coverage for each sample of a pixel.

use crate::error::Result;
use crate::executor::Sample;
use crate::{ImageRef, Mask, MaskOp, PixelRect};
use std::sync::Arc;
use vg_geom::memory::{self, Fallible};

/// Coverage that is kept apart from a surface, to be combined into its mask. Clones share it until one is changed.
#[derive(Clone, Debug)]
pub struct MaskLayer(Arc<Vec<Mask>>);

impl MaskLayer {
    /// A layer of full coverage for surfaces with this many `samples`. One of a single sample suits any surface.
    pub fn new(width: u32, height: u32, samples: u32) -> Result<Self> {
        let count = Sample::pattern(samples)?.len();
        let mut planes = memory::room_for(count)?;
        for _ in 0..count {
            planes.push(Mask::new(width, height, u8::MAX)?);
        }
        Ok(Self::of_planes(planes)?)
    }

    fn of_planes(planes: Vec<Mask>) -> Fallible<Self> {
        memory::probe(memory::SMALL)?;
        Ok(Self(Arc::new(planes)))
    }

    /// An image's alpha, or without one its red or grey.
    pub fn from_image(image: ImageRef<'_>) -> Result<Self> {
        let mut mask = Mask::new(image.width(), image.height(), 0)?;
        image.read_coverage(mask.values_mut());
        Ok(Self::of_planes(memory::collect([mask])?)?)
    }

    /// All of the layer's pixels.
    pub fn bounds(&self) -> PixelRect {
        self.0[0].bounds()
    }

    /// The coverage of each sample.
    pub fn planes(&self) -> &[Mask] {
        &self.0
    }

    /// Sets every sample in `area` to `value`.
    pub fn fill(&mut self, area: PixelRect, value: u8) {
        for plane in Arc::make_mut(&mut self.0) {
            plane.fill(area, value);
        }
    }

    /// Gives the layer planes of its own if clones share them, so that changing it needs no memory.
    #[doc(hidden)]
    pub fn unshare(&mut self) -> Result {
        if Arc::get_mut(&mut self.0).is_some() {
            return Ok(());
        }
        *self = self.crop(self.bounds())?;
        Ok(())
    }

    /// A copy of `part`, which lies within the layer.
    pub(crate) fn crop(&self, part: PixelRect) -> Result<Self> {
        let mut planes = memory::room_for(self.0.len())?;
        for plane in self.planes() {
            let mut copy = Mask::new(part.width() as u32, part.height() as u32, 0)?;
            copy.apply(MaskOp::Set, plane, -part.min);
            planes.push(copy);
        }
        Ok(Self::of_planes(planes)?)
    }

    /// The coverage of one sample. A single plane serves them all.
    pub(crate) fn sample(&self, index: usize) -> &Mask {
        &self.0[index % self.0.len()]
    }

    pub(crate) fn planes_mut(&mut self) -> Result<&mut [Mask]> {
        self.unshare()?;
        Ok(Arc::make_mut(&mut self.0).as_mut_slice())
    }
}

impl From<Mask> for MaskLayer {
    fn from(mask: Mask) -> Self {
        Self(Arc::new(vec![mask]))
    }
}

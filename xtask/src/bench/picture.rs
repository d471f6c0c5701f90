//! Whether an engine drew the same picture as the reference, so that no time is won by leaving work out.
//!
//! Engines treat edges differently: they flatten curves to other lines, sample or integrate coverage, and blend in sRGB
//! or in linear light. Each of these changes a pixel by a share of the contrast at that pixel, and leaves flat areas
//! alone. So the mean difference may be a share of the reference's mean contrast, plus an allowance for rounding.

use crate::process::Result;
use crate::scene::Rgba;
use std::path::Path;

/// In levels of 255. Each translucent layer is rounded to bytes, which adds up to 0.6 on the built-in scenes.
const ROUNDING: f64 = 1.0;

/// The light in which an engine mixes an edge with what lies behind it. The reference mixes in sRGB.
#[derive(Clone, Copy)]
pub enum EdgeMixing {
    Srgb,
    Linear,
}

impl EdgeMixing {
    /// The share of the contrast that edge treatment explains. Small black text is the worst case that has been
    /// measured: four samples a pixel change it by 0.11 of its contrast, and linear light by 0.2.
    fn share(self) -> f64 {
        match self {
            Self::Srgb => 0.15,
            Self::Linear => 0.25,
        }
    }
}

/// Opaque pixels on a square.
pub struct Picture {
    pub side: u16,
    pub pixels: Vec<Rgba>,
}

/// In levels of 255, over the colour channels.
fn mean_difference(first: &[Rgba], second: &[Rgba]) -> f64 {
    let mut total = 0;
    for (first, second) in first.iter().zip(second) {
        total += (0..3).map(|channel| u64::from(first[channel].abs_diff(second[channel]))).sum::<u64>();
    }
    total as f64 / (3 * first.len().min(second.len())) as f64
}

impl Picture {
    /// The mean difference from `other`, in levels of 255.
    pub fn difference(&self, other: &Self) -> f64 {
        debug_assert_eq!(self.side, other.side);
        mean_difference(&self.pixels, &other.pixels)
    }

    /// The greatest difference from this picture that rounding and edge treatment explain.
    pub fn allowance(&self, mixing: EdgeMixing) -> f64 {
        // A row's last pixel is paired with the next row's first, which is too rare to matter.
        let horizontal_contrast = mean_difference(&self.pixels, &self.pixels[1..]);
        let vertical_contrast = mean_difference(&self.pixels, &self.pixels[self.side.into()..]);
        ROUNDING + mixing.share() * (horizontal_contrast + vertical_contrast)
    }

    pub fn save(&self, file: &Path) -> Result {
        let side = self.side.into();
        let pixmap = tiny_skia::PixmapRef::from_bytes(self.pixels.as_flattened(), side, side).ok_or("empty picture")?;
        Ok(pixmap.save_png(file).map_err(|error| format!("{}: {error}", file.display()))?)
    }
}

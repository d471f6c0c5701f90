//! What a texture's colour is between its pixels, and outside them.

use crate::Color;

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

impl Tiling {
    /// The pixel that stands for `index` on an axis of `size`, or `None` for the fill colour.
    #[inline]
    pub(crate) fn wrap(&self, index: i64, size: usize) -> Option<usize> {
        let size = size as i64;
        let wrapped = match self {
            _ if (0..size).contains(&index) => index,
            Self::Fill(_) => return None,
            Self::Pad => index.clamp(0, size - 1),
            Self::Repeat => index.rem_euclid(size),
            Self::Reflect => {
                let phase = index.rem_euclid(2 * size);
                phase.min(2 * size - 1 - phase)
            }
        };
        Some(wrapped as usize)
    }
}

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

//! Colours as four numbers from 0 to 1, in whatever colour space.

use std::array::from_fn;

/// Red, green, blue and alpha. Premultiplied, unless a name says otherwise.
pub(crate) type Rgba = [f64; 4];

/// The index of alpha, which is also the number of colour channels.
pub(crate) const ALPHA: usize = 3;

pub(crate) const TRANSPARENT: Rgba = [0.0; 4];

/// The byte that stands for 1.
pub(crate) const FULL: f64 = 255.0;

pub(crate) fn straight([r, g, b, a]: Rgba) -> Rgba {
    if a > 0.0 { [r / a, g / a, b / a, a].map(|v| v.min(1.0)) } else { TRANSPARENT }
}

pub(crate) fn premultiplied([r, g, b, a]: Rgba) -> Rgba {
    [r * a, g * a, b * a, a]
}

pub(crate) fn lerp(from: Rgba, to: Rgba, share: f64) -> Rgba {
    from_fn(|c| from[c] + (to[c] - from[c]) * share)
}

pub(crate) fn to_bytes(color: Rgba) -> [u8; 4] {
    color.map(|v| (v * FULL).round() as u8)
}

//! Colour spaces and storage, by section 3.4 of the specification, and colour filters.

use super::blend::blend_evenly;
use crate::rgba::{ALPHA, FULL, Rgba, premultiplied, straight};
use crate::scene::Tint;
use std::array::from_fn;
use vg_api::{Color, PixelFormat};

// The specification's transfer function, whose constants are not quite those of IEC 61966-2-1. It is a line up to a
// knee, and a power from there on.
const SLOPE: f64 = 12.92;
const SRGB_KNEE: f64 = 0.03928;
const LINEAR_KNEE: f64 = 0.00304;
const GAIN: f64 = 1.0556;
const OFFSET: f64 = 0.0556;
const GAMMA: f64 = 2.4;

/// The shares of linear red, green and blue in luminance.
const LUMINANCE: [f64; 3] = [0.2126, 0.7152, 0.0722];

/// The specification clamps a colour transform's scales to this, and its biases to 1.
const LARGEST_SCALE: f32 = 127.0;

/// A colour that knows its space.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shade {
    pub(super) color: Rgba,
    pub(super) linear: bool,
}

/// Not premultiplied.
pub(super) fn channels(color: Color) -> Rgba {
    [color.red, color.green, color.blue, color.alpha].map(|v| f64::from(v).clamp(0.0, 1.0))
}

fn to_linear(v: f64) -> f64 {
    if v <= SRGB_KNEE { v / SLOPE } else { ((v + OFFSET) / GAIN).powf(GAMMA) }
}

fn to_srgb(v: f64) -> f64 {
    if v <= LINEAR_KNEE { v * SLOPE } else { GAIN * v.powf(1.0 / GAMMA) - OFFSET }
}

impl From<Color> for Shade {
    fn from(color: Color) -> Self {
        Self { color: premultiplied(channels(color)), linear: false }
    }
}

impl Shade {
    /// The colour in linear light, or else in sRGB.
    pub(super) fn in_space(self, linear: bool) -> Rgba {
        if linear == self.linear {
            return self.color;
        }
        let curve = if linear { to_linear } else { to_srgb };
        let [r, g, b, a] = straight(self.color);
        premultiplied([curve(r), curve(g), curve(b), a])
    }

    /// The colour in the space of a surface, which may be grey.
    pub(super) fn for_surface(self, format: PixelFormat) -> Rgba {
        let linear = format.encoding().linear;
        if !matches!(format, PixelFormat::Sl8 | PixelFormat::Ll8) {
            return self.in_space(linear);
        }
        let [r, g, b, a] = self.in_space(true);
        let luminance = LUMINANCE[0] * r + LUMINANCE[1] * g + LUMINANCE[2] * b;
        Self { color: [luminance, luminance, luminance, a], linear: true }.in_space(linear)
    }

    /// The colour after a colour filter.
    pub(super) fn tinted(self, tint: Option<Tint>) -> Self {
        let old = straight(self.color);
        let new: Rgba = match tint {
            None => return self,
            Some(Tint::Blend(color, mode)) => {
                let source = Self::from(color).in_space(self.linear);
                return Self { color: blend_evenly(mode, source, self.color), ..self };
            }
            Some(Tint::Transform(transform)) => {
                let scale = transform.scale.map(|v| f64::from(v.clamp(-LARGEST_SCALE, LARGEST_SCALE)));
                let bias = transform.bias.map(|v| f64::from(v.clamp(-1.0, 1.0)));
                from_fn(|c| old[c] * scale[c] + bias[c])
            }
            Some(Tint::Matrix(rows)) => {
                rows.map(|row| (0..4).map(|c| f64::from(row[c]) * old[c]).sum::<f64>() + f64::from(row[4]))
            }
            Some(Tint::Lighting { multiply, add }) => {
                from_fn(|c| if c < ALPHA { old[c] * channels(multiply)[c] + channels(add)[c] } else { old[ALPHA] })
            }
        };
        Self { color: premultiplied(new.map(|v| v.clamp(0.0, 1.0))), ..self }
    }
}

/// What is read back from a surface of 8-bit channels after `color` was written to it.
pub(super) fn stored(color: Rgba, format: PixelFormat) -> Rgba {
    let round = |color: Rgba| color.map(|v| (v * FULL).round() / FULL);
    if format.encoding().premultiplied {
        return round(color);
    }
    let [r, g, b, a] = round(straight(color));
    match format {
        PixelFormat::A8 => [a; 4],
        _ if format.has_alpha() => premultiplied([r, g, b, a]),
        _ => [r, g, b, 1.0],
    }
}

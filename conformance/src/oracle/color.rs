//! Colour spaces and storage, by section 3.4 of the specification, and colour filters.

use super::blend::blend;
use crate::scene::Tint;
use std::array::from_fn;
use vg_api::{Color, PixelFormat};

/// Premultiplied, unless a name says otherwise.
pub(crate) type Rgba = [f64; 4];

/// A colour that knows its space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shade {
    pub(crate) color: Rgba,
    pub(crate) linear: bool,
}

pub(crate) fn straight([r, g, b, a]: Rgba) -> Rgba {
    if a > 0.0 { [r / a, g / a, b / a, a].map(|v| v.min(1.0)) } else { [0.0; 4] }
}

pub(crate) fn premultiplied([r, g, b, a]: Rgba) -> Rgba {
    [r * a, g * a, b * a, a]
}

pub(crate) fn channels(color: Color) -> Rgba {
    [color.red, color.green, color.blue, color.alpha].map(|v| f64::from(v).clamp(0.0, 1.0))
}

pub(crate) fn lerp(from: Rgba, to: Rgba, share: f64) -> Rgba {
    from_fn(|c| from[c] + (to[c] - from[c]) * share)
}

impl From<Color> for Shade {
    fn from(color: Color) -> Self {
        Self { color: premultiplied(channels(color)), linear: false }
    }
}

impl Shade {
    /// The colour in linear light, or else in sRGB.
    pub(crate) fn in_space(self, linear: bool) -> Rgba {
        if linear == self.linear {
            return self.color;
        }
        let curve = |v: f64| match linear {
            true if v <= 0.03928 => v / 12.92,
            true => ((v + 0.0556) / 1.0556).powf(2.4),
            false if v <= 0.00304 => v * 12.92,
            false => 1.0556 * v.powf(1.0 / 2.4) - 0.0556,
        };
        let [r, g, b, a] = straight(self.color);
        premultiplied([curve(r), curve(g), curve(b), a])
    }

    /// The colour in the space of a surface, which may be grey.
    pub(crate) fn for_surface(self, format: PixelFormat) -> Rgba {
        let linear = format.encoding().linear;
        if !matches!(format, PixelFormat::Sl8 | PixelFormat::Ll8) {
            return self.in_space(linear);
        }
        let [r, g, b, a] = self.in_space(true);
        let luminance = 0.2126 * r + 0.7152 * g + 0.0722 * b;
        Self { color: [luminance, luminance, luminance, a], linear: true }.in_space(linear)
    }

    pub(crate) fn tinted(self, tint: Option<Tint>) -> Self {
        let old = straight(self.color);
        let new: Rgba = match tint {
            None => return self,
            Some(Tint::Blend(color, mode)) => {
                let source = Self::from(color).in_space(self.linear);
                return Self { color: blend(mode, source, [source[3]; 3], self.color), ..self };
            }
            Some(Tint::Transform(t)) => {
                from_fn(|c| old[c] * f64::from(t.scale[c].clamp(-127.0, 127.0)) + f64::from(t.bias[c].clamp(-1.0, 1.0)))
            }
            Some(Tint::Matrix(rows)) => {
                rows.map(|row| (0..4).map(|c| f64::from(row[c]) * old[c]).sum::<f64>() + f64::from(row[4]))
            }
            Some(Tint::Lighting { multiply, add }) => {
                from_fn(|c| if c < 3 { old[c] * channels(multiply)[c] + channels(add)[c] } else { old[3] })
            }
        };
        Self { color: premultiplied(new.map(|v| v.clamp(0.0, 1.0))), ..self }
    }
}

/// What is read back from a surface of 8-bit channels after `color` was written to it.
pub(crate) fn stored(color: Rgba, format: PixelFormat) -> Rgba {
    let round = |color: Rgba| color.map(|v| (v * 255.0).round() / 255.0);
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

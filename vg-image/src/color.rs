//! Single colours and the conversions of section 3.4 of the specification.
//!
//! The transfer functions are not linear, so they apply to straight colour only. Every conversion takes the same way,
//! and skips the steps that it does not need:
//!
//! ```text
//! clamp ──► divide alpha out ──► sRGB to linear, or back ──► multiply alpha in
//! ```

use std::sync::Once;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// An sRGB colour with straight alpha. Values outside 0 to 1 count as the nearest end, and NaN as 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Color {
    pub red: f32,
    pub green: f32,
    pub blue: f32,
    pub alpha: f32,
}

impl Color {
    /// Nothing at all.
    pub const TRANSPARENT: Self = Self::new(0.0, 0.0, 0.0, 0.0);
    /// Opaque black.
    pub const BLACK: Self = Self::new(0.0, 0.0, 0.0, 1.0);
    /// Opaque white.
    pub const WHITE: Self = Self::new(1.0, 1.0, 1.0, 1.0);

    /// A colour from values between 0 and 1.
    pub const fn new(red: f32, green: f32, blue: f32, alpha: f32) -> Self {
        Self { red, green, blue, alpha }
    }

    /// A colour from bytes.
    pub const fn rgba8(red: u8, green: u8, blue: u8, alpha: u8) -> Self {
        Self::new(red as f32 / 255.0, green as f32 / 255.0, blue as f32 / 255.0, alpha as f32 / 255.0)
    }

    /// An opaque colour from bytes.
    pub const fn rgb8(red: u8, green: u8, blue: u8) -> Self {
        Self::rgba8(red, green, blue, 255)
    }

    /// The same colour with another alpha.
    pub const fn with_alpha(self, alpha: f32) -> Self {
        Self { alpha, ..self }
    }

    /// The nearest bytes.
    #[inline]
    pub fn to_rgba8(self) -> [u8; 4] {
        self.encoded(Encoding::SRGB).map(|v| (v * 255.0 + 0.5) as u8)
    }

    /// Red, green, blue and alpha in `encoding`.
    #[inline]
    pub fn encoded(self, encoding: Encoding) -> [f32; 4] {
        Encoding::SRGB.convert([self.red, self.green, self.blue, self.alpha], encoding)
    }
}

impl From<[f32; 4]> for Color {
    fn from([red, green, blue, alpha]: [f32; 4]) -> Self {
        Self { red, green, blue, alpha }
    }
}

impl From<palette::Srgba> for Color {
    fn from(color: palette::Srgba) -> Self {
        Self::new(color.red, color.green, color.blue, color.alpha)
    }
}

impl From<palette::LinSrgba> for Color {
    fn from(color: palette::LinSrgba) -> Self {
        palette::Srgba::from_linear(color).into()
    }
}

impl From<Color> for palette::Srgba {
    fn from(color: Color) -> Self {
        Self::new(color.red, color.green, color.blue, color.alpha)
    }
}

/// What the four numbers of a pixel mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Encoding {
    /// Whether colour is in proportion to light, or else on the sRGB curve.
    pub linear: bool,
    /// Whether colour is multiplied by alpha.
    pub premultiplied: bool,
}

/// The weights of red, green and blue light in luminance, from ITU-R BT.709.
pub(crate) const LUMINANCE: [f32; 3] = [0.2126, 0.7152, 0.0722];

/// A transfer function, sampled finely enough that interpolating is off by under 10⁻⁴.
///
/// There is a sample at both ends of each step. The last is there twice, so that an input of 1 has a next sample too.
pub(crate) struct Curve {
    function: fn(f32) -> f32,
    sampled: Once,
    /// The bits of floats. As atomics they can be written in place, which takes neither heap nor stack.
    samples: [AtomicU32; Self::STEPS as usize + 2],
}

// The specification's constants differ from the IEC's, which `palette` has, in the fourth digit. That is under a tenth
// of a byte, but enough to put a pixel on the other side of a 1-bit surface's threshold.
pub(crate) static TO_LINEAR: Curve =
    Curve::new(|x| if x <= 0.039_28 { x / 12.92 } else { ((x + 0.0556) / 1.0556).powf(2.4) });
pub(crate) static TO_SRGB: Curve =
    Curve::new(|x| if x <= 0.003_04 { x * 12.92 } else { 1.0556 * x.powf(1.0 / 2.4) - 0.0556 });

impl Curve {
    /// A multiple of 255, so that every byte falls on a sample.
    const STEPS: u16 = 255 * 16;

    const fn new(function: fn(f32) -> f32) -> Self {
        Self { function, sampled: Once::new(), samples: [const { AtomicU32::new(0) }; _] }
    }

    fn sample(&self) {
        let inner = (0..Self::STEPS).map(|i| (self.function)(f32::from(i) / f32::from(Self::STEPS)));
        for (sample, value) in self.samples.iter().zip(inner.chain([1.0; 2])) {
            sample.store(value.to_bits(), Relaxed);
        }
    }

    pub(crate) fn at(&self, value: f32) -> f32 {
        self.sampled.call_once(|| self.sample());
        let position = unit(value) * f32::from(Self::STEPS);
        let index = position as usize;
        let below = f32::from_bits(self.samples[index].load(Relaxed));
        let above = f32::from_bits(self.samples[index + 1].load(Relaxed));
        below + (above - below) * (position - index as f32)
    }
}

/// Clamps to 0 to 1, with NaN as 0.
#[inline]
fn unit(value: f32) -> f32 {
    let value = if value > 0.0 { value } else { 0.0 };
    if value < 1.0 { value } else { 1.0 }
}

impl Encoding {
    /// sRGB with straight alpha, as in a [`Color`].
    pub const SRGB: Self = Self { linear: false, premultiplied: false };
    /// Premultiplied sRGB.
    pub const SRGB_PRE: Self = Self { linear: false, premultiplied: true };

    /// Converts a pixel: clamp, divide alpha out, change the colour space, multiply alpha in.
    #[inline]
    pub fn convert(self, pixel: [f32; 4], to: Self) -> [f32; 4] {
        let [r, g, b, alpha] = pixel.map(unit);
        let mut color = [r, g, b];
        if self.premultiplied {
            color = color.map(|c| if alpha > 0.0 { c.min(alpha) / alpha } else { 0.0 });
        }
        if self.linear != to.linear {
            let curve = if to.linear { &TO_LINEAR } else { &TO_SRGB };
            color = color.map(|c| curve.at(c));
        }
        let [r, g, b] = if to.premultiplied { color.map(|c| c * alpha) } else { color };
        [r, g, b, alpha]
    }
}

/// Red, green, blue and alpha, in any encoding.
pub(crate) type Pixel = [f32; 4];

#[inline]
pub(crate) fn add_scaled(sum: Pixel, pixel: Pixel, weight: f32) -> Pixel {
    std::array::from_fn(|c| sum[c] + pixel[c] * weight)
}

/// Not `array::map`, which is left out of line here.
#[inline]
pub(crate) fn scaled(pixel: Pixel, factor: f32) -> Pixel {
    std::array::from_fn(|c| pixel[c] * factor)
}

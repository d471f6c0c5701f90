//! What is done to a source colour before it is blended: OpenVG's colour transform, and its generalisations.

use crate::BlendMode;
use vg_image::Color;

/// The ranges to which the specification clamps a colour transform.
const MAX_SCALE: f32 = 127.0;
const MAX_BIAS: f32 = 1.0;

/// A scale and a bias for each of straight red, green, blue and alpha (section 13.1 of the specification).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColorTransform {
    /// Clamped to ±127.
    pub scale: [f32; 4],
    /// Clamped to ±1.
    pub bias: [f32; 4],
}

/// Changes each source colour on its way to blending, in the source's own colour space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ColorFilter {
    /// A row for each of straight red, green, blue and alpha: four factors and a constant. Results are clamped.
    Matrix([[f32; 5]; 4]),
    /// Blends a colour, as the source, onto each pixel.
    Blend(Color, BlendMode),
}

impl ColorFilter {
    /// Multiplies red, green and blue by one colour's and adds another's. Alpha is kept.
    pub fn lighting(multiply: Color, add: Color) -> Self {
        let scale = [multiply.red, multiply.green, multiply.blue, 1.0];
        let bias = [add.red, add.green, add.blue, 0.0];
        ColorTransform { scale, bias }.into()
    }
}

impl From<ColorTransform> for ColorFilter {
    fn from(ColorTransform { scale, bias }: ColorTransform) -> Self {
        let clamp = |value: f32, limit: f32| if value.is_nan() { 0.0 } else { value.clamp(-limit, limit) };
        Self::Matrix(std::array::from_fn(|c| {
            let mut row = [0.0; 5];
            row[c] = clamp(scale[c], MAX_SCALE);
            row[4] = clamp(bias[c], MAX_BIAS);
            row
        }))
    }
}

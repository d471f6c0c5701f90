//! Filter primitives, by the W3C's Filter Effects.

use super::canvas::Canvas;
use crate::build::engine_blend_mode;
use crate::draw::{Drawn, LUMINANCE_TO_ALPHA};
use std::array::from_fn;
use usvg::filtra_types::{self as svg, ColorMatrix, CompositeOperator, TransferFunction};
use vg_api::image::{Colors, Encoding, Filter};
use vg_api::{BlendMode, Color, Vec2};

/// Lengths are in the filtered group's space.
#[derive(Debug)]
pub(super) enum Primitive {
    Blur(Vec2),
    Offset(Vec2),
    Flood(Color),
    Merge,
    Matrix([[f32; 5]; 4]),
    Transfer(Box<[[u8; 256]; 4]>),
    /// The first input onto the second.
    Blend(BlendMode),
    Arithmetic([f32; 4]),
    DropShadow {
        offset: Vec2,
        deviation: Vec2,
        color: Color,
    },
}

impl Primitive {
    /// The error is the name of an element that is not supported.
    pub(super) fn new<I>(source: &svg::Primitive<I>) -> Result<Self, &'static str> {
        use svg::Primitive::*;
        let vector = |x: f32, y: f32| Vec2::new(x.into(), y.into());
        let color = |svg::Color { r, g, b, a }, opacity: f32| Color::new(r, g, b, a * opacity);
        Ok(match source {
            GaussianBlur(blur) => Self::Blur(vector(blur.std_dev_x.max(0.0), blur.std_dev_y.max(0.0))),
            Offset(offset) => Self::Offset(vector(offset.dx, offset.dy)),
            Flood(flood) => Self::Flood(color(flood.color, flood.opacity)),
            Merge(_) => Self::Merge,
            ColorMatrix(kind) => Self::Matrix(matrix(kind)),
            ComponentTransfer(t) => Self::Transfer(Box::new([&t.red, &t.green, &t.blue, &t.alpha].map(table))),
            Blend(blend) => Self::Blend(engine_blend_mode!(blend.mode, svg::BlendMode)),
            Composite(composite) => match composite.operator {
                CompositeOperator::Over => Self::Blend(BlendMode::SrcOver),
                CompositeOperator::In => Self::Blend(BlendMode::SrcIn),
                CompositeOperator::Out => Self::Blend(BlendMode::SrcOut),
                CompositeOperator::Atop => Self::Blend(BlendMode::SrcAtop),
                CompositeOperator::Xor => Self::Blend(BlendMode::Xor),
                CompositeOperator::Lighter => Self::Blend(BlendMode::Additive),
                CompositeOperator::Arithmetic { k1, k2, k3, k4 } => Self::Arithmetic([k1, k2, k3, k4]),
            },
            DropShadow(shadow) => Self::DropShadow {
                offset: vector(shadow.dx, shadow.dy),
                deviation: vector(shadow.std_dev_x.max(0.0), shadow.std_dev_y.max(0.0)),
                color: color(shadow.color, shadow.opacity),
            },
            ConvolveMatrix(_) => return Err("feConvolveMatrix"),
            DiffuseLighting(_) => return Err("feDiffuseLighting"),
            DisplacementMap(_) => return Err("feDisplacementMap"),
            Image(_) => return Err("feImage"),
            Morphology(_) => return Err("feMorphology"),
            SpecularLighting(_) => return Err("feSpecularLighting"),
            Tile(_) => return Err("feTile"),
            Turbulence(_) => return Err("feTurbulence"),
        })
    }

    /// The standard deviations of its blur.
    pub(super) fn deviation(&self) -> Vec2 {
        match *self {
            Self::Blur(deviation) | Self::DropShadow { deviation, .. } => deviation,
            _ => Vec2::ZERO,
        }
    }

    /// From how far away its input affects a point. Beyond three deviations a blurred edge is under half a byte.
    pub(super) fn reach(&self) -> Vec2 {
        match *self {
            Self::Offset(offset) | Self::DropShadow { offset, .. } => {
                Vec2::new(offset.x.abs(), offset.y.abs()) + self.deviation() * 3.0
            }
            _ => self.deviation() * 3.0,
        }
    }

    /// `grid` is any canvas of the filter's size.
    pub(super) fn apply(
        &self,
        inputs: &mut dyn Iterator<Item = Drawn<Canvas>>,
        grid: &Canvas,
        linear: bool,
    ) -> Drawn<Canvas> {
        let straight = Encoding { linear, premultiplied: false };
        let mut next = || inputs.next().unwrap_or_else(|| grid.blank());
        match self {
            Self::Blur(deviation) => next()?.blurred(*deviation, linear),
            Self::Offset(offset) => next()?.moved(*offset),
            Self::Flood(color) => grid.flooded(*color),
            Self::Merge => {
                let mut merged = next()?;
                for input in inputs {
                    merged = merged.blended(&input?, BlendMode::SrcOver, linear);
                }
                Ok(merged)
            }
            Self::Matrix(rows) => next()?.filtered(&Filter::ColorMatrix(*rows), straight),
            Self::Transfer(tables) => {
                next()?.filtered(&Filter::Lookup { tables: tables.each_ref(), output: straight }, straight)
            }
            Self::Blend(mode) => {
                let source = next()?;
                Ok(next()?.blended(&source, *mode, linear))
            }
            Self::Arithmetic(factors) => {
                let source = next()?;
                Ok(next()?.combined(&source, linear, |first, second| arithmetic(*factors, first, second)))
            }
            Self::DropShadow { offset, deviation, color } => {
                let source = next()?;
                let spread = source.blurred(*deviation, false)?.moved(*offset)?;
                let shadow = spread.blended(&grid.flooded(*color)?, BlendMode::SrcIn, false);
                Ok(shadow.blended(&source, BlendMode::SrcOver, linear))
            }
        }
    }
}

fn arithmetic([k1, k2, k3, k4]: [f32; 4], first: &[Colors], second: &mut [Colors]) {
    for (first, second) in first.iter().zip(second) {
        *second = Colors::from_fn(|lane| {
            let (a, b) = (first.lane(lane), second.lane(lane));
            let sum: [f32; 4] = from_fn(|c| (k1 * a[c] * b[c] + k2 * a[c] + k3 * b[c] + k4).clamp(0.0, 1.0));
            sum.map(|v| v.min(sum[3]))
        });
    }
}

fn matrix(kind: &ColorMatrix) -> [[f32; 5]; 4] {
    const GREY: [f32; 3] = [0.213, 0.715, 0.072];
    const QUARTER_TURN: [[f32; 3]; 3] = [[-0.213, -0.715, 0.928], [0.143, 0.140, -0.283], [-0.787, 0.715, 0.072]];
    // A colour is its grey plus the rest. Saturation scales the rest, and a hue rotation turns it.
    let (sine, cosine) = match *kind {
        ColorMatrix::Matrix(values) => return from_fn(|row| from_fn(|column| values[row * 5 + column])),
        ColorMatrix::LuminanceToAlpha => return LUMINANCE_TO_ALPHA,
        ColorMatrix::Saturate(amount) => (0.0, amount),
        ColorMatrix::HueRotate(degrees) => degrees.to_radians().sin_cos(),
    };
    let entry = |row: usize, column: usize| match f32::from(row == column) {
        same if row < 3 && column < 3 => {
            GREY[column] + (same - GREY[column]) * cosine + QUARTER_TURN[row][column] * sine
        }
        same => same,
    };
    from_fn(|row| from_fn(|column| entry(row, column)))
}

fn table(function: &TransferFunction) -> [u8; 256] {
    let value = |x: f32| match function {
        TransferFunction::Table(values) if !values.is_empty() => {
            let (last, place) = (values.len() - 1, x * (values.len() - 1) as f32);
            let (low, high) = (values[(place as usize).min(last)], values[(place as usize + 1).min(last)]);
            low + (high - low) * place.fract()
        }
        TransferFunction::Discrete(values) if !values.is_empty() => {
            values[((x * values.len() as f32) as usize).min(values.len() - 1)]
        }
        TransferFunction::Linear { slope, intercept } => slope * x + intercept,
        TransferFunction::Gamma { amplitude, exponent, offset } => amplitude * x.powf(*exponent) + offset,
        _ => x,
    };
    from_fn(|byte| (value(byte as f32 / 255.0) * 255.0 + 0.5) as u8)
}

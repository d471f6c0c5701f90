//! Filter elements, with their attributes turned into the matrices and tables that the engine's filters take.

use super::blend;
use crate::geometry::{point, rect};
use crate::scene::LUMINANCE_TO_ALPHA;
use crate::scene::filter::{Filter, Primitive, Step};
use crate::warnings::warn;
use std::array::from_fn;
use usvg::filtra_types::{self as svg, ColorInterpolation, ColorMatrix, CompositeOperator, TransferFunction};
use vg_api::{BlendMode, Color, Rect, Vec2};

/// `None`, with a warning, unless every primitive is supported. Part of a filter would look worse than none.
pub(super) fn convert(source: &usvg::filter::Filter) -> Option<Filter> {
    let mut steps = Vec::new();
    let mut supported = true;
    for (node, region) in source.nodes().iter().zip(source.subregions()) {
        match primitive(&node.primitive) {
            Ok(primitive) => {
                let size = (f64::from(region.width), f64::from(region.height));
                steps.push(Step {
                    primitive,
                    inputs: node.inputs.clone(),
                    subregion: Rect::from_origin_size(point(region.x, region.y), size),
                    linear: node.color_interpolation == ColorInterpolation::LinearRgb,
                });
            }
            // The rest are still looked at, so that each gets its warning.
            Err(name) => {
                warn(format_args!("<{name}> is not supported; filters that use it are ignored"));
                supported = false;
            }
        }
    }
    supported.then(|| Filter { region: rect(source.rect()), steps })
}

/// The error is the name of an element that is not supported.
fn primitive<I>(source: &svg::Primitive<I>) -> Result<Primitive, &'static str> {
    use svg::Primitive::*;
    let vector = |x: f32, y: f32| Vec2::new(x.into(), y.into());
    let color = |svg::Color { r, g, b, a }, opacity: f32| Color::new(r, g, b, a * opacity);
    Ok(match source {
        GaussianBlur(blur) => Primitive::Blur(vector(blur.std_dev_x.max(0.0), blur.std_dev_y.max(0.0))),
        Offset(offset) => Primitive::Offset(vector(offset.dx, offset.dy)),
        Flood(flood) => Primitive::Flood(color(flood.color, flood.opacity)),
        Merge(_) => Primitive::Merge,
        ColorMatrix(kind) => Primitive::Matrix(color_matrix(kind)),
        ComponentTransfer(t) => Primitive::Transfer(Box::new([&t.red, &t.green, &t.blue, &t.alpha].map(lookup_table))),
        Blend(blend) => Primitive::Blend(blend::of_primitive(blend.mode)),
        Composite(composite) => match composite.operator {
            CompositeOperator::Over => Primitive::Blend(BlendMode::SrcOver),
            CompositeOperator::In => Primitive::Blend(BlendMode::SrcIn),
            CompositeOperator::Out => Primitive::Blend(BlendMode::SrcOut),
            CompositeOperator::Atop => Primitive::Blend(BlendMode::SrcAtop),
            CompositeOperator::Xor => Primitive::Blend(BlendMode::Xor),
            CompositeOperator::Lighter => Primitive::Blend(BlendMode::Additive),
            CompositeOperator::Arithmetic { k1, k2, k3, k4 } => Primitive::Arithmetic([k1, k2, k3, k4]),
        },
        DropShadow(shadow) => Primitive::DropShadow {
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

fn color_matrix(kind: &ColorMatrix) -> [[f32; 5]; 4] {
    match *kind {
        ColorMatrix::Matrix(values) => from_fn(|row| from_fn(|column| values[row * 5 + column])),
        ColorMatrix::LuminanceToAlpha => LUMINANCE_TO_ALPHA,
        ColorMatrix::Saturate(amount) => chroma_matrix(amount, 0.0),
        ColorMatrix::HueRotate(degrees) => {
            let (sine, cosine) = degrees.to_radians().sin_cos();
            chroma_matrix(cosine, sine)
        }
    }
}

/// A colour is its grey plus its chroma. This keeps the grey and alpha, and replaces the chroma by `kept` times itself
/// plus `turned` times its quarter turn in hue. The numbers are those of `feColorMatrix`.
fn chroma_matrix(kept: f32, turned: f32) -> [[f32; 5]; 4] {
    const GREY: [f32; 3] = [0.213, 0.715, 0.072];
    const QUARTER_TURN: [[f32; 3]; 3] = [[-0.213, -0.715, 0.928], [0.143, 0.140, -0.283], [-0.787, 0.715, 0.072]];
    let entry = |row: usize, column: usize| {
        let identity = f32::from(row == column);
        if row >= 3 || column >= 3 {
            return identity;
        }
        let chroma = identity - GREY[column];
        GREY[column] + chroma * kept + QUARTER_TURN[row][column] * turned
    };
    from_fn(|row| from_fn(|column| entry(row, column)))
}

fn lookup_table(function: &TransferFunction) -> [u8; 256] {
    from_fn(|byte| (transfer(function, byte as f32 / 255.0) * 255.0 + 0.5) as u8)
}

/// One of the functions of `feComponentTransfer`, at an `x` from 0 to 1.
fn transfer(function: &TransferFunction, x: f32) -> f32 {
    match function {
        TransferFunction::Table(values) if !values.is_empty() => {
            let last = values.len() - 1;
            let position = x * last as f32;
            let low = values[(position as usize).min(last)];
            let high = values[(position as usize + 1).min(last)];
            low + (high - low) * position.fract()
        }
        TransferFunction::Discrete(values) if !values.is_empty() => {
            let index = (x * values.len() as f32) as usize;
            values[index.min(values.len() - 1)]
        }
        TransferFunction::Linear { slope, intercept } => slope * x + intercept,
        TransferFunction::Gamma { amplitude, exponent, offset } => amplitude * x.powf(*exponent) + offset,
        _ => x,
    }
}

//! Filters, by the W3C's Filter Effects. Lengths are in the filtered group's space.

use usvg::filtra_types::Input;
use vg_api::{BlendMode, Color, Rect, Vec2};

/// How far a blur reaches, in standard deviations. Beyond that a blurred edge is under half a byte.
const BLUR_REACH: f64 = 3.0;

/// A `filter` element. Its result is that of the last step.
#[derive(Debug)]
pub(crate) struct Filter {
    pub(crate) region: Rect,
    pub(crate) steps: Vec<Step>,
}

/// A primitive, with the attributes that all primitives have.
#[derive(Debug)]
pub(crate) struct Step {
    pub(crate) primitive: Primitive,
    /// A result among these is that of an earlier step.
    pub(crate) inputs: Vec<Input>,
    pub(crate) subregion: Rect,
    /// Whether it works in linear light.
    pub(crate) linear: bool,
}

#[derive(Debug)]
pub(crate) enum Primitive {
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
    /// The standard deviations of its blur.
    pub(crate) fn deviation(&self) -> Vec2 {
        match *self {
            Self::Blur(deviation) | Self::DropShadow { deviation, .. } => deviation,
            _ => Vec2::ZERO,
        }
    }

    /// From how far away its input affects a point.
    pub(crate) fn reach(&self) -> Vec2 {
        let blur = self.deviation() * BLUR_REACH;
        match *self {
            Self::Offset(offset) | Self::DropShadow { offset, .. } => Vec2::new(offset.x.abs(), offset.y.abs()) + blur,
            _ => blur,
        }
    }
}

//! The variants of `shaders/cover.wgsl`. Each is a pipeline, from which all that it does not use is compiled away.
//!
//! The shaders number the cases of this file's enums alike.

use super::quad::Quad;
use crate::device::pipeline::{Description, PipelineKey};
use crate::device::planes::PLANE_FORMAT;
use vg_blend::BlendMode;
use vg_image::Encoding;

/// What becomes of the shader's colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Output {
    /// It is stored as it is.
    #[default]
    Clear = 0,
    /// The shader combines coverage with a copy of the mask.
    Mask = 1,
    /// The device's own blender puts it over the target.
    Over = 2,
    /// The shader blends it with a copy of the target.
    Blend = 3,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum PaintKind {
    #[default]
    Solid = 0,
    Gradient = 1,
    Pattern = 2,
    Composed = 3,
}

/// Paint alone, an image in one of its three modes, the layer above, or the opaque pixels of the one below.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum SourceKind {
    #[default]
    Paint = 0,
    Image = 1,
    Multiply = 2,
    Stencil = 3,
    Layer = 4,
    Backdrop = 5,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum FilterKind {
    #[default]
    None = 0,
    Matrix = 1,
    Blend = 2,
}

/// The values of the shader's overrides. One that a variant does not read keeps its default, so that more draws share
/// a pipeline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub(super) output: Output,
    pub(super) paint: PaintKind,
    pub(super) source: SourceKind,
    pub(super) filter: FilterKind,
    /// See [`BlendCode`].
    pub(super) equation: u8,
    pub(super) source_linear: bool,
    pub(super) target: Encoding,
    /// Whether the target holds luminance.
    pub(super) grey: bool,
    /// Whether an sRGB target's edges are mixed in linear light.
    pub(super) linear_edges: bool,
    /// The largest value of each of the target's channels, or zero for one that it lacks.
    pub(super) channel_max: [u8; 4],
}

impl Variant {
    /// Whether the shader needs a copy of what it draws on.
    pub(super) fn reads_target(&self) -> bool {
        matches!(self.output, Output::Mask | Output::Blend)
    }
}

impl PipelineKey for Variant {
    fn describe(self) -> Description {
        let overrides = [
            ("OUTPUT", self.output as u32),
            ("PAINT", self.paint as u32),
            ("SOURCE", self.source as u32),
            ("FILTER", self.filter as u32),
            ("EQUATION", self.equation.into()),
            ("SOURCE_LINEAR", self.source_linear.into()),
            ("TARGET_LINEAR", self.target.linear.into()),
            ("TARGET_PREMULTIPLIED", self.target.premultiplied.into()),
            ("GREY", self.grey.into()),
            ("LINEAR_EDGES", self.linear_edges.into()),
            ("CHANNEL_MAX", u32::from_le_bytes(self.channel_max)),
        ];
        Description {
            constants: overrides.map(|(name, value)| (name, f64::from(value))).into(),
            instances: Some(Quad::LAYOUT),
            ..Description::strip(PLANE_FORMAT, self.output == Output::Over)
        }
    }
}

/// A blend mode as `shaders/blend.wgsl` takes it.
pub(super) struct BlendCode {
    /// [`Self::PORTER_DUFF`], or else the mode's own number.
    pub(super) equation: u8,
    /// A Porter-Duff mode weighs the source by a + b·αd and the destination by c + d·αs, where each of a, b, c and d
    /// is −1, 0 or 1. These are the four plus one, in two bits each, from the lowest.
    pub(super) factors: u32,
}

impl BlendCode {
    const PORTER_DUFF: u8 = 0;

    pub(super) fn of(mode: BlendMode) -> Self {
        let Some(terms) = mode.porter_duff() else {
            debug_assert_ne!(mode as u8, Self::PORTER_DUFF);
            return Self { equation: mode as u8, factors: 0 };
        };
        let biased = terms.as_flattened().iter().map(|term| (term + 1.0) as u32);
        Self { equation: Self::PORTER_DUFF, factors: biased.rev().fold(0, |bits, term| bits << 2 | term) }
    }
}

/// WGSL that gives each equation's number the name of its mode.
pub(super) fn declare_equations() -> String {
    let modes = BlendMode::ALL.iter().filter(|mode| mode.porter_duff().is_none());
    modes.map(|&mode| format!("const {mode:?} = {}u;\n", BlendCode::of(mode).equation)).collect()
}

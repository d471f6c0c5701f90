//! A context's parameters (chapter 5 of the specification), kept as they were given.

use super::constants::*;
use super::value::{Input, Number, Output};
use crate::context::{Fault, Result, choose};
use crate::ext::VG_BLEND_OVERLAY_KHR;
use crate::platform::{VGfloat, VGint};
use std::sync::Arc;
use vg_api::image::{MAX_KERNEL_SIZE, MAX_SEPARABLE_KERNEL_SIZE, MAX_SIDE, MAX_STD_DEVIATION};
use vg_api::{
    BlendMode, Cap, ColorTransform, Dash, FillRule, ImageMode, Join, PixelLayout, Quality, Region, State, Stroke,
};
use vg_api::{Transform, pixel_rect};

const MAX_SCISSOR_RECTS: usize = 256;
const MAX_DASH_COUNT: usize = 1024;
pub(super) const MAX_COLOR_RAMP_STOPS: usize = 4096;

const QUALITIES: [Quality; 3] = [Quality::ALIASED, Quality::FASTER, Quality::BETTER];
const FILL_RULES: [FillRule; 2] = [FillRule::EvenOdd, FillRule::NonZero];
const IMAGE_MODES: [ImageMode; 3] = [ImageMode::Normal, ImageMode::Multiply, ImageMode::Stencil];
const CAPS: [Cap; 3] = [Cap::Butt, Cap::Round, Cap::Square];
const JOINS: [Join; 3] = [Join::Miter, Join::Round, Join::Bevel];
const LAYOUTS: [PixelLayout; 5] = {
    use PixelLayout::*;
    [Unknown, RgbVertical, BgrVertical, RgbHorizontal, BgrHorizontal]
};
const CORE_BLENDS: &[BlendMode] = BlendMode::ALL.split_at(10).0;
const ADVANCED_BLENDS: &[BlendMode] = BlendMode::ALL.split_at(10).1.split_at(23).0;

/// The enumeration value for an entry of `table`, which counts up from `first`.
pub(super) fn code<T: PartialEq>(entry: T, first: VGint, table: &[T]) -> Option<VGint> {
    table.iter().position(|other| *other == entry).map(|index| first + index as VGint)
}

/// A matrix in the order of `vgLoadMatrix`.
pub(super) type Matrix = [VGfloat; 9];
pub(super) const IDENTITY: Matrix = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];

pub(crate) struct Settings {
    /// The settings that the engine takes as they are. Its transform is not used.
    state: State,
    /// Whether the surface's copy of `state` is out of date.
    pub(crate) stale: bool,
    pub(super) matrix_mode: VGMatrixMode,
    /// In the order of `VGMatrixMode`.
    pub(super) matrices: [Matrix; 5],
    /// The paints for filling and stroking.
    pub(crate) paints: [VGPaint; 2],
    pub(super) fill_rule: FillRule,
    pub(super) stroke: Stroke,
    dashes: Vec<VGfloat>,
    dash_phase: VGfloat,
    dash_reset: bool,
    pub(super) image_quality: VGImageQuality,
    pub(super) image_mode: ImageMode,
    scissor_rects: Vec<VGint>,
    scissor: Option<Arc<Region>>,
    scissoring: bool,
    color_transform: [VGfloat; 8],
    color_transforming: bool,
    pub(super) tile_fill: [VGfloat; 4],
    pub(super) clear_color: [VGfloat; 4],
    pub(super) glyph_origin: [VGfloat; 2],
    pub(super) filter_linear: bool,
    pub(super) filter_premultiplied: bool,
    pub(super) filter_channels: VGint,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            state: State::default(),
            stale: true,
            matrix_mode: VG_MATRIX_PATH_USER_TO_SURFACE,
            matrices: [IDENTITY; 5],
            paints: [VG_INVALID_HANDLE; 2],
            fill_rule: FillRule::EvenOdd,
            stroke: Stroke::default(),
            dashes: Vec::new(),
            dash_phase: 0.0,
            dash_reset: false,
            image_quality: VG_IMAGE_QUALITY_FASTER,
            image_mode: ImageMode::Normal,
            scissor_rects: Vec::new(),
            scissor: None,
            scissoring: false,
            color_transform: [1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0],
            color_transforming: false,
            tile_fill: [0.0; 4],
            clear_color: [0.0; 4],
            glyph_origin: [0.0; 2],
            filter_linear: false,
            filter_premultiplied: false,
            filter_channels: VG_RED | VG_GREEN | VG_BLUE | VG_ALPHA,
        }
    }
}

impl Settings {
    /// One of the affine matrices.
    #[inline]
    pub(super) fn transform<A, B>(&self, mode: VGMatrixMode) -> Transform<A, B> {
        let [a, b, _, c, d, _, e, f, _] =
            self.matrices[(mode - VG_MATRIX_PATH_USER_TO_SURFACE) as usize].map(f64::from);
        Transform::new(a, b, c, d, e, f)
    }

    /// Brings the engine's state up to date, with the matrix `mode` as its transform.
    #[inline]
    pub(super) fn apply(&mut self, state: &mut State, mode: VGMatrixMode) {
        if std::mem::take(&mut self.stale) {
            self.refresh(state);
        }
        state.transform = self.transform(mode);
    }

    fn refresh(&mut self, state: &mut State) {
        state.clone_from(&self.state);
        let rects =
            self.scissor_rects.as_chunks().0.iter().map(|&[x, y, width, height]| pixel_rect(x, y, width, height));
        state.scissor = self.scissoring.then(|| {
            self.scissor.get_or_insert_with(|| Arc::new(Region::new(rects).expect("OpenVG's limit is lower"))).clone()
        });
        let [scale, bias] = [0, 4].map(|first| std::array::from_fn(|c| self.color_transform[first + c]));
        state.color_filter = self.color_transforming.then(|| ColorTransform { scale, bias }.into());
    }

    #[inline]
    pub(super) fn set<T: Number>(&mut self, parameter: VGParamType, input: Input<'_, T>) -> Result {
        let int = || input.one().map(T::int);
        let float = || input.one().map(T::float);
        match parameter {
            VG_MATRIX_MODE => {
                self.matrix_mode = input.checked(|mode| choose(mode, VG_MATRIX_PATH_USER_TO_SURFACE, &[(); 5]))?
            }
            VG_FILL_RULE => self.fill_rule = choose(int()?, VG_EVEN_ODD, &FILL_RULES)?,
            VG_IMAGE_QUALITY => {
                self.image_quality = input.checked(|q| crate::context::require(matches!(q, 1 | 2 | 4)))?
            }
            VG_IMAGE_MODE => self.image_mode = choose(int()?, VG_DRAW_IMAGE_NORMAL, &IMAGE_MODES)?,
            VG_STROKE_LINE_WIDTH => self.stroke.width = float()?.into(),
            VG_STROKE_CAP_STYLE => self.stroke.cap = choose(int()?, VG_CAP_BUTT, &CAPS)?,
            VG_STROKE_JOIN_STYLE => self.stroke.join = choose(int()?, VG_JOIN_MITER, &JOINS)?,
            VG_STROKE_MITER_LIMIT => self.stroke.miter_limit = float()?.into(),
            VG_STROKE_DASH_PATTERN | VG_STROKE_DASH_PHASE | VG_STROKE_DASH_PHASE_RESET => {
                self.set_dash(parameter, input)?
            }
            VG_TILE_FILL_COLOR => self.tile_fill = input.floats()?,
            VG_CLEAR_COLOR => self.clear_color = input.floats()?,
            VG_GLYPH_ORIGIN => self.glyph_origin = input.floats()?,
            VG_FILTER_FORMAT_LINEAR => self.filter_linear = input.flag()?,
            VG_FILTER_FORMAT_PREMULTIPLIED => self.filter_premultiplied = input.flag()?,
            VG_FILTER_CHANNEL_MASK => self.filter_channels = int()?,
            VG_SCREEN_LAYOUT | VG_MAX_SCISSOR_RECTS..=VG_MAX_GAUSSIAN_STD_DEVIATION => _ = input.one()?,
            _ => self.set_state(parameter, input)?,
        }
        Ok(())
    }

    fn set_dash<T: Number>(&mut self, parameter: VGParamType, input: Input<'_, T>) -> Result {
        match parameter {
            VG_STROKE_DASH_PHASE => self.dash_phase = input.one()?.float(),
            VG_STROKE_DASH_PHASE_RESET => self.dash_reset = input.flag()?,
            _ if input.store(&mut self.dashes, 1, MAX_DASH_COUNT)? => {
                let pattern = || self.dashes.iter().map(|&length| f64::from(length)).collect::<Arc<[f64]>>();
                self.stroke.dash = (!self.dashes.is_empty()).then(|| Dash::new(pattern()));
            }
            _ => {}
        }
        if let Some(dash) = &mut self.stroke.dash {
            (dash.phase, dash.reset) = (self.dash_phase.into(), self.dash_reset);
        }
        Ok(())
    }

    fn set_state<T: Number>(&mut self, parameter: VGParamType, input: Input<'_, T>) -> Result {
        let int = || input.one().map(T::int);
        match parameter {
            VG_RENDERING_QUALITY => {
                self.state.quality = choose(int()?, VG_RENDERING_QUALITY_NONANTIALIASED, &QUALITIES)?
            }
            VG_BLEND_MODE => {
                self.state.blend = choose(int()?, VG_BLEND_SRC, CORE_BLENDS).or(choose(
                    int()?,
                    VG_BLEND_OVERLAY_KHR,
                    ADVANCED_BLENDS,
                ))?;
            }
            VG_PIXEL_LAYOUT => self.state.pixel_layout = choose(int()?, VG_PIXEL_LAYOUT_UNKNOWN, &LAYOUTS)?,
            VG_MASKING => self.state.masking = input.flag()?,
            VG_SCISSORING => self.scissoring = input.flag()?,
            VG_SCISSOR_RECTS if input.store(&mut self.scissor_rects, 4, MAX_SCISSOR_RECTS)? => self.scissor = None,
            VG_SCISSOR_RECTS => {}
            VG_COLOR_TRANSFORM => self.color_transforming = input.flag()?,
            VG_COLOR_TRANSFORM_VALUES => self.color_transform = input.floats()?,
            _ => return Err(Fault::IllegalArgument),
        }
        self.stale = true;
        Ok(())
    }

    pub(super) fn get(&self, parameter: VGParamType) -> Result<Output<'_>> {
        let int = match parameter {
            VG_SCISSOR_RECTS => return Ok(Output::Ints(&self.scissor_rects)),
            VG_COLOR_TRANSFORM_VALUES => return Ok(Output::Floats(&self.color_transform)),
            VG_STROKE_DASH_PATTERN => return Ok(Output::Floats(&self.dashes)),
            VG_TILE_FILL_COLOR => return Ok(Output::Floats(&self.tile_fill)),
            VG_CLEAR_COLOR => return Ok(Output::Floats(&self.clear_color)),
            VG_GLYPH_ORIGIN => return Ok(Output::Floats(&self.glyph_origin)),
            VG_STROKE_LINE_WIDTH => return Ok(Output::Float(self.stroke.width as VGfloat)),
            VG_STROKE_MITER_LIMIT => return Ok(Output::Float(self.stroke.miter_limit as VGfloat)),
            VG_STROKE_DASH_PHASE => return Ok(Output::Float(self.dash_phase)),
            VG_MAX_FLOAT => return Ok(Output::Float(VGfloat::MAX)),
            VG_MAX_GAUSSIAN_STD_DEVIATION => return Ok(Output::Float(MAX_STD_DEVIATION)),
            VG_MATRIX_MODE => Some(self.matrix_mode),
            VG_FILL_RULE => code(self.fill_rule, VG_EVEN_ODD, &FILL_RULES),
            VG_IMAGE_QUALITY => Some(self.image_quality),
            VG_RENDERING_QUALITY => code(self.state.quality, VG_RENDERING_QUALITY_NONANTIALIASED, &QUALITIES),
            VG_BLEND_MODE => code(self.state.blend, VG_BLEND_SRC, CORE_BLENDS).or(code(
                self.state.blend,
                VG_BLEND_OVERLAY_KHR,
                ADVANCED_BLENDS,
            )),
            VG_IMAGE_MODE => code(self.image_mode, VG_DRAW_IMAGE_NORMAL, &IMAGE_MODES),
            VG_STROKE_CAP_STYLE => code(self.stroke.cap, VG_CAP_BUTT, &CAPS),
            VG_STROKE_JOIN_STYLE => code(self.stroke.join, VG_JOIN_MITER, &JOINS),
            VG_PIXEL_LAYOUT => code(self.state.pixel_layout, VG_PIXEL_LAYOUT_UNKNOWN, &LAYOUTS),
            VG_SCREEN_LAYOUT => Some(VG_PIXEL_LAYOUT_UNKNOWN),
            VG_COLOR_TRANSFORM => Some(self.color_transforming.into()),
            VG_STROKE_DASH_PHASE_RESET => Some(self.dash_reset.into()),
            VG_MASKING => Some(self.state.masking.into()),
            VG_SCISSORING => Some(self.scissoring.into()),
            VG_FILTER_FORMAT_LINEAR => Some(self.filter_linear.into()),
            VG_FILTER_FORMAT_PREMULTIPLIED => Some(self.filter_premultiplied.into()),
            VG_FILTER_CHANNEL_MASK => Some(self.filter_channels),
            VG_MAX_SCISSOR_RECTS => Some(MAX_SCISSOR_RECTS as VGint),
            VG_MAX_DASH_COUNT => Some(MAX_DASH_COUNT as VGint),
            VG_MAX_KERNEL_SIZE => Some(MAX_KERNEL_SIZE as VGint),
            VG_MAX_SEPARABLE_KERNEL_SIZE => Some(MAX_SEPARABLE_KERNEL_SIZE as VGint),
            VG_MAX_COLOR_RAMP_STOPS => Some(MAX_COLOR_RAMP_STOPS as VGint),
            VG_MAX_IMAGE_WIDTH | VG_MAX_IMAGE_HEIGHT => Some(MAX_SIDE as VGint),
            VG_MAX_IMAGE_PIXELS => Some(MAX_SIDE.pow(2) as VGint),
            VG_MAX_IMAGE_BYTES => Some(MAX_SIDE.pow(2) as VGint * 4),
            _ => None,
        };
        int.map(Output::Int).ok_or(Fault::IllegalArgument)
    }
}

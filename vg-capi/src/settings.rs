//! A context's parameters (chapter 5 of the specification), kept as they were given.

use crate::arguments::{choose, code};
use crate::ext::{VG_BLEND_OVERLAY_KHR, VG_BLEND_XOR_KHR};
use crate::fault::{Fault, Result, require};
use crate::matrix::{IDENTITY, Matrix, to_affine};
use crate::platform::{VGfloat, VGint};
use crate::value::{Input, Number, Output};
use crate::vg::constants::*;
use std::sync::Arc;
use vg_api::geom::memory::{SMALL, probe};
use vg_api::image::{MAX_KERNEL_SIZE, MAX_SEPARABLE_KERNEL_SIZE, MAX_SIDE, MAX_STD_DEVIATION};
use vg_api::{
    BlendMode, Cap, ColorTransform, Dash, FillRule, ImageMode, Join, PixelLayout, Quality, Region, State, Stroke,
};
use vg_api::{Transform, pixel_rect};

const MAX_SCISSOR_RECTS: usize = 256;
const MAX_DASH_COUNT: usize = 1024;
pub(crate) const MAX_COLOR_RAMP_STOPS: usize = 4096;

/// A scissor rectangle is x, y, width and height (section 7.1).
const VALUES_IN_A_RECT: usize = 4;
/// The size of a pixel in the widest format.
const MOST_PIXEL_BYTES: VGint = 4;

/// Indices into a context's two paints.
pub(crate) const FILL: usize = 0;
pub(crate) const STROKE: usize = 1;

// Each table is in the order of its enumeration.
const QUALITIES: [Quality; 3] = [Quality::ALIASED, Quality::FASTER, Quality::BETTER];
const FILL_RULES: [FillRule; 2] = [FillRule::EvenOdd, FillRule::NonZero];
const IMAGE_MODES: [ImageMode; 3] = [ImageMode::Normal, ImageMode::Multiply, ImageMode::Stencil];
const CAPS: [Cap; 3] = [Cap::Butt, Cap::Round, Cap::Square];
const JOINS: [Join; 3] = [Join::Miter, Join::Round, Join::Bevel];
const LAYOUTS: [PixelLayout; 5] = {
    use PixelLayout::*;
    [Unknown, RgbVertical, BgrVertical, RgbHorizontal, BgrHorizontal]
};

// The engine lists OpenVG's own blend modes first, and then those of `VG_KHR_advanced_blending`.
const CORE_BLEND_COUNT: usize = (VG_BLEND_ADDITIVE - VG_BLEND_SRC + 1) as usize;
const ADVANCED_BLEND_COUNT: usize = (VG_BLEND_XOR_KHR - VG_BLEND_OVERLAY_KHR + 1) as usize;
const CORE_BLENDS: &[BlendMode] = BlendMode::ALL.split_at(CORE_BLEND_COUNT).0;
const ADVANCED_BLENDS: &[BlendMode] = BlendMode::ALL.split_at(CORE_BLEND_COUNT).1.split_at(ADVANCED_BLEND_COUNT).0;

fn blend_mode(value: VGBlendMode) -> Result<BlendMode> {
    choose(value, VG_BLEND_SRC, CORE_BLENDS).or(choose(value, VG_BLEND_OVERLAY_KHR, ADVANCED_BLENDS))
}

fn blend_code(mode: BlendMode) -> Option<VGBlendMode> {
    code(mode, VG_BLEND_SRC, CORE_BLENDS).or(code(mode, VG_BLEND_OVERLAY_KHR, ADVANCED_BLENDS))
}

fn check_matrix_mode(mode: VGMatrixMode) -> Result {
    require((VG_MATRIX_PATH_USER_TO_SURFACE..=VG_MATRIX_GLYPH_USER_TO_SURFACE).contains(&mode))
}

fn check_image_quality(quality: VGImageQuality) -> Result {
    require(matches!(quality, VG_IMAGE_QUALITY_NONANTIALIASED | VG_IMAGE_QUALITY_FASTER | VG_IMAGE_QUALITY_BETTER))
}

#[inline]
fn matrix_index(mode: VGMatrixMode) -> usize {
    debug_assert!(check_matrix_mode(mode).is_ok());
    (mode - VG_MATRIX_PATH_USER_TO_SURFACE) as usize
}

pub(crate) struct Settings {
    /// The settings that the engine takes as they are. Its transform is not used.
    state: State,
    /// Whether the surface's copy of `state` is out of date.
    pub(crate) stale: bool,
    pub(crate) matrix_mode: VGMatrixMode,
    /// In the order of `VGMatrixMode`.
    matrices: [Matrix; 5],
    /// The paints for filling and stroking.
    pub(crate) paints: [VGPaint; 2],
    pub(crate) fill_rule: FillRule,
    pub(crate) stroke: Stroke,
    dashes: Vec<VGfloat>,
    dash_phase: VGfloat,
    dash_reset: bool,
    pub(crate) image_quality: VGImageQuality,
    pub(crate) image_mode: ImageMode,
    scissor_rects: Vec<VGint>,
    /// The union of `scissor_rects`, made when a draw first needs it.
    scissor: Option<Arc<Region>>,
    scissoring: bool,
    /// Four scales and then four biases (section 13.1).
    color_transform: [VGfloat; 8],
    color_transforming: bool,
    pub(crate) tile_fill: [VGfloat; 4],
    pub(crate) clear_color: [VGfloat; 4],
    pub(crate) glyph_origin: [VGfloat; 2],
    pub(crate) filter_linear: bool,
    pub(crate) filter_premultiplied: bool,
    pub(crate) filter_channels: VGint,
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
    #[inline]
    pub(crate) fn matrix(&self, mode: VGMatrixMode) -> &Matrix {
        &self.matrices[matrix_index(mode)]
    }

    /// The matrix that `VG_MATRIX_MODE` selects.
    #[inline]
    pub(crate) fn current_matrix(&mut self) -> &mut Matrix {
        &mut self.matrices[matrix_index(self.matrix_mode)]
    }

    /// One of the affine matrices.
    #[inline]
    pub(crate) fn transform<A, B>(&self, mode: VGMatrixMode) -> Transform<A, B> {
        debug_assert_ne!(mode, VG_MATRIX_IMAGE_USER_TO_SURFACE, "the image matrix may be projective");
        to_affine(self.matrix(mode))
    }

    /// Brings the engine's state up to date, with the matrix `mode` as its transform.
    #[inline]
    pub(crate) fn apply(&mut self, state: &mut State, mode: VGMatrixMode) -> Result {
        if self.stale {
            self.refresh(state)?;
            self.stale = false;
        }
        state.transform = self.transform(mode);
        Ok(())
    }

    fn refresh(&mut self, state: &mut State) -> Result {
        state.clone_from(&self.state);
        state.scissor = self.scissoring.then(|| self.scissor_region()).transpose()?;
        let [scale, bias] = [0, 4].map(|first| std::array::from_fn(|channel| self.color_transform[first + channel]));
        state.color_filter = self.color_transforming.then(|| ColorTransform { scale, bias }.into());
        Ok(())
    }

    fn scissor_region(&mut self) -> Result<Arc<Region>> {
        if let Some(region) = &self.scissor {
            return Ok(region.clone());
        }
        let (rects, _) = self.scissor_rects.as_chunks::<VALUES_IN_A_RECT>();
        let rects = rects.iter().map(|&[x, y, width, height]| pixel_rect(x, y, width, height));
        // OpenVG's limit on the rectangles is the lower one, so only memory can fail.
        let region = Region::new(rects).or(Err(Fault::OutOfMemory))?;
        probe(SMALL)?;
        Ok(self.scissor.insert(Arc::new(region)).clone())
    }

    #[inline]
    pub(crate) fn set<T: Number>(&mut self, parameter: VGParamType, input: Input<'_, T>) -> Result {
        let int = || input.one().map(T::int);
        let float = || input.one().map(T::float);
        match parameter {
            VG_MATRIX_MODE => self.matrix_mode = input.checked(check_matrix_mode)?,
            VG_FILL_RULE => self.fill_rule = choose(int()?, VG_EVEN_ODD, &FILL_RULES)?,
            VG_IMAGE_QUALITY => self.image_quality = input.checked(check_image_quality)?,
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
            // Setting a read-only parameter has no effect (section 5.2).
            VG_SCREEN_LAYOUT | VG_MAX_SCISSOR_RECTS..=VG_MAX_GAUSSIAN_STD_DEVIATION => _ = input.one()?,
            _ => self.set_state(parameter, input)?,
        }
        Ok(())
    }

    fn set_dash<T: Number>(&mut self, parameter: VGParamType, input: Input<'_, T>) -> Result {
        match parameter {
            VG_STROKE_DASH_PHASE => self.dash_phase = input.one()?.float(),
            VG_STROKE_DASH_PHASE_RESET => self.dash_reset = input.flag()?,
            _ => {
                debug_assert_eq!(parameter, VG_STROKE_DASH_PATTERN);
                let changed = input.store(&mut self.dashes, 1, MAX_DASH_COUNT)?;
                if changed {
                    self.stroke.dash = self.dash().inspect_err(|_| self.restore_dashes())?;
                }
            }
        }
        if let Some(dash) = &mut self.stroke.dash {
            dash.phase = self.dash_phase.into();
            dash.reset = self.dash_reset;
        }
        Ok(())
    }

    /// An empty pattern turns dashing off (section 8.7.5).
    fn dash(&self) -> Result<Option<Dash>> {
        if self.dashes.is_empty() {
            return Ok(None);
        }
        probe(SMALL + self.dashes.len() * size_of::<f64>())?;
        let pattern: Arc<[f64]> = self.dashes.iter().map(|&length| f64::from(length)).collect();
        Ok(Some(Dash::new(pattern)))
    }

    /// Goes back to the pattern that the stroke has. The list held it before, and so has room for it.
    fn restore_dashes(&mut self) {
        self.dashes.clear();
        if let Some(dash) = &self.stroke.dash {
            self.dashes.extend(dash.pattern.iter().map(|&length| length as VGfloat));
        }
    }

    /// Sets a parameter of which the surface's canvas keeps a copy.
    fn set_state<T: Number>(&mut self, parameter: VGParamType, input: Input<'_, T>) -> Result {
        let int = || input.one().map(T::int);
        match parameter {
            VG_RENDERING_QUALITY => {
                self.state.quality = choose(int()?, VG_RENDERING_QUALITY_NONANTIALIASED, &QUALITIES)?
            }
            VG_BLEND_MODE => self.state.blend = blend_mode(int()?)?,
            VG_PIXEL_LAYOUT => self.state.pixel_layout = choose(int()?, VG_PIXEL_LAYOUT_UNKNOWN, &LAYOUTS)?,
            VG_MASKING => self.state.masking = input.flag()?,
            VG_SCISSORING => self.scissoring = input.flag()?,
            VG_SCISSOR_RECTS => {
                let changed = input.store(&mut self.scissor_rects, VALUES_IN_A_RECT, MAX_SCISSOR_RECTS)?;
                if changed {
                    self.scissor = None;
                }
            }
            VG_COLOR_TRANSFORM => self.color_transforming = input.flag()?,
            VG_COLOR_TRANSFORM_VALUES => self.color_transform = input.floats()?,
            _ => return Err(Fault::IllegalArgument),
        }
        self.stale = true;
        Ok(())
    }

    pub(crate) fn get(&self, parameter: VGParamType) -> Result<Output<'_>> {
        Ok(match parameter {
            VG_SCISSOR_RECTS => Output::Ints(&self.scissor_rects),
            VG_COLOR_TRANSFORM_VALUES => Output::Floats(&self.color_transform),
            VG_STROKE_DASH_PATTERN => Output::Floats(&self.dashes),
            VG_TILE_FILL_COLOR => Output::Floats(&self.tile_fill),
            VG_CLEAR_COLOR => Output::Floats(&self.clear_color),
            VG_GLYPH_ORIGIN => Output::Floats(&self.glyph_origin),
            VG_STROKE_LINE_WIDTH => Output::Float(self.stroke.width as VGfloat),
            VG_STROKE_MITER_LIMIT => Output::Float(self.stroke.miter_limit as VGfloat),
            VG_STROKE_DASH_PHASE => Output::Float(self.dash_phase),
            VG_MAX_FLOAT => Output::Float(VGfloat::MAX),
            VG_MAX_GAUSSIAN_STD_DEVIATION => Output::Float(MAX_STD_DEVIATION),
            _ => Output::Int(self.integer(parameter).ok_or(Fault::IllegalArgument)?),
        })
    }

    /// The value of a parameter that is one integer, boolean or enumeration.
    fn integer(&self, parameter: VGParamType) -> Option<VGint> {
        match parameter {
            VG_MATRIX_MODE => Some(self.matrix_mode),
            VG_FILL_RULE => code(self.fill_rule, VG_EVEN_ODD, &FILL_RULES),
            VG_IMAGE_QUALITY => Some(self.image_quality),
            VG_RENDERING_QUALITY => code(self.state.quality, VG_RENDERING_QUALITY_NONANTIALIASED, &QUALITIES),
            VG_BLEND_MODE => blend_code(self.state.blend),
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
            VG_MAX_IMAGE_BYTES => Some(MAX_SIDE.pow(2) as VGint * MOST_PIXEL_BYTES),
            _ => None,
        }
    }
}

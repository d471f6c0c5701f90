//! The paint object (chapter 9 of the specification): its parameters, and the engine's paint that is built from them.

use super::boxed::boxed;
use super::image::ImageObject;
use super::table::Table;
use crate::arguments::{choose, tiling};
use crate::fault::{Fault, Result, require};
use crate::platform::VGfloat;
use crate::settings::{MAX_COLOR_RAMP_STOPS, Settings};
use crate::value::{Input, Number, Output};
use crate::vg::constants::*;
use vg_api::geom::memory::{SMALL, probe};
use vg_api::{Color, Context, Gradient, GradientKind, Paint, Pattern, Point, Ramp, Spread};

/// Opaque black, which is also what a context draws with while it has no paint (section 9.1).
const DEFAULT_COLOR: [VGfloat; 4] = [0.0, 0.0, 0.0, 1.0];

/// A stop is an offset, red, green, blue and alpha (section 9.3.3).
const VALUES_IN_A_STOP: usize = 5;

/// The matrix of each of a context's two paints.
const PAINT_MATRICES: [VGMatrixMode; 2] = [VG_MATRIX_FILL_PAINT_TO_USER, VG_MATRIX_STROKE_PAINT_TO_USER];

fn spread(mode: VGColorRampSpreadMode) -> Result<Spread> {
    choose(mode, VG_COLOR_RAMP_SPREAD_PAD, &[Spread::Pad, Spread::Repeat, Spread::Reflect])
}

fn check_paint_type(kind: VGPaintType) -> Result {
    require((VG_PAINT_TYPE_COLOR..=VG_PAINT_TYPE_PATTERN).contains(&kind))
}

/// The parameters that a plain colour does not need.
struct Shading {
    spread: VGColorRampSpreadMode,
    stops: Vec<VGfloat>,
    premultiplied: bool,
    linear: [VGfloat; 4],
    radial: [VGfloat; 5],
    tiling: VGTilingMode,
    /// The gradient as last built.
    built: Option<Paint>,
}

impl Default for Shading {
    fn default() -> Self {
        Self {
            spread: VG_COLOR_RAMP_SPREAD_PAD,
            stops: Vec::new(),
            premultiplied: true,
            linear: [0.0, 0.0, 1.0, 0.0],
            radial: [0.0, 0.0, 0.0, 0.0, 1.0],
            tiling: VG_TILE_FILL,
            built: None,
        }
    }
}

impl Shading {
    fn gradient(&self, kind: VGPaintType) -> Result<Paint> {
        let (stops, _) = self.stops.as_chunks::<VALUES_IN_A_STOP>();
        let stops = stops.iter().map(|&[offset, r, g, b, a]| (offset, Color::new(r, g, b, a)));
        let ramp = Ramp::try_new(stops, self.premultiplied)?;
        let geometry = if kind == VG_PAINT_TYPE_LINEAR_GRADIENT {
            let [x0, y0, x1, y1] = self.linear.map(f64::from);
            GradientKind::Linear { from: Point::new(x0, y0), to: Point::new(x1, y1) }
        } else {
            debug_assert_eq!(kind, VG_PAINT_TYPE_RADIAL_GRADIENT);
            let [cx, cy, fx, fy, radius] = self.radial.map(f64::from);
            GradientKind::Radial { center: Point::new(cx, cy), focus: Point::new(fx, fy), radius }
        };
        Ok(Gradient::new(geometry, ramp.with_spread(spread(self.spread)?)).into())
    }
}

pub(crate) struct PaintObject {
    kind: VGPaintType,
    pub(crate) color: [VGfloat; 4],
    pub(crate) pattern: VGImage,
    /// Left out while it holds only defaults, which keeps the table that every draw reads small.
    shading: Option<Box<Shading>>,
}

impl Default for PaintObject {
    #[inline]
    fn default() -> Self {
        Self { kind: VG_PAINT_TYPE_COLOR, color: DEFAULT_COLOR, pattern: VG_INVALID_HANDLE, shading: None }
    }
}

impl PaintObject {
    fn shading(&mut self) -> Result<&mut Shading> {
        match &mut self.shading {
            Some(shading) => Ok(shading),
            vacant => Ok(vacant.insert(boxed(Shading::default())?)),
        }
    }

    /// Has the paint built again when it is next drawn.
    fn forget_built(&mut self) {
        if let Some(shading) = &mut self.shading {
            shading.built = None;
        }
    }

    /// The parameters, for a change after which the paint must be built again.
    fn edit_shading(&mut self) -> Result<&mut Shading> {
        self.forget_built();
        self.shading()
    }

    /// Returns the pattern that it had. The caller counts the references to both.
    pub(crate) fn replace_pattern(&mut self, pattern: VGImage) -> VGImage {
        std::mem::replace(&mut self.pattern, pattern)
    }

    /// A pattern paint that has no image draws with its colour (section 9.4).
    #[inline]
    fn is_solid(&self) -> bool {
        self.kind == VG_PAINT_TYPE_COLOR || (self.kind == VG_PAINT_TYPE_PATTERN && self.pattern == VG_INVALID_HANDLE)
    }

    pub(crate) fn set<T: Number>(&mut self, parameter: VGPaintParamType, input: Input<'_, T>) -> Result {
        match parameter {
            VG_PAINT_COLOR => self.color = input.floats()?,
            VG_PAINT_TYPE => {
                self.kind = input.checked(check_paint_type)?;
                self.forget_built();
            }
            VG_PAINT_COLOR_RAMP_SPREAD_MODE => self.edit_shading()?.spread = input.checked(spread)?,
            VG_PAINT_COLOR_RAMP_STOPS => {
                _ = input.store(&mut self.edit_shading()?.stops, VALUES_IN_A_STOP, MAX_COLOR_RAMP_STOPS)?
            }
            VG_PAINT_COLOR_RAMP_PREMULTIPLIED => self.edit_shading()?.premultiplied = input.flag()?,
            VG_PAINT_LINEAR_GRADIENT => self.edit_shading()?.linear = input.floats()?,
            VG_PAINT_RADIAL_GRADIENT => self.edit_shading()?.radial = input.floats()?,
            VG_PAINT_PATTERN_TILING_MODE => {
                self.edit_shading()?.tiling = input.checked(|mode| tiling(mode, [0.0; 4]))?
            }
            _ => return Err(Fault::IllegalArgument),
        }
        Ok(())
    }

    pub(crate) fn get(&self, parameter: VGPaintParamType) -> Result<Output<'_>> {
        static DEFAULTS: std::sync::LazyLock<Shading> = std::sync::LazyLock::new(Shading::default);
        let shading = self.shading.as_deref().unwrap_or(&DEFAULTS);
        Ok(match parameter {
            VG_PAINT_TYPE => Output::Int(self.kind),
            VG_PAINT_COLOR => Output::Floats(&self.color),
            VG_PAINT_COLOR_RAMP_SPREAD_MODE => Output::Int(shading.spread),
            VG_PAINT_COLOR_RAMP_STOPS => Output::Floats(&shading.stops),
            VG_PAINT_COLOR_RAMP_PREMULTIPLIED => Output::Int(shading.premultiplied.into()),
            VG_PAINT_LINEAR_GRADIENT => Output::Floats(&shading.linear),
            VG_PAINT_RADIAL_GRADIENT => Output::Floats(&shading.radial),
            VG_PAINT_PATTERN_TILING_MODE => Output::Int(shading.tiling),
            _ => return Err(Fault::IllegalArgument),
        })
    }

    /// The gradient, built again only if a parameter has changed.
    fn gradient(&mut self) -> Result<&mut Paint> {
        let kind = self.kind;
        let shading = self.shading()?;
        let paint = shading.built.take().map_or_else(|| shading.gradient(kind), Ok)?;
        Ok(shading.built.insert(paint))
    }

    /// The pattern. It is not kept, since its snapshot would then have to be copied whenever the image changes.
    fn pattern(
        &mut self,
        images: &mut Table<ImageObject>,
        settings: &Settings,
        canvas: &mut Context<'_>,
    ) -> Result<Paint> {
        let tiling = tiling(self.shading()?.tiling, settings.tile_fill)?;
        let (texture, sampling) = images.texture(self.pattern, None, settings.image_quality, canvas)?;
        probe(SMALL)?;
        Ok(Pattern::new(texture, tiling, sampling).into())
    }
}

impl Settings {
    /// Calls `draw` with `canvas` and the paint for filling or for stroking, under its matrix.
    #[inline]
    pub(crate) fn with_paint<T>(
        &self,
        mode: usize,
        paints: &mut Table<PaintObject>,
        images: &mut Table<ImageObject>,
        canvas: &mut Context<'static>,
        draw: impl FnOnce(&mut Context<'static>, &Paint) -> Result<T>,
    ) -> Result<T> {
        let mut made: Paint;
        let paint = match paints.retained(self.paints[mode]) {
            Ok(object) if !object.is_solid() && object.kind == VG_PAINT_TYPE_PATTERN => {
                made = object.pattern(images, self, canvas)?;
                &mut made
            }
            Ok(object) if !object.is_solid() => object.gradient()?,
            object => {
                let color = object.map_or(DEFAULT_COLOR, |object| object.color);
                made = Color::from(color).into();
                &mut made
            }
        };
        paint.set_transform(self.transform(PAINT_MATRICES[mode]));
        draw(canvas, paint)
    }
}

//! Paints (chapter 9 of the specification).

use super::constants::*;
use super::image::ImageObject;
use super::settings::{MAX_COLOR_RAMP_STOPS, Settings};
use super::value::{Input, Number, Output};
use crate::context::{Call, Fault, Result, call, choose, require, with_objects};
use crate::objects::Table;
use crate::platform::{VGbitfield, VGfloat, VGuint};
use vg_api::{Color, Gradient, GradientKind, Paint, Pattern, Point, Ramp, Sampling, Spread, Tiling};

/// Indices into a context's two paints.
pub(super) const FILL: usize = 0;
pub(super) const STROKE: usize = 1;

const SPREADS: [Spread; 3] = [Spread::Pad, Spread::Repeat, Spread::Reflect];

/// Whether to fill and whether to stroke, of which at least one must be asked for.
#[inline]
pub(super) fn paint_modes(modes: VGbitfield) -> Result<[bool; 2]> {
    require((1..=3).contains(&modes)).map(|()| [VG_FILL_PATH, VG_STROKE_PATH].map(|mode| modes as i32 & mode != 0))
}

pub(super) fn tiling(mode: VGTilingMode, fill: [VGfloat; 4]) -> Result<Tiling> {
    choose(mode, VG_TILE_FILL, &[Tiling::Fill(fill.into()), Tiling::Pad, Tiling::Repeat, Tiling::Reflect])
}

type PatternKey = (u64, Tiling, Sampling);

/// The parameters that a plain colour does not need.
struct Shading {
    spread: VGColorRampSpreadMode,
    stops: Vec<VGfloat>,
    premultiplied: bool,
    linear: [VGfloat; 4],
    radial: [VGfloat; 5],
    tiling: VGTilingMode,
    /// The paint as last built, and for a pattern what it was built from.
    built: Option<(Paint, Option<PatternKey>)>,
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
        let stops = self.stops.as_chunks().0.iter().map(|&[offset, r, g, b, a]| (offset, Color::new(r, g, b, a)));
        let ramp = if self.premultiplied { Ramp::new(stops) } else { Ramp::straight(stops) };
        let ([x0, y0, x1, y1], [cx, cy, fx, fy, radius]) = (self.linear.map(f64::from), self.radial.map(f64::from));
        let kind = match kind {
            VG_PAINT_TYPE_LINEAR_GRADIENT => GradientKind::Linear { from: Point::new(x0, y0), to: Point::new(x1, y1) },
            _ => GradientKind::Radial { center: Point::new(cx, cy), focus: Point::new(fx, fy), radius },
        };
        Ok(Gradient::new(kind, ramp.with_spread(choose(self.spread, VG_COLOR_RAMP_SPREAD_PAD, &SPREADS)?)).into())
    }
}

pub(crate) struct PaintObject {
    kind: VGPaintType,
    color: [VGfloat; 4],
    pub(crate) pattern: VGImage,
    /// Left out while it holds only defaults, which keeps the table that every draw reads small.
    shading: Option<Box<Shading>>,
}

const DEFAULT_COLOR: [VGfloat; 4] = [0.0, 0.0, 0.0, 1.0];

impl PaintObject {
    fn shading(&mut self) -> &mut Shading {
        let shading = self.shading.get_or_insert_default();
        shading.built = None;
        shading
    }

    pub(super) fn set<T: Number>(&mut self, parameter: VGPaintParamType, input: Input<'_, T>) -> Result {
        match parameter {
            VG_PAINT_COLOR => self.color = input.floats()?,
            VG_PAINT_TYPE => {
                self.kind = input.checked(|kind| choose(kind, VG_PAINT_TYPE_COLOR, &[(); 4]))?;
                self.shading.iter_mut().for_each(|shading| shading.built = None);
            }
            VG_PAINT_COLOR_RAMP_SPREAD_MODE => {
                self.shading().spread = input.checked(|mode| choose(mode, VG_COLOR_RAMP_SPREAD_PAD, &SPREADS))?
            }
            VG_PAINT_COLOR_RAMP_STOPS => _ = input.store(&mut self.shading().stops, 5, MAX_COLOR_RAMP_STOPS)?,
            VG_PAINT_COLOR_RAMP_PREMULTIPLIED => self.shading().premultiplied = input.flag()?,
            VG_PAINT_LINEAR_GRADIENT => self.shading().linear = input.floats()?,
            VG_PAINT_RADIAL_GRADIENT => self.shading().radial = input.floats()?,
            VG_PAINT_PATTERN_TILING_MODE => self.shading().tiling = input.checked(|mode| tiling(mode, [0.0; 4]))?,
            _ => return Err(Fault::IllegalArgument),
        }
        Ok(())
    }

    pub(super) fn get(&self, parameter: VGPaintParamType) -> Result<Output<'_>> {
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

    /// The gradient or pattern, built again only if something that it depends on has changed.
    fn shaded(&mut self, images: &mut Table<ImageObject>, settings: &Settings) -> Result<&mut Paint> {
        let shading = self.shading.get_or_insert_default();
        let mut pattern = None;
        if self.kind == VG_PAINT_TYPE_PATTERN {
            let (texture, sampling) = images.texture(self.pattern, settings.image_quality)?;
            pattern = Some(Pattern::new(texture, tiling(shading.tiling, settings.tile_fill)?, sampling));
        }
        let key = pattern.as_ref().map(|pattern| (pattern.texture.id(), pattern.tiling, pattern.sampling));
        let built = match shading.built.take().filter(|(_, built_from)| *built_from == key) {
            Some(built) => built,
            None => (pattern.map_or_else(|| shading.gradient(self.kind), |pattern| Ok(pattern.into()))?, key),
        };
        Ok(&mut shading.built.insert(built).0)
    }
}

impl Settings {
    /// Calls `draw` with the paint for filling or for stroking, under its matrix.
    #[inline]
    pub(super) fn with_paint<T>(
        &self,
        mode: usize,
        paints: &mut Table<PaintObject>,
        images: &mut Table<ImageObject>,
        draw: impl FnOnce(&Paint) -> Result<T>,
    ) -> Result<T> {
        let mut solid: Paint;
        let paint = match paints.held(self.paints[mode]) {
            Ok(paint)
                if paint.kind != VG_PAINT_TYPE_COLOR
                    && (paint.kind, paint.pattern) != (VG_PAINT_TYPE_PATTERN, VG_INVALID_HANDLE) =>
            {
                paint.shaded(images, self)?
            }
            paint => {
                solid = Color::from(paint.map_or(DEFAULT_COLOR, |paint| paint.color)).into();
                &mut solid
            }
        };
        paint.set_transform(self.transform([VG_MATRIX_FILL_PAINT_TO_USER, VG_MATRIX_STROKE_PAINT_TO_USER][mode]));
        draw(paint)
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn vgCreatePaint() -> VGPaint {
    let paint =
        PaintObject { kind: VG_PAINT_TYPE_COLOR, color: DEFAULT_COLOR, pattern: VG_INVALID_HANDLE, shading: None };
    with_objects(VG_INVALID_HANDLE, |call| call.objects.create(|objects| &mut objects.paints, paint))
}

#[unsafe(no_mangle)]
pub extern "C" fn vgDestroyPaint(paint: VGPaint) {
    with_objects((), |call| call.objects.paints.unname(paint).map(|()| call.objects.release_paint(paint)));
}

#[unsafe(no_mangle)]
pub extern "C" fn vgSetPaint(paint: VGPaint, paintModes: VGbitfield) {
    with_objects((), |Call { objects, settings, .. }| {
        if paint != VG_INVALID_HANDLE {
            objects.paints.get(paint)?;
        }
        for (slot, chosen) in settings.paints.iter_mut().zip(paint_modes(paintModes)?) {
            if chosen && *slot != paint {
                objects.paints.retain(paint);
                objects.release_paint(std::mem::replace(slot, paint));
            }
        }
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetPaint(paintMode: VGPaintMode) -> VGPaint {
    call(VG_INVALID_HANDLE, |current| {
        Ok(current.context.settings.paints[choose(paintMode, VG_STROKE_PATH, &[STROKE, FILL])?])
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgSetColor(paint: VGPaint, rgba: VGuint) {
    let color = rgba.to_be_bytes().map(|byte| VGfloat::from(byte) / 255.0);
    with_objects((), |call| call.objects.paints.get(paint).map(|paint| paint.color = color));
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetColor(paint: VGPaint) -> VGuint {
    with_objects(0, |call| Ok(VGuint::from_be_bytes(Color::from(call.objects.paints.get(paint)?.color).to_rgba8())))
}

#[unsafe(no_mangle)]
pub extern "C" fn vgPaintPattern(paint: VGPaint, pattern: VGImage) {
    with_objects((), |Call { objects, .. }| {
        let paint = objects.paints.get(paint)?;
        if pattern != VG_INVALID_HANDLE {
            objects.images.available(pattern)?;
        }
        objects.images.retain(pattern);
        paint.shading();
        let old = std::mem::replace(&mut paint.pattern, pattern);
        objects.release_image(old);
        Ok(())
    });
}

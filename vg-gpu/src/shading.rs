//! Stages 5 to 8: chooses the parts of `shaders/shade.wgsl` that a command needs, and writes what they read.

use crate::heap::{Cell, Heap, Tape, floats};
use crate::{Action, Draw, Paint, Result, Source};
use rustc_hash::FxHashMap;
use vg_blend::{BlendMode, Channels, ColorFilter, Destination, EdgeBlend, ImageMode, StandardBlender};
use vg_geom::{ImageSpace, Projective, SurfaceSpace};
use vg_image::{Encoding, Model, PixelFormat, Sampler, Sampling, Texture, Tiling};
use vg_paint::{Form, Gradient, Placement, Spread};
use vg_raster::MaskOp;

// The shaders number the variants of the next four enums alike.

/// What becomes of the shader's colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Output {
    /// It is stored as it is.
    #[default]
    Clear,
    /// The shader combines coverage with a copy of the mask.
    Mask,
    /// The device's own blender puts it over the target.
    Over,
    /// The shader blends it with a copy of the target.
    Blend,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum PaintKind {
    #[default]
    Solid,
    Gradient,
    Pattern,
    Composed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum SourceKind {
    #[default]
    Paint,
    Image,
    Multiply,
    Stencil,
    Layer,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum FilterKind {
    #[default]
    None,
    Matrix,
    Blend,
}

/// The parts that a pipeline is composed of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Parts {
    pub(crate) output: Output,
    paint: PaintKind,
    source: SourceKind,
    filter: FilterKind,
    equation: u8,
    source_linear: bool,
    target: Encoding,
    grey: bool,
    through_light: bool,
    /// The largest value of each of the target's channels, or zero for one that it lacks.
    steps: [u8; 4],
}

impl Parts {
    /// Whether the shader needs a copy of what it draws on.
    pub(crate) fn reads_target(&self) -> bool {
        matches!(self.output, Output::Mask | Output::Blend)
    }

    /// The values of the shader's overrides.
    pub(crate) fn constants(&self) -> [(&'static str, f64); 11] {
        [
            ("OUTPUT", self.output as u32),
            ("PAINT", self.paint as u32),
            ("SOURCE", self.source as u32),
            ("FILTER", self.filter as u32),
            ("EQUATION", self.equation.into()),
            ("SOURCE_LINEAR", self.source_linear.into()),
            ("TARGET_LINEAR", self.target.linear.into()),
            ("TARGET_PREMULTIPLIED", self.target.premultiplied.into()),
            ("GREY", self.grey.into()),
            ("THROUGH_LIGHT", self.through_light.into()),
            ("STEPS", u32::from_le_bytes(self.steps)),
        ]
        .map(|(name, value)| (name, value.into()))
    }
}

/// What all quads of a command share.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shading {
    pub(crate) parts: Parts,
    /// A solid colour, a layer's opacity, or the four terms of a mask operation.
    pub(crate) color: [f32; 4],
    /// The table's addresses of the paint, the image and the filter, and the flags that `shaders/shade.wgsl` names.
    pub(crate) links: [u32; 4],
}

/// A blend mode for `shaders/blend.wgsl`: its equation, and for equation zero the Porter-Duff factors, two bits each.
fn blend_code(mode: BlendMode) -> (u8, u32) {
    match mode.porter_duff() {
        Some(factors) => (0, factors.as_flattened().iter().rev().fold(0, |bits, &v| bits << 2 | (v + 1.0) as u32)),
        None => (mode as u8, 0),
    }
}

/// Declares the equations' numbers to the shader.
pub(crate) fn equation_names() -> String {
    let own = BlendMode::ALL.iter().filter(|mode| mode.porter_duff().is_none());
    own.map(|&mode| format!("const {mode:?} = {}u;\n", blend_code(mode).0)).collect()
}

/// Writes one batch's records.
pub(crate) struct Recorder<'a> {
    pub(crate) table: &'a mut Tape,
    pub(crate) heap: &'a mut Heap,
    /// The table's address of each ramp so far, by the ramp's own.
    pub(crate) ramps: &'a mut FxHashMap<usize, (u32, vg_paint::Ramp)>,
    pub(crate) image_bytes: &'a mut u64,
}

impl Recorder<'_> {
    /// `whole` tells that the geometry covers each pixel fully or not at all.
    pub(crate) fn action(&mut self, action: &Action<'_>, format: PixelFormat, whole: bool) -> Result<Shading> {
        let (output, color) = match *action {
            Action::Draw(ref draw) => return self.draw(draw, format, whole && !draw.masked),
            Action::Clear(color) => {
                (Output::Clear, format.block_word(color).to_le_bytes().map(|v| f32::from(v) / 255.0))
            }
            // The factors of 1, old, new and old·new.
            Action::Mask(MaskOp::Clear) => (Output::Mask, [0.0; 4]),
            Action::Mask(MaskOp::Fill) => (Output::Mask, [1.0, 0.0, 0.0, 0.0]),
            Action::Mask(MaskOp::Set) => (Output::Mask, [0.0, 0.0, 1.0, 0.0]),
            Action::Mask(MaskOp::Union) => (Output::Mask, [0.0, 1.0, 1.0, -1.0]),
            Action::Mask(MaskOp::Intersect) => (Output::Mask, [0.0, 0.0, 0.0, 1.0]),
            Action::Mask(MaskOp::Subtract) => (Output::Mask, [0.0, 1.0, 0.0, -1.0]),
        };
        Ok(Shading { parts: Parts { output, ..Parts::default() }, color, links: [0; 4] })
    }

    fn draw(&mut self, draw: &Draw<'_>, format: PixelFormat, whole: bool) -> Result<Shading> {
        let (layout, mut shading) = (format.layout(), Shading::default());
        match &draw.source {
            Source::Paint(paint) => self.paint(paint, &mut shading)?,
            Source::Image(image, paint) => {
                if image.mode != ImageMode::Normal {
                    self.paint(paint, &mut shading)?;
                }
                if image.mode != ImageMode::Stencil {
                    shading.parts.source_linear = image.texture.format().encoding().linear;
                }
                shading.links[1] = self.image(image.texture, image.to_image, image.sampling, Tiling::Pad)?;
                shading.parts.source = match image.mode {
                    ImageMode::Normal => SourceKind::Image,
                    ImageMode::Multiply => SourceKind::Multiply,
                    ImageMode::Stencil => SourceKind::Stencil,
                };
            }
            Source::Layer(opacity) => {
                (shading.parts.source, shading.parts.source_linear) = (SourceKind::Layer, layout.encoding.linear);
                shading.color = [*opacity; 4];
            }
        }
        if let Some(filter) = draw.filter {
            (shading.parts.filter, shading.links[2]) = self.filter(filter, shading.parts.source_linear)?;
        }

        let (parts, (equation, factors)) = (&mut shading.parts, blend_code(draw.blend));
        let bytes = Destination::new(StandardBlender::new(), format).holds_bytes();
        let through_light = draw.edge == EdgeBlend::Linear && !layout.encoding.linear && !whole;
        let hides =
            whole && draw.filter.is_none() && matches!(draw.source, Source::Paint(Paint::Solid(c)) if c.alpha >= 1.0);
        let device_can = draw.blend == BlendMode::SrcOver
            && bytes
            && (layout.encoding.premultiplied || !format.has_alpha() || hides)
            && !through_light
            && draw.channels == Channels::All
            && parts.source != SourceKind::Stencil;
        (parts.output, parts.target.linear) = (Output::Over, layout.encoding.linear);
        if !device_can {
            let steps = std::array::from_fn(|c| if bytes && layout.max(c) > 0 { 255 } else { layout.max(c) as u8 });
            let (target, grey) = (layout.encoding, layout.model == Model::Luminance);
            *parts = Parts { output: Output::Blend, equation, target, grey, through_light, steps, ..*parts };
        }
        shading.links[3] = factors | u32::from(draw.masked) << 8 | (draw.channels as u32) << 9;
        Ok(shading)
    }

    fn filter(&mut self, filter: &ColorFilter, linear: bool) -> Result<(FilterKind, u32)> {
        match *filter {
            ColorFilter::Matrix(rows) => {
                // Shaders need not handle NaN, which turns a whole row's result to zero, nor infinity.
                let rows = rows
                    .map(|row| row.map(|v| if row.iter().any(|v| v.is_nan()) { 0.0 } else { v.clamp(-1e30, 1e30) }));
                let columns: [Cell; 5] = std::array::from_fn(|column| floats(rows.map(|row| row[column])));
                Ok((FilterKind::Matrix, self.table.push(&columns)?))
            }
            ColorFilter::Blend(color, mode) => {
                let (color, (equation, factors)) =
                    (color.encoded(Encoding { linear, premultiplied: true }), blend_code(mode));
                Ok((FilterKind::Blend, self.table.push(&[floats(color), [equation.into(), factors, 0, 0]])?))
            }
            _ => Err(crate::Error::Unsuitable("the GPU does not know this colour filter")),
        }
    }

    fn paint(&mut self, paint: &Paint<'_>, shading: &mut Shading) -> Result {
        if let Paint::Solid(color) = paint {
            shading.color = color.encoded(Encoding::SRGB_PRE);
        } else {
            (shading.parts.paint, shading.links[0], shading.parts.source_linear) = self.record(paint)?;
        }
        Ok(())
    }

    /// A paint's kind, its address, and whether its colours are linear.
    fn record(&mut self, paint: &Paint<'_>) -> Result<(PaintKind, u32, bool)> {
        Ok(match paint {
            Paint::Solid(color) => {
                (PaintKind::Solid, self.table.push(&[floats(color.encoded(Encoding::SRGB_PRE))])?, false)
            }
            Paint::Gradient(gradient, placement) => (PaintKind::Gradient, self.gradient(gradient, placement)?, false),
            Paint::Pattern(pattern, placement) => {
                let to_image = placement.to_paint().with_destination().into();
                let address = self.image(&pattern.texture, &to_image, pattern.sampling, pattern.tiling)?;
                (PaintKind::Pattern, address, pattern.texture.format().encoding().linear)
            }
            Paint::Composed(..) if stack_needed(paint) > STACK => {
                return Err(crate::Error::Unsuitable("at most 255 paints can be composed"));
            }
            Paint::Composed(..) => {
                let mut program = vec![[0; 4]];
                self.compose(paint, &mut program)?;
                program[0][0] = program.len() as u32 - 1;
                (PaintKind::Composed, self.table.push(&program)?, false)
            }
        })
    }

    /// Appends the steps of a stack machine. Taking the more demanding side first keeps the stack logarithmic.
    fn compose(&mut self, paint: &Paint<'_>, program: &mut Vec<Cell>) -> Result {
        if let Paint::Composed(sides, mode) = paint {
            let swapped = stack_needed(&sides[1]) > stack_needed(&sides[0]);
            self.compose(&sides[usize::from(swapped)], program)?;
            self.compose(&sides[usize::from(!swapped)], program)?;
            let (equation, factors) = blend_code(*mode);
            program.push([PaintKind::Composed as u32, equation.into(), factors, swapped.into()]);
        } else {
            let (kind, address, linear) = self.record(paint)?;
            program.push([kind as u32, address, linear.into(), 0]);
        }
        Ok(())
    }

    fn gradient(&mut self, gradient: &Gradient, placement: &Placement) -> Result<u32> {
        let (field, (intervals, spread, premultiplied)) = (gradient.field(placement), gradient.ramp.parts());
        let identity = intervals.as_ptr() as usize;
        if !self.ramps.contains_key(&identity) {
            let cells =
                intervals.iter().flat_map(|i| [[i.start, i.rate, 0.0, 0.0], i.colors[0], i.colors[1]].map(floats));
            self.ramps.insert(identity, (self.table.push(&cells.collect::<Vec<_>>())?, gradient.ramp.clone()));
        }
        let (form, numbers) = match field.form {
            Form::Linear => (0, [0.0; 4]),
            Form::Circular => (1, [0.0; 4]),
            Form::Focal([x, y]) => (1, [x, y, 0.0, 0.0]),
            Form::Sweep { rate, offset } => (2, [rate, offset, 0.0, 0.0]),
            Form::Conical { shift: [x, y], radius, growth } => (3, [x, y, radius, growth]),
        };
        let spread = match spread {
            Spread::Pad => 0,
            Spread::Repeat => 1,
            Spread::Reflect => 2,
        };
        let ramp = [self.ramps[&identity].0, intervals.len() as u32, premultiplied.into(), 0];
        self.table.push(&[row(field.rows[0], form), row(field.rows[1], spread), floats(numbers), ramp])
    }

    fn image(
        &mut self,
        texture: &Texture,
        to_image: &Projective<SurfaceSpace, ImageSpace>,
        sampling: Sampling,
        tiling: Tiling,
    ) -> Result<u32> {
        let (rows, sampling) = Sampler::new(texture, to_image, sampling, tiling).parts();
        let (sampling, mips) = match sampling {
            Sampling::Nearest => (0, 1),
            Sampling::Bilinear => (1, 1),
            _ => (2, 16),
        };
        let (tiling, fill) = match tiling {
            Tiling::Pad => (0, [0.0; 4]),
            Tiling::Repeat => (1, [0.0; 4]),
            Tiling::Reflect => (2, [0.0; 4]),
            Tiling::Fill(color) => (3, color.encoded(Encoding { premultiplied: true, ..texture.format().encoding() })),
        };
        let mut cells = vec![row(rows[0], sampling), row(rows[1], tiling), row(rows[2], 0), floats(fill)];
        for mip in (0..mips).map(|times| texture.mip(times)) {
            cells.push([
                self.heap.texels(texture.id(), mip, self.image_bytes)?,
                mip.width,
                mip.height,
                mip.straight.into(),
            ]);
        }
        self.table.push(&cells)
    }
}

/// The colours that the shader's stack holds.
const STACK: u32 = 8;

fn stack_needed(paint: &Paint<'_>) -> u32 {
    let Paint::Composed(sides, _) = paint else { return 1 };
    let [a, b] = sides.each_ref().map(stack_needed);
    if a == b { a + 1 } else { a.max(b) }
}

/// A row of a matrix, and a choice in the place that is left.
fn row([a, b, c]: [f32; 3], choice: u32) -> Cell {
    [a.to_bits(), b.to_bits(), c.to_bits(), choice]
}

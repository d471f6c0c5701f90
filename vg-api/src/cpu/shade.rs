//! Stages 5 to 8 for one draw: mask, paint, image, colour transform and blend, on batches of blocks.

use super::setup::Setup;
use crate::command::{CommandList, Draw, PlacedImage, PlacedPaint, Source};
use crate::{BlendMode, Color, ColorFilter, ImageMode, PixelFormat, Tiling};
use std::sync::Arc;
use vg_blend::{Blender, Canvas, Channels, Destination, Edges, SolidColor, StandardBlender};
use vg_block::Alpha;
use vg_block::SimdLevel;
use vg_block::band::{BATCH, BandCoverage, Batch, Cursor};
use vg_image::{Colors, Encoding, Model, Pixels, Points, Sampler, Site};
use vg_paint::PaintSource;

pub(super) struct Shader {
    level: SimdLevel,
    standard: StandardBlender,
    custom: Option<Arc<dyn Blender>>,
    batch: Batch,
    pub(super) edges: Edges,
    /// The batch's coverage for all planes, while `batch` has that of one.
    sample_masks: Box<[Alpha; BATCH]>,
    points: Box<[Points; BATCH]>,
    /// The source, and what it is multiplied by.
    bytes: Box<[[Pixels; BATCH]; 2]>,
    /// The source, the alphas of a stencil, the destination and their blend.
    floats: Box<[[Colors; BATCH]; 4]>,
}

/// The form in which a batch's source was left.
#[derive(Clone, Copy, PartialEq)]
enum Shaded {
    Bytes,
    Floats,
    /// In floats, and with an alpha for each channel.
    Stencilled,
}

/// An array on the heap that was never on the stack, of which a thread may have little.
fn boxed<T: Clone, const N: usize>(value: T) -> Box<[T; N]> {
    vec![value; N].try_into().ok().expect("the length is right")
}

impl Shader {
    pub(super) fn new(setup: &Setup) -> Box<Self> {
        Box::new(Self {
            level: setup.simd,
            standard: StandardBlender::with_simd(setup.simd),
            custom: setup.options.stages.blender.clone(),
            batch: Batch::default(),
            edges: Edges::default(),
            sample_masks: boxed([0; 16]),
            points: boxed(Points::default()),
            bytes: boxed([Pixels::default(); _]),
            floats: boxed([Colors::default(); _]),
        })
    }

    /// `layer` holds the blocks of a layer source, or none if it is transparent here.
    #[inline]
    pub(super) fn draw(&mut self, mut canvas: Canvas<'_>, draw: &Draw, layer: &[Pixels], list: &CommandList) {
        let allows_bytes = self.allows_bytes(draw, canvas.format);
        if allows_bytes && let Some(color) = self.solid_color(draw, list, canvas.format) {
            return canvas.blend_color(draw.edge, color, &mut self.edges);
        }
        let has_interiors =
            canvas.coverage.mask.is_none() && self.draw_interiors(&mut canvas, draw, list, allows_bytes);
        let mut cursor = if has_interiors { Cursor::without_interiors() } else { Cursor::default() };
        while canvas.coverage.gather(self.level, &mut cursor, &mut self.batch) {
            let shaded = self.shade(draw, layer, list, canvas.format, allows_bytes);
            self.blend(&mut canvas, draw, shaded);
        }
    }

    /// Draws all of the canvas's interiors and returns `true`, or none if the source cannot be had in bytes.
    #[inline]
    fn draw_interiors(&mut self, canvas: &mut Canvas<'_>, draw: &Draw, list: &CommandList, allows_bytes: bool) -> bool {
        if !(allows_bytes && is_plain_over(draw)) || matches!(draw.source, Source::Layer(_)) {
            return false;
        }
        canvas.coverage.interiors().all(|interior| {
            self.batch.set_sites(self.level, interior);
            let is_shaded = self.shade_bytes(draw.source, &[], list, canvas.format.encoding().linear);
            if is_shaded {
                canvas.blend_interior(interior, &self.bytes[0]);
            }
            is_shaded
        })
    }

    /// Draws tiles of sample masks on the canvas of each sample, with paint that is worked out once for all.
    pub(super) fn draw_samples(&mut self, canvases: &mut [Canvas<'_>], draw: &Draw, list: &CommandList) {
        let format = canvases[0].format;
        let allows_bytes = self.allows_bytes(draw, format);
        if allows_bytes && let Some(color) = self.solid_color(draw, list, format) {
            let each = canvases.iter_mut().enumerate();
            return each.for_each(|(sample, canvas)| canvas.blend_color_on_sample(sample, color, &mut self.edges));
        }
        // Each sample has a mask of its own, so none can be applied yet.
        let unmasked = BandCoverage { mask: None, ..canvases[0].coverage };
        let mut cursor = Cursor::default();
        while unmasked.gather(self.level, &mut cursor, &mut self.batch) {
            let count = self.batch.count;
            let shaded = self.shade(draw, &[], list, format, allows_bytes);
            self.sample_masks[..count].copy_from_slice(&self.batch.alphas[..count]);
            for (sample, canvas) in canvases.iter_mut().enumerate() {
                self.batch.select_sample(self.level, &self.sample_masks[..count], sample, canvas.coverage.mask);
                self.blend(canvas, draw, shaded);
            }
        }
    }

    /// Whether the 8-bit kernels can serve `format` and the draw's channels.
    #[inline]
    fn allows_bytes(&self, draw: &Draw, format: PixelFormat) -> bool {
        self.custom.is_none() && draw.channels == Channels::All && Destination::new(self.standard, format).holds_bytes()
    }

    /// The colour of a draw that comes to source-over of just one.
    #[inline]
    fn solid_color(&self, draw: &Draw, list: &CommandList, format: PixelFormat) -> Option<SolidColor> {
        let Source::Solid(color) = draw.source else { return None };
        let color = match draw.filter {
            None => color.encoded(Encoding { premultiplied: false, ..format.encoding() }),
            Some(index) => self.filtered(color, &list.filters[index as usize], format),
        };
        let is_over = draw.blend == BlendMode::SrcOver || (draw.blend == BlendMode::Src && color[3] == 1.0);
        is_over.then(|| SolidColor::new(color))
    }

    fn filtered(&self, color: Color, filter: &ColorFilter, format: PixelFormat) -> [f32; 4] {
        let mut colors = [Colors(color.encoded(Encoding::SRGB_PRE).map(|v| [v; 16]))];
        self.standard.filter(filter, false, &mut colors);
        Encoding::SRGB_PRE.convert(colors[0].lane(0), Encoding { premultiplied: false, ..format.encoding() })
    }

    /// Stages 6 and 7, and the colour transform: works out the batch's source.
    #[inline]
    fn shade(
        &mut self,
        draw: &Draw,
        layer: &[Pixels],
        list: &CommandList,
        format: PixelFormat,
        allows_bytes: bool,
    ) -> Shaded {
        if allows_bytes && is_plain_over(draw) && self.shade_bytes(draw.source, layer, list, format.encoding().linear) {
            Shaded::Bytes
        } else {
            self.shade_floats(draw, layer, list, format)
        }
    }

    /// Stage 8: blends the batch's source onto the canvas, and mixes the result in by coverage.
    #[inline]
    fn blend(&mut self, canvas: &mut Canvas<'_>, draw: &Draw, shaded: Shaded) {
        if shaded == Shaded::Bytes {
            return canvas.blend_pixels(draw.edge, &self.bytes[0], &self.batch, &mut self.edges);
        }
        let count = self.batch.count;
        let places = &self.batch.places[..count];
        let coverage = &self.batch.alphas[..count];
        let [source, stencil, old, blended] = self.floats.each_mut().map(|colors| &mut colors[..count]);
        let destination = Destination::new(self.standard, canvas.format);
        let alphas = (shaded == Shaded::Stencilled).then_some(&*stencil);

        destination.read(canvas.blocks, places, old);
        blended.copy_from_slice(old);
        self.custom.as_deref().unwrap_or(&self.standard).blend(draw.blend, source, alphas, blended);
        self.standard.mix(draw.edge, canvas.format.encoding().linear, blended, coverage, old);
        destination.write(old, coverage, draw.channels, places, canvas.blocks);
    }

    /// Puts the batch's source in `self.bytes[0]`, if it can be had in bytes and needs no change of colour space.
    fn shade_bytes(&mut self, source: Source, layer: &[Pixels], list: &CommandList, linear: bool) -> bool {
        let (count, level) = (self.batch.count, self.level);
        let (sites, [out, factors]) =
            (&self.batch.sites[..count], self.bytes.each_mut().map(|blocks| &mut blocks[..count]));
        let shade = |paint: &PlacedPaint, out: &mut [Pixels]| {
            paint.shader.source().shade_pixels(&paint.placement.with_simd(level), sites, out)
        };
        match source {
            Source::Solid(_) => return false,
            Source::Paint(index) => {
                let paint = &list.paints[index as usize];
                return paint.shader.source().is_linear() == linear && shade(paint, out);
            }
            Source::Image(index) => {
                let image = &list.images[index as usize];
                let (white, own_space) = (
                    image.texture.format().layout().model == Model::Alpha,
                    image.texture.format().encoding().linear == linear,
                );
                let usable = match image.mode {
                    ImageMode::Normal => white || own_space,
                    // The roundings of a sampled image and of a varying paint would add up to more than 2 of 255.
                    ImageMode::Multiply => {
                        let solid = matches!(image.paint.shader, crate::painting::Shader::Solid(_));
                        own_space && solid && shade(&image.paint, factors)
                    }
                    ImageMode::Stencil => {
                        white && image.paint.shader.source().is_linear() == linear && shade(&image.paint, factors)
                    }
                };
                if usable {
                    sampler(image, level).sample_pixels(sites, out);
                }
                if !usable || image.mode == ImageMode::Normal {
                    return usable;
                }
            }
            Source::Layer(opacity) => {
                for (out, &place) in out.iter_mut().zip(&self.batch.places) {
                    *out = layer.get(place as usize).copied().unwrap_or_default();
                }
                if opacity == 1.0 {
                    return true;
                }
                factors.fill(Pixels([u32::from_ne_bytes([(opacity * 255.0 + 0.5) as u8; 4]); 16]));
            }
        }
        self.standard.modulate(out, factors);
        true
    }

    /// Puts any source in `self.floats[0]`, in the colour space of `format`.
    // Inlined, its work on a solid colour is hoisted above the test for one, which valgrind reports.
    #[inline(never)]
    fn shade_floats(&mut self, draw: &Draw, layer: &[Pixels], list: &CommandList, format: PixelFormat) -> Shaded {
        let count = self.batch.count;
        let level = self.level;
        let stages = self.standard;
        if !matches!(draw.source, Source::Solid(_) | Source::Layer(_)) {
            Site::expand(level, &self.batch.sites[..count], &mut *self.points);
        }
        let points = &self.points[..count];
        let places = &self.batch.places[..count];
        let [source, stencil, old, _] = self.floats.each_mut().map(|colors| &mut colors[..count]);
        let destination = Destination::new(stages, format);
        let shade = |paint: &PlacedPaint, out: &mut [Colors]| {
            paint.shader.source().shade(&paint.placement.with_simd(level), points, out);
            paint.shader.source().is_linear()
        };

        // Paint and image.
        let mut stencilled = false;
        let linear = match draw.source {
            Source::Solid(color) => {
                source.fill(Colors(color.encoded(Encoding::SRGB_PRE).map(|v| [v; 16])));
                color.is_linear()
            }
            Source::Paint(index) => shade(&list.paints[index as usize], source),
            Source::Image(index) => {
                let image = &list.images[index as usize];
                stencilled = image.mode == ImageMode::Stencil;
                sampler(image, level).sample(points, if stencilled { stencil } else { source });
                if image.mode == ImageMode::Multiply {
                    shade(&image.paint, old);
                    stages.blend(BlendMode::Modulate, old, None, source);
                }
                if stencilled { shade(&image.paint, source) } else { image.texture.format().encoding().linear }
            }
            Source::Layer(_) => {
                match layer {
                    [] => source.fill(Colors::default()),
                    _ => Destination::new(stages, PixelFormat::Sabgr8888Pre).read(layer, places, source),
                }
                format.encoding().linear
            }
        };

        // Colour transform, and the destination's colour space.
        if let Some(index) = draw.filter {
            stages.filter(&list.filters[index as usize], linear, source);
        }
        if let Source::Layer(opacity) = draw.source {
            stages.fade(opacity, source);
        }
        destination.adapt(linear, source);
        if !stencilled {
            return Shaded::Floats;
        }
        destination.grey(stencil);
        stages.stencil(source, stencil);
        Shaded::Stencilled
    }
}

fn is_plain_over(draw: &Draw) -> bool {
    draw.blend == BlendMode::SrcOver && draw.filter.is_none()
}

fn sampler(image: &PlacedImage, level: SimdLevel) -> Sampler<'_> {
    Sampler::new(&image.texture, &image.to_image, image.sampling, Tiling::Pad).with_simd(level)
}

//! Stages 5 to 8 for one draw: mask, paint, image, colour transform and blend, on batches of blocks.

use super::Setup;
use crate::command::{CommandList, Draw, PlacedImage, PlacedPaint, Source};
use crate::{BlendMode, Color, ColorFilter, ImageMode, PixelFormat, Tiling};
use fearless_simd::Level;
use std::sync::Arc;
use vg_blend::{BATCH, Batch, Blender, Canvas, Channels, Cursor, Destination, StandardBlender};
use vg_image::{Colors, Encoding, Model, Pixels, Points, Sampler, Site};
use vg_paint::PaintSource;

pub(super) struct Shader {
    level: Level,
    standard: StandardBlender,
    custom: Option<Arc<dyn Blender>>,
    batch: Batch,
    points: [Points; BATCH],
    bytes: [[Pixels; BATCH]; 2],
    floats: [[Colors; BATCH]; 4],
}

impl Shader {
    pub(super) fn new(setup: &Setup) -> Self {
        Self {
            level: setup.simd.level,
            standard: StandardBlender::with_level(setup.simd.level),
            custom: setup.options.stages.blender.clone(),
            batch: Batch::default(),
            points: [Points::default(); _],
            bytes: [[Pixels::default(); _]; _],
            floats: [[Colors::default(); _]; _],
        }
    }

    /// `layer` holds the blocks of a layer source, or none if it is transparent here.
    #[inline]
    pub(super) fn draw(&mut self, mut canvas: Canvas<'_>, draw: &Draw, layer: &[Pixels], list: &CommandList) {
        let in_bytes = self.custom.is_none()
            && draw.channels == Channels::All
            && Destination::new(self.standard, canvas.format).holds_bytes();
        if in_bytes && let Source::Solid(color) = draw.source {
            let color = match draw.filter {
                None => color.encoded(Encoding { premultiplied: false, ..canvas.format.encoding() }),
                Some(index) => self.filtered(color, &list.filters[index as usize], canvas.format),
            };
            if draw.blend == BlendMode::SrcOver || (draw.blend == BlendMode::Src && color[3] == 1.0) {
                return canvas.lay_color(draw.edge, color);
            }
        }
        self.draw_batches(
            canvas,
            draw,
            layer,
            list,
            in_bytes && draw.blend == BlendMode::SrcOver && draw.filter.is_none(),
        );
    }

    fn filtered(&self, color: Color, filter: &ColorFilter, format: PixelFormat) -> [f32; 4] {
        let mut colors = [Colors(color.encoded(Encoding::SRGB_PRE).map(|v| [v; 16]))];
        self.standard.filter(filter, false, &mut colors);
        Encoding::SRGB_PRE.convert(colors[0].lane(0), Encoding { premultiplied: false, ..format.encoding() })
    }

    fn draw_batches(
        &mut self,
        mut canvas: Canvas<'_>,
        draw: &Draw,
        layer: &[Pixels],
        list: &CommandList,
        mut in_bytes: bool,
    ) {
        let mut cursor = Cursor::default();
        while canvas.gather(&mut cursor, &mut self.batch) {
            in_bytes = in_bytes && self.shade_bytes(draw.source, layer, list, canvas.format.encoding().linear);
            if in_bytes {
                canvas.lay_pixels(draw.edge, &self.bytes[0], &self.batch);
            } else {
                self.general(&mut canvas, draw, layer, list);
            }
        }
    }

    /// Puts the batch's source in `self.bytes[0]`, if it can be had in bytes and needs no change of colour space.
    fn shade_bytes(&mut self, source: Source, layer: &[Pixels], list: &CommandList, linear: bool) -> bool {
        let (count, level) = (self.batch.count, self.level);
        let (sites, [out, factors]) =
            (&self.batch.sites[..count], self.bytes.each_mut().map(|blocks| &mut blocks[..count]));
        let shade = |paint: &PlacedPaint, out: &mut [Pixels]| {
            paint.shader.source().shade_pixels(&paint.placement.with_level(level), sites, out)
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

    /// The whole pipeline in floats.
    // Inlined, its work on a solid colour is hoisted above the test for one, which valgrind reports.
    #[inline(never)]
    fn general(&mut self, canvas: &mut Canvas<'_>, draw: &Draw, layer: &[Pixels], list: &CommandList) {
        let (count, level, stages) = (self.batch.count, self.level, self.standard);
        if !matches!(draw.source, Source::Solid(_) | Source::Layer(_)) {
            Site::expand(level, &self.batch.sites[..count], &mut self.points);
        }
        let (points, places, alphas) =
            (&self.points[..count], &self.batch.places[..count], &self.batch.alphas[..count]);
        let [source, stencil, old, blended] = self.floats.each_mut().map(|colors| &mut colors[..count]);
        let (destination, surface_linear) = (Destination::new(stages, canvas.format), canvas.format.encoding().linear);
        let shade = |paint: &PlacedPaint, out: &mut [Colors]| {
            paint.shader.source().shade(&paint.placement.with_level(level), points, out);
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
                surface_linear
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
        if stencilled {
            destination.grey(stencil);
            stages.stencil(source, stencil);
        }

        // Blend, and the lerp by coverage.
        destination.read(canvas.blocks, places, old);
        blended.copy_from_slice(old);
        self.custom.as_deref().unwrap_or(&stages).blend(draw.blend, source, stencilled.then_some(stencil), blended);
        stages.mix(draw.edge, surface_linear, blended, alphas, old);
        destination.write(old, alphas, draw.channels, places, canvas.blocks);
    }
}

fn sampler(image: &PlacedImage, level: Level) -> Sampler<'_> {
    Sampler::new(&image.texture, &image.to_image, image.sampling, Tiling::Pad).with_level(level)
}

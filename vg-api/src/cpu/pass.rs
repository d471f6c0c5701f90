//! One draw on one band: stages 5 to 8, on batches of blocks. [`super::draw`] calls them in order.
//!
//! Source-over and source have kernels that work in bytes, and everything else goes through floats. A gradient that is
//! too faint for bytes is blended source-over from fine pixels. Other blocks that turn out too faint go through floats,
//! in a batch of their own. Where a band has several planes, their paint and image are worked out once.

mod route;
mod scratch;

pub(super) use scratch::Scratch;

use crate::command::{CommandList, Draw, PlacedImage, PlacedPaint, Source};
use crate::{BlendMode, ImageMode, PixelFormat};
use route::{Bytes, Origin, Route};
use scratch::as_fine;
use vg_blend::{Blender, Canvas, Destination, Faintness, SolidColor};
use vg_block::band::{BandCoverage, Cursor, Interior, Interiors};
use vg_image::{Colors, Pixels, Sampler, Site};
use vg_paint::PaintSource;

pub(super) struct Pass<'a, 'band> {
    scratch: &'a mut Scratch,
    /// One for each plane. If there are several, their tiles hold sample masks.
    canvases: &'a mut [Canvas<'band>],
    draw: &'a Draw,
    /// The blocks of a layer source, or none if it is transparent here.
    layer: &'a [Pixels],
    list: &'a CommandList,
    /// That of the draw, and that of the batch at hand.
    own_route: Route,
    route: Route,
    progress: Progress<'band>,
    /// Whether the batch's source colours are in linear light.
    is_linear: bool,
}

/// How far the draw's coverage has been worked through.
enum Progress<'band> {
    /// The first batch is all of it, which the kernels for one colour take straight from the tiles.
    Whole {
        is_taken: bool,
    },
    /// The long covered runs come first. The batch is the one given here.
    Interiors(Interiors<'band>, Option<Interior>),
    Blocks(Cursor),
}

impl<'a, 'band> Pass<'a, 'band> {
    #[inline]
    pub(super) fn new(
        scratch: &'a mut Scratch,
        canvases: &'a mut [Canvas<'band>],
        draw: &'a Draw,
        layer: &'a [Pixels],
        list: &'a CommandList,
    ) -> Self {
        let route = Route::choose(draw, list, canvases[0].format, scratch);
        let progress = match (route, &*canvases) {
            (Route::Solid(_), _) => Progress::Whole { is_taken: false },
            // An interior has no list of places, which a mask and a layer would need.
            (Route::Bytes(Bytes { stores: false, .. }), [only])
                if only.coverage.mask.is_none() && !matches!(draw.source, Source::Layer(_)) =>
            {
                Progress::Interiors(only.coverage.interiors(), None)
            }
            _ => Progress::Blocks(Cursor::default()),
        };
        Self { scratch, canvases, draw, layer, list, own_route: route, route, progress, is_linear: false }
    }

    /// Stage 5: takes the next blocks that have coverage under the mask. Returns whether there were any.
    #[inline]
    pub(super) fn mask_next_batch(&mut self) -> bool {
        let Scratch { simd, batch, deferred, .. } = &mut *self.scratch;
        if deferred.count > 0 {
            batch.take_from(deferred);
            self.route = Route::Floats;
            return true;
        }
        self.route = self.own_route;
        if let Progress::Interiors(rest, current) = &mut self.progress {
            *current = rest.next();
            if let Some(interior) = *current {
                batch.set_sites(*simd, interior);
                return true;
            }
            self.progress = Progress::Blocks(Cursor::without_interiors());
        }
        match (&mut self.progress, &*self.canvases) {
            (Progress::Whole { is_taken }, _) => !std::mem::replace(is_taken, true),
            (Progress::Blocks(cursor), [only]) => only.coverage.gather(*simd, cursor, batch),
            // Each plane has a mask of its own, which is applied as it is blended.
            (Progress::Blocks(cursor), [first, ..]) => {
                BandCoverage { mask: None, ..first.coverage }.gather(*simd, cursor, batch)
            }
            _ => false,
        }
    }

    /// Stage 6: works out the paint, or reads the layer that stands for it.
    #[inline]
    pub(super) fn generate_paint(&mut self) {
        match self.route {
            Route::Solid(_) => {}
            Route::Bytes(Bytes { origin: Origin::Stages, .. }) => self.paint_in_bytes(),
            Route::Bytes(Bytes { origin: Origin::FineGradient, .. }) => self.paint_in_fine_pixels(),
            Route::Bytes(Bytes { origin: Origin::Texels, .. }) => self.copy_texels(),
            Route::Bytes(Bytes { origin: Origin::Word(word), .. }) => {
                self.scratch.bytes[0][..self.scratch.batch.count].fill(Pixels([word; _]));
            }
            Route::Floats => self.paint_in_floats(),
        }
    }

    /// Stage 7: samples the image, if the draw has one, and combines it with the paint.
    #[inline]
    pub(super) fn interpolate_image(&mut self) {
        let Source::Image(index) = self.draw.source else { return };
        let image = &self.list.images[index as usize];
        let sampler = image.sampler().with_simd(self.scratch.simd);
        match self.route {
            Route::Bytes(Bytes { origin: Origin::Stages, .. }) => self.image_in_bytes(image, &sampler),
            Route::Bytes(_) => {}
            _ => self.image_in_floats(image, &sampler),
        }
    }

    /// Stage 8, first step: applies the colour filter and a layer's opacity, and takes the source into the
    /// destination's colour space.
    #[inline]
    pub(super) fn transform_color(&mut self) {
        match self.route {
            Route::Solid(_) => {}
            Route::Bytes(bytes) => self.transform_bytes(bytes),
            Route::Floats => self.transform_floats(),
        }
    }

    /// Stage 8, second step: blends the source onto each plane, and mixes the result in by coverage.
    #[inline]
    pub(super) fn blend(&mut self) {
        if let Route::Solid(color) = self.route {
            return self.blend_color(color);
        }
        if let (Route::Bytes(route), &Progress::Interiors(_, Some(interior))) = (self.route, &self.progress) {
            return match route.origin {
                Origin::FineGradient => {
                    self.canvases[0].blend_fine_interior(interior, as_fine(&mut self.scratch.bytes))
                }
                _ => self.canvases[0].blend_interior(interior, &self.scratch.bytes[0]),
            };
        }
        if self.canvases.len() == 1 {
            return self.blend_batch(0);
        }
        let count = self.scratch.batch.count;
        self.scratch.sample_masks[..count].copy_from_slice(&self.scratch.batch.alphas[..count]);
        for plane in 0..self.canvases.len() {
            let Scratch { simd, batch, sample_masks, .. } = &mut *self.scratch;
            batch.select_sample(*simd, &sample_masks[..count], plane, self.canvases[plane].coverage.mask);
            self.blend_batch(plane);
        }
    }

    /// The paint of the draw, or that which its image is combined with.
    #[inline]
    fn placed_paint(&self) -> Option<&'a PlacedPaint> {
        match self.draw.source {
            Source::Paint(index) => Some(&self.list.paints[index as usize]),
            Source::Image(index) => {
                let image = &self.list.images[index as usize];
                (image.mode != ImageMode::Normal).then_some(&image.paint)
            }
            Source::Solid(_) | Source::Layer(_) => None,
        }
    }

    #[inline]
    fn is_stencil(&self) -> bool {
        matches!(self.draw.source, Source::Image(index) if self.list.images[index as usize].mode == ImageMode::Stencil)
    }

    #[inline]
    fn paint_in_bytes(&mut self) {
        let paint = self.placed_paint();
        let Scratch { simd, batch, bytes, .. } = &mut *self.scratch;
        let source = &mut bytes[0][..batch.count];
        if let Some(paint) = paint {
            paint.shader.source().shade_pixels(&paint.placement.with_simd(*simd), &batch.sites[..batch.count], source);
        } else if let Source::Layer(_) = self.draw.source {
            for (source, &place) in source.iter_mut().zip(&batch.places) {
                *source = self.layer.get(place as usize).copied().unwrap_or_default();
            }
        }
    }

    #[inline]
    fn image_in_bytes(&mut self, image: &PlacedImage, sampler: &Sampler<'_>) {
        let Scratch { standard, batch, bytes, .. } = &mut *self.scratch;
        let sites = &batch.sites[..batch.count];
        let [source, factors] = bytes.each_mut().map(|blocks| &mut blocks[..batch.count]);
        if image.mode == ImageMode::Normal {
            sampler.sample_pixels(sites, source);
        } else {
            // A stencil that takes this route is white, so it too only scales the paint.
            sampler.sample_pixels(sites, factors);
            standard.modulate(source, factors);
        }
    }

    fn paint_in_fine_pixels(&mut self) {
        let Scratch { simd, batch, bytes, .. } = &mut *self.scratch;
        let (gradient, placement) = route::gradient(self.draw.source, self.list).expect("the route was chosen for one");
        gradient.shade_fine(&placement.with_simd(*simd), &batch.sites[..batch.count], as_fine(bytes));
    }

    fn copy_texels(&mut self) {
        let Scratch { simd, batch, bytes, .. } = &mut *self.scratch;
        let (sampler, _) = route::sampler(self.draw.source, self.list).expect("the route was chosen for a texture");
        sampler.with_simd(*simd).sample_texels(&batch.sites[..batch.count], &mut bytes[0]);
    }

    #[inline]
    fn transform_bytes(&mut self, route: Bytes) {
        let Scratch { simd, standard, batch, bytes, .. } = &mut *self.scratch;
        let [source, factors] = bytes.each_mut().map(|blocks| &mut blocks[..batch.count]);
        if let Some(transform) = route.transform {
            transform.apply(*simd, source);
        }
        if let Source::Layer(opacity @ ..1.0) = self.draw.source {
            factors.fill(Pixels::grey(opacity));
            standard.modulate(source, factors);
        }
        if let Some(faintness) = route.defers {
            self.defer(faintness);
        }
    }

    /// Moves the blocks that are too faint for bytes out of the batch, and into the next.
    fn defer(&mut self, faintness: Faintness) {
        let Scratch { simd, batch, deferred, bytes, .. } = &mut *self.scratch;
        let source = &mut bytes[0];
        let mut faint = faintness.find(*simd, &source[..batch.count]);
        // From the last, so that a gap is always filled with a block that stays.
        while let Some(index) = faint.checked_ilog2().map(|index| index as usize) {
            faint ^= 1 << index;
            if let Progress::Interiors(_, Some(interior)) = self.progress {
                deferred.push((interior.place + index) as u32, batch.sites[index], [u8::MAX; _]);
                // An interior can have no gap, but a transparent source changes nothing.
                source[index] = Pixels::default();
            } else {
                deferred.push(batch.places[index], batch.sites[index], batch.alphas[index]);
                batch.swap_remove(index);
                source[index] = source[batch.count];
            }
        }
    }

    // Inlined, its work on a solid colour is hoisted above the test for one, which valgrind reports.
    #[inline(never)]
    fn paint_in_floats(&mut self) {
        let paint = self.placed_paint();
        let Scratch { simd, standard, batch, points, floats, .. } = &mut *self.scratch;
        let points = &mut points[..batch.count];
        let source = &mut floats[0][..batch.count];
        match self.draw.source {
            Source::Solid(color) => {
                source.fill(Colors::splat(color.encoded(vg_image::Encoding::SRGB_PRE)));
                self.is_linear = color.is_linear();
            }
            Source::Layer(_) => {
                match self.layer {
                    [] => source.fill(Colors::default()),
                    layer => Destination::new(*standard, PixelFormat::Sabgr8888Pre).read(layer, &batch.places, source),
                }
                self.is_linear = self.canvases[0].format.encoding().linear;
            }
            Source::Paint(_) | Source::Image(_) => Site::expand(*simd, &batch.sites, points),
        }
        if let Some(paint) = paint {
            paint.shader.source().shade(&paint.placement.with_simd(*simd), points, source);
            self.is_linear = paint.shader.source().is_linear();
        }
    }

    fn image_in_floats(&mut self, image: &PlacedImage, sampler: &Sampler<'_>) {
        let Scratch { standard, batch, points, floats, .. } = &mut *self.scratch;
        let points = &points[..batch.count];
        let [source, sampled, ..] = floats.each_mut().map(|colors| &mut colors[..batch.count]);
        sampler.sample(points, if image.mode == ImageMode::Normal { source } else { sampled });
        if image.mode == ImageMode::Multiply {
            standard.blend(BlendMode::Modulate, sampled, None, source);
        }
        // A stencil is applied after the colour transform, and the source stays in the paint's colour space.
        if image.mode != ImageMode::Stencil {
            self.is_linear = image.texture.format().encoding().linear;
        }
    }

    fn transform_floats(&mut self) {
        let is_stencil = self.is_stencil();
        let Scratch { standard, batch, floats, .. } = &mut *self.scratch;
        let [source, stencil, ..] = floats.each_mut().map(|colors| &mut colors[..batch.count]);
        if let Some(filter) = self.list.filter(self.draw.filter) {
            standard.filter(filter, self.is_linear, source);
        }
        if let Source::Layer(opacity) = self.draw.source {
            standard.fade(opacity, source);
        }
        let destination = Destination::new(*standard, self.canvases[0].format);
        destination.adapt(self.is_linear, source);
        if is_stencil {
            destination.grey(stencil);
            standard.stencil(source, stencil);
        }
    }

    #[inline]
    fn blend_color(&mut self, color: SolidColor) {
        let edges = &mut self.scratch.edges;
        if let [only] = self.canvases {
            return only.blend_color(self.draw.edge, color, edges);
        }
        for (plane, canvas) in self.canvases.iter_mut().enumerate() {
            canvas.blend_color_on_sample(plane, color, edges);
        }
    }

    #[inline]
    fn blend_batch(&mut self, plane: usize) {
        let is_stencil = self.is_stencil();
        let Scratch { standard, custom, batch, edges, bytes, floats, .. } = &mut *self.scratch;
        let canvas = &mut self.canvases[plane];
        match self.route {
            Route::Bytes(Bytes { stores: true, origin, .. }) => {
                return canvas.store_pixels(self.draw.edge, &bytes[0], origin != Origin::Stages, batch);
            }
            Route::Bytes(Bytes { origin: Origin::FineGradient, .. }) => {
                return canvas.blend_fine_pixels(self.draw.edge, as_fine(bytes), batch, edges);
            }
            Route::Bytes(_) => return canvas.blend_pixels(self.draw.edge, &bytes[0], batch, edges),
            Route::Solid(_) | Route::Floats => {}
        }
        let places = &batch.places[..batch.count];
        let coverage = &batch.alphas[..batch.count];
        let [source, stencil, old, blended] = floats.each_mut().map(|colors| &mut colors[..batch.count]);
        let destination = Destination::new(*standard, canvas.format);
        if self.draw.blend == BlendMode::Src && custom.is_none() && coverage.iter().all(|alpha| *alpha == [u8::MAX; _])
        {
            return destination.write(source, coverage, self.draw.channels, places, canvas.blocks);
        }

        destination.read(canvas.blocks, places, old);
        blended.copy_from_slice(old);
        custom.as_deref().unwrap_or(standard).blend(self.draw.blend, source, is_stencil.then_some(stencil), blended);
        standard.mix(self.draw.edge, canvas.format.encoding().linear, blended, coverage, old);
        destination.write(old, coverage, self.draw.channels, places, canvas.blocks);
    }
}

//! The loops that take a shape's tiles across a band of pixel blocks.

use crate::bytes::{Over, Solid, SolidColor, Target, replace};
use crate::{EdgeBlend, Edges};
use fearless_simd::{dispatch, prelude::*, u32x16};
use vg_block::band::{BandCoverage, Batch, Interior, place, sample_coverage};
use vg_block::{Alpha, Pixels, SimdLevel, simd::bytes::coverage_product};
use vg_image::{Color, PixelFormat};

const FULL: Alpha = [255; 16];

/// The blocks of one band, and the coverage of one draw on them.
#[derive(Debug)]
pub struct Canvas<'a> {
    /// The vector instructions to use.
    pub level: SimdLevel,
    /// By place.
    pub blocks: &'a mut [Pixels],
    /// What the blocks stand for.
    pub format: PixelFormat,
    /// Whether every pixel of the blocks is known to be opaque.
    pub opaque: bool,
    /// Where the draw is.
    pub coverage: BandCoverage<'a>,
}

/// Calls `$method` with the constants of [`Over`] that suit the canvas.
macro_rules! specialised {
    ($canvas:ident.$method:ident($edge:expr $(, $argument:expr)*)) => {{
        match ($canvas.is_straight(), $edge == EdgeBlend::Linear && !$canvas.format.encoding().linear) {
            (false, false) => dispatch!($canvas.level.level(), simd => $canvas.$method::<_, false, false>(simd, $($argument),*)),
            (false, true) => dispatch!($canvas.level.level(), simd => $canvas.$method::<_, false, true>(simd, $($argument),*)),
            (true, false) => dispatch!($canvas.level.level(), simd => $canvas.$method::<_, true, false>(simd, $($argument),*)),
            (true, true) => dispatch!($canvas.level.level(), simd => $canvas.$method::<_, true, true>(simd, $($argument),*)),
        }
    }};
}

impl Canvas<'_> {
    /// Source-over of a premultiplied block, in the canvas's colour space, on each block of `interior`.
    pub fn blend_interior(&mut self, interior: Interior, source: &[Pixels]) {
        let is_straight = self.is_straight();
        let blocks = self.blocks[interior.place..][..interior.count].iter_mut().zip(source);
        if is_straight {
            dispatch!(self.level.level(), simd => for (block, source) in blocks {
                Over::<true, false>::cover(block, source.load(simd));
            });
        } else {
            dispatch!(self.level.level(), simd => for (block, source) in blocks {
                Over::<false, false>::cover(block, source.load(simd));
            });
        }
    }

    /// Stores `color` in every pixel that has any coverage.
    pub fn clear(&mut self, color: Color) {
        let word = self.format.block_word(color);
        dispatch!(self.level.level(), simd => for tile in self.coverage.tiles {
            let (first, run) = self.blocks[place(tile, self.coverage.columns)..][..=usize::from(tile.run)].split_at_mut(1);
            replace(simd, &mut first[0], word, &tile.alpha);
            for block in run {
                match tile.fill {
                    [255, 255, 255, 255] => block.store(u32x16::splat(simd, word)),
                    _ => replace(simd, block, word, &tile.run_alpha()),
                }
            }
        });
    }

    /// Source-over of one colour.
    pub fn blend_color(&mut self, edge: EdgeBlend, color: SolidColor, edges: &mut Edges) {
        match self.coverage.mask {
            None => specialised!(self.color_on_tiles(edge, color, edges)),
            Some(mask) => specialised!(self.color_under_mask(edge, color, None, mask, edges)),
        }
    }

    /// The same for one sample, where the tiles hold sample masks. A sample is covered or not, so there are no edges.
    pub fn blend_color_on_sample(&mut self, sample: usize, color: SolidColor, edges: &mut Edges) {
        match (self.coverage.mask, self.is_straight()) {
            (Some(mask), _) => {
                specialised!(self.color_under_mask(EdgeBlend::Surface, color, Some(sample), mask, edges))
            }
            (None, false) => {
                dispatch!(self.level.level(), simd => self.color_on_sample::<_, false>(simd, sample, color))
            }
            (None, true) => dispatch!(self.level.level(), simd => self.color_on_sample::<_, true>(simd, sample, color)),
        }
    }

    /// Whether some pixel's colour may not be premultiplied.
    #[inline]
    fn is_straight(&self) -> bool {
        !self.format.encoding().premultiplied && !self.opaque
    }

    #[inline(always)]
    fn color_on_sample<S: Simd, const STRAIGHT: bool>(&mut self, simd: S, sample: usize, color: SolidColor) {
        let solid = Solid::<S, STRAIGHT, false>::new(simd, color);
        let in_all_rows = 0x0101_0101 << sample;
        for tile in self.coverage.tiles {
            let blocks = &mut self.blocks[place(tile, self.coverage.columns)..][..=usize::from(tile.run)];
            let (first, run) = blocks.split_at_mut(1);
            solid.cover_sample(&mut first[0], &tile.alpha, sample);
            if u32::from_ne_bytes(tile.fill) & in_all_rows == in_all_rows {
                solid.cover(run);
            } else {
                let masks = tile.run_alpha();
                for block in run {
                    solid.cover_sample(block, &masks, sample);
                }
            }
        }
    }

    #[inline(always)]
    fn color_on_tiles<S: Simd, const STRAIGHT: bool, const LIGHT: bool>(
        &mut self,
        simd: S,
        color: SolidColor,
        edges: &mut Edges,
    ) {
        let solid = Solid::<S, STRAIGHT, LIGHT>::new(simd, color);
        let mut target = Target { blocks: self.blocks, edges };
        for tile in self.coverage.tiles {
            let first = place(tile, self.coverage.columns);
            solid.touch(&mut target, first, &tile.alpha);
            let run = first + 1..first + 1 + usize::from(tile.run);
            if run.is_empty() {
                continue;
            }
            if tile.fill == [255; 4] {
                solid.cover(&mut target.blocks[run]);
            } else {
                let alpha = tile.run_alpha();
                for place in run {
                    solid.touch(&mut target, place, &alpha);
                }
            }
        }
        target.finish::<S, LIGHT>(simd);
    }

    #[inline(always)]
    fn color_under_mask<S: Simd, const STRAIGHT: bool, const LIGHT: bool>(
        &mut self,
        simd: S,
        color: SolidColor,
        sample: Option<usize>,
        mask: &[Alpha],
        edges: &mut Edges,
    ) {
        let solid = Solid::<S, STRAIGHT, LIGHT>::new(simd, color);
        let mut target = Target { blocks: self.blocks, edges };
        for tile in self.coverage.tiles {
            let first = place(tile, self.coverage.columns);
            let coverage = |values: Alpha| sample.map_or(values, |sample| sample_coverage(values, sample));
            let mut alpha = coverage(tile.alpha);
            let run_alpha = coverage(tile.run_alpha());
            for (place, mask) in (first..).zip(&mask[first..][..=usize::from(tile.run)]) {
                let product = if alpha == FULL { *mask } else { coverage_product(simd, &alpha, mask) };
                if product == FULL {
                    solid.cover(&mut target.blocks[place..=place]);
                } else if product != [0; 16] {
                    solid.touch(&mut target, place, &product);
                }
                alpha = run_alpha;
            }
        }
        target.finish::<S, LIGHT>(simd);
    }

    /// Source-over of a premultiplied block, in the canvas's colour space, on each block of `batch`.
    pub fn blend_pixels(&mut self, edge: EdgeBlend, source: &[Pixels], batch: &Batch, edges: &mut Edges) {
        specialised!(self.pixels_on_batch(edge, source, batch, edges));
    }

    #[inline(always)]
    fn pixels_on_batch<S: Simd, const STRAIGHT: bool, const LIGHT: bool>(
        &mut self,
        simd: S,
        source: &[Pixels],
        batch: &Batch,
        edges: &mut Edges,
    ) {
        let mut target = Target { blocks: self.blocks, edges };
        for ((source, &place), alpha) in source.iter().zip(&batch.places[..batch.count]).zip(&batch.alphas) {
            Over::<STRAIGHT, LIGHT>::pixels(&mut target, place as usize, source.load(simd), alpha);
        }
        target.finish::<S, LIGHT>(simd);
    }
}

//! The loops that take a draw's coverage across a band of blocks, calling the 8-bit kernels of [`crate::bytes`].
//!
//! Whatever holds for the whole draw is decided once, outside the loop: the SIMD level, straight alpha, and the space
//! in which edges are mixed. A colour needs no source pixels, so its loops walk the tiles themselves. Any other source
//! is shaded a [`Batch`] or an [`Interior`] at a time, and blended from there.

use crate::bytes::{Over, Solid, SolidColor, SourceBlock, Target, replace, source};
use crate::coverage::{EVERY_BYTE, FULL};
use crate::light::Edges;
use crate::mode::EdgeBlend;
use fearless_simd::{dispatch, prelude::*, u32x16};
use vg_block::band::{BandCoverage, Batch, Interior, place, sample_coverage};
use vg_block::{
    Alpha, LANES, Pixels, SimdLevel, Tile,
    simd::bytes::{coverage_product, unpremultiply},
    simd::fine::FinePixels,
};
use vg_image::{Color, PixelFormat};

/// The fill of a run that is wholly covered.
const FULL_RUN: [u8; 4] = [255; 4];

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

/// Calls `$method` with the constants `STRAIGHT` and `LIGHT` that suit the canvas.
macro_rules! specialised {
    ($canvas:ident.$method:ident($edge:expr $(, $argument:expr)*)) => {{
        let level = $canvas.level.level();
        match ($canvas.is_straight(), $canvas.mixes_in_light($edge)) {
            (false, false) => dispatch!(level, simd => $canvas.$method::<_, false, false>(simd, $($argument),*)),
            (false, true) => dispatch!(level, simd => $canvas.$method::<_, false, true>(simd, $($argument),*)),
            (true, false) => dispatch!(level, simd => $canvas.$method::<_, true, false>(simd, $($argument),*)),
            (true, true) => dispatch!(level, simd => $canvas.$method::<_, true, true>(simd, $($argument),*)),
        }
    }};
}

impl Canvas<'_> {
    /// Stores `color` in every pixel that has any coverage. The mask does not apply.
    pub fn clear(&mut self, color: Color) {
        let word = self.format.block_word(color);
        dispatch!(self.level.level(), simd => self.clear_tiles(simd, word));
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

    /// Source-over of a premultiplied block, in the canvas's colour space, on each block of `batch`.
    pub fn blend_pixels(&mut self, edge: EdgeBlend, source: &[Pixels], batch: &Batch, edges: &mut Edges) {
        specialised!(self.pixels_on_batch(edge, source, batch, edges));
    }

    /// The same on each block of `interior`. It is wholly covered, so there are no edges.
    pub fn blend_interior(&mut self, interior: Interior, source: &[Pixels]) {
        self.pixels_on_interior(interior, source);
    }

    /// As [`Self::blend_pixels`], for a source that has more digits.
    pub fn blend_fine_pixels(&mut self, edge: EdgeBlend, source: &[FinePixels], batch: &Batch, edges: &mut Edges) {
        specialised!(self.pixels_on_batch(edge, source, batch, edges));
    }

    /// As [`Self::blend_interior`], for such a source.
    pub fn blend_fine_interior(&mut self, interior: Interior, source: &[FinePixels]) {
        self.pixels_on_interior(interior, source);
    }

    fn pixels_on_interior(&mut self, interior: Interior, source: &[impl SourceBlock]) {
        debug_assert!(source.len() >= interior.count);
        let is_straight = self.is_straight();
        let blocks = self.blocks[interior.place..][..interior.count].iter_mut().zip(source);
        if is_straight {
            dispatch!(self.level.level(), simd => for (block, source) in blocks {
                Over::<true, false>::cover(simd, block, source);
            });
        } else {
            dispatch!(self.level.level(), simd => for (block, source) in blocks {
                Over::<false, false>::cover(simd, block, source);
            });
        }
    }

    /// Stores a source block on each block of `batch`, as the blend mode that ignores the destination does. The format
    /// must have alpha. The source is premultiplied, unless the format is straight and it `is_encoded` as that.
    pub fn store_pixels(&mut self, edge: EdgeBlend, source: &[Pixels], is_encoded: bool, batch: &Batch) {
        debug_assert!(self.format.has_alpha());
        self.opaque = false;
        specialised!(self.store_on_batch(edge, source, is_encoded, batch));
    }

    /// Copies the opaque pixels of `backdrop`, which is laid out as the blocks are, into every block that has a tile.
    pub fn copy_opaque(&mut self, backdrop: &[Pixels]) {
        dispatch!(self.level.level(), simd => for tile in self.coverage.tiles {
            let first = place(tile, self.coverage.columns);
            for (block, below) in self.blocks[first..].iter_mut().zip(&backdrop[first..][..=usize::from(tile.run)]) {
                let below = below.load(simd);
                block.store((below >> 24).simd_eq(255).select(below, u32x16::splat(simd, 0)));
            }
        });
    }

    /// Whether some pixel's colour may not be premultiplied.
    #[inline]
    fn is_straight(&self) -> bool {
        !self.format.encoding().premultiplied && !self.opaque
    }

    /// Whether edges must leave the blocks' own colour space to be mixed.
    #[inline]
    fn mixes_in_light(&self, edge: EdgeBlend) -> bool {
        edge == EdgeBlend::Linear && !self.format.encoding().linear
    }

    /// The block of `tile`, and those of its run.
    #[inline(always)]
    fn blocks_of(&mut self, tile: &Tile) -> (&mut Pixels, &mut [Pixels]) {
        let first = place(tile, self.coverage.columns);
        let (own, run) = self.blocks[first..][..=usize::from(tile.run)].split_at_mut(1);
        (&mut own[0], run)
    }

    #[inline(always)]
    fn clear_tiles<S: Simd>(&mut self, simd: S, word: u32) {
        for tile in self.coverage.tiles {
            let (first, run) = self.blocks_of(tile);
            replace(simd, first, word, &tile.alpha);
            for block in run {
                match tile.fill {
                    FULL_RUN => block.store(u32x16::splat(simd, word)),
                    _ => replace(simd, block, word, &tile.run_alpha()),
                }
            }
        }
    }

    #[inline(always)]
    fn color_on_sample<S: Simd, const STRAIGHT: bool>(&mut self, simd: S, sample: usize, color: SolidColor) {
        debug_assert!(sample < 8, "a sample mask is one byte");
        let solid = Solid::<S, STRAIGHT, false>::new(simd, color);
        let in_all_rows = EVERY_BYTE << sample;
        for tile in self.coverage.tiles {
            let (first, run) = self.blocks_of(tile);
            solid.cover_sample(first, &tile.alpha, sample);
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
            solid.blend(&mut target, first, &tile.alpha);
            let run = first + 1..first + 1 + usize::from(tile.run);
            if run.is_empty() {
                continue;
            }
            if tile.fill == FULL_RUN {
                solid.cover(&mut target.blocks[run]);
            } else {
                let alpha = tile.run_alpha();
                for place in run {
                    solid.blend(&mut target, place, &alpha);
                }
            }
        }
        target.finish::<S, LIGHT>(simd);
    }

    /// With a `sample`, the tiles hold sample masks.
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
                } else if product != [0; LANES] {
                    solid.blend(&mut target, place, &product);
                }
                alpha = run_alpha;
            }
        }
        target.finish::<S, LIGHT>(simd);
    }

    #[inline(always)]
    fn store_on_batch<S: Simd, const STRAIGHT: bool, const LIGHT: bool>(
        &mut self,
        simd: S,
        source: &[Pixels],
        is_encoded: bool,
        batch: &Batch,
    ) {
        for ((source, &place), alpha) in source.iter().zip(&batch.places[..batch.count]).zip(&batch.alphas) {
            let mut words = source.load(simd);
            if STRAIGHT && is_encoded {
                // Where there is no alpha, the general pipeline leaves no colour.
                words = (words >> 24).simd_eq(0).select(u32x16::splat(simd, 0), words);
            } else if STRAIGHT {
                words = unpremultiply(words);
            }
            source::store::<S, STRAIGHT, LIGHT>(&mut self.blocks[place as usize], words, alpha);
        }
    }

    #[inline(always)]
    fn pixels_on_batch<S: Simd, const STRAIGHT: bool, const LIGHT: bool>(
        &mut self,
        simd: S,
        source: &[impl SourceBlock],
        batch: &Batch,
        edges: &mut Edges,
    ) {
        let mut target = Target { blocks: self.blocks, edges };
        let places = &batch.places[..batch.count];
        for ((source, &place), alpha) in source.iter().zip(places).zip(&batch.alphas) {
            Over::<STRAIGHT, LIGHT>::blend(simd, &mut target, place as usize, source, alpha);
        }
        target.finish::<S, LIGHT>(simd);
    }
}

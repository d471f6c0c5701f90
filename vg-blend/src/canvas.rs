//! The loops that take a shape's tiles across a band of pixel blocks.

use crate::bytes::{Over, Solid, SolidColor, Target, coverage_product, replace};
use crate::{EdgeBlend, Edges};
use fearless_simd::{Level, dispatch, prelude::*, u8x16, u8x64, u32x8, u32x16};
use vg_geom::Tile;
use vg_image::{Color, PixelFormat, Pixels, Site};

/// Rows of 4×4 blocks in a band. At 1,024 pixels across, a band is 128 KiB.
pub const BAND_BLOCKS: usize = 8;

/// Blocks that go through the stages together. Their scratch stays in the first-level cache.
pub const BATCH: usize = 64;

/// Blocks of a run that are entered in a batch together.
const GROUP: usize = 8;

/// The coverage of one block.
pub type Alpha = [u8; 16];

const FULL: Alpha = [255; 16];

/// The blocks of one band, and the coverage of one draw on them.
#[derive(Debug)]
pub struct Canvas<'a> {
    /// The vector instructions to use.
    pub level: Level,
    /// Row by row.
    pub blocks: &'a mut [Pixels],
    /// Blocks from one row to the next.
    pub columns: usize,
    /// What the blocks stand for.
    pub format: PixelFormat,
    /// Whether every pixel of the blocks is known to be opaque.
    pub opaque: bool,
    /// All lie in the band.
    pub tiles: &'a [Tile],
    /// Laid out like the blocks, if the draw is masked.
    pub mask: Option<&'a [Alpha]>,
}

/// Where a tile's block lies among a band's.
#[inline(always)]
pub fn place(tile: &Tile, columns: usize) -> usize {
    usize::from(tile.y) % BAND_BLOCKS * columns + usize::from(tile.x)
}

/// Some blocks of a canvas that have coverage.
#[derive(Clone, Debug)]
pub struct Batch {
    /// How much of each array is in use: at most [`BATCH`].
    pub count: usize,
    /// Indices into the canvas's blocks.
    pub places: [u32; BATCH + GROUP],
    /// Where they lie on the surface.
    pub sites: [Site; BATCH + GROUP],
    /// Coverage, under the mask.
    pub alphas: [Alpha; BATCH + GROUP],
}

impl Default for Batch {
    fn default() -> Self {
        Self { count: 0, places: [0; _], sites: [Site::default(); _], alphas: [[0; 16]; _] }
    }
}

impl Batch {
    /// Takes the blocks of `interior`, but only their sites.
    pub fn set_sites(&mut self, level: Level, Interior { column, row, count, .. }: Interior) {
        self.count = count;
        let groups = self.sites.as_chunks_mut::<GROUP>().0.iter_mut().take(count.div_ceil(GROUP));
        dispatch!(level, simd => for (sites, column) in groups.zip((column..).step_by(GROUP)) {
            *sites = Site::new(column, row).onwards(simd);
        });
    }

    /// Sets the coverage to that of one sample, from the `masks` of all and under the surface's `mask`.
    pub fn select_sample(&mut self, level: Level, masks: &[Alpha], sample: usize, mask: Option<&[Alpha]>) {
        dispatch!(level, simd => for ((alpha, masks), &place) in self.alphas.iter_mut().zip(masks).zip(&self.places) {
            let own = sample_coverage(*masks, sample);
            *alpha = match mask {
                Some(mask) => coverage_product(simd, &own, &mask[place as usize]),
                None => own,
            };
        });
    }
}

/// Full coverage where a sample mask has the bit of `sample`, and none elsewhere.
#[inline(always)]
pub fn sample_coverage<const N: usize>(mut masks: [u8; N], sample: usize) -> [u8; N] {
    let bit = 1 << sample;
    for mask in &mut masks {
        *mask = if *mask & bit == bit { 255 } else { 0 };
    }
    masks
}

/// How far a canvas's tiles have been gathered.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    tile: usize,
    block: u16,
    skips_interiors: bool,
}

impl Cursor {
    /// A cursor that passes over the runs of [`Canvas::interiors`].
    pub fn without_interiors() -> Self {
        Self { skips_interiors: true, ..Self::default() }
    }
}

/// A run of blocks that are wholly covered.
#[derive(Clone, Copy, Debug)]
pub struct Interior {
    /// The first block's index among the canvas's.
    pub place: usize,
    /// Its column on the surface.
    pub column: i32,
    /// Its row.
    pub row: i32,
    /// At most [`BATCH`].
    pub count: usize,
}

/// Whether a tile's run is wholly covered, and so long that it is worth a batch of its own.
#[inline(always)]
fn has_interior(tile: &Tile) -> bool {
    tile.run >= 24 && tile.fill == [255; 4]
}

/// Calls `$method` with the constants of [`Over`] that suit the canvas.
macro_rules! specialised {
    ($canvas:ident.$method:ident($edge:expr $(, $argument:expr)*)) => {{
        match ($canvas.is_straight(), $edge == EdgeBlend::Linear && !$canvas.format.encoding().linear) {
            (false, false) => dispatch!($canvas.level, simd => $canvas.$method::<_, false, false>(simd, $($argument),*)),
            (false, true) => dispatch!($canvas.level, simd => $canvas.$method::<_, false, true>(simd, $($argument),*)),
            (true, false) => dispatch!($canvas.level, simd => $canvas.$method::<_, true, false>(simd, $($argument),*)),
            (true, true) => dispatch!($canvas.level, simd => $canvas.$method::<_, true, true>(simd, $($argument),*)),
        }
    }};
}

impl<'a> Canvas<'a> {
    /// The long runs of full coverage, mask aside. They need no list of places or coverage.
    pub fn interiors(&self) -> impl Iterator<Item = Interior> + use<'a> {
        let columns = self.columns;
        self.tiles.iter().filter(|tile| has_interior(tile)).flat_map(move |tile| {
            let end = usize::from(tile.run) + 1;
            (1..end).step_by(BATCH).map(move |first| Interior {
                place: place(tile, columns) + first,
                column: i32::from(tile.x) + first as i32,
                row: tile.y.into(),
                count: BATCH.min(end - first),
            })
        })
    }

    /// Source-over of a premultiplied block, in the canvas's colour space, on each block of `interior`.
    pub fn blend_interior(&mut self, interior: Interior, source: &[Pixels]) {
        let is_straight = self.is_straight();
        let blocks = self.blocks[interior.place..][..interior.count].iter_mut().zip(source);
        if is_straight {
            dispatch!(self.level, simd => for (block, source) in blocks {
                Over::<true, false>::cover(block, source.load(simd));
            });
        } else {
            dispatch!(self.level, simd => for (block, source) in blocks {
                Over::<false, false>::cover(block, source.load(simd));
            });
        }
    }

    /// Stores `color` in every pixel that has any coverage.
    pub fn clear(&mut self, color: Color) {
        let word = self.format.block_word(color);
        dispatch!(self.level, simd => for tile in self.tiles {
            let (first, run) = self.blocks[place(tile, self.columns)..][..=usize::from(tile.run)].split_at_mut(1);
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
        match self.mask {
            None => specialised!(self.color_on_tiles(edge, color, edges)),
            Some(mask) => specialised!(self.color_under_mask(edge, color, None, mask, edges)),
        }
    }

    /// The same for one sample, where the tiles hold sample masks. A sample is covered or not, so there are no edges.
    pub fn blend_color_on_sample(&mut self, sample: usize, color: SolidColor, edges: &mut Edges) {
        match (self.mask, self.is_straight()) {
            (Some(mask), _) => {
                specialised!(self.color_under_mask(EdgeBlend::Surface, color, Some(sample), mask, edges))
            }
            (None, false) => dispatch!(self.level, simd => self.color_on_sample::<_, false>(simd, sample, color)),
            (None, true) => dispatch!(self.level, simd => self.color_on_sample::<_, true>(simd, sample, color)),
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
        for tile in self.tiles {
            let blocks = &mut self.blocks[place(tile, self.columns)..][..=usize::from(tile.run)];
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
        for tile in self.tiles {
            let first = place(tile, self.columns);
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
        for tile in self.tiles {
            let first = place(tile, self.columns);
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

    /// Takes the next blocks that have any coverage under the mask. Returns whether there were any.
    pub fn gather(&self, cursor: &mut Cursor, batch: &mut Batch) -> bool {
        (batch.count, *cursor) = dispatch!(self.level, simd => self.gather_blocks(simd, *cursor, batch));
        batch.count > 0
    }

    #[inline(always)]
    fn gather_blocks<S: Simd>(&self, simd: S, mut cursor: Cursor, batch: &mut Batch) -> (usize, Cursor) {
        let mut count = 0;
        while count < BATCH
            && let Some(tile) = self.tiles.get(cursor.tile)
        {
            let (first, run_alpha) = (place(tile, self.columns), tile.run_alpha());
            let run = if cursor.skips_interiors && has_interior(tile) { 0 } else { tile.run };
            let blocks = (usize::from(run + 1 - cursor.block)).min(BATCH - count);
            let (column, row) = (i32::from(tile.x + cursor.block), i32::from(tile.y));
            let start = first + usize::from(cursor.block);
            let mut alpha = if cursor.block == 0 { tile.alpha } else { run_alpha };
            if let Some(mask) = self.mask {
                for (i, mask) in mask[start..][..blocks].iter().enumerate() {
                    alpha = coverage_product(simd, &alpha, mask);
                    (batch.places[count], batch.alphas[count]) = ((start + i) as u32, alpha);
                    batch.sites[count] = Site::new(column + i as i32, row);
                    count += usize::from(alpha != [0; 16]);
                    alpha = run_alpha;
                }
            } else {
                // Whole groups are written, which is quicker than to stop exactly. The excess is overwritten or unused.
                let run_alpha = u8x64::block_splat(u8x16::load_array_ref(simd, &run_alpha));
                for done in (0..blocks).step_by(GROUP) {
                    let slots = count + done..count + done + GROUP;
                    let places = u32x8::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + (start + done) as u32;
                    places.store_slice(&mut batch.places[slots.clone()]);
                    for half in batch.alphas[slots.clone()].as_flattened_mut().chunks_exact_mut(64) {
                        run_alpha.store_slice(half);
                    }
                    batch.sites[slots].copy_from_slice(&Site::new(column + done as i32, row).onwards(simd));
                }
                batch.alphas[count] = alpha;
                count += blocks;
            }
            cursor.block += blocks as u16;
            if cursor.block > run {
                cursor = Cursor { tile: cursor.tile + 1, block: 0, ..cursor };
            }
        }
        (count, cursor)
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

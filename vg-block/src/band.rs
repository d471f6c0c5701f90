//! A *band* is a strip across the surface that fits the cache. Its blocks lie row by row, and a block's index among
//! them is its *place*. The pixel stages work through a draw's coverage on a band one [`Batch`] at a time.

use crate::simd::bytes::coverage_product;
use crate::{Alpha, SimdLevel, Site, Tile};
use fearless_simd::{dispatch, prelude::*, u8x16, u8x64, u32x8};

/// Rows of blocks in a band. At 1,024 pixels across, a band is 128 KiB.
pub const BAND_BLOCKS: usize = 8;

/// Blocks that go through the stages together. Their scratch stays in the first-level cache.
pub const BATCH: usize = 64;

/// Blocks of a run that are entered in a batch together.
const GROUP: usize = 8;

/// The least run that is worth a batch of its own.
const LEAST_INTERIOR: u16 = 24;

/// The place of a tile's block, in a band of so many `columns`.
#[inline(always)]
pub fn place(tile: &Tile, columns: usize) -> usize {
    usize::from(tile.y) % BAND_BLOCKS * columns + usize::from(tile.x)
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

/// The coverage of one draw on one band.
#[derive(Clone, Copy, Debug)]
pub struct BandCoverage<'a> {
    /// All lie in the band.
    pub tiles: &'a [Tile],
    /// Blocks from one row to the next.
    pub columns: usize,
    /// By place, if the draw is masked.
    pub mask: Option<&'a [Alpha]>,
}

impl<'a> BandCoverage<'a> {
    /// The long runs of full coverage, mask aside. They need no list of places or coverage.
    #[inline]
    pub fn interiors(&self) -> Interiors<'a> {
        Interiors { tiles: self.tiles, columns: self.columns, done: 0 }
    }

    /// Takes the next blocks that have any coverage under the mask. Returns whether there were any.
    pub fn gather(&self, level: SimdLevel, cursor: &mut Cursor, batch: &mut Batch) -> bool {
        (batch.count, *cursor) = dispatch!(level.level(), simd => self.gather_blocks(simd, *cursor, batch));
        batch.count > 0
    }

    #[inline(always)]
    fn gather_blocks<S: Simd>(&self, simd: S, mut cursor: Cursor, batch: &mut Batch) -> (usize, Cursor) {
        let mut count = 0;
        while count < BATCH
            && let Some(tile) = self.tiles.get(cursor.tile)
        {
            let run = if cursor.skips_interiors && has_interior(tile) { 0 } else { tile.run };
            let stretch = Stretch {
                place: place(tile, self.columns) + usize::from(cursor.block),
                column: (tile.x + cursor.block).into(),
                row: tile.y.into(),
                count: usize::from(run + 1 - cursor.block).min(BATCH - count),
                first: if cursor.block == 0 { tile.alpha } else { tile.run_alpha() },
                rest: tile.run_alpha(),
            };
            count = match self.mask {
                Some(mask) => batch.enter_masked(simd, count, &stretch, mask),
                None => batch.enter(simd, count, &stretch),
            };
            cursor.block += stretch.count as u16;
            if cursor.block > run {
                cursor = Cursor { tile: cursor.tile + 1, block: 0, ..cursor };
            }
        }
        (count, cursor)
    }
}

/// How far a band's tiles have been gathered.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    tile: usize,
    block: u16,
    skips_interiors: bool,
}

impl Cursor {
    /// A cursor that passes over [`BandCoverage::interiors`].
    pub fn without_interiors() -> Self {
        Self { skips_interiors: true, ..Self::default() }
    }
}

/// A run of blocks that are wholly covered.
#[derive(Clone, Copy, Debug)]
pub struct Interior {
    /// That of the first block.
    pub place: usize,
    /// Its column on the surface.
    pub column: i32,
    /// Its row.
    pub row: i32,
    /// At most [`BATCH`].
    pub count: usize,
}

/// See [`BandCoverage::interiors`]. A run that is longer than a batch comes in several parts.
#[derive(Clone, Debug)]
pub struct Interiors<'a> {
    tiles: &'a [Tile],
    columns: usize,
    /// The blocks of the first tile's run that were given already.
    done: usize,
}

impl Iterator for Interiors<'_> {
    type Item = Interior;

    #[inline]
    fn next(&mut self) -> Option<Interior> {
        let mut tile = self.tiles.first()?;
        while !has_interior(tile) || self.done == usize::from(tile.run) {
            self.tiles = &self.tiles[1..];
            self.done = 0;
            tile = self.tiles.first()?;
        }
        let first = 1 + self.done;
        let count = BATCH.min(usize::from(tile.run) - self.done);
        self.done += count;
        let column = i32::from(tile.x) + first as i32;
        Some(Interior { place: place(tile, self.columns) + first, column, row: tile.y.into(), count })
    }
}

#[inline(always)]
fn has_interior(tile: &Tile) -> bool {
    tile.run >= LEAST_INTERIOR && tile.fill == [255; 4]
}

/// As much of a tile as fits a batch.
struct Stretch {
    place: usize,
    column: i32,
    row: i32,
    count: usize,
    /// The coverage of the first block, and of each of the others.
    first: Alpha,
    rest: Alpha,
}

/// Some blocks of a band that have coverage.
#[derive(Clone, Debug)]
pub struct Batch {
    /// How much of each array is in use: at most [`BATCH`].
    pub count: usize,
    /// Where they lie in the band.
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
    /// Appends one block.
    #[inline]
    pub fn push(&mut self, place: u32, site: Site, alpha: Alpha) {
        debug_assert!(self.count < BATCH);
        self.places[self.count] = place;
        self.sites[self.count] = site;
        self.alphas[self.count] = alpha;
        self.count += 1;
    }

    /// Replaces the blocks with those of `other`, which is left empty.
    pub fn take_from(&mut self, other: &mut Self) {
        self.count = 0;
        for slot in 0..core::mem::take(&mut other.count) {
            self.push(other.places[slot], other.sites[slot], other.alphas[slot]);
        }
    }

    /// Takes a block out, and puts the last in its slot.
    #[inline]
    pub fn swap_remove(&mut self, slot: usize) {
        self.count -= 1;
        self.places[slot] = self.places[self.count];
        self.sites[slot] = self.sites[self.count];
        self.alphas[slot] = self.alphas[self.count];
    }

    /// Takes the blocks of `interior`, but only their sites.
    pub fn set_sites(&mut self, level: SimdLevel, Interior { column, row, count, .. }: Interior) {
        self.count = count;
        let groups = self.sites.as_chunks_mut::<GROUP>().0.iter_mut().take(count.div_ceil(GROUP));
        dispatch!(level.level(), simd => for (sites, column) in groups.zip((column..).step_by(GROUP)) {
            *sites = Site::new(column, row).onwards(simd);
        });
    }

    /// Sets the coverage to that of one sample, from the `masks` of all and under the surface's `mask`.
    pub fn select_sample(&mut self, level: SimdLevel, masks: &[Alpha], sample: usize, mask: Option<&[Alpha]>) {
        let blocks = self.alphas.iter_mut().zip(masks).zip(&self.places);
        dispatch!(level.level(), simd => for ((alpha, masks), &place) in blocks {
            let own = sample_coverage(*masks, sample);
            *alpha = match mask {
                Some(mask) => coverage_product(simd, &own, &mask[place as usize]),
                None => own,
            };
        });
    }

    /// Enters a stretch from `slot` on, and returns the slot after it.
    #[inline(always)]
    fn enter<S: Simd>(&mut self, simd: S, slot: usize, stretch: &Stretch) -> usize {
        // Whole groups are written, which is quicker than to stop exactly. The excess is overwritten or unused.
        let four_alphas = u8x64::block_splat(u8x16::load_array_ref(simd, &stretch.rest));
        for done in (0..stretch.count).step_by(GROUP) {
            let slots = slot + done..slot + done + GROUP;
            let places = u32x8::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + (stretch.place + done) as u32;
            places.store_slice(&mut self.places[slots.clone()]);
            for four in self.alphas[slots.clone()].as_flattened_mut().chunks_exact_mut(64) {
                four_alphas.store_slice(four);
            }
            self.sites[slots].copy_from_slice(&Site::new(stretch.column + done as i32, stretch.row).onwards(simd));
        }
        self.alphas[slot] = stretch.first;
        slot + stretch.count
    }

    /// The same for the blocks that have any coverage under `mask`.
    #[inline(always)]
    fn enter_masked<S: Simd>(&mut self, simd: S, mut slot: usize, stretch: &Stretch, mask: &[Alpha]) -> usize {
        for (done, mask) in mask[stretch.place..][..stretch.count].iter().enumerate() {
            let alpha = coverage_product(simd, if done == 0 { &stretch.first } else { &stretch.rest }, mask);
            self.places[slot] = (stretch.place + done) as u32;
            self.sites[slot] = Site::new(stretch.column + done as i32, stretch.row);
            self.alphas[slot] = alpha;
            slot += usize::from(alpha != [0; 16]);
        }
        slot
    }
}

//! The geometry phase: from a command's geometry to tiles, cut by its scissor and sorted into bands.

use super::setup::Setup;
use super::slice::{self, Slice, Target};
use super::trace::{Shared, Tracer};
use crate::command::{Command, Geometry, PathGeometry};
use crate::error::Result;
use crate::{Coverage, Error, FillRule, Region, stages};
use std::sync::Arc;
use vg_block::band::BAND_BLOCKS;
use vg_geom::Outline;
use vg_raster::{Job, Part, RasterError, Rasterizer, Tile, Tiles};

const OUT_OF_MEMORY: Error = Error::Raster(RasterError::OutOfMemory);

/// One thread's stages, scratch and output. The alignment keeps two threads off one cache line.
#[repr(align(128))]
pub(super) struct GeometryWorker {
    pub(super) number: u16,
    pub(super) tracer: Tracer,
    rasterizer: AnyRasterizer,
    scissor: Scissor,
    pub(super) tiles: Tiles,
    pub(super) slices: Vec<Slice>,
    error: Option<Error>,
}

impl GeometryWorker {
    pub(super) fn new(number: usize, setup: &Setup) -> Self {
        let rasterizer = AnyRasterizer {
            own: Rasterizer::with_simd(setup.simd),
            custom: setup.options.stages.rasterizer.as_ref().map(|make| make()),
        };
        Self {
            number: number as u16,
            tracer: Tracer::new(setup),
            rasterizer,
            scissor: Scissor::default(),
            tiles: Tiles::new(),
            slices: Vec::new(),
            error: None,
        }
    }

    pub(super) fn clear(&mut self) {
        self.tiles.clear();
        self.slices.clear();
    }

    /// The first error since the last call.
    pub(super) fn take_result(&mut self) -> Result {
        self.error.take().map_or(Ok(()), Err)
    }

    #[cold]
    pub(super) fn fail(&mut self, error: Error) {
        self.error.get_or_insert(error);
    }

    /// Adds the slices of command number `index`.
    #[inline]
    pub(super) fn cover(&mut self, index: usize, shared: Shared<'_>) {
        let Shared { list, setup, .. } = shared;
        let command = &list.commands[index];
        let start = self.tiles.as_slice().len();
        match &command.geometry {
            Geometry::Path(path) => match self.tracer.trace(path, command.coverage, &mut self.rasterizer.own, shared) {
                Ok((outline, job)) => self.rasterizer.run(outline, &job, Part::WHOLE, setup, &mut self.tiles),
                Err(error) => self.fail(error),
            },
            Geometry::Rect(rect) => {
                let job = setup.job(FillRule::NonZero, command.coverage);
                match &setup.sample_pattern {
                    Some(samples) => self.tiles.push_rect_samples(*rect, &job, samples),
                    None => self.tiles.push_rect(*rect - setup.samples[0].offset, &job),
                }
            }
            Geometry::Mask(..) => return self.cover_with_mask(index, command, setup),
        }
        self.finish(index, command, start, Target::of(setup), setup);
    }

    /// An outline of the worker's own, for other threads to rasterize in parts.
    pub(super) fn trace(
        &mut self,
        path: &PathGeometry,
        coverage: Coverage,
        shared: Shared<'_>,
    ) -> Result<(Outline, Job)> {
        let (outline, job) = self.tracer.trace(path, coverage, &mut self.rasterizer.own, shared)?;
        let copy = outline.clone();
        if copy.overflowed() { Err(Error::TooManyPoints) } else { Ok((copy, job)) }
    }

    /// Adds the slices of one part of a command whose outline is traced already.
    pub(super) fn cover_part(&mut self, index: usize, (outline, job): &(Outline, Job), part: Part, shared: Shared<'_>) {
        let start = self.tiles.as_slice().len();
        self.rasterizer.run(outline, job, part, shared.setup, &mut self.tiles);
        self.finish(index, &shared.list.commands[index], start, Target::of(shared.setup), shared.setup);
    }

    /// Ready coverage has a byte for each sample, which no sample mask could hold.
    fn cover_with_mask(&mut self, index: usize, command: &Command, setup: &Setup) {
        let Geometry::Mask(layer, at) = &command.geometry else { return };
        let skipped = (command.bounds.min - *at).to_usize();
        for (plane, sample) in setup.samples.iter().enumerate() {
            let start = self.tiles.as_slice().len();
            let mask = layer.sample(sample.index);
            let rows = &mask.values()[skipped.y * mask.width() as usize + skipped.x..];
            if let Err(error) = self.tiles.push_rows(command.bounds, rows, mask.width() as isize) {
                self.fail(error.into());
            }
            self.finish(index, command, start, Target::Plane(plane as u8), setup);
        }
    }

    /// Scissors a command's tiles, which are those from `start` on, and sorts them into bands. A command that failed
    /// comes here too, with no tiles, since it may have to act where it has no coverage.
    #[inline(always)]
    fn finish(&mut self, index: usize, command: &Command, start: usize, target: Target, setup: &Setup) {
        let mut is_whole = !self.tiles.overflowed();
        if let Some(region) = &command.scissor {
            is_whole &= self.scissor.apply(region, &mut self.tiles, start, &mut self.rasterizer.own, setup);
        }
        if !is_whole {
            self.tiles.truncate(start);
            self.fail(OUT_OF_MEMORY);
        }
        self.sort_into_bands(index, command, start, target, setup);
    }

    #[inline(always)]
    fn sort_into_bands(&mut self, index: usize, command: &Command, start: usize, target: Target, setup: &Setup) {
        let bands = slice::bands(&command.bounds);
        if self.slices.try_reserve(bands.len()).is_err() {
            return self.fail(OUT_OF_MEMORY);
        }
        let tiles = self.tiles.as_slice();
        let solid = slice::solid(command, setup);
        let columns = slice::changed_columns(command);

        let mut start = start + count_below(&tiles[start..], bands.start);
        for band in bands {
            let end = start + count_below(&tiles[start..], band + 1);
            if start < end || command.acts_on_bounds() {
                self.slices.push(Slice {
                    command: index as u32,
                    band,
                    worker: self.number,
                    tiles: start as u32..end as u32,
                    target,
                    columns: columns.clone(),
                    occludes: slice::occludes(command, band.into(), setup),
                    solid,
                });
            }
            start = end;
        }
    }
}

/// How many of a shape's tiles lie below `band`.
#[inline]
fn count_below(tiles: &[Tile], band: u16) -> usize {
    let is_below = |tile: &Tile| usize::from(tile.y) < usize::from(band) * BAND_BLOCKS;
    match tiles {
        [first, ..] if !is_below(first) => 0,
        [.., last] if is_below(last) => tiles.len(),
        _ => tiles.partition_point(is_below),
    }
}

/// Stage 4, by the engine's own rasterizer or by the one that replaces it.
struct AnyRasterizer {
    own: Rasterizer,
    custom: Option<Box<dyn stages::Rasterizer>>,
}

impl AnyRasterizer {
    #[inline]
    fn run(&mut self, outline: &Outline, job: &Job, part: Part, setup: &Setup, out: &mut Tiles) {
        match (&mut self.custom, &setup.sample_pattern) {
            (Some(custom), _) => {
                let mut given = Tiles::new();
                custom.rasterize(outline, job, &mut given);
                out.extend_checked(&given, job);
            }
            (None, Some(samples)) => self.own.rasterize_samples(outline, job, samples, part, out),
            (None, None) => self.own.rasterize_part(outline, job, part, out),
        }
    }
}

/// The last scissor that was needed, and its coverage.
#[derive(Default)]
struct Scissor {
    region: Option<Arc<Region>>,
    coverage: Tiles,
    uncut: Tiles,
}

impl Scissor {
    /// Cuts the tiles from `start` on down to `region`, and tells whether there was memory for that. The scissor's
    /// coverage is all or nothing, so it cuts sample masks as it does coverage.
    fn apply(
        &mut self,
        region: &Arc<Region>,
        tiles: &mut Tiles,
        start: usize,
        rasterizer: &mut Rasterizer,
        setup: &Setup,
    ) -> bool {
        if self.coverage.overflowed() || self.region.as_ref().is_none_or(|last| !Arc::ptr_eq(last, region)) {
            self.region = Some(region.clone());
            self.coverage.clear();
            let job = setup.job(FillRule::NonZero, Coverage::PixelCenter);
            rasterizer.rasterize_region(region, job.width, job.height, &mut self.coverage);
        }
        self.uncut.clear();
        self.uncut.extend(&tiles.as_slice()[start..]);
        tiles.truncate(start);
        tiles.push_product(self.uncut.as_slice(), self.coverage.as_slice());
        !(self.coverage.overflowed() || self.uncut.overflowed() || tiles.overflowed())
    }
}

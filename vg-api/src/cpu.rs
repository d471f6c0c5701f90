//! The CPU executor. A list runs in two phases:
//!
//! 1. [`geometry`], in parallel over draws: stroke, transform, flatten, rasterize and scissor, giving tiles.
//! 2. [`band`], in parallel over bands of rows that fit the cache: mask, paint, image and blend, in draw order.
//!
//! Nothing that decides a pixel depends on which thread did what.

mod band;
mod cache;
mod geometry;
mod shade;
mod threads;

use crate::command::CommandList;
use crate::error::Result;
use crate::executor::{Executor, Sample};
use crate::{Image, ImageMut, ImageRef, Options, PixelFormat, PixelRect, SimdLevel};
use band::{Band, BandWorker, Item};
use cache::OutlineCache;
use geometry::GeometryWorker;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use threads::Threads;
use vg_blend::BAND_BLOCKS;

/// The tiles after which the geometry phase stops and lets the pixels catch up: 14 MiB of them.
const MOST_TILES: usize = 500_000;

/// Work, in units of about 10 ns, below which waking other threads costs more than it saves.
const WORTH_THREADS: usize = 20_000;

pub(crate) enum Surface<'a> {
    Owned(Image),
    Borrowed(ImageMut<'a>),
}

impl Surface<'_> {
    fn pixels(&mut self) -> ImageMut<'_> {
        match self {
            Self::Owned(image) => image.view_mut(),
            Self::Borrowed(image) => image.view_mut(),
        }
    }
}

/// What stays the same for every list.
struct Setup {
    bounds: PixelRect,
    format: PixelFormat,
    sample: Sample,
    simd: SimdLevel,
    options: Options,
}

impl Setup {
    /// Blocks across the surface.
    fn columns(&self) -> usize {
        (self.bounds.width() as usize).div_ceil(4)
    }
}

pub(crate) struct CpuExecutor<'a> {
    surface: Surface<'a>,
    setup: Setup,
    threads: Threads,
    cache: OutlineCache,
    /// One of each for every thread that has had work.
    geometry_workers: Vec<GeometryWorker>,
    band_workers: Vec<BandWorker>,
    bands: Vec<Band>,
    /// Runs of commands that are handed out to threads whole.
    chunks: Vec<Range<usize>>,
}

impl<'a> CpuExecutor<'a> {
    pub(crate) fn new(mut surface: Surface<'a>, sample: Sample, options: &Options) -> Result<Self> {
        let (bounds, format) = (surface.pixels().bounds(), surface.pixels().format());
        let simd = options.simd.unwrap_or_else(|| SimdLevel::available()[0]);
        Ok(Self {
            surface,
            setup: Setup { bounds, format, sample, simd, options: options.clone() },
            threads: Threads::new(options.threads)?,
            cache: OutlineCache::default(),
            geometry_workers: Vec::new(),
            band_workers: Vec::new(),
            bands: (0..(bounds.height() as usize).div_ceil(4 * BAND_BLOCKS)).map(|_| Band::default()).collect(),
            chunks: Vec::new(),
        })
    }

    /// Cuts the list into chunks of about 25 µs, and returns the whole cost.
    fn plan(&mut self, list: &CommandList) -> usize {
        self.chunks.clear();
        let (mut start, mut cost, mut total) = (0, 0, 0);
        for (index, command) in list.commands.iter().enumerate() {
            cost += geometry::cost(command);
            if cost > 2_500 || index + 1 == list.commands.len() {
                self.chunks.push(start..index + 1);
                (start, total, cost) = (index + 1, total + cost, 0);
            }
        }
        total
    }

    /// Turns chunks from `first` on into tiles until there are enough, and gives the bands their work.
    /// Returns the next chunk and the cost of the pixel phase.
    fn make_tiles(&mut self, list: &CommandList, first: usize, cost: usize, result: &mut Result) -> (usize, usize) {
        let count = self.threads.useful(cost / WORTH_THREADS);
        while self.geometry_workers.len() < count {
            self.geometry_workers.push(GeometryWorker::new(&self.setup));
        }
        let (workers, next, made) = (&mut self.geometry_workers[..count], AtomicUsize::new(first), AtomicUsize::new(0));
        self.threads.each(workers, |worker| {
            worker.reset(self.cache.room() / count);
            while made.load(Relaxed) <= MOST_TILES {
                let index = next.fetch_add(1, Relaxed);
                let Some(chunk) = self.chunks.get(index) else { break };
                made.fetch_add(worker.run(index, chunk.clone(), list, &self.cache, &self.setup), Relaxed);
            }
        });

        // Threads may overshoot the budget by a few chunks. Those are dropped, so that the cut does not depend on them.
        self.bands.iter_mut().for_each(|band| band.items.clear());
        let (mut index, mut tiles, mut cost) = (first, 0, 0);
        while tiles <= MOST_TILES
            && let Some((owner, worker)) = workers.iter_mut().enumerate().find(|(_, worker)| worker.has_next(index))
        {
            let (done, slices) = worker.take_next();
            for slice in slices {
                self.bands[usize::from(slice.band)].items.push(Item { owner: owner as u16, slice: *slice });
            }
            (index, tiles, cost) = (index + 1, tiles + done.tiles, cost + done.pixel_cost);
            *result = std::mem::replace(result, Ok(())).and(done.result.clone());
        }
        workers.iter_mut().for_each(|worker| self.cache.absorb(&mut worker.findings));
        (index, cost)
    }

    fn make_pixels(&mut self, list: &CommandList, cost: usize) -> Result {
        let busy = self.bands.iter().filter(|band| !band.items.is_empty()).count();
        let count = self.threads.useful(busy.min(cost / WORTH_THREADS));
        while self.band_workers.len() < count {
            self.band_workers.push(BandWorker::new(&self.setup)?);
        }
        let rows = self.surface.pixels().bands(4 * BAND_BLOCKS as u32);
        let queue = std::sync::Mutex::new(
            self.bands.iter_mut().zip(rows).enumerate().filter(|(_, (band, _))| !band.items.is_empty()),
        );
        let tiles: Vec<_> = self.geometry_workers.iter().map(|worker| worker.tiles.as_slice()).collect();
        let next = || queue.lock().ok()?.next();
        self.threads.each(&mut self.band_workers[..count], |worker| {
            while let Some((index, (band, pixels))) = next() {
                worker.run(index, band, pixels, list, &tiles, &self.setup);
            }
        });
        self.band_workers.iter_mut().map(BandWorker::take_result).fold(Ok(()), Result::and)
    }
}

impl Executor for CpuExecutor<'_> {
    fn run(&mut self, list: &CommandList) -> Result {
        let (geometry_cost, mut next, mut result) = (self.plan(list), 0, Ok(()));
        while next < self.chunks.len() {
            let pixel_cost;
            (next, pixel_cost) = self.make_tiles(list, next, geometry_cost, &mut result);
            result = result.and(self.make_pixels(list, pixel_cost));
        }
        if !list.is_full() {
            self.cache.end_frame();
        }
        result
    }

    fn read(&mut self, area: PixelRect, mut out: ImageMut<'_>) -> Result {
        self.surface.pixels().crop(area).into_iter().for_each(|part| out.copy_from(part.view()));
        Ok(())
    }

    fn write(&mut self, area: PixelRect, source: ImageRef<'_>) -> Result {
        self.surface.pixels().crop(area).into_iter().for_each(|mut part| part.copy_from(source));
        Ok(())
    }

    fn read_mask(&mut self, area: PixelRect, out: &mut [u8]) -> Result {
        for (y, row) in area.y_range().zip(out.chunks_mut(area.width() as usize)) {
            self.bands[y as usize / (4 * BAND_BLOCKS)].read_mask(
                area.min.x as usize,
                y as usize,
                self.setup.columns(),
                row,
            );
        }
        Ok(())
    }

    fn is_borrowed(&self) -> bool {
        matches!(self.surface, Surface::Borrowed(_))
    }

    fn name(&self) -> String {
        let threads = self.threads.useful(usize::MAX);
        format!("CPU, {}, {threads} thread{}", self.setup.simd.name(), if threads == 1 { "" } else { "s" })
    }
}

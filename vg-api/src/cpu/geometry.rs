//! Stages 1 to 5: from a command's geometry to tiles, sorted into bands.

use super::cache::{Findings, Key, OutlineCache};
use super::{BAND_BLOCKS, Setup};
use crate::command::{Action, Command, CommandList, Draw, Geometry, PathGeometry, Source};
use crate::error::Result;
use crate::stages::{Flattener, Rasterizer, StandardFlattener, Stroker};
use crate::{BlendMode, Coverage, Error, FillRule, Mask, Rect, Region, Stroke, options::tolerance, pixel_rect};
use std::{ops::Range, sync::Arc};
use vg_geom::{LineSink, Outline, View, kurbo::Affine, largest_scale};
use vg_raster::{Job, Overlaps, Tile, Tiles, Untangler};

/// The tiles that one command has in one band.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slice {
    pub(super) command: u32,
    pub(super) band: u16,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// The outcome of one chunk of commands.
pub(super) struct Done {
    chunk: usize,
    slices: Range<usize>,
    pub(super) tiles: usize,
    pub(super) pixel_cost: usize,
    pub(super) result: Result,
}

/// Roughly what a command's geometry costs, in units of 10 ns.
#[inline]
pub(super) fn cost(command: &Command) -> usize {
    let (width, height) = (command.bounds.width() as usize, command.bounds.height() as usize);
    match &command.geometry {
        Geometry::Rect(_) => 8 + height / 8,
        Geometry::Path(path) => {
            20 + (width + height) / 2 + path.shape.segments() * if path.stroke.is_some() { 16 } else { 4 }
        }
        Geometry::Mask(..) => width * height / 16,
    }
}

/// The same for its pixels.
#[inline]
fn shading_cost(command: &Command) -> usize {
    let weight = match command.action {
        Action::Draw(Draw { source: Source::Solid(_), blend: BlendMode::SrcOver, .. }) => 1,
        Action::Draw(_) => 8,
        Action::Clear(_) | Action::Mask(_) => 1,
    };
    command.bounds.area() as usize / 64 * weight + 4
}

/// Everything that turns a path into coverage.
struct PathStages {
    flattener: Box<dyn Flattener>,
    stroker: Box<dyn Stroker>,
    rasterizer: Box<dyn Rasterizer>,
    untangler: Untangler,
    outline: Outline,
    untangled: Outline,
}

/// One thread's stages, scratch and output. The alignment keeps two threads off one cache line.
#[repr(align(128))]
pub(super) struct GeometryWorker {
    stages: PathStages,
    pub(super) findings: Findings,
    pub(super) tiles: Tiles,
    unclipped: Tiles,
    /// The last scissor that was needed, and its coverage.
    scissor: (Option<Arc<Region>>, Tiles, vg_raster::Rasterizer),
    slices: Vec<Slice>,
    done: Vec<Done>,
    taken: usize,
}

impl GeometryWorker {
    pub(super) fn new(setup: &Setup) -> Self {
        let (custom, rasterizer) = (&setup.options.stages, vg_raster::Rasterizer::with_level(setup.simd.level));
        let stages = PathStages {
            flattener: custom.flattener.as_ref().map_or_else(|| Box::new(StandardFlattener) as _, |make| make()),
            stroker: custom.stroker.as_ref().map_or_else(|| Box::new(vg_stroke::Stroker::new()) as _, |make| make()),
            rasterizer: custom.rasterizer.as_ref().map_or_else(|| Box::new(rasterizer.clone()) as _, |make| make()),
            untangler: Untangler::default(),
            outline: Outline::new(),
            untangled: Outline::new(),
        };
        let (findings, tiles, unclipped, slices, done) = Default::default();
        Self { stages, findings, tiles, unclipped, scissor: (None, Tiles::new(), rasterizer), slices, done, taken: 0 }
    }

    pub(super) fn reset(&mut self, cache_room: usize) {
        self.findings.allow(cache_room);
        self.tiles.clear();
        self.slices.clear();
        self.done.clear();
        self.taken = 0;
    }

    pub(super) fn has_next(&self, chunk: usize) -> bool {
        self.done.get(self.taken).is_some_and(|done| done.chunk == chunk)
    }

    pub(super) fn take_next(&mut self) -> (&Done, &[Slice]) {
        self.taken += 1;
        let done = &self.done[self.taken - 1];
        (done, &self.slices[done.slices.clone()])
    }

    /// Works through a chunk of commands and returns how many tiles that made.
    pub(super) fn run(
        &mut self,
        chunk: usize,
        commands: Range<usize>,
        list: &CommandList,
        cache: &OutlineCache,
        setup: &Setup,
    ) -> usize {
        let (first_tile, first_slice) = (self.tiles.as_slice().len(), self.slices.len());
        let (mut result, mut pixel_cost) = (Ok(()), 0);
        for (index, command) in commands.clone().zip(&list.commands[commands]) {
            let start = self.tiles.as_slice().len();
            if let Err(error) = self.cover(command, list, cache, setup) {
                result = result.and(Err(error));
            }
            self.sort_into_bands(index as u32, command, start);
            pixel_cost += shading_cost(command);
        }
        let (tiles, slices) = (self.tiles.as_slice().len() - first_tile, first_slice..self.slices.len());
        // A slice weighs about as much as a tile.
        let weight = tiles + slices.len();
        self.done.push(Done { chunk, slices, tiles: weight, pixel_cost: pixel_cost + tiles / 2, result });
        weight
    }

    #[inline]
    fn cover(&mut self, command: &Command, list: &CommandList, cache: &OutlineCache, setup: &Setup) -> Result {
        let size = setup.bounds.size().to_u32();
        let job = Job::new(size.width, size.height, FillRule::NonZero, command.coverage);
        self.unclipped.clear();
        let out = if command.scissor.is_some() { &mut self.unclipped } else { &mut self.tiles };
        match &command.geometry {
            Geometry::Rect(rect) => out.push_rect(*rect - setup.sample.offset, &job),
            Geometry::Path(path) => {
                let stroke = path.stroke.map(|index| &list.strokes[index as usize]);
                self.stages.cover(path, stroke, job, (cache, &mut self.findings), setup, out)?;
            }
            Geometry::Mask(layer, at) => {
                let (mask, area) = (layer.sample(setup.sample.index), command.bounds);
                let skip = area.min - *at;
                out.push_rows(
                    area,
                    &mask.values()[skip.y as usize * mask.width() as usize + skip.x as usize..],
                    mask.width() as isize,
                )?;
            }
        }
        if let Some(region) = &command.scissor {
            let (last, tiles, rasterizer) = &mut self.scissor;
            if last.as_ref().is_none_or(|last| !Arc::ptr_eq(last, region)) {
                *last = Some(region.clone());
                tiles.clear();
                rasterizer.rasterize_region(region, size.width, size.height, tiles);
            }
            self.tiles.push_product(self.unclipped.as_slice(), tiles.as_slice());
        }
        Ok(())
    }

    #[inline]
    fn sort_into_bands(&mut self, index: u32, command: &Command, mut start: usize) {
        let tiles = self.tiles.as_slice();
        let band_of = |row: i32| (row as usize / (4 * BAND_BLOCKS)) as u16;
        let bands = band_of(command.bounds.min.y)..band_of(command.bounds.max.y - 1) + 1;
        let below = |tiles: &[Tile], band: u16| {
            let is_below = |tile: &Tile| usize::from(tile.y) < usize::from(band) * BAND_BLOCKS;
            match tiles {
                [first, ..] if !is_below(first) => 0,
                [.., last] if is_below(last) => tiles.len(),
                _ => tiles.partition_point(is_below),
            }
        };
        start += below(&tiles[start..], bands.start);
        for band in bands {
            let end = start + below(&tiles[start..], band + 1);
            if start < end || command.acts_on_bounds() {
                self.slices.push(Slice { command: index, band, start: start as u32, end: end as u32 });
            }
            start = end;
        }
    }
}

/// The largest side, in pixels, of a shape that is flattened in a space of its own. Single precision then holds a
/// five-thousandth of a pixel.
const LARGEST_LOCAL: f64 = 4096.0;

impl PathStages {
    fn cover(
        &mut self,
        path: &PathGeometry,
        stroke: Option<&Stroke>,
        mut job: Job,
        (cache, findings): (&OutlineCache, &mut Findings),
        setup: &Setup,
        out: &mut Tiles,
    ) -> Result {
        job.rule = path.rule;
        let mut view = View::new(tolerance(job.coverage));
        let Some((level, to_local, to_surface)) = local_space(path, stroke, &job, setup) else {
            view.transform = path.transform.then_translate(-setup.sample.offset);
            self.trace(path, stroke, &view.with_clip(Rect::new(0.0, 0.0, job.width.into(), job.height.into())))?;
            if setup.options.stages.rasterizer.is_some() {
                return self.rasterize_untrusted(&job, out);
            }
            self.rasterizer.rasterize(&self.outline, &job, out);
            return Ok(());
        };
        (view.transform, job.transform) = (to_local, to_surface);
        let key = Key::new(path.shape.id(), stroke, level, job.rule, job.coverage);
        let worth_keeping = path.retained && !setup.options.plain;
        if worth_keeping && let Some(entry) = cache.get(&key, stroke) {
            job.coverage = entry.coverage;
            self.rasterizer.rasterize(&entry.outline, &job, out);
            return Ok(());
        }
        self.trace(path, stroke, &view)?;
        let mut outline = &self.outline;
        if job.coverage == Coverage::TrueArea {
            match self.untangler.untangle(&self.outline, job.rule, &mut self.untangled) {
                Overlaps::None => job.coverage = Coverage::SignedArea,
                Overlaps::Removed => (outline, job.coverage) = (&self.untangled, Coverage::SignedArea),
                Overlaps::TooMany => job.coverage = Coverage::Supersampled,
            }
        }
        self.rasterizer.rasterize(outline, &job, out);
        if worth_keeping {
            findings.offer(key, outline, job.coverage, stroke);
        }
        Ok(())
    }

    /// Strokes or flattens the path into `self.outline`.
    fn trace(&mut self, path: &PathGeometry, stroke: Option<&Stroke>, view: &View) -> Result {
        self.outline.clear();
        match stroke {
            Some(stroke) => self.stroker.stroke(path.shape.path(), stroke, view, &mut self.outline)?,
            None => self.flattener.flatten(path.shape.path(), view, &mut self.outline),
        }
        self.outline.close();
        if self.outline.overflowed() { Err(Error::TooManyPoints) } else { Ok(()) }
    }

    /// Runs a custom rasterizer, whose tiles may be out of order or off the surface.
    fn rasterize_untrusted(&mut self, job: &Job, out: &mut Tiles) -> Result {
        let mut own = Tiles::new();
        self.rasterizer.rasterize(&self.outline, job, &mut own);
        let (tiles, end) = (own.as_slice(), |tile: &Tile| u32::from(tile.x) + u32::from(tile.run));
        let ordered = tiles.is_sorted_by(|a, b| (a.y, end(a)) < (b.y, b.x.into()));
        if ordered && tiles.iter().all(|tile| end(tile) * 4 < job.width) {
            out.extend(tiles);
        } else {
            let mut dense = Mask::new(job.width, job.height, 0)?;
            own.write_rows(dense.values_mut(), job.width as usize, job.width as isize)?;
            out.push_rows(pixel_rect(0, 0, job.width as i32, job.height as i32), dense.values(), job.width as isize)?;
        }
        Ok(())
    }
}

/// The level of the shape's own space, the way there and the way on to the surface; see [`super::cache`].
///
/// `None` if it must be flattened in the surface's: because shared edges must round alike, because a custom stage
/// expects it, or because it is so large that only the part in view should cost time.
#[inline]
fn local_space(
    path: &PathGeometry,
    stroke: Option<&Stroke>,
    job: &Job,
    setup: &Setup,
) -> Option<(i16, Affine, Affine)> {
    if job.coverage == Coverage::PixelCenter || setup.options.stages.changes_geometry() {
        return None;
    }
    // The margin keeps a pure rotation, whose scale rounds to either side of 1, on one level.
    let square = largest_scale(&path.transform).powi(2) * (1.0 - 1e-5);
    let level = (square.to_bits() >> 52) as i16 - 1022;
    let scale = f64::from_bits(((level + 1023) as u64) << 52).sqrt();
    let hull = path.shape.hull().ok()??;
    let side = (hull.size().max_side() + 2.0 * stroke.map_or(0.0, Stroke::reach)) * scale;
    if !(side <= LARGEST_LOCAL.min(4.0 * f64::from(job.width.max(job.height))) && square.is_normal()) {
        return None;
    }
    let (center, [a, b, c, d, ..], shrink) = (hull.center(), path.transform.as_coeffs(), 1.0 / scale);
    let landed = path.transform * center;
    let to_local = Affine::new([scale, 0.0, 0.0, scale, -center.x * scale, -center.y * scale]);
    Some((level, to_local, Affine::new([a * shrink, b * shrink, c * shrink, d * shrink, landed.x, landed.y])))
}

//! Stages 4 and 5: from geometry to tiles, cut down by the scissor.

use super::output::Output;
use super::task::Task;
use crate::cpu::{setup::Setup, slice::Target};
use crate::{Coverage, FillRule, MaskLayer, PixelPoint, Rect, Region, stages};
use std::sync::Arc;
use vg_geom::Outline;
use vg_raster::{Job, RasterError, Tiles};

/// The engine's own rasterizer, the one that may replace it, and the coverage of the scissor.
pub(in crate::cpu) struct Rasterizer {
    own: vg_raster::Rasterizer,
    custom: Option<Box<dyn stages::Rasterizer>>,
    /// The last scissor that was needed, and its coverage.
    region: Option<Arc<Region>>,
    region_tiles: Tiles,
    /// A copy of the tiles that are being cut.
    uncut: Tiles,
}

impl Rasterizer {
    pub(super) fn new(setup: &Setup) -> Self {
        Self {
            own: vg_raster::Rasterizer::with_simd(setup.simd),
            custom: setup.options.stages.rasterizer.as_ref().map(|make| make()),
            region: None,
            region_tiles: Tiles::new(),
            uncut: Tiles::new(),
        }
    }

    #[inline]
    pub(in crate::cpu) fn rasterize(&mut self, outline: &Outline, job: &Job, task: &Task<'_>, output: &mut Output) {
        let setup = task.shared.setup;
        output.add(Target::of(setup), |tiles| match (&mut self.custom, &setup.sample_pattern) {
            (Some(custom), _) => {
                let mut given = Tiles::new();
                custom.rasterize(outline, job, &mut given);
                tiles.extend_checked(&given, job);
            }
            (None, Some(samples)) => self.own.rasterize_samples(outline, job, samples, task.part, tiles),
            (None, None) => self.own.rasterize_part(outline, job, task.part, tiles),
        });
    }

    /// Takes a rectangle that is in pixels already.
    #[inline]
    pub(in crate::cpu) fn rasterize_rect(&self, rect: Rect, task: &Task<'_>, output: &mut Output) {
        let setup = task.shared.setup;
        let job = setup.job(FillRule::NonZero, task.command.coverage);
        output.add(Target::of(setup), |tiles| match &setup.sample_pattern {
            Some(samples) => tiles.push_rect_samples(rect, &job, samples),
            None => tiles.push_rect(rect - setup.samples[0].offset, &job),
        });
    }

    /// Takes ready coverage whose lower left corner lies `at` a pixel. It has a byte for each sample, which no sample
    /// mask could hold, so each plane gets tiles of its own.
    pub(in crate::cpu) fn copy_coverage(
        &self,
        layer: &MaskLayer,
        at: PixelPoint,
        task: &Task<'_>,
        output: &mut Output,
    ) {
        let bounds = task.command.bounds;
        let skipped = (bounds.min - at).to_usize();
        for (plane, sample) in task.shared.setup.samples.iter().enumerate() {
            let mask = layer.sample(sample.index);
            let rows = &mask.values()[skipped.y * mask.width() as usize + skipped.x..];
            output.add(Target::Plane(plane as u8), |tiles| {
                let pushed = tiles.push_rows(bounds, rows, mask.width() as isize);
                debug_assert!(pushed.is_ok() || tiles.overflowed(), "the command's bounds lie within the mask");
            });
        }
    }

    /// Cuts the task's tiles down to its scissor, if it has one.
    #[inline]
    pub(in crate::cpu) fn scissor(&mut self, task: &Task<'_>, output: &mut Output) {
        if let Some(region) = &task.command.scissor {
            self.cut(region, task.shared.setup, output);
        }
    }

    /// The scissor's coverage is all or nothing, so it cuts sample masks as it does coverage.
    fn cut(&mut self, region: &Arc<Region>, setup: &Setup, output: &mut Output) {
        let is_current = self.region.as_ref().is_some_and(|last| Arc::ptr_eq(last, region));
        if !is_current || self.region_tiles.overflowed() {
            self.region = Some(region.clone());
            self.region_tiles.clear();
            let job = setup.job(FillRule::NonZero, Coverage::PixelCenter);
            self.own.rasterize_region(region, job.width, job.height, &mut self.region_tiles);
        }

        let Some(first) = output.pending.first().map(|(_, tiles)| tiles.start) else { return };
        self.uncut.clear();
        self.uncut.extend(&output.tiles.as_slice()[first..]);
        output.tiles.truncate(first);
        let is_whole = !self.region_tiles.overflowed() && !self.uncut.overflowed();
        if !is_whole {
            output.fail(RasterError::OutOfMemory.into());
        }
        // Each range is taken from the front, and its cut tiles go to the back.
        for _ in 0..output.pending.len() {
            let (target, range) = output.pending.remove(0);
            let uncut = if is_whole { &self.uncut.as_slice()[range.start - first..range.end - first] } else { &[] };
            output.add(target, |tiles| tiles.push_product(uncut, self.region_tiles.as_slice()));
        }
    }
}

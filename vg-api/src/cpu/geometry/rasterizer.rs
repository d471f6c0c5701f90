//! Stage 4: from geometry to tiles.

use super::output::Output;
use super::task::Task;
use crate::command::to_rect;
use crate::cpu::{setup::Setup, slice::Target};
use crate::{FillRule, MaskLayer, PixelPoint, Rect, stages};
use vg_geom::Outline;
use vg_raster::{Job, Tiles};

/// The engine's own rasterizer, and the one that may replace it.
pub(in crate::cpu) struct Rasterizer {
    own: vg_raster::Rasterizer,
    custom: Option<Box<dyn stages::Rasterizer>>,
}

impl Rasterizer {
    pub(super) fn new(setup: &Setup) -> Self {
        Self {
            own: vg_raster::Rasterizer::with_simd(setup.simd),
            custom: setup.options.stages.rasterizer.as_ref().map(|make| make()),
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
        // A sample lies less than a pixel from the centre, so the cut shows only where clipping removes it.
        let rect = task.focus().map_or(rect, |focus| rect.intersect(to_rect(focus.inflate(1, 1))));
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
        let Some(bounds) = bounds.intersection(&task.focus().unwrap_or(bounds)) else {
            return output.add(Target::of(task.shared.setup), |_| {});
        };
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
}

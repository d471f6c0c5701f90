//! Stage 5: cuts a command's tiles down to its bounds, to its scissor, and to the zones that are drawn again.
//!
//! Each is coverage that is all or nothing, so it cuts sample masks as it does coverage.

use super::output::Output;
use super::task::Task;
use crate::command::to_rect;
use crate::cpu::setup::Setup;
use crate::{Coverage, FillRule, PixelRect, Region};
use std::sync::Arc;
use vg_raster::{RasterError, Rasterizer, Tile, Tiles};

/// A scissor is rasterized only around each command until it has been so this often, and then for the whole surface.
const MOST_PARTS: u32 = 8;

/// The coverage of the last scissor that was needed.
#[derive(Default)]
struct Scissor {
    region: Option<Arc<Region>>,
    /// The part of the surface for which there are `tiles`.
    area: PixelRect,
    tiles: Tiles,
    parts: u32,
}

pub(in crate::cpu) struct Clipper {
    rasterizer: Rasterizer,
    scissor: Scissor,
    bounds: Tiles,
    /// A copy of the tiles that are being cut.
    uncut: Tiles,
}

impl Clipper {
    pub(super) fn new(setup: &Setup) -> Self {
        let rasterizer = Rasterizer::with_simd(setup.simd);
        Self { rasterizer, scissor: Scissor::default(), bounds: Tiles::new(), uncut: Tiles::new() }
    }

    #[inline]
    pub(in crate::cpu) fn clip(&mut self, task: &Task<'_>, output: &mut Output) {
        if task.command.exceeds_bounds {
            self.bounds.clear();
            let job = task.shared.setup.job(FillRule::NonZero, Coverage::PixelCenter);
            self.bounds.push_rect(to_rect(task.command.bounds), &job);
            cut(output, whole(&self.bounds), &mut self.uncut);
        }
        if let Some(region) = &task.command.scissor {
            self.scissor.cover(region, task.command.reach(), task.shared.setup, &mut self.rasterizer);
            cut(output, whole(&self.scissor.tiles), &mut self.uncut);
        }
        if let Some(redraw) = task.partial_redraw() {
            cut(output, Some(&redraw.tiles), &mut self.uncut);
        }
    }
}

impl Scissor {
    /// Makes sure that the tiles are those of `region`, at least within `needed`.
    fn cover(&mut self, region: &Arc<Region>, needed: PixelRect, setup: &Setup, rasterizer: &mut Rasterizer) {
        let needed = needed.intersection(&setup.bounds).unwrap_or_default();
        if !self.region.as_ref().is_some_and(|last| Arc::ptr_eq(last, region)) {
            self.region = Some(region.clone());
            self.parts = 0;
        } else if self.area.contains_box(&needed) && !self.tiles.overflowed() {
            return;
        }
        self.area = if self.parts < MOST_PARTS { needed } else { setup.bounds };
        self.parts = MOST_PARTS.min(self.parts + 1);
        self.tiles.clear();
        rasterizer.rasterize_region_within(region, self.area, &mut self.tiles);
    }
}

/// `None` if there was no memory for all of them.
fn whole(tiles: &Tiles) -> Option<&[Tile]> {
    (!tiles.overflowed()).then(|| tiles.as_slice())
}

/// Multiplies the tiles of the task at hand by `clip`. If that is missing, none are left. `uncut` is scratch.
fn cut(output: &mut Output, clip: Option<&[Tile]>, uncut: &mut Tiles) {
    let Some(first) = output.pending.first().map(|(_, tiles)| tiles.start) else { return };
    uncut.clear();
    uncut.extend(&output.tiles.as_slice()[first..]);
    output.tiles.truncate(first);
    let factors = whole(uncut).zip(clip);
    if factors.is_none() {
        output.fail(RasterError::OutOfMemory.into());
    }
    // Each range is taken from the front, and its cut tiles go to the back.
    for _ in 0..output.pending.len() {
        let (target, range) = output.pending.remove(0);
        output.add(target, |tiles| {
            if let Some((uncut, clip)) = factors {
                tiles.push_product(&uncut[range.start - first..range.end - first], clip);
            }
        });
    }
}

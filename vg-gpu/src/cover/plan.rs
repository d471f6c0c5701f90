//! Gathers the quads of one round, and groups them into passes and calls.

use super::order::Order;
use super::quad::{CoverageSource, Quad};
use super::scissor::within;
use super::shading::Shading;
use super::variant::Variant;
use crate::device::planes::{Planes, Target};
use crate::error::Result;
use std::ops::Range;
use vg_geom::PixelRect;
use vg_raster::Region;

/// What a copy costs before its first pixel, in pixels.
const COPY_OVERHEAD: i64 = 16_384;

/// Quads that follow one another and share a pipeline.
pub(super) struct Call {
    pub(super) variant: Variant,
    pub(super) quads: Range<u32>,
}

pub(crate) struct Pass {
    pub(super) target: Target,
    /// What must first be copied from the target to the backdrop.
    pub(super) copies: Vec<PixelRect>,
    pub(super) calls: Vec<Call>,
}

impl Pass {
    /// Moves the quads of `members`, which share a level and a target, to the end of `quads`.
    fn new(members: &[Waiting], quads: &mut Vec<Quad>) -> Self {
        let mut calls = Vec::new();
        for call in members.chunk_by(|a, b| a.variant == b.variant) {
            let start = quads.len() as u32;
            quads.extend(call.iter().map(|waiting| waiting.quad));
            calls.push(Call { variant: call[0].variant, quads: start..quads.len() as u32 });
        }
        let readers = members.iter().filter(|waiting| waiting.variant.reads_target());
        let copies = cheapest_copies(readers.map(|waiting| waiting.area).collect());
        Self { target: members[0].target, copies, calls }
    }

    /// Makes the planes that the pass writes.
    pub(crate) fn provide_planes(&self, device: &wgpu::Device, planes: &mut Planes) -> Result {
        planes.provide(device, self.target)?;
        if !self.copies.is_empty() {
            planes.provide_backdrop(device)?;
        }
        Ok(())
    }
}

/// Either `areas` or the one rectangle around them.
fn cheapest_copies(areas: Vec<PixelRect>) -> Vec<PixelRect> {
    let cost = |area: &PixelRect| i64::from(area.area()) + COPY_OVERHEAD;
    match areas.iter().copied().reduce(|a, b| a.union(&b)) {
        Some(all) if cost(&all) < areas.iter().map(cost).sum() => vec![all],
        _ => areas,
    }
}

/// A quad that waits for the end of its round.
struct Waiting {
    level: u32,
    target: Target,
    variant: Variant,
    area: PixelRect,
    quad: Quad,
}

impl Waiting {
    fn pass(&self) -> (u32, Target) {
        (self.level, self.target)
    }
}

pub(crate) struct Planner {
    surface: PixelRect,
    order: Order,
    waiting: Vec<Waiting>,
    levels: u32,
}

impl Planner {
    pub(crate) fn new(surface: PixelRect) -> Self {
        Self { surface, order: Order::new(surface), waiting: Vec::new(), levels: 0 }
    }

    pub(crate) fn quads(&self) -> usize {
        self.waiting.len()
    }

    /// Roughly the passes that the quads will take.
    pub(crate) fn passes(&self) -> usize {
        self.levels as usize
    }

    /// Covers the parts of `area` that the scissor lets through.
    pub(crate) fn add(&mut self, area: PixelRect, scissor: Option<&Region>, source: CoverageSource, shading: &Shading) {
        self.add_pieces(area, scissor, &[(area, source)], shading);
    }

    /// The same for disjoint pieces within `bounds`, which share a pass.
    pub(crate) fn add_pieces(
        &mut self,
        bounds: PixelRect,
        scissor: Option<&Region>,
        pieces: &[(PixelRect, CoverageSource)],
        shading: &Shading,
    ) {
        debug_assert!(self.surface.contains_box(&bounds));
        let Shading { target, variant, color, links } = *shading;
        let level = self.order.place(bounds, target, variant.reads_target());
        self.levels = self.levels.max(level + 1);
        for &(piece, source) in pieces {
            debug_assert!(bounds.contains_box(&piece));
            let quad = Quad::new(source, color, links);
            for area in within(piece, scissor) {
                self.waiting.push(Waiting { level, target, variant, area, quad: quad.over(area, self.surface) });
            }
        }
    }

    /// Moves the quads to the end of `quads`, in the order of their passes, and starts afresh.
    pub(crate) fn finish(&mut self, quads: &mut Vec<Quad>) -> Vec<Pass> {
        // The sort is stable, which keeps the draws of a pass in order.
        self.waiting.sort_by_key(Waiting::pass);
        let groups = self.waiting.chunk_by(|a, b| a.pass() == b.pass());
        let passes = groups.map(|members| Pass::new(members, quads)).collect();
        self.waiting.clear();
        self.order.clear();
        self.levels = 0;
        passes
    }
}

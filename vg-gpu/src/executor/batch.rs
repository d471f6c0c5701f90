//! Divides commands among submissions and atlases.
//!
//! A *batch* is one submission, and ends when it holds too much. It is a series of *rounds*, each of which ends when
//! its atlas is full. A round stencils all its paths in one pass, and then covers its draws in as few as their
//! overlaps allow.
//!
//! ```text
//!    passes   │ stencil │ cover │ cover │ stencil │ cover │ stencil │ cover │ …
//!             └──────── round ──────────┴───── round ─────┤
//!             └──────────────────── batch ────────────────┘
//! ```

use super::engine::Engine;
use crate::cover::{CoverageSource, Pass, Planner, Quad, Ramps, Shading};
use crate::heap;
use crate::lowered::to_rect;
use crate::stencil::{Layout, Slot, Span};
use crate::tessellate::Tessellation;
use vg_geom::PixelRect;
use vg_image::PixelFormat;
use vg_raster::{Coverage, Region};

/// The passes after which a batch ends. The driver holds memory for each.
const MOST_PASSES: usize = 1024;

/// The spans and quads after which it ends: at most 24 MiB of them.
const MOST_INSTANCES: usize = 1 << 18;

pub(super) struct Round {
    pub(super) layout: Layout,
    pub(super) passes: Vec<Pass>,
}

pub(crate) struct Batch {
    pub(super) surface: PixelRect,
    pub(super) format: PixelFormat,
    /// The most texels along a side of an atlas.
    pub(super) atlas_side: i32,
    pub(super) ramps: Ramps,
    pub(super) spans: Vec<Span>,
    pub(super) quads: Vec<Quad>,
    /// Those that have ended.
    pub(super) rounds: Vec<Round>,
    /// Of `rounds`.
    passes: usize,
    /// The open round's atlas.
    layout: Layout,
    /// The open round's quads.
    planner: Planner,
}

impl Batch {
    /// An engine serves one batch at a time.
    pub(crate) fn begin(surface: PixelRect, format: PixelFormat, engine: &mut Engine) -> Self {
        engine.heap.begin_batch();
        engine.records.reset();
        let atlas_side = engine.stencil.atlas_side;
        Self {
            surface,
            format,
            atlas_side,
            ramps: Ramps::default(),
            spans: Vec::new(),
            quads: Vec::new(),
            rounds: Vec::new(),
            passes: 0,
            layout: Layout::new(surface, atlas_side),
            planner: Planner::new(surface),
        }
    }

    /// Whether it should be submitted now, so that memory stays bounded.
    pub(crate) fn is_full(&self, engine: &Engine) -> bool {
        let passes = self.passes + self.planner.passes();
        let instances = self.quads.len() + self.planner.quads() + self.spans.len() + self.layout.waiting;
        let cells = engine.heap.added() + engine.records.len();
        passes > MOST_PASSES || instances > MOST_INSTANCES || cells > heap::SLACK
    }

    /// Has the part of a path in `area` stencilled, in a new round if need be. The slot is good only for that round,
    /// so it must be covered before the next is asked for.
    pub(super) fn stencil(&mut self, path: &Tessellation, area: PixelRect, coverage: Coverage) -> Slot {
        if let Some(slot) = self.layout.add(path, area, coverage, &mut self.spans) {
            return slot;
        }
        self.end_round();
        self.layout.add(path, area, coverage, &mut self.spans).expect("a slot's area fits an empty atlas")
    }

    /// Has the parts of `area` covered that the scissor lets through.
    pub(super) fn cover(
        &mut self,
        area: PixelRect,
        scissor: Option<&Region>,
        source: CoverageSource,
        shading: &Shading,
    ) {
        self.planner.add(area, scissor, source, shading);
    }

    /// The same for disjoint pieces within `bounds`.
    pub(super) fn cover_pieces(
        &mut self,
        bounds: PixelRect,
        scissor: Option<&Region>,
        pieces: &[(PixelRect, CoverageSource)],
        shading: &Shading,
    ) {
        self.planner.add_pieces(bounds, scissor, pieces, shading);
    }

    /// Makes `area` of a layer transparent.
    pub(crate) fn erase(&mut self, depth: u16, area: PixelRect) {
        if let Some(area) = area.intersection(&self.surface) {
            self.cover(area, None, CoverageSource::Rect(to_rect(area)), &Shading::erase(depth));
        }
    }

    pub(super) fn end_round(&mut self) {
        let passes = self.planner.finish(&mut self.quads);
        let mut layout = std::mem::replace(&mut self.layout, Layout::new(self.surface, self.atlas_side));
        layout.close(&mut self.spans);
        if !passes.is_empty() {
            // The stencil step takes one more.
            self.passes += passes.len() + 1;
            self.rounds.push(Round { layout, passes });
        }
    }
}

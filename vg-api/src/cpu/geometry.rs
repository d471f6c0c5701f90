//! The geometry phase's stages and their scratch. [`super::cover`] calls them in order.

mod clipper;
mod outliner;
mod output;
mod rasterizer;
mod task;

pub(super) use task::{OwnedOutline, Shared, Task};

use super::setup::Setup;
use crate::Error;
use crate::command::Geometry;
use clipper::Clipper;
use outliner::Outliner;
use output::Output;
use rasterizer::Rasterizer;
use vg_geom::memory::{self, Fallible};

/// One thread's stages, scratch and output. The alignment keeps two threads off one cache line.
#[repr(align(128))]
pub(super) struct GeometryWorker {
    pub(super) outliner: Outliner,
    pub(super) rasterizer: Rasterizer,
    pub(super) clipper: Clipper,
    pub(super) output: Output,
}

impl GeometryWorker {
    pub(super) fn new(number: usize, setup: &Setup) -> Fallible<Self> {
        memory::probe(memory::SMALL)?;
        Ok(Self {
            outliner: Outliner::new(setup),
            rasterizer: Rasterizer::new(setup),
            clipper: Clipper::new(setup),
            output: Output::new(number),
        })
    }

    /// Makes the outline of a task's path, for several threads to rasterize in parts.
    pub(super) fn outline_ahead(&mut self, task: &Task<'_>) -> Result<OwnedOutline, Error> {
        let Geometry::Path(path) = task.geometry() else { unreachable!("only paths are divided") };
        let placed = self.outliner.stroke_or_flatten(path, task, &mut self.output);
        self.output.take_result()?;
        let polygons = placed.polygons.clone();
        if polygons.overflowed() {
            return Err(Error::TooManyPoints);
        }
        Ok(OwnedOutline { polygons, to_surface: placed.to_surface, coverage: placed.coverage })
    }
}

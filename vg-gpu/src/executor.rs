//! The pipeline: tessellate, stencil, cover.
//!
//! ```text
//!                 tessellate              stencil                cover
//!    path ──► patches and a level ──► coverage in an atlas ──┬──► mask, paint, image, filter, blend
//!    rectangle, or ready coverage ───────────────────────────┘
//!
//!    OpenVG       stages 1 to 3           stage 4                stages 5 to 8
//! ```
//!
//! [`plan`] takes one command through the steps on the host, and [`submit`] has the device run them for many commands
//! at once. How many that is, `batch` decides.

mod batch;
mod engine;

pub(crate) use batch::Batch;
pub(crate) use engine::Engine;

use crate::cover::{CoverInputs, CoverageSource, Shading, uncovered};
use crate::device::planes::Planes;
use crate::error::Result;
use crate::lowered::{Action, Command, Geometry, to_rect};
use crate::stencil::slot_areas;
use crate::tessellate::tessellate;
use vg_geom::{PixelPoint, PixelRect, Rect, pixel_rect, pixels_touched};
use vg_raster::{Coverage, Mask};

/// Adds a command to a batch.
pub(crate) fn plan(command: &Command<'_>, batch: &mut Batch, engine: &mut Engine) -> Result {
    let Some(bounds) = command.bounds.intersection(&batch.surface) else { return Ok(()) };
    let shading = Shading::new(command, batch.format, &mut engine.record_writer(&mut batch.ramps))?;

    // The pixels that may have coverage.
    let mut reached = None;
    match command.geometry {
        Geometry::Path(path) => {
            let surface = to_rect(batch.surface);
            if let Some(path) = tessellate(&path, surface, &mut engine.heap, &mut engine.queue.counters)? {
                reached = pixels_touched(path.extent, bounds);
                let atlas_side = batch.atlas_side;
                for area in reached.into_iter().flat_map(|reached| slot_areas(&path, reached, atlas_side)) {
                    let slot = batch.stencil(&path, area, command.coverage);
                    batch.cover(area, command.scissor, CoverageSource::Atlas(slot), &shading);
                }
            }
        }
        Geometry::Rect(rect) => {
            let rect = sampled_rect(rect, command.coverage).intersect(to_rect(bounds));
            reached = pixels_touched(rect, bounds);
            if let Some(area) = reached {
                batch.cover(area, command.scissor, CoverageSource::Rect(rect), &shading);
            }
        }
        Geometry::Mask(mask, at) => {
            reached = pixel_rect(at.x, at.y, mask.width() as i32, mask.height() as i32).intersection(&bounds);
            if let Some(area) = reached {
                let bytes = store_coverage(mask, at, area, engine)?;
                batch.cover(area, command.scissor, bytes, &shading);
            }
        }
    }

    // Most mask operations also change the pixels that have no coverage.
    if matches!(command.action, Action::Mask(op) if !op.is_local()) {
        for area in uncovered(bounds, reached, command.scissor) {
            batch.cover(area, None, CoverageSource::Rect(Rect::ZERO), &shading);
        }
    }
    Ok(())
}

/// Has the device run a batch. It does not wait for that.
pub(crate) fn submit(mut batch: Batch, planes: &mut Planes, engine: &mut Engine) -> Result {
    batch.end_round();
    if batch.rounds.is_empty() {
        return Ok(());
    }
    let Engine { queue, heap, records, stencil, cover, .. } = engine;
    for pass in batch.rounds.iter().flat_map(|round| &round.passes) {
        pass.provide_planes(&queue.device, planes)?;
    }
    let heap = &heap.arena.upload(queue)?;
    let records = &records.upload(queue)?;
    let spans = &queue.instances(&batch.spans);
    let quads = &queue.instances(&batch.quads);

    let mut encoder = queue.encoder();
    for round in &batch.rounds {
        // Tessellation runs in the stencil step's vertex shaders.
        let atlas = stencil.encode(queue, &mut encoder, &round.layout, heap, spans)?;
        cover.encode(queue, &mut encoder, &round.passes, &CoverInputs { planes, heap, records, quads, atlas })?;
    }
    queue.submit(encoder)
}

/// The rectangle whose exact area is the coverage of `rect`. When aliased, that is the pixels whose centres it holds.
fn sampled_rect(rect: Rect, coverage: Coverage) -> Rect {
    if coverage != Coverage::PixelCenter {
        return rect;
    }
    // Rounding to single precision first settles ties as the vertices of a path would.
    let next_pixel = |edge: f64| (f64::from(edge as f32) - 0.5).ceil();
    Rect::new(next_pixel(rect.x0), next_pixel(rect.y0), next_pixel(rect.x1), next_pixel(rect.y1))
}

/// Puts `area` of a mask whose corner is `at` into the heap.
fn store_coverage(mask: &Mask, at: PixelPoint, area: PixelRect, engine: &mut Engine) -> Result<CoverageSource> {
    let start = (area.min - at).to_usize();
    let size = area.size().to_usize();
    let rows = mask.values().chunks(mask.width() as usize).skip(start.y).take(size.height);
    let address = engine.heap.arena.push_bytes(rows.map(|row| &row[start.x..][..size.width]))?;
    engine.queue.counters.image_bytes += size.area() as u64;
    Ok(CoverageSource::Bytes { address, area })
}

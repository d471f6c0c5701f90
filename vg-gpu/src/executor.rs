//! The pipeline: tessellate, stencil, cover.
//!
//! ```text
//!                 tessellate              stencil                cover
//!    path ──► patches and a level ──► coverage in an atlas ──┬──► mask, paint, image, filter, blend
//!    rectangle, ready coverage, or a hairline's true area ───┘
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
use crate::hairline::{Piece, has_hairline};
use crate::lowered::{Action, Command, Geometry, PlacedPath, to_rect};
use crate::stencil::{slot_areas, widest_lane};
use crate::tessellate::{extent_on, tessellate};
use vg_geom::{PixelPoint, PixelRect, Rect, pixel_rect, pixels_touched};
use vg_raster::{Coverage, Mask};

/// Adds a command to a batch.
pub(crate) fn plan(command: &Command<'_>, batch: &mut Batch, engine: &mut Engine) -> Result {
    let Some(bounds) = command.bounds.intersection(&batch.surface) else { return Ok(()) };
    let shading = Shading::new(command, batch.format, &mut engine.record_writer(&mut batch.ramps))?;

    // The pixels that may have coverage.
    let reached = match command.geometry {
        Geometry::Path(path) => plan_path(&path, command, bounds, &shading, batch, engine)?,
        Geometry::Rect(rect) => {
            let rect = sampled_rect(rect, command.coverage).intersect(to_rect(bounds));
            let reached = pixels_touched(rect, bounds);
            if let Some(area) = reached {
                batch.cover(area, command.scissor, CoverageSource::Rect(rect), &shading);
            }
            reached
        }
        Geometry::Mask(mask, at) => {
            let reached = pixel_rect(at.x, at.y, mask.width() as i32, mask.height() as i32).intersection(&bounds);
            if let Some(area) = reached {
                let bytes = store_coverage(mask, at, area, engine)?;
                batch.cover(area, command.scissor, bytes, &shading);
            }
            reached
        }
    };

    if changes_uncovered_pixels(command) {
        for area in uncovered(bounds, reached, command.scissor) {
            batch.cover(area, None, CoverageSource::Rect(Rect::ZERO), &shading);
        }
    }
    Ok(())
}

/// Most mask operations also change the pixels that have no coverage.
fn changes_uncovered_pixels(command: &Command<'_>) -> bool {
    matches!(command.action, Action::Mask(op) if !op.is_local())
}

/// Returns the pixels of `bounds` that may have coverage.
fn plan_path(
    path: &PlacedPath<'_>,
    command: &Command<'_>,
    bounds: PixelRect,
    shading: &Shading,
    batch: &mut Batch,
    engine: &mut Engine,
) -> Result<Option<PixelRect>> {
    let surface = to_rect(batch.surface);
    let Some(extent) = extent_on(path, surface)? else { return Ok(None) };

    if widest_lane(command.coverage).is_some_and(|lane| has_hairline(path, lane, &mut engine.heap)) {
        // The host's outline may lie a little outside the true one.
        let Some(area) = pixels_touched(extent.inflate(path.tolerance, path.tolerance), bounds) else {
            return Ok(None);
        };
        let pieces = store_true_area(path, area, changes_uncovered_pixels(command), engine)?;
        batch.cover_pieces(area, command.scissor, &pieces, shading);
        return Ok(Some(area));
    }

    let Some(path) = tessellate(path, extent, surface, &mut engine.heap, &mut engine.queue.counters)? else {
        return Ok(None);
    };
    let Some(reached) = pixels_touched(path.extent, bounds) else { return Ok(None) };
    for area in slot_areas(&path, reached, batch.atlas_side) {
        let slot = batch.stencil(&path, area, command.coverage);
        batch.cover(area, command.scissor, CoverageSource::Atlas(slot), shading);
    }
    Ok(Some(reached))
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

/// Puts the host's coverage of a path in `area` into the heap. Pixels that have none are left out, unless `whole`.
fn store_true_area(
    path: &PlacedPath<'_>,
    area: PixelRect,
    whole: bool,
    engine: &mut Engine,
) -> Result<Vec<(PixelRect, CoverageSource)>> {
    let Engine { host, heap, queue, .. } = engine;
    queue.counters.hairline_draws += 1;
    let mut pieces = Vec::new();
    host.rasterize(path, area, &mut |area, piece| {
        let source = match piece {
            Piece::Empty if !whole => return Ok(()),
            Piece::Empty => CoverageSource::Rect(Rect::ZERO),
            Piece::Solid => CoverageSource::Rect(to_rect(area)),
            Piece::Bytes(bytes) => {
                queue.counters.image_bytes += bytes.len() as u64;
                CoverageSource::Bytes { address: heap.arena.push_bytes([bytes].into_iter())?, area }
            }
        };
        pieces.push((area, source));
        Ok(())
    })?;
    Ok(pieces)
}

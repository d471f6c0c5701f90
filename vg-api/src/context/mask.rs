//! Changes and reads the surface's mask, which starts as full coverage.

use super::draw::Placed;
use super::{Context, Style};
use crate::command::{Action, Command, Geometry};
use crate::error::Result;
use crate::{Error, Mask, MaskLayer, MaskOp, PixelPoint, PixelRect, Rect, Shape};
use vg_geom::{overlap, pixels_touched};

impl Context<'_> {
    /// Sets the mask in `area` to full coverage.
    pub fn fill_mask(&mut self, area: PixelRect) -> Result {
        self.record_mask(MaskOp::Fill, None, area, false)
    }

    /// Sets the mask in `area` to no coverage.
    pub fn clear_mask(&mut self, area: PixelRect) -> Result {
        self.record_mask(MaskOp::Clear, None, area, false)
    }

    /// Combines `layer`, with its lower left corner at that of `area`, into the mask where both lie.
    pub fn apply_mask(&mut self, op: MaskOp, layer: &MaskLayer, area: PixelRect) -> Result {
        if ![1, self.options.samples as usize].contains(&layer.planes().len()) {
            return Err(Error::SampleMismatch);
        }
        let placed = self.place_mask(layer.clone(), area.min);
        let area = pixels_touched(placed.1, self.bounds).and_then(|covered| covered.intersection(&area));
        self.record_mask(op, Some(placed), area.unwrap_or_default(), false)
    }

    /// Combines the coverage that drawing `shape` would have, under the transform, quality and scissor, into the
    /// whole mask. Clearing and filling ignore the shape.
    pub fn render_to_mask(&mut self, op: MaskOp, shape: &Shape, style: &Style) -> Result {
        if let MaskOp::Clear | MaskOp::Fill = op {
            return self.record_mask(op, None, self.bounds, false);
        }
        let ((rule, stroke), transform) = (style.parts(), self.state.transform);
        let placed = self.place(shape, rule, stroke, &transform)?;
        self.record_mask(op, placed, self.bounds, true)
    }

    fn record_mask(&mut self, op: MaskOp, placed: Option<Placed>, area: PixelRect, scissored: bool) -> Result {
        let placed = placed.filter(|_| !matches!(op, MaskOp::Clear | MaskOp::Fill));
        let (geometry, extent) = placed.unwrap_or((Geometry::Rect(Rect::ZERO), Rect::ZERO));
        let bounds = area.intersection(&self.bounds);
        if let Some(bounds) =
            bounds.and_then(|bounds| if op.is_local() { pixels_touched(extent, bounds) } else { Some(bounds) })
        {
            let (coverage, scissor) = (self.coverage(), self.state.scissor.clone().filter(|_| scissored));
            self.list.commands.push(Command {
                geometry,
                coverage,
                scissor,
                bounds,
                depth: 0,
                action: Action::Mask(op),
            });
        }
        self.recorded()
    }

    /// Copies `area` of the mask into `layer`, with its lower left corner at `to`.
    pub fn read_mask(&mut self, area: PixelRect, layer: &mut MaskLayer, to: PixelPoint) -> Result {
        if layer.planes().len() != self.options.samples as usize {
            return Err(Error::SampleMismatch);
        }
        let Some((from, to)) = overlap(area, self.bounds, to, layer.bounds()) else { return Ok(()) };
        let flushed = self.flush();
        let mut part = Mask::new(from.width() as u32, from.height() as u32, 0)?;
        for (sample, mask) in layer.planes_mut().iter_mut().enumerate() {
            let (executor, plane) = self.plane(sample);
            executor.read_mask(plane, from, part.values_mut())?;
            mask.apply(MaskOp::Set, &part, to.min);
        }
        flushed
    }
}

//! A band's part of each open layer.

use super::hull;
use crate::PixelFormat;
use crate::error::Result;
use std::ops::Range;
use vg_blend::Canvas;
use vg_geom::memory;
use vg_image::{Encoding, Pixels, zeroed};

/// The most buffers that a worker keeps for reuse.
const MOST_SPARE: usize = 8;

/// Empty until it is drawn into. Blocks outside the `drawn` columns are transparent.
#[derive(Default)]
pub(super) struct Layer {
    pub(super) blocks: Vec<Pixels>,
    drawn: Range<usize>,
}

/// The open layers, from depth 1 up.
#[derive(Default)]
pub(super) struct Layers(Vec<Layer>);

impl Layers {
    /// The same canvas, on the layer at `depth`.
    pub(super) fn redirect<'a>(
        &'a mut self,
        canvas: Canvas<'a>,
        depth: u16,
        spare: &mut SpareLayers,
    ) -> Result<Canvas<'a>> {
        let depth = usize::from(depth);
        while self.0.len() < depth {
            memory::push(&mut self.0, Layer::default())?;
        }
        let layer = &mut self.0[depth - 1];
        if layer.blocks.is_empty() {
            layer.blocks = spare.0.pop().map_or_else(|| zeroed(canvas.blocks.len()), Ok)?;
        }
        // A layer's clip may reach past the command's bounds.
        let spans = canvas.coverage.tiles.iter().map(|tile| usize::from(tile.x)..usize::from(tile.end()));
        layer.drawn = spans.fold(layer.drawn.clone(), hull);
        let format = PixelFormat::canonical(Encoding { premultiplied: true, ..canvas.format.encoding() });
        Ok(Canvas { blocks: &mut layer.blocks, format, opaque: false, ..canvas })
    }

    /// Takes the layer at `depth` out, and leaves a transparent one.
    pub(super) fn take(&mut self, depth: u16) -> Layer {
        self.0.get_mut(usize::from(depth) - 1).map(std::mem::take).unwrap_or_default()
    }
}

/// Buffers that are all transparent.
#[derive(Default)]
pub(super) struct SpareLayers(Vec<Vec<Pixels>>);

impl SpareLayers {
    /// Keeps a layer's buffer, in which a row has `columns` blocks.
    pub(super) fn put(&mut self, Layer { mut blocks, drawn }: Layer, columns: usize) {
        if !blocks.is_empty() && self.0.len() < MOST_SPARE && self.0.try_reserve(1).is_ok() {
            blocks.chunks_mut(columns).for_each(|row| row[drawn.clone()].fill(Pixels::default()));
            self.0.push(blocks);
        }
    }
}

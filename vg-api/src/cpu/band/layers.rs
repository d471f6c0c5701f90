//! A band's part of each open layer.

use super::{hull, spanned};
use crate::PixelFormat;
use crate::error::Result;
use std::ops::Range;
use vg_blend::Canvas;
use vg_geom::memory;
use vg_image::{Encoding, Pixels, zeroed};
use vg_raster::Tile;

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
        let blocks = self.open(depth, canvas.blocks.len(), canvas.coverage.tiles, spare)?;
        let format = PixelFormat::canonical(Encoding { premultiplied: true, ..canvas.format.encoding() });
        Ok(Canvas { blocks, format, opaque: false, ..canvas })
    }

    /// The `count` blocks of the layer at `depth`, for drawing `tiles` into.
    fn open(&mut self, depth: u16, count: usize, tiles: &[Tile], spare: &mut SpareLayers) -> Result<&mut [Pixels]> {
        let depth = usize::from(depth);
        while self.0.len() < depth {
            memory::push(&mut self.0, Layer::default())?;
        }
        let layer = &mut self.0[depth - 1];
        if layer.blocks.is_empty() {
            layer.blocks = spare.0.pop().map_or_else(|| zeroed(count), Ok)?;
        }
        layer.drawn = hull(layer.drawn.clone(), spanned(tiles));
        Ok(&mut layer.blocks)
    }

    /// Copies the opaque pixels of the layer below `depth`, or of the `surface`, into the blocks that have coverage.
    pub(super) fn copy_backdrop(&mut self, surface: Canvas<'_>, depth: u16, spare: &mut SpareLayers) -> Result {
        let below = if depth > 1 { self.take(depth - 1) } else { Layer::default() };
        if depth > 1 && below.blocks.is_empty() {
            return Ok(());
        }
        let backdrop = if depth > 1 { &below.blocks[..] } else { &*surface.blocks };
        let outcome = self.open(depth, backdrop.len(), surface.coverage.tiles, spare).map(|blocks| {
            Canvas { blocks, ..surface }.copy_opaque(backdrop);
        });
        if depth > 1 {
            self.0[usize::from(depth) - 2] = below;
        }
        outcome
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

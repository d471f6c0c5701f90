//! Runs a band's commands in order on a copy of its pixels that is laid out in blocks and stays in the cache.

use super::Setup;
use super::geometry::Slice;
use super::shade::Shader;
use crate::command::{Action, Command, CommandList, Draw, Geometry, Source};
use crate::error::Result;
use crate::{BlendMode, ImageMut, MaskOp, PixelFormat, PixelRect, pixel_rect};
use std::ops::Range;
use vg_blend::{Alpha, BAND_BLOCKS, Canvas, Channels, place};
use vg_image::{Encoding, Pixels, zeroed};
use vg_raster::Tile;

/// A slice of tiles and the geometry worker that holds them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub(super) owner: u16,
    pub(super) slice: Slice,
}

/// A band's work, and what it keeps from one list to the next.
#[derive(Default)]
pub(super) struct Band {
    pub(super) items: Vec<Item>,
    /// Empty until it is first changed, which stands for full coverage.
    mask: Vec<Alpha>,
    /// Open layers, from depth 1 up.
    layers: Vec<LayerBlocks>,
}

/// Empty until it is drawn into. Blocks outside the `drawn` columns are transparent.
#[derive(Default)]
struct LayerBlocks {
    blocks: Vec<Pixels>,
    drawn: Range<usize>,
}

impl Band {
    pub(super) fn read_mask(&self, x: usize, y: usize, columns: usize, row: &mut [u8]) {
        for (x, value) in (x..).zip(row) {
            *value = self.mask.get(y / 4 % BAND_BLOCKS * columns + x / 4).map_or(255, |block| block[y % 4 * 4 + x % 4]);
        }
    }
}

fn block_columns(bounds: &PixelRect) -> Range<usize> {
    bounds.min.x as usize / 4..(bounds.max.x as usize).div_ceil(4)
}

fn hull(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    if a.is_empty() { b } else { a.start.min(b.start)..a.end.max(b.end) }
}

/// The most layer buffers that a worker keeps for reuse.
const SPARE_LAYERS: usize = 8;

#[repr(align(128))]
pub(super) struct BandWorker {
    blocks: Vec<Pixels>,
    /// All transparent.
    spare_layers: Vec<Vec<Pixels>>,
    /// All zero between mask operations.
    new_coverage: Vec<Alpha>,
    shader: Box<Shader>,
    result: Result,
}

impl BandWorker {
    pub(super) fn new(setup: &Setup) -> Result<Self> {
        let (blocks, shader) = (zeroed(setup.columns() * BAND_BLOCKS)?, Box::new(Shader::new(setup)));
        Ok(Self { blocks, spare_layers: Vec::new(), new_coverage: Vec::new(), shader, result: Ok(()) })
    }

    pub(super) fn take_result(&mut self) -> Result {
        std::mem::replace(&mut self.result, Ok(()))
    }

    pub(super) fn run(
        &mut self,
        index: usize,
        band: &mut Band,
        mut pixels: ImageMut<'_>,
        list: &CommandList,
        tiles: &[&[Tile]],
        setup: &Setup,
    ) {
        let area = pixel_rect(0, (index * BAND_BLOCKS * 4) as i32, pixels.width() as i32, pixels.height() as i32);
        let (items, columns) = (std::mem::take(&mut band.items), setup.columns());
        let command = |item: &Item| &list.commands[item.slice.command as usize];
        let (mut changed, mut hider) = (0..0, None);
        for (position, command) in items.iter().map(command).enumerate() {
            if command.depth == 0 && !matches!(command.action, Action::Mask(_)) {
                changed = hull(changed, block_columns(&command.bounds));
                if command.bounds.contains_box(&area) && hides(command, &area, setup) {
                    hider = Some(position);
                }
            }
        }
        let rows = (0..pixels.height().div_ceil(4)).filter(|_| !changed.is_empty());
        let row_blocks = |y: u32| y as usize * columns + changed.start..y as usize * columns + changed.end;
        for y in rows.clone().filter(|_| hider.is_none()) {
            pixels.view().load_blocks(setup.simd.level, changed.start as u32, y, &mut self.blocks[row_blocks(y)]);
        }

        let mut opaque = !setup.format.has_alpha();
        for (position, item) in items.iter().enumerate() {
            let command = command(item);
            if Some(position) < hider
                && command.depth == 0
                && !command.acts_on_bounds()
                && !matches!(command.action, Action::Mask(_))
            {
                continue;
            }
            let tiles = &tiles[usize::from(item.owner)][item.slice.start as usize..item.slice.end as usize];
            if command.depth == 0 && setup.format.has_alpha() {
                opaque = match command.action {
                    Action::Clear(color) => color.alpha >= 1.0 && (opaque || Some(position) == hider),
                    Action::Draw(draw) => {
                        opaque && draw.blend == BlendMode::SrcOver && setup.options.stages.blender.is_none()
                    }
                    Action::Mask(_) => opaque,
                };
            }
            if let Err(error) = self.apply(command, tiles, band, (area, opaque), list, setup) {
                self.result = Err(error);
            }
        }

        for y in rows {
            pixels.store_blocks(setup.simd.level, changed.start as u32, y, &self.blocks[row_blocks(y)]);
        }
        band.items = items;
    }

    #[inline]
    fn apply(
        &mut self,
        command: &Command,
        tiles: &[Tile],
        band: &mut Band,
        (area, opaque): (PixelRect, bool),
        list: &CommandList,
        setup: &Setup,
    ) -> Result {
        let (depth, columns) = (usize::from(command.depth), setup.columns());
        let draw = match command.action {
            Action::Mask(op) => {
                return self.combine_mask(op, tiles, command.bounds.intersection_unchecked(&area), band, columns);
            }
            Action::Draw(draw) => Some(draw),
            Action::Clear(_) => None,
        };
        let above = matches!(draw, Some(Draw { source: Source::Layer(_), .. }))
            .then(|| band.layers.get_mut(depth).map(std::mem::take).unwrap_or_default());
        if above.as_ref().is_some_and(|layer| layer.blocks.is_empty())
            && draw.is_some_and(|draw| draw.blend.is_local() && draw.filter.is_none())
        {
            return Ok(());
        }
        let mask = Some(&band.mask[..]).filter(|mask| !mask.is_empty() && draw.is_some_and(|draw| draw.masked));
        let mut canvas = Canvas {
            level: setup.simd.level,
            blocks: &mut self.blocks,
            format: setup.format,
            opaque,
            tiles,
            mask,
            columns,
        };
        if depth > 0 && !tiles.is_empty() {
            if band.layers.len() < depth {
                band.layers.resize_with(depth, LayerBlocks::default);
            }
            let layer = &mut band.layers[depth - 1];
            if layer.blocks.is_empty() {
                layer.blocks = self.spare_layers.pop().map_or_else(|| zeroed(columns * BAND_BLOCKS), Ok)?;
            }
            // A layer's clip may reach past the command's bounds.
            let spans = tiles.iter().map(|tile| usize::from(tile.x)..usize::from(tile.x + tile.run) + 1);
            layer.drawn = spans.fold(layer.drawn.clone(), hull);
            let format = PixelFormat::canonical(Encoding { premultiplied: true, ..setup.format.encoding() });
            canvas = Canvas { blocks: &mut layer.blocks, format, opaque: false, ..canvas };
        }
        match command.action {
            Action::Clear(color) => canvas.clear(color),
            Action::Draw(draw) => {
                self.shader.draw(canvas, &draw, above.as_ref().map_or(&[], |layer| &layer.blocks), list)
            }
            Action::Mask(_) => {}
        }
        if let Some(LayerBlocks { mut blocks, drawn }) = above
            && !blocks.is_empty()
            && self.spare_layers.len() < SPARE_LAYERS
        {
            blocks.chunks_mut(columns).for_each(|row| row[drawn.clone()].fill(Pixels::default()));
            self.spare_layers.push(blocks);
        }
        Ok(())
    }

    fn combine_mask(&mut self, op: MaskOp, tiles: &[Tile], area: PixelRect, band: &mut Band, columns: usize) -> Result {
        if band.mask.is_empty() {
            band.mask = zeroed(columns * BAND_BLOCKS)?;
            band.mask.fill([255; 16]);
        }
        self.new_coverage.resize(columns * BAND_BLOCKS, [0; 16]);
        for tile in tiles {
            let blocks = &mut self.new_coverage[place(tile, columns)..][..=usize::from(tile.run)];
            blocks.fill(tile.run_alpha());
            blocks[0] = tile.alpha;
        }
        let (across, inner) = (block_columns(&area), (area.min.x as usize).div_ceil(4)..area.max.x as usize / 4);
        for block_y in area.min.y / 4..(area.max.y + 3) / 4 {
            let start = block_y as usize % BAND_BLOCKS * columns;
            let (mask, new) = (&mut band.mask[start..][..columns], &self.new_coverage[start..][..columns]);
            let full_height = area.min.y <= block_y * 4 && block_y * 4 + 4 <= area.max.y;
            let inner = if full_height && !inner.is_empty() { inner.clone() } else { across.start..across.start };
            op.apply(mask[inner.clone()].as_flattened_mut(), new[inner.clone()].as_flattened());
            for x in (across.start..inner.start).chain(inner.end..across.end) {
                let part = pixel_rect(x as i32 * 4, block_y * 4, 4, 4).intersection_unchecked(&area);
                for first in part.y_range().map(|y| (y % 4 * 4 + part.min.x % 4) as usize) {
                    op.apply(&mut mask[x][first..][..part.width() as usize], &new[x][first..]);
                }
            }
        }
        tiles.iter().for_each(|tile| self.new_coverage[place(tile, columns)..][..=usize::from(tile.run)].fill([0; 16]));
        Ok(())
    }
}

/// Whether `command` sets every pixel of `area` whatever was there, so that nothing before it needs to be drawn.
fn hides(command: &Command, area: &PixelRect, setup: &Setup) -> bool {
    let replaces = match command.action {
        Action::Clear(_) => true,
        Action::Draw(Draw {
            source: Source::Solid(color),
            filter: None,
            blend,
            masked: false,
            channels: Channels::All,
            ..
        }) => {
            color.alpha >= 1.0
                && matches!(blend, BlendMode::Src | BlendMode::SrcOver)
                && setup.options.stages.blender.is_none()
        }
        _ => false,
    };
    let (min, max) = (area.min.to_f64(), area.max.to_f64());
    let covers =
        matches!(command.geometry, Geometry::Rect(r) if r.contains_rect(crate::Rect::new(min.x, min.y, max.x, max.y)));
    replaces && covers && command.scissor.is_none() && !setup.options.plain
}

//! Plans one submission.
//!
//! A batch is a series of rounds. A round fills one atlas with coverage, and then shades its draws as quads, in as
//! few passes as their overlaps allow.

use crate::atlas::{Layout, Span};
use crate::device::Engine;
use crate::heap::Heap;
use crate::order::{Order, Target};
use crate::shading::{Parts, Recorder, Shading};
use crate::tessellation::Tessellation;
use crate::{Action, Command, Geometry, Result, Samples};
use rustc_hash::FxHashMap;
use std::ops::Range;
use vg_geom::{PixelPoint, PixelRect, Rect, pixel_rect, pixels_touched};
use vg_image::{Encoding, PixelFormat};
use vg_raster::Region;

/// An instance for `shaders/shade.wgsl`, which describes the fields.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Quad {
    corners: [f32; 4],
    cover: [f32; 4],
    color: [f32; 4],
    links: [u32; 4],
    lookup: [u32; 2],
}

impl Quad {
    pub(crate) const ATTRIBUTES: &[wgpu::VertexAttribute] =
        &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Uint32x4, 4 => Uint32x2];
}

/// Where a quad's coverage is found.
#[derive(Clone, Copy)]
enum Cover {
    Rect(Rect),
    /// The slot's shift and zoom.
    Atlas([f32; 2], i32),
    /// An address in the heap, and the pixels whose bytes lie there.
    Bytes(u32, PixelRect),
}

/// A quad that waits for the end of its round.
struct Placed {
    level: u32,
    target: Target,
    parts: Parts,
    area: PixelRect,
    quad: Quad,
}

pub(crate) struct Pass {
    pub(crate) target: Target,
    /// What must be copied from the target first.
    pub(crate) copies: Vec<PixelRect>,
    pub(crate) calls: Vec<(Parts, Range<u32>)>,
}

pub(crate) struct Round {
    pub(crate) layout: Layout,
    pub(crate) passes: Vec<Pass>,
}

pub(crate) struct Batch {
    surface: PixelRect,
    format: PixelFormat,
    pub(crate) rounds: Vec<Round>,
    pub(crate) spans: Vec<Span>,
    pub(crate) quads: Vec<Quad>,
    ramps: FxHashMap<usize, (u32, vg_paint::Ramp)>,
    /// Of the finished rounds.
    passes: usize,
    // The round that is open.
    layout: Layout,
    order: Order,
    placed: Vec<Placed>,
    levels: u32,
}

fn to_rect(area: PixelRect) -> Rect {
    Rect::new(area.min.x.into(), area.min.y.into(), area.max.x.into(), area.max.y.into())
}

impl Batch {
    pub(crate) fn new(surface: PixelRect, format: PixelFormat, engine: &mut Engine) -> Self {
        engine.heap.begin_batch();
        engine.table.rewind();
        let (rounds, spans, quads, ramps, placed) = Default::default();
        let (layout, order) = (Layout::new(surface), Order::new(surface));
        Self { surface, format, rounds, spans, quads, ramps, passes: 0, layout, order, placed, levels: 0 }
    }

    /// Whether it should be submitted now, so that memory stays bounded.
    pub(crate) fn is_full(&self, engine: &Engine) -> bool {
        self.passes + self.levels as usize > 1024
            || self.quads.len() + self.placed.len() + self.spans.len() + self.layout.waiting > 1 << 18
            || engine.heap.added() + engine.table.len() > Heap::SLACK
    }

    pub(crate) fn add(&mut self, command: &Command<'_>, engine: &mut Engine) -> Result {
        let Some(bounds) = command.bounds.intersection(&self.surface) else { return Ok(()) };
        let (heap, counters, depth) = (&mut engine.heap, &mut engine.link.counters, command.depth);
        let (target, format) = match command.action {
            Action::Mask(_) => (Target::Mask, self.format),
            _ if depth == 0 => (Target::Color(0), self.format),
            _ => (
                Target::Color(depth),
                PixelFormat::canonical(Encoding { premultiplied: true, ..self.format.encoding() }),
            ),
        };
        let aliased = command.samples == Samples::One;
        let whole = match command.geometry {
            Geometry::Rect(rect) => aliased || rect == rect.round(),
            Geometry::Path(_) => aliased,
            Geometry::Mask(..) => false,
        };
        let (table, ramps, image_bytes) = (&mut engine.table, &mut self.ramps, &mut counters.image_bytes);
        let shading = Recorder { table, heap, ramps, image_bytes }.action(&command.action, format, whole)?;

        // The pixels that may have coverage.
        let mut reached = None;
        match command.geometry {
            Geometry::Rect(rect) => {
                // Rounding to single precision first settles ties as the vertices of a path would.
                let first_center = |v: f64| (f64::from(v as f32) - 0.5).ceil();
                let [x0, y0, x1, y1] =
                    [rect.x0, rect.y0, rect.x1, rect.y1].map(|v| if aliased { first_center(v) } else { v });
                let rect = Rect::new(x0, y0, x1, y1).intersect(to_rect(bounds));
                reached = pixels_touched(rect, bounds);
                reached
                    .into_iter()
                    .for_each(|area| self.shade(area, command.scissor, Cover::Rect(rect), target, &shading));
            }
            Geometry::Path(path) => {
                if let Some(path) = Tessellation::new(&path, to_rect(self.surface), heap, counters)? {
                    reached = pixels_touched(path.extent, bounds);
                    for tile in reached.into_iter().flat_map(|area| tiles(area, Layout::tile_side(&path))) {
                        let cover = self.find_slot(&path, tile, command.samples);
                        self.shade(tile, command.scissor, cover, target, &shading);
                    }
                }
            }
            Geometry::Mask(mask, at) => {
                reached = pixel_rect(at.x, at.y, mask.width() as i32, mask.height() as i32).intersection(&bounds);
                if let Some(area) = reached {
                    let (skip, size) = ((area.min - at).to_usize(), area.size().to_usize());
                    let rows = mask.values().chunks(mask.width() as usize).skip(skip.y).take(size.height);
                    let address = heap.tape.push_rows(rows.map(|row| &row[skip.x..][..size.width]))?;
                    counters.image_bytes += size.area() as u64;
                    self.shade(area, command.scissor, Cover::Bytes(address, area), target, &shading);
                }
            }
        }
        if matches!(command.action, Action::Mask(op) if !op.is_local()) {
            let done = reached.into_iter().flat_map(|area| within(area, command.scissor));
            for area in remainder(bounds, done) {
                self.shade(area, None, Cover::Rect(Rect::ZERO), target, &shading);
            }
        }
        Ok(())
    }

    /// Makes `area` of a layer transparent.
    pub(crate) fn wipe(&mut self, depth: u16, area: PixelRect) {
        if let Some(area) = area.intersection(&self.surface) {
            self.shade(area, None, Cover::Rect(to_rect(area)), Target::Color(depth), &Shading::default());
        }
    }

    fn find_slot(&mut self, path: &Tessellation, tile: PixelRect, samples: Samples) -> Cover {
        let shift = self.layout.add(path, tile, samples, &mut self.spans).or_else(|| {
            self.end_round();
            self.layout.add(path, tile, samples, &mut self.spans)
        });
        Cover::Atlas(shift.expect("a tile fits an empty atlas"), samples.zoom())
    }

    fn shade(&mut self, area: PixelRect, scissor: Option<&Region>, cover: Cover, target: Target, shading: &Shading) {
        let (cover, lookup) = match cover {
            Cover::Rect(rect) => ([rect.x0, rect.y0, rect.x1, rect.y1].map(|v| v as f32), [0, 0]),
            Cover::Atlas([x, y], zoom) => ([x, y, zoom as f32, 0.0], [1, 0]),
            Cover::Bytes(address, area) => ([area.min.x, area.min.y, area.width(), 0].map(|v| v as f32), [2, address]),
        };
        let Shading { parts, color, links } = *shading;
        let (level, size) = (self.order.place(area, target, parts.reads_target()), self.surface.size().to_f32());
        // Row 0 of a texture is the surface's lowest, and lies at the top of clip space.
        let to_clip = |p: PixelPoint| [2.0 * p.x as f32 / size.width - 1.0, 1.0 - 2.0 * p.y as f32 / size.height];
        for area in within(area, scissor) {
            let ([x0, y0], [x1, y1]) = (to_clip(area.min), to_clip(area.max));
            let quad = Quad { corners: [x0, y0, x1, y1], cover, color, links, lookup };
            self.placed.push(Placed { level, target, parts, area, quad });
        }
        self.levels = self.levels.max(level + 1);
    }

    pub(crate) fn end_round(&mut self) {
        self.placed.sort_by_key(|placed| (placed.level, placed.target));
        let mut passes = Vec::new();
        for pass in self.placed.chunk_by(|a, b| (a.level, a.target) == (b.level, b.target)) {
            let calls = pass.chunk_by(|a, b| a.parts == b.parts).map(|call| {
                let start = self.quads.len() as u32;
                self.quads.extend(call.iter().map(|placed| placed.quad));
                (call[0].parts, start..self.quads.len() as u32)
            });
            let read = pass.iter().filter(|placed| placed.parts.reads_target()).map(|placed| placed.area);
            passes.push(Pass {
                target: pass[0].target,
                copies: cheapest_copies(read.collect()),
                calls: calls.collect(),
            });
        }
        let mut layout = std::mem::replace(&mut self.layout, Layout::new(self.surface));
        layout.close(&mut self.spans);
        if !passes.is_empty() {
            self.passes += passes.len() + 1;
            self.rounds.push(Round { layout, passes });
        }
        self.placed.clear();
        self.order.clear();
        self.levels = 0;
    }
}

/// Either `areas` or the one rectangle around them.
fn cheapest_copies(areas: Vec<PixelRect>) -> Vec<PixelRect> {
    // What a copy costs before its first pixel, in pixels.
    const OVERHEAD: i64 = 16_384;
    let cost = |area: &PixelRect| i64::from(area.area()) + OVERHEAD;
    match areas.iter().copied().reduce(|a, b| a.union(&b)) {
        Some(all) if cost(&all) < areas.iter().map(cost).sum() => vec![all],
        _ => areas,
    }
}

fn tiles(area: PixelRect, side: i32) -> impl Iterator<Item = PixelRect> {
    let row = move |y| area.x_range().step_by(side as usize).map(move |x| pixel_rect(x, y, side, side));
    area.y_range().step_by(side as usize).flat_map(row).map(move |tile| tile.intersection_unchecked(&area))
}

/// The parts of `area` that a scissor lets through, in bands from the lowest and from the left in each.
fn within(area: PixelRect, scissor: Option<&Region>) -> impl Iterator<Item = PixelRect> {
    let rects = scissor.map_or(&[][..], Region::rects);
    let near = rects[rects.partition_point(|rect| rect.max.y <= area.min.y)..].iter();
    let parts = near.take_while(move |rect| rect.min.y < area.max.y).filter_map(move |rect| rect.intersection(&area));
    parts.chain(scissor.is_none().then_some(area))
}

/// What is left of `bounds` without `parts`, which come in the order of [`within`].
fn remainder(bounds: PixelRect, parts: impl Iterator<Item = PixelRect>) -> Vec<PixelRect> {
    let rect = |x0, y0, x1, y1| PixelRect::new(PixelPoint::new(x0, y0), PixelPoint::new(x1, y1));
    let (left, right) = (bounds.min.x, bounds.max.x);
    let (mut rest, mut last) = (Vec::new(), rect(left, bounds.min.y, left, bounds.min.y));
    for part in parts.chain([rect(left, bounds.max.y, left, bounds.max.y)]) {
        if part.y_range() == last.y_range() {
            rest.push(rect(last.max.x, part.min.y, part.min.x, part.max.y));
        } else {
            rest.push(rect(last.max.x, last.min.y, right, last.max.y));
            rest.push(rect(left, last.max.y, right, part.min.y));
            rest.push(rect(left, part.min.y, part.min.x, part.max.y));
        }
        last = part;
    }
    rest.retain(|rect| !rect.is_empty());
    rest
}
